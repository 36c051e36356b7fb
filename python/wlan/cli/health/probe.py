# SPDX-License-Identifier: GPL-3.0-or-later
"""Usage: probe.py PACKAGE STEP...

Tries each step as a user's script would, and prints a line of JSON for it: what it found,
or its error. It may be run by any Python 3, and may crash.
"""

import importlib
import importlib.util
import json
import os
import sys
from pathlib import Path
from typing import Any, Dict

Facts = Dict[str, Any]
MARK = "gr-wlan probe: "


def load(package: Path) -> Any:
    """The module in this folder, whichever one a script would find."""
    path = importlib.import_module("gnuradio").__path__
    if path[0] != str(package.parent):
        path.insert(0, str(package.parent))
    return importlib.import_module("gnuradio.wlan")


def python(package: Path) -> Facts:
    return {"version": "{}.{}".format(*sys.version_info)}


def gnuradio(package: Path) -> Facts:
    from gnuradio import gr

    return {"version": gr.version(), "binary": gr.gr_python.__file__}


def copies(package: Path) -> Facts:
    folders = [Path(path, "wlan") for path in importlib.import_module("gnuradio").__path__]
    return {"folders": [str(folder) for folder in folders if (folder / "__init__.py").exists()]}


def module(package: Path) -> Facts:
    return {"version": load(package).__version__}


def grc(package: Path) -> Facts:
    from gnuradio import gr

    if not importlib.util.find_spec("gnuradio.grc"):
        return {"folders": None}
    config = importlib.import_module("gnuradio.grc.core.Config")
    return {"folders": config.Config(gr.version(), prefs=gr.prefs()).block_paths}


def libraries(package: Path) -> Facts:
    names = ["numpy", "scipy", "matplotlib", "tqdm"]
    return {"missing": [name for name in names if not importlib.util.find_spec(name)]}


def vector_path(package: Path) -> Facts:
    wlan = load(package)
    return {"used": wlan.vector_path(), "paths": wlan.vector_paths()}


def known_answer(package: Path) -> Facts:
    wlan = load(package)
    tables = json.loads((package / "data/ht_examples.json").read_text("utf-8"))
    examples = [
        ("ldpc_example_1", "coded", wlan.Mode(mcs=4)),
        ("ldpc_example_2", "coded", wlan.Mode(mcs=1, bandwidth=40, stbc=1)),
        ("bcc_example", "coded_first_1088", wlan.Mode("non_ht", mcs=5)),
    ]
    wrong = []
    for path in wlan.vector_paths():
        wlan.set_vector_path(path)
        for name, key, mode in examples:
            psdu, published = bytes.fromhex(tables[name]["psdu_hex"]), tables[name][key]
            if "".join(map(str, wlan.encode(psdu, mode)[: len(published)])) != published:
                wrong.append(f"the encoder on {name} ({path})")
            samples = wlan.transmit(psdu, mode)[0]
            packets = wlan.receive(samples, bandwidth=mode.bandwidth, bad_fcs=True)
            if [packet.psdu for packet in packets] != [psdu]:
                wrong.append(f"the receiver on {name} ({path})")
    return {"examples": len(examples), "wrong": wrong}


def main() -> None:
    own_folder = os.path.dirname(os.path.realpath(__file__))
    sys.path[:] = [folder for folder in sys.path if folder != own_folder]
    steps = [python, gnuradio, copies, module, grc, libraries, vector_path, known_answer]
    for step in steps:
        if step.__name__ in sys.argv[2:]:
            try:
                facts = step(Path(sys.argv[1]))
            except Exception as error:
                facts = {"error": str(error.__cause__ or error) or type(error).__name__}
            print("\n" + MARK + json.dumps([step.__name__, facts]), flush=True)


if __name__ == "__main__":
    main()
