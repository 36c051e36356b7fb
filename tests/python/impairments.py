# SPDX-License-Identifier: GPL-3.0-or-later
"""Recordings of a transmitter with known faults, and the check that they read back."""

import numpy as np
from gnuradio import gr_unittest, wlan
from scipy.interpolate import make_interp_spline

import support

ALL = {"gain": 1, "skew": -3, "leakage": -25, "cfo": 80e3, "ppm": 17}


def packets(mode, count=4, length=1000, oversample=1, seed=0, users=()):
    """[antenna, n]: random frames with gaps. Also which samples lie in a packet.

    With users, which are the fields of each wlan.User, they are OFDMA packets.
    """
    rng = np.random.default_rng(seed)
    parts, inside = [], []
    for _ in range(count):
        if users:
            sent = [wlan.User(rng.bytes(length), i, **user) for i, user in enumerate(users)]
            burst = wlan.transmit_ofdma(sent, mode, oversample=oversample)
        else:
            frame, seed = wlan.data_frame(rng.bytes(length)), int(rng.integers(1, 127))
            burst = wlan.transmit(frame, mode, seed=seed, oversample=oversample)
        gap = np.zeros((len(burst), 20 * min(mode.bandwidth, 160) * oversample), np.complex64)
        parts += [gap, burst]
        inside += [np.zeros(gap.shape[1], bool), np.ones(burst.shape[1], bool)]
    return np.hstack([*parts, gap]), np.hstack([*inside, inside[0]])


def noise_like(samples, level, seed=1):
    """White noise of `level` dB on all antennas together."""
    values = np.random.default_rng(seed).standard_normal((2, *samples.shape))
    return (values[0] + 1j * values[1]) * np.sqrt(10 ** (level / 10) / 2 / len(samples))


def recording(
    mode, gain=0, skew=0, leakage=None, cfo=0, ppm=0, snr=None, rate=None, delay=0, **options
):
    """Samples at `rate`, by default the mode's. The SNR is within the mode's own rate."""
    own_rate = mode.sample_rate
    rate = rate or own_rate
    is_exact = not ppm and not delay and rate / own_rate in (1, 2, 4)
    oversample = int(rate / own_rate) if is_exact else 4
    x, inside = packets(mode, oversample=oversample, **options)
    x = 10 ** (gain / 20) * x.real + 1j * np.exp(1j * np.radians(skew)) * x.imag
    x /= np.sqrt(len(x) * np.mean(abs(x[:, inside]) ** 2))
    if leakage is not None:
        x += inside * np.exp(1j) * np.sqrt(10 ** (leakage / 10) / len(x))
    if not is_exact:
        step = 4 * own_rate / rate * (1 + ppm * 1e-6)
        times = np.arange(4 * delay, x.shape[1] - 1, step)
        x = make_interp_spline(np.arange(x.shape[1]), x, k=5, axis=1)(times)
    x = x * np.exp(1j * (0.7 + 2 * np.pi * cfo / rate * np.arange(x.shape[1])))
    if snr is not None:
        x += noise_like(x, 10 * np.log10(rate / own_rate) - snr)
    return x.astype(np.complex64)


def outside(*names):
    """[antenna, n] from other people's files, one for each antenna."""
    kinds = {".cf32": "<f4", ".cs16": "<i2", ".cs8": "i1"}
    parts = [np.fromfile(path, kinds[path.suffix]) for path in map(support.outside_file, names)]
    return np.array(parts, np.float32).view(np.complex64)


def by_name(result):
    return {test.name: test for test in result.tests}


def analyze(mode, rate=None, settings=None, **faults):
    samples = recording(mode, rate=rate, **faults)
    return wlan.analyze(samples, mode.bandwidth, rate, **(settings or {}))


class PlantedFaults(gr_unittest.TestCase):
    def check(self, mode, gain=0, skew=0, leakage=None, cfo=0, ppm=0, count=4, **more):
        planted = {"gain": gain, "skew": skew, "leakage": leakage, "cfo": cfo, "ppm": ppm}
        result = analyze(mode, count=count, **planted, **more)
        self.assertEqual(result.n_packets, count)
        self.assertAlmostEqual(result.iq_gain, gain, delta=0.1)
        self.assertAlmostEqual(result.iq_skew, skew, delta=0.3)
        self.assertAlmostEqual(result.cfo, cfo, delta=200)
        self.assertAlmostEqual(result.clock_ppm, ppm, delta=1)
        if leakage is None:
            self.assertLess(result.leakage, -50)
        else:
            self.assertAlmostEqual(result.leakage, leakage, delta=1)
        return result
