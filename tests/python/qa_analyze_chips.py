# SPDX-License-Identifier: GPL-3.0-or-later
"""wlan.analyze on the single-carrier formats: 802.11b, DMG and EDMG."""

import numpy as np
from gnuradio import gr_unittest, wlan
from scipy import signal

from impairments import ALL, PlantedFaults, analyze, by_name, noise_like, outside, recording

Mode = wlan.Mode
CCK, QAM = Mode("dsss", mcs=3), Mode("dmg", mcs=12)
CHIP_RATE = 1.76e9


def cck_packet(oversample=1):
    frame = wlan.data_frame(np.random.default_rng(0).bytes(500))
    return wlan.transmit(frame, CCK, window=False, oversample=oversample)[0]


class qa_impairments(PlantedFaults):
    def test_each_alone(self):
        for mode, rate, length in (
            (CCK, None, 500),
            (QAM, 2 * CHIP_RATE, 5000),
            (Mode("edmg", mcs=9), 2 * CHIP_RATE, 2500),
        ):
            for name, value in ALL.items():
                with self.subTest(mode=mode, name=name):
                    result = self.check(mode, **{name: value}, rate=rate, count=1, length=length)
                    if name in ("leakage", "cfo", "ppm"):
                        self.assertLess(result.evm, -50)

    def test_together(self):
        for mode, rate, length in (
            (Mode("dsss", mcs=1, short_preamble=True), 44e6, 150),
            (Mode("dsss", mcs=2), 25e6, 400),
            (CCK, 80e6, 700),
            (Mode("dmg", mcs=0), 2 * CHIP_RATE, 0),
            (Mode("dmg", mcs=2), 2 * CHIP_RATE, 1000),
            (Mode("dmg", mcs=9), 1.25 * CHIP_RATE, 3000),
            (Mode("edmg", mcs=21, guard="short"), 2 * CHIP_RATE, 12000),
        ):
            with self.subTest(mode=mode):
                more = {"rate": rate, "snr": 35, "count": 1, "length": length}
                result = self.check(mode, **ALL, **more, settings={"remove_iq": True})
                self.assertAlmostEqual(result.evm, analyze(mode, **more).evm, delta=0.5)
                self.assertAlmostEqual(result.leakage, ALL["leakage"], delta=0.2)

    def test_noise_and_an_image_give_their_evm(self):
        # 802.11b has no filter, and chips of 1.09 times the mean power.
        self.assertAlmostEqual(analyze(CCK, snr=25, count=1).evm, -25.4, delta=0.3)
        self.assertAlmostEqual(analyze(QAM, 2 * CHIP_RATE, snr=25).evm, -25, delta=0.3)
        self.assertAlmostEqual(analyze(CCK, gain=1, count=1).evm, -24.8, delta=0.1)
        self.assertAlmostEqual(analyze(QAM, 2 * CHIP_RATE, skew=3).evm, -31.6, delta=0.2)

    def test_one_axis_shows_no_iq_imbalance(self):
        result = analyze(Mode("dsss", mcs=0), **ALL, count=1, length=20)
        self.assertEqual((result.iq_gain, result.iq_skew), (None, None))
        self.assertAlmostEqual(result.leakage, -25, delta=0.2)
        self.assertAlmostEqual(result.clock_ppm, 17, delta=1)

    def test_corrections_show_where_an_evm_comes_from(self):
        sent = cck_packet()
        for option, samples in (
            ("estimate_from_data", signal.lfilter([1, 0, 0, 0.1j], 1, sent)),
            ("track_amplitude", sent * np.linspace(1.1, 0.9, len(sent))),
        ):
            plain, corrected = (wlan.analyze(samples, **{option: on}) for on in (False, True))
            self.assertLess(corrected.evm, plain.evm - 10)
            self.assertEqual((plain.passed, corrected.passed), (True, False))


