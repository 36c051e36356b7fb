# SPDX-License-Identifier: GPL-3.0-or-later
"""The stages of an OFDM packet's data field."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Collection, Iterator

from .. import wlan_python as wlan
from .encodings import SHORT_SEEDS, PacketEncoding, Slip
from .stage import FREE_PART, Bits, Stage, Unit, numbered, octets_of

#: So many first bits of each stage depend on the seed alone.
SERVICE_BITS = 16


def _with_padding(words: list[dict[str, int]], place: int, size: int) -> list[dict[str, int]]:
    """The parts of each codeword, with post-FEC padding after the first `place` bits of all."""
    padded: list[dict[str, int]] = []
    for parts in words:
        padded.append({})
        for name, count in parts.items():
            if 0 < place <= count:
                rest = {f"{name}, after the padding": count - place}
                padded[-1].update({name: place, FREE_PART: size, **rest})
            else:
                padded[-1][name] = count
            place -= count
    return padded


@dataclass(frozen=True)
class OfdmEncoding(PacketEncoding):
    def slips_starting(self, stage: str, starts: Collection[bytes]) -> Iterator[Slip]:
        for seed in range(SHORT_SEEDS.stop, 2**self.degree):
            bits = wlan.stages(b"\0", self.mode.replace(aggregation=False), seed).get(stage)
            if bits is not None and bits[:SERVICE_BITS].tobytes() in starts:
                yield self._seed_slip(seed)

    def describe(self, bits: dict[str, Bits]) -> list[Stage]:
        return self._ldpc(bits) if self.mode.coding == "ldpc" else self._bcc(bits)

    def _padding(self, bits: dict[str, Bits]) -> list[int]:
        """For each symbol, its last bits that do not come from the encoder: in HE and EHT."""
        n_cbps, n_coded = self.mode.n_cbps, len(bits["coded"])
        is_odd = self.mode.coding == "bcc" and n_cbps % 2 == 1
        if self.mode.coding == "ldpc":
            n_encoded = wlan.ldpc_parameters(len(self.frame), self.mode).n_avbits
        else:
            n_encoded = int(len(bits["data"]) / Fraction(self.mode.rate))
        last = 2 if self.mode.stbc else 1
        earlier = [int(is_odd)] * (n_coded // n_cbps - last)
        return earlier + [(n_coded - n_encoded - sum(earlier)) // last] * last

    def _psdu(self, bits: dict[str, Bits]) -> str:
        is_framed = not octets_of(bits["data"][SERVICE_BITS:]).startswith(self.frame)
        return "the frame as an A-MPDU" if is_framed else "the PSDU"

    def _bcc(self, bits: dict[str, Bits]) -> list[Stage]:
        n_cbps, padding = self.mode.n_cbps, self._padding(bits)
        shares = [int((n_cbps - size) * Fraction(self.mode.rate)) for size in padding]
        data = numbered("symbol", [{"": size} for size in shares])
        coded = numbered("symbol", [{"": n_cbps - size, FREE_PART: size} for size in padding])
        about = f"SERVICE, {self._psdu(bits)}, tail and pad bits"
        return [
            Stage("data", about, bits["data"], data, False),
            Stage("scrambled", "scrambled, with the tail cleared", bits["scrambled"], data, False),
            Stage("encoded", "each encoder's output at rate 1/2, in turn", bits["encoded"]),
            Stage("coded", "after puncturing, before stream parsing", bits["coded"], coded),
        ]

    def _ldpc(self, bits: dict[str, Bits]) -> list[Stage]:
        parameters = wlan.ldpc_parameters(len(self.frame), self.mode)
        n = parameters.l_ldpc
        k = len(bits["shortened"]) // parameters.n_cw
        payload, shortened, encoded, coded = [], [], [], []
        for n_data, n_parity, n_rep in parameters.codewords:
            payload.append({"payload": n_data})
            shortened.append({"payload": n_data, "shortening": k - n_data})
            parity = {"parity": n_parity, "punctured parity": n - k - n_parity}
            encoded.append({**shortened[-1], **parity})
            coded.append({"payload": n_data, "parity": n_parity, "repetition": n_rep})
        *earlier, padding = self._padding(bits)
        if any(earlier):  # With STBC, the last symbol but one is padded too.
            coded = _with_padding(coded, len(earlier) * self.mode.n_cbps - padding, padding)
        ending = [Unit("the last symbol's padding", {FREE_PART: padding})] * (padding > 0)

        def stage(name: str, about: str, parts: list[dict[str, int]]) -> Stage:
            units = numbered("codeword", parts) + ending * (parts is coded)
            return Stage(name, about, bits[name], units, separable=parts is not payload)

        return [
            stage("data", f"SERVICE and {self._psdu(bits)}", payload),
            stage("scrambled", "after the scrambler", payload),
            stage("shortened", f"{k} bits for each codeword, with shortening zeros", shortened),
            stage("encoded", f"codewords of {n} bits", encoded),
            stage("coded", "after puncturing and repetition, before stream parsing", coded),
        ]
