# SPDX-License-Identifier: GPL-3.0-or-later
"""The fading channels against their published figures, and the block against the class."""

import json

import numpy as np
import pmt
from gnuradio import blocks, gr, gr_unittest, wlan
from scipy import special, stats

from support import outside_file

TGN = [f"tgn_{letter}" for letter in "abcdef"]

# The task groups' figures, as IEEE 802.11-25/2318 quotes them.
SPREADS_NS = [0, 15.65, 33.43, 49.95, 98.99, 148.92]
SPREADS_80_MHZ_NS = [0, 15.93, 33.28, 49.40, 97.25, 142.14]
CAPACITIES = [9.1, 8.9, 8.6, 10.0, 9.3, 10.4]


def noise(*shape):
    values = np.random.default_rng(1).standard_normal((*shape, 2), dtype=np.float32)
    return values.view(np.complex64)[..., 0]


def draws(channel, count, name="path_gains"):
    """[draw, n_rx, n_tx, path or sample]"""
    return np.array([channel.reset() or getattr(channel, name) for _ in range(count)])


def history(channel, count, spacing):
    """The path gains as [time, n_rx, n_tx, path], `spacing` samples apart."""
    silence = np.zeros((channel.n_tx, spacing), np.complex64)
    return np.array([(channel.path_gains, channel.apply(silence))[0] for _ in range(count)])


def autocorrelation(gains, lags):
    power = np.mean(abs(gains) ** 2)
    return np.array([np.mean(gains[lag:] * gains[:-lag].conj()) for lag in lags]) / power


def rms_spread(delays, powers):
    mean = np.average(delays, weights=powers)
    return np.sqrt(np.average((delays - mean) ** 2, weights=powers))


class Profiles(gr_unittest.TestCase):
    def test_the_published_delay_spreads(self):
        for rate, spreads in (20e6, SPREADS_NS), (40e6, SPREADS_NS), (80e6, SPREADS_80_MHZ_NS):
            for model, published in zip(TGN, spreads):
                channel = wlan.FadingChannel(model, rate)
                spread = 1e9 * rms_spread(channel.path_delays, channel.path_powers)
                self.assertLess(abs(spread - published), 0.25, (model, rate))

    def test_the_samples_meet_those_spreads(self):
        """At 100 MS/s every path lies on a sample."""
        impulse = np.eye(1, 110, dtype=np.complex64)
        for model, published in zip(TGN[1:], SPREADS_NS[1:]):
            channel = wlan.FadingChannel(model, 100e6, bandwidth=20)
            echoes = np.array([channel.reset() or channel.apply(impulse)[0] for _ in range(2000)])
            powers = np.mean(abs(echoes) ** 2, axis=0)
            self.assertLess(abs(powers.sum() - 1), 0.05, model)
            self.assertLess(abs(rms_spread(10 * np.arange(110), powers) / published - 1), 0.03)

    def test_the_published_capacities(self):
        for model, published in zip(TGN, CAPACITIES):
            h = draws(wlan.FadingChannel(model, n_tx=4, n_rx=4), 2000).sum(axis=-1)
            gram = np.eye(4) + 2.5 * h @ h.conj().transpose(0, 2, 1)
            capacity = np.mean(np.log2(np.linalg.det(gram).real))
            self.assertLess(abs(capacity - published), 0.12, model)

    def test_wider_channels_have_more_paths(self):
        for model, counts in ("tgn_d", [18, 18, 35, 69, 137]), ("tgn_f", [18, 18, 34, 66, 130]):
            rates = 20e6, 40e6, 80e6, 160e6, 320e6
            self.assertEqual([len(wlan.FadingChannel(model, r).path_delays) for r in rates], counts)

    def test_the_tables(self):
        tgn = json.loads(outside_file("channels/tgn.json").read_text())["models"]
        v2v = json.loads(outside_file("channels/v2v.json").read_text())["models"]
        tables = {f"tgn_{name.lower()}": {**m, **m["computed"]} for name, m in tgn.items()}
        tables.update({f"v2v_{n}": {**m, "tap_power_db": m["power_db"]} for n, m in v2v.items()})
        self.assertEqual(wlan.fading_models(), list(tables))
        for model, table in tables.items():
            channel = wlan.FadingChannel(model)
            powers = 10 ** (np.array(table["tap_power_db"]) / 10)
            np.testing.assert_allclose(channel.path_delays * 1e9, table["delay_ns"])
            np.testing.assert_allclose(channel.path_powers, powers / powers.sum(), rtol=0.003)

    def test_each_path_has_its_antenna_correlation(self):
        tables = json.loads(outside_file("channels/tgn.json").read_text())["models"]
        for model, table in zip(TGN, tables.values()):
            channel = wlan.FadingChannel(model, n_tx=2, n_rx=2)
            h = draws(channel, 3000) / np.sqrt(channel.path_powers)
            products = {"rx": h[:, 0] * h[:, 1].conj(), "tx": h[:, :, 0] * h[:, :, 1].conj()}
            for end, product in products.items():
                real, imag = (np.array(table["computed"][f"{end}_rho1_{p}"]) for p in ("re", "im"))
                np.testing.assert_allclose(product.mean(axis=(0, 1)), real + 1j * imag, atol=0.06)

    def test_a_path_is_rayleigh_and_each_draw_is_new(self):
        gains = draws(wlan.FadingChannel("tgn_a"), 20000).ravel()
        self.assertGreater(stats.kstest(abs(gains) ** 2, "expon").pvalue, 0.01)
        self.assertLess(abs(autocorrelation(gains, [1, 2])).max(), 0.03)

    def test_line_of_sight_comes_on_top_of_the_first_path(self):
        channel = wlan.FadingChannel("tgn_e", n_tx=2, n_rx=3, los=True)
        k, scattered = 10**0.6, wlan.FadingChannel("tgn_e").path_powers
        powers = scattered * np.r_[1 + k, np.ones(17)] / (1 + k * scattered[0])
        np.testing.assert_allclose(channel.path_powers, powers)
        phases = np.exp(1j * np.pi * np.add.outer(range(3), range(2)) * np.sqrt(0.5))
        mean = draws(channel, 1000).mean(axis=0)
        direct = np.sqrt(powers[0] * k / (1 + k)) * phases
        np.testing.assert_allclose(mean[..., 0], direct, atol=0.03)
        self.assertLess(abs(mean[..., 1:]).max(), 0.04)


