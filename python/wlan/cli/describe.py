# SPDX-License-Identifier: GPL-3.0-or-later
"""A frame and its mode in a few words. Nothing from the air reaches a terminal unescaped."""

from typing import Any

from .. import _mode_words
from ..wlan_python import Mode
from .output import printable

_MANAGEMENT, _CONTROL, _DATA = range(3)
_TYPES = ("Management", "Control", "Data", "Extension")
_SUBTYPES = {
    (_MANAGEMENT, 0): "Association Request",
    (_MANAGEMENT, 1): "Association Response",
    (_MANAGEMENT, 2): "Reassociation Request",
    (_MANAGEMENT, 3): "Reassociation Response",
    (_MANAGEMENT, 4): "Probe Request",
    (_MANAGEMENT, 5): "Probe Response",
    (_MANAGEMENT, 8): "Beacon",
    (_MANAGEMENT, 10): "Disassociation",
    (_MANAGEMENT, 11): "Authentication",
    (_MANAGEMENT, 12): "Deauthentication",
    (_MANAGEMENT, 13): "Action",
    (_MANAGEMENT, 14): "Action No Ack",
    (_CONTROL, 8): "Block Ack Request",
    (_CONTROL, 9): "Block Ack",
    (_CONTROL, 10): "PS-Poll",
    (_CONTROL, 11): "RTS",
    (_CONTROL, 12): "CTS",
    (_CONTROL, 13): "Ack",
    (_CONTROL, 14): "CF-End",
    (_DATA, 4): "Null",
    (_DATA, 8): "QoS Data",
    (_DATA, 12): "QoS Null",
}
# The octets of fixed fields ahead of the elements, in the subtypes that carry an SSID.
_FIXED_FIELDS = {0: 4, 2: 10, 4: 0, 5: 12, 8: 12}
_FCS_SIZE = 4


def element(frame: bytes, number: int) -> bytes | None:
    """The body of an element, in a management frame that can carry an SSID, without its FCS."""
    position = 24 + (4 if frame[1] & 0x80 else 0) + _FIXED_FIELDS[frame[0] >> 4]
    while position + 2 <= len(frame):
        end = position + 2 + frame[position + 1]
        if frame[position] == number and end <= len(frame):
            return frame[position + 2 : end]
        position = end
    return None


def quoted(ssid: str) -> str:
    return '"' + printable(ssid).replace('"', '\\"') + '"'


def frame_fields(psdu: bytes) -> dict[str, Any]:
    """Returns those of type, receiver, transmitter, sequence and ssid that the frame has.

    In the SSID a backslash is doubled, and an octet that is no UTF-8 is written as \\xNN.
    """
    frame = psdu[:-_FCS_SIZE]
    if len(frame) < 10 or frame[0] & 3:
        return {"type": "Unknown"}
    kind, subtype = frame[0] >> 2 & 3, frame[0] >> 4
    fields: dict[str, Any] = {"type": _SUBTYPES.get((kind, subtype), _TYPES[kind])}
    if kind > _DATA:
        return fields
    fields["receiver"] = frame[4:10].hex(":")
    if len(frame) >= 16 and not (kind == _CONTROL and subtype in (7, 12, 13)):
        fields["transmitter"] = frame[10:16].hex(":")
    if len(frame) >= 24 and kind != _CONTROL:
        fields["sequence"] = int.from_bytes(frame[22:24], "little") >> 4
    ssid = element(frame, 0) if kind == _MANAGEMENT and subtype in _FIXED_FIELDS else None
    if ssid is not None:
        fields["ssid"] = ssid.replace(b"\\", b"\\\\").decode(errors="backslashreplace")
    return fields


def frame_words(psdu: bytes) -> str:
    fields = frame_fields(psdu)
    words = [fields["type"]]
    if "transmitter" in fields:
        words.append(fields["transmitter"])
    if "receiver" in fields:
        words.append(f"> {fields['receiver']}")
    if "sequence" in fields:
        words.append(f"seq {fields['sequence']}")
    if "ssid" in fields:
        words.append(quoted(fields["ssid"]))
    return " ".join(words)


def mode_words(mode: Mode, clock_divider: int = 1) -> str:
    """As in "non-HT 6 Mb/s" or "MCS 7 LDPC 40 MHz SGI"."""
    spellings = {"short_gi": "SGI", "stbc": "STBC", "aggregation": "A-MPDU", "smoothing": ""}
    spellings["short_preamble"] = "short preamble"
    return " ".join(_mode_words.mode_words(mode, spellings, clock_divider))
