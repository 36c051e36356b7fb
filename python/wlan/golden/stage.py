# SPDX-License-Identifier: GPL-3.0-or-later
"""A stage of an encoding, and how its bits lie in memory words."""

from dataclasses import dataclass, field, replace

import numpy as np
import numpy.typing as npt

Bits = npt.NDArray[np.uint8]

MAX_WIDTH = 4096

#: The part whose bits the standard leaves to the transmitter.
FREE_PART = "post-FEC padding"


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


def numbered(name: str, parts: list[dict[str, int]]) -> list[Unit]:
    return [Unit(f"{name} {index}", each) for index, each in enumerate(parts)]


@dataclass(frozen=True)
class Place:
    """Where a bit of a stage lies. All count from 0."""

    unit: str
    bit: int
    part: str
    frame: int | None = None

    def in_frame(self, frame: int) -> "Place":
        unit = ", ".join(filter(None, (f"frame {frame}", self.unit)))
        return replace(self, unit=unit, frame=frame)


@dataclass(frozen=True)
class Stage:
    name: str
    about: str
    bits: Bits
    units: list[Unit] = field(default_factory=list)
    #: Whether the units stand alone, so that each may start a new word.
    separable: bool = True
    #: In a run of frames, the stage of each. The bits are theirs in turn.
    frames: list["Stage"] = field(default_factory=list)

    @property
    def size(self) -> int:
        return len(self.bits)

    @property
    def n_starts(self) -> int:
        """The most places at which a layout may start a new word."""
        return sum(1 + frame.n_starts for frame in self.frames) + len(self.units) * self.separable

    def free_bits(self) -> npt.NDArray[np.bool_]:
        """For each bit, whether it may have any value."""
        if self.frames:
            return np.concatenate([frame.free_bits() for frame in self.frames])
        parts = [part for unit in self.units for part in unit.parts.items()] or [("", self.size)]
        return np.repeat([name == FREE_PART for name, _ in parts], [size for _, size in parts])

    def place_of(self, position: int) -> Place | None:
        for index, frame in enumerate(self.frames):
            if position < frame.size:
                return (frame.place_of(position) or Place("", position, "")).in_frame(index)
            position -= frame.size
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
    """How bits fill words. Each frame starts a new word, and spare bits are zero."""

    width: int = 8
    bit_order: str = "lsb"
    align: bool = False

    def __post_init__(self) -> None:
        if not 1 <= self.width <= MAX_WIDTH:
            raise ValueError(f"the word width is {self.width}, but must be 1 to {MAX_WIDTH}")

    def _pieces(self, stage: Stage) -> list[int]:
        """The sizes of the runs of bits that each start a new word."""
        if stage.frames:
            return [size for frame in stage.frames for size in self._pieces(frame)]
        if self.align and stage.separable and stage.units:
            return [unit.size for unit in stage.units]
        return [stage.size]

    def positions(self, stage: Stage) -> npt.NDArray[np.int64]:
        """For each bit of the stage, its position among the bits of the words in turn."""
        positions = np.arange(stage.size, dtype=np.int64)
        if len(sizes := np.array(self._pieces(stage))) > 1:
            spare = -sizes % self.width
            positions += np.repeat(np.cumsum(spare) - spare, sizes)
        return positions

    def n_words(self, stage: Stage) -> int:
        return sum(-(-size // self.width) for size in self._pieces(stage))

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
