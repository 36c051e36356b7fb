# SPDX-License-Identifier: GPL-3.0-or-later
"""Sending and receiving at any sample rate. scipy's resampler is the outside reference."""

import json
from fractions import Fraction

import numpy as np
import pmt
import support
from gnuradio import blocks, filter, gr, gr_unittest, wlan
from qa_bursts import data_tones, mask_margin
from scipy import signal

RANDOM = np.random.default_rng(13)
FRAME = wlan.data_frame(RANDOM.bytes(300))
MODE = wlan.Mode(mcs=7)
FACTORS = (1.024, 1.25, 1.536, 2.5, 6.144)


def by_scipy(samples, factor):
    """Sample n of the result lies at n / factor."""
    ratio = Fraction(factor).limit_denominator(1000)
    up, down = ratio.numerator, ratio.denominator
    taps = signal.firwin(128 * max(up, down) + 1, 1 / max(up, down), window=("kaiser", 8))
    return signal.resample_poly(samples, up, down, axis=-1, window=taps)


def stream_at(factor, mode=MODE, count=3):
    """Packets that start every 5000 samples of the mode's rate, from 1000 on."""
    packet = wlan.transmit(FRAME, mode, window=False, oversample=4)[0]
    one = np.pad(packet, (4000, 16000 - packet.size))
    return by_scipy(np.tile(one, count), factor / 4).astype(np.complex64)


def received(block, samples, tags=(), before=()):
    """The metadata of each frame. tags are (offset, key, value)."""
    made = [gr.tag_utils.python_to_tag((n, pmt.intern(k), pmt.to_pmt(v))) for n, k, v in tags]
    graph, sink = gr.top_block(), blocks.message_debug()
    graph.connect(blocks.vector_source_c(samples, False, 1, made), *before, block)
    graph.msg_connect(block, "out", sink, "store")
    graph.run()
    return [pmt.to_python(pmt.car(sink.get_message(n))) for n in range(sink.num_messages())]


