# SPDX-License-Identifier: GPL-3.0-or-later
"""Reading the dump of a simulator, a logic analyser or another encoder."""

import io
import json
import re
import unicodedata
import zipfile
from dataclasses import dataclass, field, replace
from typing import Any, Iterator, NamedTuple

import numpy as np

from ..files.frames import decode_text, parse_hex
from .formats import FORMAT, check_version, stated_layout
from .stage import MAX_WIDTH, Bits, Layout, bits_of

MAX_DUMP_SIZE = 32 << 20

#: The value of a bit that a simulator printed as x or z.
UNKNOWN = 2

_COMMENT = re.compile(r"/\*.*?\*/|(?:#|//|%|--|```)[^\n]*", re.DOTALL)
_COE_RADIX = re.compile(r"memory_initialization_radix\s*=\s*(2|10|16)\b", re.IGNORECASE)
_COE_KEYS = re.compile(r"memory_initialization_(radix[ \t]*=[ \t]*\d+|vector[ \t]*=)", re.I)
_DECLARATION = re.compile(r"^[^\n=]{1,200}=[ \t]*(?:[\w.]+\()?(?=[\[{(])", re.MULTILINE)
_VHDL_HEX = re.compile(r'\bx"(\w+)"', re.IGNORECASE)
_TOKEN = re.compile(r"\d*'[hb][^\s,;\"\]})]+|[^\s,;:\"'\[\]{}()\ufeff\u200b\x1a]+")
_NUMBER = re.compile(r"(0x(?=[0-9a-f])|\d*'[hb])?([0-9a-fxz][0-9a-fxz_]*)")
_REAL_BIT = re.compile(r"([01])(?:\.0*)?(?:e[+-]0+)?")
# A simulator's log may have colours, and NULs after a string of fixed width.
_LOG_CLUTTER = re.compile(rb"\x1b\[[0-9;]*m|(?<=[ -~])\x00+(?=\r?\n)")
_ADDRESS = re.compile(r"@([0-9a-f]+)")


@dataclass(frozen=True)
class Options:
    """What the user says about a dump. None leaves it to the file."""

    width: int | None = None
    bit_order: str | None = None
    align: bool | None = None
    radix: int | None = None

    def layout(self, width: int) -> Layout:
        return Layout(self.width or width, self.bit_order or "lsb", bool(self.align))


@dataclass(frozen=True)
class Reading:
    """One way to read a dump."""

    #: [word, bit], least significant bit first.
    words: Bits
    layout: Layout
    #: The line of each word, where it is known.
    lines: list[int] = field(default_factory=list)
    #: For single bits, how many were written without a space between.
    run: int = 1

    def __str__(self) -> str:
        if self.layout.width == 1:
            return "single bits"
        unit = "octets" if self.layout.width == 8 else f"{self.layout.width}-bit words"
        aligned = ", aligned" if self.layout.align else ""
        return f"{unit}, {self.layout.bit_order.upper()} first{aligned}"


class _Number(NamedTuple):
    line: int
    prefix: str
    digits: str


def _numbers(text: str, titled: bool) -> list[_Number]:
    """The numbers in a text, leaving out comments, addresses and, if allowed, a title."""
    text = _COMMENT.sub(lambda comment: " " + "\n" * comment[0].count("\n"), text)
    numbers: list[_Number] = []
    base = None
    title = None
    for line, content in enumerate(_COE_KEYS.sub("", text).lower().split("\n"), 1):
        before = len(numbers)
        for token in _TOKEN.findall(content):
            if number := _NUMBER.fullmatch(token):
                numbers.append(_Number(line, number[1] or "", number[2].replace("_", "")))
            elif bit := _REAL_BIT.fullmatch(token):
                numbers.append(_Number(line, "", bit[1]))
            elif address := _ADDRESS.fullmatch(token):
                base = int(address[1], 16) - len(numbers) if base is None else base
                if int(address[1], 16) != base + len(numbers):
                    raise ValueError(f"line {line}: the address {token[:20]} does not follow on")
            else:
                fault = ValueError(f"line {line}: {token[:20]!a} is no hex or binary number")
                if not titled or before or token[0] in "+-.0123456789":
                    raise fault
                title = title or fault
                numbers.clear()
                break
    # A memory larger than its contents is dumped with unknown words at its end.
    while numbers and not numbers[-1].digits.strip("xz"):
        numbers.pop()
    if not numbers:
        raise title or ValueError("there are no bits in it")
    return numbers


