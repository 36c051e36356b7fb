# SPDX-License-Identifier: GPL-3.0-or-later
"""Reading a dump of numbers, and finding how it differs from its stage."""

import io
import re
import unicodedata
from dataclasses import replace
from typing import Any, Iterator

import numpy as np

from ..files.hex_text import with_plain_line_ends
from ..files.sources import Source
from ..files.tables import delimiter_of
from ..files.text_recordings import TextRecording
from .findings import Finding
from .numbers import NumberStage, Values
from .readings import UNKNOWN, Reading

_COMMENT = re.compile(r"(?:#|//|%|--|```)[^\n]*")
_SIGNED = re.compile(r"(?<![\w-])-\d|\d\.\d")
_TITLE = re.compile(r"\A\s*[^\W\d][^\n]*")
_SEPARATOR = re.compile(r"[\s,;\"()\[\]\ufeff]+")
_HANDSHAKE = re.compile("valid|ready", re.IGNORECASE)
#: The values shown from a difference on.
_SAMPLE = 3
#: A cause must leave no more than this share of the power unexplained: -25 dB.
_RESIDUE = 10**-2.5
#: How far into a dump a stage that starts late is looked for.
_REACH = 4096
#: A larger value is left out of the search for a cause, as its power could overflow.
_WILD = 1e30


def _table(text: str, source: Source) -> Values:
    """I and Q in columns, read as a recording is. Each antenna follows the one before."""
    table = Source(io.BytesIO(text.encode()), source.name, source.files, source)
    return np.hstack([*TextRecording(table, "utf-8").all_antennas()])


def decimal_numbers(
    text: str, source: Source, radix: int | None, is_complex: bool
) -> Values | None:
    """The numbers in a text, if it has signs or decimal points, or the radix is 10."""
    text = with_plain_line_ends(unicodedata.normalize("NFKC", text))
    text = _COMMENT.sub("", text).replace("\u2212", "-").lstrip("\ufeff")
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


def _complex(parts: Values) -> Values:
    sane = np.where(abs(parts) < _WILD, parts, 0)
    values: Values = sane @ np.array([1, 1j])[: parts.shape[1]]
    return values


def _fit(found: Values, expected: Values) -> tuple[complex, float]:
    """The gain from expected to found, and the share of found's power that it leaves."""
    count = min(len(found), len(expected))
    found, expected = found[:count], expected[:count]
    powers = float(np.vdot(found, found).real), float(np.vdot(expected, expected).real)
    if count < 16 or not all(powers):
        return 0, 1.0
    product = complex(np.vdot(expected, found))
    return product / powers[1], max(0.0, 1 - abs(product) ** 2 / powers[0] / powers[1])


def _variants(found: Values, expected: Values, is_complex: bool) -> Iterator[tuple[str, Values]]:
    """The dump as it would be without each of the usual slips."""
    yield "", found
    if is_complex:
        gain, _ = _fit(found.conj(), expected)
        if abs(gain.real) >= abs(gain.imag):
            yield "Q is inverted, as by a forward DFT for the inverse", found.conj()
        else:
            yield "I and Q are swapped: I belongs in the lower half", 1j * found.conj()
    head = expected[:1024]
    if len(found) > len(head):
        late = int(abs(np.correlate(found[: _REACH + len(head)], head)).argmax())
        yield f"the dump has {late} values ahead of the stage", found[late:]


def _cause(found: Values, stage: NumberStage, largest: float) -> str | None:
    expected, is_complex = _complex(stage.parts), stage.number.is_complex
    for slip, values in _variants(_complex(found), expected, is_complex):
        gain, residue = _fit(values, expected)
        if residue > _RESIDUE:
            continue
        causes = [slip] if slip else []
        if not is_complex and gain.real < 0:
            causes.append("the sign is inverted; see --invert-soft")
        elif abs(turn := np.degrees(np.angle(gain))) > 0.5:
            causes.append(f"the values are turned by {turn:.1f} degrees")
        if abs(abs(gain) - 1) > 0.002:
            causes.append(f"the values are scaled by {abs(gain):.4g}")
        if not causes and is_complex and np.isfinite(largest):
            evm = 10 * np.log10(max(residue, 1e-20))
            return f"rounding, at an EVM of {evm:.0f} dB; --tolerance {largest:.0f} accepts it"
        return "; and ".join(causes) or None
    return None


def _shown(parts: Values) -> str:
    return "  ".join(",".join(f"{part:.0f}" for part in value) for value in parts[:_SAMPLE])


def compare_numbers(found: Values, stage: NumberStage, tolerance: int) -> Finding:
    """`found` is [value, part]. The tolerance is for I and Q, in units of the last place."""
    count = min(len(found), stage.size)
    errors = np.nan_to_num(abs(found[:count] - stage.parts[:count]), nan=np.inf, posinf=np.inf)
    errors = errors.max(axis=1, initial=0)
    tolerance *= stage.number.is_complex
    wrong = np.flatnonzero(errors > tolerance)
    read_as = f"I and Q, within {tolerance}" if stage.number.is_complex else "soft values"
    finding = Finding(stage.name, stage.size, read_as, len(wrong), len(found) - stage.size)
    finding = replace(finding, counts="values", item=stage.item)
    if not len(wrong) and not finding.surplus:
        return finding
    position = int(wrong[0]) if len(wrong) else count
    # Rounding errors are spread out. One large error alone has another cause.
    largest = errors.max(initial=0)
    is_spread = len(wrong) and largest <= 4 * max(1, np.percentile(np.minimum(errors, 1e18), 90))
    return replace(
        finding.at(position, stage.place_of(position)),
        expected=_shown(stage.parts[position:]),
        found=_shown(found[position:]),
        cause=_cause(found, stage, largest if is_spread else np.inf) if len(wrong) else None,
    )
