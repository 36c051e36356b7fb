# SPDX-License-Identifier: GPL-3.0-or-later
"""Hex dumps with an offset on each line: Wireshark, Message Debug, tcpdump, xxd and the like."""

import re
from typing import NamedTuple

MAX_OCTETS = 1 << 20

_ROW = re.compile(r"\s*(?:0x)?([0-9a-f]{4,16})(:?)(?:(\s+)(.*))?", re.IGNORECASE)
_GROUP = re.compile(r"(\s*)((?:[0-9a-f]{2})+)(?!\S)", re.IGNORECASE)
_REMARK = re.compile(r"\s*(#|//|$)")
_TITLE = re.compile(
    r"\s*(Frame \(\d+ bytes\):"  # Wireshark
    r"|\d\d:\d\d:\d\d\.\d+ .*"  # tcpdump
    r"|\*{5}.*|\(\)|\(\(.*\)\)|pdu (length|vector contents) =.*)\s*"  # GNU Radio's Message Debug
)
_RADIXES = (16, 8, 10)


class _Row(NamedTuple):
    line: int
    offset: str
    octets: bytes
    repeated: bool = False


def _content(text: str) -> list[tuple[int, str]]:
    return [
        (number, line.rstrip())
        for number, line in enumerate(text.split("\n"), 1)
        if not _REMARK.match(line) and not _TITLE.fullmatch(line)
    ]


def is_dump(text: str) -> bool:
    """Tell whether the lines of `text` start with offsets rather than with data."""
    lines = _content(text)
    first = _ROW.fullmatch(lines[0][1]) if lines else None
    group = _GROUP.match(first[4] or "") if first else None
    if not first or not group:
        return False
    offset, colon, gap, rest = first.groups()
    if colon:
        return True
    if not offset.startswith("00"):
        return False
    if len(offset) % 2:
        return True
    second = _ROW.fullmatch(lines[1][1]) if len(lines) > 1 else None
    if len(group[2]) >= len(offset):
        step = int(second[1], 16) - int(offset, 16) if second else 0
        return step >= 8 and step == len(b"".join(_groups(rest)[0]))
    if len(lines) == 1 and gap == " " and not _groups(rest)[1]:
        raise ValueError(
            f"line {lines[0][0]}: '{offset}' may be an offset or data; "
            "remove it, or put spaces between its octets"
        )
    return True


def _shows(column: str, octets: bytes) -> bool:
    """Tell whether `column` is how a dump prints `octets` as text."""
    shown = "".join(chr(octet) if 32 <= octet < 127 else "." for octet in octets).replace(" ", "")
    return column.replace(" ", "").replace("\u00b7", ".") in (shown, f"|{shown}|", f">{shown}<")


def _groups(rest: str) -> tuple[list[bytes], str]:
    """Split what follows an offset into its groups of octets and its text column."""
    groups: list[bytes] = []
    end = 0
    while match := _GROUP.match(rest, end):
        half_way = len(match[1]) == 2 and len(match[2]) == 2 and len(groups) in (8, 16, 24)
        if len(match[1]) > 1 and not half_way:
            break
        if half_way and _shows(rest[end:], b"".join(groups)):
            break
        groups.append(bytes.fromhex(match[2]))
        end = match.end()
    return groups, rest[end:]


def _octets(number: int, gap: str, rest: str) -> bytes:
    groups, column = _groups(rest)
    octets = b"".join(groups)
    # Where pasting has collapsed the spaces, a short text column can pass for hex.
    words = rest.split() if gap == " " and not column and len(octets) < 32 else []
    for count in range(1, len(words)):
        if _shows("".join(words[count:]), b"".join(groups[:count])):
            raise ValueError(
                f"line {number}: '{words[count]}' may be data or the text column; "
                "remove that column, or put two spaces after the offset"
            )
    if not column or _shows(column, octets):
        return octets
    if _shows(column, b"".join(group[::-1] for group in groups)):
        raise ValueError(
            f"line {number}: the dump shows little-endian words; make it with plain xxd"
        )
    # A text column that disagrees is accepted, since people edit the hex and leave the text.
    shown = column.strip()
    set_apart = column.startswith(("  ", "\t"))
    if not set_apart or len(shown) > len(octets) + 3 or re.fullmatch(r"(\w\w )*\w\w", shown):
        raise ValueError(f"line {number}: {shown[:40]!a} is neither hex nor the dump's text column")
    return octets


def _rows(text: str) -> list[_Row]:
    rows: list[_Row] = []
    for number, line in _content(text):
        match = _ROW.fullmatch(line)
        if line.strip() == "*" and rows:
            rows[-1] = rows[-1]._replace(repeated=True)
        elif not match:
            raise ValueError(f"line {number}: no offset, though the lines above are a hex dump")
        elif not match[2] and re.match(r"[0-9a-fA-F]{4}", match[4] or ""):
            raise ValueError(
                f"line {number}: the byte order of these words is unknown; "
                "make the dump with hexdump -C or xxd"
            )
        else:
            rows.append(_Row(number, match[1], _octets(number, match[3], match[4] or "")))
    return rows


def _join(rows: list[_Row], radix: int) -> bytes:
    frame = bytearray()
    repeat = b""
    for row in rows:
        offset = int(row.offset, radix)
        if offset > MAX_OCTETS:
            raise ValueError(f"line {row.line}: the offset is past {MAX_OCTETS} octets")
        if repeat:
            frame += repeat * ((offset - len(frame)) // len(repeat))
        if frame and offset == 0:
            raise ValueError(f"line {row.line}: a second dump starts here; give one frame")
        if offset != len(frame):
            raise ValueError(
                f"line {row.line}: the offset is {row.offset}, but {len(frame)} "
                f"({len(frame):#x}) octets come before it; part of the dump is missing"
            )
        frame += row.octets
        repeat = row.octets if row.repeated else b""
    if repeat:
        raise ValueError(f"line {rows[-1].line}: no offset after '*' says how often it repeats")
    return bytes(frame)


def parse_dump(text: str) -> bytes:
    """Return the octets of a dump, having checked each offset against them."""
    rows = _rows(text)
    errors = []
    for radix in _RADIXES:
        try:
            return _join(rows, radix)
        except ValueError as error:
            errors.append(error)
    raise errors[0]
