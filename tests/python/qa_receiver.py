# SPDX-License-Identifier: GPL-3.0-or-later
"""wlan.receive: other people's waveforms, impairments, measurements and sensitivity."""

import json
import pickle
import resource
from pathlib import Path

import numpy as np
from air import noise, random_frame, resampled, shifted
from gnuradio import gr_unittest, wlan
from support import outside_file

FAST = wlan.Mode(mcs=7, coding="bcc")
HARDEST = [
    wlan.Mode("non_ht", 7),
    FAST,
    wlan.Mode(mcs=7, short_gi=True),
    wlan.Mode(mcs=7, stbc=1),
    wlan.Mode(mcs=7, bandwidth=40),
]


def load(path):
    if path.suffix == ".txt":
        return np.loadtxt(path).view(complex).ravel()
    kind = {".cf32": "<f4", ".cs16": "<i2", ".cs8": "i1"}[path.suffix]
    return np.fromfile(path, kind).astype(np.float32).view(np.complex64)


def receive_all(samples, **options):
    """The packets, and the counts above 0."""
    receiver = wlan.StreamReceiver(**options)
    packets = receiver.process(samples) + receiver.flush()
    return packets, {name: count for name, count in receiver.counts.items() if count}


class OutsideWaveforms(gr_unittest.TestCase):
    def check(self, packet, expected):
        self.assertEqual(packet.psdu.hex(), expected["psdu_hex"])
        self.assertEqual(packet.fcs_ok, expected["fcs_ok"])
        self.assertEqual(packet.scrambler_seed, expected["scrambler_seed"])
        self.assertEqual(packet.mode.format, expected["format"])
        if expected["format"] == "ht":
            for field in "mcs coding stbc short_gi smoothing aggregation".split():
                self.assertEqual(getattr(packet.mode, field), expected[field], field)
        else:
            self.assertEqual(packet.mode.data_rate, expected["rate_mbps"])

    def test_two_outside_chains_through_random_channels(self):
        entries = json.loads(outside_file("ofdm/expected.json").read_text())
        (entry,) = [entry for entry in entries if "second_chain" in entry]
        chains = [load(outside_file("ofdm") / entry[key]) for key in ("file", "second_chain")]
        sent = np.pad(chains / np.sqrt(2) / np.std(chains), ((0, 0), (100, 100)))
        rng = np.random.default_rng(1)
        for seed in range(5):
            heard = wlan.FadingChannel("tgn_b", n_tx=2, n_rx=2, seed=seed).apply(sent)
            heard += noise(rng, heard.size, 45).reshape(2, -1)
            (packet,) = wlan.receive(heard, threads=1 + seed % 2)
            self.assertEqual(packet.psdu.hex(), entry["packets"][0]["psdu_hex"])
            self.assertEqual(packet.mode, wlan.Mode(mcs=13, coding="bcc"))

    def test_every_packet_that_one_antenna_can_receive(self):
        total = 0
        for entry in json.loads(outside_file("ofdm/expected.json").read_text()):
            with self.subTest(entry["file"]):
                samples = load(outside_file("ofdm") / entry["file"])
                packets, counts = receive_all(samples, bad_fcs=True)
                wanted = [p for p in entry["packets"] if p.get("mcs", 0) < 8]
                self.assertEqual(len(packets), len(wanted))
                self.assertEqual(counts.get("more_streams", 0), len(entry["packets"]) - len(wanted))
                # The access point sends copies 200 ns apart, and its starts are estimates.
                slack = 4 if entry["file"].startswith("captures") else 0
                for packet, expected in zip(packets, wanted):
                    self.check(packet, expected)
                    self.assertLessEqual(abs(packet.start - expected["start"]), slack)
                    self.assertLess(packet.evm, -24)
                total += len(packets)
        self.assertEqual(total, 96)


