# SPDX-License-Identifier: GPL-3.0-or-later
"""Captures, frames, dumps and matrices as other programs write them."""

import bz2
import gzip
import io
import json
import lzma
import pickle
import struct
import tracemalloc
import zipfile
from pathlib import Path
from unittest import mock

import numpy as np
import scipy.io
import scipy.sparse
import wireshark
from file_cases import CASES, FRAME, InFolder
from gnuradio import gr_unittest, wlan
from gnuradio.wlan.files import sources
from gnuradio.wlan.files.frames import read_frame
from hypothesis import given, settings
from hypothesis import strategies as st

OCTETS = np.frombuffer(FRAME, np.uint8)
BITS = np.unpackbits(OCTETS, bitorder="little")
COMPARE = ("compare", "ht", FRAME.hex())
CODED = wlan.stages(FRAME, wlan.Mode())["coded"]


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, octets in members.items():
            archive.writestr(name, octets)
    return file.getvalue()


PACKERS = (gzip.compress, lzma.compress, bz2.compress, lambda octets: zipped({"x": octets}))


def ila_table(values, name, radix):
    """As Vivado exports it, with an idle clock after each value."""
    rows = [(value, valid) for value in values for valid in (1, 0)]
    return (
        f"Sample in Buffer,Sample in Window,TRIGGER,{name},top/tvalid\n"
        f"Radix - UNSIGNED,UNSIGNED,UNSIGNED,{radix},HEX\n"
    ) + "".join(f"{n},{n},0,{value},{valid}\n" for n, (value, valid) in enumerate(rows))


class Captures(InFolder):
    def sent(self, *words):
        self.command("tx", *words, "-o", "out")
        notes = self.notes
        frames = self.received("out")
        self.notes = notes
        return frames

    def test_the_reported_files(self):
        self.assertEqual(self.sent(CASES / "merged.pcapng"), [FRAME] * 2)
        self.assertEqual(self.sent(CASES / "ppi.pcap"), [FRAME])
        (frame,) = wlan.PcapReader(CASES / "ppi.pcap")
        self.assertEqual((frame.mode, frame.frequency), (wlan.Mode("non_ht", 0), 2437e6))

    def test_an_fcs_that_a_capture_only_claims_is_appended_when_asked(self):
        self.assertEqual(self.sent(CASES / "false_fcs_flag.pcap"), [])
        self.assertIn("--append-fcs adds one", self.notes)
        self.assertEqual(self.sent(CASES / "false_fcs_flag.pcap", "--append-fcs"), [FRAME])
        # Where other frames have theirs, this one was damaged on the air.
        wireshark.run("mergecap", "-w", "a", CASES / "false_fcs_flag.pcap", CASES / "ppi.pcap")
        self.assertEqual(self.sent("a", "--append-fcs"), [FRAME])

    def test_a_payload_that_cancels_the_scrambler_gets_another_seed(self):
        path = CASES / "cancelling.hex"
        words = "tx", path, CASES / "frame.hex", "--mcs", 7, "-o", "a.cs8"
        self.command(*words)
        self.assertIn("sent with seed 94", self.notes)
        frames = [json.loads(line) for line in self.command("rx", "a.cs8", "--json").splitlines()]
        found = [(bytes.fromhex(frame["psdu"]), frame["scrambler_seed"]) for frame in frames]
        self.assertEqual(found, [(read_frame(path), 94), (FRAME, 93)])
        self.command(*words, "--seed", 93)
        self.assertIn("clamped to full scale", self.notes)

    def test_each_header_is_read_as_wireshark_reads_it(self):
        def prism(order):
            values = enumerate((0, 0, 36, 0, 0, 0, 0, 48, 0, len(FRAME)), 1)
            items = (struct.pack(f"{order}IHHI", n << 16 | 0x44, 0, 4, v) for n, v in values)
            return struct.pack(f"{order}II16s", 0x44, 144, b"wlan0") + b"".join(items)

        avs = struct.pack(">II16xIIIIIIiiII", 0x80211001, 64, 8, 36, 240, 0, 0, 2, -40, -90, 0, 3)
        common = struct.pack("<HH8xHHHH2xbb", 2, 20, 1, 48, 5180, 0x140, -40, -90)
        ht = struct.pack("<HHIIBBB37x", 4, 48, 0x06, 0, 0, 5, 1)
        plain = wlan.Mode("non_ht", 4)
        for link, header, mode in (
            (119, prism("<"), plain),
            (119, prism(">"), plain),
            (119, avs, plain),
            (163, avs, plain),
            (192, struct.pack("<HHI", 0, 32, 105) + common, plain),
            (
                192,
                struct.pack("<HHI", 0, 84, 105) + common + ht,
                wlan.Mode(mcs=5, bandwidth=40, short_gi=True, coding="bcc"),
            ),
        ):
            (frame,) = wlan.PcapReader(wireshark.make_capture("a", [header + FRAME], link, "pcap"))
            self.assertEqual((frame.psdu, frame.mode, frame.frequency), (FRAME, mode, 5180e6))
            ((channel, rate),) = wireshark.fields("a", "wlan_radio.channel", "wlan_radio.data_rate")
            self.assertEqual((channel, float(rate)), ("36", mode.data_rate))
        wireshark.make_capture("a", [avs + FRAME[:-4] + b"\xff" * 4], 163)
        self.assertEqual([frame.psdu for frame in wlan.PcapReader("a")], [FRAME])

    def test_a_merged_capture_of_several_networks(self):
        wireshark.make_capture("wired", [bytes(60)] * 2, 1)
        wireshark.make_capture("bare", [FRAME], 105)
        wireshark.run("mergecap", "-a", "-w", "all", "wired", "bare", CASES / "ppi.pcap")
        self.assertEqual(self.sent("all"), [FRAME] * 2)
        self.assertIn("2 of 4 records, of other networks", self.notes)
        rows = wireshark.fields("all", "frame.time_epoch")
        times = [int(row[0].replace(".", "")) for row in rows]
        self.assertEqual([frame.time_ns for frame in wlan.PcapReader("all")], times[2:])
        Path("sections").write_bytes(Path("wired").read_bytes() + Path("bare").read_bytes())
        reader = wlan.PcapReader("sections")
        self.assertEqual(([f.psdu for f in reader], reader.foreign), ([FRAME], 2))
        self.assertRaisesRegex(ValueError, "Ethernet", wlan.PcapReader, "wired")

    def test_compressed_captures_and_frames(self):
        for pack in PACKERS:
            for name in ("ppi.pcap", "frame.hex"):
                Path("a").write_bytes(pack((CASES / name).read_bytes()))
                self.assertEqual(self.sent("a"), [FRAME])
                Path("a").write_bytes(Path("a").read_bytes()[:-12])
                self.refused("cannot be unpacked", "tx", "a", "-o", "b")
        Path("a").write_bytes(zipped({"notes.txt": "none", "in/f.hex": FRAME.hex()}))
        self.refused("FILE:NAME from notes.txt, in/f.hex", "tx", "a", "-o", "b")
        self.assertEqual(self.sent("a:f.hex"), [FRAME])


