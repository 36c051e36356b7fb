# SPDX-License-Identifier: GPL-3.0-or-later
"""Recordings as other programs write them, and what rx says when nothing decodes."""

import bz2
import gzip
import io
import json
import lzma
import struct
import subprocess
import tarfile
import tracemalloc
import zipfile
from pathlib import Path

import numpy as np
import pmt
import scipy.io
import scipy.io.wavfile
from file_cases import CASES, FRAME, InFolder
from gnuradio import blocks, gr, gr_unittest, wlan
from gnuradio.wlan.files.recordings import open_recording
from scipy.signal import resample_poly

PACKET = np.pad(wlan.transmit(FRAME, wlan.Mode(mcs=3))[0] * np.float32(0.2), 300)
TWO = np.array([PACKET, 1j * PACKET[::-1]])
PAIRS = PACKET.view(np.float32).reshape(-1, 2)


class Formats(InFolder):
    def assert_reads(self, name, expected=PACKET, rate=None, tolerance=1e-6, **options):
        with open_recording(Path(name), **options) as recording:
            samples = np.hstack(list(recording.all_antennas()))
        self.assertEqual(samples.dtype, np.complex64)
        np.testing.assert_allclose(samples, np.atleast_2d(expected), atol=tolerance, err_msg=name)
        self.assertEqual(recording.description.sample_rate, rate, name)
        return recording

    def test_the_reported_files(self):
        self.assertEqual(self.received(CASES / "at40M.wav"), [FRAME])
        for options in ([], ["--type", "cf32", "--sample-rate", "20M"]):
            self.assertEqual(self.received(CASES / "wrapped.sigmf-data", *options), [FRAME])
            self.assertIn("nested", self.notes)

    def test_a_strong_tone_and_a_reserved_bit_cost_no_frame(self):
        for name in ("spur.cf32", "lsig_reserved.cf32"):
            self.assertEqual(self.received(CASES / name), [FRAME], name)

    def test_wav_from_scipy_whatever_its_name(self):
        for kind, scale, zero in (("f4", 1, 0), ("f8", 1, 0), ("i2", 2**15, 0), ("u1", 127, 128)):
            values = np.round(PAIRS * scale + zero, 7 if scale == 1 else 0)
            scipy.io.wavfile.write("a.cs16", 25_000_000, values.astype(kind))
            self.assert_reads("a.cs16", rate=25e6, tolerance=1.5 / max(scale, 1e6 * (scale == 1)))
        name = "SDRSharp_20240531_140000Z_2437000000Hz_IQ.wav"
        scipy.io.wavfile.write(name, 20_000_000, TWO.T.copy().view(np.float32))
        self.assertEqual(self.assert_reads(name, TWO, 20e6).segment_at(0).frequency, 2437e6)
        scipy.io.wavfile.write("mono.wav", 48000, PACKET.real)
        self.refused("channel count is 1", "rx", "mono.wav")

    def test_wav_as_recorders_leave_it(self):
        data = (PAIRS * 2**31).astype("<i4").view("u1").reshape(-1, 4)[:, 1:].tobytes()
        fields = struct.pack("<HHIIHHHHII12x", 0xFFFE, 2, 20_000_000, 0, 6, 24, 22, 24, 3, 1)
        chunks = b"fmt " + struct.pack("<I", 40) + fields + b"auxi\3\0\0\0abc\0data"
        large = b"RF64\xff\xff\xff\xffWAVEds64" + struct.pack("<IQQQI", 28, 0, len(data), 0, 0)
        for head, size, tail in (
            (b"RIFF\0\0\0\0WAVE", len(data), b"LIST\4\0\0\0INFO"),
            (b"RIFF\0\0\0\0WAVE", 0, b""),
            (b"RIFF\0\0\0\0WAVE", len(data) + 600, b""),
            (large, 2**32 - 1, b"LIST\4\0\0\0INFO"),
        ):
            Path("a.wav").write_bytes(head + chunks + struct.pack("<I", size) + data + tail)
            notes = self.assert_reads("a.wav", rate=20e6).description.notes
            self.assertEqual(bool(notes), size == len(data) + 600)

    def test_npy_in_each_layout(self):
        whole = np.rint(PAIRS * 32767).astype(">i2")
        for array, expected in (
            (PACKET.astype(complex), PACKET),
            (PACKET[:, None], PACKET),
            (TWO, TWO),
            (TWO.T.copy(), TWO),
            (PAIRS, PACKET),
            (PAIRS.T.copy(), PACKET),
            (whole, PACKET),
            (whole.view([("re", ">i2"), ("im", ">i2")]), PACKET),
            (TWO[..., None].view(np.float32), TWO),
        ):
            np.save("a.npy", array)
            self.assert_reads("a.npy", expected, tolerance=3e-5)
        np.save("a.npy", PAIRS.ravel())
        self.refused("if I and Q alternate, give --type", "rx", "a.npy")
        self.assert_reads("a.npy", type_name="cf32")
        Path("a.npy").write_bytes(Path("a.npy").read_bytes()[:-9])
        self.refused("cut off", "rx", "a.npy")
        np.save("a.npy", np.array([{}, {}]))
        self.refused("numpy cannot load it", "rx", "a.npy")

    def test_variables_of_mat_and_npz(self):
        for variables, expected, rate in (
            ({"rx": TWO.T.astype(complex), "Fs": 40e6, "taps": np.ones(3), "by": "me"}, TWO, 40e6),
            ({"capture": {"data": PACKET, "SampleRate": 25e6}}, PACKET, 25e6),
            ({"Y": PACKET, "XDelta": 1 / 51.2e6}, PACKET, 51.2e6),
            ({"Q": PACKET.imag, "I": PACKET.real, "fs": 20}, PACKET, None),
        ):
            scipy.io.savemat("a.mat", variables, do_compression=True)
            self.assert_reads("a.mat", expected, rate)
        scipy.io.savemat("a.mat", {"x": PACKET}, format="4")
        self.assert_reads("a.mat")
        np.savez_compressed("a.npz", tx=TWO, rx=PACKET, sample_rate=20e6)
        self.assert_reads("a.npz:rx", rate=20e6)
        self.refused("choose the samples as FILE:NAME from tx, rx", "rx", "a.npz")
        self.refused("no variable 'x'", "rx", "a.npz:x")
        self.refused("also an input", "rx", "a.npz:rx", "--csi", "a.npz")

    def test_text_columns(self):
        def text(form):
            rows = (form.format(n=n, t=n / 25e6, i=i, q=q) for n, (i, q) in enumerate(PAIRS))
            return "".join(row + "\n" for row in rows)

        plain = text("{i:.7f},{q:.7f}")
        for contents, rate in (
            (plain, None),
            ("# from numpy\n" + text("{i:.8e}   {q:.8e}"), None),
            ("Recorded today\nLevel;-20 dBm\n\nI;Q\n" + text("{i:.7f};{q:.7f};"), None),
            (text("{i:.7f};{q:.7f}").replace(".", ","), None),
            (",imag,real\n" + text('{n},"{q:.7f}","{i:.7f}"'), None),
            ("Time (s)\tI\tQ\ns\tV\tV\n" + text("{t:.9e}\t{i:.7f}\t{q:.7f}"), 25e6),
            (text("{i:.7f}{q:+.7f}i"), None),
            (text(" ({i:.7e}+{q:.7e}j)"), None),
            ("\f\nI,Q\n" + text("{i:.7f},{q:.7f}\n\v,"), None),  # Page breaks are blank lines.
        ):
            for encoding, newline in (("utf-8", "\n"), ("utf-16", "\r\n"), ("utf-8-sig", "\r")):
                Path("a.txt").write_text(contents, encoding, newline=newline)
                self.assert_reads("a.txt", rate=rate)
        Path("a.txt").write_text(plain.replace("0", "\uff10"), "utf-8")  # Full-width digits.
        self.assert_reads("a.txt")
        Path("a.csv").write_text("Q,I\nn/a,0.5\n" + text("{q:.7f},{i:.7f}"))
        self.assertIn("line 2, 'n/a,0.5'", self.assert_reads("a.csv").description.notes[0])
        Path("a.csv").write_text("a,b,c\n" + text("{q:.7f},5,{i:.7f}"))
        self.assert_reads("a.csv:c,1")
        self.refused("FILE:I,Q from a, b, c", "rx", "a.csv")
        for contents, words in (
            (plain + "0.1,#N/A\n", f"line {len(PAIRS) + 1}: '0.1,#N/A' is not a row of 2"),
            ("time,volts\n0,1\n1,2\n", "one column"),
            ("1,234;2,345\n", "thousands or decimals"),
            ("622;1.478\n594;-23\n", "thousands or decimals"),
            ("Sample,I,Q\n0,622,\n1,594,\n", "2 cells under 3 names"),
            ("Sample in Buffer,i,q\nRadix - UNSIGNED,HEX,HEX\n0,10,20\n", "signed decimal"),
        ):
            Path("a.csv").write_text(contents)
            self.refused(words, "rx", "a.csv")

    def test_a_file_meta_sink_with_headers_among_the_samples_or_apart(self):
        def tag(offset, key, value):
            return gr.tag_utils.python_to_tag((offset, pmt.intern(key), value, pmt.PMT_F))

        time = pmt.make_tuple(pmt.from_uint64(1_700_000_000), pmt.from_double(0.25))
        tags = [tag(0, "rx_time", time), tag(700, "rx_freq", pmt.from_double(2412e6))]
        for name, detached in (("a.cf32", False), ("b.dat", True)):
            graph = gr.top_block()
            sink = blocks.file_meta_sink(
                8, name, 25e6, 1, blocks.GR_FILE_FLOAT, True, 333, pmt.make_dict(), detached
            )
            graph.connect(blocks.vector_source_c(PACKET, False, 1, tags), sink)
            graph.run()
            sink.close()
            recording = self.assert_reads(name, rate=25e6)
            self.assertEqual(recording.segment_at(0).time_ns, 1_700_000_000_250_000_000)
            self.assertEqual([recording.segment_at(n).frequency for n in (0, 700)], [None, 2412e6])
        # A sink that is killed leaves the size of its last segment at 0.
        octets = Path("a.cf32").read_bytes()
        size = octets.rindex(b"bytes") + 6
        Path("a.cf32").write_bytes(octets[:size] + bytes(8) + octets[size + 8 :])
        self.assert_reads("a.cf32", rate=25e6)

    def test_the_name_that_gqrx_gives(self):
        name = "gqrx_20231114_221320_2437000000_25000000_fc.raw"
        PACKET.tofile(name)
        segment = self.assert_reads(name, rate=25e6).segment_at(0)
        self.assertEqual((segment.frequency, segment.time_ns), (2437e6, 1_700_000_000 * 10**9))

    def test_compressed_recordings(self):
        meta = {"global": {"core:datatype": "cf32_le", "core:sample_rate": 25e6}}
        members = {"x/x.sigmf-data": PACKET.tobytes(), "x/x.sigmf-meta": json.dumps(meta).encode()}
        tarred = io.BytesIO()
        with tarfile.open(fileobj=tarred, mode="w") as tar, zipfile.ZipFile("z.zip", "w", 8) as zip:
            for name, octets in members.items():
                member = tarfile.TarInfo(name)
                member.size = len(octets)
                tar.addfile(member, io.BytesIO(octets))
                zip.writestr(name, octets)
        self.assert_reads("z.zip", rate=25e6)
        for suffix, module in (("gz", gzip), ("xz", lzma), ("bz2", bz2)):
            Path(f"a.cf32.{suffix}").write_bytes(module.compress(PACKET.tobytes()))
            self.assert_reads(f"a.cf32.{suffix}")
            Path(f"{suffix}.sigmf.{suffix}").write_bytes(module.compress(tarred.getvalue()))
            self.assert_reads(f"{suffix}.sigmf.{suffix}", rate=25e6)
            self.assert_reads(suffix, rate=25e6)
            Path(f"p{suffix}.sigmf-meta").write_text(json.dumps(meta))
            Path(f"a.cf32.{suffix}").rename(f"p{suffix}.sigmf-data.{suffix}")
            self.assert_reads(f"p{suffix}", rate=25e6)
            self.assert_reads(f"p{suffix}.sigmf-data.{suffix}", rate=25e6)
        Path("cut.cf32.gz").write_bytes(gzip.compress(np.tile(PACKET, 2).tobytes(), 0)[:-4000])
        self.assertEqual(self.received("cut.cf32.gz"), [FRAME])
        self.assertIn("cut off", self.notes)

    def test_containers_come_through_a_pipe_too(self):
        scipy.io.wavfile.write("a.wav", 20_000_000, PAIRS)
        scipy.io.savemat("a.mat", {"x": PACKET})
        script = "cat a.wav | gr-wlan rx - --hex; gzip < a.mat | gr-wlan rx - --hex"
        printed = subprocess.run(script, shell=True, capture_output=True, text=True)
        self.assertEqual(printed.stdout.count(FRAME.hex()), 2, printed.stderr)

    def test_memory_does_not_grow_with_a_container(self):
        samples = np.zeros(1 << 22, np.complex64)
        np.save("a.npy", samples.reshape(2, -1))
        scipy.io.wavfile.write("a.wav", 20_000_000, samples.view(np.float32).reshape(-1, 2))
        Path("a.cf32.gz").write_bytes(gzip.compress(samples.tobytes(), 1))
        tracemalloc.start()
        self.addCleanup(tracemalloc.stop)
        for name in ("a.npy", "a.wav", "a.cf32.gz"):
            with open_recording(Path(name)) as recording:
                self.assertEqual(sum(each.size for each in recording.all_antennas()), samples.size)
        self.assertLess(tracemalloc.get_traced_memory()[1], samples.nbytes / 4)

    def test_tx_writes_what_its_suffix_says(self):
        words = ["tx", CASES / "frame.hex", "--mcs", 9, "--gap", 0, "--channel", 6, "-o"]
        expected = wlan.transmit(FRAME, wlan.Mode(mcs=9)) * 0.18 * np.sqrt(2)
        for name in ("a.npy", "a.npz", "a.MAT", "a.wav"):
            self.command(*words, name)
            self.assert_reads(name, expected, None if name == "a.npy" else 20e6)
        np.testing.assert_allclose(np.load("a.npy"), expected, atol=1e-6)
        saved = scipy.io.loadmat("a.MAT", appendmat=False)
        np.testing.assert_allclose(saved["waveform"], expected.T, atol=1e-6)
        self.assertEqual((saved["fs"], saved["fc"]), (20e6, 2437e6))
        for name, scale, zero in (("cf32", 1, 0), ("cs16", 32767, 0), ("cs8", 127, 127.5)):
            self.command(*words, "a.wav", "--type", name)
            rate, values = scipy.io.wavfile.read("a.wav")
            self.assertEqual(rate, 20e6)
            error = values - zero - scale * expected.T.astype(complex, "C").view(float)
            self.assertLess(np.abs(error).max(), 1e-6 if scale == 1 else 0.51)
        self.refused("cannot be written as .gz", *words, "b.cf32.gz", "--type", "cf32")
        self.refused("disagrees", *words, "b.npy", "--type", "cs16")


