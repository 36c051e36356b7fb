# SPDX-License-Identifier: GPL-3.0-or-later
"""One frame, from hex, binary, an array or a logic analyser's table."""

import os
from typing import Any

import numpy as np

from . import arrays, kinds
from .hex_text import MAX_FILE_SIZE as MAX_FILE_SIZE
from .hex_text import parse_hex as parse_hex
from .probes import Probe, evident_radix, find_probe
from .sources import Source, about, name_of, opened, refuse_choice
from .text import decode_text

MAX_ARRAY_SIZE = 8 << 20  # The longest HT frame takes half of this, as bits in doubles.


def _packed(bits: Any) -> bytes:
    if len(bits) % 8:
        raise ValueError(f"it holds {len(bits)} bits, which are not a whole number of octets")
    return np.packbits(np.asarray(bits, np.uint8), bitorder="little").tobytes()


def _frame_in_array(array: Any) -> bytes:
    """Octets, bits in the order sent, or hex as text, which are the forms that MATLAB gives."""
    if not isinstance(array, np.ndarray) or array.dtype.kind not in "buifUS":
        raise ValueError(f"the array is of {array.dtype}, but must hold octets or bits")
    if array.dtype.kind == "U":
        return parse_hex("\n".join(array.ravel()))
    if array.dtype.kind == "S":
        if array.size != 1:
            raise ValueError(f"the array holds {array.size} strings, but must hold one frame")
        return array.tobytes()
    if not array.size or array.size != max(array.shape, default=1):
        raise ValueError(f"the array has shape {array.shape}, but must be one row or column")
    values = array.ravel().view(np.uint8) if array.dtype == np.int8 else array.ravel()
    if len(bad := np.flatnonzero(~np.isin(values, np.arange(256)))):
        raise ValueError(f"item {bad[0]} is {values[bad[0]]}, which is not an octet or a bit")
    if not values.any() and array.dtype != bool:
        raise ValueError("every item is 0, so they may be octets or bits; give the frame as hex")
    return values.astype(np.uint8).tobytes() if values.max() > 1 else _packed(values)


def _frame_in_probe(probe: Probe) -> bytes:
    cells = list(probe.values)
    if not cells:
        raise ValueError(f"the column {probe.name} has no valid row")
    if probe.width not in (None, 1, 8):
        raise ValueError(f"{probe.name} has {probe.width} bits, so its byte order is unknown")
    texts = [text for _, text in cells]
    if probe.width != 8 and set(texts) <= {"0", "1"}:
        return _packed(list(map(int, texts)))
    radix = probe.radix or evident_radix(texts)
    if not radix:
        raise ValueError(f"{probe.name} may be decimal or hex; export it with 0x before each octet")
    octets = bytearray()
    for line, text in cells:
        try:
            value = int(text, radix)
            octets.append(value + 256 if probe.signed and -128 <= value < 0 else value)
        except ValueError:
            raise ValueError(f"line {line}: {text[:20]!a} is not an octet") from None
    return bytes(octets)


def _octets_in(data: bytes, suffix: str, choice: list[str]) -> bytes:
    if not data:
        raise ValueError("the file is empty")
    text = decode_text(data)
    if text is None and suffix in (".hex", ".txt", ".csv"):
        text = data.decode("latin-1")  # The parser then names what is wrong with it.
    if text is not None and suffix != ".bin" and (probe := find_probe(text, choice)):
        return _frame_in_probe(probe)
    refuse_choice(choice)
    if text is None:
        return data
    try:
        frame = parse_hex(text)
    except ValueError:
        if suffix == ".bin":
            return data
        raise
    if suffix == ".bin":
        raise ValueError("the name says binary but the content is hex text; rename it to .hex")
    return frame


def frame_from(source: Source) -> bytes:
    if source.kind in arrays.KINDS:
        variables = arrays.read_arrays(source, MAX_ARRAY_SIZE)
        return _frame_in_array(arrays.only_array(variables, source.choice, "the frame"))
    if source.kind == kinds.CAPTURE:
        raise ValueError("this is a packet capture, not one frame; give the frame as hex")
    if source.kind:
        raise source.refusal("a frame")
    return _octets_in(source.read(MAX_FILE_SIZE), source.suffix, source.choice)


def read_frame(path: str | os.PathLike[str]) -> bytes:
    """Return the frame in a file of any kind; "-" is standard input.

    Text is taken as hex, except that a file named *.bin may hold any other text as its octets.
    FILE:NAME chooses a variable or a column.
    """
    with about(name_of(path)), opened(path) as source:
        return frame_from(source)
