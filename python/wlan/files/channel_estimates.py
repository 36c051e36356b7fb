# SPDX-License-Identifier: GPL-3.0-or-later
"""The channel estimates of any number of frames, as an .npz, an .npy or a MAT-file."""

import tempfile
from typing import IO, Any

import numpy as np

from .arrays import npy_header, save_arrays

VERSION = 1
SUFFIXES = (".npz", ".mat", ".npy")


class ChannelEstimates:
    """Writes a row for each frame, in the format that `suffix` names, by default .npz.

    An .npy is whole after every row. The others state their sizes first, so their rows wait in a
    temporary file until finish().
    """

    def __init__(self, n_fft: int, file: IO[bytes], suffix: str) -> None:
        self._tones = np.arange(-n_fft // 2, n_fft // 2)
        self._row = np.dtype(
            [("csi", "<c8", (2, n_fft)), ("start", "<i8")]
            + [("time", "<f8"), ("snr", "<f8"), ("cfo", "<f8"), ("fcs_ok", "?")]
        )
        self._file = file
        self._suffix = suffix.lower()
        if self._suffix in (".npy", ".mat") and not file.seekable():
            raise ValueError(f"a pipe cannot take {suffix}; end the name in .npz")
        self._rows = file if self._suffix == ".npy" else tempfile.TemporaryFile(buffering=0)
        self._count = 0
        self._write_count()

    def _write_count(self) -> None:
        if self._rows is self._file:
            header = npy_header(self._row, (self._count,))
            self._file.seek(0)
            self._file.write(header)
            self._file.seek(len(header) + self._count * self._row.itemsize)

    def add(self, gains: Any, tones: Any, row: tuple[int, float, float, float, bool]) -> None:
        """Add gains as [stream, tone], with the frame's start, time, snr, cfo and fcs_ok."""
        csi = np.full(self._row["csi"].shape, np.nan, np.complex64)
        csi[: len(gains), tones - self._tones[0]] = gains
        octets = np.array((csi, *row), self._row).tobytes()
        while octets:
            octets = octets[self._rows.write(octets) :]
        self._count += 1
        self._write_count()

    def finish(self) -> None:
        if self._rows is self._file:
            return
        with self._rows:
            rows: Any = np.empty(0, self._row)
            if self._count:
                rows = np.memmap(self._rows, self._row, "r", shape=self._count)
            columns = {name: rows[name] for name in self._row.names or ()}
            variables = {"version": np.array(VERSION), "csi_tones": self._tones, **columns}
            if self._suffix == ".mat":  # MATLAB's arithmetic on integers rounds.
                variables.update(csi_tones=self._tones * 1.0, start=rows["start"] * 1.0)
            save_arrays(self._file, variables, self._suffix == ".mat")