class NothingDecodes(InFolder):
    def advice_for(self, samples, *options, name="a.cf32"):
        samples.tofile(name)
        self.assertEqual(self.received(name, *options), [])
        return self.notes

    def test_advice_that_is_given_works(self):
        def at(up, down=1):
            return resample_poly(PACKET, up, down).astype(np.complex64)

        wide = wlan.transmit(FRAME, wlan.Mode(mcs=3, bandwidth=40))[0]
        turns = np.exp(-2j * np.pi * 25 / 80 * np.arange(4 * len(PACKET))).astype(np.complex64)
        late = np.concatenate([np.zeros(600_000, np.complex64), at(5, 4).conj()])
        for samples, options, words in (
            (np.fromfile(CASES / "swapped.cf32", np.complex64), [], "I and Q are swapped"),
            (at(2), [], "--sample-rate 40M"),
            (at(2), ["--sample-rate", "20M"], "10 MHz wide"),
            (late, [], "--swap-iq --sample-rate 25M"),
            (np.pad(wide, 300), ["--sample-rate", "40M"], "--bandwidth 40"),
            (at(4) * turns, ["--sample-rate", "80M"], "--offset=-25M"),
            (PACKET.astype(complex), [], "--type cf64"),
        ):
            with self.subTest(words):
                notes = self.advice_for(samples, *options)
                self.assertIn(words, notes)
                advised = notes.partition("frames decode with ")[2].splitlines()[0].split()
                self.assertEqual(self.received("a.cf32", *options, *advised), [FRAME])
        self.assertIn("--type cf32", self.advice_for(PACKET, name="a.cs16"))

    def test_a_time_scaled_recording_keeps_its_sample_rate(self):
        sending = "tx", "--hex", FRAME.hex(), "--format", "dmg", "--sample-rate", "20M"
        for oversample, given, advice in (
            (2, [], "--bandwidth 2160"),
            (1, ["--bandwidth", 2160], "--bandwidth 2160 --oversample 1"),
        ):
            self.command(*sending, "--oversample", oversample, "-o", "a.wav")
            self.command("rx", "a.wav", *given)
            self.assertRegex(self.notes, f"time-scaled .*: frames decode with {advice}\n")
            self.assertEqual(self.received("a.wav", *advice.split()), [FRAME])

    def test_otherwise_the_samples_are_described(self):
        noise = np.random.default_rng(1).normal(0, 0.01 / np.sqrt(2), 8000).astype(np.float32)
        tone = np.tile(np.complex64([0.02, -0.02j, -0.02, 0.02j]), 1000)
        for samples, words in (
            (0 * noise, "no signal"),
            (noise, "steady at -40 dBFS"),
            (noise * np.repeat(np.float32([1, 9, 1, 1]), 2000), "there are bursts"),
            (noise.view(np.complex64) + tone, "a tone about -5 MHz"),
            (noise.clip(-0.005, 0.005), "clipped"),
            (noise.astype(np.complex64), "the samples are real"),
        ):
            notes = self.advice_for(samples, "--sample-rate", "20M")
            self.assertIn(words, notes)
            self.assertNotIn("--", notes)


if __name__ == "__main__":
    gr_unittest.main()
