# SPDX-License-Identifier: GPL-3.0-or-later
"""The stages after coding, down to the samples."""

from dataclasses import dataclass
from typing import Any, Iterator

import numpy as np

from .. import wlan_python as wlan
from .encodings import PacketEncoding
from .numbers import FixedPoint, NumberStage
from .stage import Bits, Place, Stage, Unit

WAVEFORM_STAGES = ("parsed", "interleaved", "points", "tones", "samples")


def _by_symbol(name: str, about: str, bits: Bits) -> Stage:
    streams, symbols, size = bits.shape
    units = [Unit(f"stream {i}, symbol {j}", {"": size}) for i, j in np.ndindex(streams, symbols)]
    return Stage(name, about, bits.ravel(), units)


@dataclass(frozen=True)
class Waveform:
    number: FixedPoint
    window: bool
    oversample: int

    def settings(self) -> dict[str, Any]:
        number = {"iq_bits": self.number.bits, "fraction_bits": self.number.fraction_bits}
        return {**number, "window": self.window, "oversample": self.oversample}

    def stages(self, encoding: PacketEncoding, coded: Bits) -> Iterator[Stage | NumberStage]:
        """A format that is not OFDM has only the samples."""
        if traced := wlan.symbol_stages(coded, len(encoding.frame), encoding.mode):
            yield _by_symbol("parsed", "after the stream parser", traced["parsed"])
            about = "after the interleaver or tone mapper"
            yield _by_symbol("interleaved", about, traced["interleaved"])
            yield self._tones("points", "on the data tones", traced["points"], "data tone", 0)
            about, tones = "with STBC and pilots, lowest tone first", traced["tones"]
            yield self._tones("tones", about, tones, "tone", -tones.shape[2] // 2)
        yield self._samples(encoding, traced.get("fields", []))

    def _tones(self, name: str, about: str, values: Any, item: str, first: int) -> NumberStage:
        def locate(stream: int, symbol: int, index: int) -> Place:
            return Place(f"stream {stream}, symbol {symbol}", first + index, "")

        return NumberStage(name, about, values, self.number, item, locate)

    def _samples(self, encoding: PacketEncoding, fields: list[tuple[str, int, int]]) -> NumberStage:
        mode = encoding.mode
        samples = wlan.transmit(encoding.frame, mode, encoding.seed, self.window, self.oversample)
        rate = mode.sample_rate * self.oversample
        ends = np.cumsum([round(count * ns * 1e-9 * rate) for _, count, ns in fields])

        def locate(antenna: int, sample: int) -> Place:
            part = ""
            if fields:  # The window starts early by half of what it adds.
                index = np.searchsorted(ends, sample - (samples.shape[1] - ends[-1]) // 2, "right")
                part = fields[min(int(index), len(fields) - 1)][0]
            return Place(f"antenna {antenna}", sample, part)

        about = f"the whole packet at {rate / 1e6:g} MS/s"
        return NumberStage("samples", about, samples, self.number, "sample", locate)
