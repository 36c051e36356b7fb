# SPDX-License-Identifier: GPL-3.0-or-later
"""A frame gives the same octets however it was pasted or saved, or a message with the cause."""

import re

import support
from gnuradio import gr_unittest, wlan
from gnuradio.wlan.files.frames import MAX_FILE_SIZE, parse_hex, read_frame
from gnuradio.wlan.files.text import text_encoding
from hypothesis import given, settings
from hypothesis import strategies as st

# Its text columns hold what looks like hex, and like the start of a comment.
FRAME = bytes.fromhex("80000000ffffffffffff2f2a2023200a") + b"ab"

FORMS = {
    "stream": FRAME.hex(),
    "one number": "0x" + FRAME.hex().upper(),
    "spaces": FRAME.hex(" "),
    "groups": FRAME.hex(" ", -4),
    "colons": FRAME.hex(":"),
    "hyphens": FRAME.hex("-"),
    "lines": FRAME.hex("\n") + "\n",
    "from a web page": "\u201c" + FRAME.hex(" ").replace(" ", "\u00a0") + "\u200b\u201d",
    "comments": "# one\n8000 0000 // two\n/* three\nff */ ffffffffffff % four\n2f2a2023200a6162",
    "from a chat": f"```text\n\x1b[1;32m{FRAME.hex()}\x1b[0m\n```\n",
    "short numbers": ", ".join(hex(octet) for octet in FRAME),
    "verilog": ",\n".join(f"8'h{octet:02X}" for octet in FRAME),
    "python": "b'" + "".join(f"\\x{octet:02x}" for octet in FRAME) + "'",
    "printed by python": repr(FRAME),
    "bytearray": repr(bytearray(FRAME)),
    "message debug": "***** VERBOSE PDU DEBUG PRINT ******\n((b . x) (a . 1))\n"
    f"pdu length =         18 bytes\npdu vector contents = \n0000: {FRAME[:16].hex(' ')} \n"
    "0010: 61 62 \n************************************\n",
    "python list": f"frame = [{', '.join(hex(octet) for octet in FRAME)}]",
    "wrapped in an octet": FRAME.hex()[:33] + "\n" + FRAME.hex()[33:],
    "wireshark": "0000   80 00 00 00 ff ff ff ff ff ff 2f 2a 20 23 20 0a   ........../* # .\n"
    "0010   61 62                                             ab\n",
    "wireshark, in halves": "Frame (18 bytes):\n"
    "0000  80 00 00 00 ff ff ff ff  ff ff 2f 2a 20 23 20 0a   ........ ../* # .\n"
    "0010  61 62                                              ab\n",
    "wireshark, no text": "0000   80 00 00 00 ff ff ff ff ff ff 2f 2a 20 23 20 0a\n0010   61 62",
    "wireshark, spaces collapsed": "0000 80 00 00 00 ff ff ff ff ff ff 2f 2a 20 23 20 0a "
    "........../* # .\n0010 61 62\n",
    "edited": "0000   80 00 00 00 ff ff ff ff ff ff 2f 2a 20 23 20 0a   ......old.text..\n"
    "0010   61 62                                             ..\n",
    "wireshark array": "/* Frame (18 bytes) */\nstatic const unsigned char pkt1[18] = {\n"
    "0x80, 0x00, 0x00, 0x00, 0xff, 0xff, 0xff, 0xff, /* ........ */\n"
    "0xff, 0xff, 0x2f, 0x2a, 0x20, 0x23, 0x20, 0x0a, /* ../. # . */\n0x61, 0x62 /* ab */\n};\n",
    "wireshark string": '"\\x80\\x00\\x00\\x00\\xff\\xff\\xff\\xff\\xff\\xff" \\\n'
    '"\\x2f\\x2a\\x20\\x23\\x20\\x0a\\x61\\x62"',
    "xxd": "00000000: 8000 0000 ffff ffff ffff 2f2a 2023 200a  ........../* # .\n"
    "00000010: 6162                                     ab\n",
    "xxd -i": f"unsigned char f[] = {{\n  {', '.join(f'0x{o:02x}' for o in FRAME)}\n}};\n"
    "unsigned int f_len = 18;\n",
    "hexdump -C": "00000000  80 00 00 00 ff ff ff ff  ff ff 2f 2a 20 23 20 0a  |........../* # .|\n"
    "00000010  61 62                                             |ab|\n00000012\n",
    "tcpdump": "12:00:00.000001 Beacon\n\t0x0000:  8000 0000 ffff ffff ffff 2f2a 2023 200a\n"
    "\t0x0010:  6162\n",
    "od": "0000000 80 00 00 00 ff ff ff ff ff ff 2f 2a 20 23 20 0a\n0000020 61 62\n0000022\n",
}

