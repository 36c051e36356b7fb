# SPDX-License-Identifier: GPL-3.0-or-later
"""Complex samples as octets: the sample types of SigMF and their usual short names."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Samples = NDArray[np.complex64]

# The names that other programs give to the same types, as options and as suffixes.
SHORT_NAMES = {
    "cf32": "cf32_le",
    "fc32": "cf32_le",
    "cfile": "cf32_le",
    "cs16": "ci16_le",
    "sc16": "ci16_le",
    "ci16": "ci16_le",
    "cs8": "ci8",
    "sc8": "ci8",
    "ci8": "ci8",
    "cu8": "cu8",
    "cf64": "cf64_le",
    "fc64": "cf64_le",
    "complex64": "cf32_le",
    "complex128": "cf64_le",
}


def swap_iq(samples: Samples) -> Samples:
    swapped = np.empty(samples.shape, np.complex64)
    swapped.real, swapped.imag = samples.imag, samples.real
    return swapped


@dataclass(frozen=True)
class SampleType:
    """Interleaved I and Q. An integer type's largest value stands for 1."""

    datatype: str
    part: "np.dtype[Any]"

    @staticmethod
    def named(name: str) -> "SampleType":
        """Return the type for a SigMF datatype or a short name."""
        datatype = SHORT_NAMES.get(name.strip().lower(), name.strip().lower())
        match = re.fullmatch(r"([cr])(f(?:16|32|64)|[iu](?:8|16|32))(_le|_be)?", datatype)
        if not match:
            raise ValueError(f"{name!r:.40} is not a sample type, such as cf32_le, ci16_le or ci8")
        if match[1] == "r":
            raise ValueError(f"the samples are real ({name}), but must be complex")
        order = ">" if match[3] == "_be" else "<"
        return SampleType(datatype, np.dtype(f"{order}{match[2][0]}{int(match[2][1:]) // 8}"))

    @property
    def size(self) -> int:
        """The octets in one sample."""
        return 2 * self.part.itemsize

    @property
    def _full_scale(self) -> int:
        return 1 if self.part.kind == "f" else (1 << 8 * self.part.itemsize - 1) - 1

    @property
    def _zero(self) -> float:
        return self._full_scale + 0.5 if self.part.kind == "u" else 0

    def decode(self, octets: bytes) -> Samples:
        with np.errstate(all="ignore"):
            parts = np.frombuffer(octets, self.part).astype(np.float32, copy=False)
        if self.part.kind != "f":
            parts -= np.float32(self._zero)
            parts *= np.float32(1 / self._full_scale)
        return parts.view(np.complex64)

    def encode(self, samples: Samples) -> bytes:
        """Return the octets of samples whose I and Q lie within -1 to 1."""
        parts = np.ascontiguousarray(samples).view(np.float32)
        if self.part.kind != "f":
            parts = np.rint(parts * self._full_scale + self._zero)
        return parts.astype(self.part, copy=False).tobytes()


class Packed24(SampleType):
    """I and Q of three octets each, as a WAV file may have. `part` is the 32-bit type."""

    @property
    def size(self) -> int:
        return 6

    def decode(self, octets: bytes) -> Samples:
        low_octet = (0, 1) if self.part.byteorder == ">" else (1, 0)
        parts = np.frombuffer(octets, np.uint8).reshape(-1, 3)
        return super().decode(np.pad(parts, ((0, 0), low_octet)).tobytes())
