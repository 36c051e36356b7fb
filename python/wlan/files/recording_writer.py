# SPDX-License-Identifier: GPL-3.0-or-later
"""Writing a recording of any size, piece by piece, in the format that its name asks for."""

import contextlib
import re
import tarfile
import tempfile
import time
from pathlib import Path
from typing import IO, Any, Callable

import numpy as np

from . import sigmf
from .array_writing import npy_header, save_arrays
from .description import Description
from .kinds import check_suffix
from .recordings import sigmf_stem
from .samples import SHORT_NAMES, Samples, SampleType
from .sources import MAX_UNPACKED_SIZE
from .wav import MAX_WAV_SIZE, wav_header

_ZEROS = 1 << 16
_NPY_HEADER_SIZE = 256
_MAX_ARRAY_SIZE = MAX_UNPACKED_SIZE - 4096  # So that it can be read again, with its headers.
_BARE_SUFFIXES = (".cf32", ".cs16", ".cs8", ".cu8")
_ARRAY_SUFFIXES = (".npy", ".mat", ".npz")
_CONTAINER_SUFFIXES = (".wav", *_ARRAY_SUFFIXES)


def is_bare(path: Path, type_name: str | None) -> bool:
    """Tell whether an output's name asks for bare samples rather than for SigMF or the like."""
    check_suffix(path, "samples", sigmf.META, *_BARE_SUFFIXES, *_CONTAINER_SUFFIXES)
    if path.suffix.lower() in _CONTAINER_SUFFIXES:
        return False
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
            f"{path}: {path.suffix} is not a known sample type; end the name in .cf32, .cs16, .cs8 "
            f"or {sigmf.META}, or give --type"
        )
    return True


def type_for(path: Path, type_name: str | None) -> SampleType:
    """Return an output's sample type: the one named, that of the suffix, or cf32."""
    by_suffix = SHORT_NAMES.get(path.suffix.lower()[1:])
    by_suffix = "cf32_le" if path.suffix.lower() in _ARRAY_SUFFIXES else by_suffix
    sample_type = SampleType.named(type_name or by_suffix or "cf32")
    if by_suffix and by_suffix != sample_type.datatype:
        raise ValueError(f"{path}: the suffix disagrees with --type {type_name}")
    if path.suffix.lower() == ".wav" and sample_type.datatype == "ci8":
        return SampleType.named("cu8")  # WAV has no signed octets.
    return sample_type


class _Container:
    """A WAV, .npy, .npz or MAT-file. Each states its size, so it is completed at the end."""

    def __init__(self, path: Path, file: IO[bytes], description: Description) -> None:
        self._suffix = path.suffix.lower()
        self._file = file
        self._description = description
        if not file.seekable():
            raise ValueError(f"{path}: a pipe takes only raw samples")
        self._has_header = self._suffix in (".wav", ".npy")
        #: Takes the samples, with the antennas interleaved.
        self.data = file if self._has_header else tempfile.TemporaryFile()
        if self._has_header:
            file.write(self._header(0))

    def _header(self, length: int) -> bytes:
        antennas = self._description.antennas
        if self._suffix == ".wav":
            return wav_header(self._description, length)
        shape = (antennas, length) if antennas > 1 else (length,)
        return npy_header("<c8", shape, fortran_order=antennas > 1, size=_NPY_HEADER_SIZE)

    def check_room(self, length: int) -> None:
        size = length * self._description.antennas * self._description.sample_type.size
        most = {".npy": size, ".wav": MAX_WAV_SIZE}.get(self._suffix, _MAX_ARRAY_SIZE)
        if size > most:
            raise ValueError(f"{self._suffix} takes at most {most} octets; write .npy or SigMF")

    def finish(self, length: int) -> None:
        if self._has_header:
            self._file.seek(0)
            self._file.write(self._header(length))
            return
        described, as_mat = self._description, self._suffix == ".mat"
        with self.data:
            self.data.flush()
            samples: Any = np.memmap(self.data, "<c8", "r", shape=(length, described.antennas))
            numbers = {
                "fs": described.sample_rate,
                "fc": described.segments[0].frequency,
                "wlan_bandwidth": described.bandwidth,
            }
            # MATLAB has a column for each antenna.
            variables = {"waveform": samples if as_mat else samples.T.squeeze()}
            variables.update({name: float(value) for name, value in numbers.items() if value})
            save_arrays(self._file, variables, as_mat)


class RecordingWriter:
    """Writes samples as [antenna, sample], into the files that `create` opens.

    Bare samples take a file for each antenna: NAME-0.cf32 and so on. All else interleaves them.
    """

    def __init__(
        self,
        path: Path,
        bare: bool,
        description: Description,
        create: Callable[[Path], IO[bytes]],
    ) -> None:
        self.length = 0
        self._description = description
        self._meta: sigmf.MetaWriter | None = None
        self._archive: IO[bytes] | None = None
        self._members: dict[str, IO[bytes]] = {}
        self._spools = contextlib.ExitStack()
        self._container: _Container | None = None
        if bare:
            self.paths = self._bare_paths(path)
            self._data = [create(each) for each in self.paths]
            return
        if path.is_dir():
            raise ValueError(f"{path}: this is a folder; add a name for the recording")
        if path.suffix.lower() in _CONTAINER_SUFFIXES:
            self.paths = [path]
            self._container = _Container(path, create(path), description)
            self._data = [self._container.data]
            return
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
        if self._container:
            self._container.check_room(self.length + samples.shape[1])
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
        if self._container:
            self._container.finish(self.length)
        if self._meta:
            self._meta.finish()
        if self._archive:
            with self._spools, tarfile.open(fileobj=self._archive, mode="w|") as archive:
                for name, file in self._members.items():
                    member = tarfile.TarInfo(name)
                    member.size, member.mtime = file.tell(), int(time.time())
                    file.seek(0)
                    archive.addfile(member, file)
