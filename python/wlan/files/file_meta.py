# SPDX-License-Identifier: GPL-3.0-or-later
"""Recordings of GNU Radio's File Meta Sink, whose headers lie among the samples or apart."""

import contextlib
import os
import struct
from typing import IO, Any, Iterator

from . import kinds
from .description import Description, Segment
from .recording import InterleavedRecording, Recording
from .samples import SampleType
from .sources import Source

HEADER_SUFFIX = ".hdr"

_HEADER_SIZE = 149
_MAX_EXTRA_SIZE = 1 << 20
_DATATYPES = {0: "ci8", 1: "ci16_le", 2: "ci32_le", 5: "cf32_le", 6: "cf64_le"}
# A radio's clock usually starts at 0. Only a time after 2001 is taken as a date.
_EARLIEST_DATE = 10**9

# How each type of PMT starts, and what follows.
_TRUE, _LONG, _DOUBLE, _UINT64, _TIME = 0, b"\x03", b"\x04", b"\x0b", b"\x0c\0\0\0\x02\x0b"
_LAYOUTS = {b"": "B", _LONG: ">I", _DOUBLE: ">d", _UINT64: ">Q", _TIME: ">Qxd"}


def _value(octets: bytes, key: str, *forms: bytes) -> Any:
    """A key's value in a serialised PMT dictionary, if it has one of these forms.

    pmt's own reader trusts every length and depth, so damage could crash it or take all memory.
    """
    rest = octets.partition(b"\x07\x02\0" + bytes([len(key)]) + key.encode())[2]
    for form in forms:
        if rest.startswith(form):
            return struct.unpack_from(_LAYOUTS[form], rest, len(form))
    raise KeyError(key)


def _header(file: IO[bytes]) -> dict[str, Any] | None:
    """Reads a header with the tags that follow it, or returns None at the end of the file."""
    position = file.tell()
    octets = file.read(_HEADER_SIZE)
    if len(octets) < _HEADER_SIZE:
        return None
    try:
        keys = ("strt", "bytes", "size", "type")
        header = {key: _value(octets, key, _LONG, _UINT64)[0] for key in keys}
        header["cplx"] = _value(octets, "cplx", b"")[0] == _TRUE
        seconds, fraction = _value(octets, "rx_time", _TIME)
        time_ns = seconds * 10**9 + round(fraction * 1e9) if seconds >= _EARLIEST_DATE else None
        if not 0 <= header["strt"] - _HEADER_SIZE <= _MAX_EXTRA_SIZE:
            raise ValueError
        (rate,) = _value(octets, "rx_rate", _DOUBLE)
    except (KeyError, struct.error, ValueError, OverflowError):
        raise ValueError(f"the File Meta Sink's header at octet {position} is damaged") from None
    frequency = 0
    with contextlib.suppress(KeyError, struct.error):
        (frequency,) = _value(file.read(header["strt"] - _HEADER_SIZE), "rx_freq", _DOUBLE)
    frequency = frequency if abs(frequency) <= 1e12 else 0
    return {**header, "rate": rate, "time": time_ns, "freq": frequency}


def _headers(file: IO[bytes], inline: bool) -> Iterator[dict[str, Any]]:
    while header := _header(file):
        yield header
        if inline and header["bytes"]:
            file.seek(min(header["bytes"], 1 << 40), os.SEEK_CUR)
        elif inline:
            # A sink that was killed never filled in the size of its last segment.
            following = file.read(_HEADER_SIZE)
            if kinds.kind_of(following) != kinds.FILE_META:
                return
            file.seek(-len(following), os.SEEK_CUR)


def _sample_type(header: dict[str, Any]) -> SampleType:
    if header["type"] not in _DATATYPES:
        raise ValueError(f"the File Meta Sink's type is {header['type']}, which holds no samples")
    sample_type = SampleType.named(_DATATYPES[header["type"]])
    if not header["cplx"] and sample_type.part.kind == "f" and header["size"] != sample_type.size:
        raise ValueError("the samples are real, but must be complex; for I and Q, give --type")
    return sample_type


def open_file_meta(data: Source, detached: Source | None, type_name: str | None) -> Recording:
    source = detached or data
    if not source.file.seekable():
        source.on_disk()
    headers = list(_headers(source.file, inline=not detached))
    source.file.seek(0)
    if not headers:
        raise ValueError("the file ends inside the File Meta Sink's first header")
    sample_type = SampleType.named(type_name) if type_name else _sample_type(headers[0])
    segments, octets = [], 0
    for header in headers:
        start, size = octets // sample_type.size, 0 if detached else header["strt"]
        segments.append(Segment(start, header["freq"] or None, header["time"], size))
        octets += header["bytes"]
    rates = [header["rate"] for header in headers if header["bytes"]] or [headers[0]["rate"]]
    # 1 is the sink's default, and so tells nothing.
    description = Description(sample_type, rates[0] if rates[0] > 1 else None, segments=segments)
    if len(set(rates)) > 1:
        description.notes.append("the sample rate changes along the way; the first is used")
    return InterleavedRecording(data, description, data.size)
