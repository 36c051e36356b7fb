# SPDX-License-Identifier: GPL-3.0-or-later
"""Dumps in text: a simulator's memory file or log, or a logic analyser's table."""

import io
import re
from dataclasses import replace
from functools import lru_cache
from typing import Iterator

import numpy as np

from ..files.hex_text import parse_hex
from ..files.probes import Probe, evident_radix, find_probe
from ..files.sources import refuse_choice
from ..files.text import line_at, normalized, without_comments
from .readings import MAX_DUMP_SIZE, UNKNOWN, Options, Reading, as_octets
from .stage import MAX_WIDTH, Bits, Layout
from .vector_files import stated_layout

_COE_RADIX = re.compile(r"memory_initialization_radix\s*=\s*(2|10|16)\b", re.IGNORECASE)
_COE_KEYS = re.compile(r"memory_initialization_(radix[ \t]*=[ \t]*\d+|vector[ \t]*=)")
_DECLARATION = re.compile(r"^[^\n=]{1,200}=[ \t]*(?:[\w.]+\()?(?=[\[{(])", re.MULTILINE)
_VHDL_HEX = re.compile(r'\bx"(\w+)"', re.IGNORECASE)
_TOKEN = re.compile(r"\n|\d*'[hb][^\s,;\"\]})]+|[^\s,;:\"'\[\]{}()\ufeff\u200b\x1a]+")
_NUMBER = re.compile(r"(0x(?=[0-9a-f])|\d*'[hb])?([0-9a-fxz][0-9a-fxz_]*)")
_REAL_BIT = re.compile(r"([01])(?:\.0*)?(?:e[+-]0+)?")
_ADDRESS = re.compile(r"@([0-9a-f]+)")
_NEEDS_CARE = re.compile(r"[^0-9a-fxz \n]|0x")
_BREAK = re.compile(r"[\s,]")
_PIECE_SIZE = 1 << 18


def _pieces(text: str) -> Iterator[str]:
    """The text in pieces that end between numbers, so that few are objects at any time."""
    start = 0
    while start < len(text):
        gap = _BREAK.search(text, start + _PIECE_SIZE)
        end = gap.end() if gap else len(text)
        yield text[start:end]
        start = end


@lru_cache(1 << 12)
def _digits_of(token: str) -> str | None:
    """A number without its prefix. A line's end stands for itself."""
    if number := _NUMBER.fullmatch(token):
        return number[2].replace("_", "")
    bit = _REAL_BIT.fullmatch(token)
    return bit[1] if bit else token if token == "\n" else None


def _fault(token: str, line: int) -> ValueError:
    return ValueError(f"line {line}: {token[:20]!a} is no hex or binary number")


def _without_titles(text: str) -> str:
    """Empties the lines at the start that are not all numbers."""
    title, start, line, has_number = None, 0, 1, False
    position = 0
    while match := _TOKEN.search(text, position):
        token, position = match[0], match.end()
        if token == "\n" and has_number:
            break
        if token == "\n":
            line += 1
        elif _digits_of(token):
            has_number = True
        elif not _ADDRESS.fullmatch(token):
            if token[0] in "+-.0123456789":
                raise _fault(token, line)
            title, has_number = title or _fault(token, line), False
            start = position = end if (end := text.find("\n", position)) >= 0 else len(text)
    if title and not has_number:
        raise title
    return "\n" * text.count("\n", 0, start) + text[start:]


