# SPDX-License-Identifier: GPL-3.0-or-later
"""A mode in a few words, for logs and legends."""

from typing import Mapping

from .wlan_python import Mode, mode_fields, mode_formats


def mcs_words(mode: Mode) -> str:
    """As in "MCS 7", or for an extended MCS "MCS 12.5"."""
    return f"MCS {mode.mcs}" + (f".{mode.extended_mcs}" if mode.extended_mcs else "")


def mode_words(mode: Mode, spellings: Mapping[str, str], clock_divider: int = 1) -> list[str]:
    """The format and rate, the coding, and each other field that is not at its default.

    Such a field is written as in "streams=2", unless spellings has a word for it.
    """
    info = mode_formats()[mode.format]
    if info.mcs_labels:
        words = [f"{info.label} {mode.data_rate / clock_divider:g} Mb/s"]
    else:  # The default format goes without saying.
        words = [f"{'' if info.defaults == Mode() else info.label} {mcs_words(mode)}".strip()]
    if mode.format in mode_fields()["coding"].formats:
        words.append(mode.coding.upper())
    if mode.bandwidth // clock_divider != info.defaults.bandwidth:
        words.append(f"{mode.bandwidth // clock_divider} MHz")

    said = ("format", "mcs", "extended_mcs", "coding", "bandwidth")
    for name in dict.fromkeys([*spellings, *mode_fields()]):
        value = getattr(mode, name)
        if name not in said and value != getattr(info.defaults, name):
            words.append(spellings.get(name, name if value is True else f"{name}={value}"))
    return [word for word in words if word]
