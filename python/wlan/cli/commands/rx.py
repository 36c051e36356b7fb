# SPDX-License-Identifier: GPL-3.0-or-later
"""Decode the frames in a recording, or from a radio.

examples:
  gr-wlan rx beacon                                     SigMF, by its stem or either file
  gr-wlan rx air.cs16 --sample-rate 25M --channel 6 --pcap air.pcap
  gr-wlan rx air-0.cf32 air-1.cf32                      a file for each antenna
  gr-wlan rx lab.mat:rxWaveform                         one variable of a MAT-file
  gr-wlan rx air.cs8 --json --csi estimates.npz
  gr-wlan rx --radio usrp --channel 36 --pcap air.pcap  until Ctrl-C
  hackrf_transfer -r - -f 2437000000 -s 20000000 -b 20000000 | gr-wlan rx - --type cs8

Each frame gets a line. The counts of all packets found follow on standard error.
"""

import argparse
import contextlib
import itertools
import signal
import sys
from pathlib import Path
from typing import Any, Iterator

from ... import wlan_python as wlan
from ..._bandwidths import BANDWIDTHS, SCALED_OVERSAMPLE, WIDTH_AT_60_GHZ, channel_rate
from ...files.antenna_files import open_antenna_files
from ...files.dc_offset import without_dc
from ...files.recording import Recording
from ...files.samples import Samples, swap_iq
from ..options import integer
from ..rx_diagnosis import Excerpt, Settings, diagnose
from ..rx_outputs import Outputs, Placed
from ..rx_radio import add_radio_arguments, open_radio
from ..streams import counted, note, output_files, progress_bar
from ..units import add_tuning_arguments, frequency_from, hertz, signed_hertz

_MAX_NOTES = 10
_MAX_ANTENNAS = 8
_REASONS = {
    "bad_fcs": "with a bad FCS",
    "bad_header": "with a bad header",
    "cut_short": "cut short",
    "overrun": "overrun by another",
    "more_streams": "needing more antennas",
    "too_wide": "40 MHz wide",
    "vht": "VHT",
    "soundings": "sounding the channel",
}


def _listed(text: str) -> list[str]:
    return [part.strip() for part in text.strip().rstrip(",").split(",")]


def _formats(text: str) -> list[str]:
    names = [name.lower().replace("-", "_") for name in _listed(text)]
    for name in names:
        if name not in wlan.mode_formats():
            raise argparse.ArgumentTypeError(f"{name!r} is not {' or '.join(wlan.mode_formats())}")
    return names


def add_arguments(parser: argparse.ArgumentParser) -> None:
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument(
        "recording",
        nargs="*",
        default=(),
        type=Path,
        help="SigMF, WAV, .npy, .mat, text columns, a File Meta Sink's file, or bare samples as "
        "NAME.cf32, .cs16 or .cs8; - is standard input. Several files are the antennas of one "
        "recording.",
    )
    add_radio_arguments(parser, source)
    group = parser.add_argument_group("the recording (these override its metadata)")
    add = group.add_argument
    add("--type", help="cf32, cs16, cs8, or a SigMF datatype")
    add("--sample-rate", type=hertz, metavar="RATE", help="as in 25M; by default the bandwidth")
    add("--bandwidth", type=integer, choices=BANDWIDTHS, help="the channel's, in MHz (default 20)")
    add(
        "--oversample",
        type=integer,
        choices=[1, 2, 4],
        help=f"samples a chip of a time-scaled 60 GHz signal (default {SCALED_OVERSAMPLE})",
    )
    add_tuning_arguments(group)
    add(
        "--offset",
        type=signed_hertz,
        default=0.0,
        metavar="HZ",
        help="from the recording's centre to the channel's, as in --offset=-10M",
    )
    add("--antenna", help="which to decode, as in 0 or 0,2 (default all); or a radio's port")
    add("--swap-iq", action="store_true", help="exchange I and Q, to mend a mirrored spectrum")

    add = parser.add_argument_group("decoding").add_argument
    add("--bad-fcs", action="store_true", help="also give the frames whose FCS is wrong")
    add("--max-iterations", type=integer, default=20, metavar="N", help="of the LDPC decoder")
    add("--formats", type=_formats, metavar="LIST", help="look only for these, as in non_ht,ht")
    add(
        "--header-only",
        action="store_true",
        help="also give the mode and channel of soundings, and of packets with too many streams",
    )

    group = parser.add_argument_group("outputs (a FILE may be a pipe, or - for standard output)")
    printing = group.add_mutually_exclusive_group().add_argument
    printing("--json", action="store_true", help="print each frame as a line of JSON")
    printing("--hex", action="store_true", help="print each frame's octets under its line")
    printing("-q", "--quiet", action="store_true", help="print no frames")
    add = group.add_argument
    add("--pcap", type=Path, metavar="FILE", help="a .pcap or .pcapng, for Wireshark")
    add("--jsonl", type=Path, metavar="FILE", help="the lines that --json prints")
    add("--csi", type=Path, metavar="FILE", help="the channel estimates, as .npz, .mat or .npy")
    add("--counts", type=Path, metavar="FILE", help="the counts by reason, as JSON")


