# SPDX-License-Identifier: GPL-3.0-or-later
"""Text in any encoding: telling it from binary data, and tidying it for a parser."""

import codecs
import io
import re
import unicodedata
from typing import Callable

from .kinds import START_SIZE

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UTF_8 = "utf-8-sig"
_UNMARKED = (_UTF_8, "utf-16-le", "utf-16-be", "cp1252", "latin-1")
_HEADER_SIZE = 40  # A MAC header and its LLC header.

_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f\x7f]")
_DIGIT = re.compile(r"[0-9a-fA-F]")
_SEPARATOR = re.compile(r"[xX \t\n\r\f\v,:;.-]")
# A simulator's log may have colours, and NULs after a string of fixed width.
_LOG_CLUTTER = re.compile(r"\x1b\[[0-9;]*m|(?<=[ -~])\x00+(?=\r?\n)")
_COMMENT = re.compile(r"/\*.*?(?:\*/|\Z)|(?:#|//|%|--|```)[^\n]*", re.DOTALL)


def _without_clutter(text: str) -> str:
    return _LOG_CLUTTER.sub("", text) if "\x00" in text or "\x1b" in text else text


def _reads_as_text(text: str, encoding: str) -> bool:
    """Almost any octets decode in an encoding other than UTF-8, so that alone proves nothing."""
    digits = len(_DIGIT.findall(text))
    numeric = digits + len(_SEPARATOR.findall(text))
    if 2 * numeric > max(32, len(text)):
        text = text.rstrip("\x00")  # A buffer of fixed size was saved whole.
    if _CONTROL.search(text):
        # A stray control character must not turn a list of numbers into binary data. Nor must
        # a payload of digits, such as iperf's, turn a frame into text: its header has several.
        is_stray = len(_CONTROL.findall(text, 0, _HEADER_SIZE)) < 4
        return is_stray and numeric > max(16, 0.8 * len(text)) and 4 * digits > len(text)
    if encoding == _UTF_8:
        return True
    if encoding not in _UNMARKED:
        return 4 * numeric > len(text)
    is_prose = len(text) >= 64 and 4 * len(text.encode("ascii", "ignore")) > 3 * len(text)
    return is_prose or (len(text) >= 4 and 2 * numeric > len(text))


def text_encoding(octets: bytes) -> str | None:
    """The encoding of a whole file or of its first START_SIZE octets, or None if it is binary."""
    marked = [name for mark, name in _BYTE_ORDER_MARKS if octets.startswith(mark)]
    for encoding in (*marked, *_UNMARKED):
        try:  # The start of a file may end inside a character.
            text = codecs.getincrementaldecoder(encoding)().decode(octets, len(octets) < START_SIZE)
        except UnicodeError:
            continue
        if _reads_as_text(_without_clutter(text)[:START_SIZE], encoding):
            return encoding
    return None


def decode_text(octets: bytes) -> str | None:
    """The text in a file, in whichever encoding it was saved, or None if it is binary."""
    encoding = text_encoding(octets)
    return _without_clutter(octets.decode(encoding, "replace")) if encoding else None


def with_plain_line_ends(text: str) -> str:
    text = re.sub("(?<!\r)\r\r+\n", "\n", text).replace("\r\n", "\n")
    return text.replace("\r", "\n").replace("\u2028", "\n").replace("\u2029", "\n")


def normalized(text: str) -> str:
    """With plain line ends, and with ordinary digits and spaces for wide or unbreakable ones."""
    return with_plain_line_ends(unicodedata.normalize("NFKC", text))


def line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1


def blanked(text: str) -> str:
    """White space with as many lines, so that later lines keep their numbers."""
    return " " + "\n" * text.count("\n")


def without_comments(text: str, check: Callable[[re.Match[str]], None] | None = None) -> str:
    """Blanks the comments of C, Python, MATLAB and VHDL. `check` may refuse one."""
    kept, end = io.StringIO(), 0
    for comment in _COMMENT.finditer(text):
        if comment[0].startswith("/*") and not comment[0].endswith("*/"):
            raise ValueError(f"line {line_at(text, comment.start())}: the comment never ends")
        if check:
            check(comment)
        kept.write(text[end : comment.start()] + blanked(comment[0]))
        end = comment.end()
    return kept.getvalue() + text[end:] if end else text
