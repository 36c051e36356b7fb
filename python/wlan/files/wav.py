# SPDX-License-Identifier: GPL-3.0-or-later
"""The header of a WAV file whose channels are I and Q in turn.

scipy's reader cannot go piece by piece through a pipe, RF64 or a file whose recorder was killed.
"""

import re
import struct

from .description import Description, Segment
from .recording import InterleavedRecording, Recording
from .samples import Packed24, SampleType
from .sources import PIECE_SIZE, Source

_PCM, _FLOAT, _EXTENSIBLE = 1, 3, 0xFFFE
_DATATYPES = {
    (_PCM, 8): "cu8",
    (_PCM, 16): "ci16",
    (_PCM, 24): "ci32",
    (_PCM, 32): "ci32",
    (_FLOAT, 32): "cf32",
    (_FLOAT, 64): "cf64",
}
_LARGEST = 2**32 - 1
_HEADER_SIZE = 44
MAX_WAV_SIZE = _LARGEST - _HEADER_SIZE


def _describe(fields: bytes, order: str) -> Description:
    if len(fields) < 16:
        raise ValueError("the WAV file has no format ahead of its data")
    code, channels, rate, _, block_size, _ = struct.unpack_from(f"{order}HHIIHH", fields)
    if code == _EXTENSIBLE and len(fields) >= 28:
        (code,) = struct.unpack_from(f"{order}I", fields, 24)
    if not channels or channels % 2:
        raise ValueError(f"the WAV file's channel count is {channels}, but I and Q need a pair")
    bits = 8 * block_size // channels
    if (code, bits) not in _DATATYPES:
        raise ValueError(f"the WAV file has format {code} with {bits} bits, not PCM or float")
    sample_type = SampleType.named(_DATATYPES[code, bits] + ("_be" if order == ">" else "_le"))
    if bits == 24:
        sample_type = Packed24("ci24", sample_type.part)
    return Description(sample_type, rate or None, antennas=channels // 2)


def _chunks_to_data(source: Source, order: str) -> tuple[dict[bytes, bytes], int, int]:
    """Returns the chunks that describe the data, the data's position and its stated size."""
    chunks: dict[bytes, bytes] = {}
    position = 12
    while len(head := source.take(8)) == 8:
        name, size = struct.unpack(f"{order}4sI", head)
        position += 8
        if name == b"data":
            return chunks, position, size
        size += size % 2
        for done in range(0, size, PIECE_SIZE):
            body = source.take(min(PIECE_SIZE, size - done))
            if name in (b"fmt ", b"ds64"):
                chunks[name] = body
        position += size
    raise ValueError("the WAV file ends before its data")


def open_wav(source: Source) -> Recording:
    order = ">" if source.take(12).startswith(b"RIFX") else "<"
    chunks, position, stated = _chunks_to_data(source, order)
    description = _describe(chunks.get(b"fmt ", b""), order)
    if b"ds64" in chunks:
        stated = int.from_bytes(chunks[b"ds64"][8:16], "little")
    # SDR#, SDR++ and HDSDR put the frequency into the name.
    if tuned := re.search(r"_(\d{6,11})(k?)Hz", source.name):
        description.segments = [Segment(frequency=int(tuned[1]) * (1e3 if tuned[2] else 1))]
    # A recorder that streams, or was killed, never filled in the size.
    size = None if source.size is None else source.size - position
    if stated not in (0, _LARGEST) and source.pipe is None:
        if size is not None and stated > size:
            description.notes.append("the WAV file is cut off; it is read up to there")
        elif size is not None and size - stated > _LARGEST:
            description.notes.append("the WAV file outgrew its header; it is read to its end")
        else:
            size = stated
    return InterleavedRecording(source, description, size)


def wav_header(description: Description, length: int) -> bytes:
    part = description.sample_type.part
    block_size = description.sample_type.size * description.antennas
    rate, size = round(description.sample_rate or 0), length * block_size
    return struct.pack(
        "<4sI4s4sIHHIIHH4sI",
        *(b"RIFF", size + _HEADER_SIZE - 8, b"WAVE", b"fmt ", 16),
        *(_FLOAT if part.kind == "f" else _PCM, 2 * description.antennas),
        *(rate, min(rate * block_size, _LARGEST), block_size, 8 * part.itemsize),
        *(b"data", size),
    )
