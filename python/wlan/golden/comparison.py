# SPDX-License-Identifier: GPL-3.0-or-later
"""Finding where a dump first differs from a stage, and why."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Iterator

import numpy as np

from .decoding import DECODER_STAGES
from .encodings import Slip
from .findings import Finding
from .ofdm import SERVICE_BITS
from .readings import Reading
from .runs import Run
from .stage import FREE_PART, MAX_WIDTH, Bits, Layout, Stage, reversed_in_groups, text_of
from .waveform import WAVEFORM_STAGES

_EXTRAS = (*WAVEFORM_STAGES, *DECODER_STAGES)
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
    return reading.words((stage.size + MAX_WIDTH) // max(1, width - 3) + stage.n_starts + 2)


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


class Comparison:
    """Compares dumps with the stages of bits of one run."""

    def __init__(self, run: Run, is_first_of_many: bool = False) -> None:
        self._run = run
        self._is_first_of_many = is_first_of_many
        self.stages = {name: s for name, s in run.stages.items() if isinstance(s, Stage)}

    @cached_property
    def _first_frame(self) -> "Comparison":
        return Comparison(self._run.alone(self._run.encodings[0]), len(self._run.encodings) > 1)

    def _mode_slip(self, reading: Reading, stage: Stage, plain: _Attempt) -> tuple[str, int] | None:
        """The options, if any, with which the dump has the right length and nearly all bits."""
        waveform = self._run.waveform if stage.name in WAVEFORM_STAGES else None
        fits: dict[int, list[str]] = {}
        for options, encoding in self._run.encodings[0].other_modes():
            try:
                other = Run(self._run.kind, [encoding], waveform=waveform).stages.get(stage.name)
            except ValueError:  # The frame is too long for that mode.
                continue
            if not isinstance(other, Stage) or np.array_equal(other.bits, stage.bits):
                continue
            attempt = _attempt(reading, other)
            if attempt.surplus == 0 or (attempt.surplus > 0 and self._is_first_of_many):
                fits.setdefault(attempt.differences(other.bits), []).append(options)
        least = min(fits, default=None)
        wrong = plain.differences(stage.bits)
        if least is None or least > wrong // 10 or (self._is_first_of_many and not wrong):
            return None
        return f"the dump was made with {' or '.join(fits[least])}", least

    @cached_property
    def _slips(self) -> list[tuple[str, dict[str, Bits]]]:
        """Packed, since there are over a hundred encodings of the frame."""

        def packed(slip: Slip) -> Slip:
            return slip[0], {name: np.packbits(bits) for name, bits in slip[1].items()}

        return [packed(slip) for slip in self._run.encodings[0].slips()]

    def _expectations(self, stage: Stage, attempts: list[_Attempt]) -> Iterator[tuple[str, Bits]]:
        yield "", stage.bits
        for cause, stages in self._slips:
            if stage.name in stages:
                yield cause, np.unpackbits(stages[stage.name], count=len(stage.bits))
        starts = {attempt.bits[:SERVICE_BITS].tobytes() for attempt in attempts}
        for cause, stages in self._run.encodings[0].slips_starting(stage.name, starts):
            yield cause, stages[stage.name]

    def _explain(self, reading: Reading, stage: Stage, plain: _Attempt) -> tuple[str | None, int]:
        """The slip, if any, that accounts for nearly all differences, and how many it leaves."""
        for other in self.stages.values():
            attempt = _attempt(reading, other)
            if not attempt.surplus and not attempt.differences(other.bits):
                return f"the dump is the stage {other.name}", 0
        cause, least = None, plain.differences(stage.bits)
        if stage.frames:
            return self._explain_run(reading, stage, plain)
        if least:
            cause, least = self._slip(reading, stage, plain)
        if not cause and (found := self._mode_slip(reading, stage, plain)):
            return found
        return cause, least

    def _explain_run(
        self, reading: Reading, stage: Stage, plain: _Attempt
    ) -> tuple[str | None, int]:
        """A slip shows in the first frame already, and is much quicker to find there."""
        first = self._first_frame.stages[stage.name]
        cause, left = self._first_frame._explain(reading, first, _attempt(reading, first))
        if cause and plain.differences(first.bits):
            return cause, left
        return None, plain.differences(stage.bits)

    def _slip(self, reading: Reading, stage: Stage, plain: _Attempt) -> tuple[str | None, int]:
        cause, least = None, plain.differences(stage.bits)
        limit = least // 10
        attempts = [a for a in (plain, *_misread(reading, stage)) if len(a.bits) >= _SAMPLE]
        for slip, expected in self._expectations(stage, attempts):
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
        finding = finding.at(position, stage.place_of(position))
        if len(wrong) and reading.line_of:
            word = reading.layout.positions(stage)[position] // reading.layout.width
            finding = replace(finding, line=reading.line_of(int(word)))
        cause: str | None
        if len(wrong) and stage.free_bits()[wrong].all():
            cause, unexplained = f"other {FREE_PART}, which the standard allows", 0
        else:
            cause, unexplained = self._explain(reading, stage, plain)
        return replace(
            finding,
            expected=text_of(stage.bits[position:position + _SAMPLE]),
            found=text_of(plain.bits[position:position + _SAMPLE]),
            cause=cause,
            n_unexplained=unexplained,
        )

    def compare(self, readings: list[Reading], name: str | None) -> Finding:
        """Compares with the stage of that name, or else with the one that suits best."""
        # Where stages are alike, the last of the encoder's is the one to name.
        stages = sorted(reversed(self.stages.values()), key=lambda stage: stage.name in _EXTRAS)
        stages = [self.stages[name]] if name else stages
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
    return any(each.n_words(stage) == len(reading) for each in layouts)


def _distance(finding: Finding) -> tuple[float, bool, int, int]:
    """Orders the stages that a dump may be. All that it hardly resembles count as equal."""
    compared = max(1, finding.n_bits + min(0, finding.surplus))
    unexplained = min(0.2, finding.n_unexplained / compared)
    is_length_unexplained = finding.surplus != 0 and not finding.cause
    return unexplained, is_length_unexplained, abs(finding.surplus), finding.n_different
