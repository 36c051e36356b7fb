# SPDX-License-Identifier: GPL-3.0-or-later
"""Reading a recording of any size, piece by piece: SigMF, or bare samples."""

import bisect
import contextlib
import errno
import os
import select
import stat
import sys
import tarfile
from pathlib import Path
from typing import IO, Iterator

from . import sigmf
from .frames import is_capture
from .samples import SHORT_NAMES, Samples, SampleType

PIECE_SIZE = 1 << 20
_PIPE_PATIENCE = 0.1  # Seconds.


class Recording:
    """An open recording. `size` is in octets, and is None for a pipe."""

    def __init__(
        self, file: IO[bytes], size: int | None, description: sigmf.Description, paths: list[Path]
    ) -> None:
        self.description = description
        self.paths = paths
        self.size = size
        self.left_over = 0
        self._file = file
        self._position = 0
        self._starts = [segment.start for segment in description.segments]

    @property
    def _step(self) -> int:
        return self.description.sample_type.size * self.description.antennas

    @property
    def length(self) -> int | None:
        """The samples of each antenna, if the file has a size."""
        if self.size is None:
            return None
        headers = sum(segment.header_size for segment in self.description.segments)
        return max(0, self.size - headers - self.description.trailing_size) // self._step

    def segment_at(self, sample: float) -> sigmf.Segment:
        return self.description.segments[max(0, bisect.bisect(self._starts, sample) - 1)]

    def _read(self, count: int) -> bytes | None:
        """Return up to `count` octets, or None at the end. A pipe that pauses gives fewer."""
        if self.size is not None:
            return self._file.read(count) or None
        octets = bytearray()
        while len(octets) < count and select.select([self._file], [], [], _PIPE_PATIENCE)[0]:
            more = os.read(self._file.fileno(), count - len(octets))
            if not more:
                return bytes(octets) or None
            octets += more
        return bytes(octets)

    def _octets(self, count: int | None) -> Iterator[bytes]:
        """Yield the next `count` octets, or all that are left."""
        end = None if count is None else self._position + count
        if self.size is not None:
            last = self.size - self.description.trailing_size
            end = last if end is None else min(end, last)
        piece_size = PIECE_SIZE // self._step * self._step
        while end is None or self._position < end:
            wanted = piece_size if end is None else min(piece_size, end - self._position)
            octets = self._read(wanted)
            if octets is None:
                return
            self._position += len(octets)
            yield octets

    def pieces(self, antenna: int = 0) -> Iterator[Samples]:
        """Yield one antenna's samples; an idle pipe yields empty pieces.

        Octets short of a last sample count in `left_over`.
        """
        antennas = self.description.antennas
        rest = b""
        for segment, end in zip(self.description.segments, [*self._starts[1:], None]):
            for _header in self._octets(segment.header_size):
                pass
            for octets in self._octets(None if end is None else (end - segment.start) * self._step):
                octets = rest + octets
                self.left_over = len(octets) % self._step
                whole = octets[: len(octets) - self.left_over]
                rest = octets[len(whole) :]
                yield self.description.sample_type.decode(whole)[antenna::antennas]


def sigmf_stem(path: Path) -> Path:
    """The path without any suffix of SigMF's, or the start of one as a shell completes it."""
    is_suffix = path.suffix in (sigmf.META, sigmf.DATA, sigmf.ARCHIVE, ".sigmf-")
    return path.with_suffix("") if is_suffix else path


def _size_of(file: IO[bytes]) -> int | None:
    status = os.fstat(file.fileno())
    return status.st_size - file.tell() if stat.S_ISREG(status.st_mode) else None


def _read_meta(file: IO[bytes], name: Path) -> sigmf.Description:
    try:
        return sigmf.read_meta(file)
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None


def _open_pair(meta: Path, files: contextlib.ExitStack) -> Recording:
    with open(meta, "rb") as text:
        description = _read_meta(text, meta)
    data = meta.parent / (description.dataset or meta.stem + sigmf.DATA)
    file = files.enter_context(open(data, "rb"))
    return Recording(file, _size_of(file), description, [data, meta])


def _open_archive(path: Path, files: contextlib.ExitStack) -> Recording:
    archive = files.enter_context(tarfile.open(path))
    # macOS adds a hidden twin of each file to an archive.
    members = {m.name: m for m in archive if m.isfile() and not Path(m.name).name.startswith("._")}
    metas = [name for name in members if name.endswith(sigmf.META)]
    if len(metas) != 1:
        raise ValueError(f"{path}: it holds {len(metas)} recordings, not one; unpack it with tar")
    data = members.get(metas[0].removesuffix(sigmf.META) + sigmf.DATA)
    text = archive.extractfile(members[metas[0]])
    file = archive.extractfile(data) if data else None
    if not data or not text or not file:
        raise ValueError(f"{path}: it holds no {sigmf.DATA} file")
    return Recording(file, data.size, _read_meta(text, path), [path])


def _open_bare(path: Path, type_name: str | None, files: contextlib.ExitStack) -> Recording:
    piped = str(path) == "-"
    file = sys.stdin.buffer if piped else files.enter_context(open(path, "rb"))
    size = _size_of(file)
    if size and is_capture(os.pread(file.fileno(), 4, 0)):
        raise ValueError(f"{path}: this is a packet capture, not a recording of samples")
    suffix = path.suffix.lower()
    if not type_name and suffix[1:] not in SHORT_NAMES:
        cause = f"the suffix {path.suffix} is not enough" if suffix else "it has no suffix"
        if suffix == sigmf.DATA:
            cause = f"its {sigmf.META} file is missing"
        raise ValueError(
            f"{'standard input' if piped else path}: {cause} to tell the sample type; "
            "give --type cf32, cs16 or cs8"
        )
    description = sigmf.Description(SampleType.named(type_name or suffix[1:]))
    return Recording(file, size, description, [path])


def _open(path: Path, type_name: str | None, files: contextlib.ExitStack) -> Recording:
    if path.is_dir() and not Path(f"{path}{sigmf.META}").exists():
        raise OSError(errno.EISDIR, os.strerror(errno.EISDIR), str(path))
    if path.suffix == sigmf.ARCHIVE and path.is_file():
        return _open_archive(path, files)
    stem = sigmf_stem(path)
    meta = Path(f"{stem}{sigmf.META}")
    if path.suffix == sigmf.META or (meta.exists() and (stem != path or not path.is_file())):
        return _open_pair(meta, files)
    # Metadata may also sit beside bare samples, and name them as its dataset.
    for beside in (meta, path.with_suffix(sigmf.META)):
        if beside.is_file() and path.exists():
            with contextlib.suppress(ValueError, OSError):
                recording = _open_pair(beside, files)
                if recording.paths[0] == path:
                    return recording
    if not path.exists() and Path(f"{path}{sigmf.ARCHIVE}").is_file():
        return _open_archive(Path(f"{path}{sigmf.ARCHIVE}"), files)
    return _open_bare(path, type_name, files)


@contextlib.contextmanager
def open_recording(path: Path, type_name: str | None = None) -> Iterator[Recording]:
    """Open SigMF by either file, its stem or its archive, or bare samples; "-" is stdin.

    `type_name` overrides the sample type that the metadata or the suffix gives.
    """
    with contextlib.ExitStack() as files:
        try:
            recording = _open(path, type_name, files)
            if type_name:
                recording.description.sample_type = SampleType.named(type_name)
            yield recording
        except (tarfile.TarError, EOFError):
            raise ValueError(f"{path}: this is no whole SigMF archive (a tar file)") from None
