# SPDX-License-Identifier: GPL-3.0-or-later
"""The folders of pins, and the rule by which today's values must agree with them."""

import json
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parent / "python"))  # For support.py.

RELEASES = sorted(path.parent for path in HERE.glob("*/python.json"))


def read(path):
    return json.loads(path.read_text())


def write(path, entries):
    """Writes a dict as JSON, with a line for each key."""
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n")


def lost(pinned, today, place=""):
    """Yields what is pinned and not so today. Only dicts may have grown."""
    if isinstance(pinned, dict) and isinstance(today, dict):
        for key, value in pinned.items():
            if key in today:
                yield from lost(value, today[key], f"{place}/{key}")
            else:
                yield f"{place}/{key} is gone"
    elif isinstance(pinned, list) and isinstance(today, list) and len(pinned) == len(today):
        for index, pair in enumerate(zip(pinned, today)):
            yield from lost(*pair, f"{place}/{index}")
    elif pinned != today:
        yield f"{place} was {pinned!r}, and is {today!r}"
