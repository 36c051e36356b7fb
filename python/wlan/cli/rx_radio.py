# SPDX-License-Identifier: GPL-3.0-or-later
"""A radio as the input of `gr-wlan rx`."""

import argparse
import contextlib
import queue
import time
from typing import Any, Iterator

import numpy as np
from gnuradio import gr

from .._bandwidths import needs_time_scaling
from ..files.description import Description, Segment
from ..files.recording import Recording
from ..files.samples import Samples, SampleType
from ..radio_drivers import NAME_HELP, driver_for
from .options import integer
from .recording_input import MAX_ANTENNAS
from .streams import note
from .tuning import frequency_from
from .units import duration

_PIECE = 1 << 15  # The fewest samples at a time, so that Python's share of the work is small.
_MAX_WAITING = 256  # Pieces. Newer ones are dropped while the decoder is this far behind.
_MAX_LAG = 0.1  # Seconds that the count of samples may fall behind the computer's clock.
_PATIENCE = 10.0  # Seconds after which a radio that gives no samples is given up.


def add_radio_arguments(parser: argparse.ArgumentParser, source: Any) -> None:
    """`source` is the group in which --radio excludes a recording."""
    source.add_argument("--radio", metavar="NAME", help=NAME_HELP)
    add = parser.add_argument_group("the radio").add_argument
    add("--gain", type=float, metavar="DB", help="radio gain (default: the middle of its range)")
    add(
        "--antennas",
        type=integer,
        choices=range(1, MAX_ANTENNAS + 1),
        metavar="N",
        help="number of receive channels (default 1)",
    )
    add(
        "--duration",
        type=duration,
        metavar="TIME",
        help="how long to receive, such as 10s (default: until Ctrl-C)",
    )


class _Collector(gr.sync_block):  # type: ignore[misc]
    """Hands samples to another thread, and never holds the radio up."""

    def __init__(self, antennas: int) -> None:
        super().__init__("collector", [np.complex64] * antennas, None)
        self.set_output_multiple(_PIECE)
        #: Each piece, with its time of arrival and the samples dropped ahead of it.
        self.pieces: queue.Queue[tuple[Samples, int, int]] = queue.Queue(_MAX_WAITING)
        self._dropped = 0

    def work(self, input_items: list[Samples], output_items: Any) -> int:
        count = len(input_items[0])
        if self.pieces.full():
            self._dropped += count
        else:
            self.pieces.put((np.array(input_items), time.time_ns(), self._dropped))
            self._dropped = 0
        return count


class _RadioRecording(Recording):
    """Starts the radio when it is first read. A new segment follows each loss of samples."""

    def __init__(
        self, source: Any, antennas: int, rate: float, frequency: float, seconds: float | None
    ) -> None:
        described = Description(SampleType.named("cf32"), rate, segments=[Segment(0, frequency)])
        described.antennas = antennas
        super().__init__(described, None if seconds is None else round(seconds * rate))
        self.live = True
        self.dropped = 0
        self._rate = rate
        self._collector = _Collector(antennas)
        self.graph = gr.top_block()
        for port in range(antennas):
            source.set_min_output_buffer(port, 8 * _PIECE)
            self.graph.connect((source, port), (self._collector, port))

    def _keep_time(self, position: int, start_ns: int, after_loss: bool) -> None:
        last = self.description.segments[-1]
        counted_ns = (last.time_ns or 0) + (position - last.start) / self._rate * 1e9
        if after_loss or start_ns > counted_ns + _MAX_LAG * 1e9:
            self.description.segments.append(Segment(position, last.frequency, start_ns))
            self._starts.append(position)

    def _read(self) -> Iterator[Samples]:
        self.graph.start()
        position, heard = 0, time.monotonic()
        while position != self.length:
            try:
                piece, arrival_ns, dropped = self._collector.pieces.get(timeout=0.1)
            except queue.Empty:
                if time.monotonic() > heard + _PATIENCE:
                    raise OSError(f"the radio has given no samples for {_PATIENCE:g} s") from None
                yield np.empty((self.description.antennas, 0), np.complex64)
                continue
            heard = time.monotonic()
            self.dropped += dropped
            start_ns = arrival_ns - round(piece.shape[1] / self._rate * 1e9)
            self._keep_time(position, start_ns, dropped > 0)
            if self.length is not None:
                piece = piece[:, : self.length - position]
            position += piece.shape[1]
            yield piece


@contextlib.contextmanager
def open_radio(arguments: argparse.Namespace, bandwidth: int) -> Iterator[Recording]:
    """Opens the radio that the options name, for a channel of `bandwidth` MHz."""
    frequency = frequency_from(arguments, bandwidth)
    if frequency is None:
        raise ValueError("a radio needs --channel or --frequency")
    if arguments.type is not None:
        raise ValueError("--type cannot be used with --radio")
    port, antennas = arguments.antenna, arguments.antennas or 1
    driver = driver_for(arguments.radio, frequency, arguments.gain, port, sending=False)
    width = bandwidth * 1e6 + 2 * abs(arguments.offset)
    sample_rate = arguments.sample_rate or width
    if needs_time_scaling(bandwidth):
        if not arguments.sample_rate:
            raise ValueError("no radio covers a 60 GHz channel; give the time-scaled --sample-rate")
        width = sample_rate
    driver.check(sample_rate, antennas)
    source, rate = driver.open(sample_rate, width, antennas)
    recording = _RadioRecording(source, antennas, rate, frequency, arguments.duration)
    recording.name = arguments.radio
    recording.description.bandwidth = bandwidth
    if arguments.duration is None:
        note(f"receiving on {frequency / 1e6:g} MHz until Ctrl-C")
    try:
        yield recording
    finally:
        recording.graph.stop()
        recording.graph.wait()
        if recording.dropped:
            note(f"the decoder fell behind, and {recording.dropped / rate:.3f} s were dropped")