class Containers(InFolder):
    def test_every_reader_refuses_what_it_cannot_read_by_name(self):
        for words, octets in {
            "version 7.3": b"MATLAB 7.3 MAT-file".ljust(600),
            "HDF5": b"\x89HDF\r\n\x1a\n" + bytes(40),
            "Zstandard": bytes.fromhex("28b52ffd") + bytes(44),
            "pickle": pickle.dumps(OCTETS, 4),
            "spreadsheet": zipped({"[Content_Types].xml": "", "xl/workbook.xml": ""}),
            "sigrok": zipped({"version": "2", "metadata": "", "logic-1-1": "0"}),
            "VCD": b"$date\n today\n$end\n",
            "Git LFS": b"version https://git-lfs.github.com/spec/v1\n",
            "nested archives": gzip.compress(zipped({"a": zipped({"b": zipped({"c": ""})})})),
        }.items():
            Path("a.bin").write_bytes(octets)
            self.refused(words, "tx", "a.bin", "-o", "b")
            self.refused(words, "rx", "a.bin", "--type", "cs8")
            self.refused(words, *COMPARE, "a.bin")
            self.assertRaisesRegex(ValueError, words, wlan.LdpcCode.from_file, "a.bin")
        self.refused("a WAV file, not a frame", "tx", CASES / "at40M.wav", "-o", "b")

    def test_unpacking_stops_at_the_limit(self):
        zeros = np.zeros(20_000, np.complex64)
        scipy.io.savemat("a.mat", {"s": {"x": zeros}}, do_compression=True)
        np.savez_compressed("a.npz", x=zeros[:9000], y=zeros[:9000])
        with mock.patch.object(sources, "MAX_UNPACKED_SIZE", 100_000):
            for pack in PACKERS:
                Path("a").write_bytes(pack(wlan.PcapWriter.header() + zeros.tobytes()))
                self.refused("limit of 100000 octets", "tx", "a", "-o", "b")
            for name in ("a.mat", "a.npz"):
                self.refused("limit of 100000 octets", "rx", name)

    @settings(max_examples=150, deadline=None, derandomize=True, database=None)
    @given(st.sampled_from(["merged.pcapng", "ppi.pcap"]), st.data())
    def test_a_damaged_capture_is_read_or_refused(self, name, data):
        octets = bytearray((CASES / name).read_bytes())
        for _ in range(3):
            octets[data.draw(st.integers(0, len(octets) - 1))] = data.draw(st.integers(0, 255))
        Path("a").write_bytes(octets)
        try:
            self.assertLessEqual(len(list(wlan.PcapReader("a"))), 2)
        except ValueError as error:
            self.assertRegex(str(error), "capture|pcap|block|packet|header|exponent")