def _digit_bits(digits: str, radix: int) -> Bits:
    """[digit, bit] for binary or hex digits, most significant bit first."""
    size = radix.bit_length() - 1
    table = np.full((128, size), UNKNOWN, np.uint8)
    for value in range(radix):
        table[ord(f"{value:x}")] = [int(bit) for bit in f"{value:0{size}b}"]
    return table[np.frombuffer(digits.encode(), np.uint8)]


def _as_words(numbers: list[_Number], radix: int, layout: Layout) -> Reading:
    size = radix.bit_length() - 1
    count = -(-layout.width // size)
    if len(numbers) * layout.width > 8 * MAX_DUMP_SIZE:
        raise ValueError(f"{len(numbers)} words of {layout.width} bits are too many")
    padded = "".join(number.digits.rjust(count, "0")[-count:] for number in numbers)
    words = _digit_bits(padded, radix).reshape(len(numbers), -1)[:, ::-1]
    for number, spills in zip(numbers, (words[:, layout.width:] == 1).any(axis=1)):
        if spills or number.digits[:-count].strip("0"):
            shown = f"line {number.line}: {number.digits[:20]}"
            raise ValueError(f"{shown} does not fit a word of {layout.width} bits")
    return Reading(words[:, :layout.width], layout, [number.line for number in numbers])


def _as_single_bits(numbers: list[_Number]) -> Reading:
    bits = _digit_bits("".join(number.digits for number in numbers), 2)
    lines = [number.line for number in numbers for _ in number.digits]
    return Reading(bits, Layout(1), lines, len(numbers[0].digits))


def _as_octets(octets: bytes, options: Options) -> Reading:
    """Words wider than an octet are taken as little-endian."""
    layout = options.layout(8)
    size = -(-layout.width // 8)
    if len(octets) % size:
        raise ValueError(f"{len(octets)} octets are no whole number of {size}-octet words")
    return Reading(bits_of(octets).reshape(-1, 8 * size)[:, :layout.width], layout)


def _check_digits(numbers: list[_Number], allowed: str, name: str) -> None:
    for number in numbers:
        if number.digits.strip(allowed):
            raise ValueError(f"line {number.line}: {number.digits[:20]} is not {name}")


def _in_binary(numbers: list[_Number], options: Options) -> Reading:
    _check_digits(numbers, "01xz", "binary")
    if options.width:
        return _as_words(numbers, 2, options.layout(1))
    return _as_single_bits(numbers)


def _in_decimal(numbers: list[_Number], options: Options) -> Reading:
    _check_digits(numbers, "0123456789", "decimal")
    in_hex = [number._replace(digits=f"{int(number.digits):x}") for number in numbers]
    return _as_words(in_hex, 16, options.layout(8))


def _in_hex(text: str, numbers: list[_Number], options: Options) -> Reading:
    sizes = {len(number.digits) for number in numbers}
    stated = re.match(r"\d+(?=')", numbers[0].prefix)
    if options.width or stated:
        return _as_words(numbers, 16, options.layout(int(stated[0]) if stated else 8))
    if max(sizes) <= 2 or (len(sizes) == 1 and len(numbers) > 1 and 4 * max(sizes) <= MAX_WIDTH):
        return _as_words(numbers, 16, options.layout(4 * max(sizes)))
    try:
        return _as_octets(parse_hex(text), options)
    except ValueError as error:
        raise ValueError(f"{error}; for words give --width, and for decimal --radix 10") from None


def _text_readings(text: str, options: Options) -> list[Reading]:
    text = re.sub("\r*\n|\r", "\n", unicodedata.normalize("NFKC", text))
    text = _VHDL_HEX.sub(r"'h\1", text)
    if stated := stated_layout(text):
        align = stated.align if options.align is None else options.align
        options = Options(
            options.width or stated.width, options.bit_order or stated.bit_order, align, 16
        )
    try:
        numbers = _numbers(text, titled=False)
    except ValueError:
        try:  # Perhaps an array in source code, or a hex dump with its text column.
            return [_as_octets(parse_hex(text), options)]
        except ValueError:
            numbers = _numbers(_DECLARATION.sub("", text, 1), titled=True)

    radix = options.radix
    if not radix and (declared := _COE_RADIX.search(text)):
        radix = int(declared[1])
    if not radix and numbers[0].prefix:
        radix = 2 if numbers[0].prefix.endswith("b") else 16
    if radix == 2:
        if numbers[0].prefix and not options.width:
            options = replace(options, width=max(len(number.digits) for number in numbers))
        return [_in_binary(numbers, options)]
    if radix == 10:
        return [_in_decimal(numbers, options)]
    if radix == 16 or any(number.digits.strip("01xz") for number in numbers):
        return [_in_hex(text, numbers, options)]
    # Zeros and ones are bits, unless only their length as hex suits a stage.
    readings = [_in_binary(numbers, options)]
    try:
        return [*readings, _in_hex(text, numbers, options)]
    except ValueError:
        return readings


def _array_readings(array: Any, options: Options) -> list[Reading]:
    values = np.ravel(array)
    if values.dtype.kind not in "buif" or not len(values):
        raise ValueError(f"the array holds {len(values)} of {values.dtype}, but must hold bits")
    with np.errstate(invalid="ignore"):
        whole = values.astype("<u8")
    if len(bad := np.flatnonzero((whole != values) | (values < 0))):
        raise ValueError(f"item {bad[0]} is {values[bad[0]]}, which is no bit or word")
    layout = options.layout(8 * values.itemsize if whole.max() > 255 else 8)
    if layout.width > 64 or int(whole.max()) >> layout.width:
        raise ValueError(f"the array's items are not words of {layout.width} bits")
    size = -(-layout.width // 8)
    octets = whole.view(np.uint8).reshape(-1, 8)[:, :size]
    words = _as_octets(octets.tobytes(), replace(options, width=layout.width))
    if whole.max() > 1 or options.width:
        return [words]
    return [Reading(octets, Layout(1)), words]


def _binary_readings(data: bytes, options: Options) -> list[Reading]:
    octets = np.frombuffer(data, np.uint8)
    readings = [_as_octets(data, options)] if octets.max() > 1 else _array_readings(octets, options)
    # Bits that were saved in a wider type, as by a File Sink of floats or numpy's tofile().
    for kind in map(np.dtype, ("<f4", "<f8", "<u2", "<u4", "<u8")):
        values = octets.view(kind) if len(data) % kind.itemsize == 0 else None
        if values is not None and ((values == 0) | (values == 1)).all():
            readings.append(Reading(values.astype(np.uint8)[:, None], Layout(1)))
    return readings


def _numpy_contents(data: bytes) -> dict[str | None, Any]:
    try:
        loaded = np.load(io.BytesIO(data), allow_pickle=False)
        if isinstance(loaded, np.ndarray):
            return {None: loaded}
        if sum(entry.file_size for entry in loaded.zip.infolist()) > MAX_DUMP_SIZE:
            raise ValueError(f"it unpacks to more than {MAX_DUMP_SIZE} octets")
        return dict(loaded)
    except (ValueError, EOFError, OSError, MemoryError, zipfile.BadZipFile) as error:
        raise ValueError(f"numpy cannot load it: {error}") from None


def _json_contents(text: str) -> Iterator[tuple[str, Any]]:
    """The stages of a JSON object, ours or a plain one of names and values."""
    try:
        document = json.loads(text)
    except json.JSONDecodeError as error:
        raise ValueError(f"line {error.lineno}: this is not JSON: {error.msg}") from None
    except RecursionError:
        raise ValueError("the JSON is nested too deeply") from None
    if document.get("format") == FORMAT:
        check_version(document.get("version"))
    stages = document.get("stages")
    for name, value in (stages if isinstance(stages, dict) else document).items():
        if isinstance(value, dict):
            if "bits" not in value:
                raise ValueError(f'the stage {name} has no "bits"; is this only the manifest?')
            value = value["bits"]
        yield name, value


def read_dump(data: bytes, options: Options) -> dict[str | None, list[Reading]]:
    """The ways to read each stage in a file, likeliest first. None stands for no name."""
    if not data:
        raise ValueError("the file is empty")
    if len(data) > MAX_DUMP_SIZE:
        raise ValueError(f"the file is larger than the limit of {MAX_DUMP_SIZE} octets")
    if data.startswith((b"\x93NUMPY", b"PK\x03\x04")):
        arrays = _numpy_contents(data)
        return {name: _array_readings(array, options) for name, array in arrays.items()}
    is_log = data.isascii() and b"\x00" not in data[:4]  # Unlike UTF-16.
    text = decode_text(_LOG_CLUTTER.sub(b"", data) if is_log else data)
    if text is None:
        return {None: _binary_readings(data, options)}
    if not re.match(r'\s*\{\s*"[^"]*"\s*:', text):
        return {None: _text_readings(text, options)}
    return {
        name: [replace(reading, lines=[]) for reading in _text_readings(value, options)]
        if isinstance(value, str)
        else _array_readings(value, options)
        for name, value in _json_contents(text)
    }
