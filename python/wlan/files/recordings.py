# SPDX-License-Identifier: GPL-3.0-or-later
"""Opening a recording in any format: by its content, then its metadata, then its name."""

import contextlib
import errno
import os
import re
from datetime import datetime, timezone
from pathlib import Path
from typing import Iterator, NamedTuple

from . import arrays, kinds, sigmf
from .array_recordings import open_arrays
from .description import Description, Segment
from .file_meta import HEADER_SUFFIX, open_file_meta
from .recording import InterleavedRecording, Recording
from .samples import SHORT_NAMES, SampleType
from .sources import (
    PACKED_SUFFIXES,
    Source,
    about,
    name_of,
    open_source,
    refuse_choice,
    split_choice,
    without_packing,
)
from .text_recordings import TextRecording, rows_encoding
from .wav import open_wav

_GQRX_NAME = re.compile(r"gqrx_(\d{8}_\d{6})_(\d+)_(\d+)_fc\b")
_SIGMF_SUFFIXES = (sigmf.META, sigmf.DATA, sigmf.ARCHIVE, ".sigmf-")


class _Given(NamedTuple):
    """What the user states, which overrides the file."""

    type_name: str | None
    sample_rate: float | None


def sigmf_stem(path: Path) -> Path:
    """The path without any suffix of SigMF's, or the start of one as a shell completes it."""
    return path.with_suffix("") if path.suffix in _SIGMF_SUFFIXES else path


def _existing(path: str | Path) -> Path | None:
    """The file of this name, or a compressed one."""
    names = (Path(f"{path}{suffix}") for suffix in ("", *PACKED_SUFFIXES))
    return next((name for name in names if name.exists() and not name.is_dir()), None)


def _read_meta(meta: Source, given: _Given) -> Description:
    try:
        return sigmf.read_meta(meta.file, *given)
    except ValueError as error:
        if not given.type_name or not given.sample_rate:
            raise ValueError(f"{error}; --type and --sample-rate override it") from None
        notes = [f"the metadata is ignored: {error}"]
        return Description(SampleType.named(given.type_name), notes=notes)


def _described(data: Source, description: Description) -> Recording:
    if description.trailing_size and data.size is None and not data.live:
        data.size = data.file.seek(0, os.SEEK_END)
        data.file.seek(0)
    # Metadata may describe a container's samples, but then it steps over the header.
    if data.kind and not description.dataset and not description.segments[0].header_size:
        raise data.refusal("the raw samples that SigMF describes")
    recording = InterleavedRecording(data, description, data.size)
    recording.may_be_mistyped = description.antennas == 1
    return recording


def _open_pair(meta: Path, given: _Given, files: contextlib.ExitStack) -> Recording:
    with about(meta):
        description = _read_meta(open_source(meta, files), given)
    named = meta.parent / (description.dataset or without_packing(meta).stem + sigmf.DATA)
    data = _existing(named) or named
    with about(data):
        recording = _described(open_source(data, files), description)
    recording.paths = [data, meta]
    recording.live = not data.is_file()
    return recording


def _open_archive(archive: Source, given: _Given) -> Recording:
    metas = [name for name in archive.members if name.endswith(sigmf.META)]
    if not metas:
        raise archive.refusal("a recording")
    if len(metas) > 1:
        raise ValueError(f"it holds {len(metas)} recordings, not one; unpack it")
    description = _read_meta(archive.members[metas[0]](), given)
    data = metas[0].removesuffix(sigmf.META) + sigmf.DATA
    if description.dataset and data not in archive.members:
        data = metas[0].removesuffix(Path(metas[0]).name) + description.dataset
    if data not in archive.members:
        raise ValueError(f"it holds no {sigmf.DATA} file")
    return _described(archive.members[data](), description)