class Frames(InFolder):
    def test_arrays(self):
        as_hex = np.array([f"{octet:02X}" for octet in FRAME])
        for array in (OCTETS, OCTETS * 1.0, OCTETS.view("i1"), BITS[:, None], BITS > 0, as_hex):
            np.save("a.npy", array)
            scipy.io.savemat("a.mat", {"psdu": array, "mcs": 3})
            self.assertEqual([read_frame("a.npy"), read_frame("a.mat")], [FRAME] * 2)
        scipy.io.savemat("a.mat", {"psdu": BITS, "other": OCTETS[:5]})
        self.assertEqual(read_frame("a.mat:other"), FRAME[:5])
        self.command("vectors", "ht", "a.mat:psdu", "--json")
        self.refused("FILE:NAME from psdu, other", "tx", "a.mat", "-o", "b")
        for array, words in (
            (BITS[:-1], "263 bits"),
            (OCTETS[:32].view("<u2"), "not an octet"),
            (OCTETS.reshape(3, -1), "one row or column"),
            (OCTETS + 0.5, "item 0 is 8.5"),
            (0 * BITS, "octets or bits"),
        ):
            np.save("a.npy", array)
            self.assertRaisesRegex(ValueError, words, read_frame, "a.npy")

    def test_tables_of_logic_analysers(self):
        spi = "Time [s],Packet ID,MOSI,MISO\n" + "".join(f"0.1,,0x{n:02X},0x00\n" for n in FRAME)
        serial = 'name,type,start_time,duration,"data"\n"SPI","enable",0,1e-8,\n'
        for name, text in (
            ("a.csv", ila_table([f"{n:02x}" for n in FRAME], "top/tdata[7:0]", "HEX")),
            ("a.csv:tdata,tvalid", ila_table(OCTETS.view("i1"), "top/tdata[7:0]", "SIGNED")),
            ("a.csv", ila_table(BITS, "bit", "BINARY")),
            ("a.csv", serial + "".join(f'"Async Serial","data",0.1,1e-4,{n:#x}\n' for n in FRAME)),
            ("a.csv:mosi", spi.replace("\n", "\n\f\n")),
            ("a.csv:mosi", spi),
        ):
            Path("a.csv").write_text(text, newline="\r\n")
            self.assertEqual(read_frame(name), FRAME)
            self.assertIn("input: matches", self.command(*COMPARE, name))
        self.assertRaisesRegex(ValueError, "choose a column", read_frame, "a.csv")
        Path("a.csv").write_text("Time,Value\n10,80\n11,12\n")
        self.assertRaisesRegex(ValueError, "decimal or hex", read_frame, "a.csv")
        self.refused("give --radix", *COMPARE, "a.csv")


class Dumps(InFolder):
    def test_a_workspace_with_a_codeword_in_each_column(self):
        stages = wlan.stages(bytes(300), wlan.Mode())
        codewords = np.concatenate(stages["encoded"], axis=None).reshape(-1, 1944)
        scipy.io.savemat("a.mat", {"encoded": codewords.T * 1.0, "snr": np.arange(5.5)})
        self.assertIn("encoded: matches", self.command("compare", "ht", "00" * 300, "a.mat"))

    def test_a_difference_in_a_table_is_found_with_its_line(self):
        words = np.packbits(CODED, bitorder="little")
        words[10] ^= 4
        Path("coded.csv").write_text(ila_table(words, "q[7:0]", "UNSIGNED"))
        report = json.loads(self.command(*COMPARE, "coded.csv", "--json", status=3))
        found = report["first_difference"]
        self.assertEqual((found["position"], found["line"], found["n_different"]), (82, 23, 1))

    def test_a_title_or_a_stray_nul_changes_nothing(self):
        table = ila_table(np.packbits(CODED, bitorder="little"), "q[7:0]", "UNSIGNED")
        for text in ("time, value\n" + "\n".join(map(str, CODED)), table.replace(",", "\0,", 1)):
            Path("coded.txt").write_text(text)
            self.assertIn("coded: matches", self.command(*COMPARE, "coded.txt"))

    def test_a_long_dump_takes_memory_in_proportion(self):
        words = np.packbits(CODED, bitorder="little").tobytes() + b"\x85" * (1 << 19)
        Path("coded.hex").write_text(words.hex("\n"))
        Path("coded.bin").write_bytes(words + b"\x85" * (1 << 20))
        tracemalloc.start()
        self.addCleanup(tracemalloc.stop)
        for name, size in (("coded.hex", len(words)), ("coded.bin", len(words) + (1 << 20))):
            out = self.command(*COMPARE, name, status=3)
            self.assertIn(f"goes on for {8 * size - len(CODED)} bits", out)
        self.assertLess(tracemalloc.get_traced_memory()[1], 64 << 20)


