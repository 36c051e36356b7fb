# SPDX-License-Identifier: GPL-3.0-or-later
"""How a command reads a recording: its options, its channel and its antennas."""

import argparse
import itertools
import signal
from typing import Any, Iterator, NamedTuple

from .. import wlan_python as wlan
from .._bandwidths import (
    BANDWIDTHS,
    SCALED_OVERSAMPLE,
    SLOW_WIDTHS,
    channel_rate,
    is_time_scaled,
    needs_time_scaling,
)
from ..files.dc_offset import without_dc
from ..files.recording import Recording
from ..files.samples import Samples, swap_iq
from .options import comma_list, integer, word
from .rx_diagnosis import Settings
from .streams import counted, note
from .tuning import add_tuning_arguments, frequency_from
from .units import hertz, signed_hertz

_MAX_NOTES = 10
MAX_ANTENNAS = 8


def format_list(text: str) -> list[str]:
    names = [word(name) for name in comma_list(text)]
    for name in names:
        if name not in wlan.mode_formats():
            raise argparse.ArgumentTypeError(f"{name!r} is not {' or '.join(wlan.mode_formats())}")
    return names


def add_recording_arguments(parser: argparse.ArgumentParser, antenna_help: str) -> None:
    group = parser.add_argument_group("the recording (these override its metadata)")
    add = group.add_argument
    add("--type", help="sample type: cf32, cs16, cs8, or a SigMF datatype")
    add(
        "--sample-rate",
        type=hertz,
        metavar="RATE",
        help="sample rate, such as 25M (default: the bandwidth)",
    )
    add("--bandwidth", type=integer, choices=BANDWIDTHS, help="channel width in MHz (default 20)")
    add(
        "--oversample",
        type=integer,
        choices=[1, 2, 4],
        help=f"samples per chip of a time-scaled 60 GHz signal (default {SCALED_OVERSAMPLE})",
    )
    add_tuning_arguments(group)
    add(
        "--offset",
        type=signed_hertz,
        default=0.0,
        metavar="HZ",
        help="the channel's offset from the recording's centre, such as --offset=-10M",
    )
    add("--antenna", help=antenna_help)
    add("--swap-iq", action="store_true", help="swap I and Q, for an inverted spectrum")


def usual_width(sample_rate: float | None, formats: list[str] | None) -> int:
    """The widest default of any format, or of 802.11p, that the sample rate holds.

    If the formats that are asked for can only be time-scaled, the rate tells nothing.
    """
    defaults = {name: info.defaults.bandwidth for name, info in wlan.mode_formats().items()}
    if formats and all(needs_time_scaling(defaults[name]) for name in formats):
        return defaults[formats[0]]
    widest = (sample_rate or 20e6) / wlan.Resampler.min_step
    widths = {*SLOW_WIDTHS, *defaults.values()}
    return max((width for width in widths if channel_rate(width) <= widest), default=min(widths))


class Placed(NamedTuple):
    """A ReceivedPacket, with its place in the recording and on the air."""

    packet: Any
    start: int
    n_samples: int
    time: float
    time_ns: int | None
    frequency: float | None
    cfo: float


class Channel:
    """Where the channel lies in a recording, and so where a packet does."""

    def __init__(self, arguments: argparse.Namespace, recording: Recording) -> None:
        described = recording.description
        rate = described.sample_rate
        usual = described.bandwidth or usual_width(rate, arguments.formats)
        self.bandwidth: int = arguments.bandwidth or usual
        full_rate = channel_rate(self.bandwidth)
        self.sample_rate: float = rate or full_rate * (arguments.oversample or 1)
        # The receiver is told the rate at which a time-scaled signal would be a true one.
        told = self.sample_rate
        if is_time_scaled(self.bandwidth, told):
            told = full_rate * (arguments.oversample or described.oversample or SCALED_OVERSAMPLE)
            if getattr(arguments, "radio", None):  # It may run faster than it was asked to.
                told *= self.sample_rate / arguments.sample_rate
        elif arguments.oversample and told != full_rate * arguments.oversample:
            raise ValueError("--oversample is for a time-scaled 60 GHz signal; give --sample-rate")
        self.clock_scale = self.sample_rate / told
        # The receiver copes with DC only at the channel's centre. Elsewhere it is a strong tone.
        offset = arguments.offset / self.clock_scale
        self.dc_is_a_tone = 0 < abs(offset) < self.bandwidth * 1e6
        self._offset: float = arguments.offset
        self._recording = recording
        self._frequency = frequency_from(arguments, self.bandwidth)
        self.settings = Settings(told, self.bandwidth, offset, arguments.swap_iq)

    def centre_at(self, sample: int) -> float | None:
        """The channel's frequency, if it is known."""
        centre = self._frequency or self._recording.segment_at(sample).frequency
        return centre + self._offset if centre else None

    def mended(self, pieces: Iterator[Samples]) -> Iterator[Samples]:
        if self.settings.swap_iq:
            pieces = map(swap_iq, pieces)
        return without_dc(pieces) if self.dc_is_a_tone else pieces

    def place(self, packet: Any) -> Placed:
        start = packet.start
        segment = self._recording.segment_at(start)
        since = round((start - segment.start) / self.sample_rate * 1e9)
        centre = self.centre_at(start)
        return Placed(
            packet,
            start,
            packet.n_samples,
            round(start / self.sample_rate, 9),
            None if segment.time_ns is None else segment.time_ns + since,
            centre + packet.channel_offset * 1e6 if centre else None,
            packet.cfo * self.clock_scale,
        )


def until_interrupted(pieces: Iterator[Samples]) -> Iterator[Samples]:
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


def pieces_of(recording: Recording, wanted: str | None) -> tuple[int, Iterator[Samples]]:
    """How many antennas --antenna chooses, and their samples."""
    count = recording.description.antennas
    chosen = list(range(count))
    if wanted is not None:
        try:
            chosen = list(dict.fromkeys(map(integer, comma_list(wanted))))
        except argparse.ArgumentTypeError:
            chosen = [-1]
        if not all(0 <= antenna < count for antenna in chosen):
            raise ValueError(f"--antenna is {wanted}, but the recording has 0 to {count - 1}")
    if len(chosen) > MAX_ANTENNAS:
        note(f"decoding only {MAX_ANTENNAS} antennas of {count}; --antenna chooses others")
    chosen = chosen[:MAX_ANTENNAS]
    pieces = recording.all_antennas()
    return len(chosen), pieces if chosen == list(range(count)) else (p[chosen] for p in pieces)


def report_flaws(recording: Recording) -> None:
    notes = list(dict.fromkeys(recording.description.notes))
    for text in notes[:_MAX_NOTES]:
        note(f"{recording.name}: {text}")
    if recording.left_over:
        note(f"the recording ends {counted(recording.left_over, 'octet')} into a sample")
