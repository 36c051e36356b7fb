# SPDX-License-Identifier: GPL-3.0-or-later
"""Checks the layers of docs/architecture.md.

Includes run one way, only the blocks know PMT and the scheduler, and only formats/ knows one
format from another. In Python, nothing but the command imports the command.
"""

import re
import sys
from pathlib import Path
from typing import Iterator

LAYERS = (
    "base kernels coding mac ofdm formats capture transmit receive simulation analysis blocks"
).split()
INCLUDE = re.compile(r'^\s*#\s*include\s*[<"]([^>"]+)[>"]', re.MULTILINE)
# What GNU Radio offers apart from its scheduler.
PLAIN_GNURADIO = re.compile(r"gnuradio/(wlan/|fft/|fec/rs\.h|gr_complex\.h)")
# These released headers declare overloads that take a mode, which formats/ defines.
MODE_OVERLOADS = {"coding/bcc.h", "coding/ldpc_parameters.h"}
FORMAT_TEST = re.compile(r"is_ht\(\)|[!=]= ppdu_format::|case ppdu_format::")
PYTHON_FORMAT_TEST = re.compile(r"\.format (?:[!=]=|in|not in) [(\[{]?\"")
COMMAND_IMPORT = re.compile(r"from \.+cli\b|from \.+ import cli\b")
FORMAT_FOLDER = re.compile(r"formats/\w+/")


def layer_needed(header: str) -> str:
    """The lowest layer that may include the header."""
    if header.startswith(("pmt/", "gnuradio/")) and not PLAIN_GNURADIO.match(header):
        return "blocks"
    folder = header.removeprefix("gnuradio/wlan/").partition("/")[0]
    return folder if folder in LAYERS else LAYERS[0]


def file_faults(name: str, text: str, public: bool) -> Iterator[str]:
    """The faults of a file whose path from its tree is `name`."""
    if public and "#pragma once" not in text:
        return  # It only forwards a released path.
    layer = name.partition("/")[0] if "/" in name else LAYERS[0]
    for header in INCLUDE.findall(text):
        excused = name in MODE_OVERLOADS and header.endswith("formats/mode.h")
        if LAYERS.index(layer_needed(header)) > LAYERS.index(layer) and not excused:
            yield f"{layer} may not include {header}"
        if public and header.startswith(("boost/", "hwy/", "Eigen/")):
            yield f"a public header may not include {header}"
        if layer != "formats" and FORMAT_FOLDER.match(header):
            yield f"only formats may include {header}"
    if layer != "formats" and FORMAT_TEST.search(text):
        yield "only formats may test which format a mode has"
    if LAYERS.index(layer) < LAYERS.index("formats") and not public and "phy_mode" in text:
        yield f"{layer} takes sizes, not modes"


def faults(root: Path) -> Iterator[str]:
    for tree in (root / "lib", root / "include/gnuradio/wlan"):
        for path in sorted([*tree.rglob("*.h"), *tree.rglob("*.cc")]):
            name = path.relative_to(tree).as_posix()
            for fault in file_faults(name, path.read_text(), tree.name == "wlan"):
                yield f"{path.relative_to(root)}: {fault}"
    for path in sorted((root / "python/wlan").rglob("*.py")):
        if PYTHON_FORMAT_TEST.search(text := path.read_text()):
            yield f"{path.relative_to(root)}: only formats may test which format a mode has"
        if COMMAND_IMPORT.search(text):
            yield f"{path.relative_to(root)}: the library may not import the command"


if __name__ == "__main__":
    root = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).resolve().parents[1]
    sys.exit("\n".join(faults(root)) or None)
