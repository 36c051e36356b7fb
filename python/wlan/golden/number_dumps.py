# SPDX-License-Identifier: GPL-3.0-or-later
"""Reading a dump of soft values, or of I and Q."""

import io
import re
from typing import Any

import numpy as np

from ..files.sources import Source
from ..files.tables import delimiter_of
from ..files.text import normalized, without_comments
from ..files.text_recordings import TextRecording
from .numbers import NumberStage, Values
from .readings import UNKNOWN, Reading

_SIGNED = re.compile(r"(?<![\w-])-\d|\d\.\d")
_TITLE = re.compile(r"\A\s*[^\W\d][^\n]*")
_SEPARATOR = re.compile(r"[\s,;\"()\[\]\ufeff]+")
_HANDSHAKE = re.compile("valid|ready", re.IGNORECASE)


def _table(text: str, source: Source) -> Values:
    """I and Q in columns, read as a recording is. Each antenna follows the one before."""
    table = Source(io.BytesIO(text.encode()), source.name, source.files, source)
    return np.hstack([*TextRecording(table, "utf-8").all_antennas()])


def decimal_numbers(
    text: str, source: Source, radix: int | None, is_complex: bool
) -> Values | None:
    """The numbers in a text, if it has signs or decimal points, or the radix is 10."""
    text = without_comments(normalized(text)).replace("\u2212", "-").lstrip("\ufeff")
    body = _TITLE.sub("", text)
    if radix != 10 and (radix or not _SIGNED.search(body)):
        return None
    if source.choice:
        are_parts = is_complex and source.choice[1:] and not _HANDSHAKE.search(source.choice[1])
        return _table(text, source) if are_parts else None
    if is_complex:
        try:
            return _table(text, source)
        except ValueError:  # Without a heading, any run of numbers is I and Q in turn.
            heading = text[: len(text) - len(body)]
            if delimiter_of(heading) and not re.search(r"\b[xXzZ]\b", body):
                raise
    return _run_of_numbers(body)


def _run_of_numbers(text: str) -> Values:
    words = list(filter(None, _SEPARATOR.split(text)))
    try:
        return np.array([float("nan") if word in "xXzZ" else float(word) for word in words])
    except ValueError as error:
        raise ValueError(f"{str(error).rpartition(': ')[2][:24]} is not a decimal number") from None


def parts_of_words(reading: Reading, stage: NumberStage) -> Values:
    """A dump may also give I and Q a word each. An unknown bit makes its part NaN."""
    size, count = stage.number.bits, stage.parts.shape[1]
    bits = reading.words(len(reading)).reshape(len(reading), -1, size)
    if count == 2 and len(bits) % 2 == 0 and not bits[:, 1].any() and len(bits) > stage.size:
        bits = bits[:, 0].reshape(-1, 2, size)
    weights = np.ldexp(np.where(np.arange(size) == size - 1, -1.0, 1.0), np.arange(size))
    parts = np.zeros(bits.shape[:2])
    for place, weight in enumerate(weights):
        parts += weight * bits[..., place]
    return np.where((bits == UNKNOWN).any(axis=2), np.nan, parts)


def parts_of_array(array: Any, stage: NumberStage, by_columns: bool = False) -> Values:
    """Complex values, or I and Q in turn: as fixed-point integers, or at their true size."""
    array, count = np.asarray(array), stage.parts.shape[1]
    if array.dtype.kind not in ("iufc" if count == 2 else "iuf") or not array.size:
        raise ValueError(f"the array holds {array.size} of {array.dtype}, but must hold numbers")
    if array.dtype.kind == "c":
        flat = array.ravel("F" if by_columns else "C")
        parts = np.stack([flat.real, flat.imag], 1)
    elif array.size % count:
        raise ValueError(f"it has {array.size} numbers, but each value needs an I and a Q")
    else:
        are_pairs = count == 2 and array.shape[-1:] == (2,)
        parts = array.ravel("F" if by_columns and not are_pairs else "C").reshape(-1, count)
    with np.errstate(invalid="ignore"):
        parts = parts.astype(np.float64)
    scale = 2.0**stage.number.fraction_bits
    is_small = np.nan_to_num(abs(parts)).max() < abs(stage.parts).max() / scale**0.5
    rounded: Values = np.rint(parts * (scale if array.dtype.kind in "fc" and is_small else 1))
    return rounded
