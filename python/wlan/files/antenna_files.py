# SPDX-License-Identifier: GPL-3.0-or-later
"""Several recordings, one or more antennas each, read side by side as one."""

import contextlib
import dataclasses
from pathlib import Path
from typing import Iterator, Sequence

import numpy as np

from .recording import Recording
from .recordings import open_recording
from .samples import Samples


class _SideBySide(Recording):
    """Has the first part's times and frequencies, and ends with the shortest part."""

    def __init__(self, parts: Sequence[Recording]) -> None:
        described = [part.description for part in parts]
        rates = {each.sample_rate for each in described if each.sample_rate}
        if len(rates) > 1:
            listed = " and ".join(f"{rate / 1e6:g}" for rate in sorted(rates))
            raise ValueError(f"the antennas' files have different sample rates: {listed} MS/s")
        description = dataclasses.replace(
            described[0],
            sample_rate=min(rates, default=None),
            antennas=sum(each.antennas for each in described),
            notes=[],
        )
        lengths = [part.length for part in parts if part.length is not None]
        super().__init__(description, min(lengths, default=None))
        self._parts = parts
        self.name = ", ".join(part.name for part in parts)
        self.paths = [path for part in parts for path in part.paths]
        self.live = any(part.live for part in parts)
        self.may_be_mistyped = parts[0].may_be_mistyped

    def all_antennas(self) -> Iterator[Samples]:
        return self._read()  # Each part names itself in its errors.

    def _read(self) -> Iterator[Samples]:
        readers = [part.all_antennas() for part in self._parts]
        held = [np.empty((part.description.antennas, 0), np.complex64) for part in self._parts]
        while True:
            index = min(range(len(held)), key=lambda each: held[each].shape[1])
            if (piece := next(readers[index], None)) is None:
                break
            held[index] = piece
            count = min(rows.shape[1] for rows in held)
            yield np.concatenate([rows[:, :count] for rows in held])
            held = [rows[:, count:] for rows in held]

        notes = self.description.notes
        ended = self._parts[index]
        rests = zip(held, readers)
        if any(rows.size or next(reader, rows).size for rows, reader in rests):
            notes.append(f"{ended.name} is the shortest, and all were read only to its end")
        notes += [text for part in self._parts for text in part.description.notes]
        self.left_over = ended.left_over


@contextlib.contextmanager
def open_antenna_files(
    paths: Sequence[Path], type_name: str | None = None, sample_rate: float | None = None
) -> Iterator[Recording]:
    """As open_recording(). The antennas are those of the first file, then of the next."""
    for path in paths:
        if paths.count(path) > 1:
            raise ValueError(f"{path} is named twice, but each antenna needs its own file")
    with contextlib.ExitStack() as files:
        parts = [files.enter_context(open_recording(p, type_name, sample_rate)) for p in paths]
        yield parts[0] if len(parts) == 1 else _SideBySide(parts)
