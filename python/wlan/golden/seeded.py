# SPDX-License-Identifier: GPL-3.0-or-later
"""Random frames and noise. They come from SHAKE128, so no library's next version changes them."""

import hashlib
import zlib

import numpy as np

from .numbers import Values

_FCS_SIZE = 4


def random_octets(count: int, purpose: str, seed: int, index: int) -> bytes:
    return hashlib.shake_128(f"{purpose} {seed} {index}".encode()).digest(count)


def random_psdu(shortest: int, longest: int, seed: int, index: int) -> bytes:
    """It ends in a valid FCS if there is room for one."""
    draw = int.from_bytes(random_octets(8, "length", seed, index), "little")
    octets = random_octets(shortest + draw % (longest - shortest + 1), "frame", seed, index)
    body = octets[:-_FCS_SIZE]
    return body + zlib.crc32(body).to_bytes(_FCS_SIZE, "little") if body else octets


def gaussian_noise(count: int, seed: int, index: int) -> Values:
    """Of variance 1, by the Box-Muller transform."""
    words = np.frombuffer(random_octets(8 * count, "noise", seed, index), "<u4").reshape(count, 2)
    size, turn = (words.T + 0.5) / 2.0**32
    noise: Values = np.sqrt(-2 * np.log(size)) * np.cos(2 * np.pi * turn)
    return noise