def _usual_width(sample_rate: float | None, formats: list[str] | None) -> int:
    """That of the formats, or else the widest of 60 GHz, 20 MHz and 802.11p that the rate holds."""
    if {wlan.Mode(name).bandwidth for name in formats or ()} == {WIDTH_AT_60_GHZ}:
        return WIDTH_AT_60_GHZ
    widest = (sample_rate or 20e6) / wlan.Resampler.min_step
    return next((width for width in (WIDTH_AT_60_GHZ, 20, 10) if channel_rate(width) <= widest), 5)


def _open(arguments: argparse.Namespace) -> contextlib.AbstractContextManager[Recording]:
    if arguments.radio is not None:
        usual = _usual_width(arguments.sample_rate, arguments.formats)
        return open_radio(arguments, arguments.bandwidth or usual)
    for option in ("gain", "duration", "antennas"):
        if getattr(arguments, option) is not None:
            raise ValueError(f"--{option} has no use without --radio")
    return open_antenna_files(arguments.recording, arguments.type, arguments.sample_rate)


class Channel:
    """Where the channel lies in a recording, and so where a packet does."""

    def __init__(self, arguments: argparse.Namespace, recording: Recording) -> None:
        described = recording.description
        rate = described.sample_rate
        usual = described.bandwidth or _usual_width(rate, arguments.formats)
        self.bandwidth: int = arguments.bandwidth or usual
        full_rate = channel_rate(self.bandwidth)
        self.sample_rate: float = rate or full_rate * (arguments.oversample or 1)
        # The receiver is told the rate at which a time-scaled signal would be a true one.
        told = self.sample_rate
        if self.bandwidth == WIDTH_AT_60_GHZ and told < wlan.Resampler.min_step * full_rate:
            told = full_rate * (arguments.oversample or described.oversample or SCALED_OVERSAMPLE)
        elif arguments.oversample and told != full_rate * arguments.oversample:
            raise ValueError("--oversample is for a time-scaled 60 GHz signal; give --sample-rate")
        self._clock_scale = self.sample_rate / told
        self.rate_is_assumed = not rate
        # The receiver copes with DC only at the channel's centre. Elsewhere it is a strong tone.
        offset = arguments.offset / self._clock_scale
        self.dc_is_a_tone = 0 < abs(offset) < self.bandwidth * 1e6
        self._offset: float = arguments.offset
        self._recording = recording
        self._frequency = frequency_from(arguments, self.bandwidth)
        self.settings = Settings(told, self.bandwidth, offset, arguments.swap_iq)

    def place(self, packet: Any) -> Placed:
        start = packet.start
        segment = self._recording.segment_at(start)
        since = round((start - segment.start) / self.sample_rate * 1e9)
        centre = self._frequency or segment.frequency
        return Placed(
            packet,
            start,
            packet.n_samples,
            round(start / self.sample_rate, 9),
            None if segment.time_ns is None else segment.time_ns + since,
            centre + self._offset + packet.channel_offset * 1e6 if centre else None,
            packet.cfo * self._clock_scale,
        )


