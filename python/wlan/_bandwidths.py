# SPDX-License-Identifier: GPL-3.0-or-later
"""The channel widths that the receiver takes, in MHz, and their sample rates."""

from .wlan_python import Resampler, mode_formats

_RATES = {
    width: info.defaults.replace(bandwidth=width).sample_rate
    for info in mode_formats().values()
    for width in info.bandwidths
}

#: 802.11p's: the 20 MHz waveform on a slower clock.
SLOW_WIDTHS = (5, 10)
BANDWIDTHS = (*SLOW_WIDTHS, *sorted(_RATES))
#: The samples a chip of a time-scaled waveform, unless the user says otherwise.
SCALED_OVERSAMPLE = 2

_WIDEST_RADIO = 1600  # The USRP X440.


def channel_rate(bandwidth: int) -> float:
    """The sample rate in Hz of a channel that is not oversampled."""
    return _RATES.get(bandwidth, bandwidth * 1e6)


def clock_divider(bandwidth: int) -> int:
    """How many times slower than its format's own the channel's clock is."""
    return 20 // bandwidth if bandwidth in SLOW_WIDTHS else 1


def is_single_carrier(bandwidth: int) -> bool:
    """Whether the channel is sampled at a chip rate, not at its width. It has no 20 MHz parts."""
    return channel_rate(bandwidth) != bandwidth * 1e6


def needs_time_scaling(bandwidth: int) -> bool:
    """Whether no radio is this wide, so that a lower sample rate slows the whole waveform down."""
    return bandwidth > _WIDEST_RADIO


def is_time_scaled(bandwidth: int, sample_rate: float) -> bool:
    """Whether a recording at this rate can hold the channel only slowed down."""
    lowest = Resampler.min_step * channel_rate(bandwidth)
    return needs_time_scaling(bandwidth) and sample_rate < lowest
