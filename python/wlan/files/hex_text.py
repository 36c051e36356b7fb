# SPDX-License-Identifier: GPL-3.0-or-later
"""Text in any encoding, and hex as people paste it."""

import ast
import codecs
import re
import unicodedata
import warnings

from .hexdump import is_dump, parse_dump

MAX_FILE_SIZE = 1 << 20

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f\x7f]")
# What copying brings along: marks of no width, a terminal's colours, Markdown's fences.
_WRAPPING = re.compile(r"[\ufeff\u200b-\u200f\u2060\x1a]|\x1b\[[0-9;]*m|```\w*|(?<!\x00)\x00+\Z")
_EMPTY_FIELD = re.compile(r"\w *([,;]) *\1[ ,;]*\w")
_COMMENT = re.compile(r"/\*.*?(?:\*/|\Z)|(?:#|//|%|--)[^\n]*", re.DOTALL)
# After an octet, "-- 11 22" is as likely a gap in the data, or a separator, as a comment.
_DOUBTFUL_COMMENT = re.compile(r"(?:%|--)(?:[ \t,:%-]*[0-9a-f]{2})+[ \t]*", re.IGNORECASE)
_NEGATIVE = re.compile(r"[,{\[] *-\w")
_BYTES_LITERAL = re.compile(r"(?:bytearray\()?(b(['\"])(?=.*\\x)(?:\\.|(?!\2)[^\\\n])*\2)\)?")
_ARRAY_START = re.compile(r"(?:\[\s*(\d{1,99})\s*\]\s*)?=\s*(?:\w+\()?[{\[]")
_TOKEN = re.compile(r"(?:8'h|\\x)?[^\s,:;\-\u2013\"'\u2018-\u201d{}\[\]()\\]+|\\(?!\s|$)")
_NUMBER = re.compile(r"(0x|\\x|8'h)?([0-9a-f]+)", re.IGNORECASE)


def _line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1


def _blank(text: str) -> str:
    return " " + "\n" * text.count("\n")


def _without_comments(text: str) -> str:
    def remove(comment: re.Match[str]) -> str:
        if comment[0].startswith("/*") and not comment[0].endswith("*/"):
            raise ValueError(f"line {_line_at(text, comment.start())}: the comment never ends")
        if _DOUBTFUL_COMMENT.fullmatch(comment[0]):
            if text[text.rfind("\n", 0, comment.start()) + 1 : comment.start()].strip():
                raise ValueError(
                    f"line {_line_at(text, comment.start())}: {comment[0][:20]!a} may be data or "
                    "a comment; start a comment with #"
                )
        return _blank(comment[0])

    return _COMMENT.sub(remove, text)


def _array_body(text: str) -> tuple[str, int | None]:
    """Strip the declaration from an array in source code, and return the size that it states."""
    start = _ARRAY_START.search(text)
    if not start:
        return text, None
    if second := _ARRAY_START.search(text, start.end()):
        line = _line_at(text, second.start())
        raise ValueError(f"line {line}: a second array starts here; give one frame")
    end = text.find("}" if start[0].endswith("{") else "]", start.end())
    if end < 0:
        raise ValueError(f"line {_line_at(text, start.start())}: the array never ends")
    body = _blank(text[: start.end()]) + "{" + text[start.end() : end]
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
    text, declared = _array_body(_without_comments(text))
    if empty := _EMPTY_FIELD.search(text):
        raise ValueError(f"line {_line_at(text, empty.start())}: a value is missing from the list")
    if sign := _NEGATIVE.search(text):
        raise ValueError(f"line {_line_at(text, sign.start())}: an octet cannot be negative")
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


def with_plain_line_ends(text: str) -> str:
    text = re.sub("(?<!\r)\r\r+\n", "\n", text).replace("\r\n", "\n")
    return text.replace("\r", "\n").replace("\u2028", "\n").replace("\u2029", "\n")


def parse_hex(text: str) -> bytes:
    """Return the octets in hex text: a plain list, an array in source code, or a dump.

    Raises ValueError, with the line and the cause, for anything ambiguous.
    """
    if len(text) > MAX_FILE_SIZE:
        raise ValueError(f"the text is longer than the limit of {MAX_FILE_SIZE} characters")
    text = unicodedata.normalize("NFKC", _WRAPPING.sub("", text))
    text = with_plain_line_ends(text)
    frame = _printed_by_python(text) or (parse_dump if is_dump(text) else _parse_list)(text)
    if not frame:
        raise ValueError("there are no hex octets")
    return frame


def count_hex_like(data: bytes) -> int:
    return len(data) - len(data.translate(None, b"0123456789abcdefABCDEFxX \t\n\r\f\v,:"))


def decode_text(data: bytes) -> str | None:
    """Return the text in a file, in whichever encoding it was saved, or None if it is binary."""
    encodings = [name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)]
    for encoding in encodings + ["utf-8-sig", "utf-16-le", "utf-16-be", "cp1252", "latin-1"]:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        # Almost any octets decode in the other encodings, so they must also look like hex.
        plain = count_hex_like(text.encode("ascii", "ignore"))
        likely = encoding == "utf-8-sig" or (len(text) >= 4 and 2 * plain > len(text))
        if encoding in encodings:
            likely = 4 * plain > len(text)
        bare = _WRAPPING.sub("", text) if 2 * plain > max(32, len(text)) else text
        if likely and not _CONTROL.search(bare):
            return text
    return None
