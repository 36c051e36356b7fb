# SPDX-License-Identifier: GPL-3.0-or-later
"""The variables in numpy's .npy and .npz files, and in MAT-files."""

import struct
import warnings
import zipfile
import zlib
from typing import IO, Any, Iterator

import numpy as np
from numpy.lib import format as npy

from . import kinds
from .sources import Source, check_unpacked_size, listed

KINDS = (kinds.NPY, kinds.NPZ, kinds.MAT)

_MAT_HEADER_SIZE, _MAT_COMPRESSED = 128, 15
_PIECE_SIZE = 1 << 20
_NPY_HEADER_SIZE = 256


def _unpacked_sizes(file: IO[bytes]) -> Iterator[int]:
    """Sizes that add up to a MAT-file's, once its variables are decompressed."""
    header = file.read(_MAT_HEADER_SIZE)
    tag = struct.Struct(">II" if header.endswith(b"MI") else "<II")
    while header.endswith((b"IM", b"MI")) and len(octets := file.read(tag.size)) == tag.size:
        kind, size = tag.unpack(octets)
        end = file.tell() + size
        unpacker = zlib.decompressobj()
        while kind == _MAT_COMPRESSED and not unpacker.eof:
            packed = unpacker.unconsumed_tail or file.read(min(1 << 16, end - file.tell()))
            if not packed:
                break
            yield len(unpacker.decompress(packed, _PIECE_SIZE))
        yield 0 if kind == _MAT_COMPRESSED else size
        file.seek(end)


def _fields(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    """A variable, or each field of a struct as NAME.FIELD."""
    if getattr(value, "size", 0) == 1 and value.dtype.names:
        for field in value.dtype.names:
            yield from _fields(f"{name}.{field}", value[field].item())
    elif hasattr(value, "dtype"):
        yield name, value


def _mat_variables(source: Source, limit: int | None) -> dict[str, Any]:
    from scipy.io import loadmat

    source.on_disk(limit)
    check_unpacked_size(source.size or 0, limit)
    total = 0
    for size in _unpacked_sizes(source.file):
        total += size
        check_unpacked_size(total, limit)
    source.file.seek(0)
    variables = loadmat(source.file).items()
    return dict(field for each in variables if each[0][:2] != "__" for field in _fields(*each))


def _npy_array(source: Source, limit: int | None) -> Any:
    """A large array is mapped, so that only the part in use takes memory."""
    path = source.on_disk(limit)
    if limit:
        check_unpacked_size(source.size or 0, limit)
    mapped = np.load(path, mmap_mode="r", allow_pickle=False)
    return mapped if mapped.nbytes > _PIECE_SIZE else np.array(mapped)


def _npz_variables(source: Source, limit: int | None) -> dict[str, Any]:
    variables, total = {}, 0
    for name, opener in source.members.items():
        member = opener()
        total += member.size or 0
        check_unpacked_size(total, limit)
        variables[name.removesuffix(".npy")] = _npy_array(member, limit)
        member.file.close()
    return variables


def read_arrays(source: Source, limit: int | None = None) -> dict[str, Any]:
    """Returns the arrays by name. That of an .npy is called "". Nothing is unpickled."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            if source.kind == kinds.NPY:
                return {"": _npy_array(source, limit)}
            return (_mat_variables if source.kind == kinds.MAT else _npz_variables)(source, limit)
    except Exception as error:  # Both libraries report damage with errors of many types.
        if getattr(error, "errno", None) or "the limit of" in str(error):
            raise
        cause = "it is cut off" if "mmap length" in str(error) else error
        reader = "scipy" if source.kind == kinds.MAT else "numpy"
        raise ValueError(f"{reader} cannot load it: {cause}") from None


def chosen(variables: dict[str, Any], choice: list[str]) -> list[Any]:
    for name in choice:
        if name not in variables:
            raise ValueError(f"it has no variable {name!r}, only {listed(variables) or 'an array'}")
    return [variables[name] for name in choice]


def only_array(variables: dict[str, Any], choice: list[str], wanted: str) -> Any:
    """The variable that is chosen, or else the only one that is more than a single number."""
    names = choice or [name for name, value in variables.items() if np.prod(value.shape) > 1]
    names = names or list(variables)
    if len(names) != 1:
        raise ValueError(f"choose {wanted} as FILE:NAME from {listed(names) or 'no variables'}")
    return chosen(variables, names)[0]


def number_named(variables: dict[str, Any], *names: str) -> float | None:
    """The real number that has one of these names, whatever its case, underscores or struct."""
    for name, value in variables.items():
        plain = name.rpartition(".")[2].lower().replace("_", "")
        if plain in names and np.prod(value.shape) == 1 and value.dtype.kind in "iuf":
            return float(value.sum())
    return None


def npy_header(
    dtype: Any, shape: tuple[int, ...], fortran_order: bool = False, size: int = _NPY_HEADER_SIZE
) -> bytes:
    """A header of fixed size, which can be written again as the array grows."""
    descr = npy.dtype_to_descr(np.dtype(dtype))  # type: ignore[no-untyped-call]
    text = repr({"descr": descr, "fortran_order": fortran_order, "shape": shape}).encode()
    size -= 10
    return b"\x93NUMPY\x01\x00" + struct.pack("<H", size) + text.ljust(size - 1) + b"\n"


def save_arrays(file: IO[bytes], variables: dict[str, Any], as_mat: bool) -> None:
    """Writes a MAT-file or an .npz."""
    if not as_mat:
        with zipfile.ZipFile(file, "w") as archive:  # Unlike np.savez, closed on a full disk too.
            for name, value in variables.items():
                with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                    np.save(member, value)
        return
    from scipy.io import savemat

    savemat(file, variables, oned_as="column")