def _until_interrupted(pieces: Iterator[Samples]) -> Iterator[Samples]:
    """Makes Ctrl-C or a hang-up the end of a live stream, where every output is whole."""
    interrupted = False

    def handle(number: int, _: Any) -> None:
        nonlocal interrupted
        if interrupted and number != signal.SIGHUP:  # A closing terminal may send two.
            raise KeyboardInterrupt
        interrupted = True

    numbers = [signal.SIGINT, signal.SIGTERM]
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # As under nohup.
        numbers.append(signal.SIGHUP)
    before = {number: signal.signal(number, handle) for number in numbers}
    try:
        yield from itertools.takewhile(lambda _: not interrupted, pieces)
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def _antennas(arguments: argparse.Namespace, recording: Recording) -> list[int]:
    """Those to decode."""
    count = recording.description.antennas
    chosen = list(range(count))
    if arguments.antenna is not None and arguments.radio is None:  # There it names a port.
        try:
            chosen = list(dict.fromkeys(map(integer, _listed(arguments.antenna))))
        except argparse.ArgumentTypeError:
            chosen = [-1]
        if not all(0 <= antenna < count for antenna in chosen):
            text = arguments.antenna
            raise ValueError(f"--antenna is {text}, but the recording has 0 to {count - 1}")
    if len(chosen) > _MAX_ANTENNAS:
        note(f"decoding only {_MAX_ANTENNAS} antennas of {count}; --antenna chooses others")
    return chosen[:_MAX_ANTENNAS]


def _decode(
    recording: Recording, pieces: Iterator[Samples], channel: Channel, receiver: Any, out: Outputs
) -> int:
    """Returns the count of samples read."""
    if channel.settings.swap_iq:
        pieces = map(swap_iq, pieces)
    if channel.dc_is_a_tone:
        pieces = without_dc(pieces)
    length = 0
    with progress_bar(recording.length, "S") as bar:
        for piece in _until_interrupted(pieces) if recording.live else pieces:
            packets = receiver.process(piece)
            under_bar = packets and sys.stdout.isatty()
            with bar.external_write_mode() if under_bar else contextlib.nullcontext():
                out.write([channel.place(packet) for packet in packets])
            length += piece.shape[1]
            bar.update(piece.shape[1])
    out.write([channel.place(packet) for packet in receiver.flush()])
    return length


def _report(recording: Recording, channel: Channel, counts: dict[str, int], length: int) -> None:
    notes = list(dict.fromkeys(recording.description.notes))
    for text in notes[:_MAX_NOTES]:
        note(f"{recording.name}: {text}")
    if recording.left_over:
        note(f"the recording ends {counted(recording.left_over, 'octet')} into a sample")
    others = [
        f"{count} {_REASONS.get(reason, reason)}"
        for reason, count in counts.items()
        if count and reason != "frames"
    ]
    note(
        f"{counted(counts['frames'], 'good frame')} in {length / channel.sample_rate:.6f} s "
        f"of a {channel.bandwidth} MHz channel at {channel.sample_rate / 1e6:g} MS/s"
        + (f"; also {', '.join(others)}" if others else "")
    )


def run(arguments: argparse.Namespace) -> int:
    with _open(arguments) as recording:
        channel = Channel(arguments, recording)
        antennas = _antennas(arguments, recording)
        receiver = wlan.StreamReceiver(
            bandwidth=channel.bandwidth,
            bad_fcs=arguments.bad_fcs,
            max_iterations=arguments.max_iterations,
            sample_rate=channel.settings.sample_rate,
            offset=channel.settings.offset,
            antennas=len(antennas),
            formats=arguments.formats,
            header_only=arguments.header_only,
        )
        excerpt = Excerpt(is_needed=lambda: not receiver.counts["frames"])
        pieces = recording.all_antennas()
        if antennas != list(range(recording.description.antennas)):
            pieces = (piece[antennas] for piece in pieces)
        pieces = excerpt.watch(pieces)
        with output_files(recording.paths, recording.live) as create:
            outputs = Outputs(arguments, channel.bandwidth, len(antennas), create)
            try:
                length = _decode(recording, pieces, channel, receiver, outputs)
            except BaseException:
                if recording.live:
                    with contextlib.suppress(OSError):
                        outputs.finish(receiver.counts)
                raise
            if not length:
                raise ValueError(f"{recording.name}: it holds no samples")
            outputs.finish(receiver.counts)
    counts = receiver.counts
    _report(recording, channel, counts, length)
    if not counts["frames"] and arguments.formats:
        note(f"only {', '.join(arguments.formats)} was looked for; leave out --formats for all")
    elif not counts["frames"]:
        bare_type = recording.description.sample_type if recording.may_be_mistyped else None
        for text in diagnose(excerpt, channel.settings, channel.rate_is_assumed, bare_type, counts):
            note(text)
        if counts["bad_fcs"] and not arguments.bad_fcs:
            note("--bad-fcs shows the frames with a bad FCS")
    return 0
