# SPDX-License-Identifier: GPL-3.0-or-later
"""Vectors for a decoder: quantised soft values in, and bits out."""

from dataclasses import asdict, dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from .. import wlan_python as wlan
from .codewords import LdpcEncoding
from .encodings import PacketEncoding
from .numbers import FixedPoint, NumberStage, Values
from .seeded import gaussian_noise
from .stage import Place, Stage, bits_of

DECODER_STAGES = ("soft", "decoded")


@dataclass(frozen=True)
class NoisyChannel:
    """The coded bits as BPSK in white noise. Without noise, a value is half of full scale."""

    ebn0: float
    soft_bits: int
    invert_soft: bool
    random_seed: int

    def settings(self) -> dict[str, Any]:
        return asdict(self)

    def _received(self, sent: Stage, rate: str, index: int) -> Values:
        deviation = (2 * float(Fraction(rate)) * 10 ** (self.ebn0 / 10)) ** -0.5
        noise = deviation * gaussian_noise(len(sent.bits), self.random_seed, index)
        scaled = (2.0 * sent.bits - 1 + noise) * 2 ** (self.soft_bits - 2)
        return FixedPoint(self.soft_bits).quantized(scaled)[:, 0].astype(np.int16)

    def stages(
        self, encoding: PacketEncoding | LdpcEncoding, stages: list[Stage], index: int
    ) -> tuple[NumberStage, Stage]:
        """`stages` are those of the encoding, which is frame `index` of its run."""
        given, sent = stages[0], stages[-1]
        if isinstance(encoding, LdpcEncoding):
            soft = self._received(sent, encoding.code.rate, index)
            bits = encoding.code.decode(soft.reshape(-1, encoding.code.n)).bits.ravel()
        else:
            soft = self._received(sent, encoding.mode.rate, index)
            bits = bits_of(wlan.decode(soft, len(encoding.frame), encoding.mode).psdu)
            given = replace(given, units=[])

        def locate(position: int) -> Place:
            return sent.place_of(position) or Place("", position, "")

        about = f"{sent.name} in noise, positive for {0 if self.invert_soft else 1}"
        values, number = -soft if self.invert_soft else soft, FixedPoint(self.soft_bits)
        return (
            NumberStage("soft", about, values, number, "bit", locate),
            replace(given, name="decoded", about="what our decoder makes of soft", bits=bits),
        )
