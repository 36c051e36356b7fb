# SPDX-License-Identifier: GPL-3.0-or-later
"""A stage of an encoding, and how its bits lie in memory words."""

from dataclasses import dataclass, field

import numpy as np
import numpy.typing as npt

Bits = npt.NDArray[np.uint8]

MAX_WIDTH = 4096


def bits_of(octets: bytes) -> Bits:
    """The bits of some octets in air order."""
    return np.unpackbits(np.frombuffer(octets, np.uint8), bitorder="little")


def octets_of(bits: Bits) -> bytes:
    return np.packbits(bits, bitorder="little").tobytes()


def text_of(bits: Bits) -> str:
    """One character a bit, with x for the value 2, an unknown bit."""
    return np.frombuffer(b"01x", np.uint8)[bits].tobytes().decode()


def reversed_in_groups(bits: Bits, size: int, unit: int = 1) -> Bits:
    """Reverses the order of the units of bits in each group. A partial group stays."""
    whole = len(bits) // size * size
    groups = bits[:whole].reshape(-1, size // unit, unit)
    return np.concatenate([groups[:, ::-1].ravel(), bits[whole:]])


@dataclass(frozen=True)
class Unit:
    """A codeword, block or symbol, made of parts that each have a name and a size in bits."""

    name: str
    parts: dict[str, int]

    @property
    def size(self) -> int:
        return sum(self.parts.values())


@dataclass(frozen=True)
class Place:
    """Where a bit of a stage lies. All count from 0."""

    unit: str
    bit: int
    part: str


@dataclass(frozen=True)
class Stage:
    name: str
    about: str
    bits: Bits
    units: list[Unit] = field(default_factory=list)
    #: Whether the units stand alone, so that each may start a new word.
    separable: bool = True

    def place_of(self, position: int) -> Place | None:
        for unit in self.units:
            end = 0
            for part, size in unit.parts.items():
                end += size
                if position < end:
                    return Place(unit.name, position, part)
            position -= end
        return None


@dataclass(frozen=True)
class Layout:
    """How bits fill words. Spare bits of a word are zero."""

    width: int = 8
    bit_order: str = "lsb"
    align: bool = False

    def __post_init__(self) -> None:
        if not 1 <= self.width <= MAX_WIDTH:
            raise ValueError(f"the word width is {self.width}, but must be 1 to {MAX_WIDTH}")

    def positions(self, stage: Stage) -> npt.NDArray[np.int64]:
        """For each bit of the stage, its position among the bits of the words in turn."""
        positions = np.arange(len(stage.bits), dtype=np.int64)
        if self.align and stage.separable and stage.units:
            sizes = np.array([unit.size for unit in stage.units])
            spare = -sizes % self.width
            positions += np.repeat(np.cumsum(spare) - spare, sizes)
        return positions

    def words(self, stage: Stage) -> Bits:
        """The stage as [word, bit], with each word's least significant bit first."""
        positions = self.positions(stage)
        words = np.zeros((positions[-1] // self.width + 1, self.width), np.uint8)
        words.ravel()[positions] = stage.bits
        return words if self.bit_order == "lsb" else words[:, ::-1]

    def stream(self, words: Bits) -> Bits:
        """The bits of words as from words(), in turn. Bits above the width are left out."""
        words = words[:, :self.width]
        return (words if self.bit_order == "lsb" else words[:, ::-1]).ravel()
