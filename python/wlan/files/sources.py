# SPDX-License-Identifier: GPL-3.0-or-later
"""Opening any input: a file or a pipe, compressed, in an archive, or plain."""

import bz2
import contextlib
import errno
import gzip
import io
import lzma
import os
import stat
import sys
import tarfile
import tempfile
import zipfile
import zlib
from functools import partial
from pathlib import Path
from typing import IO, Any, Callable, Iterator

from . import kinds
from .output import printable

#: The most that is unpacked into memory or a temporary file. What is streamed has no limit.
MAX_UNPACKED_SIZE = 1 << 30
PACKED_SUFFIXES = (".gz", ".xz", ".bz2", ".zip")
PIECE_SIZE = 1 << 20  #: The octets that are read at a time.

_MAX_NESTING = 4
_UNPACKERS: dict[kinds.Kind | None, Callable[[IO[bytes]], Any]] = {
    kinds.GZIP: gzip.open,
    kinds.XZ: lzma.open,
    kinds.BZIP2: bz2.open,
}
_DAMAGE = (zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError, RuntimeError, OSError)


@contextlib.contextmanager
def about(name: object) -> Iterator[None]:
    """Puts a file's name before the cause of a refusal."""
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None


@contextlib.contextmanager
def _unpacking() -> Iterator[None]:
    try:
        yield
    except UnicodeDecodeError:
        raise ValueError("it cannot be unpacked: a member's name is damaged") from None
    except _DAMAGE as error:
        if (number := getattr(error, "errno", None)) == errno.EINVAL:  # From a seek.
            raise ValueError("it cannot be unpacked: a member lies outside the archive") from None
        if number:
            raise
        # Where a member's two names differ, zipfile quotes up to 64 KiB of raw octets.
        is_misnamed = str(error).startswith("File name in directory")
        cause = "a member's name is damaged" if is_misnamed else f"{error!s:.200}"
        raise ValueError(f"it cannot be unpacked: {cause}") from None


def check_unpacked_size(size: int, limit: int | None = None) -> None:
    if size > (limit := limit or MAX_UNPACKED_SIZE):
        raise ValueError(f"it unpacks to more than the limit of {limit} octets")


def split_choice(argument: str | os.PathLike[str]) -> tuple[Path, list[str]]:
    """Splits FILE:NAME,NAME into the file and the variables, columns or member chosen in it."""
    text = os.fspath(argument)
    if not os.path.lexists(text):
        for colon in (index for index, letter in enumerate(text) if letter == ":"):
            if text[:colon] == "-" or os.path.isfile(text[:colon]):
                return Path(text[:colon]), [name.strip() for name in text[colon + 1 :].split(",")]
    return Path(text), []


def refuse_choice(choice: list[str]) -> None:
    """For a file that has no parts to choose from."""
    if choice:
        raise ValueError(f"it has no variable or column {choice[0]!r}")


def without_packing(path: Path) -> Path:
    """The path without the suffix of any compression."""
    return path.with_suffix("") if path.suffix.lower() in PACKED_SUFFIXES else path


def listed(names: Any) -> str:
    """The first few of some names, for a message."""
    names = list(names)
    return printable(", ".join(f"{name:.40}" for name in names[:12])) + ", ..." * (len(names) > 12)


class _Stream(io.RawIOBase):
    """A pipe or an unpacked file, whose start can be looked at before it is read."""

    def __init__(self, file: Any, can_seek: bool) -> None:
        self.cut_off = False
        self._held = b""
        self._file = file
        self._can_seek = can_seek

    def _more(self, count: int) -> bytes:
        try:
            with _unpacking():
                return b"" if self.cut_off else bytes(self._file.read1(count))
        except EOFError:
            self.cut_off = True
            return b""

    def start(self) -> bytes:
        while (count := kinds.START_SIZE - len(self._held)) and (more := self._more(count)):
            self._held += more
        return self._held

    def take_held(self, count: int) -> bytes:
        octets, self._held = self._held[:count], self._held[count:]
        return octets

    def readinto(self, buffer: Any) -> int:
        octets = self.take_held(len(buffer)) or self._more(len(buffer))
        buffer[: len(octets)] = octets
        return len(octets)

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return self._can_seek

    def tell(self) -> int:
        return int(self._file.tell()) - len(self._held) if self._can_seek else 0

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        offset -= len(self._held) if whence == os.SEEK_CUR else 0
        self._held, self.cut_off = b"", False
        try:
            with _unpacking():
                self._file.seek(offset, whence)
        except EOFError:
            self.cut_off = True
        return self.tell()


