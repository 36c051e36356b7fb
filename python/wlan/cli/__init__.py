# SPDX-License-Identifier: GPL-3.0-or-later
"""The gr-wlan command.

Each module in `commands` is the subcommand of its name. The first line of its docstring is
its summary. It defines `add_arguments(parser)` and `run(arguments) -> int`, and refuses bad
input by raising ValueError or OSError.

`doctor` must run where the compiled module does not load. For it the launcher skips the
__init__.py above, and this file imports nothing that is compiled.
"""

import argparse
import contextlib
import importlib
import os
import pkgutil
import signal
import sys
import threading
from typing import NoReturn, Optional, Sequence

from ..files.output import printable
from . import commands, installation


class Parser(argparse.ArgumentParser):
    """Reports a bad argument in one line."""

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {printable(message)} (see {self.prog} --help)\n")


def make_parser(only: str = "") -> Parser:
    """The parser of the subcommand named, or of them all if that names none."""
    version = installation.build_info()["version"]
    parser = Parser(prog="gr-wlan", description="IEEE 802.11 channel coding and waveforms.")
    parser.add_argument("--version", action="version", version=f"gr-wlan {version}")
    choices = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    names = [entry.name for entry in pkgutil.iter_modules(commands.__path__)]
    for name in [only] if only in names else names:
        module = importlib.import_module(f"{commands.__name__}.{name}")
        text = module.__doc__ or ""
        command = choices.add_parser(
            name,
            help=text.partition("\n")[0],
            description=text,
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser


def cause_of(error: Exception) -> str:
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    return str(error) or type(error).__name__


def _leave_workers_behind(status: int) -> None:
    """Python would wait at exit for each thread, and one frame can take it many seconds."""
    if sum(not thread.daemon for thread in threading.enumerate()) > 1:
        with contextlib.suppress(OSError):
            sys.stdout.flush()
        os._exit(status)


def main(argv: Optional[Sequence[str]] = None) -> int:
    words = sys.argv[1:] if argv is None else argv
    arguments = make_parser(words[0] if words else "").parse_args(words)
    # Ended like Ctrl-C, a command still removes its partial files.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if signal.getsignal(signal.SIGHUP) == signal.SIG_DFL:
        signal.signal(signal.SIGHUP, signal.default_int_handler)
    # A service may start with these closed.
    sys.stdout = sys.stdout or open(os.devnull, "w")
    sys.stderr = sys.stderr or open(os.devnull, "w")
    try:
        status: int = arguments.run(arguments)
        sys.stdout.flush()
        return status
    except BrokenPipeError:
        # The reader has seen enough, as `head` has. Python would flush again on leaving.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 128 + signal.SIGPIPE
    except (ValueError, OSError, MemoryError) as error:
        print(f"gr-wlan {arguments.command}: {printable(cause_of(error))}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print(f"gr-wlan {arguments.command}: interrupted", file=sys.stderr, flush=True)
        if argv is None:  # Otherwise the process is the caller's.
            _leave_workers_behind(128 + signal.SIGINT)
        return 128 + signal.SIGINT
