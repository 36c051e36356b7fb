# SPDX-License-Identifier: GPL-3.0-or-later
"""parse_frame and frame_parser, and Ethernet frames at both ends."""

import pickle

import hypothesis
import numpy as np
import support
import wireshark
from gnuradio import blocks, gr, gr_unittest, wlan
from hypothesis import strategies as st
from support import make_pdu, run_messages

A, B, C, D = (f"02:00:00:00:00:0{n}" for n in "abcd")
ABC = " 02000000000a 02000000000b 02000000000c "
SNAP = bytes.fromhex("aaaa03 000000")
seeded = hypothesis.settings(derandomize=True, deadline=None, database=None, max_examples=150)


def frame_of(text):
    return wlan.append_fcs(bytes.fromhex(text))


def damaged(frame):
    return frame[:-1] + bytes([frame[-1] ^ 1])


FOREIGN = [
    ("ack", frame_of("d400 0000 02000000000a")),
    ("cts", frame_of("c400 1000 02000000000a")),
    ("rts", frame_of("b400 1000 02000000000a 02000000000b")),
    ("block_ack", frame_of("9400 0000 02000000000a 02000000000b 0500 1000" + "ff" * 8)),
    ("probe_request", frame_of("4000 0000" + ABC + "3012 0000")),
    ("deauthentication", frame_of("c080 0000" + ABC + "f0ff 00000000 0700")),
    ("null", frame_of("4811 0000" + ABC + "1000")),
    ("qos_null", frame_of("c801 0000" + ABC + "2000 0600")),
    ("data", frame_of("080a 0000" + ABC + "3000 aaaa03000000 88b5 01")),
    ("data", frame_of("0880 0000" + ABC + "3000 aaaa03000000 88b6 01")),
    ("qos_data", frame_of("8881 0000" + ABC + "4000 0500 00000000 aaaa03000000 88b5 02")),
    ("qos_data", frame_of("8803 0000" + ABC + "5000 02000000000d 0100 aaaa03000000 88b5 03")),
    ("beacon", wlan.beacon_frame(sequence=77)),
]


class qa_parse_frame(gr_unittest.TestCase):
    def test_headers_read_as_in_wireshark(self):
        path = support.scratch_folder(self) / "frames.pcap"
        writer = wlan.PcapWriter(path)
        for _, frame in FOREIGN:
            writer.write(wlan.CapturedFrame(frame))
        names = "fc.type fc.subtype fc.retry ra da sa bssid seq qos.tid".split()
        rows = wireshark.fields(path, *[f"wlan.{name}" for name in names], "llc.type")
        self.assertEqual(len(rows), len(FOREIGN))
        for (kind, frame), row in zip(FOREIGN, rows):
            p = wlan.parse_frame(frame)
            ours = [p.type, p.subtype, int(p.retry), p.addresses[0], p.destination, p.source]
            ours += [p.bssid, p.sequence, p.tid, p.ethertype and f"{p.ethertype:#06x}"]
            self.assertEqual(["" if value is None else str(value) for value in ours], list(row))
            self.assertEqual((p.kind, p.fcs_ok), (kind, True))

    @seeded
    @hypothesis.given(
        st.binary(max_size=40),
        st.sampled_from(["direct", "to_ap", "from_ap"]),
        st.integers(0, 4095),
        st.none() | st.integers(0, 15),
        st.none() | st.integers(0x600, 0xFFFF),
    )
    def test_it_undoes_data_frame(self, payload, direction, sequence, tid, ethertype):
        frame = wlan.data_frame(payload, A, B, C, direction, sequence, tid, ethertype)
        for p in (wlan.parse_frame(frame), wlan.parse_frame(frame[:-4], has_fcs=False)):
            self.assertEqual(
                (p.payload, p.destination, p.source, p.bssid, p.sequence, p.tid, p.ethertype),
                (payload, A, B, C, sequence, tid, ethertype),
            )

    @seeded
    @hypothesis.given(st.binary(max_size=44))
    def test_any_octets_are_read_or_called_too_few(self, frame):
        try:
            body = wlan.parse_frame(frame).body
        except ValueError as error:
            self.assertIn(f"has {len(frame)} octets, which is too few", str(error))
            self.assertLess(len(frame), 40)
        else:
            self.assertTrue(frame[:-4].endswith(body))

    def test_a_damaged_frame_is_read_and_survives_pickling(self):
        parsed = pickle.loads(pickle.dumps(wlan.parse_frame(damaged(wlan.data_frame(b"x", A, B)))))
        self.assertEqual((parsed.fcs_ok, parsed.payload), (False, b"x"))
        self.assertEqual(parsed.addresses, [A, B, "02:00:00:00:00:01"])

    def test_anything_with_bytes_is_octets(self):
        class Packet:
            """Like scapy's, it also looks like a sequence of layers."""

            def __bytes__(self):
                return frame

            def __len__(self):
                return len(frame)

            def __getitem__(self, layer):
                raise IndexError(layer)

        frame, mode = wlan.data_frame(b"hello"), wlan.Mode()
        self.assertEqual(wlan.parse_frame(Packet()).payload, b"hello")
        self.assertEqual(wlan.data_frame(Packet()), wlan.data_frame(frame))
        self.assertEqual(wlan.aggregate([Packet()]), wlan.aggregate([frame]))
        np.testing.assert_array_equal(wlan.transmit(Packet(), mode), wlan.transmit(frame, mode))


