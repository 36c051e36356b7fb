# SPDX-License-Identifier: GPL-3.0-or-later
"""Bare LDPC codewords, with no scrambling, shortening or puncturing."""

from dataclasses import dataclass, replace
from typing import Any, Iterator

import numpy as np

from .. import wlan_python as wlan
from .encodings import Encoding, Slip
from .stage import Bits, Stage, Unit, bits_of, reversed_in_groups


@dataclass(frozen=True)
class LdpcEncoding(Encoding):
    """The frame has the information bits of any number of codewords, each in whole octets."""

    code: wlan.LdpcCode

    def settings(self) -> dict[str, Any]:
        return {"n": self.code.n, "k": self.code.k, "z": self.code.z}

    def bits(self) -> dict[str, Bits]:
        k, size = self.code.k, -(-self.code.k // 8)
        if not self.frame or len(self.frame) % size:
            raise ValueError(
                f"the frame has {len(self.frame)} octets, but each codeword takes {size}, "
                f"or {k} binary digits"
            )
        data = bits_of(self.frame).reshape(-1, 8 * size)[:, :k]
        return {"data": data.ravel(), "encoded": self.code.encode(data).ravel()}

    def describe(self, bits: dict[str, Bits]) -> list[Stage]:
        n, k = self.code.n, self.code.k
        names = [f"codeword {index}" for index in range(len(bits["data"]) // k)]
        data = [Unit(name, {"payload": k}) for name in names]
        encoded = [Unit(name, {"payload": k, "parity": n - k}) for name in names]
        return [
            Stage("data", f"{k} information bits for each codeword", bits["data"], data),
            Stage("encoded", f"codewords of {n} bits", bits["encoded"], encoded),
        ]

    def stages(self) -> list[Stage]:
        return self.describe(self.bits())

    def slips(self) -> Iterator[Slip]:
        z, bits = self.code.z, self.bits()
        shifts = np.array(self.code.prototype)
        left = wlan.LdpcCode.from_prototype(np.where(shifts < 0, -1, -shifts % z), z)
        yield "the matrix's blocks are shifted left, not right", replace(self, code=left).bits()
        yield "the input's octets were mirrored", self._mirrored().bits()
        backwards = {name: reversed_in_groups(stage, z) for name, stage in bits.items()}
        yield f"each block of {z} bits is reversed", backwards
