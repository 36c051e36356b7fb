# SPDX-License-Identifier: GPL-3.0-or-later
"""wlan.analyze on VHT, HE with OFDMA, and EHT, and on other people's OFDM waveforms."""

import numpy as np
from gnuradio import gr_unittest, wlan
from scipy import signal

from impairments import ALL, PlantedFaults, analyze, by_name, noise_like, outside, recording

Mode = wlan.Mode
LONG_LTF = {"ltf": 4, "guard_ns": 3200}
OFDMA = Mode("he", mcs=7, **LONG_LTF)
NINE = [{"ru_size": 26, "ru_index": index} for index in range(1, 10)]


class qa_impairments(PlantedFaults):
    def test_each_alone(self):
        for mode in (Mode("vht", mcs=8), Mode("he", mcs=11), Mode("eht", mcs=13)):
            for name, value in ALL.items():
                with self.subTest(mode=mode, name=name):
                    result = self.check(mode, **{name: value}, count=1, length=3000)
                    if name in ("leakage", "cfo", "ppm"):
                        self.assertLess(result.evm, -60)

    def test_a_short_packet_on_an_edge_ru_has_no_clock_error(self):
        mode = Mode("he", 9, 160, "bcc", ru_size=26)
        for seed in range(8):
            psdu = wlan.append_fcs(np.random.default_rng(seed).bytes(11))
            samples = np.pad(wlan.transmit(psdu, mode, oversample=2)[0], 2000)
            result = wlan.analyze(samples, 160, sample_rate=320e6)
            self.assertLess(result.evm, -70)
            self.assertLess(abs(result.clock_ppm), 1)

    def test_together(self):
        for mode, length, more in [
            (Mode("non_ht", mcs=4, bandwidth=80), 300, {}),
            (Mode("vht", mcs=9, bandwidth=80), 4000, {}),
            (Mode("vht", mcs=4, bandwidth=160, streams=2, short_gi=True), 8000, {"rate": 200e6}),
            (Mode("vht", mcs=1, streams=8), 2000, {}),
            (Mode("he", mcs=7, ltf=1), 2000, {}),
            (Mode("he", mcs=11, bandwidth=160), 8000, {}),
            (Mode("he", mcs=4, streams=2, midamble=10), 4000, {"rate": 25e6}),
            (Mode("he", mcs=4, stbc=1), 1000, {}),
            (Mode("he", mcs=0, dcm=True), 100, {}),
            (Mode("he", mcs=1, extended_range=242), 400, {}),
            (OFDMA, 200, {"users": NINE}),
            (Mode("eht", mcs=15, bandwidth=40), 200, {}),
            (Mode("eht", mcs=13, bandwidth=320, **LONG_LTF), 15000, {"rate": 400e6}),
        ]:
            with self.subTest(mode=mode):
                more = {**more, "snr": 48, "count": 1, "length": length}
                result = self.check(mode, **ALL, **more, settings={"remove_iq": True})
                # The noise alone, as in the next test.
                self.assertAlmostEqual(result.evm, analyze(mode, **more).evm, delta=0.5)

    def test_noise_gives_the_evm_of_an_unsmoothed_estimate(self):
        # The training doubles a tone's noise, and the pilots' phase adds half their share.
        for mode, n_pilots in (
            (Mode("vht", mcs=7, bandwidth=80), 8),
            (Mode("he", mcs=9, bandwidth=40, **LONG_LTF), 16),
            (Mode("eht", mcs=11, bandwidth=80, **LONG_LTF), 16),
        ):
            size = mode.bandwidth * (3.2 if mode.format == "vht" else 12.8)
            result = analyze(mode, snr=42, length=4000)
            ratio = len(result.tones) / size * 2 * (1 + 0.5 / n_pilots)
            self.assertAlmostEqual(result.evm, 10 * np.log10(ratio) - 42, delta=0.3)

    def test_4096_qam_warns_of_wrong_decisions_at_its_limit(self):
        mode = Mode("eht", mcs=13, **LONG_LTF)
        tests = [by_name(analyze(mode, snr=snr, length=4000))["evm"] for snr in (60, 41, 40)]
        # At 40 dB the true EVM lies 1 dB beyond the limit.
        self.assertAlmostEqual(tests[0].value + 20, -37, delta=0.3)
        self.assertEqual(
            [(test.outcome, test.note) for test in tests],
            [("pass", ""), ("pass", "4096-QAM EVM is up to 1 dB optimistic here"), ("fail", "")],
        )

    def test_a_unit_without_a_mirror_image_shows_no_iq_imbalance(self):
        result = analyze(Mode("he", mcs=0, extended_range=106), skew=3, count=1, length=100)
        self.assertEqual((result.iq_gain, result.iq_skew, result.passed), (None, None, True))
        self.assertRegex(str(result), "(?s)extended range on 106 tones.*IQ imbalance needs")