def parse(frames, **options):
    """The payloads, the reasons for refusal, and the block."""
    block = wlan.frame_parser(**options)
    messages = [make_pdu(each) if isinstance(each, bytes) else each for each in frames]
    out, errors = run_messages([block], messages)
    return [data for _, data in out], [keys["reason"] for keys, _ in errors], block


class qa_frame_parser(gr_unittest.TestCase):
    def test_it_undoes_the_builder_and_leaves_no_key_of_the_frame(self):
        for options in ({}, dict(frame_type="qos_data", tid=5, aggregate=2, ethertype=0x800)):
            chain = [wlan.frame_builder(destination=A, source=B, bssid=C, **options)]
            payloads = [b"a", b"", b"ccc"]
            out, _ = run_messages([*chain, wlan.frame_parser()], [make_pdu(p) for p in payloads])
            keys = dict(destination=A, source=B, bssid=C)
            keys.update({key: options[key] for key in ("tid", "ethertype") if options})
            self.assertEqual(out, [(dict(keys, sequence=n), p) for n, p in enumerate(payloads)])

    def test_only_data_frames_pass(self):
        encrypted = frame_of("0840 0000" + ABC + "0000 0102030405060708")
        out, reasons, block = parse([frame for _, frame in FOREIGN] + [encrypted])
        self.assertEqual((out, reasons, block.ignored()), ([b"\1", b"\1", b"\2", b"\3"], [], 10))

    def test_addresses_select_frames(self):
        ends = [(A, B, C), (D, B, C), ("01:00:5e:00:00:01", B, C), (A, D, C), (A, B, D)]
        frames = [wlan.data_frame(bytes([n]), *each) for n, each in enumerate(ends)]
        self.assertEqual(b"".join(parse(frames, destination=A)[0]), b"\0\2\3\4")
        self.assertEqual(b"".join(parse(frames, source=B, bssid="")[0]), b"\0\1\2\4")
        self.assertEqual(b"".join(parse(frames, bssid=C)[0]), b"\0\1\2\3")

    def test_a_bad_frame_costs_only_itself(self):
        good = wlan.data_frame(b"good", tid=0)
        bad = {
            "FCS is wrong": damaged(good),
            "damaged": make_pdu(good[:-4], crc_included=False, fcs_ok=False),
            "too few": frame_of("0800 0000"),
            "a fragment": frame_of("0804 0000" + ABC + "0000 01"),
            "an A-MSDU": frame_of("8800 0000" + ABC + "0000 8000 01"),
            "frame 1 of the A-MPDU": make_pdu(
                wlan.aggregate([damaged(good), good]), aggregation=True
            ),
        }
        out, reasons, _ = parse([*bad.values(), make_pdu(good[:-4], **{"frame bytes": 34})])
        self.assertEqual((out, len(reasons)), ([b"good"] * 2, len(bad)))
        for words, reason in zip(bad, reasons):
            self.assertIn(words, reason)

    def test_the_body_keeps_its_llc_header(self):
        frame = wlan.data_frame(b"x", ethertype=0x800)
        self.assertEqual(parse([frame], output="body")[0], [SNAP + b"\x08\x00x"])

    def test_the_byte_stream_is_tagged_and_its_gaps_are_counted(self):
        numbers = (4094, 4095, 2, 3)
        frames = [wlan.data_frame(bytes([n % 256]) * 50_000, sequence=n) for n in numbers]
        frames.append(wlan.append_fcs(b"\x08\x08" + frames[-1][2:-4]))  # A retry.
        graph, block, sink = gr.top_block(), wlan.frame_parser(), blocks.vector_sink_b()
        graph.connect(block, sink)
        for frame in frames:
            support.post(block, make_pdu(frame))
        support.post_done(block)
        graph.run()
        np.testing.assert_array_equal(sink.data(), np.repeat([254, 255, 2, 3], 50_000))
        tags = [(tag.offset, str(tag.key), str(tag.value)) for tag in sink.tags()]
        self.assertEqual(tags, [(n * 50_000, "packet_len", "50000") for n in range(4)])
        self.assertEqual(block.missed(), 2)


