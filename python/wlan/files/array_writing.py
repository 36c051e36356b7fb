# SPDX-License-Identifier: GPL-3.0-or-later
"""Writing numpy's .npy and .npz files, and MAT-files."""

import mmap
import struct
import zipfile
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy

_NPY_START = b"\x93NUMPY\x01\x00"
_NPY_ALIGNMENT = 64
_MAPPED_PIECE = 4 << 20


def npy_header(
    dtype: Any, shape: tuple[int, ...], fortran_order: bool = False, size: int = 0, about: str = ""
) -> bytes:
    """At least `size` octets, so that it can be written again as the array grows.

    The header is a Python literal, and so may have the comment `about`.
    """
    descr = npy.dtype_to_descr(np.dtype(dtype))  # type: ignore[no-untyped-call]
    fields = {"descr": descr, "fortran_order": fortran_order, "shape": shape}
    text = (f"{fields} # {about}" if about else f"{fields}").encode()
    rest = len(_NPY_START) + 2 + 1  # With the length, and the line's end.
    text = text.ljust(size - rest)
    text += b" " * (-(rest + len(text)) % _NPY_ALIGNMENT) + b"\n"
    return _NPY_START + struct.pack("<H", len(text)) + text


def _save_mapped(member: IO[bytes], array: Any) -> None:
    """As np.save, but gives each piece of the mapped file back, so that memory does not grow."""
    mapping = array
    while not isinstance(mapping, mmap.mmap):
        mapping = mapping.base
    member.write(npy_header(array.dtype, array.shape))
    step = max(1, _MAPPED_PIECE // array.strides[0])
    for first in range(0, len(array), step):
        member.write(array[first : first + step].tobytes())
        mapping.madvise(mmap.MADV_DONTNEED)


def add_arrays(archive: zipfile.ZipFile, variables: dict[str, Any]) -> None:
    """Adds them to an open .npz."""
    for name, value in variables.items():
        with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
            if isinstance(value, np.memmap) and value.mode == "r":
                _save_mapped(member, value)
            else:
                np.save(member, value)


def save_arrays(file: IO[bytes], variables: dict[str, Any], as_mat: bool) -> None:
    """Writes a MAT-file or an .npz. A MAT-file may be added to by further calls."""
    if as_mat:
        from scipy.io import savemat

        savemat(file, variables, oned_as="column")  # Its header is only at the file's start.
    else:
        with zipfile.ZipFile(file, "w") as archive:  # Unlike np.savez, closed on a full disk too.
            add_arrays(archive, variables)
