# SPDX-License-Identifier: GPL-3.0-or-later
"""The channel estimates of any number of frames, as an .npz, an .npy or a MAT-file."""

import tempfile
from typing import IO, Any, NamedTuple

import numpy as np

from .array_writing import npy_header, save_arrays

VERSION = 1
SUFFIXES = (".npz", ".mat", ".npy")

_HEADER_SIZE = 1024
_FIRST_COLUMNS = {"start": "<i8", "time": "<f8", "snr": "<f8", "cfo": "<f8", "fcs_ok": "?"}
_LATER_COLUMNS = {
    "transmitter": "<U17",
    "format": "<U8",
    "mcs": "<i4",
    "bandwidth": "<i4",
    "power": "<f8",
    "frequency": "<f8",
    "time_ns": "<i8",
    "sequence": "<i4",
    "ampdu_index": "<i4",
}


class Grid(NamedTuple):
    """The most antennas, streams and tones. A format may have `fine` tones for each of these."""

    antennas: int
    streams: int
    tones: int
    tone_spacing: float
    fine: int


def _centred(count: int) -> Any:
    return np.arange(-count // 2, count // 2)


class ChannelEstimates:
    """Writes a row for each frame, in the format that `suffix` names, by default .npz.

    An .npy is whole after every row. The others state their sizes first, so their rows wait in a
    temporary file until finish(). With no `file`, they are only for variables().
    """

    def __init__(self, grid: Grid, file: IO[bytes] | None = None, suffix: str = "") -> None:
        self._grid = grid
        self._row = np.dtype(
            [
                ("csi", "<c8", (grid.streams, grid.tones)),
                *_FIRST_COLUMNS.items(),
                ("csi_raw", "<c8", (grid.antennas, grid.streams, grid.fine * grid.tones)),
                *_LATER_COLUMNS.items(),
            ]
        )
        self._file = file
        self._suffix = suffix.lower()
        if file and self._suffix in (".npy", ".mat") and not file.seekable():
            raise ValueError(f"a pipe cannot take {suffix}; end the name in .npz")
        is_direct = file and self._suffix == ".npy"
        self._rows: Any = file if is_direct else tempfile.TemporaryFile(buffering=0)
        self._count = 0
        self._streams = 2  # The most so far, but at least two.
        self._stride = grid.fine  # The least so far, on the fine grid.
        self._write_count()

    def _write_count(self) -> None:
        if self._rows is self._file:
            header = npy_header(self._row, (self._count,), size=_HEADER_SIZE)
            self._rows.seek(0)
            self._rows.write(header)
            self._rows.seek(len(header) + self._count * self._row.itemsize)

    def add(self, csi: Any, raw: Any, tones: Any, spacing: float, columns: dict[str, Any]) -> None:
        """Adds the smoothed gains as [stream, tone] and the raw as [antenna, stream, tone]."""
        grid = self._grid
        row = np.zeros((), self._row)
        row["csi"] = row["csi_raw"] = np.nan
        stride = grid.fine // min(grid.fine, max(1, round(grid.tone_spacing / spacing)))
        places = tones * stride + grid.fine * grid.tones // 2
        coarse = places % grid.fine == 0
        row["csi"][: len(csi), places[coarse] // grid.fine] = csi[:, coarse]
        row["csi_raw"][: len(raw), : raw.shape[1], places] = raw
        for name in (*_FIRST_COLUMNS, *_LATER_COLUMNS):
            row[name] = columns[name]
        octets = row.tobytes()
        while octets:
            octets = octets[self._rows.write(octets) :]
        self._count += 1
        self._streams = max(self._streams, len(csi))
        self._stride = min(self._stride, stride)
        self._write_count()

    def variables(self) -> dict[str, Any]:
        """Ends the rows, and gives them by column. They take no memory until they are read."""
        with self._rows:
            rows: Any = np.empty(0, self._row)
            if self._count:
                rows = np.memmap(self._rows, self._row, "r", shape=self._count)
        raw = rows["csi_raw"][..., : self._streams, :: self._stride]
        return {
            "version": np.array(VERSION),
            "csi_tones": _centred(self._grid.tones),
            **{name: rows[name] for name in self._row.names or ()},
            "csi": rows["csi"][:, : self._streams],
            "csi_raw": raw,
            "csi_raw_tones": _centred(raw.shape[-1]),
            "tone_spacing": np.array(self._grid.tone_spacing * self._stride / self._grid.fine),
        }

    def close(self) -> None:
        """Drops any rows that are waiting."""
        if self._rows is not self._file:
            self._rows.close()

    def finish(self) -> None:
        if not self._file or self._rows is self._file:
            return
        variables = self.variables()
        if self._suffix == ".mat":
            for name, value in variables.items():
                if value.dtype.kind == "U":  # A cell array.
                    variables[name] = value.astype(object)
                elif value.dtype.kind == "i" and name not in ("version", "time_ns"):
                    variables[name] = value * 1.0  # MATLAB's arithmetic on integers rounds.
        save_arrays(self._file, variables, self._suffix == ".mat")