class qa_ethernet(gr_unittest.TestCase):
    ENDS = bytes.fromhex("02000000000a 02000000000b")
    # What follows the addresses on Ethernet, and the body of the 802.11 frame.
    CASES = [
        ("0800 4500", "aaaa03 000000 0800 4500"),
        ("8100 0005 86dd 60", "aaaa03 000000 8100 0005 86dd 60"),
        ("8137 ffff", "aaaa03 0000f8 8137 ffff"),
        ("80f3 0001", "aaaa03 0000f8 80f3 0001"),
        ("0005 424203 0000", "424203 0000"),
        ("0009 aaaa03 000000 80f3 01", "aaaa03 000000 80f3 01"),
        ("0009 aaaa03 00000c 2000 02", "aaaa03 00000c 2000 02"),
    ]

    def test_the_builder_follows_rfc_1042_and_802_1h(self):
        cases = [*self.CASES, ("0003 424203 0000000000", "424203")]
        bad = {"has 13 octets": "08", "length field is 9": "0009 00", "field is 1501": "05dd"}
        frames = [rest for rest, _ in cases] + list(bad.values())
        messages = [make_pdu(self.ENDS + bytes.fromhex(rest), source=D) for rest in frames]
        out, errors = run_messages([wlan.frame_builder(bssid=C, ethernet=True)], messages)
        wanted = [bytes.fromhex(body) for _, body in cases]
        wanted = [wlan.data_frame(body, A, B, C, sequence=n) for n, body in enumerate(wanted)]
        self.assertEqual([frame for _, frame in out], wanted)
        self.assertEqual([w in keys["reason"] for w, (keys, _) in zip(bad, errors)], [True] * 3)
        with self.assertRaisesRegex(ValueError, "each frame has its own"):
            wlan.frame_builder(ethernet=True, ethertype=0x800)

    def test_the_parser_follows_rfc_1042_and_802_1h(self):
        frames = [wlan.data_frame(bytes.fromhex(body), A, B, C, "to_ap") for _, body in self.CASES]
        wanted = [self.ENDS + bytes.fromhex(rest) for rest, _ in self.CASES]
        out, reasons, _ = parse([*frames, wlan.data_frame(bytes(1501))], output="ethernet")
        self.assertEqual(out, wanted)
        self.assertIn("1501 octets and no EtherType", reasons[0])


if __name__ == "__main__":
    gr_unittest.main()
