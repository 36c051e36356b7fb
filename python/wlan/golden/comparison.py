# SPDX-License-Identifier: GPL-3.0-or-later
"""Finding where a dump first differs from a stage, and why."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Iterator

import numpy as np

from .encodings import Encoding, Slip
from .readings import Reading
from .stage import MAX_WIDTH, Bits, Layout, Stage, reversed_in_groups, text_of

#: The bits shown from a difference on, and the fewest that a cause may rest on.
_SAMPLE = 32
#: How far into a dump, in bits, a stage that starts late is looked for.
_REACH = 1 << 24


@dataclass(frozen=True)
class _Attempt:
    """A dump's bits, lined up with those of a stage."""

    bits: Bits
    #: Bits that the dump has beyond the stage, or lacks if negative. Spare bits count as none.
    surplus: int
    cause: str = ""

    def differences(self, expected: Bits) -> int:
        count = min(len(expected), len(self.bits))
        return int(np.count_nonzero(self.bits[:count] != expected[:count]))


def _line_up(stream: Bits, layout: Layout, stage: Stage, cause: str = "") -> _Attempt:
    positions = layout.positions(stage)
    bits = stream[positions[positions < len(stream)]]
    beyond = len(stream) - 1 - int(positions[-1])
    surplus = beyond if beyond >= layout.width else len(bits) - len(stage.bits)
    return _Attempt(bits, surplus, cause)


