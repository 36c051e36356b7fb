# SPDX-License-Identifier: GPL-3.0-or-later
"""The frames in a file of any kind: one in hex or binary, or many in a capture."""

import contextlib
import gzip
import os
import shutil
import sys
import tempfile
import zlib
from pathlib import Path
from typing import IO, Iterator, NamedTuple

from .. import wlan_python
from .frames import MAX_FILE_SIZE, frame_in, is_capture

_GZIP_MAGIC = b"\x1f\x8b\x08"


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

    def __iter__(self) -> Iterator[Frame]:
        try:
            reader = wlan_python.PcapReader(self._path)
            for frame in reader:
                yield Frame(frame.psdu, f"{self.name}, frame {reader.records}", frame.mode)
        except ValueError as error:
            raise ValueError(f"{self.name}: {error}") from None
        of_all = f"of {reader.records} records"
        causes = {
            f"{reader.snapped} {of_all}, cut short by the snapshot length": reader.snapped,
            f"{reader.damaged} {of_all}, with damaged radiotap or no frame": reader.damaged,
            "the last record, in which the file is cut off": reader.cut_off,
        }
        self.skipped = [cause for cause, applies in causes.items() if applies]


def _spooled(start: bytes, rest: IO[bytes], files: contextlib.ExitStack) -> Path:
    spool = files.enter_context(tempfile.NamedTemporaryFile(prefix="gr-wlan-"))
    spool.write(start)
    shutil.copyfileobj(rest, spool)
    spool.flush()
    return Path(spool.name)


def _unzipped(path: Path, name: str, files: contextlib.ExitStack) -> Path:
    try:
        with gzip.open(path) as unzipped:
            start = unzipped.read(4)
            if not is_capture(start):
                raise ValueError(f"{name}: it is compressed, but holds no capture; unpack it")
            return _spooled(start, unzipped, files)  # type: ignore[arg-type]
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise ValueError(f"{name}: it cannot be unpacked: {error}") from None


def open_frames(path: Path, files: contextlib.ExitStack) -> Capture | Frame:
    """Open a file by its content; "-" is standard input. `files` holds any temporary copy."""
    piped = str(path) == "-"
    name = "standard input" if piped else str(path)
    with open(sys.stdin.fileno() if piped else path, "rb", closefd=not piped) as file:
        start = file.read(MAX_FILE_SIZE + 1)
        zipped = start.startswith(_GZIP_MAGIC)
        if not zipped and not is_capture(start):
            return Frame(frame_in(start, name), name)
        if piped or not os.path.isfile(path):
            path = _spooled(start, file, files)
    return Capture(_unzipped(path, name, files) if zipped else path, name)