class qa_ofdma(gr_unittest.TestCase):
    def test_the_users_of_a_packet_share_a_table(self):
        users = [{**user, "mcs": 7 if user["ru_index"] < 8 else 2} for user in NINE]
        result = analyze(OFDMA, users=users, count=2, length=100, snr=40)
        self.assertEqual((result.n_packets, result.passed), (2, True))
        self.assertEqual([p.mode.ru_index for p in result.packets], [*range(1, 10)] * 2)
        tables = {g.mode.mcs: (g.n_packets, len(g.tones), g.tests[0].limit) for g in result.groups}
        self.assertEqual(tables, {7: (2, 7 * 26, -27), 2: (2, 2 * 26, -13)})
        self.assertIn("HE MCS 7, 20 MHz, OFDMA: 2 packets", str(result))

    def test_good_users_do_not_hide_a_bad_one(self):
        samples = recording(OFDMA, users=NINE, length=200)
        noise = np.fft.fft(noise_like(samples, -22))
        noise[:, abs(256 * np.fft.fftfreq(samples.shape[1]) + 55.5) > 10] = 0
        result = wlan.analyze(samples + np.fft.ifft(noise))
        test = by_name(result)["evm"]
        self.assertLess(result.evm, test.limit)
        self.assertEqual((test.outcome, test.note), ("fail", "worst in 26-tone RU 3"))

    def test_flatness_does_not_depend_on_the_other_users(self):
        mixed = [{**user, "streams": 1 + user["ru_index"] % 2} for user in NINE]
        for parts in ([NINE[:1], NINE[1:]], [mixed]):
            samples = np.hstack([recording(OFDMA, users=u, count=1, length=300) for u in parts])
            for group in wlan.analyze(samples).groups:
                self.assertLess(abs(group.flatness).max(), 0.2)

    def test_the_longest_header(self):
        users = [wlan.User(bytes(20), sta_id) for sta_id in range(74)]
        samples = wlan.transmit_ofdma(users, OFDMA.replace(bandwidth=160), 0, sig_b_dcm=True)
        result = wlan.analyze(samples, 160)
        self.assertEqual(len(result.packets), 74)
        self.assertLess(result.evm, -100)