def _head(reading: Reading, stage: Stage) -> Bits:
    """The words that the stage can take up in any layout. The work on a dump ends with them."""
    width = reading.layout.width
    aligned = len(stage.units) * stage.separable
    return reading.words((len(stage.bits) + MAX_WIDTH) // max(1, width - 3) + aligned + 2)


def _attempt(reading: Reading, stage: Stage) -> _Attempt:
    words, layout = _head(reading, stage), reading.layout
    attempt = _line_up(layout.stream(words), layout, stage)
    return replace(attempt, surplus=attempt.surplus + (len(reading) - len(words)) * layout.width)


def _other_layouts(reading: Reading, words: Bits) -> Iterator[tuple[str, Layout]]:
    given = reading.layout
    if given.width == 1:
        return
    # Hex digits hide up to three bits of a word's width.
    unused = 0
    while unused < min(3, given.width - 1) and not (words[:, -1 - unused] == 1).any():
        unused += 1
    for width in range(given.width, given.width - unused - 1, -1):
        for align in (given.align, not given.align):
            for bit_order in ("lsb", "msb"):
                layout = Layout(width, bit_order, align)
                if layout != given:
                    options = f"--width {width} --bit-order {bit_order}" + " --align" * align
                    yield f"the words are laid out otherwise: give {options}", layout


def _misread(reading: Reading, stage: Stage) -> Iterator[_Attempt]:
    """The dump as it would be without each of the usual slips in writing it."""
    layout, head = reading.layout, _head(reading, stage)
    stream = layout.stream(head)
    mirrored = "the octets are mirrored: the first bit belongs in the least significant place"
    yield _line_up(reversed_in_groups(stream, 8), layout, stage, mirrored)
    for cause, other in _other_layouts(reading, head):
        yield _line_up(other.stream(head), other, stage, cause)
    if 1 < reading.run <= MAX_WIDTH:
        cause = f"each {reading.run} bits are a word with its first bit last: give --width"
        words = reversed_in_groups(stream, reading.run)
        yield _line_up(words, Layout(reading.run), stage, f"{cause} {reading.run}")
    for size in sorted({16, 32, 64, 128, layout.width}):
        if size % 8 == 0 and size > 8:
            cause = f"the octets of each {size}-bit word are swapped end for end"
            padded = replace(layout, width=max(layout.width, size)) if not layout.align else layout
            yield _line_up(reversed_in_groups(stream, size, 8), padded, stage, cause)
    yield _line_up(stream ^ (stream < 2), layout, stage, "every bit is inverted")

    stream = layout.stream(reading.words(len(head) + _REACH // layout.width))
    found, expected = stream.tobytes(), stage.bits.tobytes()
    if (late := found.find(expected[:2 * _SAMPLE])) > 0:
        yield _line_up(stream[late:], layout, stage, f"the dump has {late} bits ahead of the stage")
    if len(found) >= _SAMPLE and (lost := expected.find(found[:2 * _SAMPLE])) > 0:
        whole = np.concatenate([stage.bits[:lost], stream])
        yield _line_up(whole, layout, stage, f"the dump lacks the first {lost} bits")


@dataclass(frozen=True)
class Finding:
    """How one dump compares with one stage. Positions count from 0."""

    stage: str
    n_bits: int
    read_as: str
    #: Among the bits that both have.
    n_different: int
    #: Bits that the dump has too many, or too few if negative.
    surplus: int
    #: The rest is about the first difference.
    position: int | None = None
    codeword: int | None = None
    unit: str | None = None
    bit: int | None = None
    part: str | None = None
    line: int | None = None
    expected: str = ""
    found: str = ""
    cause: str | None = None
    #: The bits that still differ once the cause is allowed for.
    n_unexplained: int = 0

    @property
    def ok(self) -> bool:
        return self.position is None


class Comparison:
    """Compares dumps with the stages of one encoding."""

    def __init__(self, encoding: Encoding) -> None:
        self._encoding = encoding
        self.stages = {stage.name: stage for stage in encoding.stages()}

    @cached_property
    def _slips(self) -> list[tuple[str, dict[str, Bits]]]:
        """Packed, since there are over a hundred encodings of the frame."""

        def packed(slip: Slip) -> Slip:
            return slip[0], {name: np.packbits(bits) for name, bits in slip[1].items()}

        return [packed(slip) for slip in self._encoding.slips()]

    def _expectations(self, stage: Stage) -> Iterator[tuple[str, Bits]]:
        yield "", stage.bits
        for cause, stages in self._slips:
            if stage.name in stages:
                yield cause, np.unpackbits(stages[stage.name], count=len(stage.bits))

    def _explain(self, reading: Reading, stage: Stage, plain: _Attempt) -> tuple[str | None, int]:
        """The slip, if any, that accounts for nearly all differences, and how many it leaves."""
        for other in self.stages.values():
            attempt = _attempt(reading, other)
            if not attempt.surplus and not attempt.differences(other.bits):
                return f"the dump is the stage {other.name}", 0
        cause, least = None, plain.differences(stage.bits)
        if not least:
            return None, 0
        limit = least // 10
        attempts = [a for a in (plain, *_misread(reading, stage)) if len(a.bits) >= _SAMPLE]
        for slip, expected in self._expectations(stage):
            for attempt in attempts:
                count = attempt.differences(expected)
                if count <= limit and count < least:
                    cause, least = "; and ".join(filter(None, (slip, attempt.cause))), count
                if not least:
                    return cause, 0
        return cause, least

    def _compare(self, reading: Reading, stage: Stage) -> Finding:
        plain = _attempt(reading, stage)
        wrong = np.flatnonzero(plain.bits != stage.bits[:len(plain.bits)])
        finding = Finding(stage.name, len(stage.bits), str(reading), len(wrong), plain.surplus)
        if not len(wrong) and not plain.surplus:
            return finding
        position = int(wrong[0]) if len(wrong) else len(plain.bits)
        if place := stage.place_of(position):
            finding = replace(finding, unit=place.unit, bit=place.bit, part=place.part or None)
            if "codeword" in place.unit:
                finding = replace(finding, codeword=int(place.unit.rpartition(" ")[2]))
        if len(wrong) and reading.line_of:
            word = reading.layout.positions(stage)[position] // reading.layout.width
            finding = replace(finding, line=reading.line_of(int(word)))
        cause, unexplained = self._explain(reading, stage, plain)
        return replace(
            finding,
            position=position,
            expected=text_of(stage.bits[position:position + _SAMPLE]),
            found=text_of(plain.bits[position:position + _SAMPLE]),
            cause=cause,
            n_unexplained=unexplained,
        )

    def compare(self, readings: list[Reading], name: str | None) -> Finding:
        """Compares with the stage of that name, or else with the one that suits best."""
        stages = [self.stages[name]] if name else list(self.stages.values())[::-1]
        pairs = [(reading, stage) for reading in readings for stage in stages]
        fitting = [(reading, stage) for reading, stage in pairs if _may_fit(reading, stage)]
        findings = []
        for reading, stage in fitting or [(readings[0], stage) for stage in stages]:
            findings.append(self._compare(reading, stage))
            if findings[-1].ok:
                return findings[-1]
        return min(findings, key=_distance)


def _may_fit(reading: Reading, stage: Stage) -> bool:
    """Whether the dump has the stage's length in some layout."""
    others = (layout for _, layout in _other_layouts(reading, _head(reading, stage)))
    layouts = [reading.layout, *others]
    return any(each.positions(stage)[-1] // each.width + 1 == len(reading) for each in layouts)


def _distance(finding: Finding) -> tuple[float, int, int]:
    """Orders the stages that a dump may be. All that it hardly resembles count as equal."""
    compared = max(1, finding.n_bits + min(0, finding.surplus))
    return min(0.2, finding.n_unexplained / compared), abs(finding.surplus), finding.n_different
