# SPDX-License-Identifier: GPL-3.0-or-later
"""The sample rate of `gr-wlan tx`, and how far it slows the waveform down."""

import argparse
from typing import NamedTuple

from .. import wlan_python as wlan
from .._bandwidths import SCALED_OVERSAMPLE, needs_time_scaling
from .streams import note


class Clock(NamedTuple):
    sample_rate: float
    oversample: int
    divider: int  # 802.11p's.
    slowdown: float = 1  # Of a time-scaled 60 GHz waveform.


def clock_from(arguments: argparse.Namespace, mode: "wlan.Mode") -> Clock:
    """The fastest clock that the sample rate holds. Only 20 MHz has slower ones."""
    oversample = arguments.oversample or 1
    modulated = mode.sample_rate * oversample
    rate = arguments.sample_rate or modulated
    if needs_time_scaling(mode.bandwidth):
        if arguments.radio is not None and not arguments.sample_rate:
            raise ValueError("no radio covers a 60 GHz channel; time-scale with --sample-rate")
        if rate < mode.sample_rate:
            oversample = arguments.oversample or SCALED_OVERSAMPLE
            note(f"time-scaled to {rate / oversample / 1e6:g} Mchip/s")
            return Clock(rate, oversample, 1, mode.sample_rate * oversample / rate)
    dividers = (1, 2, 4) if mode.bandwidth == 20 else (1,)
    divider = next((n for n in dividers if rate * n >= modulated), None)
    if divider is None or rate * divider > 64 * mode.sample_rate:
        raise ValueError(
            f"--sample-rate is {rate / 1e6:g}M, but must be "
            f"{modulated / dividers[-1] / 1e6:g}M to {64 * mode.sample_rate / 1e6:g}M"
        )
    if divider > 1 and rate * divider != modulated:
        note(f"at {rate / 1e6:g} MS/s, the channel is {20 // divider} MHz wide, as in 802.11p")
    return Clock(rate, oversample, divider)
