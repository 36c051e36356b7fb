# SPDX-License-Identifier: GPL-3.0-or-later
"""The links that the options of `gr-wlan per` describe: one for each combination."""

import argparse
import itertools
from typing import Any, Iterator, Sequence

from .._bandwidths import clock_divider
from ..simulation.links import CodeLink, Link, PsduLink, WaveformLink
from ..sizes import is_coded
from ..wlan_python import LdpcCode, Mode, mode_fields
from .options import given_fields, option_of, refuse_without

_MAX_CURVES = 1000
_PSDU_OPTIONS = {"length": "--length", "waveform": "--waveform"}
_WAVEFORM_OPTIONS = {"channel": "--channel", "antennas": "--antennas"}  # They imply --waveform.
_FADING_OPTIONS = {"speed": "--speed", "los": "--los", "frequency": "--frequency"}
_CHANNEL_OPTIONS = {
    "receiver": "--receiver",
    "delay_spread": "--delay-spread",
    "taps": "--taps",
    "cfo": "--cfo",
}


def _refuse_any(arguments: argparse.Namespace, options: dict[str, str], cause: str) -> None:
    for name, option in options.items():
        if getattr(arguments, name):
            raise ValueError(f"{option} {cause}")


def _modes(arguments: argparse.Namespace) -> Iterator[tuple[Mode, int]]:
    """Each with its clock divider."""
    lists = {
        name: value if isinstance(value, list) else [value]
        for name, value in given_fields(arguments).items()
    }
    formats = lists.pop("format", [Mode().format])
    if "mcs" in lists:
        lists["mcs"] = lists.pop("mcs")  # It varies fastest.
    for format_name, *values in itertools.product(formats, *lists.values()):
        fields = dict(zip(lists, values))
        for name in lists:
            # An option that is there for another format of the list leaves this one alone.
            owners = mode_fields()[name].formats
            if format_name not in owners and set(formats) & set(owners):
                del fields[name]
        if (divider := clock_divider(fields.get("bandwidth", 0))) > 1:
            fields["bandwidth"] *= divider
        yield Mode(format_name, **fields), divider


def _code_links(arguments: argparse.Namespace, decoders: Sequence[Any]) -> Iterator[Link]:
    _refuse_any(arguments, {**_PSDU_OPTIONS, **_WAVEFORM_OPTIONS}, "does not apply to a bare code")
    for name, values in given_fields(arguments).items():
        if values != [getattr(Mode(), name)]:
            raise ValueError(f"{option_of(name)} does not apply to a bare code")
    codes = list(arguments.code or [])
    if arguments.prototype:
        codes.append(LdpcCode.from_file(arguments.prototype, arguments.z))
    for code, decoder in itertools.product(codes, decoders):
        yield CodeLink(code, *decoder)


def _waveform_links(
    arguments: argparse.Namespace, mode: Mode, divider: int, length: int
) -> Iterator[Link]:
    if "sum_product" in (arguments.algorithm or []):
        raise ValueError("the receiver has only min_sum, so --waveform takes no other algorithm")
    lists = {
        "channel": arguments.channel,
        "speed": arguments.speed,
        "frequency": None if arguments.frequency is None else [arguments.frequency],
        "antennas": arguments.antennas or [mode.n_ss],
        "delay_spread": arguments.delay_spread,
        "cfo": arguments.cfo,
        "max_iterations": mode.coding == "ldpc" and arguments.max_iterations,
        "ideal": [receiver == "ideal" for receiver in arguments.receiver or []],
    }
    given = {name: values for name, values in lists.items() if values}
    shared = {"taps": arguments.taps or (), "los": arguments.los, "clock_divider": divider}
    for values in itertools.product(*given.values()):
        yield WaveformLink(mode, length, **shared, **dict(zip(given, values)))


def _links(arguments: argparse.Namespace) -> Iterator[Link]:
    refuse_without(arguments, "prototype", "z")
    if arguments.aggregation:
        raise ValueError("--aggregation is not simulated: each PSDU is one frame")
    if not arguments.channel:
        _refuse_any(arguments, _FADING_OPTIONS, "needs --channel")
    whole_packets = arguments.waveform or arguments.channel or arguments.antennas
    # A format without a code has nothing but whole packets to simulate.
    whole_packets = whole_packets or any(not is_coded(Mode(f)) for f in arguments.format or ())
    if not whole_packets:
        _refuse_any(arguments, _CHANNEL_OPTIONS, "needs --waveform")
    algorithms = arguments.algorithm or ["min_sum"]
    decoders = list(itertools.product(arguments.max_iterations or [None], algorithms))
    if arguments.code or arguments.prototype:
        yield from _code_links(arguments, decoders)
        return
    for (mode, divider), length in itertools.product(_modes(arguments), arguments.length or [1000]):
        if whole_packets:
            yield from _waveform_links(arguments, mode, divider, length)
        elif mode.coding == "ldpc":
            yield from (PsduLink(mode, length, *decoder) for decoder in decoders)
        else:
            yield PsduLink(mode, length)


def links_from(arguments: argparse.Namespace) -> list[Link]:
    links = list(itertools.islice(_links(arguments), _MAX_CURVES + 1))
    if len(links) > _MAX_CURVES:
        raise ValueError(f"the lists make more than {_MAX_CURVES} curves")
    return list(dict.fromkeys(links))
