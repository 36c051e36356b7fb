# SPDX-License-Identifier: GPL-3.0-or-later
"""Finding where a dump of numbers first differs from its stage, and why."""

from dataclasses import replace
from typing import Iterator

import numpy as np

from .findings import Finding
from .numbers import NumberStage, Values

#: The values shown from a difference on.
_SAMPLE = 3
#: A cause must leave no more than this share of the power unexplained: -25 dB.
_RESIDUE = 10**-2.5
#: How far into a dump a stage that starts late is looked for.
_REACH = 4096
#: A larger value is left out of the search for a cause, as its power could overflow.
_WILD = 1e30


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
