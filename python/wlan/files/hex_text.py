# SPDX-License-Identifier: GPL-3.0-or-later
"""Hex as people paste it."""

import ast
import re
import warnings

from .hexdump import is_dump, parse_dump
from .text import blanked, line_at, normalized, without_comments

MAX_FILE_SIZE = 1 << 20

# What copying brings along: marks of no width, a terminal's colours, Markdown's fences.
_WRAPPING = re.compile(r"[\ufeff\u200b-\u200f\u2060\x1a]|\x1b\[[0-9;]*m|```\w*|(?<!\x00)\x00+\Z")
_EMPTY_FIELD = re.compile(r"\w *([,;]) *\1[ ,;]*\w")
# After an octet, "-- 11 22" is as likely a gap in the data, or a separator, as a comment.
_DOUBTFUL_COMMENT = re.compile(r"(?:%|--)(?:[ \t,:%-]*[0-9a-f]{2})+[ \t]*", re.IGNORECASE)
_NEGATIVE = re.compile(r"[,{\[] *-\w")
_BYTES_LITERAL = re.compile(r"(?:bytearray\()?(b(['\"])(?=.*\\x)(?:\\.|(?!\2)[^\\\n])*\2)\)?")
_ARRAY_START = re.compile(r"(?:\[\s*(\d{1,99})\s*\]\s*)?=\s*(?:\w+\()?[{\[]")
_TOKEN = re.compile(r"(?:8'h|\\x)?[^\s,:;\-\u2013\"'\u2018-\u201d{}\[\]()\\]+|\\(?!\s|$)")
_NUMBER = re.compile(r"(0x|\\x|8'h)?([0-9a-f]+)", re.IGNORECASE)


def _refuse_if_doubtful(comment: re.Match[str]) -> None:
    text, start = comment.string, comment.start()
    if _DOUBTFUL_COMMENT.fullmatch(comment[0]):
        if text[text.rfind("\n", 0, start) + 1 : start].strip():
            raise ValueError(
                f"line {line_at(text, start)}: {comment[0][:20]!a} may be data or a comment; "
                "start a comment with #"
            )


def _array_body(text: str) -> tuple[str, int | None]:
    """Strip the declaration from an array in source code, and return the size that it states."""
    start = _ARRAY_START.search(text)
    if not start:
        return text, None
    if second := _ARRAY_START.search(text, start.end()):
        line = line_at(text, second.start())
        raise ValueError(f"line {line}: a second array starts here; give one frame")
    end = text.find("}" if start[0].endswith("{") else "]", start.end())
    if end < 0:
        raise ValueError(f"line {line_at(text, start.start())}: the array never ends")
    body = blanked(text[: start.end()]) + "{" + text[start.end() : end]
    return body, int(start[1]) if start[1] else None


def _numbers(text: str) -> list[tuple[int, str, str]]:
    """Return the line, the prefix and the digits of each number."""
    numbers = []
    for line, content in enumerate(text.split("\n"), 1):
        content = re.sub(r"\bb(?=['\"])(?=.\\x)", "", content)
        for token in _TOKEN.findall(re.sub(r"(?i)(?<=[0-9a-f])(?=0x)", " ", content)):
            number = _NUMBER.fullmatch(token)
            if not number:
                raise ValueError(f"line {line}: {token[:20]!a} is not hex; start a comment with #")
            numbers.append((line, (number[1] or "").lower(), number[2]))
    return numbers


def _is_wrapped(numbers: list[tuple[int, str, str]]) -> bool:
    """Tell whether this is one run of digits, broken into lines at a fixed column."""
    widths = {len(digits) for _, _, digits in numbers[:-1]}
    one_a_line = len({line for line, _, _ in numbers}) == len(numbers)
    return one_a_line and len(widths) == 1 and min(widths) >= max(32, len(numbers[-1][2]))


def _parse_list(text: str) -> bytes:
    text, declared = _array_body(without_comments(text, _refuse_if_doubtful))
    if empty := _EMPTY_FIELD.search(text):
        raise ValueError(f"line {line_at(text, empty.start())}: a value is missing from the list")
    if sign := _NEGATIVE.search(text):
        raise ValueError(f"line {line_at(text, sign.start())}: an octet cannot be negative")
    numbers = _numbers(text)
    if numbers and all(re.fullmatch("0b[01]{8}", digits) for _, _, digits in numbers):
        raise ValueError(f"line {numbers[0][0]}: '{numbers[0][2]}' may be binary or hex; use hex")
    if _is_wrapped(numbers):
        numbers = [(numbers[-1][0], "", "".join(digits for _, _, digits in numbers))]
    bare = [digits for _, prefix, digits in numbers if not prefix]
    in_code = bool(re.search(r"[{\[]", text)) or ("," in text and len(bare) < len(numbers))
    may_be_decimal = in_code and all(digits.isdigit() for digits in bare)

    frame = bytearray()
    for line, prefix, digits in numbers:
        shown = f"line {line}: '{(prefix + digits)[:20]}'"
        if not prefix and may_be_decimal and digits.strip("0"):
            raise ValueError(f"{shown} may be decimal or hex; write 0x before each octet")
        if prefix and len(digits) > 2 and (len(numbers) > 1 or prefix != "0x"):
            raise ValueError(f"{shown} is wider than an octet, so its byte order is unknown")
        if len(digits) == 1 and (prefix or may_be_decimal):
            digits = "0" + digits
        if len(digits) % 2:
            raise ValueError(f"{shown} has an odd number of hex digits ({len(digits)})")
        frame += bytes.fromhex(digits)
    if declared is not None and declared != len(frame):
        raise ValueError(f"the array is declared with {declared} octets but holds {len(frame)}")
    return bytes(frame)


def _printed_by_python(text: str) -> bytes | None:
    """Return the octets of a bytes object as print() shows it, with letters among its escapes."""
    lines = [line.strip() for line in text.split("\n") if line.strip()[:1] not in ("", "#")]
    literal = _BYTES_LITERAL.fullmatch(lines[0]) if len(lines) == 1 else None
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")  # An unknown escape would be kept as it is.
            return bytes(ast.literal_eval(literal[1])) if literal else None
    except (SyntaxError, ValueError):
        return None


def parse_hex(text: str) -> bytes:
    """Return the octets in hex text: a plain list, an array in source code, or a dump.

    Raises ValueError, with the line and the cause, for anything ambiguous.
    """
    if len(text) > MAX_FILE_SIZE:
        raise ValueError(f"the text is longer than the limit of {MAX_FILE_SIZE} characters")
    text = normalized(_WRAPPING.sub("", text))
    frame = _printed_by_python(text) or (parse_dump if is_dump(text) else _parse_list)(text)
    if not frame:
        raise ValueError("there are no hex octets")
    return frame
