# SPDX-License-Identifier: GPL-3.0-or-later
"""The frames in a file of any kind: one in hex or binary, or many in a capture."""

import contextlib
from functools import cached_property
from pathlib import Path
from typing import Iterator, NamedTuple

from .. import wlan_python
from . import kinds
from .frames import frame_from
from .sources import about, name_of, open_source, refuse_choice


class Frame(NamedTuple):
    """A PSDU, where it came from, and the mode in which it was captured."""

    psdu: bytes
    origin: str
    mode: "wlan_python.Mode | None" = None


class Capture:
    """A pcap or pcapng, which can be iterated again and again.

    After a whole pass, `skipped` says in words what held no frame.
    """

    def __init__(self, path: Path, name: str) -> None:
        self.name = name
        self.skipped: list[str] = []
        self._path = path

    @cached_property
    def lacks_fcs(self) -> bool:
        """Whether no frame has a valid FCS, as when a driver claims one that it left out."""
        with about(self.name):
            frames = wlan_python.PcapReader(self._path)
            return not any(wlan_python.fcs_ok(frame.psdu) for frame in frames)

    def __iter__(self) -> Iterator[Frame]:
        with about(self.name):
            reader = wlan_python.PcapReader(self._path)
            for frame in reader:
                yield Frame(frame.psdu, f"{self.name}, frame {reader.records}", frame.mode)
        of_all = f"of {reader.records} records"
        causes = {
            f"{reader.snapped} {of_all}, cut short by the snapshot length": reader.snapped,
            f"{reader.damaged} {of_all}, with a damaged header or no frame": reader.damaged,
            f"{reader.foreign} {of_all}, of other networks than 802.11": reader.foreign,
            "the last record, in which the file is cut off": reader.cut_off,
        }
        self.skipped = [cause for cause, applies in causes.items() if applies]


def open_frames(path: Path, files: contextlib.ExitStack) -> Capture | Frame:
    """Open a file by its content; "-" is standard input. `files` holds any temporary copy."""
    name = name_of(path)
    # Only a copy stays open, so that there may be any number of files.
    with about(name), contextlib.closing(contextlib.ExitStack()) as for_now:
        source = open_source(path, for_now)
        if source.kind != kinds.CAPTURE:
            return Frame(frame_from(source), name)
        refuse_choice(source.choice)
        if str(path) != "-" and source.is_plain_file:
            return Capture(path, name)
        capture = Capture(source.on_disk(), name)
        files.enter_context(for_now.pop_all())
        return capture
