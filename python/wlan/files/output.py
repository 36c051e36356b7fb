# SPDX-License-Identifier: GPL-3.0-or-later
"""Writing results: whole files or none, and text that cannot steer a terminal.

The doctor uses this too, so it loads no compiled code and suits an older Python.
"""

import contextlib
import os
import secrets
import shutil
from pathlib import Path
from typing import Iterator, Union


def printable(text: str) -> str:
    """The text on one line, with every control character written as its escape."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def plot_format(path: Union[str, "os.PathLike[str]"]) -> str:
    suffix = Path(path).suffix.lower()[1:]
    if suffix not in ("png", "svg", "pdf"):
        raise ValueError(f"{path}: the name of a plot must end in .png, .svg or .pdf")
    return suffix


@contextlib.contextmanager
def whole_file(path: Union[str, "os.PathLike[str]"]) -> Iterator[Path]:
    """Gives a path to write to, which replaces `path` only if the block ends well.

    The path given ends in the same suffix. A pipe or a device is written directly.
    """
    if os.path.exists(path) and not os.path.isfile(path):
        yield Path(path)
        return
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".gr-wlan-{secrets.token_hex(4)}{target.suffix}")
    try:
        draft.touch(exist_ok=False)
        yield draft
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        if str(error.filename) == str(draft):
            error.filename = os.fspath(path)
        raise
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
