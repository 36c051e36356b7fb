# SPDX-License-Identifier: GPL-3.0-or-later
"""The channel widths that the receiver takes, in MHz, and their sample rates."""

from .wlan_python import mode_formats

_RATES = {
    width: info.defaults.replace(bandwidth=width).sample_rate
    for info in mode_formats().values()
    for width in info.bandwidths
}

#: Those of the formats, and 802.11p's.
BANDWIDTHS = (5, 10, *sorted(_RATES))
#: No radio is this wide, so a lower sample rate slows the whole waveform down.
WIDTH_AT_60_GHZ = 2160
#: The samples a chip of such a time-scaled waveform, unless the user says otherwise.
SCALED_OVERSAMPLE = 2


def channel_rate(bandwidth: int) -> float:
    """The sample rate in Hz of a channel that is not oversampled."""
    return _RATES.get(bandwidth, bandwidth * 1e6)
