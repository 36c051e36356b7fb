# SPDX-License-Identifier: GPL-3.0-or-later
"""The options that name a channel or a frequency."""

import argparse
import contextlib

from .. import wlan_python
from .._bandwidths import is_single_carrier
from . import units
from .options import integer, refuse_without

#: Without tuning, a beacon names the first of these that has its width, as (channel, band).
_USUAL_CHANNELS = ((6, 2.4), (36, 5), (37, 6), (2, 60))


def add_tuning_arguments(group: "argparse._ArgumentGroup") -> None:
    """Adds --channel, --frequency and their companions. Read them with frequency_from()."""
    add = group.add_mutually_exclusive_group().add_argument
    add("--channel", type=integer, metavar="N", help="primary channel number")
    add("--frequency", type=units.hertz, metavar="HZ", help="centre frequency, such as 2437M")
    add = group.add_argument
    text = "band of --channel: 2.4, 4.9, 5, 5.9, 6 or 60"
    add("--band", type=units.band, metavar="GHZ", help=text)
    add(
        "--secondary",
        type=str.lower,
        choices=["above", "below"],
        help="side of the secondary channel, for 40 MHz at 2.4 GHz and for 320 MHz",
    )


def frequency_from(arguments: argparse.Namespace, bandwidth: int = 20) -> float | None:
    """The centre of the whole channel, whose bandwidth is in MHz."""
    if arguments.channel is not None:
        return wlan_python.channel_frequency(
            arguments.channel, bandwidth, arguments.band, arguments.secondary
        )
    refuse_without(arguments, "channel", "band")
    frequency: float | None = arguments.frequency
    if arguments.secondary is not None and frequency is None:
        raise ValueError("--secondary needs --channel or --frequency")
    return frequency


def _usual_channel(bandwidth: int) -> tuple[int, float]:
    for channel, band in _USUAL_CHANNELS:
        with contextlib.suppress(ValueError):
            wlan_python.channel_frequency(channel, bandwidth, band)
            return channel, band
    raise ValueError(f"a channel of {bandwidth} MHz needs --channel or --frequency")


def primary_from(arguments: argparse.Namespace, bandwidth: int) -> tuple[int, float]:
    """The number and band of the primary channel. Cards ignore a beacon that names another."""
    centre = frequency_from(arguments, bandwidth)
    if centre is None:
        return _usual_channel(bandwidth)
    channel, band = wlan_python.nearest_channel(centre)
    if bandwidth <= 20 or is_single_carrier(bandwidth) or band == 60:
        return channel, band
    # A frequency, or the number of the centre, leaves the primary open: it is taken at one end.
    to_end = (bandwidth - 20) * 0.5e6 * (1 if arguments.secondary == "below" else -1)
    channel, _ = wlan_python.nearest_channel(centre + to_end)
    is_centre = arguments.channel == channel - round(to_end / 5e6)
    return channel if arguments.channel is None or is_centre else arguments.channel, band
