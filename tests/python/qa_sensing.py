# SPDX-License-Identifier: GPL-3.0-or-later
"""Channel estimates for sensing, and each packet's own samples."""

import collections
import json
from pathlib import Path
from unittest import mock

import numpy as np
import scipy.io
from gnuradio import blocks, gr, gr_unittest, wlan
from gnuradio.wlan.cli import csi_plot
from gnuradio.wlan.files import channel_estimates, recording
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure

import support
from air import noise
from file_cases import InFolder

A, B = "02:00:00:00:00:0a", "02:00:00:00:00:0b"
HT_TONES = np.r_[-28:0, 1:29]


def frame(source=A, sequence=0, size=20):
    return wlan.data_frame(bytes(size), source=source, bssid=source, sequence=sequence)


def joined(packets, gap=500):
    return np.hstack([np.pad(packet, ((0, 0), (gap, gap))) for packet in packets])


def decibels(gains):
    return 20 * np.log10(abs(gains))


class RawEstimates(gr_unittest.TestCase):
    def test_a_notch_of_5_db_on_one_tone_reads_as_5_db_at_15_db_snr(self):
        rng = np.random.default_rng(1)
        for mode in (wlan.Mode("non_ht"), wlan.Mode("ht"), wlan.Mode("vht")):
            sent = wlan.transmit(frame(), mode, window=False)[0]
            # Every symbol of 4 us, and both halves of L-LTF, lose 5 dB on tone 10.
            starts = [192, 256, *range(336, len(sent), 80)]
            for start in starts:
                tone = np.exp(2j * np.pi * 10 / 64 * np.arange(-32, 64))
                share = np.vdot(tone[32:], sent[start : start + 64]) / 64
                guard = {192: 32, 256: 0}.get(start, 16)
                lost = (1 - 10 ** (-5 / 20)) * share * tone
                sent[start - guard : start + 64] -= lost[32 - guard :]
            samples = joined([sent[None]] * 200)[0]
            packets = wlan.receive(samples + noise(rng, len(samples), 15))
            self.assertEqual(len(packets), 200)
            place = packets[0].csi_tones.tolist().index(10)
            raw = np.mean([abs(packet.csi_raw[0, 0]) for packet in packets], 0)
            smooth = np.mean([abs(packet.csi[0]) for packet in packets], 0)
            self.assertAlmostEqual(decibels(raw[place]), -5, delta=0.4)
            self.assertLess(abs(decibels(np.delete(raw, place))).max(), 0.4)
            self.assertGreater(decibels(smooth[place]), -3)


class Detrending(gr_unittest.TestCase):
    @settings(derandomize=True, database=None, deadline=None, max_examples=40)
    @given(st.floats(-3, 3), st.floats(-1.5, 1.5), st.integers(0, 999))
    def test_offset_and_slope_go_and_the_rest_stays(self, offset, slope, seed):
        rng = np.random.default_rng(seed)
        taps = noise(rng, 16).reshape(2, 2, 4) * 0.5 ** np.arange(4)
        channel = np.fft.fft(taps, 64)[..., HT_TONES]
        clean = wlan.detrend_phase(channel, HT_TONES)
        found = wlan.detrend_phase(channel * np.exp(1j * (offset + slope * HT_TONES)), HT_TONES)
        np.testing.assert_allclose(found, clean, atol=1e-4)
        turn = clean / channel
        np.testing.assert_allclose(turn, np.broadcast_to(turn[0, 0], turn.shape), atol=1e-4)
        np.testing.assert_allclose(abs(turn), 1, atol=1e-4)

    def test_it_is_the_least_squares_line(self):
        phase = 0.03 * np.cos(HT_TONES / 5 + 1) + 0.3 * HT_TONES + 2
        rest = phase - np.polyval(np.polyfit(HT_TONES, phase, 1), HT_TONES)
        found = wlan.detrend_phase(np.exp(1j * phase), HT_TONES)
        np.testing.assert_allclose(np.angle(found), rest, atol=1e-4)

    def test_unused_tones_and_bad_input(self):
        row = np.full(64, np.nan, complex)
        row[HT_TONES + 32] = 2 * np.exp(0.4j * HT_TONES + 1j)
        found = wlan.detrend_phase(row, np.arange(-32, 32))
        np.testing.assert_allclose(found, abs(row), atol=1e-5)
        self.assertRaisesRegex(ValueError, "shape", wlan.detrend_phase, row, HT_TONES)
        self.assertRaisesRegex(ValueError, "rise", wlan.detrend_phase, [1, 1], [1, 0])


