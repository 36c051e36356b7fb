# SPDX-License-Identifier: GPL-3.0-or-later
"""A dump as a run of words, kept packed so that a long one takes little memory."""

from dataclasses import dataclass
from typing import Callable

import numpy as np
import numpy.typing as npt

from .stage import Bits, Layout, bits_of

MAX_DUMP_SIZE = 32 << 20

#: The value of a bit that a simulator printed as x or z.
UNKNOWN = 2

#: The bits of each cell, as [cell, bit].
OCTET_BITS = bits_of(bytes(range(256))).reshape(256, 8)


@dataclass(frozen=True)
class Options:
    """What the user says about a dump. None leaves it to the file."""

    width: int | None = None
    bit_order: str | None = None
    align: bool | None = None
    radix: int | None = None
    #: For I and Q, in units of the last place.
    tolerance: int = 1

    def layout(self, width: int) -> Layout:
        return Layout(self.width or width, self.bit_order or "lsb", bool(self.align))


@dataclass(frozen=True)
class Reading:
    """One way to read a dump."""

    #: [word, cell], least significant first. A cell is an octet, or a digit's character.
    cells: npt.NDArray[np.uint8]
    #: [cell, bit]: the bits that each value of a cell stands for.
    table: Bits
    layout: Layout
    #: Gives the line of a word, if the dump has lines.
    line_of: Callable[[int], int] | None = None
    #: For single bits, how many were written without a space between.
    run: int = 1

    def __len__(self) -> int:
        return len(self.cells)

    def words(self, count: int) -> Bits:
        """The first words as [word, bit], least significant bit first."""
        cells = self.cells[:count]
        bits: Bits = self.table[cells].reshape(len(cells), -1)
        return bits[:, : self.layout.width]

    def __str__(self) -> str:
        if self.layout.width == 1:
            return "single bits"
        unit = "octets" if self.layout.width == 8 else f"{self.layout.width}-bit words"
        aligned = ", aligned" if self.layout.align else ""
        return f"{unit}, {self.layout.bit_order.upper()} first{aligned}"


def as_octets(octets: bytes, options: Options) -> Reading:
    """Words wider than an octet are taken as little-endian."""
    layout = options.layout(8)
    size = -(-layout.width // 8)
    if len(octets) % size:
        raise ValueError(f"{len(octets)} octets are not a whole number of {size}-octet words")
    return Reading(np.frombuffer(octets, np.uint8).reshape(-1, size), OCTET_BITS, layout)


def as_bits(bits: npt.ArrayLike) -> Reading:
    return Reading(np.asarray(bits, np.uint8).reshape(-1, 1), OCTET_BITS[:, :1], Layout(1))
