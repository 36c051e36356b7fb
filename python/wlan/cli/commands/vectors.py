# SPDX-License-Identifier: GPL-3.0-or-later
"""Write every stage of an encoding, to check an FPGA or another encoder.

  gr-wlan vectors ht frame.hex --mcs 4 --width 32 -o golden
  gr-wlan vectors he random:20-1500 --frames 100 --waveform -o golden
  gr-wlan vectors ldpc random --code ht:648:1/2 --frames 50 --ebn0 3 -o golden
  gr-wlan vectors edmg 0123456789abcdef0123456789ab --state 66 --ncb 2 --json
  gr-wlan vectors mac-fec frame.bin --npy -o golden

The folder gets a $readmemh or .npy file for each stage, and manifest.json. Files that an
earlier run wrote there are replaced or removed.
"""

import argparse
import contextlib
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Iterator

from ...files.output import printable, whole_file
from ..encoding_options import add_encodings, add_layout_arguments
from ..encodings import run_from

if TYPE_CHECKING:
    from ...golden.runs import Run


def add_arguments(parser: argparse.ArgumentParser) -> None:
    for kind in add_encodings(parser):
        kind.add_argument(
            "-o",
            "--output",
            type=Path,
            metavar="PATH",
            help="output folder, or output file with --json",
        )
        form = kind.add_mutually_exclusive_group()
        form.add_argument(
            "--json", action="store_true", help="write one JSON document with all stages"
        )
        form.add_argument("--npy", action="store_true", help="write numpy arrays of unpacked bits")
        add_layout_arguments(kind, "$readmemh word width, 1 to 4096 (default 8)")


def write_files(folder: Path, files: dict[str, bytes]) -> None:
    """Writes all of the files, or none. Then it removes those left from an earlier run."""
    from ...golden.vector_files import is_ours

    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file, but the output is a folder")
    new_folders = [path for path in (folder, *folder.parents) if not path.exists()]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with contextlib.ExitStack() as drafts:
            for name, content in files.items():
                drafts.enter_context(whole_file(folder / name)).write_bytes(content)
    except BaseException:
        with contextlib.suppress(OSError):
            for path in new_folders:
                path.rmdir()
        raise
    for path in folder.iterdir():
        if path.name not in files and os.access(path, os.R_OK) and is_ours(path):
            path.unlink()


def summary(vectors: "Run") -> Iterator[str]:
    from ...golden.numbers import NumberStage

    for stage in vectors.stages.values():
        unit, remark = "bits", ""
        if isinstance(stage, NumberStage):
            unit = "values"
            if count := stage.n_saturated:
                remark = f"; {count} I or Q values saturate; lower --fraction-bits"
        yield f"  {stage.name:<12}{stage.size:>8} {unit:<6}  {stage.about}{remark}"
    if vectors.channel:
        wrong, count = len(vectors.wrongly_decoded()), len(vectors.encodings)
        yield f"Our decoder gets {count - wrong} of {count} frames right."


def run(arguments: argparse.Namespace) -> int:
    from ...files.kinds import TELLING_SUFFIXES, check_suffix
    from ...golden import vector_files
    from ...golden.stage import Layout

    output = None if str(arguments.output) == "-" else arguments.output
    suffix = output.suffix.lower() if output and not output.is_dir() else ""
    as_json = arguments.json or (not arguments.npy and suffix == ".json")
    if (as_json or arguments.npy) and (arguments.width or arguments.bit_order or arguments.align):
        raise ValueError("--width, --bit-order and --align are for $readmemh files only")
    if not as_json and not output:
        raise ValueError("give a folder with -o, or --json to print the stages")
    if not as_json and suffix in {".mem", ".hex", *TELLING_SUFFIXES}:
        raise ValueError(f"{output} names one file, but each stage gets its own; give a folder")
    if as_json:
        check_suffix(output, "JSON", ".json", ".txt")
    vectors = run_from(arguments)

    if not output:
        sys.stdout.buffer.write(vector_files.as_json(vectors))
        return 0
    if as_json:
        with whole_file(output) as draft:
            draft.write_bytes(vector_files.as_json(vectors))
    elif arguments.npy:
        write_files(output, vector_files.as_arrays(vectors))
    else:
        layout = Layout(arguments.width or 8, arguments.bit_order or "lsb", bool(arguments.align))
        write_files(output, vector_files.as_memories(vectors, layout))
    print(f"Wrote to {printable(str(output))}:", *summary(vectors), sep="\n")
    return 0