class Matrices(InFolder):
    CODE = wlan.LdpcCode.ht(648, "5/6")
    H = np.block(
        [[np.roll(np.eye(27), s, 1) * (s >= 0) for s in row] for row in CODE.prototype]
    ).astype(int)

    def alist(self, matrix, padded):
        sides = [[list(np.flatnonzero(line) + 1) for line in side] for side in (matrix.T, matrix)]
        most = [max(map(len, side)) for side in sides]
        rows = [matrix.shape[::-1], most, *([*map(len, side)] for side in sides)]
        for side, size in zip(sides, most):
            rows += [ones + [0] * (size - len(ones)) * padded for ones in side]
        return "".join(" ".join(map(str, row)) + "\n" for row in rows)

    def test_each_format_gives_the_standard_code(self):
        qc = (CASES / "code.qc").read_text()
        for text in (qc, qc + "\n" + "1 " * 24, self.alist(self.H, 1), self.alist(self.H.T, 0)):
            Path("h.txt").write_text(text)
            self.assertEqual(wlan.LdpcCode.from_file("h.txt"), self.CODE)
        np.savetxt("h.csv", self.CODE.prototype, "%d", ",")
        self.assertEqual(wlan.LdpcCode.from_file(Path("h.csv"), z=27), self.CODE)
        self.assertRaisesRegex(ValueError, "give z", wlan.LdpcCode.from_file, "h.csv")
        sparse = scipy.sparse.csc_matrix(self.H * 1.0)
        for variables in ({"P": self.CODE.prototype, "Z": 27}, {"H": self.H}, {"H": sparse}):
            scipy.io.savemat("h.mat", variables)
            self.assertEqual(wlan.LdpcCode.from_file("h.mat"), self.CODE)

    def test_a_spare_last_column_is_told_from_one_that_lost_its_values(self):
        dmg = [wlan.LdpcCode.dmg(672, rate) for rate in ("1/2", "5/8", "3/4", "13/16")]
        for code, separator in zip([self.CODE, *dmg], ",;\t,,"):
            shifts = np.array(code.prototype)
            np.savetxt("h.csv", shifts, "%d", separator, separator + "\r\n")
            self.assertEqual(wlan.LdpcCode.from_file("h.csv", code.z), code)
            np.savetxt("h.csv", shifts[:, :-1], "%d", separator, separator + "\r\n")
            with self.assertRaisesRegex(ValueError, f"column {shifts.shape[1]} is empty"):
                wlan.LdpcCode.from_file("h.csv", code.z)

    def test_per_takes_the_code(self):
        words = "per", "--snr", 3, "--max-frames", 20, "--csv", "-"
        table = self.command(*words, "--prototype", CASES / "code.qc")
        self.assertEqual(table, self.command(*words, "--code", "ht:648:5/6"))
        self.refused("cannot be written as .mat", *words[:-1], "a.mat")

    def test_what_is_no_such_code_is_refused_with_its_cause(self):
        qc, alist = (CASES / "code.qc").read_text(), self.alist(self.H, 1)
        for text, words in (
            (self.alist(self.H[:, [1, 0, *range(2, 648)]], 1), "not quasi-cyclic"),
            (alist[:-30], "weights announce"),
            (alist.rstrip().rpartition(" ")[0] + " 1", "different matrices"),
            (qc.replace("24 4", "24 5", 1), "announces 24 columns and 5 rows"),
            (qc + "\n0" + " 1" * 23, "puncturing"),
        ):
            Path("h").write_text(text)
            self.assertRaisesRegex(ValueError, f"^h: .*{words}", wlan.LdpcCode.from_file, "h")


if __name__ == "__main__":
    gr_unittest.main()
