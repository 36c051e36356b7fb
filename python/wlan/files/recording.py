# SPDX-License-Identifier: GPL-3.0-or-later
"""A recording of any size and any number of antennas, read piece by piece."""

import abc
import bisect
import os
import select
from pathlib import Path
from typing import Iterator

from .description import Description, Segment
from .samples import Samples
from .sources import PIECE_SIZE, Source, about

_PIPE_PATIENCE = 0.1  # Seconds.


class Recording(abc.ABC):
    """An open recording. Each format has a subclass, which implements `_read`."""

    def __init__(self, description: Description, length: int | None = None) -> None:
        self.description = description
        #: The samples of each antenna, if that is known beforehand.
        self.length = length
        #: What messages call it, and the files that it is read from.
        self.name = ""
        self.paths: list[Path] = []
        #: Whether it cannot be read again, as from a pipe or a radio.
        self.live = False
        #: Whether the sample type rests on a name, an option or metadata, which can be wrong.
        self.may_be_mistyped = False
        #: The octets short of a last sample, once all are read.
        self.left_over = 0
        self._starts = [segment.start for segment in description.segments]

    def segment_at(self, sample: float) -> Segment:
        return self.description.segments[max(0, bisect.bisect(self._starts, sample) - 1)]

    @abc.abstractmethod
    def _read(self) -> Iterator[Samples]:
        """Yields the samples as [antenna, sample]."""

    def all_antennas(self) -> Iterator[Samples]:
        """Yields pieces as [antenna, sample]. An idle pipe yields empty ones."""
        with about(self.name):
            yield from self._read()


class InterleavedRecording(Recording):
    """Samples as octets, from where the source stands. `size` is their count, if known."""

    def __init__(self, source: Source, description: Description, size: int | None) -> None:
        self._source = source
        self._step = description.sample_type.size * description.antennas
        self._end = None if size is None else size - description.trailing_size
        self._position = 0
        headers = sum(segment.header_size for segment in description.segments)
        length = None if self._end is None else max(0, self._end - headers) // self._step
        super().__init__(description, length)

    def _some(self, count: int) -> bytes | None:
        """Returns up to `count` octets, or None at the end. A pipe that pauses gives fewer."""
        file, pipe = self._source.file, self._source.pipe
        if pipe is None:
            return file.read(count) or None
        octets = bytearray(self._source.read_ahead(count))
        while len(octets) < count and select.select([pipe], [], [], _PIPE_PATIENCE)[0]:
            more = os.read(pipe, count - len(octets))
            if not more:
                return bytes(octets) or None
            octets += more
        return bytes(octets)

    def _octets(self, count: int | None) -> Iterator[bytes]:
        """Yields the next `count` octets, or all that are left."""
        ends = [self._end, None if count is None else self._position + count]
        end = min((end for end in ends if end is not None), default=None)
        piece_size = PIECE_SIZE // self._step * self._step
        while end is None or self._position < end:
            wanted = piece_size if end is None else min(piece_size, end - self._position)
            octets = self._some(wanted)
            if octets is None:
                return
            self._position += len(octets)
            yield octets

    def _read(self) -> Iterator[Samples]:
        described = self.description
        rest = b""
        for segment, end in zip(described.segments, [*self._starts[1:], None]):
            for _header in self._octets(segment.header_size):
                pass
            for octets in self._octets(None if end is None else (end - segment.start) * self._step):
                octets = rest + octets
                self.left_over = len(octets) % self._step
                whole = octets[: len(octets) - self.left_over]
                rest = octets[len(whole) :]
                yield described.sample_type.decode(whole).reshape(-1, described.antennas).T
        described.notes += self._source.notes_at_end()
