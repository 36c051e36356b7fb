# SPDX-License-Identifier: GPL-3.0-or-later
"""What all encodings with golden vectors share: their stages, and the usual slips in them."""

import contextlib
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Any, Collection, Iterator

from .. import wlan_python as wlan
from .stage import Bits, Stage, bits_of, octets_of, reversed_in_groups

#: What went wrong, and the bits of the stages that it gives.
Slip = tuple[str, dict[str, Bits]]

#: The seeds of a 7-bit scrambler, which are few enough to try them all.
SHORT_SEEDS = range(1, 128)


@dataclass(frozen=True)
class Encoding(ABC):
    """A frame with the settings to encode it."""

    frame: bytes

    @abstractmethod
    def settings(self) -> dict[str, Any]:
        """What a reader needs, besides the frame, to encode it again."""

    @abstractmethod
    def bits(self) -> dict[str, Bits]:
        """The library's stages, in order."""

    @abstractmethod
    def describe(self, bits: dict[str, Bits]) -> list[Stage]:
        """The result of bits(), with what each stage is made of."""

    @abstractmethod
    def slips(self) -> Iterator[Slip]:
        """The likeliest come first."""

    def slips_starting(self, stage: str, starts: Collection[bytes]) -> Iterator[Slip]:
        """Of slips too many to try, those with which the stage has one of these first bits."""
        return iter(())

    def in_run(self, index: int) -> "Encoding":
        """With the settings for that frame of a run."""
        return self

    def other_modes(self) -> Iterator[tuple[str, "Encoding"]]:
        """The same frame with one option changed, and that option."""
        return iter(())

    def _mirrored(self) -> "Encoding":
        """With the bits of each octet of the frame reversed."""
        return replace(self, frame=octets_of(reversed_in_groups(bits_of(self.frame), 8)))

    def stages(self) -> list[Stage]:
        if not self.frame:
            raise ValueError("the frame is empty, so there is no data field")
        given = Stage("input", "the octets as given", bits_of(self.frame))
        return [given, *self.describe(self.bits())]


@dataclass(frozen=True)
class ScrambledEncoding(Encoding):
    seed: int

    @property
    def degree(self) -> int:
        return 7

    def in_run(self, index: int) -> Encoding:
        return replace(self, seed=(self.seed + index - 1) % (2**self.degree - 1) + 1)

    def _seed_slip(self, seed: int) -> Slip:
        cause = f"the scrambler started from {seed}, not from {self.seed}"
        return cause, replace(self, seed=seed).bits()

    def slips(self) -> Iterator[Slip]:
        backwards = int(f"{self.seed:0{self.degree}b}"[::-1], 2)
        if backwards != self.seed:
            cause = f"the seed is reversed: {backwards} for {self.seed}; x1 belongs in bit 0"
            yield cause, replace(self, seed=backwards).bits()
        cause = "the input's octets were mirrored: each is sent least significant bit first"
        yield cause, self._mirrored().bits()
        for seed in SHORT_SEEDS:
            if seed not in (self.seed, backwards):
                yield self._seed_slip(seed)


@dataclass(frozen=True)
class PacketEncoding(ScrambledEncoding):
    """A frame in a mode."""

    mode: wlan.Mode

    @staticmethod
    def seed_sent(mode: wlan.Mode, seed: int) -> int:
        """The seed that the library uses when it is given this one."""
        return seed

    @property
    def degree(self) -> int:
        return self.mode.scrambler_degree

    def settings(self) -> dict[str, Any]:
        return {**self.mode.as_dict(), "seed": self.seed}

    def bits(self) -> dict[str, Bits]:
        return dict(wlan.stages(self.frame, self.mode, self.seed))

    def other_modes(self) -> Iterator[tuple[str, Encoding]]:
        offered = wlan.mode_formats()[self.mode.format]
        choices: dict[str, Any] = {"mcs": offered.mcs, "bandwidth": offered.bandwidths}
        choices.update(coding=["ldpc", "bcc"], stbc=range(3), streams=range(1, 9))
        for name, values in choices.items():
            for value in values:
                with contextlib.suppress(ValueError):  # There is no such mode.
                    if (mode := self.mode.replace(**{name: value})) != self.mode:
                        yield f"--{name} {value}", replace(self, mode=mode)
        if not self.mode.dcm:
            with contextlib.suppress(ValueError):
                yield "--dcm", replace(self, mode=self.mode.replace(dcm=True))