class Files(InFolder):
    MODES = [wlan.Mode("ht", 3), wlan.Mode("non_ht", 2), wlan.Mode("he", 1), wlan.Mode("dsss", 3)]

    def record(self, modes=MODES):
        """A and B take turns. Each packet is 6 dB below the one before."""
        sent = [wlan.transmit(frame((A, B)[i % 2], i), mode) / 2**i for i, mode in enumerate(modes)]
        self.samples = joined(sent)
        np.save("a.npy", self.samples)

    def saved(self, *words):
        self.printed = self.command("rx", "a.npy", "--csi", "a.npz", "--json", *words)
        return dict(np.load("a.npz"))

    def test_each_frame_has_its_sender_format_power_and_time(self):
        self.record()
        saved = self.saved("--channel", 6, "--csi-plot", "a.png")
        self.assertEqual(saved["transmitter"].tolist(), [A, B, A, B])
        self.assertEqual(saved["format"].tolist(), ["ht", "non_ht", "he", "dsss"])
        self.assertEqual(saved["sequence"].tolist(), [0, 1, 2, 3])
        self.assertEqual(saved["frequency"].tolist(), [2437e6] * 4)
        np.testing.assert_allclose(saved["power"], -6.02 * np.arange(4), atol=0.3)
        sizes = [wlan.waveform_size(len(frame()), mode) + 1000 for mode in self.MODES]
        np.testing.assert_allclose(saved["time"] * 20e6, np.cumsum([500, *sizes[:3]]), atol=20)
        self.assertEqual(Path("a.png").read_bytes()[:4], b"\x89PNG")

    def test_formats_share_one_grid_of_frequencies(self):
        self.record()
        saved = self.saved()
        grid = saved["csi_raw_tones"] * saved["tone_spacing"]
        for row, packet in zip(saved["csi_raw"], wlan.receive(self.samples), strict=True):
            used = np.isfinite(row[0, 0])
            np.testing.assert_array_equal(grid[used], packet.csi_tones * packet.tone_spacing)
            np.testing.assert_allclose(row[0, 0, used], packet.csi_raw[0, 0], atol=1e-5)
        # Scripts for release 0.1 find 64 tones, whatever was received.
        self.assertEqual((saved["version"], saved["csi"].shape), (1, (4, 2, 64)))
        self.assertEqual(saved["csi_tones"].tolist(), [*range(-32, 32)])
        self.record(self.MODES[:2])
        self.assertEqual(self.saved()["csi_raw_tones"].tolist(), [*range(-32, 32)])

    def test_every_antenna_and_stream_has_its_gain_and_phase(self):
        mixing = np.array([[1, 0.5j], [-0.3, 0.8 + 0.2j], [0.1j, -0.6]])
        for mode in (wlan.Mode("ht", 9), wlan.Mode("vht", streams=2), wlan.Mode("he", streams=2)):
            np.save("a.npy", 1j * mixing @ joined([wlan.transmit(frame(), mode)]))
            (raw,) = self.saved("--detrend-phase")["csi_raw"]
            found = raw[..., np.isfinite(raw[0, 0])]
            self.assertGreaterEqual(found.shape[2], 52)
            np.testing.assert_allclose(found - mixing[..., None], 0, atol=0.02)

    def test_detrending_makes_the_frames_of_a_still_room_alike(self):
        sent = np.fft.fft(joined([wlan.transmit(frame(), wlan.Mode())]))
        turns = np.exp(-2j * np.pi * np.fft.fftfreq(sent.size))
        room = sent * (1 + 0.4j * turns**3)
        arrivals = [np.fft.ifft(room * turns ** (i / 5)) * 1j**i for i in range(4)]
        np.save("a.npy", np.hstack(arrivals))
        for name in ("csi", "csi_raw"):
            plain, clean = self.saved()[name], self.saved("--detrend-phase")[name]
            self.assertGreater(np.nanmax(abs(plain - plain[0])), 1)
            self.assertLess(np.nanmax(abs(clean - clean[0])), 0.03)

    def test_the_address_filter_holds_for_every_output(self):
        self.record()
        for address in (B, "02-00-00-00-00-0B", "0200.0000.000b, 020000000099"):
            saved = self.saved("--transmitter", address, "--pcap", "a.pcap", "--packets", "p.npz")
            self.assertEqual(saved["sequence"].tolist(), [1, 3])
        self.assertEqual([json.loads(x)["sequence"] for x in self.printed.splitlines()], [1, 3])
        self.assertEqual([x.psdu for x in wlan.PcapReader("a.pcap")], [frame(B, 1), frame(B, 3)])
        names = [name for name in np.load("p.npz") if name.startswith("packet")]
        self.assertEqual(names, [f"packet_{start}" for start in saved["start"]])
        self.assertIn("left out 2 frames", self.notes)
        self.assertEqual(len(self.saved("--transmitter", A, "--transmitter", B)["csi"]), 4)

    def test_a_mat_file_has_the_same_values(self):
        self.record()
        for options in ((), ("--transmitter", "02:00:00:00:00:99", "--csi-plot", "a.pdf")):
            saved = self.saved(*options)
            self.command("rx", "a.npy", "--csi", "a.mat", *options)
            workspace = scipy.io.loadmat("a.mat", squeeze_me=True)
            for name, value in saved.items():
                self.assertEqual(np.size(workspace[name]), value.size)
                np.testing.assert_array_equal(np.reshape(workspace[name], value.shape), value)

    def test_each_packets_samples_are_the_recordings(self):
        ampdu = wlan.aggregate([frame(), frame(size=900)])
        sent = [wlan.transmit(ampdu, wlan.Mode(aggregation=True))]
        sent += [wlan.transmit(frame(), mode) for mode in self.MODES]
        samples = np.complex64([[1], [0.5j]] * joined(sent)[:, 480:-480])
        padded = np.pad(samples, ((0, 0), (100, 100)))
        with mock.patch.object(recording, "PIECE_SIZE", 8000):
            for antenna in range(2):
                samples[antenna].tofile(f"{antenna}.cf32")
            for name in ("p.mat", "p.npz"):
                printed = self.command("rx", "0.cf32", "1.cf32", "--json", "--packets", name)
        archive, workspace = np.load("p.npz"), scipy.io.loadmat("p.mat")
        self.assertEqual((len(archive), archive["fs"], archive["margin"]), (3 + 5, 20e6, 100))
        for line in map(json.loads, printed.splitlines()):
            name = f"packet_{line['start']}"
            expected = padded[:, line["start"] :][:, : line["n_samples"] + 200]
            np.testing.assert_array_equal(archive[name], expected)
            np.testing.assert_array_equal(workspace[name].T, expected)
            for file in ("p.mat", "p.npz"):
                self.assertIn(bytes.fromhex(line["psdu"]), self.received(f"{file}:{name}"))

    def test_packets_are_whole_in_a_long_recording_and_in_an_a_ppdu(self):
        a_ppdu = wlan.transmit_a_ppdu([frame(A), frame(B)], wlan.Mode("edmg", 2))
        longest = wlan.transmit(frame(size=4000), wlan.Mode("dsss", 0))
        for sent, gap, width in ((a_ppdu, 2000, 2160), (longest, 150_000, 20)):
            np.save("a.npy", joined([sent] * 2, gap))
            self.command("rx", "a.npy", "--bandwidth", width, "--packets", "p.npz")
            energies = [np.sum(abs(cut) ** 2) for cut in list(np.load("p.npz").values())[3:]]
            np.testing.assert_allclose(energies, [np.sum(abs(sent) ** 2)] * 2, rtol=1e-5)

    def test_samples_stay_at_the_recordings_rate(self):
        sent = wlan.transmit(frame(), wlan.Mode(), sample_rate=25e6)
        np.save("a.npy", joined([sent] * 2))
        self.command("rx", "a.npy", "--sample-rate", "25M", "--packets", "p.npz")
        name, cut = list(np.load("p.npz").items())[-1]
        self.assertAlmostEqual(np.sum(abs(cut) ** 2) / np.sum(abs(sent) ** 2), 1, places=5)
        self.assertEqual(self.received(f"p.npz:{name}"), [frame()])

    def test_the_plot_shows_the_sender_heard_most(self):
        self.record([wlan.Mode()] * 5)
        figure = Figure()
        csi_plot.draw(figure, self.saved())
        self.assertEqual(figure.texts[0].get_text(), f"{A}, ht: 3 of 5 packets")
        np.testing.assert_allclose(figure.axes[1].lines[0].get_ydata(), [0, -12, -24], atol=0.2)

    def test_the_plot_keeps_its_scale_with_a_dead_antenna(self):
        np.save("a.npy", [[1], [0]] * joined([wlan.transmit(frame(), wlan.Mode())] * 2))
        figure = Figure()
        csi_plot.draw(figure, self.saved())
        np.testing.assert_allclose(figure.axes[0].collections[0].get_clim(), (-35, 0), atol=0.1)

    def test_a_time_scaled_signal_has_its_own_tone_spacing(self):
        np.save("a.npy", joined([wlan.transmit(frame(), wlan.Mode("dmg", 2), oversample=2)], 2000))
        saved = self.saved("--bandwidth", 2160, "--sample-rate", "20M", "--oversample", 2)
        self.assertEqual(saved["csi_raw"].shape, (1, 1, 2, 512))
        self.assertAlmostEqual(saved["tone_spacing"], 10e6 / 512, 3)

    def test_a_long_npz_is_whole_and_takes_no_more_memory(self):
        def mebibytes(name):
            return int(Path("/proc/self/status").read_text().split(name)[1].split()[0]) / 1024

        grid, tones = channel_estimates.Grid(2, 2, 512, 312.5e3, 4), np.arange(-1000, 1000)
        with open("long.npz", "wb") as file:
            estimates = channel_estimates.ChannelEstimates(grid, file)
            for row in range(1500):  # 110 MB
                raw = np.full((2, 2, len(tones)), row, np.complex64)
                estimates.add(raw[0], raw, tones, 78125, collections.defaultdict(int, start=row))
            Path("/proc/self/clear_refs").write_text("5")  # Resets the peak.
            before = mebibytes("VmRSS:")
            estimates.finish()
            self.assertLess(mebibytes("VmHWM:") - before, 40)
        with np.load("long.npz") as saved:
            self.assertEqual(saved["start"].tolist(), list(range(1500)))
            self.assertEqual(saved["csi_raw"][:, 1, 1, 1024].tolist(), list(range(1500)))

    def test_bad_options(self):
        self.record(self.MODES[:1])
        self.refused("--detrend-phase needs --csi", "rx", "a.npy", "--detrend-phase")
        self.refused(".png", "rx", "a.npy", "--csi", "a.npz", "--csi-plot", "a.csv")
        self.refused("cannot be written as", "rx", "a.npy", "--packets", "p.npy")
        self.refused("another output", "rx", "a.npy", "--csi", "a.npz", "--packets", "a.npz")
        self.command("rx", "a.npy", "--transmitter", "02:00", status=2)
        self.assertIn("not an address", self.notes)


class Example(gr_unittest.TestCase):
    def test_its_block_gives_the_amplitude_of_one_transmitter(self):
        folder = support.scratch_folder(self)
        support.compile_flowgraph(support.SOURCE / "examples/csi.grc", folder)
        module = {}
        exec((folder / "csi_amplitude.py").read_text(), module)
        sent = [wlan.transmit(frame(A), wlan.Mode()), wlan.transmit(frame(B), wlan.Mode("he")) / 10]
        source, sink = blocks.vector_source_c(joined(sent)[0]), blocks.message_debug()
        graph, receiver, amplitude = gr.top_block(), wlan.receiver(), module["amplitude"](B.upper())
        graph.connect(source, receiver)
        graph.msg_connect(receiver, "out", amplitude, "in")
        graph.msg_connect(amplitude, "out", sink, "store")
        graph.start()
        support.wait_until(sink.num_messages)
        graph.stop()
        graph.wait()
        ((_, levels),) = support.stored(sink)
        np.testing.assert_allclose(levels, np.full(53, -20), atol=0.1)


if __name__ == "__main__":
    gr_unittest.main()
