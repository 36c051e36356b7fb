# SPDX-License-Identifier: GPL-3.0-or-later
"""Recordings of GNU Radio's File Meta Sink, whose headers lie among the samples or apart."""

import os
from typing import IO, Any, Iterator

from . import kinds
from .recording import InterleavedRecording, Recording
from .samples import SampleType
from .sigmf import Description, Segment
from .sources import Source

HEADER_SUFFIX = ".hdr"

_HEADER_SIZE = 149
_MAX_EXTRA_SIZE = 1 << 20
_DATATYPES = {0: "ci8", 1: "ci16_le", 2: "ci32_le", 5: "cf32_le", 6: "cf64_le"}
# A radio's clock usually starts at 0. Only a time after 2001 is taken as a date.
_EARLIEST_DATE = 10**9


def _header(file: IO[bytes]) -> dict[str, Any] | None:
    """Reads a header with the tags that follow it, or returns None at the end of the file."""
    import pmt

    position = file.tell()
    octets = file.read(_HEADER_SIZE)
    if len(octets) < _HEADER_SIZE:
        return None
    try:
        fields = pmt.to_python(pmt.deserialize_str(octets))
        header = {key: int(fields[key]) for key in ("strt", "bytes", "size", "type", "cplx")}
        seconds, fraction = fields["rx_time"]
        time_ns = seconds * 10**9 + round(fraction * 1e9) if seconds >= _EARLIEST_DATE else None
        if not 0 <= header["strt"] - _HEADER_SIZE <= _MAX_EXTRA_SIZE:
            raise ValueError
        extra = file.read(header["strt"] - _HEADER_SIZE)
        tags = pmt.deserialize_str(extra) if extra else pmt.make_dict()
        tuned = pmt.dict_ref(tags, pmt.intern("rx_freq"), pmt.from_double(0))
        frequency = pmt.to_double(tuned) if pmt.is_real(tuned) else 0
        return {**header, "rate": float(fields["rx_rate"]), "time": time_ns, "freq": frequency}
    except (RuntimeError, ValueError, TypeError, KeyError, OverflowError):
        raise ValueError(f"the File Meta Sink's header at octet {position} is damaged") from None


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
