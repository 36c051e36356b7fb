# SPDX-License-Identifier: GPL-3.0-or-later
"""Several antennas, `formats` and `header_only` in numpy, the block and `gr-wlan rx`."""

import json
import os
import pickle

import numpy as np
import support
from air import noise
from gnuradio import blocks, gr, gr_unittest, wlan

FRAMES = [wlan.data_frame(bytes(100 + n), sequence=n) for n in range(5)]
TWO_STREAMS = wlan.Mode(mcs=11)
GAINS = np.array([[1, 0.5j], [-0.4, 0.8], [0.3j, 1j]], np.complex64)


def heard(mode=TWO_STREAMS, gains=GAINS, **options):
    """FRAMES through a flat channel, as [antenna, sample]."""
    packets = [np.pad(wlan.transmit(f, mode, **options), ((0, 0), (400, 400))) for f in FRAMES]
    samples = gains[:, : mode.n_sts] @ np.hstack(packets)
    return samples + noise(np.random.default_rng(1), samples.size, 45).reshape(samples.shape)


def two_formats():
    return np.hstack([heard(wlan.Mode("non_ht", 4)), heard()])


def psdus(packets):
    return [packet.psdu for packet in packets]


class Numpy(gr_unittest.TestCase):
    def test_what_a_packet_reports_and_its_pickle(self):
        packets = wlan.receive(heard(), constellation=True)
        self.assertEqual(psdus(packets), FRAMES)
        for packet in packets[0], pickle.loads(pickle.dumps(packets[0])):
            self.assertEqual((packet.antennas, packet.tone_spacing), (3, 312.5e3))
            self.assertIsNone(packet.sta_id)
            self.assertEqual((packet.csi.shape, packet.csi_raw.shape), ((2, 56), (3, 2, 56)))
            np.testing.assert_allclose(packet.csi_raw - GAINS[..., None], 0, atol=0.04)
            self.assertEqual(packet.constellation.shape[1:], (2, 52))
            points = packet.constellation.view(np.float32) * np.sqrt(10)
            np.testing.assert_allclose(abs(abs(points) - 2), 1, atol=0.2)

    def test_any_rate_layout_and_cuts(self):
        samples = heard(sample_rate=25e6)
        self.assertEqual(psdus(wlan.receive(samples.T.copy().T, sample_rate=25e6)), FRAMES)
        for antennas in None, 3:
            receiver = wlan.StreamReceiver(sample_rate=25e6, antennas=antennas)
            pieces = [[], *np.split(samples, [0, 1, 700, 5000], axis=1)]
            found = [packet for piece in pieces for packet in receiver.process(piece)]
            self.assertEqual(psdus(found + receiver.flush()), FRAMES)
            self.assertEqual(receiver.position, samples.shape[1])
            with self.assertRaisesRegex(ValueError, r"must be \[3, n\]"):
                receiver.process(samples[:2])

    def test_a_slow_clock_has_closer_tones(self):
        packets = wlan.receive(heard(wlan.Mode("non_ht", 2)), bandwidth=10)
        self.assertEqual([packet.tone_spacing for packet in packets], [156.25e3] * 5)

    def test_formats_limits_the_search(self):
        for formats, wanted in (None, ["non_ht", "ht"]), (["ht"], ["ht"]), ("non_ht", ["non_ht"]):
            packets = wlan.receive(two_formats(), formats=formats)
            self.assertEqual([packet.mode.format for packet in packets], list(np.repeat(wanted, 5)))
        for words, formats in ("empty", []), ("nonsense", ["ht", "nonsense"]):
            with self.assertRaisesRegex(ValueError, words):
                wlan.receive(heard(), formats=formats)

    def test_header_only_gives_the_channel_of_too_many_streams(self):
        self.assertEqual(wlan.receive(heard()[0]), [])
        packets = wlan.receive(heard()[0], header_only=True)
        self.assertEqual([(p.psdu, p.mode) for p in packets], [(b"", TWO_STREAMS)] * 5)
        np.testing.assert_allclose(packets[0].csi_raw - GAINS[:1, :, None], 0, atol=0.04)

    def test_the_ideal_receiver_takes_a_fading_channels_response(self):
        mode = wlan.Mode(mcs=15, short_gi=True)
        channel = wlan.FadingChannel("tgn_d", n_tx=2, n_rx=3, speed=0)
        samples = channel.apply(np.pad(wlan.transmit(FRAMES[0], mode), ((0, 0), (0, 50))))
        taps = channel.impulse_response
        self.assertEqual(wlan.receive_ideal(samples, len(FRAMES[0]), mode, taps), FRAMES[0])
        with self.assertRaisesRegex(ValueError, r"must be \[3, 2, delay\]"):
            wlan.receive_ideal(samples, len(FRAMES[0]), mode, taps[0])