class qa_limits(gr_unittest.TestCase):
    def test_evm(self):
        limits = [-5, -10, -13, -16, -19, -22, -25, -27, -30, -32, -35, -35, -38, -38]
        cases = [
            (Mode(name, mcs=mcs, bandwidth=40), (limits[mcs], True))
            for name, count in (("vht", 10), ("he", 12), ("eht", 14))
            for mcs in range(count)
        ]
        for mcs, limit in {0: -5, 1: -5, 3: -10, 4: -13}.items():
            cases.append((Mode("he", mcs=mcs, dcm=True), (limit, False)))
        for mode, expected in [*cases, (Mode("eht", mcs=15), (-5, False))]:
            test = by_name(analyze(mode, count=1, length=10))["evm"]
            self.assertEqual((test.limit, test.confirmed), expected, mode)

    def test_inner_tones_and_leakage(self):
        for name, width, inner, confirmed, leakage in (
            ("vht", 20, (1, 16), True, -17.5),
            ("vht", 40, (2, 42), True, -20.6),
            ("vht", 80, (2, 84), True, -23.8),
            ("vht", 160, (44, 172), True, -26.8),
            ("he", 20, (2, 84), True, -32),
            ("he", 40, (3, 168), True, -32),
            ("he", 80, (3, 344), True, -32),
            ("he", 160, (166, 696), False, -32),
            ("eht", 80, (3, 344), False, -32),
        ):
            result = analyze(Mode(name, mcs=4, bandwidth=width), count=1, length=10)
            tones, tests = abs(result.tones[result.flatness_lower == -4]), by_name(result)
            self.assertEqual((tones.min(), tones.max()), inner)
            self.assertEqual(tests["flatness"].confirmed, confirmed)
            self.assertAlmostEqual(tests["leakage"].limit, leakage, delta=0.05)
        widest = by_name(analyze(Mode("eht", bandwidth=320), count=1, length=10))["flatness"]
        self.assertEqual((widest.outcome, widest.note), ("not made", "no limit is known"))

    def test_flatness_between_the_tones_of_a_short_ltf(self):
        samples = recording(Mode("he", mcs=4, ltf=1), count=1)
        result = wlan.analyze(signal.lfilter([1, 0.7], 1, samples))
        energy = abs(1 + 0.7 * np.exp(-2j * np.pi * result.tones / 256)) ** 2
        expected = 10 * np.log10(energy / energy[abs(result.tones) <= 84].mean())
        np.testing.assert_allclose(result.flatness, expected, atol=0.1)
        self.assertEqual(result.failures, ["flatness"])

    def test_our_transmitter_meets_each_mask(self):
        for name, width, corners in (
            ("vht", 80, (39, 41)),
            ("he", 20, (9.75, 10.5)),
            ("he", 80, (39.5, 40.5)),
            ("eht", 320, (159.5, 160.5)),
        ):
            result = analyze(Mode(name, mcs=1, bandwidth=width), 4e6 * width, count=1, length=2000)
            levels = [0, -20, -28, -40]
            mask = np.interp(abs(result.frequencies) / 1e6, [*corners, width, 1.5 * width], levels)
            np.testing.assert_allclose(result.mask, mask, atol=1e-6)
            self.assertGreater(result.mask_margin, 0, (name, width))

    def test_what_folds_round_the_recordings_edge_breaks_no_mask(self):
        result = wlan.analyze(recording(Mode("he", mcs=9), rate=80e6, cfo=-30e6, count=2), 80)
        self.assertEqual((result.failures, result.not_made), ([], ["carrier", "mask"]))


class qa_outside_waveforms(gr_unittest.TestCase):
    def test_clean_ones_read_clean(self):
        for name, n_chains, width, rate, most in (
            ("ofdm/ni/ht_mcs13_chain{}.cf32", 2, 20, None, -100),
            ("vht/ni/vht40_mcs8.cf32", 1, 40, None, -100),
            ("vht/ni/vht80_mcs0.cs16", 1, 80, None, -55),
            ("vht/ni/vht80_mcs0_100msps.cf32", 1, 80, 100e6, -90),
            ("he/ni/he20_mcs0.cf32", 1, 20, None, -90),
            ("he/ni/he40_mcs0.cf32", 1, 40, None, -90),
            ("he/ni/he80_mcs11_160msps.cf32", 1, 80, 160e6, -100),
            ("he/ni/he80_mcs11_long.cf32", 1, 80, None, -90),
            ("he/ni/he160_mcs9.cf32", 1, 160, None, -100),
            ("he/ni/eht320_mcs13.cf32", 1, 320, None, -90),
            ("vht/gr-wifi/vht20_4ss_mcs4_chain{}.cf32", 4, 20, None, -100),
            ("he/generated/he20_mcs2_2ss_midamble_chain{}.cf32", 2, 20, None, -100),
        ):
            with self.subTest(name):
                result = wlan.analyze(outside(*map(name.format, range(n_chains))), width, rate)
                self.assertEqual((result.passed, len(result.evm_streams)), (True, n_chains))
                self.assertLess(max(result.evm_streams), most)
                self.assertLess(abs(result.flatness).max(), 0.1)

    def test_ofdma_with_a_known_carrier_offset(self):
        result = wlan.analyze(outside("he/libcrafter/he-mu-data-a0-m2-l0-d0-g32-i1-n1-p0-none.cs8"))
        self.assertEqual((len(result.packets), result.passed), (9, True))
        self.assertAlmostEqual(result.cfo, 57.3e3, delta=100)


if __name__ == "__main__":
    gr_unittest.main()