class Doppler(gr_unittest.TestCase):
    def test_the_bell_spectrum(self):
        for options, shift in ({}, 5.837), ({"speed": 6, "frequency": 2.4e9}, 13.34):
            channel = wlan.FadingChannel("tgn_b", 1e4, **options)
            gains = history(channel, 4000, 100) / np.sqrt(channel.path_powers)
            lags = np.array([1, 2, 5, 10, 20])
            f = np.linspace(-5, 5, 2001)
            turns = np.cos(2 * np.pi * shift * np.outer(lags / 100, f))
            expected = np.average(turns, axis=1, weights=1 / (1 + 9 * f**2))
            np.testing.assert_allclose(autocorrelation(gains, lags), expected, atol=0.03)

    def test_half_bathtubs_beside_a_static_path(self):
        for speed, scale in (None, 1), (50, 243.2 / 886):
            channel = wlan.FadingChannel("v2v_highway_nlos", 1e6, 2, 2, speed=speed)
            gains = history(channel, 3000, 200)
            np.testing.assert_array_equal(gains[0, ..., 0], gains[-1, ..., 0])
            lags = np.array([1, 2, 4, 8])
            for path, shift in enumerate([689, -492, 886], 1):
                x = 2 * np.pi * scale * shift * lags * 200e-6
                expected = special.j0(x) + 1j * special.struve(0, x)
                found = autocorrelation(gains[..., path], lags)
                np.testing.assert_allclose(found, expected, atol=0.05)

    def test_a_vehicle_passes_on_the_third_path_of_model_f(self):
        gains = history(wlan.FadingChannel("tgn_f", 32e3, 4, 4), 1000, 32)
        spectra = np.sum(abs(np.fft.fft(gains, axis=0)) ** 2, axis=(1, 2))
        shares = spectra[180:210].sum(axis=0) / spectra.sum(axis=0)  # 40 km/h is 194.6 Hz.
        self.assertLess(abs(shares[2] - 0.148), 0.07)
        self.assertLess(np.delete(shares, 2).max(), 0.002)

    def test_lamps_add_harmonics_of_the_mains_to_three_paths(self):
        lit, dark = (wlan.FadingChannel("tgn_d", 1e4, speed=0, mains=hertz) for hertz in (50, 0))
        factors = history(lit, 200, 1)[:, 0, 0] / dark.path_gains[0, 0]
        tones = abs(np.fft.fft(factors - 1, axis=0) / 200) ** 2  # 50 Hz apart.
        paths = tones.sum(axis=0) > 1e-10
        np.testing.assert_allclose(lit.path_delays[paths], [140e-9, 200e-9, 290e-9])
        levels = 10 * np.log10(tones[[6, 10]][:, paths] / tones[2, paths])
        np.testing.assert_allclose(levels, [[-15] * 3, [-20] * 3], atol=0.01)
        self.assertLess(np.sqrt(tones.sum(axis=0) @ lit.path_powers), 0.0203 + 4 * 0.0107)