class qa_transmit(gr_unittest.TestCase):
    def test_every_rate_meets_the_evm_of_4096_qam_on_every_antenna(self):
        for mode in (wlan.Mode(mcs=15, short_gi=True), wlan.Mode(mcs=7, bandwidth=40)):
            psdu = RANDOM.bytes(mode.n_dbps * 20 // 8)
            ideal = wlan.transmit(psdu, mode, window=False)
            wanted = data_tones(ideal, mode, 20, mode.bandwidth // 5)
            for factor in FACTORS:
                sent = wlan.transmit(psdu, mode, sample_rate=factor * mode.sample_rate)
                # The window starts early by 100 ns / 2, less a sample at twice the mode's rate.
                early = mode.bandwidth // 10 - 1
                back = by_scipy(np.pad(sent, ((0, 0), (0, 99))), 2 / factor)[:, early::2]
                got = data_tones(back[:, :ideal.shape[1]], mode, 20, mode.bandwidth // 5)
                error = (got - wanted)[np.abs(wanted) > 1e-3]
                evm = 20 * np.log10(np.linalg.norm(error) / np.linalg.norm(wanted))
                self.assertLess(evm, -38, (mode, factor))

    def test_every_rate_meets_the_mask(self):
        for mode, corners in ((MODE, (9, 11, 20, 30)), (wlan.Mode("ht", 7, 40), (19, 21, 40, 60))):
            for factor in FACTORS:
                rate = factor * mode.sample_rate
                sent = [wlan.transmit(RANDOM.bytes(4000), mode, sample_rate=rate) for _ in range(4)]
                samples = np.hstack([np.pad(packet[0], 200) for packet in sent])
                self.assertGreater(mask_margin(samples, rate / 1e6, corners, -45), 0, (mode, rate))

    def test_whole_factors_are_oversampling_and_sizes_are_known_beforehand(self):
        for factor in (1, 2, 4):
            np.testing.assert_array_equal(
                wlan.transmit(FRAME, MODE, sample_rate=20e6 * factor),
                wlan.transmit(FRAME, MODE, oversample=factor),
            )
        for rate in 20e6 * 64 ** RANDOM.random(50):
            length = int(RANDOM.integers(1, 99))
            size = wlan.transmit(bytes(length), MODE, sample_rate=rate).size
            self.assertEqual(size, wlan.waveform_size(length, MODE, sample_rate=rate))
            self.assertAlmostEqual(size / rate * 20e6, wlan.waveform_size(length, MODE), delta=1)

    def test_the_block_resamples_before_its_tags_and_mixes_bandwidths(self):
        block = wlan.transmitter(MODE, lead_in=7, tail=9, sample_rate=40e6)
        block.set_sample_rate(40.96e6)
        modes = [MODE, wlan.Mode(bandwidth=40)]
        messages = [support.make_pdu(FRAME, **mode.as_dict()) for mode in modes]
        samples, tags, errors = support.run_to_samples([block], messages, 1)
        wanted = [np.pad(wlan.transmit(FRAME, m, sample_rate=40.96e6)[0], (7, 9)) for m in modes]
        np.testing.assert_allclose(samples[0], np.hstack(wanted) * block.level(), atol=1e-6)
        ends = [offset + 1 for offset, key, _ in tags[0] if key == "tx_eob"]
        self.assertEqual((ends, errors), (list(np.cumsum([w.size for w in wanted])), []))

    def test_bad_rates_are_refused(self):
        for words, call in {
            "19 MS/s, but this mode needs 20": lambda: wlan.transmit(b"x", MODE, sample_rate=19e6),
            "sample_rate is nan": lambda: wlan.transmit(b"x", MODE, sample_rate=np.nan),
            "is 2e-05 MS/s": lambda: wlan.transmitter(sample_rate=20),
            "is 10 MS/s.*802.11p": lambda: wlan.transmitter().set_sample_rate(10e6),
            "is 10 MS/s, but a channel of 20": lambda: wlan.receive([], sample_rate=10e6),
            "is -20 MS/s": lambda: wlan.StreamReceiver(sample_rate=-20e6),
        }.items():
            with self.subTest(words), self.assertRaisesRegex(ValueError, words):
                call()


class qa_receive(gr_unittest.TestCase):
    def test_packets_are_placed_in_the_streams_own_samples(self):
        for bandwidth, mode in ((20, MODE), (10, MODE), (40, wlan.Mode("ht", 7, 40))):
            for factor in (0.96, *FACTORS):
                rate, samples = bandwidth * 1e6 * factor, stream_at(factor, mode, 2)
                samples *= np.exp(2j * np.pi * 30e3 / rate * np.arange(samples.size))
                found = wlan.receive(samples, bandwidth, sample_rate=rate)
                self.assertEqual([packet.psdu for packet in found], [FRAME] * 2, rate)
                size = wlan.waveform_size(len(FRAME), mode, window=False)
                for packet, start in zip(found, (1000, 6000)):
                    self.assertAlmostEqual(packet.start, start * factor, delta=0.5)
                    self.assertAlmostEqual(packet.n_samples, size * factor, delta=0.5)
                    self.assertAlmostEqual(packet.cfo, 30e3, delta=100)
                    self.assertLess(packet.evm, -35, rate)

    def test_a_stream_may_be_cut_anywhere_and_broken(self):
        samples, receiver = stream_at(1.536), wlan.StreamReceiver(sample_rate=30.72e6)
        found = []
        for _ in range(2):
            for piece in np.split(samples, np.sort(RANDOM.integers(samples.size, size=40))):
                found += receiver.process(piece)
            found += receiver.flush()
        self.assertEqual([packet.start for packet in found], [1536 + 7680 * n for n in range(6)])
        self.assertEqual(receiver.position, 2 * samples.size)

    def test_the_block_follows_rate_tags_and_keeps_its_time(self):
        parts = [stream_at(factor, count=1) for factor in (1.024, 2.5, 1)]
        ends = np.cumsum([part.size for part in parts]).tolist()
        tags = [(ends[0], "rx_rate", 50e6), (ends[1], "rx_rate", 20_000_000)]
        tags += [(1100, "rx_rate", 20.48e6), (1200, "rx_rate", "fast"), (1300, "rx_rate", 1e12)]
        found = received(wlan.receiver(sample_rate=20.48e6), np.hstack(parts), tags)
        self.assertEqual([keys["start"] for keys in found], [1024, ends[0] + 2500, ends[1] + 1000])
        np.testing.assert_allclose([keys["rx_time"][1] for keys in found], [50e-6, 300e-6, 550e-6])

    def test_a_slower_clock_is_kept_or_taken_from_the_tag(self):
        cases = [({"sample_rate": 10e6}, 10.24e6), ({"bandwidth": 10}, 12.5e6), ({}, 10e6)]
        for options, rate in cases:
            tags = [(0, "rx_rate", rate)]
            (keys,) = received(wlan.receiver(**options), stream_at(rate / 10e6, count=1), tags)
            self.assertEqual(keys["sample_rate"], 10e6)
            self.assertAlmostEqual(keys["rx_time"][1], 100e-6, places=9)

    def test_a_tag_that_has_passed_a_stock_resampler_is_corrected(self):
        before = [filter.rational_resampler_ccc(4, 5), blocks.multiply_const_cc(2)]
        found = received(wlan.receiver(), stream_at(1.25), [(0, "rx_rate", 25e6)], before)
        self.assertEqual(len(found), 3)


class qa_command(gr_unittest.TestCase):
    def test_a_file_has_the_rate_and_centre_asked_for_and_its_beacon_names_the_primary(self):
        path = support.scratch_folder(self) / "a"
        for words, rate, centre, primary in (
            ("--channel 40 --bandwidth 40 --sample-rate 40.96M", 40.96e6, 5190e6, (40, 5)),
            ("--channel 38 --bandwidth 40", 40e6, 5190e6, (36, 5)),
            ("--channel 11 --bandwidth 40", 40e6, 2452e6, (11, 2.4)),
            ("--frequency 5955M --sample-rate 25M", 25e6, 5955e6, (1, 6)),
            ("--channel 5 --band 6GHz --bandwidth 40", 40e6, 5965e6, (5, 6)),
            ("--channel 180 --sample-rate 12.5M", 12.5e6, 5900e6, (180, 5.9)),
        ):
            with self.subTest(words):
                support.call_command("tx", "--beacon", "a", "-o", path, *words.split())
                _, output, _ = support.call_command("rx", path, "--hex")
                meta = json.loads(path.with_suffix(".sigmf-meta").read_text())
                self.assertEqual(meta["global"]["core:sample_rate"], rate)
                self.assertEqual(meta["captures"][0]["core:frequency"], centre)
                beacon = wlan.beacon_frame("a", primary[0], band=primary[1])
                self.assertIn(beacon.hex(), output)


if __name__ == "__main__":
    gr_unittest.run(qa_transmit)
