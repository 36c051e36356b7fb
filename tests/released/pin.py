# SPDX-License-Identifier: GPL-3.0-or-later
"""Pins this build as a release: build/run python3 tests/released/pin.py

It makes a folder named after the version. Add a names.cc for the new C++ names by hand.
"""

import pickle
import sys

from gnuradio import wlan

import interface
import releases
import stored
import waveforms


def main():
    folder = releases.HERE / wlan.__version__
    if folder in releases.RELEASES:
        sys.exit(f"{folder} is pinned already, and pins never change")
    files = folder / "stored"
    files.mkdir(parents=True, exist_ok=True)
    releases.write(folder / "grc.json", interface.grc_forms())
    releases.write(folder / "command.json", interface.command_options())
    releases.write(folder / "metadata.json", interface.metadata_keys())
    waveforms.write(folder / "waveforms.npz")

    for command in stored.WRITERS:
        stored.run(command, files, files)
    paths = sorted(path for path in files.rglob("*") if path.is_file())
    expected = {"writers": stored.WRITERS, "readers": stored.READERS}
    expected["written"] = [str(path.relative_to(files)) for path in paths]
    for path in files.glob("*.pcap"):
        expected[path.name] = stored.attributes(list(wlan.PcapReader(path)))
    for name, value in stored.picklable_objects().items():
        (files / f"{name}.pickle").write_bytes(pickle.dumps(value))
        expected[f"{name}.pickle"] = stored.attributes(value)
    stored.save_flowgraphs(files)
    for path in sorted(files.glob("*.grc")):
        expected[path.name] = stored.flowgraph(path)
    releases.write(folder / "stored.json", expected)
    releases.write(folder / "python.json", interface.python_names())


if __name__ == "__main__":
    main()
