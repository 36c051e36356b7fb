# SPDX-License-Identifier: GPL-3.0-or-later
"""Measure error rates against SNR, for a code, a coded PSDU or whole packets.

Options that take a list make a curve for each combination. Ctrl-C keeps the finished points.

  gr-wlan per --code ht:1944:1/2 --algorithm min_sum,sum_product --snr 1:2 --plot code.png
  gr-wlan per --mcs 0,4,7 --coding ldpc,bcc --csv psdu.csv
  gr-wlan per --waveform --mcs 0-7 --receiver real,ideal --target 0.1
  gr-wlan per --waveform --mcs 3 --delay-spread 50 --step 2
  gr-wlan per --channel tgn_b --antennas 2 --mcs 12 --coding ldpc,bcc --step 2
"""

import argparse
import itertools
import json
import os
import re
import sys
import tempfile
from typing import Any, Callable, Dict, Iterator, List, Optional, Sequence, Tuple, TypeVar

from ...files.kinds import check_suffix
from ...simulation.links import SNR_NAMES, CodeLink, Link, PsduLink, WaveformLink, is_coded
from ...simulation.results import ErrorCurve, ErrorPoint, ErrorRates, plot_format, write_rows
from ...simulation.sweep import USUAL_TARGET, check_snr, error_rates, steps
from ...wlan_python import LdpcCode, Mode, fading_models, mode_fields
from ..options import given_fields, integer, ldpc_code, mode_options, option_of
from ..output import printable
from ..units import signed_hertz

T = TypeVar("T")

_MAX_CURVES = 1000
_PSDU_OPTIONS = {"length": "--length", "waveform": "--waveform"}
_WAVEFORM_OPTIONS = {"channel": "--channel", "antennas": "--antennas"}  # They imply --waveform.
_FADING_OPTIONS = {"speed": "--speed", "los": "--los", "frequency": "--frequency"}
_SLOW_WIDTHS = [5, 10]  # 802.11p's: the 20 MHz waveform on a slower clock.
_CHANNEL_OPTIONS = {
    "receiver": "--receiver",
    "delay_spread": "--delay-spread",
    "taps": "--taps",
    "cfo": "--cfo",
}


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


def _list_of(read: Callable[[str], T]) -> Callable[[str], List[T]]:
    return lambda text: [read(part.strip()) for part in text.strip().rstrip(",").split(",")]


def _chosen(read: Callable[[str], T], choices: Optional[Sequence[T]]) -> Callable[[str], T]:
    def checked(text: str) -> T:
        value = read(text)
        if choices and value not in choices:
            raise argparse.ArgumentTypeError(f"{text!r} is not {' or '.join(map(str, choices))}")
        return value

    return checked


def _one_of(*names: str) -> Callable[[str], str]:
    return _chosen(lambda text: text.lower().replace("-", "_"), names)


def _mcs_list(text: str) -> List[int]:
    values: List[int] = []
    for part in _list_of(str)(text):
        ends = re.fullmatch(r"(\d{1,2})(?:[-:](\d{1,2}))?", part)
        if not ends or int(ends[1]) > int(ends[2] or ends[1]):
            raise argparse.ArgumentTypeError(f"{part!r} is not an MCS or a range like 0-7")
        values += range(int(ends[1]), int(ends[2] or ends[1]) + 1)
    return values


def _snr_range(text: str) -> Tuple[float, float]:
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
            choices = _SLOW_WIDTHS + choices if name == "bandwidth" else choices
            read = _chosen(keywords["type"], choices)
            keywords.update(action="extend", metavar="LIST", type=_list_of(read))
        if name == "mcs":
            keywords.update(type=_mcs_list, help=f"such as 0,3 or 0-7. {keywords['help']}")
        group.add_argument(option_of(name), **keywords)


def _add_link_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("a bare code, as BPSK")
    _add_list(group, "--code", ldpc_code, "such as ht:1944:1/2 or dmg:672:3/4")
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
    _add_list(group, "--algorithm", algorithm, "min_sum, or sum_product: the slow reference")
    _add_list(
        group, "--max-iterations", integer, "iteration limit (default 20, or 50 for sum_product)"
    )


def add_arguments(parser: argparse.ArgumentParser) -> None:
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
        help="by default ebn0 for a code, esn0 for a PSDU and snr for whole packets",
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


def _refuse_any(arguments: argparse.Namespace, options: Dict[str, str], cause: str) -> None:
    for name, option in options.items():
        if getattr(arguments, name):
            raise ValueError(f"{option} {cause}")


