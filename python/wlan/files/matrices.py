# SPDX-License-Identifier: GPL-3.0-or-later
"""An LDPC code from a file: alist, .qc, rows of shifts, or a parity check matrix as an array."""

import itertools
import math
import os
from typing import Any

import numpy as np

from ..wlan_python import LdpcCode
from . import arrays
from .prototypes import MAX_MATRIX_SIZE, matrix_of, parse_prototype, rows_of, text_from
from .sources import Source, about, name_of, opened, refuse_choice

Rows = list[tuple[int, list[int]]]  # Each with its line.

_MAX_BLOCK_COLUMNS, _MAX_Z = 128, 1024


def sparse_matrix(code: LdpcCode) -> Any:
    """The parity check matrix, with each shift of the prototype written out."""
    from scipy.sparse import csr_matrix

    shifts, z = np.array(code.prototype), code.z
    row, column = (index[:, None] for index in np.nonzero(shifts >= 0))
    rows = row * z + np.arange(z)
    columns = column * z + (np.arange(z) + shifts[row, column]) % z
    ones = np.ones(rows.size, np.uint8)
    return csr_matrix((ones, (rows.ravel(), columns.ravel())), (code.n - code.k, code.n))


def _from_ones(ones: Any, shape: tuple[int, ...], z: int | None) -> LdpcCode:
    """Finds the largest blocks that are all zero or shifted identities."""
    (rows, columns), (m, n) = ones, shape
    if not 0 < m < n:
        raise ValueError(f"the parity check matrix is {m} by {n}, but must be wider than high")
    for size in [z] if z else range(_MAX_Z, 0, -1):
        if math.gcd(m, n) % size or n // size > _MAX_BLOCK_COLUMNS:
            continue
        prototype = np.full((m // size, n // size), -1)
        blocks, shifts = (rows // size, columns // size), (columns - rows) % size
        prototype[blocks] = shifts
        if (prototype[blocks] == shifts).all() and size * (prototype >= 0).sum() == len(rows):
            return LdpcCode.from_prototype(prototype.tolist(), size)
    raise ValueError(
        f"the {m} by {n} matrix is not quasi-cyclic{f' with Z = {z}' if z else ''}: it must be "
        f"at most {_MAX_BLOCK_COLUMNS} columns of blocks, each zero or one shifted identity"
    )


def _is_alist(rows: Rows) -> bool:
    sizes = [len(row) for _, row in rows[:4]]
    return len(rows) > 4 and sizes[:2] == [2, 2] and (sizes[2] > 2 or sizes[3] > 2)


def _ones_listed(weights: list[int], entries: list[int], most: int) -> set[tuple[int, int]]:
    owners = (owner for owner, weight in enumerate(weights) for _ in range(weight))
    ones = set(zip(owners, (entry - 1 for entry in entries)))
    if len(ones) != len(entries) or not all(1 <= entry <= most for entry in entries):
        raise ValueError(f"the alist's entries must be 1 to {most}, with none twice in a list")
    return ones


def _from_alist(rows: Rows, z: int | None) -> LdpcCode:
    """MacKay's format: sizes, largest weights, weights, then the ones of each column and row."""
    n, m = rows[0][1]
    numbers = list(itertools.chain.from_iterable(row for _, row in rows[2:]))
    column_weights, row_weights = numbers[:n], numbers[n : n + m]
    entries = [entry for entry in numbers[n + m :] if entry]  # Zeros only pad a list.
    count = sum(column_weights)
    if min(n, m, *numbers) < 0 or sum(row_weights) != count or len(entries) != 2 * count:
        raise ValueError(
            f"the alist's weights announce {count} ones by column and {sum(row_weights)} by row, "
            f"but it lists {len(entries)} in all"
        )
    ones = _ones_listed(row_weights, entries[count:], n)
    if {(row, col) for col, row in _ones_listed(column_weights, entries[:count], m)} != ones:
        raise ValueError("the alist's columns and rows describe different matrices")
    places = np.array(list(ones), int).reshape(-1, 2).T
    # Some programs list the rows first.
    return _from_ones(places, (m, n), z) if m <= n else _from_ones(places[::-1], (n, m), z)


def _from_qc(rows: Rows, z: int | None) -> LdpcCode:
    """AFF3CT's format: columns, rows and Z, the shifts, and perhaps the columns that are sent."""
    (line, (n_columns, n_rows, own_z)), *rest = rows
    matrix = matrix_of(rest)
    if len(matrix) == n_rows + 1 and set(matrix[-1]) <= {0, 1}:
        if not all(matrix.pop()):
            raise ValueError(f"line {rest[-1][0]}: puncturing is not supported; remove this line")
    if (len(matrix), len(matrix[0])) != (n_rows, n_columns):
        raise ValueError(
            f"line {line} announces {n_columns} columns and {n_rows} rows, "
            f"but there are {len(matrix[0])} and {len(matrix)}"
        )
    if z not in (None, own_z):
        raise ValueError(f"line {line} gives Z as {own_z}, not {z}")
    return LdpcCode.from_prototype(matrix, own_z)


def _from_matrix(matrix: Any, z: int | None) -> LdpcCode:
    """Rows of shifts if Z is known. Otherwise zeros and ones are the parity check matrix."""
    if z is not None:
        return LdpcCode.from_prototype(matrix.tolist(), z)
    if not np.isin(matrix, (0, 1)).all():
        raise ValueError("rows of shifts do not include the block size; give z, or --z")
    return _from_ones(np.nonzero(matrix), matrix.shape, None)


def _from_arrays(source: Source, z: int | None) -> LdpcCode:
    variables = arrays.read_arrays(source, 8 * MAX_MATRIX_SIZE)
    matrix = arrays.only_array(variables, source.choice, "the matrix")
    if len(matrix.shape) != 2 or matrix.dtype.kind not in "buif":
        raise ValueError(f"the array is {matrix.dtype} of shape {matrix.shape}, not a matrix")
    if not isinstance(matrix, np.ndarray):  # Sparse.
        return _from_ones(matrix.nonzero(), matrix.shape, z)
    if not (np.abs(matrix * 1.0) < 2**31).all() or (matrix % 1).any():
        raise ValueError("the matrix must hold whole numbers")
    if matrix.shape[1] > _MAX_BLOCK_COLUMNS and np.isin(matrix, (0, 1)).all():
        return _from_ones(np.nonzero(matrix), matrix.shape, z)
    own_z = arrays.number_named(variables, "z", "blocksize")
    if z is None and own_z and own_z in range(1, _MAX_Z + 1):
        z = int(own_z)
    return _from_matrix(matrix.astype(int), z)


def read_code(path: str | os.PathLike[str], z: int | None = None) -> LdpcCode:
    """This is LdpcCode.from_file."""
    if z is not None and not 1 <= z <= _MAX_Z:
        raise ValueError(f"z is {z}, but must be 1 to {_MAX_Z}")
    with about(name_of(path)), opened(path) as source:
        if source.kind in arrays.KINDS:
            return _from_arrays(source, z)
        refuse_choice(source.choice)
        rows = list(rows_of(text := text_from(source)))
        if _is_alist(rows):
            return _from_alist(rows, z)
        has_head = len(rows) > 1 and len(rows[0][1]) == 3
        if has_head and (source.suffix == ".qc" or len(rows[1][1]) == rows[0][1][0] != 3):
            return _from_qc(rows, z)
        return _from_matrix(np.array(parse_prototype(text)), z)