def _describe_bare(source: Source, type_name: str | None) -> Description:
    if gqrx := _GQRX_NAME.search(source.name):
        time_ns = None
        with contextlib.suppress(ValueError):
            time = datetime.strptime(gqrx[1], "%Y%m%d_%H%M%S").replace(tzinfo=timezone.utc)
            time_ns = int(time.timestamp()) * 10**9
        segments = [Segment(0, float(gqrx[2]), time_ns)]
        sample_type = SampleType.named(type_name or "cf32")
        return Description(sample_type, float(gqrx[3]), segments=segments)
    if type_name or source.suffix[1:] in SHORT_NAMES:
        return Description(SampleType.named(type_name or source.suffix[1:]))
    if source.suffix == sigmf.ARCHIVE:
        raise ValueError("this is not a complete SigMF archive (a tar file)")
    causes = {"": "it has no suffix", sigmf.DATA: f"its {sigmf.META} file is missing"}
    cause = causes.get(source.suffix, f"the suffix {source.suffix} is not enough")
    raise ValueError(f"{cause} to tell the sample type; give --type cf32, cs16 or cs8")


def _open_content(source: Source, given: _Given, detached: Source | None) -> Recording:
    if source.kind in arrays.KINDS:
        return open_arrays(source, interleaved=bool(given.type_name))
    if source.kind in (kinds.ZIP, kinds.TAR):
        return _open_archive(source, given)
    if encoding := rows_encoding(source):
        return TextRecording(source, encoding)
    refuse_choice(source.choice)
    if source.kind == kinds.WAV:
        recording = open_wav(source)
        if given.type_name:
            recording.description.notes.append("--type is ignored, since the WAV header tells it")
        return recording
    if source.kind == kinds.FILE_META or detached:
        return open_file_meta(source, detached, given.type_name)
    if source.kind:
        raise source.refusal("a recording of samples")
    if not source.start:
        raise ValueError("it holds no samples")
    return _described(source, _describe_bare(source, given.type_name))


def _open_file(argument: Path, given: _Given, files: contextlib.ExitStack) -> Recording:
    if argument.suffix == HEADER_SUFFIX and argument.with_suffix("").is_file():
        argument = argument.with_suffix("")
    path = split_choice(argument)[0]
    header = Path(f"{path}{HEADER_SUFFIX}")
    with about(name_of(argument)):
        source = open_source(argument, files)
        detached = open_source(header, files) if header.is_file() and not source.kind else None
        if detached and detached.kind != kinds.FILE_META:
            detached = None
        recording = _open_content(source, given, detached)
    recording.paths = [path, header] if detached else [path]
    recording.live = source.live
    return recording


def _open(path: Path, given: _Given, files: contextlib.ExitStack) -> Recording:
    if not path.name or path.is_dir() and not Path(f"{path}{sigmf.META}").exists():
        raise OSError(errno.EISDIR, os.strerror(errno.EISDIR), str(path))
    plain = without_packing(path)
    if plain.suffix == sigmf.META:
        return _open_pair(path, given, files)
    if str(path) == "-" or plain.suffix == sigmf.ARCHIVE and path.is_file():
        return _open_file(path, given, files)
    stem = sigmf_stem(plain)
    meta = _existing(f"{stem}{sigmf.META}")
    if meta and (stem != plain or not path.is_file()):
        return _open_pair(meta, given, files)
    # Metadata may also sit beside bare samples, and name them as its dataset.
    for beside in (meta, plain.with_suffix(sigmf.META)):
        if beside and beside.is_file() and path.exists():
            with contextlib.suppress(ValueError, OSError):
                recording = _open_pair(beside, given, files)
                if recording.paths[0] == path:
                    return recording
    archive = None if path.exists() else _existing(f"{path}{sigmf.ARCHIVE}")
    return _open_file(archive or path, given, files)


@contextlib.contextmanager
def open_recording(
    path: Path, type_name: str | None = None, sample_rate: float | None = None
) -> Iterator[Recording]:
    """Opens a file, FILE:NAME for a part of one, SigMF by its stem, or "-" for standard input.

    `type_name` and `sample_rate` override what SigMF's metadata or a file's name says.
    """
    if type_name:
        SampleType.named(type_name)
    with contextlib.ExitStack() as files:
        recording = _open(path, _Given(type_name, sample_rate), files)
        recording.name = name_of(recording.paths[0])
        recording.description.sample_rate = sample_rate or recording.description.sample_rate
        yield recording
