# SPDX-License-Identifier: GPL-3.0-or-later
"""The stages of EDMG-Header-A in the second or a later PPDU of an A-PPDU."""

from dataclasses import dataclass
from typing import Any, Iterator

import numpy as np

from .. import wlan_python as wlan
from .encodings import ScrambledEncoding, Slip
from .stage import Bits, Stage, Unit, numbered


@dataclass(frozen=True)
class EdmgHeaderEncoding(ScrambledEncoding):
    phy: str
    ncb: int
    nsts: int

    _COPY = 224

    def _header(self) -> wlan.EdmgHeader:
        return wlan.edmg_header_a(self.frame, self.seed, self.phy, self.ncb, self.nsts)

    def settings(self) -> dict[str, Any]:
        mode = {"phy": self.phy, "ncb": self.ncb, "nsts": self.nsts}
        return {**mode, "state": self.seed, "state_after": self._header().state}

    def bits(self) -> dict[str, Bits]:
        return dict(self._header().stages)

    def _copies(self, size: int) -> dict[str, int]:
        parts = {}
        for copy, start in enumerate(range(0, size, self._COPY)):
            left = min(self._COPY, size - start)
            parts[f"header bits of copy {copy}"] = min(64, left)
            parts[f"parity of copy {copy}"] = max(0, left - 64)
        return parts

    def describe(self, bits: dict[str, Bits]) -> list[Stage]:
        def halves(name: str, about: str, parts: dict[str, int]) -> Stage:
            return Stage(name, about, bits[name], numbered("codeword", [parts, parts]))

        data = numbered("codeword", [{"header": 64}, {"header": 48, "HCS": 16}])
        shortened = {"header": 64, "shortening": 440}
        block = self._copies(len(bits["blocks"]) // 2)
        streams = [Unit(f"stream {i // 2}, codeword {i % 2}", block) for i in range(2 * self.nsts)]
        return [
            Stage("data", "the header and its HCS", bits["data"], data, False),
            Stage("scrambled", "after the data scrambler: bq", bits["scrambled"], data, False),
            halves("shortened", "each half with 440 zeros", shortened),
            halves("encoded", "two codewords of 672 bits", {**shortened, "parity": 168}),
            halves("copies", "c1 and c2", self._copies(len(bits["copies"]) // 2)),
            halves("blocks", "cb1 and cb2", block),
            Stage("repeated", "cb1 and cb2 for each stream", bits["repeated"], streams),
            Stage("coded", "after the x^7 + x + 1 mask", bits["coded"], streams),
        ]

    def slips(self) -> Iterator[Slip]:
        repeated = self.bits()["repeated"]
        sequence = wlan.edmg_pn_sequence(len(repeated))
        clear = np.zeros(self._COPY, np.uint8)
        right = np.concatenate([clear, sequence])[:len(repeated)]
        masks = {
            "the mask is x^7 + x^4 + 1, but must be x^7 + x + 1": np.concatenate(
                [clear, wlan.scramble(np.zeros(len(repeated) - self._COPY, np.uint8), 127)]
            ),
            "the mask's register ran during the first 224 bits": np.concatenate(
                [clear, sequence[self._COPY:]]
            ),
            "the mask covers the first 224 bits too": sequence,
        }
        for cause, mask in masks.items():
            yield cause, {"coded": repeated ^ mask}
        for unit, count in (("stream", self.nsts), ("block", 2 * self.nsts)):
            first = right[: len(right) // count]
            # Later ones may have 224 clear bits as the first does, or be masked from their start.
            for later in (first, sequence[: len(first)]):
                mask = np.concatenate([first, np.tile(later, count - 1)])
                yield f"the mask restarts at each {unit}", {"coded": repeated ^ mask}
        yield from super().slips()