class Source:
    """An open input, at its first octet.

    `name` is the file's own, without the suffix of any compression. `size` is None if only
    reading tells it. `live` input cannot be read again. An archive has `members` to open.
    """

    def __init__(
        self, file: Any, name: str, files: contextlib.ExitStack, outer: "Source | None" = None
    ) -> None:
        self.name = name
        self.files = files
        self.choice: list[str] = outer.choice if outer else []
        self.members: dict[str, Callable[[], Source]] = {}
        self.file: IO[bytes] = file
        self.size: int | None = None
        self._outer = outer
        self._stream: _Stream | None = None
        is_regular = not outer and stat.S_ISREG(os.fstat(file.fileno()).st_mode)
        self.live: bool = outer.live if outer else not is_regular
        if is_regular and not file.tell():
            self.size = os.fstat(file.fileno()).st_size
            self.start = os.pread(file.fileno(), kinds.START_SIZE, 0)
        else:
            self._stream = _Stream(file, can_seek=bool(outer and outer.file.seekable()))
            self.start = self._stream.start()
            self.file = io.BufferedReader(self._stream)
        self.kind = kinds.kind_of(self.start)
        #: The descriptor to wait on, if this is a pipe that nothing unpacks.
        self.pipe: int | None = file.fileno() if self.live and not outer else None

    @property
    def suffix(self) -> str:
        return Path(self.name).suffix.lower()

    @property
    def is_plain_file(self) -> bool:
        return not self._outer and not self.live

    @property
    def cut_off(self) -> bool:
        """Whether compressed data has ended too early."""
        return bool(self._stream and self._stream.cut_off or self._outer and self._outer.cut_off)

    def notes_at_end(self) -> list[str]:
        """What to tell the user of a reader that takes as much as there is."""
        return ["the compressed file is cut off; it was read up to there"] if self.cut_off else []

    def _check_whole(self) -> None:
        if self.cut_off:
            raise ValueError("it cannot be unpacked: the file is cut off")

    def read(self, limit: int) -> bytes:
        """Returns the whole contents."""
        data = self.file.read(limit + 1)
        if self._outer:
            check_unpacked_size(len(data), limit)
        if len(data) > limit:
            raise ValueError(f"the file is larger than the limit of {limit} octets")
        self._check_whole()
        return data

    def take(self, count: int) -> bytes:
        """Returns the next octets, and buffers none that waiting on a pipe would miss."""
        if self.pipe is None:
            return self.file.read(count)
        octets = self.read_ahead(count)
        while len(octets) < count and (more := os.read(self.pipe, count - len(octets))):
            octets += more
        return octets

    def read_ahead(self, count: int) -> bytes:
        """Takes up to `count` of the octets that were read from a pipe to tell its kind."""
        return self._stream.take_held(count) if self._stream else b""

    def on_disk(self, limit: int | None = None) -> Path:
        """Returns a path to the contents, which are copied if they are not a plain file yet."""
        if self._stream:
            check_unpacked_size(self.size or 0, limit)
            copy = self.files.enter_context(tempfile.TemporaryFile())
            while piece := self.file.read(PIECE_SIZE):
                if self._outer or limit:
                    check_unpacked_size(copy.tell() + len(piece), limit)
                copy.write(piece)
            self._check_whole()
            self.file, self.size, self._stream, self.pipe = copy, copy.tell(), None, None
            copy.seek(0)
        # This also reaches a temporary file, which has no name and so is never left behind.
        return Path(f"/proc/self/fd/{self.file.fileno()}")

    def _member(self, name: str, size: int, opener: Callable[[], Any]) -> "Source":
        with _unpacking():
            member = Source(self.files.enter_context(opener()), Path(name).name, self.files, self)
        member.size = size
        return member

    def _list_members(self) -> None:
        # A zip is read from its end, and each step back in a compressed file starts it afresh.
        if not self.file.seekable() or self.kind == kinds.ZIP:
            self.on_disk()
        entries: list[tuple[str, int, Callable[[], Any]]]
        with _unpacking():
            if self.kind == kinds.ZIP:
                zipped = zipfile.ZipFile(self.file)
                infos = [info for info in zipped.infolist() if info.filename[-1:] != "/"]
                entries = [(i.filename, i.file_size, partial(zipped.open, i)) for i in infos]
            else:
                tar = tarfile.open(fileobj=self.file, mode="r:")
                entries = [(m.name, m.size, partial(tar.extractfile, m)) for m in tar if m.isfile()]
        for name, size, opener in entries:
            if not Path(name).name.startswith(("._", ".DS_Store")):  # macOS adds these.
                self.members[name] = partial(self._member, name, size, opener)
        if self.kind == kinds.ZIP:
            self.kind = kinds.kind_of_zip(list(self.members))

    def _inner(self) -> "Source | None":
        """What this compresses, or the member of an archive that is chosen or stands alone."""
        if self.kind in _UNPACKERS:
            file = self.files.enter_context(_UNPACKERS[self.kind](self.file))
            return Source(file, without_packing(Path(self.name)).name, self.files, self)
        if self.kind in (kinds.ZIP, kinds.TAR):
            self._list_members()
        if self.kind not in (kinds.ZIP, kinds.TAR):
            return None
        chosen = [name for name in self.members if self.choice in ([name], [Path(name).name])]
        if len(chosen) == 1:
            self.choice = []
        names = chosen or list(self.members)
        return self.members[names[0]]() if len(names) == 1 else None

    def unpacked(self) -> "Source":
        source = self
        for _ in range(_MAX_NESTING):
            if not (inner := source._inner()):
                return source
            source = inner
        raise ValueError("it has too many nested archives; unpack it first")

    def refusal(self, wanted: str) -> ValueError:
        """The error for a source of a kind that a reader has no use for."""
        if self.kind in (kinds.ZIP, kinds.TAR):
            return ValueError(
                f"this is {self.kind.words} of {len(self.members)} files; "
                f"choose one as FILE:NAME from {listed(self.members) or 'none'}"
            )
        assert self.kind
        return kinds.wrong_kind(self.kind, wanted)


def name_of(argument: str | os.PathLike[str]) -> str:
    """What messages call an input."""
    return "standard input" if os.fspath(argument) == "-" else os.fspath(argument)


def open_source(argument: str | os.PathLike[str], files: contextlib.ExitStack) -> Source:
    """Opens FILE, FILE:NAME or "-" for standard input. It stays open as long as `files`."""
    path, choice = split_choice(argument)
    file = sys.stdin.buffer if str(path) == "-" else files.enter_context(open(path, "rb"))
    source = Source(file, path.name, files)
    source.choice = choice
    return source.unpacked()


@contextlib.contextmanager
def opened(argument: str | os.PathLike[str]) -> Iterator[Source]:
    with contextlib.ExitStack() as files:
        yield open_source(argument, files)
