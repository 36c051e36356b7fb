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

    def __init__(self, shape: tuple[int, int, int], file: IO[bytes], suffix: str) -> None:
        """`shape` is the most antennas, space-time streams and tones."""
        n_fft = shape[2]
        self._tones = np.arange(-n_fft // 2, n_fft // 2)
        self._row = np.dtype(
            [("csi", "<c8", shape[1:]), ("start", "<i8")]
            + [("time", "<f8"), ("snr", "<f8"), ("cfo", "<f8"), ("fcs_ok", "?")]
            + [("csi_raw", "<c8", shape)]
        )
        self._file = file
        self._suffix = suffix.lower()
        if self._suffix in (".npy", ".mat") and not file.seekable():
            raise ValueError(f"a pipe cannot take {suffix}; end the name in .npz")
        self._rows = file if self._suffix == ".npy" else tempfile.TemporaryFile(buffering=0)
        self._count = 0
        self._streams = 2  # The most so far, but at least two.
        self._write_count()

    def _write_count(self) -> None:
        if self._rows is self._file:
            header = npy_header(self._row, (self._count,))
            self._file.seek(0)
            self._file.write(header)
            self._file.seek(len(header) + self._count * self._row.itemsize)

    def add(
        self, gains: Any, raw: Any, tones: Any, row: tuple[int, float, float, float, bool]
    ) -> None:
        """Adds the smoothed gains as [stream, tone] and the raw as [antenna, stream, tone].

        `row` is the frame's start, time, snr, cfo and fcs_ok.
        """
        csi = np.full(self._row["csi"].shape, np.nan, np.complex64)
        csi_raw = np.full(self._row["csi_raw"].shape, np.nan, np.complex64)
        csi[: len(gains), tones - self._tones[0]] = gains
        csi_raw[: len(raw), : raw.shape[1], tones - self._tones[0]] = raw
        octets = np.array((csi, *row, csi_raw), self._row).tobytes()
        while octets:
            octets = octets[self._rows.write(octets) :]
        self._count += 1
        self._streams = max(self._streams, len(gains))
        self._write_count()

    def finish(self) -> None:
        if self._rows is self._file:
            return
        with self._rows:
            rows: Any = np.empty(0, self._row)
            if self._count:
                rows = np.memmap(self._rows, self._row, "r", shape=self._count)
            columns = {name: rows[name] for name in self._row.names or ()}
            for name in ("csi", "csi_raw"):
                columns[name] = columns[name][..., : self._streams, :]
            variables = {"version": np.array(VERSION), "csi_tones": self._tones, **columns}
            if self._suffix == ".mat":  # MATLAB's arithmetic on integers rounds.
                variables.update(csi_tones=self._tones * 1.0, start=rows["start"] * 1.0)
            save_arrays(self._file, variables, self._suffix == ".mat")
