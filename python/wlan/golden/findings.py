# SPDX-License-Identifier: GPL-3.0-or-later
"""The result of a comparison."""

from dataclasses import dataclass, replace

from .stage import Place


@dataclass(frozen=True)
class Finding:
    """How one dump compares with one stage. Positions count from 0."""

    stage: str
    n_bits: int
    read_as: str
    #: Among the bits that both have.
    n_different: int
    #: Bits that the dump has too many, or too few if negative.
    surplus: int
    #: The rest is about the first difference.
    position: int | None = None
    codeword: int | None = None
    unit: str | None = None
    bit: int | None = None
    part: str | None = None
    line: int | None = None
    expected: str = ""
    found: str = ""
    cause: str | None = None
    #: The bits that still differ once the cause is allowed for.
    n_unexplained: int = 0
    frame: int | None = None
    #: In a stage of numbers, the sizes and `position` count "values", and `bit` another item.
    counts: str = "bits"
    item: str = "bit"

    @property
    def ok(self) -> bool:
        return self.position is None

    def at(self, position: int, place: Place | None) -> "Finding":
        """With its first difference there."""
        if not place or not place.unit:
            return replace(self, position=position)
        is_codeword = "codeword" in place.unit
        return replace(
            self,
            position=position,
            frame=place.frame,
            codeword=int(place.unit.rpartition(" ")[2]) if is_codeword else None,
            unit=place.unit,
            bit=place.bit,
            part=place.part or None,
        )
