# SPDX-License-Identifier: GPL-3.0-or-later
"""The stages of the MAC FEC of the 802.11e draft."""

from dataclasses import dataclass, replace
from typing import Any, Iterator

from .. import wlan_python as wlan
from .encodings import Encoding, Slip
from .stage import Bits, Stage, bits_of, numbered


@dataclass(frozen=True)
class MacFecEncoding(Encoding):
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
            Stage(name, about, bits[name], numbered("codeword", parts), parts is not padded)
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