def _modes(arguments: argparse.Namespace) -> Iterator[Tuple[Mode, int]]:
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
        divider = 1
        if fields.get("bandwidth") in _SLOW_WIDTHS:
            divider, fields["bandwidth"] = 20 // fields["bandwidth"], 20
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
    if arguments.prototype is None and arguments.z is not None:
        raise ValueError("--z has no use without --prototype")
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


def _distinct_links(arguments: argparse.Namespace) -> List[Link]:
    links = list(itertools.islice(_links(arguments), _MAX_CURVES + 1))
    if len(links) > _MAX_CURVES:
        raise ValueError(f"the lists make more than {_MAX_CURVES} curves")
    return list(dict.fromkeys(links))


def _print_point(curve: ErrorCurve, point: ErrorPoint) -> None:
    if len(curve.points) == 1:
        print(f"{printable(curve.label)}\n{curve.snr_definition}")
        if curve.link.note():
            print(f"Note: {curve.link.note()}. --channel tgn_b gives one.")
        print("     dB      frames   errors       PER      95% interval        BER  iterations")
    low, high = point.per_interval
    ber = "" if point.ber is None else f"{point.ber:.2e}"
    iterations = "" if point.iterations is None else f"{point.iterations:.1f}"
    counts = f"{point.snr:7.2f} {point.frames:11} {point.frame_errors:8}"
    line = f"{counts}  {point.per:.2e}  {low:.2e} {high:.2e}  {ber:>8}  {iterations:>10}"
    print(line.rstrip(), flush=True)


def _print_crossings(result: ErrorRates, target: float) -> None:
    print(f"\n{SNR_NAMES[result.curves[0].snr_type]} for a frame error rate of {target:g}")
    crossings = [curve.snr_at(target) for curve in result.curves]
    for curve, snr in zip(result.curves, crossings):
        print(f"{'not found' if snr is None else f'{snr:.2f} dB':>10}  {printable(curve.label)}")
    if None in crossings and not result.interrupted:
        print("It takes a point with errors on each side: see --snr, --step and --max-frames.")


def _print_json(result: ErrorRates, target: Optional[float]) -> None:
    crossings = [
        {"curve": curve.label, "per": target, "snr_db": curve.snr_at(target)}
        for curve in result.curves
        if target
    ]
    whole = {"points": result.rows(), "crossings": crossings, "interrupted": result.interrupted}
    print(json.dumps({"version": 1, **whole}))


def _check_writable(path: str) -> None:
    """Finds a bad path now, and not after hours of work."""
    if os.path.isdir(path):
        raise ValueError(f"{path} is a folder")
    if os.path.isfile(path) or not os.path.exists(path):
        try:
            tempfile.TemporaryFile(dir=os.path.dirname(os.path.realpath(path))).close()
        except OSError as error:
            error.filename = path
            raise


def run(arguments: argparse.Namespace) -> int:
    links = _distinct_links(arguments)
    snr = arguments.snr and [
        value
        for start, stop in arguments.snr
        for value in steps(check_snr(start), check_snr(stop), arguments.step)
    ]
    target = USUAL_TARGET if arguments.target is None and not snr else arguments.target
    if arguments.plot:
        plot_format(arguments.plot)
        _check_writable(arguments.plot)
    prints_csv = arguments.csv == "-"
    if prints_csv and arguments.json:
        raise ValueError("--csv - and --json cannot both use standard output")
    if arguments.csv and not prints_csv:
        _check_writable(arguments.csv)
        if arguments.plot and os.path.realpath(arguments.plot) == os.path.realpath(arguments.csv):
            raise ValueError("--csv and --plot name the same file")
        check_suffix(arguments.csv, "a table", ".csv", ".txt")

    result = error_rates(
        links,
        snr,
        snr_type=arguments.snr_type,
        step=arguments.step,
        target=target,
        max_errors=arguments.max_errors,
        max_frames=arguments.max_frames,
        seed=arguments.seed,
        workers=arguments.workers,
        progress=sys.stderr.isatty(),
        on_point=None if arguments.json or prints_csv else _print_point,
    )
    if any(curve.points for curve in result.curves):
        if prints_csv:
            write_rows(sys.stdout, result)
        elif arguments.csv:
            result.write_csv(arguments.csv)
        if arguments.plot:
            result.write_plot(arguments.plot)
    if arguments.json:
        _print_json(result, target)
    elif target and not prints_csv:
        _print_crossings(result, target)
    if result.interrupted:
        raise KeyboardInterrupt
    return 0
