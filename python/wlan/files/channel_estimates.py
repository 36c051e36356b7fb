# SPDX-License-Identifier: GPL-3.0-or-later
"""The channel estimates of any number of frames, as a numpy .npz file."""

import shutil
import tempfile
import zipfile
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy

VERSION = 1

_COLUMNS = {
    "csi": np.complex64,
    "start": np.int64,
    "time": np.float64,
    "snr": np.float64,
    "cfo": np.float64,
    "fcs_ok": np.bool_,
}


class ChannelEstimates:
    """Gathers a row for each frame in temporary files, since an .npz states its sizes first."""

    def __init__(self, n_fft: int) -> None:
        self._tones = np.arange(-n_fft // 2, n_fft // 2)
        self._columns = {name: tempfile.TemporaryFile() for name in _COLUMNS}
        self._count = 0

    def add(self, gains: Any, tones: Any, row: tuple[int, float, float, float, bool]) -> None:
        """Add gains as [stream, tone], with the frame's start, time, snr, cfo and fcs_ok."""
        csi = np.full((2, len(self._tones)), np.nan, np.complex64)
        csi[: len(gains), tones - self._tones[0]] = gains
        for (name, kind), value in zip(_COLUMNS.items(), (csi, *row)):
            self._columns[name].write(np.asarray(value, kind).tobytes())
        self._count += 1

    def save(self, file: IO[bytes]) -> None:
        with zipfile.ZipFile(file, "w") as archive:
            for name, value in (("version", np.array(VERSION)), ("csi_tones", self._tones)):
                with archive.open(f"{name}.npy", "w") as member:
                    np.save(member, value)
            for name, column in self._columns.items():
                row_shape = (2, len(self._tones)) if name == "csi" else ()
                header = {
                    "descr": np.dtype(_COLUMNS[name]).str,
                    "fortran_order": False,
                    "shape": (self._count, *row_shape),
                }
                with column, archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                    npy.write_array_header_1_0(member, header)  # type: ignore[no-untyped-call]
                    column.seek(0)
                    shutil.copyfileobj(column, member)
