# SPDX-License-Identifier: GPL-3.0-or-later
"""Write every stage of an encoding, to check an FPGA or another encoder.

  gr-wlan vectors ht frame.hex --mcs 4 --width 32 -o golden
  gr-wlan vectors edmg 0123456789abcdef0123456789ab --state 66 --ncb 2 --json
  gr-wlan vectors mac-fec frame.bin --npy -o golden

The folder gets a $readmemh or .npy file for each stage, and manifest.json.
"""

import argparse
import contextlib
import sys
from pathlib import Path

from ..encodings import add_encodings, add_layout_arguments, encoding_from
from ..output import printable, whole_file


def add_arguments(parser: argparse.ArgumentParser) -> None:
    for kind in add_encodings(parser):
        kind.add_argument(
            "-o", "--output", type=Path, metavar="PATH", help="the folder, or the file for --json"
        )
        form = kind.add_mutually_exclusive_group()
        form.add_argument("--json", action="store_true", help="one JSON document with all stages")
        form.add_argument("--npy", action="store_true", help="numpy arrays of single bits")
        add_layout_arguments(kind, "of a $readmemh word, 1 to 4096; default 8")


def write_files(folder: Path, files: dict[str, bytes]) -> None:
    """Writes all of the files, or none."""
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


def run(arguments: argparse.Namespace) -> int:
    from ...files.kinds import TELLING_SUFFIXES, check_suffix
    from ...golden import formats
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
    encoding = encoding_from(arguments)

    if not output:
        sys.stdout.buffer.write(formats.as_json(encoding))
        return 0
    if as_json:
        with whole_file(output) as draft:
            draft.write_bytes(formats.as_json(encoding))
    elif arguments.npy:
        write_files(output, formats.as_arrays(encoding))
    else:
        layout = Layout(arguments.width or 8, arguments.bit_order or "lsb", bool(arguments.align))
        write_files(output, formats.as_memories(encoding, layout))
    print(f"Wrote to {printable(str(output))}:")
    for stage in encoding.stages():
        print(f"  {stage.name:<10}{len(stage.bits):>8} bits  {stage.about}")
    return 0
