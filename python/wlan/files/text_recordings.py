# SPDX-License-Identifier: GPL-3.0-or-later
"""Recordings as text: I and Q in columns, or complex numbers, with a row for each sample."""

import io
import itertools
import re
from typing import Any, Iterator

import numpy as np

from .description import Description
from .recording import Recording
from .samples import Samples, SampleType
from .sources import Source, listed
from .tables import cells_of, column_named, data_columns, delimiter_of, is_blank, radixes_in
from .text import normalized, text_encoding

_ROWS = 1 << 14  # In a piece.
_MAX_LINE = 1 << 12
_MAX_TITLE_LINES = 1000
_COMMENTS = ("#", "%", "//")
_PLAIN = str.maketrans({"\u2212": "-", '"': None, "\ufeff": None, "\x1a": None})
_NUMBER = re.compile(r"\(?[-+]?(?:[.,]?\d[-+\d.,eE]*[ij]?|nan|inf)\)?", re.IGNORECASE)
_IMAGINARY = re.compile(r"(?<=[\d.])[ij]\b")
_Q_NAME = re.compile(r"(?:.*[_/ ])?(?:q|im|imag\w*|quadrature)(?![a-z]).*", re.IGNORECASE)
_SECONDS = re.compile(r"time *(?:[(\[]s[)\]])?", re.IGNORECASE)
_DECIMALS = re.compile(r"\b0[.,]\d|\d{4}[.,]\d|[.,](?:\d{1,2}\b|\d{4}|\d+[eEij])")
_WHOLE = re.compile(r"(?<=[\s;])(?<!\n)-?\d{2,3}(?![\d.,])")


def rows_encoding(source: Source) -> str | None:
    """The encoding of a file that starts with lines of text, or None for raw samples."""
    if source.kind or not (encoding := text_encoding(source.start)):
        return None
    # Raw samples that hardly vary may all be white space, or all letters.
    text = source.start.decode(encoding, "replace")
    return encoding if re.search(r"[\r\n]", text) and re.search(r"[\dA-Za-z]", text) else None


def _lines(source: Source, encoding: str) -> Iterator[tuple[int, str]]:
    """The lines that are neither empty nor comments, with their numbers."""
    text = source.files.enter_context(io.TextIOWrapper(source.file, encoding, "replace"))
    for number, line in enumerate(iter(lambda: text.readline(_MAX_LINE), ""), 1):
        if len(line) == _MAX_LINE:
            raise ValueError(f"line {number} is too long; put each sample in a row of its own")
        if '"' in line or not line.isascii():
            line = normalized(line).translate(_PLAIN)
        if not is_blank(line):
            # MATLAB prints 1 + 2i.
            yield number, line.rstrip(" ,;\t\n\x1a").replace(" + ", "+").replace(" - ", "-")