class qa_verdicts(gr_unittest.TestCase):
    def test_limits_of_802_11b(self):
        result = analyze(CCK, 80e6, {"frequency": 2437e6}, count=1)
        self.assertEqual((result.passed, result.not_made), (True, []))
        limits = {t.name: round(t.limit, 1) for t in result.tests if t.name != "mask"}
        self.assertEqual(
            limits, {"peak_evm": -9.1, "leakage": -24, "carrier": 25, "clock": 25, "ramps": 2}
        )
        away = abs(result.frequencies)
        np.testing.assert_equal(result.mask, np.select([away < 11e6, away < 22e6], [0, -30], -50))

    def test_each_fault_fails_its_own_test(self):
        for name, fault in (
            ("peak_evm", {"snr": 16}),
            ("leakage", {"leakage": -23}),
            ("carrier", {"cfo": 26 * 2437}),
            ("clock", {"ppm": 27}),
        ):
            result = analyze(CCK, settings={"frequency": 2437e6}, count=1, **fault)
            self.assertEqual(result.failures, [name])

    def test_a_hard_limiter_breaks_the_mask(self):
        samples = np.exp(1j * np.angle(cck_packet(4)))
        self.assertEqual(wlan.analyze(samples, sample_rate=80e6).failures, ["mask"])

    def test_a_short_packet_cannot_pass(self):
        result = analyze(CCK, length=20)
        self.assertFalse(result.passed)
        self.assertIn("1000 chips", by_name(result)["peak_evm"].note)

    def test_ramps(self):
        # The packet lies amid more chips, whose power rises and falls in a straight line.
        sent = cck_packet()
        longer = np.hstack([np.zeros(200), sent[:100], sent, sent[:100], np.zeros(200)])
        for up, down, outcome in ((1, 1.5, "pass"), (3, 1, "fail"), (1, 2.5, "fail")):
            times = [300 - 25 * up, 300, 300 + len(sent), 300 + len(sent) + 25 * down]
            samples = longer * np.sqrt(np.interp(np.arange(len(longer)), times, [0, 1, 1, 0]))
            test = by_name(wlan.analyze(samples + noise_like(samples[None], -45)))["ramps"]
            self.assertAlmostEqual(test.value, max(up, down), delta=0.2)
            self.assertEqual(test.outcome, outcome)
        for margins in ((0, 200), (200, 0)):
            self.assertIn("ramps", wlan.analyze(np.pad(sent, margins)).not_made)
        unending = np.hstack([np.zeros(200), sent, sent[:400]])
        self.assertEqual(by_name(wlan.analyze(unending))["ramps"].outcome, "not made")

    def test_limits_of_60_ghz(self):
        limits = [-6, -6, -7, -9, -10, -12, -11, -12, -13, -15, -19, -20, -21]
        for mcs, limit in enumerate(limits):
            test = by_name(analyze(Mode("dmg", mcs=mcs), count=1, length=0))["evm"]
            self.assertEqual((test.limit, test.confirmed, test.outcome), (limit, False, "pass"))
        for mode in (Mode("edmg", mcs=5), QAM.replace(extended_mcs=3)):
            result = analyze(mode, count=1)
            self.assertEqual(by_name(result)["evm"].note, "no limit is known")
            self.assertFalse(result.passed)
        aliased = by_name(analyze(QAM, delay=0.5, count=1))["evm"]
        self.assertIn("aliasing", aliased.note)

    def test_only_the_first_of_an_a_ppdu_is_measured(self):
        modes = [Mode("edmg", mcs=9), Mode("edmg", mcs=2)]
        result = wlan.analyze(wlan.transmit_a_ppdu([bytes(500), bytes(20000)], modes), 2160)
        self.assertEqual([packet.mode.mcs for packet in result.packets], [9])
        self.assertEqual(result.skipped, {"behind the first of an A-PPDU": 1})

    def test_wild_samples_give_finite_figures(self):
        for mode in (CCK, QAM):
            for wild in (np.nan, 1e30):
                samples = recording(mode, count=2, length=2000)
                samples[0, samples.shape[1] * 2 // 5] = wild
                for choice in (False, True):
                    result = wlan.analyze(samples, mode.bandwidth, estimate_from_data=choice)
                    self.assertEqual(result.n_packets + sum(result.skipped.values()), 2)
                    figures = [result.evm, result.leakage, result.clock_ppm, result.cfo]
                    self.assertTrue(np.isfinite(figures).all(), (mode, wild, figures))


class qa_outside_waveforms(gr_unittest.TestCase):
    def test_802_11b(self):
        # Sora's filter leaves errors of up to 0.18.
        for name in ("1long44", "2short44"):
            result = wlan.analyze(outside(f"dsss/sora/{name}.cs8"), sample_rate=44e6)
            self.assertTrue(result.passed and -22 < result.peak_evm < -14.9)
        # These have an offset of 45 kHz, a clock 35 ppm slow, and an echo of 0.22.
        for name in ("10", "20"):
            result = wlan.analyze(outside(f"dsss/libcrafter/dsss-{name}-long-impaired-64.cs8"))
            self.assertAlmostEqual(result.cfo, 45e3, delta=20)
            self.assertAlmostEqual(result.clock_ppm, -35, delta=1)
            self.assertAlmostEqual(result.evm, 20 * np.log10(0.22), delta=1)

    def test_60_ghz(self):
        for name, oversample, count, least, most in (
            ("annex/control.cs16", 1, 1, -1000, -100),
            ("mathworks/mcs12.cf32", 1, 1, -1000, -100),
            ("mathworks/mcs12_shaped.cf32", 2, 1, -1000, -60),
            ("rfsoc/loopback_mcs9.cs16", 2, 3, -28, -25),
        ):
            result = wlan.analyze(outside(f"dmg/{name}"), 2160, oversample * CHIP_RATE)
            self.assertEqual((result.n_packets, result.passed), (count, True))
            self.assertTrue(least < result.evm < most, name)


if __name__ == "__main__":
    gr_unittest.main()
