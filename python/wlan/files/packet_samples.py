# SPDX-License-Identifier: GPL-3.0-or-later
"""Each packet's own samples, cut from a stream, as the variables of an .npz or a MAT-file."""

import collections
import zipfile
from typing import IO, Any, Iterator

import numpy as np

from .array_writing import add_arrays, save_arrays
from .samples import Samples

VERSION = 1
SUFFIXES = (".npz", ".mat")

#: The samples kept ahead of a packet, and behind it.
MARGIN = 100


class PacketSamples:
    """`reach` is the most samples by which a packet's start may precede its decoding."""

    def __init__(self, file: IO[bytes], suffix: str, sample_rate: float, reach: int) -> None:
        self._file = file
        self._is_mat = suffix.lower() == ".mat"
        if self._is_mat and not file.seekable():
            raise ValueError("a pipe cannot take .mat; end the name in .npz")
        self._archive: zipfile.ZipFile | None = None
        self._heading = {"version": VERSION, "fs": sample_rate, "margin": float(MARGIN)}
        self._reach = reach + MARGIN
        self._pieces: collections.deque[tuple[int, Samples]] = collections.deque()
        self._length = 0
        self._waiting: dict[int, int] = {}  # From each packet's start to its length.

    def watch(self, pieces: Iterator[Samples]) -> Iterator[Samples]:
        """Passes the pieces on, and keeps the latest."""
        for piece in pieces:
            oldest = self._length - self._reach
            self._write_waiting(oldest + MARGIN)
            while len(self._pieces) > 1 and self._pieces[1][0] < oldest:
                self._pieces.popleft()
            if piece.size:
                self._pieces.append((self._length, piece))
                self._length += piece.shape[1]
            yield piece

    def add(self, start: int, n_samples: int) -> None:
        """The frames of one packet share its samples. Each PPDU of an A-PPDU adds to them."""
        self._waiting[start] = max(n_samples, self._waiting.get(start, 0))

    def _cut(self, first: int, end: int) -> Samples:
        """What lies outside the recording is zero."""
        if 0 < self._pieces[0][0] > first:
            raise ValueError(f"the packet at sample {first + MARGIN} is too long to be exported")
        samples = np.zeros((len(self._pieces[0][1]), end - first), np.complex64)
        for start, piece in self._pieces:
            part = piece[:, max(0, first - start) : max(0, end - start)]
            samples[:, max(0, start - first) :][:, : part.shape[1]] = part
        return samples

    def _write_waiting(self, before: float) -> None:
        for start in [start for start in self._waiting if start < before]:
            samples = self._cut(start - MARGIN, start + self._waiting.pop(start) + MARGIN)
            # MATLAB has a column for each antenna.
            self._write({f"packet_{max(0, start)}": samples.T if self._is_mat else samples})

    def _write(self, variables: dict[str, Any]) -> None:
        variables, self._heading = {**self._heading, **variables}, {}
        if self._is_mat:
            save_arrays(self._file, variables, as_mat=True)
        else:
            self._archive = self._archive or zipfile.ZipFile(self._file, "w")
            add_arrays(self._archive, variables)

    def close(self) -> None:
        """Completes the file with the packets written so far."""
        if self._archive:
            self._archive.close()

    def finish(self) -> None:
        try:
            self._write_waiting(float("inf"))
            self._write({})
        finally:
            self.close()
