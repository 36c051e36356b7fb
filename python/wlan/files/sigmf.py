# SPDX-License-Identifier: GPL-3.0-or-later
"""SigMF metadata, read and written."""

import contextlib
import json
import math
import re
from datetime import datetime, timezone
from typing import IO, Any, Callable

from .._bandwidths import BANDWIDTHS
from ..wlan_python import __version__
from .description import Description, Segment
from .json_text import parse_json
from .samples import SampleType

META, DATA, ARCHIVE = ".sigmf-meta", ".sigmf-data", ".sigmf"
MAX_META_SIZE = 16 << 20

_WITH_UNIT = re.compile(r"([-+.\de]+)\s*([kMG]?)(?:Hz|S/s|sps)?")
_FILE_NAME = re.compile(r"[^/\0\ud800-\udfff]{0,255}")
_PREFIXES = {"": 1, "k": 1e3, "M": 1e6, "G": 1e9}


def _real(fields: dict[str, Any], key: str, low: float, high: float = 1e12) -> float | None:
    value = fields.get(key)
    if value is None:
        return None
    try:
        number = math.nan if isinstance(value, bool) else float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not low <= number <= high:
        raise ValueError(f"{key} is {value!r:.40}, but must be a number from {low:g} to {high:g}")
    return number


def _whole(fields: dict[str, Any], key: str, low: int = 0, high: int = 2**53) -> int:
    number = _real(fields, key, low, high)
    if number is not None and not number.is_integer():
        raise ValueError(f"{key} is {number}, but must be a whole number")
    return low if number is None else int(number)


def _time_ns(text: Any) -> int | None:
    if text is None:
        return None
    # datetime keeps only microseconds, so the fraction is taken apart from it.
    match = re.fullmatch(r"(.*?:\d\d)(?:[.,](\d+))?(Z|[+-]\d\d:?\d\d)?", str(text).strip().upper())
    try:
        whole, fraction, zone = match.groups("") if match else ("", "", "")
        time = datetime.fromisoformat(whole + re.sub(r"(\d\d)(\d\d)", r"\1:\2", zone.strip("Z")))
    except ValueError:
        raise ValueError(
            f"core:datetime is {text!r:.40}, but must be like 2024-05-31T14:00:00.000Z"
        ) from None
    seconds = int(time.replace(tzinfo=time.tzinfo or timezone.utc).timestamp())
    return seconds * 10**9 + int(fraction[:9].ljust(9, "0"))


def _tidied(fields: dict[str, Any], notes: list[str]) -> dict[str, Any]:
    """The fields with "core:" where that was left out, and without units."""
    tidy = {f"core:{key}": value for key, value in fields.items() if ":" not in key} | fields
    for key in ("core:datatype", "core:sample_rate", "core:frequency"):
        if key in tidy and key not in fields:
            notes.append(f"{key[5:]} is taken as {key}")
        value = tidy.get(key)
        match = _WITH_UNIT.fullmatch(value.strip()) if isinstance(value, str) else None
        if match and match[1] != match[0]:
            with contextlib.suppress(ValueError):
                tidy[key] = float(match[1]) * _PREFIXES[match[2]]
                notes.append(f"{key} {value!r:.40} is taken as {tidy[key]:.0f}")
    return tidy


def _unless_bad(read: Callable[[], Any], notes: list[str]) -> Any:
    """Reads a field without which the samples can still be decoded."""
    try:
        return read()
    except ValueError as error:
        notes.append(f"{error}; it is ignored")
        return None


def _segments(captures: Any, offset: int, notes: list[str]) -> list[Segment]:
    if isinstance(captures, dict):
        notes.append('"captures" is taken as a list of one')
        captures = [captures]
    if not isinstance(captures, list) or not all(isinstance(entry, dict) for entry in captures):
        raise ValueError('"captures" must be a list of objects')
    entries = [_tidied(entry, notes) for entry in captures]
    starts = [_whole(entry, "core:sample_start") for entry in entries]
    if starts != sorted(starts):
        notes.append('"captures" is taken in the order of core:sample_start')
    # Recorders differ on whether core:offset is counted into these indices.
    first = offset if starts and min(starts) >= offset else 0
    segments = [
        Segment(
            start - first,
            _unless_bad(lambda: _real(entry, "core:frequency", -1e12), notes),
            _unless_bad(lambda: _time_ns(entry.get("core:datetime")), notes),
            _whole(entry, "core:header_bytes"),
        )
        for start, entry in sorted(zip(starts, entries), key=lambda pair: pair[0])
    ]
    return segments if segments and segments[0].start == 0 else [Segment(), *segments]


