# SPDX-License-Identifier: GPL-3.0-or-later
"""The stages of a whole 802.11b packet, which has no channel code."""

from dataclasses import dataclass

import numpy as np

from .. import wlan_python as wlan
from .encodings import Encoding, PacketEncoding
from .stage import Bits, Stage, Unit

DEFAULT_SEED = 93

_HEADER = {"SIGNAL": 8, "SERVICE": 8, "LENGTH": 16, "CRC": 16}
_SFD_SIZE = 16


@dataclass(frozen=True)
class DsssEncoding(PacketEncoding):
    @staticmethod
    def seed_sent(mode: wlan.Mode, seed: int) -> int:
        """The library puts the standard's seed for the preamble in place of its default."""
        sent = wlan.encode(b"\0", mode, seed)
        for other in range(1, 127):
            if other != DEFAULT_SEED and np.array_equal(wlan.encode(b"\0", mode, other), sent):
                return other
        return seed

    def in_run(self, index: int) -> Encoding:
        return self  # Every packet has the same seed.

    def describe(self, bits: dict[str, Bits]) -> list[Stage]:
        n_psdu = 8 * len(self.frame)
        n_sync = len(bits["data"]) - n_psdu - sum(_HEADER.values()) - _SFD_SIZE
        units = [
            Unit("preamble", {"SYNC": n_sync, "SFD": _SFD_SIZE}),
            Unit("header", _HEADER),
            Unit("PSDU", {"": n_psdu}),
        ]
        return [
            Stage("data", "the preamble, the header and the PSDU", bits["data"], units),
            Stage("scrambled", "after the scrambler, as modulated", bits["scrambled"], units),
        ]
