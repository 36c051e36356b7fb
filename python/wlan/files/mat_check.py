# SPDX-License-Identifier: GPL-3.0-or-later
"""Checking a MAT-file before scipy loads it.

scipy trusts a file's types, sizes and sparse indices, so one damaged octet can crash it or take
all memory. This steps through the elements in the order in which scipy will read them.
"""

import math
import os
import struct
import zlib
from typing import IO, Any

from .sources import PIECE_SIZE, check_unpacked_size

_HEADER_SIZE = 128
_MATRIX, _COMPRESSED = 14, 15
_DATA_TYPES = frozenset({1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18})
_CELL, _STRUCT, _OBJECT, _CHAR, _SPARSE, _FUNCTION, _OPAQUE = 1, 2, 3, 4, 5, 16, 17
_IS_COMPLEX = 1 << 11
_MAX_DEPTH = 100
_ARRAY_COST = 128  # The octets that even an empty array takes, once loaded.
_VERSION_4_SIZES = (8, 4, 4, 2, 2, 1)


def _damaged(cause: str) -> ValueError:
    return ValueError(f"the MAT-file is damaged: {cause}")


class _Elements:
    """The variables of version 5, which MATLAB's -v6 and -v7 write."""

    def __init__(self, file: IO[bytes], limit: int | None) -> None:
        self._file, self._limit = file, limit
        self._order = "<" if file.read(_HEADER_SIZE).endswith(b"IM") else ">"
        self._unpacker: Any = None
        self._total = 0

    def _count(self, size: int) -> None:
        self._total += size
        check_unpacked_size(self._total, self._limit)

    def _some(self, count: int) -> bytes:
        if not self._unpacker:
            return self._file.read(count)
        while not self._unpacker.eof:
            packed = self._unpacker.unconsumed_tail or self._file.read(1 << 14)
            if (octets := self._unpacker.decompress(packed, count)) or not packed:
                return bytes(octets)
        return b""

    def _take(self, count: int, keep: bool = True) -> bytes:
        pieces = []
        while count:
            if not (piece := self._some(min(count, PIECE_SIZE))):
                raise _damaged("a variable is cut off")
            self._count(len(piece))
            count -= len(piece)
            pieces += [piece] * keep
        return b"".join(pieces)

    def _tag(self) -> tuple[int, ...]:
        return struct.unpack(f"{self._order}II", self._take(8))

    def _data(self, keep: bool = False) -> tuple[int, bytes]:
        """The next element's size, and its contents if they are wanted."""
        tag = self._take(8)
        kind, size = struct.unpack(f"{self._order}II", tag)
        if kind & 0xFFFF not in _DATA_TYPES:
            raise _damaged(f"an element has the type {kind & 0xFFFF}, where data belongs")
        if kind >> 16:  # Up to four octets lie in the tag itself.
            return kind >> 16, tag[4 : 4 + (kind >> 16)]
        octets, padding = self._take(size, keep), -size % 8
        while padding and (piece := self._some(padding)):  # The last element may lack it.
            padding -= len(piece)
        return size, octets

    def _integers(self) -> list[int]:
        octets = self._data(keep=True)[1]
        if not 4 <= len(octets) <= 128:
            raise _damaged(f"an array's sizes take {len(octets)} octets")
        return list(struct.unpack_from(f"{self._order}{len(octets) // 4}I", octets))

    def _n_fields(self) -> int:
        width = self._integers()[0]
        return self._data()[0] // max(1, width)

    def _inner_arrays(self, kind: int, flags: int) -> int:
        """Steps over an array's own elements, and counts the arrays that it holds."""
        if kind == _OPAQUE:
            for _ in range(3):
                self._data()
            return 1
        items = math.prod(self._integers())
        for _ in range(2 if kind == _OBJECT else 1):  # Its name, and its class's.
            self._data()
        if kind in (_CELL, _STRUCT, _OBJECT):
            self._count(8 * items)
            return items if kind == _CELL else items * self._n_fields()
        if kind == _FUNCTION:
            return 1
        parts = 2 if flags & _IS_COMPLEX and kind != _CHAR else 1
        sizes = [self._data()[0] for _ in range(parts + (2 if kind == _SPARSE else 0))]
        if kind == _CHAR and not sizes[0]:  # scipy fills it with spaces.
            self._count(4 * items)
        return 0

    def _array(self, kind: int, size: int, depth: int) -> None:
        if kind != _MATRIX:
            raise _damaged(f"an element has the type {kind}, where an array belongs")
        if depth > _MAX_DEPTH:
            raise ValueError("its cells or structs are nested too deeply")
        self._count(_ARRAY_COST)
        if size or not depth:
            self._tag()
            flags = self._tag()[0]
            if not _CELL <= flags & 0xFF <= _OPAQUE:
                raise _damaged(f"an array has the class {flags & 0xFF}")
            for _ in range(self._inner_arrays(flags & 0xFF, flags)):
                kind, size = self._tag()
                self._array(kind, size, depth + 1)

    def check(self, file_size: int) -> None:
        while self._file.tell() < file_size:
            kind, size = self._tag()
            end = self._file.tell() + size
            if kind == _COMPRESSED:
                self._unpacker = zlib.decompressobj()
                kind, size = self._tag()
            self._array(kind, size, 0)
            self._unpacker = None
            self._file.seek(end)


def _check_version_4(file: IO[bytes], file_size: int) -> None:
    while len(header := file.read(20)) == 20:
        code, rows, columns, is_complex, name_size = struct.unpack("<5I", header)
        precision, kind = divmod(code, 10)
        if precision >= len(_VERSION_4_SIZES) or max(rows, columns) >= 2**31:
            raise _damaged(f"a variable has the type {code}, and is {rows} by {columns}")
        parts = 2 if is_complex == 1 and kind != 2 else 1  # A sparse one has a column for them.
        size = name_size + rows * columns * parts * _VERSION_4_SIZES[precision]
        if file.tell() + size > file_size:
            raise _damaged("a variable is cut off")
        file.seek(size, os.SEEK_CUR)


def check_mat_file(file: IO[bytes], limit: int | None) -> None:
    """`limit` is on the octets that the variables take, once decompressed."""
    size = file.seek(0, os.SEEK_END)
    check_unpacked_size(size, limit)
    file.seek(0)
    is_version_4 = 0 in file.read(4)
    file.seek(0)
    try:
        if is_version_4:
            _check_version_4(file, size)
        else:
            _Elements(file, limit).check(size)
    except zlib.error:
        raise _damaged("a variable cannot be decompressed") from None
    file.seek(0)


def check_sparse(matrix: Any) -> None:
    """For a matrix in compressed columns, as scipy has loaded it."""
    rows, starts = matrix.indices, matrix.indptr  # Differences of `starts` could overflow.
    if (starts[1:] < starts[:-1]).any() or ((rows < 0) | (rows >= matrix.shape[0])).any():
        raise _damaged("a sparse matrix has entries outside its size")
