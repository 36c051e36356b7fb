# SPDX-License-Identifier: GPL-3.0-or-later
"""The encodings that have golden vectors: their stages, and the usual slips in each."""

import contextlib
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, ClassVar, Collection, Iterator

import numpy as np

from .. import wlan_python as wlan
from .stage import FREE_PART, Bits, Stage, Unit, bits_of, octets_of, reversed_in_groups

#: What went wrong, and the bits of the stages that it gives.
Slip = tuple[str, dict[str, Bits]]

#: In an OFDM data field, so many first bits of each stage depend on the seed alone.
SERVICE_BITS = 16
_SHORT_SEEDS = range(1, 128)


@dataclass(frozen=True)
class Encoding(ABC):
    """A frame with the settings to encode it."""

    kind: ClassVar[str]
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
        mirrored = octets_of(reversed_in_groups(bits_of(self.frame), 8))
        yield (
            "the input's octets were mirrored: each is sent least significant bit first",
            replace(self, frame=mirrored).bits(),
        )
        for seed in _SHORT_SEEDS:
            if seed not in (self.seed, backwards):
                yield self._seed_slip(seed)


def _numbered(name: str, parts: list[dict[str, int]]) -> list[Unit]:
    return [Unit(f"{name} {index}", each) for index, each in enumerate(parts)]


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
class HtEncoding(ScrambledEncoding):
    """The data field of an OFDM PPDU."""

    kind = "ht"
    mode: wlan.Mode

    @property
    def degree(self) -> int:
        return self.mode.scrambler_degree

    def settings(self) -> dict[str, Any]:
        return {**self.mode.as_dict(), "seed": self.seed}

    def slips_starting(self, stage: str, starts: Collection[bytes]) -> Iterator[Slip]:
        for seed in range(_SHORT_SEEDS.stop, 2**self.degree):
            bits = wlan.stages(b"\0", self.mode.replace(aggregation=False), seed).get(stage)
            if bits is not None and bits[:SERVICE_BITS].tobytes() in starts:
                yield self._seed_slip(seed)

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
        data = _numbered("symbol", [{"": size} for size in shares])
        coded = _numbered("symbol", [{"": n_cbps - size, FREE_PART: size} for size in padding])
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
            units = _numbered("codeword", parts) + ending * (parts is coded)
            return Stage(name, about, bits[name], units, separable=parts is not payload)

        return [
            stage("data", f"SERVICE and {self._psdu(bits)}", payload),
            stage("scrambled", "after the scrambler", payload),
            stage("shortened", f"{k} bits for each codeword, with shortening zeros", shortened),
            stage("encoded", f"codewords of {n} bits", encoded),
            stage("coded", "after puncturing and repetition, before stream parsing", coded),
        ]


@dataclass(frozen=True)
class EdmgEncoding(ScrambledEncoding):
    """EDMG-Header-A in the second or a later PPDU of an A-PPDU."""

    kind = "edmg"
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
            return Stage(name, about, bits[name], _numbered("codeword", [parts, parts]))

        data = _numbered("codeword", [{"header": 64}, {"header": 48, "HCS": 16}])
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


@dataclass(frozen=True)
class MacFecEncoding(Encoding):
    """The MAC FEC of the 802.11e draft."""

    kind = "mac-fec"
    precoded: bool
    mirrored_crc: bool

    def settings(self) -> dict[str, Any]:
        return {"precoded": self.precoded, "mirrored_crc": self.mirrored_crc}

    def bits(self) -> dict[str, Bits]:
        stages = wlan.mac_fec_stages(self.frame, self.precoded, self.mirrored_crc)
        return {name: bits_of(octets) for name, octets in stages.items()}

    def describe(self, bits: dict[str, Bits]) -> list[Stage]:
        header, block, parity, crc = 8 * 32, 8 * 208, 8 * 16, 8 * 4
        body = len(bits["padded"]) - header
        padded, data = [{"header": header}], [{"header": header}]
        for start in range(0, body + crc, block):
            size = min(block, body + crc - start)
            padded.append({"body": max(0, min(size, body - start))})
            data.append({**padded[-1], "FEC FCS": size - padded[-1]["body"]})
        encoded = [{**parts, "parity": parity} for parts in data]
        coded = [*encoded[:-1], {**encoded[-1], "FCS": crc}]
        contents = {
            "padded": ("the frame with a header of 32 octets", padded),
            "filtered": ("after the precoding filter", padded),
            "data": ("with the FEC FCS", data),
            "encoded": ("Reed-Solomon blocks with their parity", encoded),
            "coded": ("the PSDU, with its FCS", coded),
        }
        return [
            Stage(name, about, bits[name], _numbered("codeword", parts), parts is not padded)
            for name, (about, parts) in contents.items()
            if name in bits
        ]

    def slips(self) -> Iterator[Slip]:
        crc = "the CRC octets are " + ("not mirrored" if self.mirrored_crc else "mirrored")
        form = "the frame is " + ("not precoded" if self.precoded else "precoded")
        other_crc = replace(self, mirrored_crc=not self.mirrored_crc)
        yield f"{crc}; see --mirrored-crc", other_crc.bits()
        yield f"{form}; see --precoded", replace(self, precoded=not self.precoded).bits()
        yield f"{form}, and {crc}", replace(other_crc, precoded=not self.precoded).bits()
