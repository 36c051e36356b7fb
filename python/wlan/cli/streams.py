# SPDX-License-Identifier: GPL-3.0-or-later
"""The output files, notes and progress bar of a command that streams."""

import contextlib
import io
import os
import sys
from pathlib import Path
from typing import IO, Any, Callable, Iterable, Iterator

from ..files.output import printable, whole_file
from ..files.sources import split_choice


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def note(text: str) -> None:
    print(printable(text), file=sys.stderr)


def progress_bar(total: int | None, unit: str) -> Any:
    """A bar on standard error, if that is a terminal and the work takes a while."""
    from tqdm import tqdm

    return tqdm(total=total, unit=unit, unit_scale=True, disable=None, leave=False, delay=0.3)


class _NamedFile(io.FileIO):
    """Names itself when the disk is full, which Python's own error does not."""

    def write(self, octets: Any) -> int:
        try:
            return super().write(octets)
        except OSError as error:
            error.filename = self.name
            raise


class _LiveFile(_NamedFile):
    """Takes each write whole or not at all, straight away and under the file's own name.

    What the file held before stays until the first write.
    """

    def __init__(self, path: Path) -> None:
        self._is_new = not os.path.lexists(path)
        self._is_written = False
        super().__init__(path, "w", opener=lambda at, how: os.open(at, how & ~os.O_TRUNC, 0o666))

    def write(self, octets: Any) -> int:
        if not self._is_written:
            self._is_written = True
            self.truncate(0)
        start, rest = self.tell(), memoryview(octets).cast("B")
        try:
            while rest:
                rest = rest[super().write(rest) :]
        except OSError:
            self.truncate(start)
            self.seek(start)
            raise
        return self.tell() - start

    def __exit__(self, failure: Any, *_: Any) -> None:
        if not self._is_written and not failure:
            self.truncate(0)
        elif not self._is_written and self._is_new:
            Path(str(self.name)).unlink(missing_ok=True)
        self.close()


@contextlib.contextmanager
def output_files(
    inputs: Iterable[Path], live: bool = False
) -> Iterator[Callable[[Path], IO[bytes]]]:
    """Gives a function that creates outputs. All of them appear at the end, or none does.

    If the input is `live`, and so cannot be read again, they instead keep every whole write,
    however the command ends. "-" is standard output. No output may replace one of `inputs`,
    or another output.
    """
    paths = [split_choice(path)[0] for path in inputs]
    taken = {os.path.realpath(path): "an input" for path in paths if os.path.isfile(path)}

    def create(path: Path) -> IO[bytes]:
        key = "-" if str(path) == "-" else os.path.realpath(path)
        if key in taken:
            raise ValueError(f"{path} is also {taken[key]}; choose another name")
        if not path.is_char_device():
            taken[key] = "another output"
        if key == "-":
            return sys.stdout.buffer
        if path.is_fifo() and not key.startswith("/proc/"):
            note(f"waiting for a program to read the pipe {path}")
        if live and (path.is_file() or not path.exists()):
            return files.enter_context(_LiveFile(path))
        draft = drafts.enter_context(whole_file(path))
        return files.enter_context(io.BufferedWriter(_NamedFile(draft, "w")))

    # Every file is closed, which may still fail, before any takes its place.
    with contextlib.ExitStack() as drafts, contextlib.ExitStack() as files:
        yield create


def refuse_terminal(path: Path | None) -> None:
    if str(path) == "-" and sys.stdout.isatty():
        raise ValueError("binary output would garble the terminal; name a file, or use a pipe")
