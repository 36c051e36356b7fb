# SPDX-License-Identifier: GPL-3.0-or-later
"""Writing a recording of any size, piece by piece: SigMF, or bare samples."""

import contextlib
import re
import tarfile
import tempfile
import time
from pathlib import Path
from typing import IO, Callable

import numpy as np

from . import sigmf
from .recordings import sigmf_stem
from .samples import SHORT_NAMES, Samples, SampleType

_ZEROS = 1 << 16


def is_bare(path: Path, type_name: str | None) -> bool:
    """Tell whether an output's name asks for bare samples rather than for SigMF."""
    if str(path) == "-" or path.suffix.lower()[1:] in SHORT_NAMES:
        return True
    if sigmf_stem(path) != path:
        return False
    if path.is_fifo() or path.is_char_device():
        return True
    if not re.fullmatch(r"\.[A-Za-z]\w*", path.suffix):
        return False
    if not type_name:
        raise ValueError(
            f"{path}: {path.suffix} tells no sample type; end the name in .cf32, .cs16, .cs8 "
            f"or {sigmf.META}, or give --type"
        )
    return True


def type_for(path: Path, type_name: str | None) -> SampleType:
    """Return an output's sample type: the one named, that of the suffix, or cf32."""
    by_suffix = SHORT_NAMES.get(path.suffix.lower()[1:])
    sample_type = SampleType.named(type_name or by_suffix or "cf32")
    if by_suffix and by_suffix != sample_type.datatype:
        raise ValueError(f"{path}: the suffix disagrees with --type {type_name}")
    return sample_type


class RecordingWriter:
    """Writes samples as [antenna, sample], into the files that `create` opens.

    SigMF interleaves the antennas. Bare samples take a file for each: NAME-0.cf32 and so on.
    """

    def __init__(
        self,
        path: Path,
        bare: bool,
        description: sigmf.Description,
        create: Callable[[Path], IO[bytes]],
    ) -> None:
        self.length = 0
        self._description = description
        self._meta: sigmf.MetaWriter | None = None
        self._archive: IO[bytes] | None = None
        self._members: dict[str, IO[bytes]] = {}
        self._spools = contextlib.ExitStack()
        if bare:
            self.paths = self._bare_paths(path)
            self._data = [create(each) for each in self.paths]
            return
        if path.is_dir():
            raise ValueError(f"{path}: this is a folder; add a name for the recording")
        stem = sigmf_stem(path)
        if path.suffix == sigmf.ARCHIVE:
            self.paths = [path]
            self._archive = create(path)
            data, meta = (self._spool(stem, suffix) for suffix in (sigmf.DATA, sigmf.META))
        else:
            self.paths = [Path(f"{stem}{suffix}") for suffix in (sigmf.DATA, sigmf.META)]
            data, meta = (create(each) for each in self.paths)
        self._data = [data]
        self._meta = sigmf.MetaWriter(meta, description)

    def _bare_paths(self, path: Path) -> list[Path]:
        antennas = self._description.antennas
        if antennas == 1:
            return [path]
        if str(path) == "-" or (path.exists() and not path.is_file()):
            raise ValueError(f"this mode has {antennas} antennas, but {path} is one stream")
        return [path.with_stem(f"{path.stem}-{antenna}") for antenna in range(antennas)]

    def _spool(self, stem: Path, suffix: str) -> IO[bytes]:
        file = self._spools.enter_context(tempfile.TemporaryFile(dir=stem.parent))
        self._members[f"{stem.name}/{stem.name}{suffix}"] = file
        return file

    def write(self, samples: Samples) -> None:
        for file, part in zip(self._data, list(samples) if len(self._data) > 1 else [samples.T]):
            file.write(self._description.sample_type.encode(part))
        self.length += samples.shape[1]

    def write_zeros(self, count: int) -> None:
        for done in range(0, count, _ZEROS):
            shape = self._description.antennas, min(_ZEROS, count - done)
            self.write(np.zeros(shape, np.complex64))

    def write_packet(self, samples: Samples, label: str, comment: str) -> None:
        """Write samples, and annotate them where the format can."""
        if self._meta:
            self._meta.annotate(self.length, samples.shape[1], label, comment)
        self.write(samples)

    def finish(self) -> None:
        if self._meta:
            self._meta.finish()
        if self._archive:
            with self._spools, tarfile.open(fileobj=self._archive, mode="w|") as archive:
                for name, file in self._members.items():
                    member = tarfile.TarInfo(name)
                    member.size, member.mtime = file.tell(), int(time.time())
                    file.seek(0)
                    archive.addfile(member, file)
