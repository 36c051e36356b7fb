# SPDX-License-Identifier: GPL-3.0-or-later
"""The mode of `gr-wlan tx`, where the options leave the format open."""

import argparse

from .. import wlan_python as wlan
from .options import given_fields, mode_from


def only_beacon(arguments: argparse.Namespace) -> bool:
    return not (arguments.files or arguments.hex or arguments.ndp)


def _can_send(info: "wlan.ModeFormat", bandwidth: int | None, length: int) -> bool:
    try:
        wlan.waveform_size(length, info.defaults.replace(bandwidth=bandwidth or 20))
    except ValueError:
        return False
    return True


def _usual_format(arguments: argparse.Namespace) -> str:
    """HT, or the first format after it that can do what is asked."""
    length = 0 if arguments.ndp else 1
    formats = wlan.mode_formats().values()
    able = (info.name for info in formats if _can_send(info, arguments.bandwidth, length))
    return next(able, wlan.Mode().format)


def chosen_mode(arguments: argparse.Namespace) -> "wlan.Mode":
    arguments.aggregation |= bool(arguments.aggregate)
    # A lone beacon goes at the basic rate, unless an option asks for more.
    basic, given = wlan.Mode("non_ht"), given_fields(arguments)
    chosen = "mcs" in given or any(
        basic.format not in wlan.mode_fields()[name].formats and value != getattr(basic, name)
        for name, value in given.items()
    )
    fits = _can_send(wlan.mode_formats()[basic.format], arguments.bandwidth, 1)
    if only_beacon(arguments) and fits and not chosen:
        return mode_from(arguments, basic.format)
    return mode_from(arguments, _usual_format(arguments))
