# SPDX-License-Identifier: GPL-3.0-or-later
"""The options of `gr-wlan per`, most of which take lists."""

import argparse
import re
from typing import Any, Callable, Sequence, TypeVar

from .._bandwidths import SLOW_WIDTHS
from ..simulation.links import SNR_NAMES
from ..wlan_python import fading_models
from .options import comma_list, integer, ldpc_code, mode_options, option_of, word
from .units import signed_hertz

T = TypeVar("T")


def _number(text: str, kind: Callable[[str], T]) -> T:
    try:
        return kind(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number") from None


def _real(text: str) -> float:
    return _number(text, float)


def _in_unit(unit: str) -> Callable[[str], float]:
    return lambda text: _number(text, lambda word: float(word.lower().removesuffix(unit)))


def _hertz(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return signed_hertz(text)


def _tap(text: str) -> complex:
    return _number(text.replace("i", "j"), complex)


def _list_of(read: Callable[[str], T]) -> Callable[[str], list[T]]:
    return lambda text: [read(part) for part in comma_list(text)]


def _chosen(read: Callable[[str], T], choices: Sequence[T] | None) -> Callable[[str], T]:
    def checked(text: str) -> T:
        value = read(text)
        if choices and value not in choices:
            raise argparse.ArgumentTypeError(f"{text!r} is not {' or '.join(map(str, choices))}")
        return value

    return checked


def _one_of(*names: str) -> Callable[[str], str]:
    return _chosen(word, names)


def _mcs_list(text: str) -> list[int]:
    values: list[int] = []
    for part in comma_list(text):
        ends = re.fullmatch(r"(\d{1,2})(?:[-:](\d{1,2}))?", part)
        if not ends or int(ends[1]) > int(ends[2] or ends[1]):
            raise argparse.ArgumentTypeError(f"{part!r} is not an MCS or a range like 0-7")
        values += range(int(ends[1]), int(ends[2] or ends[1]) + 1)
    return values


def _snr_range(text: str) -> tuple[float, float]:
    ends = [_in_unit("db")(part) for part in text.split(":")]
    if len(ends) > 2:
        raise argparse.ArgumentTypeError(f"{text!r}: write START:STOP, and use --step")
    if ends[0] > ends[-1]:
        raise argparse.ArgumentTypeError(f"{text!r} ends below its start")
    return ends[0], ends[-1]


def _add_list(group: Any, name: str, read: Callable[[str], Any], text: str) -> None:
    group.add_argument(name, type=_list_of(read), action="extend", metavar="LIST", help=text)


def _add_mode_lists(group: Any) -> None:
    """The usual mode options, of which all but the flags take lists."""
    for name, keywords in mode_options().items():
        if "action" not in keywords:
            choices = keywords.pop("choices")
            choices = [*SLOW_WIDTHS, *choices] if name == "bandwidth" else choices
            read = _chosen(keywords["type"], choices)
            keywords.update(action="extend", metavar="LIST", type=_list_of(read))
        if name == "mcs":
            keywords.update(type=_mcs_list, help=f"such as 0,3 or 0-7. {keywords['help']}")
        group.add_argument(option_of(name), **keywords)


def _add_link_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("a bare code, as BPSK")
    _add_list(group, "--code", ldpc_code, "standard codes, such as ht:1944:1/2 or dmg:672:3/4")
    group.add_argument("--prototype", metavar="FILE", help="a code as alist, .qc or rows of shifts")
    group.add_argument(
        "--z", type=integer, help="block size Z, if the file has only rows of shifts"
    )

    group = parser.add_argument_group("a coded PSDU, on the mode's constellation")
    _add_mode_lists(group)
    _add_list(group, "--length", integer, "PSDU length in octets, including the FCS (default 1000)")

    group = parser.add_argument_group("whole packets")
    group.add_argument("--waveform", action="store_true", help="transmit and receive the PSDU")
    _add_list(
        group, "--receiver", _one_of("real", "ideal"), "real, or ideal (perfect timing and CSI)"
    )
    models = ", ".join(fading_models())
    _add_list(group, "--channel", _one_of(*fading_models()), f"a fading model: {models}")
    _add_list(group, "--antennas", integer, "receive antennas (default: one per stream)")
    _add_list(
        group, "--speed", _in_unit("km/h"), "speed in km/h for --channel (default: the model's)"
    )
    group.add_argument("--los", action="store_true", help="add a TGn model's line of sight")
    group.add_argument(
        "--frequency",
        type=_hertz,
        metavar="HZ",
        help="carrier frequency for --speed (default 5.25G)",
    )
    _add_list(
        group, "--delay-spread", _in_unit("ns"), "Rayleigh multipath with this RMS spread in ns"
    )
    _add_list(group, "--taps", _tap, "one fixed impulse response, such as 1,0,0.3-0.4j")
    _add_list(group, "--cfo", _hertz, "carrier offset in Hz, such as -240k")

    group = parser.add_argument_group("the LDPC decoder")
    algorithm = _one_of("min_sum", "sum_product")
    _add_list(group, "--algorithm", algorithm, "min_sum (default), or the slower sum_product")
    _add_list(
        group, "--max-iterations", integer, "iteration limit (default 20, or 50 for sum_product)"
    )


def add_per_arguments(parser: argparse.ArgumentParser) -> None:
    # Before Python 3.13, argparse takes "-2:4" and "-1e5" for options.
    setattr(parser, "_negative_number_matcher", re.compile(r"-\.?\d"))
    _add_link_arguments(parser)

    group = parser.add_argument_group("points")
    _add_list(group, "--snr", _snr_range, "points in dB, or START:STOP (default: automatic)")
    group.add_argument(
        "--step", type=_in_unit("db"), default=0.25, metavar="DB", help="SNR step (default 0.25)"
    )
    group.add_argument(
        "--snr-type",
        type=lambda text: text.lower().replace("/", ""),
        choices=list(SNR_NAMES),
        help="SNR axis (default: ebn0 for a code, esn0 for a PSDU, snr for whole packets)",
    )
    group.add_argument(
        "--target",
        type=_real,
        metavar="RATE",
        help="stop at this error rate, and print the SNR there (default 0.01 without --snr)",
    )
    group.add_argument(
        "--max-errors",
        type=_real,
        default=100,
        metavar="N",
        help="end a point after N frame errors (default 100)",
    )
    group.add_argument(
        "--max-frames",
        type=_real,
        default=100_000,
        metavar="N",
        help="end a point after N frames (default 100000)",
    )
    group.add_argument(
        "--seed", type=integer, default=0, help="seed of the data and the noise (default 0)"
    )
    group.add_argument(
        "--workers", type=integer, metavar="N", help="number of threads (default: all cores)"
    )

    group = parser.add_argument_group("output")
    group.add_argument("--csv", metavar="FILE", help="write a row per point; - is standard output")
    group.add_argument("--plot", metavar="FILE", help="plot the curves as .png, .svg or .pdf")
    group.add_argument("--json", action="store_true", help="print JSON instead of tables")
