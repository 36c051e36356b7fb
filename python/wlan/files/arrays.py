# SPDX-License-Identifier: GPL-3.0-or-later
"""The variables in numpy's .npy and .npz files, and in MAT-files."""

import contextlib
import sys
import warnings
from typing import Any, Iterator

import numpy as np

from . import kinds
from .mat_check import check_mat_file, check_sparse
from .sources import PIECE_SIZE, Source, check_unpacked_size, listed

KINDS = (kinds.NPY, kinds.NPZ, kinds.MAT)


@contextlib.contextmanager
def _loading_with(library: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except Exception as error:  # Both libraries report damage with errors of many types.
        if getattr(error, "errno", None):
            raise
        cause = "it is cut off" if "mmap length" in str(error) else str(error).partition("\n")[0]
        raise ValueError(f"{library} cannot load it: {cause or 'it is damaged':.200}") from None


def _fields(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    """A variable, or each field of a struct as NAME.FIELD."""
    if getattr(value, "size", 0) == 1 and value.dtype.names:
        for field in value.dtype.names:
            yield from _fields(f"{name}.{field}", value[field].item())
    elif hasattr(value, "dtype"):
        if hasattr(value, "indptr"):
            check_sparse(value)
        yield name, value


def _mat_variables(source: Source, limit: int | None) -> dict[str, Any]:
    from scipy.io import loadmat

    source.on_disk(limit)
    check_mat_file(source.file, limit)
    with _loading_with("scipy"):
        variables = loadmat(source.file).items()
    return dict(field for each in variables if each[0][:2] != "__" for field in _fields(*each))


def _npy_array(source: Source, limit: int | None) -> Any:
    """A large array is mapped, so that only the part in use takes memory."""
    path = source.on_disk(limit)
    if limit:
        check_unpacked_size(source.size or 0, limit)
    with _loading_with("numpy"):
        mapped = np.load(path, mmap_mode="r", allow_pickle=False)
        if not mapped.itemsize:
            raise ValueError("its items have no size")
        if mapped.dtype.kind == "U":
            codes = mapped.ravel("K").view(f"{mapped.dtype.byteorder}u4")
            if codes.max(initial=0) > sys.maxunicode:
                raise ValueError("its text is not Unicode")
        return mapped if mapped.nbytes > PIECE_SIZE else np.array(mapped)


def _npz_variables(source: Source, limit: int | None) -> dict[str, Any]:
    variables, total = {}, 0
    for name, opener in source.members.items():
        member = opener()
        total += member.size or 0
        check_unpacked_size(total, limit)
        if member.kind != kinds.NPY:
            raise ValueError(f"its member {name:.40} is not {kinds.NPY.words}")
        variables[name.removesuffix(".npy")] = _npy_array(member, limit)
        member.file.close()
    return variables


def read_arrays(source: Source, limit: int | None = None) -> dict[str, Any]:
    """Returns the arrays by name. That of an .npy is called "". Nothing is unpickled."""
    if source.kind == kinds.NPY:
        return {"": _npy_array(source, limit)}
    return (_mat_variables if source.kind == kinds.MAT else _npz_variables)(source, limit)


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
