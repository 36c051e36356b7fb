# SPDX-License-Identifier: GPL-3.0-or-later
"""Frames, and what the air and a radio do to them, for the receiver's tests."""

import zlib

import numpy as np


def random_frame(rng, length):
    body = rng.bytes(length - 4)
    return body + zlib.crc32(body).to_bytes(4, "little")


def noise(rng, count, snr=0):
    """Noise that gives a signal of power 1 this SNR in dB."""
    unit = rng.standard_normal(2 * count, np.float32).view(np.complex64)
    return unit * np.float32(10 ** (-snr / 20) / np.sqrt(2))


def shifted(samples, hertz, rate=20e6):
    return samples * np.exp(2j * np.pi * hertz / rate * np.arange(len(samples)))


def resampled(samples, ppm):
    """As a radio whose clock is slow by this much would sample them."""
    times = np.arange(len(samples)) * (1 + ppm * 1e-6)
    whole, phases = np.divmod(np.round(times * 512).astype(int), 512)
    padded = np.pad(samples.astype(np.complex64), 64)
    result = 0
    for tap in range(-23, 25):
        distance = tap - np.arange(512) / 512
        weights = np.sinc(distance) * np.cos(np.pi * distance / 48) ** 2
        result = result + padded[whole + 64 + tap] * weights.astype(np.float32)[phases]
    return result
