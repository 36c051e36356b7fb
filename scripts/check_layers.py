# SPDX-License-Identifier: GPL-3.0-or-later
"""Checks that includes run one way, and that only the blocks know PMT and the scheduler."""

import re
import sys
from pathlib import Path
from typing import Iterator

LAYERS = ["kernels", "coding", "mac", "ofdm", "capture", "blocks"]
INCLUDE = re.compile(r'^\s*#\s*include\s*[<"]([^>"]+)[>"]', re.MULTILINE)
# What GNU Radio offers apart from its scheduler.
PLAIN_GNURADIO = re.compile(r"gnuradio/(wlan/|fft/|fec/rs\.h|filter/firdes\.h|gr_complex\.h)")


def layer_needed(header: str) -> str:
    """The lowest layer that may include the header."""
    if header.startswith(("pmt/", "gnuradio/")) and not PLAIN_GNURADIO.match(header):
        return "blocks"
    folder = header.removeprefix("gnuradio/wlan/").partition("/")[0]
    return folder if folder in LAYERS else LAYERS[0]


def faults(root: Path) -> Iterator[str]:
    for tree in (root / "lib", root / "include/gnuradio/wlan"):
        for path in sorted([*tree.rglob("*.h"), *tree.rglob("*.cc")]):
            layer = LAYERS[0] if path.parent == tree else path.relative_to(tree).parts[0]
            for header in INCLUDE.findall(path.read_text()):
                if LAYERS.index(layer_needed(header)) > LAYERS.index(layer):
                    yield f"{path.relative_to(root)}: {layer} may not include {header}"
                if tree.name == "wlan" and header.startswith(("boost/", "hwy/")):
                    yield f"{path.relative_to(root)}: a public header may not include {header}"


if __name__ == "__main__":
    root = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).resolve().parents[1]
    sys.exit("\n".join(faults(root)) or None)
