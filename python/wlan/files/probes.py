# SPDX-License-Identifier: GPL-3.0-or-later
"""One signal in the table that a logic analyser exports."""

import itertools
import re
from typing import Iterable, Iterator, NamedTuple

from .sources import listed
from .tables import (
    cells_of,
    column_named,
    data_columns,
    delimiter_of,
    is_blank,
    is_time,
    radixes_in,
)
from .text import with_plain_line_ends

_QUALIFIER = re.compile(r".*(?:valid|ready)(?:\[0:0\])?")
_RADIXES = {"hex": 16, "binary": 2, "unsigned": 10, "signed": 10}
_EVENTS = frozenset({"enable", "disable", "start", "stop"})
_MAX_TITLE_LINES = 200


class Probe(NamedTuple):
    """One signal of a logic analyser's table. `values` yields each with its line."""

    name: str  # Shortened, for messages.
    width: int | None
    radix: int | None
    signed: bool
    values: Iterator[tuple[int, str]]


def _header(rows: Iterator[tuple[int, str]], choice: list[str]) -> tuple[list[str], str] | None:
    """The first row that names a column of times, or else the chosen column."""
    for number, line in rows:
        if number > _MAX_TITLE_LINES:
            break
        delimiter = delimiter_of(line)
        if not delimiter or len(line) > 1 << 16 or line.lstrip().startswith(("#", "//", "%", "--")):
            continue
        names = cells_of(line, delimiter)
        is_chosen = choice and not choice[0].isdecimal() and choice[0].lower() in line.lower()
        # A column of text in a hex dump may hold any word.
        if names and re.match(r"[0-9a-fA-F]{2,}\b", names[0]) and not is_chosen:
            continue
        if len(names) > 1 and (any(map(is_time, names)) or is_chosen):
            return names, delimiter
    return None


def _columns(names: list[str], choice: list[str]) -> list[int]:
    """The data's column, then those that must be 1 in a row that counts."""
    columns = [column_named(name, names) for name in choice]
    qualifiers = [n for n in data_columns(names) if _QUALIFIER.fullmatch(names[n].lower())]
    columns = columns or [n for n in data_columns(names) if n not in qualifiers]
    if len(choice) > 1:
        return columns
    if len(columns) != 1:
        raise ValueError(f"choose a column as FILE:NAME or FILE:NAME,VALID from {listed(names)}")
    qualifiers = [n for n in qualifiers if n != columns[0]]
    # A handshake is the data's own only if no other signal could claim it.
    if qualifiers and len(data_columns(names)) > 1 + len(qualifiers) or len(qualifiers) > 2:
        raise ValueError(
            "select the valid rows as FILE:NAME,VALID with one or more of "
            + listed(names[n] for n in qualifiers)
        )
    return columns + qualifiers


def evident_radix(values: Iterable[str]) -> int | None:
    """The radix that a prefix or a letter shows, where a table states none."""
    for value in values:
        if re.fullmatch(r"0b[01]{3,}", value):
            return 2
        if re.search(r"[a-f]|^0x.", value, re.IGNORECASE):
            return 16
    return None


def find_probe(text: str, choice: list[str]) -> Probe | None:
    """Returns the signal in a logic analyser's CSV, or None if the text is no such table."""
    lines = (line[0] for line in re.finditer(r"[^\n]*\n?", with_plain_line_ends(text)))
    rows = ((number, line) for number, line in enumerate(lines, 1) if not is_blank(line))
    if not (header := _header(rows, choice)):
        return None
    names, delimiter = header
    head = list(itertools.islice(rows, 4))
    if head and not choice and not any(delimiter in line for _, line in head):
        return None  # That was a title over a list.
    column, *qualifiers = _columns(names, choice)
    name = listed([names[column]])
    radixes = radixes_in(cells_of(head[0][1], delimiter)) if head else []
    radix = radixes[column] if column < len(radixes) else None
    if radix and radix not in _RADIXES:
        raise ValueError(f"the radix of {name} is {radix:.20}; export it as hex")

    def values() -> Iterator[tuple[int, str]]:
        for number, line in itertools.chain(head[1:] if radixes else head, rows):
            cells = cells_of(line, delimiter)
            # Saleae gives the events between an analyser's results rows of their own.
            if cells == names or _EVENTS.intersection(cells[1:2]):
                continue
            if not max([column, *qualifiers]) < len(cells) <= len(names):
                raise ValueError(f"line {number}: {len(cells)} cells under {len(names)} names")
            levels = [re.sub(r"^0[xb]0*(?=.)|\.0+$", "", cells[n]) for n in qualifiers]
            if odd := [level for level in levels if level.lower() not in ("0", "1", "x", "z")]:
                raise ValueError(f"line {number}: {odd[0][:20]!a} is not 0 or 1")
            if all(level == "1" for level in levels):
                if not re.fullmatch(r"-?[\w']+", cells[column]):
                    raise ValueError(f"line {number}: {cells[column][:20]!a} is not a number")
                yield number, cells[column]

    bits = re.search(r"\[(\d{1,4})(?::|\.\.)(\d{1,4})\]$", names[column])
    width = abs(int(bits[1]) - int(bits[2])) + 1 if bits else None
    return Probe(name, width, _RADIXES.get(radix or ""), radix == "signed", values())
