# SPDX-License-Identifier: GPL-3.0-or-later
"""What PcapWriter gives as pcap, in the blocks of pcapng."""

import struct

_SECTION, _INTERFACE, _PACKET = 0x0A0D0D0A, 1, 6
_RADIOTAP = 127
_NANOSECONDS = struct.pack("<HHB3xI", 9, 1, 9, 0)  # The option if_tsresol, and the options' end.


def _block(kind: int, body: bytes) -> bytes:
    body += bytes(-len(body) % 4)
    size = struct.pack("<I", 12 + len(body))
    return struct.pack("<I", kind) + size + body + size


def header() -> bytes:
    section = _block(_SECTION, struct.pack("<IHHq", 0x1A2B3C4D, 1, 0, -1))
    return section + _block(_INTERFACE, struct.pack("<HHI", _RADIOTAP, 0, 0) + _NANOSECONDS)


def record(pcap_record: bytes) -> bytes:
    seconds, nanoseconds = struct.unpack_from("<II", pcap_record)
    time = divmod(seconds * 10**9 + nanoseconds, 2**32)
    return _block(_PACKET, struct.pack("<III", 0, *time) + pcap_record[8:])
