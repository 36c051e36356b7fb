# SPDX-License-Identifier: GPL-3.0-or-later
"""The output files, notes and progress bar of a command that streams."""

import contextlib
import io
import os
import sys
from pathlib import Path
from typing import IO, Any, Callable, Iterable, Iterator

from .output import printable, whole_file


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


@contextlib.contextmanager
def output_files(inputs: Iterable[Path]) -> Iterator[Callable[[Path], IO[bytes]]]:
    """Gives a function that creates outputs. All of them appear at the end, or none does.

    "-" is standard output. No output may replace one of `inputs`, or another output.
    """
    taken = {os.path.realpath(path): "an input" for path in inputs if os.path.isfile(path)}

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
        draft = drafts.enter_context(whole_file(path))
        return files.enter_context(io.BufferedWriter(_NamedFile(draft, "w")))

    # Every file is closed, which may still fail, before any takes its place.
    with contextlib.ExitStack() as drafts, contextlib.ExitStack() as files:
        yield create


def refuse_terminal(path: Path | None) -> None:
    if str(path) == "-" and sys.stdout.isatty():
        raise ValueError("binary output would garble the terminal; name a file, or use a pipe")
