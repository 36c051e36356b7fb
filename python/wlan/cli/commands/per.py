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
import json
import os
import sys
import tempfile

from ...files.kinds import check_suffix
from ...files.output import plot_format, printable
from ...simulation.links import SNR_NAMES
from ...simulation.results import ErrorCurve, ErrorPoint, ErrorRates, write_rows
from ...simulation.sweep import USUAL_TARGET, check_snr, error_rates, steps
from ..per_links import links_from
from ..per_options import add_per_arguments


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_per_arguments(parser)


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
        print("That needs a point with errors on each side; see --snr, --step and --max-frames.")


def _print_json(result: ErrorRates, target: float | None) -> None:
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
    links = links_from(arguments)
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
