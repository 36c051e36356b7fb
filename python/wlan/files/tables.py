# SPDX-License-Identifier: GPL-3.0-or-later
"""Text in columns, as instruments, logic analysers and spreadsheets export it."""

import csv
import re

from .sources import listed

_TIME = re.compile(r"(?:t|n|time(?:stamp)?|start_time|index|sample(?:s| in \w+)?) *(?:[(\[].*)?")
_BOOKKEEPING = re.compile(r"|trigger|name|type|duration|packet id|.*error|unnamed: 0")
_RADIX_ROW = re.compile(r"radix *- *", re.IGNORECASE)
_CONTENT = re.compile(r'[^\s,;"\ufeff\x1a]')


def is_blank(line: str) -> bool:
    """Whether a line has only white space and empty cells."""
    return not _CONTENT.search(line)


def delimiter_of(line: str) -> str | None:
    """None stands for spaces."""
    return next((mark for mark in ";\t," if mark in line.strip()), None)


def cells_of(line: str, delimiter: str | None) -> list[str]:
    """Without quotes, spaces, and empty cells at the end."""
    if not delimiter:
        return line.replace('"', "").split()
    try:
        quoted = '"' in line
        cells = next(csv.reader([line.strip()], delimiter=delimiter)) if quoted else None
    except csv.Error as error:
        raise ValueError(f"this is not CSV: {error}") from None
    cells = [cell.strip(' "\t\r\n\xa0\ufeff\x1a') for cell in cells or line.split(delimiter)]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def is_time(name: str) -> bool:
    return bool(_TIME.fullmatch(name.lower()))


def data_columns(names: list[str]) -> list[int]:
    """The columns that are not a time, a sample's number or the like."""
    return [
        column
        for column, name in enumerate(names)
        if not is_time(name) and not _BOOKKEEPING.fullmatch(name.lower())
    ]


def column_named(wanted: str, names: list[str]) -> int:
    """A column by its name, with or without its path and its [7:0], or by its number from 1."""
    for pattern in (re.escape(wanted), rf"(?:.*[/|.])?{re.escape(wanted)} *(?:\[.*\])?"):
        found = [n for n, name in enumerate(names) if re.fullmatch(pattern, name, re.IGNORECASE)]
        if len(found) == 1:
            return found[0]
    if wanted.isdecimal() and 1 <= int(wanted) <= len(names):
        return int(wanted) - 1
    raise ValueError(f"there is no unique column {wanted!r} among {listed(names)}")


def radixes_in(cells: list[str]) -> list[str]:
    """The radix of each column, if this is the row in which Vivado's ILA states them."""
    is_row = any(map(_RADIX_ROW.match, cells))
    return [_RADIX_ROW.sub("", cell).lower() for cell in cells] if is_row else []
