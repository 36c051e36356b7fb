# SPDX-License-Identifier: GPL-3.0-or-later
"""Stages that hold numbers, not bits: soft values, points, tones and samples."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Callable

import numpy as np
import numpy.typing as npt

from .stage import Place

Values = npt.NDArray[Any]


@dataclass(frozen=True)
class FixedPoint:
    """Two's complement. A complex word has I in its lower half and Q in its upper half."""

    bits: int
    fraction_bits: int = 0
    is_complex: bool = False

    @property
    def width(self) -> int:
        return self.bits * (2 if self.is_complex else 1)

    @property
    def largest(self) -> int:
        return (1 << self.bits - 1) - 1

    def scaled(self, values: Values) -> Values:
        """As [value, part] in units of the last place, neither rounded nor limited."""
        flat = np.ravel(values)
        parts = np.stack([flat.real, flat.imag], 1) if self.is_complex else flat[:, None]
        scaled: Values = np.ldexp(parts.astype(np.float64), self.fraction_bits)
        return scaled

    def quantized(self, values: Values) -> Values:
        """Rounds to the nearest, and saturates at the same size on both sides."""
        rounded: Values = np.clip(np.rint(self.scaled(values)), -self.largest, self.largest)
        return rounded.astype(np.int32)

    def words(self, parts: Values) -> Values:
        unsigned = (parts.astype(np.int64) % (1 << self.bits)).astype(np.uint64)
        shifts = np.arange(parts.shape[1], dtype=np.uint64) * np.uint64(self.bits)
        words: Values = (unsigned << shifts).sum(axis=1, dtype="<u8")
        return words

    def __str__(self) -> str:
        number = f"{self.bits}-bit two's complement"
        if not self.is_complex:
            return f"one value in {number}"
        return f"I below and Q above, each in {number} with {self.fraction_bits} fraction bits"


@dataclass(frozen=True)
class NumberStage:
    name: str
    about: str
    #: Before rounding.
    values: Values
    number: FixedPoint
    #: What the last axis counts, and where the value with some indices lies.
    item: str
    locate: Callable[..., Place]
    #: In a run of frames, the stage of each. The values are theirs in turn.
    frames: list["NumberStage"] = field(default_factory=list)

    @property
    def size(self) -> int:
        return self.values.size

    @cached_property
    def parts(self) -> Values:
        """The integers, as [value, part]."""
        return self.number.quantized(self.values)

    @property
    def n_saturated(self) -> int:
        return int(np.count_nonzero(abs(self.number.scaled(self.values) - self.parts) > 0.5))

    def place_of(self, position: int) -> Place | None:
        for index, frame in enumerate(self.frames):
            if place := frame.place_of(position):
                return place.in_frame(index)
            position -= frame.size
        if self.frames or position >= self.size:
            return None
        return self.locate(*map(int, np.unravel_index(position, self.values.shape)))
