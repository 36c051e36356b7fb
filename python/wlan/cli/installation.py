# SPDX-License-Identifier: GPL-3.0-or-later
"""Where this copy of gr-wlan lies, and what it was built with."""

from __future__ import annotations  # The doctor may be run by an older Python.

import json
import os
from pathlib import Path

# No link is followed: in a build folder, `cli` is one into the sources.
PACKAGE = Path(os.path.abspath(__file__)).parents[1]


def build_info() -> dict[str, str]:
    """The fields of cmake/build_info.json.in. grc_blocks is relative to PACKAGE."""
    info: dict[str, str] = json.loads((PACKAGE / "build_info.json").read_text("utf-8"))
    return info