class TextRecording(Recording):
    def __init__(self, source: Source, encoding: str) -> None:
        super().__init__(Description(SampleType.named("cf32")))
        self._source = source
        lines = _lines(source, encoding)
        names, radixes, first = self._read_titles(lines)
        rows = (row for row in lines if not row[1].lstrip().startswith(_COMMENTS))
        self._rows = itertools.chain([first], rows)
        self._is_complex = bool(_IMAGINARY.search(first[1]))
        self._has_decimals = False
        self._columns = self._choose(names, source.choice)
        if {radixes[n] for n in self._columns if n < len(radixes)} - {"signed"}:
            raise ValueError("I and Q must be exported with the radix signed decimal")
        self.description.antennas = len(self._columns) // (1 if self._is_complex else 2)
        self._first = self._next_table()
        self._take_rate(names)

    def _read_titles(
        self, lines: Iterator[tuple[int, str]]
    ) -> tuple[list[str], list[str], tuple[int, str]]:
        """Returns the columns' names, their radixes if stated, and the first row of numbers."""
        titles: list[tuple[int, str]] = []
        radixes: list[str] = []
        for number, line in itertools.islice(lines, _MAX_TITLE_LINES):
            self._delimiter = delimiter_of(line)
            cells = cells_of(line, self._delimiter)
            if all(map(_NUMBER.fullmatch, cells)):
                self._width = len(cells)
                return self._names_among(titles, number), radixes, (number, line)
            if len(cells) > 1 and _NUMBER.fullmatch(cells[0]) and self._delimiter:
                raise ValueError(f"line {number}: {line[:40]!a} is not a row of decimal numbers")
            if stated := radixes_in(cells):
                radixes = stated
            else:
                titles.append((number, line))
        raise ValueError("this is text, but it has no rows of I and Q")

    def _names_among(self, titles: list[tuple[int, str]], first_row: int) -> list[str]:
        """The last title that names Q, or else the last of all. Failing that, numbers."""
        numbers = [str(n + 1) for n in range(self._width)]
        rows = [(n, text, cells_of(text.lstrip("#%/ "), self._delimiter)) for n, text in titles]
        del rows[:-2]  # A row of units may follow the names.
        for number, line, cells in rows[-1:]:
            has_numbers = len(cells) == self._width and any(map(_NUMBER.fullmatch, cells))
            if has_numbers and not line.startswith(_COMMENTS):  # It may be a damaged sample.
                self.description.notes.append(f"line {number}, {line[:40]!a}, is taken as a title")
                rows.pop()
        naming_q = [row for row in rows if len(row[2]) > 1 and any(map(_Q_NAME.fullmatch, row[2]))]
        for _, line, cells in (naming_q or rows)[-1:]:
            is_comment = line.startswith(_COMMENTS)
            if len(cells) == self._width and (naming_q or not is_comment):
                return cells
            if naming_q and self._delimiter and not is_comment:
                raise ValueError(f"line {first_row}: {self._width} cells under {len(cells)} names")
        return numbers

    def _choose(self, names: list[str], choice: list[str]) -> list[int]:
        """The columns of I and Q in turn, or of complex numbers."""
        columns = [column_named(name, names) for name in choice] or data_columns(names)
        are_q = [bool(_Q_NAME.fullmatch(names[column])) for column in columns]
        if self._is_complex and columns:
            return columns
        if not choice and are_q == [True, False]:
            return columns[::-1]
        in_pairs = choice or len(columns) == 2 or are_q == [False, True] * (len(columns) // 2)
        if in_pairs and columns and len(columns) % 2 == 0:
            return columns
        if len(columns) < 2 and not choice:
            raise ValueError("it has one column of real numbers, but I and Q need two")
        raise ValueError(f"choose the columns of I and Q as FILE:I,Q from {listed(names)}")

    def _take_rate(self, names: list[str]) -> None:
        for column in (n for n, name in enumerate(names) if _SECONDS.fullmatch(name)):
            times = self._first[:, column].real
            with np.errstate(all="ignore"):
                steps = np.diff(times)
            if len(steps) and 1e-11 < steps.min() and steps.max() < min(1e-6, 1.5 * steps.min()):
                self.description.sample_rate = float(f"{1 / steps.mean():.6g}")

    def _parse(self, lines: list[str]) -> Any:
        text = "\n".join(lines)
        if self._delimiter != ",":
            text = text.replace(",", ".")
        if self._is_complex:
            text = _IMAGINARY.sub("j", text).replace("+-", "-")
        kind = complex if self._is_complex else float
        table: Any = np.loadtxt(text.split("\n"), kind, delimiter=self._delimiter, ndmin=2)
        if table.shape[1] != self._width:
            raise ValueError
        return table

    def _check_marks(self, rows: list[tuple[int, str]]) -> None:
        """Refuses numbers such as 1,234, unless others show that their mark is a decimal one."""
        text = "\n".join(line for _, line in rows)
        text = text.replace(",", " ") if self._delimiter == "," else text
        self._has_decimals = bool(_DECIMALS.search(text))
        mark = re.search(r"\d[.,]\d", text)
        # Points are doubted only beside whole numbers, as a spreadsheet would group them.
        if mark and not self._has_decimals and ("," in mark[0] or _WHOLE.search(text)):
            number = rows[text.count("\n", 0, mark.start())][0]
            raise ValueError(f"line {number}: {mark[0][1]!r} may mark thousands or decimals")

    def _next_table(self) -> Any:
        rows = list(itertools.islice(self._rows, _ROWS))
        lines = [line for _, line in rows]
        if not self._has_decimals:
            self._check_marks(rows)
        try:
            return self._parse(lines) if lines else None
        except ValueError:
            for number, line in rows:
                try:
                    self._parse([line])
                except ValueError:
                    cause = f"{line[:40]!a} is not a row of {self._width} numbers"
                    raise ValueError(f"line {number}: {cause}") from None
            raise ValueError(f"the rows from line {rows[0][0]} on differ in length") from None

    def _read(self) -> Iterator[Samples]:
        table = self._first
        while table is not None:
            with np.errstate(over="ignore"):
                kind = np.complex64 if self._is_complex else np.float32
                parts = np.ascontiguousarray(table[:, self._columns], kind)
            yield parts.view(np.complex64).T
            table = self._next_table()
        self.description.notes += self._source.notes_at_end()
