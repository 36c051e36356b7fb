# SPDX-License-Identifier: GPL-3.0-or-later
"""Recordings of a transmitter with known faults, made with numpy and scipy alone."""

import numpy as np
from gnuradio import wlan
from scipy.interpolate import make_interp_spline


def packets(mode, count=4, length=1000, oversample=1, seed=0):
    """[antenna, n]: random frames with gaps. Also which samples lie in a packet."""
    rng = np.random.default_rng(seed)
    parts, inside = [], []
    for _ in range(count):
        frame = wlan.data_frame(rng.bytes(length))
        burst = wlan.transmit(frame, mode, seed=int(rng.integers(1, 127)), oversample=oversample)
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
