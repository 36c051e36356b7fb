# SPDX-License-Identifier: GPL-3.0-or-later
"""Bringing a channel of a recording to the receiver's rate, piece by piece."""

from fractions import Fraction

import numpy as np

from .samples import Samples

MIN_RATIO, MAX_RATIO = 0.9, 64

# The outermost tones lie at 0.457 of the rate, so nothing may fold over from below 0.543.
# At this length, in samples of the lower rate, a Kaiser window holds that 55 dB down.
_FILTER_LENGTH = 38
_KAISER_BETA = 5.1


def _simple_ratio(ratio: float) -> Fraction:
    """Return a fraction within 5 ppm: the receiver takes the rest as an error of the clock."""
    for limit in (100, 1000, 10_000, 100_000):
        fraction = Fraction(ratio).limit_denominator(limit)
        if abs(fraction / ratio - 1) < 1e-6:
            break
    return fraction


class Resampler:
    """Shifts the channel at `offset` Hz to the centre and resamples it, adding no delay.

    Output sample n lies at input sample n * step, however the input is cut into pieces.
    """

    def __init__(self, rate_in: float, rate_out: float, offset: float = 0.0) -> None:
        if not MIN_RATIO <= rate_in / rate_out <= MAX_RATIO:
            raise ValueError(
                f"the sample rate is {rate_in / 1e6:g} MS/s, but a channel of {rate_out / 1e6:g} "
                f"MHz needs {MIN_RATIO * rate_out / 1e6:g} to {MAX_RATIO * rate_out / 1e6:g}"
            )
        if abs(offset) > (rate_in - MIN_RATIO * rate_out) / 2:
            raise ValueError(
                f"a channel of {rate_out / 1e6:g} MHz at an offset of {offset / 1e6:g} MHz lies "
                f"outside a recording of {rate_in / 1e6:g} MS/s"
            )
        self._up, self._down = _simple_ratio(rate_out / rate_in).as_integer_ratio()
        self.step = self._down / self._up
        self._turn = -offset / rate_in
        self._phase = 0.0
        self._phasors: Samples = np.empty(0, np.complex64)

        widest = max(self._up, self._down)
        self._half = _FILTER_LENGTH * widest // 2
        taps = np.sinc(np.arange(-self._half, self._half + 1) / widest)
        taps *= np.kaiser(len(taps), _KAISER_BETA)
        # Zeros ahead make the filter's delay a whole number of output samples.
        lead = -self._half % self._down
        self._taps = np.pad(taps * self._up / taps.sum(), (lead, 0)).astype(np.float32)
        self._delay = (self._half + lead) // self._down

        self._held: Samples = np.empty(0, np.complex64)
        self._held_from = 0
        self._given = 0

    def _shifted(self, samples: Samples) -> Samples:
        if len(self._phasors) < len(samples):
            turns = self._turn * np.arange(len(samples))
            self._phasors = np.exp(2j * np.pi * turns).astype(np.complex64)
        first = np.complex64(np.exp(2j * np.pi * self._phase))
        self._phase = (self._phase + self._turn * len(samples)) % 1
        with np.errstate(all="ignore"):
            shifted: Samples = samples * self._phasors[: len(samples)] * first
        return shifted

    def _give(self, end: int) -> Samples:
        """Return the output up to sample `end`, and drop the input that only it needed."""
        from scipy.signal import upfirdn

        if end <= self._given:
            return np.empty(0, np.complex64)
        first = self._given + self._delay - self._held_from // self._down * self._up
        # As pairs of reals, the samples cost half the multiplications of complex taps.
        parts = upfirdn(
            self._taps, self._held.view(np.float32).reshape(-1, 2), self._up, self._down, axis=0
        )
        output = np.ascontiguousarray(parts[first : first + end - self._given], np.float32)
        needed = max(0, (end * self._down - self._half) // self._up) // self._down * self._down
        self._held = self._held[needed - self._held_from :]
        self._held_from, self._given = needed, end
        return output.view(np.complex64).ravel()

    def process(self, samples: Samples) -> Samples:
        if self._turn:
            samples = self._shifted(samples)
        if self._up == self._down or not len(samples):
            return samples
        self._held = np.concatenate([self._held, samples])
        taken = self._held_from + len(self._held)
        return self._give((taken * self._up - self._half - 1) // self._down + 1)

    def flush(self) -> Samples:
        """Return the rest of the output, after the last of the input."""
        return self._give(-(-(self._held_from + len(self._held)) * self._up // self._down))