class Impairments(gr_unittest.TestCase):
    def setUp(self):
        self.rng = np.random.default_rng(1)

    def through(self, mode, change, snr=30, length=600):
        """Sends a frame through change() and noise, and returns it as received."""
        psdu = random_frame(self.rng, length)
        samples = change(np.pad(wlan.transmit(psdu, mode).sum(0), (300, 60)))
        samples = samples + noise(self.rng, len(samples), snr)
        packets, counts = receive_all(samples, bandwidth=mode.bandwidth)
        self.assertEqual(counts, {"frames": 1}, mode)
        self.assertEqual(packets[0].psdu, psdu)
        return packets[0]

    def test_dc_offset_and_carrier_offset_cost_nothing(self):
        for mode in HARDEST:
            rate = mode.bandwidth * 1e6
            for cfo in (-240e3, 0, 90e3, 240e3):
                packet = self.through(mode, lambda x: shifted(x, cfo, rate) + 0.2 + 0.25j)
                self.assertAlmostEqual(packet.cfo, cfo, delta=300)
                self.assertLess(packet.evm, -29.3)

    def test_the_senders_carrier_leak_is_not_taken_for_dc(self):
        def leaking(x):
            x[300:-60] += 0.1
            return shifted(x, 100e3) + 0.3j

        self.assertLess(self.through(FAST, leaking).evm, -29.5)

    def test_clock_offset_over_the_longest_frames(self):
        for mode, length, snr, ppm in (
            (wlan.Mode("non_ht", 0), 4095, 3, 40),
            (wlan.Mode(mcs=7, short_gi=True), 49000, 26, 40),
            (wlan.Mode(mcs=7, short_gi=True), 49000, 26, -40),
            (wlan.Mode(mcs=7, stbc=1), 44000, 26, -40),
            (wlan.Mode(mcs=4, bandwidth=40, short_gi=True), 61000, 20, 40),
        ):
            packet = self.through(mode, lambda x: resampled(x, ppm), snr, length)
            self.assertGreater(packet.n_samples / mode.bandwidth, 5400)
            self.assertLess(packet.evm, 1 - snr)

    def test_echoes_up_to_the_end_of_the_guard(self):
        for mode in HARDEST:
            guard = (8 if mode.short_gi else 16) * mode.bandwidth // 20
            for delay in (1, guard // 2, guard - 2):
                for gain in (0.1j, -0.5, 2j):
                    taps = np.r_[1, np.zeros(delay - 1), gain] / np.hypot(1, abs(gain))
                    self.assertLess(self.through(mode, lambda x: np.convolve(x, taps), 35).evm, -30)

    def test_faded_tones_still_count_with_a_weak_code(self):
        for delay in (4, 12, 14):
            self.through(FAST, lambda x: np.convolve(x, np.r_[1, np.zeros(delay - 1), 0.9j]), 33)

    def test_dense_echoes(self):
        for _ in range(20):
            taps = noise(self.rng, 15) / 4
            self.through(wlan.Mode(mcs=5), lambda x: np.convolve(x, taps), 35)

    def test_phase_noise(self):
        def wandering(x):
            return x * np.exp(1j * np.cumsum(self.rng.normal(0, 0.004, len(x))))

        self.assertLess(self.through(FAST, wandering, 35, 8000).evm, -29)

    def test_eight_bit_samples(self):
        self.assertLess(self.through(FAST, lambda x: np.round(x * 30) / 30, 100).evm, -36)

    def test_any_level(self):
        psdu = random_frame(self.rng, 100)
        samples = wlan.transmit(psdu, FAST)[0] + 0.3
        for decibels in (-700, -200, 0, 90, 700):
            (packet,) = wlan.receive(samples * 10 ** (decibels / 20))
            self.assertEqual(packet.psdu, psdu)
            self.assertAlmostEqual(packet.power, decibels, delta=0.1)

    def test_frames_close_together_at_very_different_levels(self):
        frames = [random_frame(self.rng, 14 + i % 50) for i in range(600)]
        waves = [wlan.transmit(f, HARDEST[i % 3], window=False)[0] for i, f in enumerate(frames)]
        for gap, spread in ((40, 50), (0, 30)):
            parts = []
            for wave in waves:
                level = 10 ** (self.rng.uniform(0, spread) / 20)
                parts += [shifted(wave, self.rng.uniform(-24e4, 24e4)) * level, np.zeros(gap)]
            samples = np.concatenate(parts)
            packets, counts = receive_all(samples + noise(self.rng, len(samples), 26) + 0.3)
            self.assertEqual([p.psdu for p in packets], frames)
            self.assertEqual(counts, {"frames": 600})

    def test_nan_and_infinity_in_and_around_a_frame(self):
        def spoiled(x):
            x[:250] = np.nan
            x[[280, 350, 550, 670, 1200, 2000]] = np.inf, -np.inf, np.nan, np.nan, np.inf, 1e38
            return x

        self.through(wlan.Mode(mcs=0, coding="bcc"), spoiled)

    def test_no_signal_yields_nothing(self):
        count = 500_000
        white = noise(self.rng, count)
        carrier = shifted(np.ones(count), 1e6)
        for name, samples in {
            "noise": white,
            "zeros": np.zeros(count, complex),
            "dc": np.full(count, 0.3 + 0.1j),
            "dc and noise": white + 3,
            "carrier": carrier + 0.1 * white,
            "bursts": white * (np.arange(count) // 300 % 2),
            "narrow": np.convolve(white[:100_000], np.ones(20)),
            "nan": np.full(count, np.nan, complex),
            "empty": [],
        }.items():
            for bandwidth in (20, 40):
                result = receive_all(samples, bandwidth=bandwidth, bad_fcs=True)
                self.assertEqual(result, ([], {}), (name, bandwidth))

    def test_packets_in_half_of_a_wide_channel(self):
        for mode in HARDEST[:4]:
            for offset in (-10, 10):
                psdu = random_frame(self.rng, 200)
                samples = wlan.transmit(psdu, mode, window=False, oversample=2).sum(0)
                samples = shifted(np.pad(samples, 200), offset * 1e6 + 1e5, 40e6)
                (packet,) = wlan.receive(samples + noise(self.rng, len(samples), 27), 40)
                self.assertEqual((packet.psdu, packet.mode), (psdu, mode))
                self.assertEqual((packet.channel_offset, packet.start), (offset, 200))
                self.assertEqual(packet.csi_tones.mean(), 3.2 * offset)

    def test_half_of_a_wide_packet_is_decoded_only_if_it_is_a_duplicate(self):
        psdu = random_frame(self.rng, 200)
        lowpass = np.sinc(np.arange(-40, 41) / 2) * np.hamming(81) / 2
        for mode, outcome in ((wlan.Mode("non_ht", 4, 40), "frames"), (HARDEST[4], "too_wide")):
            samples = shifted(np.pad(wlan.transmit(psdu, mode)[0], 200), 10e6, 40e6)
            half = np.convolve(samples, lowpass)[::2]
            self.assertEqual(receive_all(half + noise(self.rng, len(half), 30))[1], {outcome: 1})


class Measurements(gr_unittest.TestCase):
    def setUp(self):
        self.rng = np.random.default_rng(2)
        self.psdu = random_frame(self.rng, 1000)

    def test_snr_and_evm(self):
        for mode, tones in ((wlan.Mode("non_ht", 2), 52), (wlan.Mode(mcs=1), 56)):
            clean = wlan.transmit(self.psdu, mode)[0]
            for snr in (10, 20, 40):
                (packet,) = wlan.receive(clean + noise(self.rng, len(clean), snr))
                self.assertAlmostEqual(packet.snr, snr, delta=0.6)
                self.assertAlmostEqual(packet.evm, -snr - 10 * np.log10(64 / tones), delta=0.4)

    def test_channel_estimate_and_its_tones(self):
        for mode, tones in (
            (wlan.Mode("non_ht"), np.r_[-26:0, 1:27]),
            (wlan.Mode("non_ht", bandwidth=40), np.r_[-58:-32, -31:-5, 6:32, 33:59]),
            (wlan.Mode(stbc=1), np.r_[-28:0, 1:29]),
            (wlan.Mode(bandwidth=40), np.r_[-58:-1, 2:59]),
        ):
            chains = wlan.transmit(self.psdu, mode, window=False)
            taps = np.array([[2j, 0, 0.8, -0.5], [1, 0.3j, 0, 0]])[: len(chains)]
            samples = sum(np.convolve(*pair) for pair in zip(chains, taps))
            (packet,) = wlan.receive(samples, mode.bandwidth)
            np.testing.assert_array_equal(packet.csi_tones, tones)
            expected = np.fft.fft(taps, 64 * mode.bandwidth // 20)[:, tones]
            np.testing.assert_allclose(packet.csi, expected, atol=0.01)

    def test_constellation_on_request(self):
        for mode in HARDEST:
            samples = wlan.transmit(self.psdu, mode).sum(0) * 5j
            self.assertIsNone(wlan.receive(samples, mode.bandwidth)[0].constellation)
            (packet,) = wlan.receive(samples, mode.bandwidth, constellation=True)
            sent = wlan.map_points(wlan.encode(self.psdu, mode), mode)[0]
            np.testing.assert_allclose(packet.constellation, sent, atol=0.01)

    def test_a_packet_can_leave_a_process(self):
        mode = wlan.Mode(mcs=3, aggregation=True)
        sent = wlan.transmit(wlan.aggregate([self.psdu] * 2), mode, oversample=2)[0]
        samples = shifted(np.pad(sent, 99), 10.1e6, 40e6) + noise(self.rng, len(sent) + 198, 9)
        first, second = wlan.receive(samples, 40, constellation=True)
        for packet in (first, second):
            copy = pickle.loads(pickle.dumps(packet))
            for name in (name for name in dir(packet) if not name.startswith("_")):
                np.testing.assert_equal(getattr(copy, name), getattr(packet, name), name)

    def test_iterations_grow_with_noise(self):
        clean = wlan.transmit(self.psdu, wlan.Mode(mcs=3))[0]
        quiet, noisy = (wlan.receive(clean + noise(self.rng, len(clean), s))[0] for s in (30, 8))
        self.assertLessEqual(quiet.iterations, 1)
        self.assertGreater(noisy.iterations, 2)

    def test_bad_fcs_only_on_request(self):
        samples = wlan.transmit(self.psdu[:-1], FAST)
        self.assertEqual(wlan.receive(samples), [])
        (packet,) = wlan.receive(samples, bad_fcs=True)
        self.assertEqual((packet.psdu, packet.fcs_ok), (self.psdu[:-1], False))
        self.assertIn("999 octets, FCS bad", repr(packet))

    def test_loses_less_than_the_ideal_receiver_does_with_1_db_less(self):
        receiver = wlan.StreamReceiver()
        for mode, taps, snr in (
            (wlan.Mode("non_ht", 0), [1], -0.2),
            (wlan.Mode(mcs=0), [1], -1.4),
            (wlan.Mode(mcs=7), [1], 17.4),
            (wlan.Mode(mcs=4), [0.85] + [0] * 13 + [0.53j], 13.4),
        ):
            clean = np.convolve(wlan.transmit(self.psdu, mode, window=False)[0], taps)
            impaired = shifted(np.pad(clean, (200, 0)), 150e3) + 0.3
            ours = ideal = 0
            for _ in range(60):
                added = noise(self.rng, len(impaired), snr)
                ours += not receiver.process(impaired + added) + receiver.flush()
                worse = clean + added[200:] * 10 ** (1 / 20)
                ideal += wlan.receive_ideal(worse, 1000, mode, taps) != self.psdu
            self.assertLess(ours, min(ideal, 15), mode)

    def test_stbc_with_a_late_echo_near_the_limit(self):
        chains = wlan.transmit(self.psdu, wlan.Mode(mcs=0, stbc=1), window=False)
        clean = np.pad(np.convolve(chains.sum(0), [0.85] + [0] * 13 + [0.53j]), 100)
        samples = np.tile(clean, 60)
        self.assertGreater(len(wlan.receive(samples + noise(self.rng, len(samples), 0.6))), 48)

    def test_memory_stays_flat(self):
        def resident():
            return int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize()

        piece = np.r_[wlan.transmit(self.psdu, wlan.Mode())[0], noise(self.rng, 40000, 30)]
        receiver = wlan.StreamReceiver()
        receiver.process(piece)
        before = resident()
        for _ in range(300):
            receiver.process(piece)
        self.assertEqual(receiver.counts["frames"], 301)
        self.assertLess(resident() - before, 300 * piece.nbytes / 4)

    def test_bad_arguments(self):
        with self.assertRaisesRegex(ValueError, "int16, but must be complex"):
            wlan.receive(np.zeros(100, np.int16))
        with self.assertRaisesRegex(ValueError, r"shape \(9, 2\).*\[antenna, n\]"):
            wlan.receive(np.zeros((9, 2), complex))
        with self.assertRaisesRegex(ValueError, "bandwidth is 30"):
            wlan.StreamReceiver(bandwidth=30)
        with self.assertRaisesRegex(ValueError, r"must be \[2, delay\]"):
            wlan.receive_ideal(np.zeros(9999, complex), 9, wlan.Mode(stbc=1), [1, 0])


if __name__ == "__main__":
    gr_unittest.main()