class _Numbers:
    """The numbers in a text, leaving out comments, addresses and, if allowed, a title.

    They are kept as text: bare digits, each number on the line that it came from.
    """

    def __init__(self, text: str, titled: bool) -> None:
        text = _COE_KEYS.sub("", without_comments(text).lower())
        text = _without_titles(text) if titled else text
        self._count, self._line = 0, 1
        self._base: int | None = None
        digits = "".join(map(self._cleaned, _pieces(text)))
        # A memory larger than its contents is dumped with unknown words at its end.
        known = len(digits.rstrip("xz \n"))
        if not known:
            raise ValueError("there are no bits in it")
        gap = _BREAK.search(digits, known)
        self.text = digits[: gap.start()] if gap else digits
        tokens = (match[0] for match in _TOKEN.finditer(text))
        first = next(token for token in tokens if token != "\n" and _digits_of(token))
        number = _NUMBER.fullmatch(first)
        #: Of the first number.
        self.prefix = (number[1] or "") if number else ""
        self.first_size = len(_digits_of(first) or "")
        self.count = 0
        self.sizes: set[int] = set()
        for piece in self.pieces():
            self.count += len(piece)
            self.sizes.update(map(len, piece))

    def _cleaned(self, piece: str) -> str:
        if _NEEDS_CARE.search(piece):
            tokens = _TOKEN.findall(piece)
            digits = list(map(_digits_of, tokens))
            if None in digits:
                self._check_addresses(tokens)
            piece = " ".join(filter(None, digits)) + " "
        self._count += len(piece.split())
        self._line += piece.count("\n")
        return piece

    def _check_addresses(self, tokens: list[str]) -> None:
        count, line = self._count, self._line
        for token in tokens:
            if token == "\n":
                line += 1
            elif _digits_of(token):
                count += 1
            elif address := _ADDRESS.fullmatch(token):
                self._base = int(address[1], 16) - count if self._base is None else self._base
                if int(address[1], 16) != self._base + count:
                    raise ValueError(f"line {line}: the address {token[:20]} is not consecutive")
            else:
                raise _fault(token, line)

    def pieces(self) -> Iterator[list[str]]:
        return (piece.split() for piece in _pieces(self.text))

    def _line_of(self, index: int, pattern: str) -> int:
        line = 1
        for piece in _pieces(self.text):
            starts = [match.start() for match in re.finditer(pattern, piece)]
            if index < len(starts):
                return line + piece.count("\n", 0, starts[index])
            index, line = index - len(starts), line + piece.count("\n")
        return line

    def line_of_number(self, index: int) -> int:
        return self._line_of(index, r"\w+")

    def line_of_digit(self, index: int) -> int:
        return self._line_of(index, r"\w")

    def has_only(self, digits: str) -> bool:
        return not re.search(rf"[^{digits} \n]", self.text)

    def check(self, digits: str, name: str) -> None:
        if other := re.search(rf"[^{digits} \n]", self.text):
            start = max(self.text.rfind(gap, 0, other.start()) for gap in " \n") + 1
            line = line_at(self.text, start)
            raise ValueError(f"line {line}: {self.text[start:start + 20].split()[0]} is not {name}")


def _digit_table(radix: int) -> Bits:
    """[character, bit] for binary or hex digits."""
    size = radix.bit_length() - 1
    table = np.full((128, size), UNKNOWN, np.uint8)
    for value in range(radix):
        table[ord(f"{value:x}")] = [value >> bit & 1 for bit in range(size)]
    return table


def _decimal_as_hex(digits: str) -> str:
    """A third of a word's bits are more digits than fit it, and fewer than int() refuses."""
    return f"{int(digits.lstrip('0')[: MAX_WIDTH // 3] or 0):x}"