REFUSALS = {
    "04 02\n00 2": "line 2: '2' has an odd number",
    "04 02\n\n0g": "line 3: '0g' is not hex",
    "04 \x1b[2J": "line 1: '\\x1b' is not hex",
    "01,,03": "line 1: a value is missing",
    "{ 10, 20 }": "line 1: '10' may be decimal",
    "{ 0xab,\n 20 }": "line 2: '20' may be decimal",
    "0x0402, 0x002e": "byte order is unknown",
    "0000 80\n0001 61 62 ab": "line 2: 'ab' may be data or the text column",
    "0000 3a 01": "may be an offset or data",
    "0000000 0080 0000\n0000004": "line 1: the byte order",
    "00000000: 64636261  abcd": "little-endian",
    "0000  01 02\n0010  03": "line 2: the offset is 0010, but 2",
    "0010  01 02": "part of the dump is missing",
    "0000  01 02\n0000  03": "line 2: a second dump",
    "0000  01 02\n03 04": "line 2: no offset",
    "0000  01 0x 03": "line 1: '0x 03' is neither hex nor",
    "0000  01 02\n*": "how often it repeats",
    "00000000  00\n*\nffffffff": "past 1048576 octets",
    "a[] = {0x1};\nb[] = {0x2};": "line 2: a second array",
    "a[3] = {0x1};": "declared with 3 octets but holds 1",
    "a[] = {0x1,": "never ends",
    "-- 01\n80 00 -- 11 22": "line 2: '-- 11 22' may be data or a comment",
    "80%00%11": "may be data or a comment",
    "[0x12, -0x02]": "cannot be negative",
    "0b10000000 0b00000001": "may be binary or hex",
    "b'\\x80\\q'": "is not hex",
    "04 /* 02": "never ends",
    "# nothing\n": "no hex octets",
}

quick = settings(max_examples=150, deadline=None, derandomize=True, database=None)


class FrameFiles(gr_unittest.TestCase):
    def saved(self, contents, name="trame \u00e9.dat"):
        path = support.scratch_folder(self) / name
        path.write_bytes(contents)
        return path

    def test_every_form_in_every_encoding(self):
        path = self.saved(b"")
        for name, text in FORMS.items():
            for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"):
                for newline in ("\n", "\r\n", "\r"):
                    with self.subTest(name, encoding=encoding, newline=newline):
                        noted = f"# d\u00e9but\n{text}".replace("\n", newline)
                        path.write_bytes(noted.encode(encoding, "ignore"))
                        self.assertEqual(read_frame(path), FRAME)

    def test_repeated_lines_of_a_dump(self):
        dump = "00000000  61 62 63 64  |abcd|\n*\n0000000c  01  |.|\n0000000d\n"
        self.assertEqual(parse_hex(dump), b"abcd" * 3 + b"\1")

    def test_anything_ambiguous_is_refused_with_its_cause(self):
        for text, words in REFUSALS.items():
            with self.subTest(text), self.assertRaisesRegex(ValueError, re.escape(words)):
                parse_hex(text)

    def test_binary_files(self):
        for frame in (FRAME, bytes(40), b"\xff" * 40, b"\xff\xfe" + FRAME, b"\x80"):
            self.assertEqual(read_frame(self.saved(frame)), frame)
        self.assertEqual(read_frame(self.saved(b"plain words", "a.bin")), b"plain words")

    def test_text_is_told_from_binary(self):
        prose = "# Mesure de la r\u00e9ponse, prise \u00e0 l'entr\u00e9e du r\u00e9cepteur\n" * 2
        long = ("# " + "\u00e9" * 600).encode()[1:513]
        for octets, encoding in (
            (prose.encode("cp1252") + b"01", "cp1252"),
            (prose.encode("utf-16-be") + b"\0\x31", "utf-16-be"),
            (long, "utf-8-sig"),  # It ends inside a character.
            (b"\x1b[1m01\x1b[0m\0\0\n", "utf-8-sig"),
            (b"0102 " * 10 + b"\x07", "utf-8-sig"),
            (b"ab\xd4", None),
            (bytes.fromhex("9a41e0774bf20a6853c1b97a5d20"), None),
            (bytes([11, 12, 10, 13, 9, 8] * 80) + b"5", None),  # Samples with a DC offset.
            (FRAME + b"a long payload in plain words\n" * 40, None),
            (wlan.data_frame(b"0123456789" * 140, ethertype=0x800), None),
        ):
            self.assertEqual(text_encoding(octets), encoding, octets)

    def test_zeros_that_pad_a_text_file(self):
        self.assertEqual(read_frame(self.saved(FRAME.hex(" ").encode() + bytes(40))), FRAME)

    def test_files_that_hold_no_frame(self):
        cases = [
            (b"", "a", "is empty"),
            (b"plain words", "a", "line 1: 'plain' is not hex"),
            (b"04 02\n", "a.bin", "rename it to .hex"),
            (b"04 \x01", "a.hex", "is not hex"),
            (FRAME.hex(",").encode() + b"\0,00", "a.csv", "is not hex"),
            (bytes.fromhex("d4c3b2a1") + bytes(20), "a", "packet capture"),
            (bytes(MAX_FILE_SIZE + 1), "a", "larger than the limit"),
        ]
        for contents, name, words in cases:
            with self.subTest(words), self.assertRaisesRegex(ValueError, f"{name}: .*{words}"):
                read_frame(self.saved(contents, name))

    @quick
    @given(st.binary(min_size=1, max_size=70), st.sampled_from([8, 16]))
    def test_any_frame_survives_a_dump(self, frame, width):
        rows = [(at, frame[at : at + width]) for at in range(0, len(frame), width)]
        shown = [re.sub(rb"[^ -~]", b".", row).decode() for _, row in rows]
        for layout, group in (("{:04x}   {:47}   {}", 1), ("{:08x}: {:39}  {}", 2)):
            lines = [
                layout.format(at, row.hex(" ", -group), text)
                for (at, row), text in zip(rows, shown)
            ]
            self.assertEqual(parse_hex("\n".join(lines)), frame)

    @quick
    @given(st.binary(min_size=1, max_size=70), st.sampled_from(" :,\n"))
    def test_any_frame_survives_a_list(self, frame, separator):
        self.assertEqual(parse_hex(frame.hex(separator)), frame)
        self.assertEqual(parse_hex(frame.hex()), frame)


if __name__ == "__main__":
    gr_unittest.main()
