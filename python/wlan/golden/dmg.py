# SPDX-License-Identifier: GPL-3.0-or-later
"""The stages of a whole DMG or EDMG packet. Its headers lead every stage."""

from dataclasses import dataclass

from .. import wlan_python as wlan
from .encodings import PacketEncoding
from .stage import Bits, Stage, Unit

_HEADER_WORD = {"header": 64, "shortening": 440}
_HEADER_BLOCK = {"copy 0": 224, "copy 1": 224}


@dataclass(frozen=True)
class DmgEncoding(PacketEncoding):
    def describe(self, bits: dict[str, Bits]) -> list[Stage]:
        sizes = wlan.ldpc_parameters(len(self.frame), self.mode)
        n, k = sizes.code.n, sizes.code.k
        units: dict[str, list[Unit]] = {name: [] for name in bits}
        units["scrambled"] = units["data"]

        # A control header has no codeword of its own.
        n_headers = (len(bits["coded"]) - sizes.n_avbits) // (2 * 448)
        for name, n_words in [("header", 1), ("Header-A", 2)][:n_headers]:
            units["data"].append(Unit(name, {"fields": 64 * n_words - 16, "HCS": 16}))
            for word in range(n_words):
                title = f"{name} codeword {word}"
                units["shortened"].append(Unit(title, _HEADER_WORD))
                units["encoded"].append(Unit(title, {**_HEADER_WORD, "parity": 168}))
            units["coded"] += [Unit(f"{name} block {block}", _HEADER_BLOCK) for block in (0, 1)]

        for index, (n_data, n_parity, n_rep) in enumerate(sizes.codewords):
            shortened = {"payload": n_data, "shortening": k - n_data}
            for stage, parts in {
                "data": {"payload": n_data},
                "shortened": shortened,
                "encoded": {**shortened, "punctured parity": n - k - n_parity, "parity": n_parity},
                "coded": {"payload": n_data, "repetition": n_rep, "parity": n_parity},
            }.items():
                units[stage].append(Unit(f"codeword {index}", parts))
        if padding := len(bits["coded"]) - sum(unit.size for unit in units["coded"]):
            for stage in ("data", "coded"):
                units[stage].append(Unit("block padding", {"": padding}))

        abouts = {
            "data": "the headers, the PSDU and its padding",
            "scrambled": "after the scrambler, which leaves the seed clear",
            "shortened": "the information bits of each codeword",
            "encoded": "whole codewords",
            "coded": "as mapped: after puncturing and repetition",
        }
        return [
            Stage(name, about, bits[name], units[name], units[name] is not units["data"])
            for name, about in abouts.items()
        ]