def _as_words(numbers: _Numbers, radix: int, layout: Layout) -> Reading:
    table = _digit_table(2 if radix == 2 else 16)
    count = -(-layout.width // table.shape[1])
    if numbers.count * count > 2 * MAX_DUMP_SIZE:
        raise ValueError(f"{numbers.count} words of {layout.width} bits are too many")
    spills = (table[:, layout.width - (count - 1) * table.shape[1] :] == 1).any(axis=1)
    cells = np.empty((numbers.count, count), np.uint8)
    done = 0
    for piece in numbers.pieces():
        words = list(map(_decimal_as_hex, piece)) if radix == 10 else piece
        sizes = set(map(len, words))
        padded = words if sizes == {count} else [w.rjust(count, "0")[-count:] for w in words]
        rows = np.frombuffer("".join(padded).encode(), np.uint8).reshape(-1, count)
        too_wide = spills[rows[:, 0]]
        if max(sizes, default=0) > count:
            too_wide |= np.array([bool(word[:-count].strip("0")) for word in words])
        for index in np.flatnonzero(too_wide)[:1]:
            shown = f"line {numbers.line_of_number(done + index)}: {piece[index][:20]}"
            raise ValueError(f"{shown} does not fit a word of {layout.width} bits")
        cells[done : done + len(rows)] = rows[:, ::-1]
        done += len(rows)
    return Reading(cells, table, layout, numbers.line_of_number)


def _in_binary(numbers: _Numbers, options: Options) -> Reading:
    numbers.check("01xz", "binary")
    if options.width:
        return _as_words(numbers, 2, options.layout(1))
    digits = np.frombuffer(numbers.text.encode().translate(None, b" \n"), np.uint8)[:, None]
    return Reading(digits, _digit_table(2), Layout(1), numbers.line_of_digit, numbers.first_size)


def _in_hex(text: str, numbers: _Numbers, options: Options) -> Reading:
    longest = max(numbers.sizes)
    stated = re.match(r"\d+(?=')", numbers.prefix)
    if options.width or stated:
        return _as_words(numbers, 16, options.layout(int(stated[0][:9]) if stated else 8))
    are_alike = len(numbers.sizes) == 1 and numbers.count > 1
    if longest <= 2 or (are_alike and 4 * longest <= MAX_WIDTH):
        return _as_words(numbers, 16, options.layout(4 * longest))
    try:
        return as_octets(parse_hex(text), options)
    except ValueError as error:
        raise ValueError(f"{error}; for words give --width, and for decimal --radix 10") from None


def _readings_of(text: str, numbers: _Numbers, options: Options) -> list[Reading]:
    radix = options.radix
    if not radix and (declared := _COE_RADIX.search(text)):
        radix = int(declared[1])
    if not radix and numbers.prefix:
        radix = 2 if numbers.prefix.endswith("b") else 16
    if radix == 2:
        if numbers.prefix and not options.width:
            options = replace(options, width=max(numbers.sizes))
        return [_in_binary(numbers, options)]
    if radix == 10:
        numbers.check("0-9", "decimal")
        return [_as_words(numbers, 10, options.layout(8))]
    if radix == 16 or not numbers.has_only("01xz"):
        return [_in_hex(text, numbers, options)]
    # Zeros and ones are bits, unless only their length as hex suits a stage.
    readings = [_in_binary(numbers, options)]
    try:
        return [*readings, _in_hex(text, numbers, options)]
    except ValueError:
        return readings


def _probe_readings(probe: Probe, options: Options) -> list[Reading]:
    """Writes the column out alone, each value on the line that it came from."""
    width = options.width or probe.width
    column, last = io.StringIO(), 1
    for line, value in probe.values:
        if probe.signed and width and re.fullmatch(r"-\d{1,1300}", value):
            value = str(int(value) + (1 << width))
        column.write("\n" * (line - last) + value)
        last = line
    text = column.getvalue()
    values = (value for piece in _pieces(text) for value in piece.split())
    radix = options.radix or probe.radix or evident_radix(values)
    if radix == 2 and "0b" in text:
        text = text.replace("0b", "'b")
    numbers = _Numbers(text, titled=False)
    if not width and numbers.sizes == {1} and numbers.has_only("01xz"):
        width = 1
    if not radix and not numbers.has_only("01xz"):
        raise ValueError(f"{probe.name} may be decimal or hex; give --radix")
    return _readings_of(text, numbers, replace(options, width=width, radix=radix))


def text_readings(text: str, options: Options, choice: list[str]) -> list[Reading]:
    text = normalized(text)
    if probe := find_probe(text, choice):
        return _probe_readings(probe, options)
    refuse_choice(choice)
    text = _VHDL_HEX.sub(r"'h\1", text) if '"' in text else text
    if stated := stated_layout(text):
        align = stated.align if options.align is None else options.align
        options = Options(
            options.width or stated.width, options.bit_order or stated.bit_order, align, 16
        )
    try:
        numbers = _Numbers(text, titled=False)
    except ValueError:
        try:  # Perhaps an array in source code, or a hex dump with its text column.
            return [as_octets(parse_hex(text), options)]
        except ValueError:
            numbers = _Numbers(_DECLARATION.sub("", text, 1) if "=" in text else text, titled=True)
    return _readings_of(text, numbers, options)