class Samples(gr_unittest.TestCase):
    def test_any_cuts_give_the_same_bits(self):
        random = np.random.default_rng(2)
        sent = noise(2, 20000)
        for model in wlan.fading_models():
            for speed in None, 0:
                whole, cut = (wlan.FadingChannel(model, 10e6, 2, 3, speed=speed) for _ in "12")
                pieces = np.split(sent, np.sort([0, 1, 1, *random.integers(0, 20000, 30)]), axis=1)
                found = np.hstack([cut.apply(piece) for piece in pieces])
                np.testing.assert_array_equal(found, whole.apply(sent))

    def test_the_output_follows_the_impulse_response_as_it_moves(self):
        channel = wlan.FadingChannel("v2v_crossing_nlos", 10e6, 2, 3)
        sent = noise(2, 500)
        channel.apply(sent[:, :100])
        for now in range(100, 500):
            response = channel.impulse_response
            latest = sent[:, now::-1][:, : response.shape[2]]
            found = channel.apply(sent[:, now : now + 1])[:, 0]
            np.testing.assert_allclose(found, np.einsum("rtd,td->r", response, latest), atol=1e-5)

    def test_paths_between_samples_are_right_over_the_band(self):
        for model, rate in ("tgn_f", 20e6), ("tgn_b", 80e6), ("v2v_highway_nlos", 10e6):
            channel = wlan.FadingChannel(model, rate, 4, 4)
            taps, f = channel.impulse_response, np.arange(-28, 29) / 64
            found = taps @ np.exp(-2j * np.pi * np.outer(np.arange(taps.shape[2]), f))
            delays = channel.path_delays * rate + channel.delay
            exact = channel.path_gains @ np.exp(-2j * np.pi * np.outer(delays, f))
            self.assertLess(np.mean(abs(found - exact) ** 2), 1e-4, model)

    def test_model_a_is_flat_and_speed_0_is_still(self):
        channel = wlan.FadingChannel("TGn-A", speed=0)
        sent, gain = noise(200000), channel.path_gains[0, 0, 0]
        self.assertEqual(channel.delay, 0)
        np.testing.assert_allclose(channel.apply(sent), [gain * sent], atol=1e-5)

    def test_seeds_and_reset(self):
        sent = noise(300)
        first, second = (wlan.FadingChannel("tgn_d", seed=seed).apply(sent) for seed in (1, 2))
        self.assertGreater(np.mean(abs(first - second)), 0.1)
        channel = wlan.FadingChannel("tgn_d", seed=1)
        np.testing.assert_array_equal(channel.apply(sent), first)
        channel.reset()
        self.assertFalse(channel.apply(0 * sent).any())
        channel.reset(2)
        np.testing.assert_array_equal(channel.apply(sent), second)

    def test_refusals(self):
        for words, model, options in [
            ("tgn_a, tgn_b", "tgn_g", {}),
            ("sample_rate is 20 Hz", "tgn_b", {"sample_rate": 20}),
            ("n_tx is 0", "tgn_b", {"n_tx": 0}),
            ("n_rx is 9", "tgn_b", {"n_rx": 9}),
            ("frequency is 5.25 Hz", "tgn_b", {"frequency": 5.25}),
            ("speed is nan", "tgn_b", {"speed": np.nan}),
            ("bandwidth is 30", "tgn_b", {"bandwidth": 30}),
            ("lamps", "tgn_b", {"mains": 50}),
            ("no line of sight", "v2v_highway_nlos", {"los": True}),
        ]:
            for make in wlan.FadingChannel, wlan.fading_channel:
                with self.assertRaisesRegex(ValueError, words):
                    make(model, **options)
        channel = wlan.FadingChannel("tgn_b", n_tx=2)
        for words, samples in (r"\[2, n\]", noise(10)), ("complex", np.ones((2, 10))):
            with self.assertRaisesRegex(ValueError, words):
                channel.apply(samples)


class Block(gr_unittest.TestCase):
    def test_it_equals_the_class_and_draws_anew_at_each_tag(self):
        sent, marks = noise(2, 30000), [(0, "packet_len"), (77, "other"), (12345, "packet_len")]
        tags = [
            gr.python_to_tag({"offset": at, "key": pmt.intern(key), "value": pmt.PMT_T})
            for at, key in marks
        ]
        options = {"n_tx": 2, "n_rx": 3, "speed": 30, "los": True, "seed": 4}
        for reset_tag in "", "packet_len":
            graph = gr.top_block()
            block = wlan.fading_channel("tgn_d", reset_tag=reset_tag, **options)
            sinks = [blocks.vector_sink_c() for _ in range(3)]
            for port, row in enumerate(sent):
                graph.connect(blocks.vector_source_c(row, tags=tags), (block, port))
            for port, sink in enumerate(sinks):
                graph.connect((block, port), sink)
            graph.run()

            channel, expected = wlan.FadingChannel("tgn_d", **options), []
            for piece in np.split(sent, [12345], axis=1):
                if reset_tag:
                    channel.reset()
                expected.append(channel.apply(piece))
            np.testing.assert_array_equal([sink.data() for sink in sinks], np.hstack(expected))
            for sink in sinks:
                self.assertEqual([(tag.offset, str(tag.key)) for tag in sink.tags()], marks)


if __name__ == "__main__":
    gr_unittest.main()
