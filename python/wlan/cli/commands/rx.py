# SPDX-License-Identifier: GPL-3.0-or-later
"""Decode the frames in a recording, or from a radio.

examples:
  gr-wlan rx beacon                                     SigMF, with or without its suffix
  gr-wlan rx air.cs16 --sample-rate 25M --channel 6 --pcap air.pcap
  gr-wlan rx air-0.cf32 air-1.cf32                      a file for each antenna
  gr-wlan rx lab.mat:rxWaveform                         one variable of a MAT-file
  gr-wlan rx air.cs8 --transmitter 02:00:00:00:00:01 --csi room.mat --csi-plot room.png
  gr-wlan rx --radio usrp --channel 36 --pcap air.pcap  until Ctrl-C
  hackrf_transfer -r - -f 2437000000 -s 20000000 -b 20000000 | gr-wlan rx - --type cs8

Each frame gets a line. The packet counts and a table of the networks seen follow on standard error.
"""

import argparse
import contextlib
import sys
from pathlib import Path
from typing import Any, Iterator

from ... import wlan_python as wlan
from ..._loss_words import LOSS_WORDS
from ...files.antenna_files import open_antenna_files
from ...files.recording import Recording
from ...files.samples import Samples
from ..options import integer, refuse_without
from ..recording_input import (
    Channel,
    add_recording_arguments,
    format_list,
    pieces_of,
    report_flaws,
    until_interrupted,
    usual_width,
)
from ..rx_diagnosis import Excerpt, diagnose, mirror_advice
from ..rx_outputs import Outputs
from ..rx_radio import add_radio_arguments, open_radio
from ..rx_sensing import add_sensing_arguments
from ..streams import counted, note, output_files, progress_bar


def add_arguments(parser: argparse.ArgumentParser) -> None:
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument(
        "recording",
        nargs="*",
        default=(),
        type=Path,
        help="SigMF, WAV, .npy, .mat, text columns, a File Meta Sink's file, or raw samples as "
        "NAME.cf32, .cs16 or .cs8; - is standard input. Several files are the antennas of one "
        "recording.",
    )
    add_radio_arguments(parser, source)
    add_recording_arguments(
        parser, "antennas to decode, such as 0 or 0,2 (default all); or a radio's port"
    )

    add = parser.add_argument_group("decoding").add_argument
    add("--bad-fcs", action="store_true", help="also output frames with a wrong FCS")
    add(
        "--max-iterations",
        type=integer,
        default=20,
        metavar="N",
        help="LDPC iteration limit (default 20)",
    )
    add("--formats", type=format_list, metavar="LIST", help="formats to decode, such as non_ht,ht")
    add(
        "--header-only",
        action="store_true",
        help="also output the mode and CSI of NDPs, and of packets with too many streams",
    )
    add(
        "--threads",
        type=integer,
        choices=(1, 2),
        default=1,
        help="2 decodes one OFDM packet while searching for the next (default 1)",
    )

    group = parser.add_argument_group("outputs (a FILE may be a pipe, or - for standard output)")
    printing = group.add_mutually_exclusive_group().add_argument
    printing("--json", action="store_true", help="print each frame as a line of JSON")
    printing("--hex", action="store_true", help="print each frame's octets under its line")
    printing("-q", "--quiet", action="store_true", help="do not print the frames")
    add = group.add_argument
    add("--pcap", type=Path, metavar="FILE", help="write a .pcap or .pcapng for Wireshark")
    add("--jsonl", type=Path, metavar="FILE", help="write the lines that --json prints")
    add("--counts", type=Path, metavar="FILE", help="write the packet counts as JSON")
    add_sensing_arguments(parser)


def _open(arguments: argparse.Namespace) -> contextlib.AbstractContextManager[Recording]:
    if arguments.radio is not None:
        usual = usual_width(arguments.sample_rate, arguments.formats)
        return open_radio(arguments, arguments.bandwidth or usual)
    refuse_without(arguments, "radio", "gain", "duration", "antennas")
    return open_antenna_files(arguments.recording, arguments.type, arguments.sample_rate)


def _decode(
    recording: Recording, pieces: Iterator[Samples], channel: Channel, receiver: Any, out: Outputs
) -> int:
    """Returns the count of samples read."""
    length = 0
    with progress_bar(recording.length, "S") as bar:
        for piece in until_interrupted(pieces) if recording.live else pieces:
            packets = receiver.process(piece)
            under_bar = packets and sys.stdout.isatty()
            with bar.external_write_mode() if under_bar else contextlib.nullcontext():
                out.write([channel.place(packet) for packet in packets])
            length += piece.shape[1]
            bar.update(piece.shape[1])
    out.write([channel.place(packet) for packet in receiver.flush()])
    return length


def _report(recording: Recording, channel: Channel, counts: dict[str, int], length: int) -> None:
    report_flaws(recording)
    others = [
        f"{count} {LOSS_WORDS[reason]}"
        for reason, count in counts.items()
        if count and reason != "frames"
    ]
    article = "an" if channel.bandwidth == 80 else "a"
    note(
        f"{counted(counts['frames'], 'good frame')} in {length / channel.sample_rate:.6f} s "
        f"of {article} {channel.bandwidth} MHz channel at {channel.sample_rate / 1e6:g} MS/s"
        + (f"; also {', '.join(others)}" if others else "")
    )


def run(arguments: argparse.Namespace) -> int:
    with _open(arguments) as recording:
        channel = Channel(arguments, recording)
        # On a radio, --antenna names a port.
        antennas, pieces = pieces_of(recording, None if arguments.radio else arguments.antenna)
        receiver = wlan.StreamReceiver(
            bandwidth=channel.bandwidth,
            bad_fcs=arguments.bad_fcs,
            max_iterations=arguments.max_iterations,
            sample_rate=channel.settings.sample_rate,
            offset=channel.settings.offset,
            antennas=antennas,
            formats=arguments.formats,
            header_only=arguments.header_only,
            threads=arguments.threads,
        )
        excerpt = Excerpt(is_needed=lambda: outputs.may_be_mirrored)
        pieces = channel.mended(excerpt.watch(pieces))
        with output_files(recording.paths, recording.live) as create:
            rates = channel.sample_rate, channel.settings.sample_rate
            outputs = Outputs(arguments, channel.bandwidth, antennas, rates, create)
            pieces = outputs.sensing.watch(pieces)
            try:
                length = _decode(recording, pieces, channel, receiver, outputs)
                if not length:
                    raise ValueError(f"{recording.name}: it holds no samples")
            except BaseException:
                if recording.live:
                    with contextlib.suppress(OSError):
                        outputs.finish(receiver.counts)
                outputs.sensing.abandon()
                raise
            outputs.finish(receiver.counts)
    counts = receiver.counts
    _report(recording, channel, counts, length)
    if outputs.n_left_out:
        note(f"--transmitter left out {counted(outputs.n_left_out, 'frame')}")
    if not counts["frames"] and arguments.formats:
        note(f"only {', '.join(arguments.formats)} was looked for; leave out --formats for all")
    elif not counts["frames"]:
        for text in diagnose(excerpt, channel.settings, recording, counts):
            note(text)
        if counts["bad_fcs"] and not arguments.bad_fcs:
            note("--bad-fcs shows the frames with a bad FCS")
    elif outputs.may_be_mirrored and (advice := mirror_advice(excerpt, channel.settings)):
        note(advice)
    for line in outputs.networks.table():
        note(line)
    return 0
