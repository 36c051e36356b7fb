# SPDX-License-Identifier: GPL-3.0-or-later
"""The prototype matrix of an LDPC code, from text as people save or type it."""

import os
import re
import unicodedata

from .frames import MAX_FILE_SIZE, decode_text

# A spreadsheet's errors, such as #N/A, are no comments.
_COMMENT = re.compile(r"(?:#(?!N/A|NAME\?|[A-Z/0]{3,6}!)|%|//).*")
_DASH = re.compile("[\u2010-\u2015\u2212]")
_INVISIBLE = re.compile("[\ufeff\u200b\x1a]")
_NAME = re.compile(r"^[^=]*=")
_NESTED = re.compile(r"[\[{]\s*[\[{]")
_ENTRY = re.compile(r"[^\s,;|\"'\[\]{}]+")
_EMPTY_CELL = re.compile(r"(?:^[ ,;]*[,;]|[,;] *[,;]|\S\t *\t)\s*[-\d]")
_NUMBER = re.compile(r"[+-]?\d{1,9}(?:\.\d*)?(?:e[+-]?0?\d)?", re.IGNORECASE)


def _shift(entry: str, line: int) -> int:
    if entry == "-":
        return -1
    if not _NUMBER.fullmatch(entry) or float(entry) % 1:
        raise ValueError(f"line {line}: {entry[:20]!a} is no shift; start a comment with #")
    return int(float(entry))


def parse_prototype(text: str) -> list[list[int]]:
    """Return the rows, each from its own brackets or else its line. "-" stands for -1."""
    text = _INVISIBLE.sub("", _DASH.sub("-", unicodedata.normalize("NFKC", text)))
    text = "\n".join(_NAME.sub("", _COMMENT.sub("", content)) for content in text.splitlines())
    # A semicolon ends a row in MATLAB's brackets, but only a cell in a spreadsheet's file.
    if "[" in text:
        text = text.replace(";", "]")
    rows: list[list[int]] = []
    line = 1
    for part in re.split(r"([\]}])" if _NESTED.search(text) else r"([\]}\n])", text):
        line += part.count("\n")
        if _EMPTY_CELL.search(part):
            raise ValueError(f"line {line}: a cell is empty; write -1 for a zero block")
        if row := [_shift(entry, line) for entry in _ENTRY.findall(part)]:
            if rows and len(row) != len(rows[0]):
                raise ValueError(
                    f"line {line}: the row has {len(row)} entries, but the first has "
                    f"{len(rows[0])}; write -1 for a zero block"
                )
            rows.append(row)
    if not rows:
        raise ValueError("there is no matrix")
    return rows


def read_prototype(path: str | os.PathLike[str]) -> list[list[int]]:
    """Return the matrix in a file: plain text, CSV, or a Python, C or MATLAB array."""
    with open(path, "rb") as file:
        data = file.read(MAX_FILE_SIZE + 1)
    try:
        if len(data) > MAX_FILE_SIZE:
            raise ValueError(f"the file is larger than the limit of {MAX_FILE_SIZE} octets")
        text = decode_text(data)
        if text is None:
            raise ValueError("this is not a text file")
        return parse_prototype(text)
    except ValueError as error:
        raise ValueError(f"{os.fspath(path)}: {error}") from None
