# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs clang-tidy on source files, those of a folder merged into one unit.

Nearly all of its time goes into the headers of GNU Radio, pybind11 and GoogleTest, which
a merged unit reads once.
"""

import argparse
import json
import platform
import shlex
import subprocess
import sys
import tempfile
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# One vector target shows all of a kernel's code.
ONE_TARGET = ["-DHWY_COMPILE_ONLY_STATIC"] + (
    ["-march=haswell", "-maes"] if platform.machine() == "x86_64" else []
)
STANDS_ALONE = ("hwy/foreach_target.h", "int main(", "LLVMFuzzerTestOneInput")


def compiler_flags() -> list[str]:
    """Every include folder and definition of the build."""
    entries = json.loads((ROOT / "build/compile_commands.json").read_text())
    flags: dict[str, None] = {}
    for entry in entries:
        words = shlex.split(entry["command"].replace("-isystem ", "-isystem"))
        flags.update((word, None) for word in words if word.startswith(("-I", "-D", "-isystem")))
    return [*flags, *ONE_TARGET]


def units(files: list[Path]) -> list[list[Path]]:
    groups = defaultdict(list)
    for path in files:
        alone = path.suffix == ".c" or any(mark in path.read_text() for mark in STANDS_ALONE)
        groups[path if alone else path.parent].append(path)
    return sorted(groups.values(), key=len, reverse=True)


def tidy(unit: list[Path], flags: list[str]) -> bool:
    with tempfile.NamedTemporaryFile("w", suffix=".cc") as merged:
        merged.writelines(
            f'#include "{path}" // NOLINT(bugprone-suspicious-include)\n' for path in unit
        )
        merged.flush()
        source = merged.name if len(unit) > 1 else str(unit[0])
        standard = "-std=c11" if source.endswith(".c") else "-std=c++17"
        options = ["--quiet", f"--config-file={ROOT / '.clang-tidy'}"]
        result = subprocess.run(
            ["clang-tidy", *options, source, "--", standard, *flags],
            capture_output=True,
            text=True,
        )
    if result.returncode != 0:
        print(result.stdout + result.stderr, flush=True)
    return result.returncode == 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("files", nargs="+", type=lambda name: Path(name).resolve())
    arguments = parser.parse_args()
    flags = compiler_flags()
    with ThreadPoolExecutor(arguments.jobs) as pool:
        passed = list(pool.map(lambda unit: tidy(unit, flags), units(arguments.files)))
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