def _load(file: IO[bytes]) -> Any:
    octets = file.read(MAX_META_SIZE + 1)
    if len(octets) > MAX_META_SIZE:
        # Only annotations grow so large. They come last, and are not needed.
        head, found, _ = octets.partition(b'"annotations"')
        if not found or b'"global"' not in head or b'"captures"' not in head:
            limit = f"{MAX_META_SIZE >> 20} MiB"
            raise ValueError(f'"global" and "captures" must lie in the first {limit}')
        octets = head + b'"annotations": []}'
    return parse_json(octets)


def _top_object(document: Any, notes: list[str]) -> dict[str, Any]:
    """The object that has "global", which some recorders put inside another."""
    if isinstance(document, dict) and isinstance(document.get("global"), dict):
        return document
    inner = document.values() if isinstance(document, dict) else document
    found = [
        each
        for each in (inner if isinstance(document, (dict, list)) else [])
        if isinstance(each, dict) and isinstance(each.get("global"), dict)
    ]
    if len(found) != 1:
        raise ValueError('this is not SigMF: there is no "global" object')
    notes.append("the metadata is nested inside another object, and is read from there")
    return found[0]


def _bandwidth(fields: dict[str, Any]) -> int | None:
    bandwidth = _whole(fields, "wlan:bandwidth")
    if bandwidth and bandwidth not in BANDWIDTHS:
        raise ValueError(f"wlan:bandwidth is {bandwidth}, but must be one of {BANDWIDTHS} MHz")
    return bandwidth or None


def read_meta(
    file: IO[bytes], type_name: str | None = None, sample_rate: float | None = None
) -> Description:
    """`type_name` and `sample_rate` replace the file's own, which may then be anything."""
    notes: list[str] = []
    document = _top_object(_load(file), notes)
    fields = _tidied(document["global"], notes)
    datatype = type_name or fields.get("core:datatype")
    if not isinstance(datatype, str):
        raise ValueError("there is no core:datatype")
    dataset = fields.get("core:dataset")
    is_name = isinstance(dataset, str) and _FILE_NAME.fullmatch(dataset)
    if dataset is not None and not is_name:
        raise ValueError(f"core:dataset is {dataset!r:.40}, but must name a file in this folder")
    return Description(
        SampleType.named(datatype),
        sample_rate or _real(fields, "core:sample_rate", 1),
        _unless_bad(lambda: _bandwidth(fields), notes),
        _whole(fields, "core:num_channels", 1, 1000),
        _segments(document.get("captures") or [], _whole(fields, "core:offset"), notes),
        _whole(fields, "core:trailing_bytes"),
        dataset,
        notes,
        _unless_bad(lambda: _whole(fields, "wlan:oversample", 0, 64), notes) or None,
    )


class MetaWriter:
    """Writes the metadata of one segment, with each annotation as it comes."""

    def __init__(self, file: IO[bytes], description: Description) -> None:
        self._file = file
        self._frequency = description.segments[0].frequency
        width = (description.bandwidth or 20) * 1e6
        self._half_width = min(width, description.sample_rate or width) / 2
        self._separator = "\n"
        capture: dict[str, Any] = {"core:sample_start": 0}
        if self._frequency is not None:
            capture["core:frequency"] = self._frequency
        head = {
            "global": {
                "core:version": "1.2.0",
                "core:datatype": description.sample_type.datatype,
                "core:sample_rate": description.sample_rate,
                "core:num_channels": description.antennas,
                "core:recorder": f"gr-wlan {__version__}",
                "core:extensions": [{"name": "wlan", "version": "1.0.0", "optional": True}],
                "wlan:bandwidth": description.bandwidth,
                **({"wlan:oversample": description.oversample} if description.oversample else {}),
            },
            "captures": [capture],
        }
        text = json.dumps(head, indent=2).removesuffix("\n}")
        file.write(f'{text},\n  "annotations": ['.encode())

    def annotate(self, start: int, count: int, label: str, comment: str) -> None:
        centre = self._frequency or 0.0
        annotation = {
            "core:sample_start": start,
            "core:sample_count": count,
            "core:freq_lower_edge": centre - self._half_width,
            "core:freq_upper_edge": centre + self._half_width,
            "core:label": label,
            "core:comment": comment,
        }
        self._file.write(f"{self._separator}    {json.dumps(annotation)}".encode())
        self._separator = ",\n"

    def finish(self) -> None:
        self._file.write(b"\n  ]\n}\n")
