# SPDX-License-Identifier: GPL-3.0-or-later
"""Measure a transmitter from a recording, and test it against the standard's limits.

examples:
  gr-wlan analyze dut.cs16 --sample-rate 80M --channel 36 --plot report.pdf
  gr-wlan analyze chain0.cf32 chain1.cf32 --bandwidth 40       an input for each transmit chain
  gr-wlan analyze air --address 02:00:00:00:00:01 --json

exit status:
  0     EVM was tested, and no test failed
  1, 2  bad input, or a malformed option
  3     a test failed
  4     EVM could not be tested, or with --require-all any test could not be made
"""

import argparse
import json
import sys
from pathlib import Path
from typing import IO, Iterator

from ...analysis.analyzer import Analyzer
from ...analysis.results import Analysis, Measurement
from ...files.antenna_files import open_antenna_files
from ...files.output import plot_format
from ...files.recording import Recording
from ...files.samples import Samples
from ..options import integer
from ..recording_input import (
    Channel,
    add_recording_arguments,
    format_list,
    pieces_of,
    report_flaws,
    until_interrupted,
)
from ..rx_diagnosis import Excerpt, diagnose
from ..streams import note, output_files, progress_bar

FAILED, NOT_TESTED = 3, 4


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "recording",
        nargs="+",
        type=Path,
        help="any recording that rx reads, or - for standard input; one file per transmit chain",
    )
    add_recording_arguments(parser, "inputs to measure, such as 0 or 0,2 (default all)")

    add = parser.add_argument_group("which packets").add_argument
    add("--formats", type=format_list, metavar="LIST", help="formats to measure, such as non_ht,ht")
    add("--address", metavar="MAC", help="measure only this transmitter's frames")

    add = parser.add_argument_group("corrections (with any, the EVM test cannot pass)").add_argument
    add(
        "--track-amplitude",
        action="store_true",
        help="track the pilots' amplitude as well as their phase",
    )
    add(
        "--estimate-from-data",
        action="store_true",
        help="estimate the channel from the data symbols",
    )
    add("--remove-iq", action="store_true", help="correct the IQ imbalance before measuring EVM")

    add = parser.add_argument_group("outputs").add_argument
    add("--json", action="store_true", help="print JSON instead of the table")
    add("--plot", type=Path, metavar="FILE", help="write the plots as .png, .pdf or .svg")
    add("--group", type=integer, default=0, metavar="N", help="which table to plot, from 0")
    add(
        "--packets", type=Path, metavar="FILE", help="write each packet's results as a line of JSON"
    )
    add("--require-all", action="store_true", help="exit with 4 if any test could not be made")


def _write(packets: list[Measurement], file: IO[bytes] | None) -> None:
    if file is not None and packets:
        file.write("".join(json.dumps(packet.as_dict()) + "\n" for packet in packets).encode())


def _measure(
    recording: Recording, pieces: Iterator[Samples], analyzer: Analyzer, file: IO[bytes] | None
) -> None:
    length = 0
    with progress_bar(recording.length, "S") as bar:
        for piece in until_interrupted(pieces) if recording.live else pieces:
            _write(analyzer.process(piece), file)
            length += piece.shape[1]
            bar.update(piece.shape[1])
    if not length:
        raise ValueError(f"{recording.name}: it holds no samples")
    _write(analyzer.flush(), file)


def _status(analysis: Analysis, require_all: bool) -> int:
    if analysis.failures:
        return FAILED
    return 0 if analysis.passed and not (require_all and analysis.not_made) else NOT_TESTED


def run(arguments: argparse.Namespace) -> int:
    plot_kind = arguments.plot and plot_format(arguments.plot)
    source = open_antenna_files(arguments.recording, arguments.type, arguments.sample_rate)
    with source as recording:
        channel = Channel(arguments, recording)
        count, pieces = pieces_of(recording, arguments.antenna)
        analyzer = Analyzer(
            channel.bandwidth,
            channel.settings.sample_rate,
            antennas=count,
            # The hertz of a time-scaled 60 GHz signal are not those of its carrier.
            frequency=channel.centre_at(0) if channel.clock_scale == 1 else None,
            offset=channel.settings.offset,
            formats=arguments.formats,
            address=arguments.address,
            track_amplitude=arguments.track_amplitude,
            estimate_from_data=arguments.estimate_from_data,
            remove_iq=arguments.remove_iq,
        )
        excerpt = Excerpt(is_needed=lambda: not analyzer.report().n_packets)
        pieces = channel.mended(excerpt.watch(pieces))
        with output_files(recording.paths, recording.live) as create:
            _measure(recording, pieces, analyzer, arguments.packets and create(arguments.packets))
            analysis = analyzer.report()
            if arguments.plot and analysis.groups:
                title = ", ".join(path.name for path in arguments.recording)
                figure = analysis.figure(title, arguments.group)
                figure.savefig(create(arguments.plot), format=plot_kind)
    report_flaws(recording)
    if not analysis.n_packets and not analysis.skipped and not arguments.formats:
        for text in diagnose(excerpt, channel.settings, recording, analysis.counts):
            note(text)
    if arguments.plot and not analysis.groups:
        note(f"{arguments.plot} is not written, since there is nothing to draw")
    fields = {name: value for name, value in analysis.as_dict().items() if name != "packets"}
    shares_output = str(arguments.packets) == "-" and not arguments.json
    text = json.dumps(fields) if arguments.json else str(analysis)
    print(text, file=sys.stderr if shares_output else sys.stdout)
    return _status(analysis, arguments.require_all)
