# SPDX-License-Identifier: GPL-3.0-or-later
"""wlan.analyze reads back what was planted, and judges it by the right limits."""

import pickle

import numpy as np
from gnuradio import gr_unittest, wlan
from scipy import signal

from impairments import ALL, PlantedFaults, analyze, by_name, noise_like, packets, recording

MCS7 = wlan.Mode(mcs=7)


class qa_impairments(PlantedFaults):
    def test_each_alone(self):
        for mode in (wlan.Mode("non_ht", mcs=7), MCS7):
            for name, value in [*ALL.items(), ("gain", -0.3), ("skew", 5), ("leakage", -45)]:
                with self.subTest(mode=mode, name=name):
                    result = self.check(mode, **{name: value})
                    if name in ("leakage", "cfo", "ppm"):
                        self.assertLess(result.evm, -60)

    def test_together(self):
        for mode, rate in [
            (wlan.Mode("non_ht", mcs=0), None),
            (wlan.Mode("non_ht", mcs=4, bandwidth=40), None),
            (wlan.Mode(mcs=7, short_gi=True), 25e6),
            (wlan.Mode(mcs=4, stbc=1), None),
            (wlan.Mode(mcs=15, bandwidth=40), 100e6),
            (wlan.Mode(mcs=19), None),
        ]:
            with self.subTest(mode=mode):
                self.check(mode, **ALL, rate=rate, snr=35, length=500 * (1 + mode.mcs // 2))

    def test_random_faults(self):
        rng = np.random.default_rng(5)
        for seed in range(10):
            faults = {name: value * rng.uniform(-1, 1) for name, value in ALL.items()}
            faults.update(leakage=rng.uniform(-40, -15), delay=rng.random())
            with self.subTest(**faults):
                mode = wlan.Mode(mcs=int(rng.integers(3, 16)))
                self.check(mode, **faults, snr=33, seed=seed, length=1500, count=3)

    def test_noise_gives_the_evm_of_an_unsmoothed_estimate(self):
        # A tone has 64 / n_tone of the SNR. The training adds its own noise, and the phase of
        # four pilots an eighth of both.
        for mode, n_tone, n_training in ((wlan.Mode("non_ht", mcs=4), 52, 2), (MCS7, 56, 1)):
            ratio = n_tone / 64 * (1 + 1 / n_training) * (1 + 1 / 8)
            expected = 10 * np.log10(ratio) - 33
            with self.subTest(mode=mode):
                self.assertAlmostEqual(analyze(mode, snr=33, count=20).evm, expected, delta=0.3)
                others = {**ALL, "snr": 33, "count": 20, "settings": {"remove_iq": True}}
                self.assertAlmostEqual(analyze(mode, **others).evm, expected, delta=0.5)

    def test_an_image_adds_to_the_evm_through_training_and_data(self):
        balance = 10 ** (0.3 / 20) * np.exp(-1j * np.radians(2))
        image = 20 * np.log10(abs((balance - 1) / (balance + 1)))
        self.assertAlmostEqual(analyze(MCS7, gain=0.3, skew=2).evm, image + 3, delta=0.5)

    def test_evm_by_tone_symbol_and_stream(self):
        mode = wlan.Mode(mcs=12)
        samples = wlan.transmit(wlan.data_frame(bytes(1000)), mode, window=False)
        n_symbols, first = (samples.shape[1] - 800) // 80, 800 + 3 * 80
        tone = np.exp(2j * np.pi * 11 * np.arange(80) / 64) / np.sqrt(2 * 56)
        samples[1, first : first + 80] += 0.1 * tone
        result = wlan.analyze(samples)
        self.assertEqual(result.tones[result.evm_tones.argmax()], 11)
        self.assertEqual(result.evm_symbols.argmax(), 3)
        self.assertAlmostEqual(result.evm_symbols[3], -20 - 10 * np.log10(104), delta=0.01)
        self.assertAlmostEqual(result.evm, -20 - 10 * np.log10(104 * n_symbols), delta=0.01)
        self.assertAlmostEqual(result.evm_streams[1], result.evm + 3.01, delta=0.01)
        self.assertLess(result.evm_streams[0], result.evm_streams[1] - 30)

    def test_amplitude_is_tracked_only_on_request(self):
        samples = wlan.transmit(wlan.data_frame(bytes(1000)), MCS7, window=False)
        samples[:, 720:] *= 1.03
        self.assertAlmostEqual(wlan.analyze(samples).evm, 20 * np.log10(0.03), delta=0.3)
        for option in ("track_amplitude", "estimate_from_data"):
            result = wlan.analyze(samples, **{option: True})
            self.assertLess(result.evm, -100)
            self.assertEqual(by_name(result)["evm"].outcome, "not made")
            self.assertFalse(result.passed)

    def test_the_worse_chain_is_reported(self):
        samples = recording(wlan.Mode(mcs=12), skew=2, leakage=-30)
        samples[0] = recording(wlan.Mode(mcs=12))[0]
        result = wlan.analyze(samples)
        self.assertAlmostEqual(result.iq_skew, 2, delta=0.05)
        self.assertAlmostEqual(result.leakage, -30, delta=0.2)

    def test_flatness_is_the_filters_response(self):
        for echo, outcome in ((0.1, "pass"), (0.7, "fail")):
            result = wlan.analyze(signal.lfilter([1, echo], 1, recording(MCS7)))
            energy = abs(1 + echo * np.exp(-2j * np.pi * result.tones / 64)) ** 2
            expected = 10 * np.log10(energy / energy[abs(result.tones) <= 16].mean())
            np.testing.assert_allclose(result.flatness, expected, atol=0.01)
            test = by_name(result)["flatness"]
            self.assertEqual(test.outcome, outcome)
        self.assertAlmostEqual(test.margin, expected.min() + 6, delta=0.01)

    def test_papr_and_ccdf_leave_out_the_gaps(self):
        burst = wlan.transmit(wlan.data_frame(np.random.default_rng(0).bytes(3000)), MCS7)[0]
        result = wlan.analyze(np.pad(1e-3 * burst, 9000))
        ratios = 10 * np.log10(abs(burst) ** 2 / np.mean(abs(burst) ** 2) + 1e-30)
        self.assertAlmostEqual(result.papr, ratios.max(), delta=0.01)
        self.assertAlmostEqual(result.ccdf[50], np.mean(ratios >= 5), delta=5e-4)
        self.assertAlmostEqual(result.power, -60, delta=0.2)


class qa_verdicts(gr_unittest.TestCase):
    def test_a_clean_transmitter_passes_every_test(self):
        result = analyze(MCS7, 80e6, {"frequency": 5.18e9})
        self.assertEqual([test.outcome for test in result.tests], ["pass"] * 6)
        self.assertTrue(result.passed)
        limits = {name: (test.limit, test.confirmed) for name, test in by_name(result).items()}
        self.assertEqual(limits["evm"], (-28, False))
        self.assertEqual(limits["leakage"], (-15, False))
        self.assertEqual(limits["carrier"], (20, True))

    def test_each_fault_fails_its_own_test(self):
        for name, fault in (
            ("evm", {"snr": 27}),
            ("leakage", {"leakage": -14}),
            ("carrier", {"cfo": -26 * 2437}),
            ("clock", {"ppm": -26}),
        ):
            result = analyze(MCS7, settings={"frequency": 2437e6}, **fault)
            self.assertEqual((result.failures, result.passed), ([name], False))
            self.assertEqual(result.packets[0].failures, [name])

    def test_evm_limits(self):
        limits = [-5, -8, -10, -13, -16, -19, -22, -25]
        for mcs, limit in enumerate(limits):
            result = analyze(wlan.Mode("non_ht", mcs=mcs), count=1, length=50)
            self.assertEqual(by_name(result)["evm"].limit, limit)

    def test_mask(self):
        samples, inside = packets(MCS7, count=10, length=3000, oversample=4)
        tone = inside * np.exp(2j * np.pi * 15 / 80 * np.arange(len(inside))) / np.sqrt(175)
        result = wlan.analyze(samples + 0.1 * tone, sample_rate=80e6)
        test = by_name(result)["mask"]
        self.assertEqual((result.failures, test.note), (["mask"], "worst at 15 MHz"))
        self.assertAlmostEqual(test.limit, -20 - 8 * 4 / 9, delta=0.1)
        gated = (samples + 0.1 * tone)[0, inside]
        _, density = signal.welch(gated, nperseg=1200, nfft=4800, return_onesided=False)
        level = 10 * np.log10(density[900] / density.max())
        self.assertAlmostEqual(result.mask_margin, test.limit - level, delta=0.3)
        # Half the rate shows enough to fail, but never to pass.
        halved = wlan.analyze((samples + 0.1 * tone)[:, ::2], sample_rate=40e6)
        self.assertEqual(halved.failures, ["mask"])
        self.assertIn("mask", wlan.analyze(samples[:, ::2], sample_rate=40e6).not_made)

    def test_a_test_that_is_not_made_says_why(self):
        result = analyze(MCS7, count=1, length=40, snr=32)
        self.assertEqual(result.not_made, ["carrier", "clock", "mask"])
        self.assertIsNone(result.mask_margin)
        for name, words in zip(result.not_made, ("frequency", "longer packets", "60 MS/s")):
            self.assertIn(words, by_name(result)[name].note)

    def test_nothing_measured_is_no_pass(self):
        for samples in (np.zeros(0, complex), noise_like(np.zeros((1, 9000)), 0)):
            result = wlan.analyze(samples)
            self.assertEqual((result.passed, result.evm, result.packets), (False, None, []))
        result = wlan.analyze(recording(wlan.Mode(mcs=1, stbc=1)).sum(axis=0))
        self.assertFalse(result.passed)
        self.assertIn("4 packets with more transmit chains than", str(result))

    def test_packets_with_a_bad_fcs_count(self):
        result = analyze(MCS7, snr=13)
        self.assertEqual((result.n_packets, result.n_bad_fcs, result.failures), (4, 4, ["evm"]))

    def test_each_mode_has_its_own_limit(self):
        slow = recording(wlan.Mode("non_ht", mcs=0), snr=25, count=1)
        result = wlan.analyze(np.hstack([recording(MCS7, snr=25, count=2), slow]))
        self.assertEqual([group.failures for group in result.groups], [[], ["evm"]])
        roots = [10 ** (packet.evm / 20) for packet in result.packets]
        self.assertAlmostEqual(result.evm, 20 * np.log10(np.mean(roots)), places=6)
        self.assertFalse(result.passed)


class qa_inputs(gr_unittest.TestCase):
    def test_pieces_and_level_change_nothing(self):
        samples = recording(MCS7, **ALL, snr=30, rate=25e6)
        whole = wlan.analyze(samples, sample_rate=25e6)
        analyzer = wlan.Analyzer(sample_rate=25e6)
        found = [p for piece in np.array_split(samples, 41, 1) for p in analyzer.process(piece)]
        self.assertEqual(len(found + analyzer.flush()), 4)
        self.assertEqual(analyzer.report().evm, whole.evm)
        for scale in (1e-9, 3e4):
            scaled = wlan.analyze(scale * samples, sample_rate=25e6)
            self.assertAlmostEqual(scaled.evm, whole.evm, places=2)

    def test_wild_samples_give_finite_figures(self):
        for wild in (np.nan, np.inf, 1e30):
            samples = recording(MCS7, count=2)
            samples[0, 2000] = wild
            result = wlan.analyze(samples)
            self.assertEqual(result.n_packets + sum(result.skipped.values()), 2)
            self.assertTrue(np.isfinite([result.evm, result.leakage, result.clock_ppm]).all())

    def test_a_huge_sample_beside_a_packet_is_left_out(self):
        # The analyser's resampler reaches further than the receiver's.
        packet = wlan.transmit(bytes(500), wlan.Mode(mcs=3), sample_rate=21e6)[0]
        samples = np.pad(packet, 1000) * 1e-3
        clean = wlan.analyze(samples, sample_rate=21e6)
        for wild in (1e20, 3e38):
            samples[1000 + len(packet) + 25] = wild
            result = wlan.analyze(samples, sample_rate=21e6)
            self.assertAlmostEqual(result.evm, clean.evm, delta=0.1)
        samples[1000 + len(packet) + 25] = 0
        for wild in (1e15, 1e20, 3e38):  # So near that it spoils the packet for the receiver.
            samples[1000 + len(packet) + 5] = wild
            result = wlan.analyze(samples, sample_rate=21e6)
            self.assertEqual((result.n_packets, result.skipped), (1, {}))
            self.assertAlmostEqual(result.evm, clean.evm, delta=1)

    def test_offsets_and_slow_clocks(self):
        samples = recording(MCS7, rate=80e6, cfo=10e6 + 4e3, leakage=-30, skew=2)
        for settings, cfo in (
            ({"sample_rate": 80e6, "offset": 10e6}, 4e3),
            ({"sample_rate": 80e6, "bandwidth": 40}, 4e3),
            ({"sample_rate": 40e6, "offset": 5e6, "bandwidth": 10}, 2e3),
        ):
            with self.subTest(**settings):
                result = wlan.analyze(samples, **settings, remove_iq=True)
                self.assertLess(result.evm, -60)
                self.assertAlmostEqual(result.cfo, cfo, delta=10)
                self.assertAlmostEqual(result.leakage, -30, delta=0.2)
                self.assertGreater(result.mask_margin, 3)

    def test_address_and_formats_choose_packets(self):
        other = wlan.data_frame(bytes(200), source="02:00:00:00:00:07")
        samples = np.hstack([recording(MCS7), wlan.transmit(other, wlan.Mode("non_ht", mcs=2))])
        for choice in ({"address": "02:00:00:00:00:07"}, {"formats": "non_ht"}):
            self.assertEqual([p.mode.mcs for p in wlan.analyze(samples, **choice).packets], [2])

    def test_the_address_is_found_in_a_frame_of_any_length(self):
        sender = "02:00:00:00:00:07"
        for length in (4095, 4096, 8192):  # Above 4095, the delimiter's length has 14 bits.
            frame = wlan.data_frame(bytes(length - 28), source=sender)
            samples = wlan.transmit(frame, wlan.Mode("vht", mcs=8))
            self.assertEqual(wlan.analyze(samples, address=sender).n_packets, 1)

    def test_refusals(self):
        good = np.zeros(100, complex)
        for words, samples, settings in (
            ("must be complex", good.real, {}),
            ("transpose", good.reshape(50, 2), {}),
            ("must be in Hz", good, {"frequency": 2437}),
            ("sample rate", good, {"sample_rate": 20}),
            ("bandwidth", good, {"bandwidth": 30}),
            ("formats is empty", good, {"formats": []}),
        ):
            with self.assertRaisesRegex(ValueError, words):
                wlan.analyze(samples, **settings)

    def test_pickle(self):
        result = analyze(MCS7, count=1)
        self.assertEqual(pickle.loads(pickle.dumps(result)).as_dict(), result.as_dict())


if __name__ == "__main__":
    gr_unittest.main()
