# SPDX-License-Identifier: GPL-3.0-or-later
"""A frame and its mode in a few words. Nothing from the air reaches a terminal unescaped."""

from typing import Any, Iterator

from .. import _mode_words
from ..files.output import printable
from ..wlan_python import Mode, ParsedFrame, parse_frame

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
_SSID = 0
_FCS_SIZE = 4
_LONGEST_HEADER = 36
#: Where each field ends in the header.
_RECEIVER_END, _TRANSMITTER_END, _SEQUENCE_END = 10, 16, 24


def _parsed(psdu: bytes) -> ParsedFrame:
    """With zeros added, so that the start of a header that is cut short can still be read."""
    return parse_frame(psdu[:-_FCS_SIZE] + bytes(_LONGEST_HEADER), has_fcs=False)


def _elements(frame: ParsedFrame) -> Iterator[tuple[int, bytes]]:
    if frame.type != _MANAGEMENT or frame.subtype not in _FIXED_FIELDS:
        return
    body, start = frame.body[:-_LONGEST_HEADER], _FIXED_FIELDS[frame.subtype]
    while start + 2 <= len(body) and (end := start + 2 + body[start + 1]) <= len(body):
        yield body[start], body[start + 2 : end]
        start = end


def elements(psdu: bytes) -> Iterator[tuple[int, bytes]]:
    """The ID and body of each whole element, in a management frame that can carry an SSID."""
    return _elements(_parsed(psdu))


def quoted(ssid: str) -> str:
    return '"' + printable(ssid).replace('"', '\\"') + '"'


def frame_fields(psdu: bytes) -> dict[str, Any]:
    """Returns those of type, receiver, transmitter, sequence and ssid that the frame has.

    In the SSID a backslash is doubled, and an octet that is no UTF-8 is written as \\xNN.
    """
    frame, size = _parsed(psdu), len(psdu) - _FCS_SIZE
    addresses = frame.addresses
    if size < _RECEIVER_END or not addresses:
        return {"type": "Unknown"}
    title = _SUBTYPES.get((frame.type, frame.subtype), _TYPES[frame.type])
    fields: dict[str, Any] = {"type": title}
    if frame.type > _DATA:
        return fields
    if frame.type == _CONTROL and frame.kind == "unknown":  # Most have a second address.
        addresses.append(frame.body[:6].hex(":"))
    fields["receiver"] = addresses[0]
    if size >= _TRANSMITTER_END and len(addresses) > 1:
        fields["transmitter"] = addresses[1]
    if size >= _SEQUENCE_END and frame.sequence is not None:
        fields["sequence"] = frame.sequence
    ssid = next((body for number, body in _elements(frame) if number == _SSID), None)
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
