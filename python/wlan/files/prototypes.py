# SPDX-License-Identifier: GPL-3.0-or-later
"""The prototype matrix of an LDPC code, from text as people save or type it."""

import re
import unicodedata
from typing import Iterator

from . import kinds
from .sources import Source
from .text import decode_text

MAX_MATRIX_SIZE = 8 << 20

# A spreadsheet's errors, such as #N/A, are no comments.
_COMMENT = re.compile(r"(?:#(?!N/A|NAME\?|[A-Z/0]{3,6}!)|%|//|```).*")
_DASH = re.compile("[\u2010-\u2015\u2212]")
_INVISIBLE = re.compile("[\ufeff\u200b\x1a]")
_NAME = re.compile(r"^[^=]*=")
_NESTED = re.compile(r"[\[{]\s*[\[{]")
_ENTRY = re.compile(r"[^\s,;|\"'\[\]{}]+")
_EMPTY_CELL = re.compile(r"(?:^[ ,;]*[,;]|[,;] *[,;]|\S\t *\t)\s*[-\d]")
_EMPTY_LAST_CELL = re.compile(r"[\d\"-] *[,;\t][\s,;\"]*\Z")
_NUMBER = re.compile(r"[+-]?\d{1,9}(?:\.\d*)?(?:e[+-]?0?\d)?", re.IGNORECASE)


def _shift(entry: str, line: int) -> int:
    if entry == "-":
        return -1
    if not _NUMBER.fullmatch(entry) or float(entry) % 1:
        raise ValueError(f"line {line}: {entry[:20]!a} is not a shift; start a comment with #")
    return int(float(entry))


def rows_of(text: str) -> Iterator[tuple[int, list[int]]]:
    """Yield each row with its line. A row has its own brackets or else its own line."""
    text = _INVISIBLE.sub("", _DASH.sub("-", unicodedata.normalize("NFKC", text)))
    text = "\n".join(_NAME.sub("", _COMMENT.sub("", content)) for content in text.splitlines())
    # A semicolon ends a row in MATLAB's brackets, but only a cell in a spreadsheet's file.
    if "[" in text:
        text = text.replace(";", "]")
    line = 1
    for part in re.split(r"([\]}])" if _NESTED.search(text) else r"([\]}\n])", text):
        line += part.count("\n")
        if _EMPTY_CELL.search(part):
            raise ValueError(f"line {line}: a cell is empty; write -1 for a zero block")
        if row := [_shift(entry, line) for entry in _ENTRY.findall(part)]:
            yield line, row


def matrix_of(rows: list[tuple[int, list[int]]]) -> list[list[int]]:
    if not rows:
        raise ValueError("there is no matrix")
    for line, row in rows:
        if len(row) != len(rows[0][1]):
            raise ValueError(
                f"line {line}: the row has {len(row)} entries, but the first has "
                f"{len(rows[0][1])}; write -1 for a zero block"
            )
    return [row for _, row in rows]


def _ends_as_usual(matrix: list[list[int]]) -> bool:
    """Whether the last column is that of a triangular or a dual-diagonal parity part."""
    *others, above, corner = [-1, *(row[-1] for row in matrix)]
    return corner >= 0 and above in (-1, corner) and all(shift < 0 for shift in others)


def parse_prototype(text: str) -> list[list[int]]:
    """Return the rows of shifts. "-" stands for -1."""
    rows = list(rows_of(text))
    matrix = matrix_of(rows)
    last_line = "".join(text.splitlines()[rows[-1][0] - 1 :][:1])
    # A spare separator and a column that lost its values look the same.
    if _EMPTY_LAST_CELL.search(last_line) and not _ends_as_usual(matrix):
        raise ValueError(
            f"column {len(matrix[0]) + 1} is empty, and the matrix seems to need it; "
            "fill it in, or remove the separator at the end of each row"
        )
    return matrix


def text_from(source: Source) -> str:
    if source.kind not in (None, kinds.OCTAVE_TEXT):
        raise source.refusal("a matrix")
    text = decode_text(source.read(MAX_MATRIX_SIZE))
    if text is None:
        raise ValueError("this is not a text file")
    return text