class Block(gr_unittest.TestCase):
    def received(self, rows, **options):
        graph, sink = gr.top_block(), blocks.message_debug()
        receiver = wlan.receiver(antennas=len(rows), **options)
        for port, row in enumerate(rows):
            graph.connect(blocks.vector_source_c(row), (receiver, port))
        graph.msg_connect(receiver, "out", sink, "store")
        graph.start()
        support.wait_for_end(graph)
        return support.stored(sink)

    def test_the_last_frame_comes_out_whichever_input_ends_first(self):
        samples = heard()
        wanted = wlan.receive(samples)[-1]
        for short in range(3):
            rows = [row[:-400] if port == short else row for port, row in enumerate(samples)]
            found = self.received(rows)
            self.assertEqual([octets for _, octets in found], FRAMES)
            metadata = found[-1][0]
            self.assertEqual((metadata["antennas"], metadata["tone_spacing"]), (3, 312.5e3))
            np.testing.assert_array_equal(metadata["csi_raw"], wanted.csi_raw.ravel())

    def test_formats_and_header_only(self):
        found = self.received(two_formats()[:1], formats=["ht"], header_only=True)
        self.assertEqual([(keys["mcs"], octets) for keys, octets in found], [(11, b"")] * 5)

    def test_bad_settings(self):
        for words, settings in (
            ("antennas is 0", {"antennas": 0}),
            ("antennas is 9", {"antennas": 9}),
            ("header_only", {"header_only": True, "metadata": "ieee802_11"}),
        ):
            with self.assertRaisesRegex(ValueError, words):
                wlan.receiver(**settings)


class Command(gr_unittest.TestCase):
    def setUp(self):
        folder = support.scratch_folder(self)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(folder)

    def command(self, line, status=0):
        ended, out, self.notes = support.call_command(*line.split())
        self.assertEqual(ended, status, f"{line}: {self.notes}")
        return out

    def psdus(self, line):
        lines = self.command(f"rx {line} --json").splitlines()
        return [bytes.fromhex(json.loads(text)["psdu"]) for text in lines]

    def test_rx_reads_what_tx_writes_for_four_antennas(self):
        frames = " ".join(f"--hex {frame.hex()}" for frame in FRAMES)
        for written, read in ("a", "a"), ("a.cs16", "a-0.cs16 a-1.cs16 a-2.cs16 a-3.cs16"):
            self.command(f"tx {frames} --mcs 27 -o {written}")
            self.assertEqual(self.psdus(f"{read} --csi a.npz"), FRAMES)
            with np.load("a.npz") as saved:
                sizes = np.nanmean(abs(saved["csi_raw"][0]), axis=-1)
            np.testing.assert_allclose(sizes / sizes[0, 0], np.eye(4), atol=0.01)

    def test_files_of_different_types_and_lengths(self):
        samples = np.pad(heard(), ((0, 0), (130000, 0)))  # Pieces end inside a packet.
        samples[0].tofile("a.cf32")
        np.round(samples[1, :-300].view(np.float32) * 8000).astype("<i2").tofile("b.cs16")
        self.assertEqual(self.psdus("a.cf32 b.cs16"), FRAMES)
        self.assertIn("b.cs16 is the shortest", self.notes)
        np.save("c.npy", samples[:2])
        self.assertEqual(self.psdus("c.npy a.cf32 --antenna 1,2"), FRAMES)
        self.assertNotIn("shortest", self.notes)

    def test_each_antenna_has_its_own_dc_beside_the_channel(self):
        samples = heard(sample_rate=40e6)
        shifted = samples * np.exp(2j * np.pi * np.arange(samples.shape[1]) / 8)
        np.save("a.npy", np.pad(shifted, ((0, 0), (30000, 0))) + [[3], [-2j], [1]])
        self.assertEqual(self.psdus("a.npy --sample-rate 40M --offset 5M"), FRAMES)

    def test_the_diagnosis_uses_all_antennas(self):
        np.save("a.npy", heard(gains=GAINS * [[0], [1], [1]]).conj() * [[0], [1], [1]])
        self.assertEqual(self.psdus("a.npy"), [])
        self.assertIn("--swap-iq", self.notes)

    def test_formats_and_header_only(self):
        np.save("a.npy", two_formats())
        self.assertEqual(self.psdus("a.npy --formats HT"), FRAMES)
        printed = self.command("rx a.npy --antenna 0 --header-only --pcap a.pcap --csi a.npz")
        self.assertEqual(printed.count("header only"), 5)
        self.assertEqual([frame.octets for frame in wlan.PcapReader("a.pcap")], FRAMES)
        with np.load("a.npz") as saved:
            np.testing.assert_allclose(np.nanmean(saved["csi_raw"][9, 0], 1), GAINS[0], atol=0.02)

    def test_refusals(self):
        self.command("tx --beacon a -o a")
        self.command("tx --beacon a -o b --sample-rate 40M")
        for line, status, cause in (
            ("a b", 1, "20 and 40 MS/s"),
            ("a a", 1, "named twice"),
            ("a --antenna 0,x", 1, "0 to 0"),
            ("a --antennas 2", 1, "--antennas needs --radio"),
            ("a --formats ht,x", 2, "'x' is not"),
        ):
            self.command(f"rx {line}", status)
            self.assertIn(cause, self.notes)


if __name__ == "__main__":
    gr_unittest.main()
