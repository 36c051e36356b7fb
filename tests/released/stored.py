# SPDX-License-Identifier: GPL-3.0-or-later
"""Makes the files that users store, and describes what they hold."""

import csv
import functools
import hashlib
import json
import shlex

import numpy as np
from gnuradio import gr, wlan
from gnuradio.wlan.radios import Sent

import releases  # noqa: F401
import support

FRAME = wlan.data_frame(b"pinned", tid=0)
MODES = {
    "vht": "--mcs 8 --streams 2 --short-gi",
    "he": "--mcs 9 --bss-color 5",
    "eht": "--mcs 7",
    "dsss": "--mcs 3 --short-preamble",
    "dmg": "--mcs 12",
}
# The files of the release that is pinned next. Earlier ones have their own in stored.json.
# In these, {old} is the folder of the stored files and {new} the one to write to.
WRITERS = [
    *(
        f"tx --hex {FRAME.hex()} --format {name} {mode} --gap 1us --type cs8 -o {{new}}/{name}"
        for name, mode in MODES.items()
    ),
    *(
        f"rx {{old}}/{name} -q --pcap {{new}}/{name}.pcap --jsonl {{new}}/{name}.jsonl "
        f"--counts {{new}}/{name}_counts.json"
        for name in MODES
    ),
    "rx {old}/vht -q --csi {new}/csi.npz --packets {new}/packets.npz",
    "vectors he 0123456789abcdef --mcs 7 -o {new}/golden",
    "vectors ldpc random --code ht:648:1/2 --frames 2 --json -o {new}/golden.json",
    "per --format vht --mcs 1 --length 20 --snr 20 --max-frames 4 --csv {new}/rates.csv",
]
READERS = [
    "compare he 0123456789abcdef {old}/golden --mcs 7",
    "tx {old}/vht.pcap {old}/he.pcap {old}/dsss.pcap --captured-mode -o {new}/replay",
]
# A better receiver measures these differently, so only their presence is pinned.
MEASURED = {"power", "snr", "evm", "cfo", "iterations", "start", "time", "time_ns"}
# These name the release that wrote the file, or depend on rounding.
INCIDENTAL = {"gr_wlan_version", "core:recorder", "core:sha512", "generator"}


def run(command, old, new):
    words = [word.format(old=old, new=new) for word in shlex.split(command)]
    status, out, errors = support.call_command(*words)
    assert status == 0, f"gr-wlan {command}:\n{out}{errors}"


def attributes(value):
    """All that can be read from an object, as JSON. Arrays are given as digests."""
    if isinstance(value, np.ndarray):
        return f"{value.dtype}{value.shape} {hashlib.sha256(value.tobytes()).hexdigest()[:12]}"
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, bytes):
        return value.hex()
    if isinstance(value, (list, tuple)):
        return [attributes(item) for item in value]
    if isinstance(value, dict):
        return {key: attributes(item) for key, item in value.items()}
    if value is None or isinstance(value, (str, int, float)):
        return value
    if isinstance(value, wlan.LdpcCode):
        return {"z": value.z, "prototype": attributes(np.array(value.prototype, np.int16))}
    members = {name: getattr(value, name) for name in dir(value) if not name.startswith("_")}
    members.pop("per_interval", None)  # scipy computes it, and may round differently.
    return {name: attributes(member) for name, member in members.items() if not callable(member)}


def steady(value):
    """JSON with None for each value that may change."""
    if isinstance(value, dict):
        return {k: None if k in MEASURED | INCIDENTAL else steady(v) for k, v in value.items()}
    return [steady(item) for item in value] if isinstance(value, list) else value


def contents(path):
    """What a user's program would find in a file."""
    if path.suffix in (".json", ".sigmf-meta"):
        return steady(json.loads(path.read_text()))
    if path.suffix == ".jsonl":
        return steady([json.loads(line) for line in path.read_text().splitlines()])
    if path.suffix == ".csv":
        with open(path, newline="") as file:
            rows = list(csv.DictReader(file))
        return {"columns": dict(enumerate(rows[0])), "rows": steady(rows)}
    if path.suffix == ".npz":
        with np.load(path) as arrays:
            return {name: [str(array.dtype), *array.shape] for name, array in arrays.items()}
    if path.suffix == ".pcap":
        return steady(attributes(list(wlan.PcapReader(path))))
    if path.suffix == ".mem":
        return [line for line in path.read_text().splitlines() if not line.startswith("//")]
    return path.stat().st_size


def picklable_objects():
    """One of each class that can be pickled, with few fields at their defaults."""
    mode = wlan.Mode("ht", 5, 40, "ldpc", 1, True, False, True)
    code = wlan.LdpcCode.ht(648, "5/6")
    samples = wlan.transmit(wlan.aggregate([FRAME] * 2), wlan.Mode(mcs=7, aggregation=True))
    soft = wlan.encode(FRAME, mode) * 2.0 - 1
    soft[:3] *= -0.5
    links = [
        wlan.CodeLink(code, 7, label="code"),
        wlan.PsduLink(mode, 20, algorithm="sum_product"),
        wlan.WaveformLink(wlan.Mode("non_ht", 3), 20, cfo=1e3, channel="tgn_b", antennas=2),
    ]
    analysis = wlan.analyze(np.pad(samples[0], 200))
    objects = [
        wlan.Mode("he", 4, 40, guard_ns=1600, dcm=True, midamble=10, bss_color=9, uplink=True),
        wlan.User(FRAME, 7, mcs=3, coding="bcc", ru_size=52, ru_index=2),
        wlan.PacketSizes(100, mode),
        *(analysis, analysis.packets[0], analysis.tests[0]),
        code,
        wlan.ldpc_parameters(100, mode),
        code.decode(np.full(648, -1.0)),
        wlan.decode(soft, len(FRAME), mode),
        wlan.receive(np.pad(samples[0], 200), constellation=True)[0],
        *links,
        wlan.error_rates(links[1], 20, max_frames=4, seed=3, workers=1),
        Sent(*range(1, 1 + len(Sent.__dataclass_fields__))),
    ]
    return {type(value).__name__: value for value in objects}


@functools.cache
def platform():
    support.need_module("gnuradio.grc")
    from gnuradio.grc.core import Messages
    from gnuradio.grc.core.platform import Platform

    Messages.MESSENGERS_LIST.clear()
    loaded = Platform(version=gr.version(), prefs=gr.prefs())
    loaded.build_library()
    return loaded


def open_flowgraph(path):
    graph = platform().make_flow_graph(str(path))
    graph.rewrite()
    graph.validate()
    return graph


def save_flowgraphs(folder):
    """Saves an example, and every form, as Companion does: with every parameter."""
    graph = open_flowgraph(support.SOURCE / "examples/stages.grc")
    platform().save_flow_graph(str(folder / "stages.grc"), graph)

    ht = {"mcs": "9", "bandwidth": "40", "coding": "bcc", "stbc": "2", "short_gi": "True"}
    ht.update(smoothing="False", aggregation="True")
    # The fields that a format hides keep their values, and have no effect.
    non_ht = {**ht, "format": "non_ht", "non_ht_mcs": "5", "coding": "ldpc"}
    forms = [(key, {}) for key in sorted(platform().blocks) if key.startswith("wlan_")]
    for key in ("wlan_transmitter", "wlan_parameter_calculator"):
        forms += [(key, ht), (key, non_ht)]
        forms += [(key, {**non_ht, "format": name, "stbc": "0"}) for name in (*MODES, "edmg")]
    graph = platform().make_flow_graph()
    graph.options_block.params["id"].set_value("forms")
    for number, (key, values) in enumerate(forms):
        block = graph.new_block(key)
        for name, value in {"id": f"block_{number}", **values}.items():
            block.params[name].set_value(value)
    graph.rewrite()
    platform().save_flow_graph(str(folder / "forms.grc"), graph)


def flowgraph(path):
    """What Companion makes of a saved flowgraph: our blocks, and the connections."""
    graph = open_flowgraph(path)
    found = {"connections": len(graph.connections)}
    for block in graph.blocks:
        if block.key.startswith("wlan_"):
            faults = [text for _, text in block.iter_error_messages()]
            found[block.name] = {
                "missing": block.is_dummy_block,
                "faults": [text for text in faults if "not connected" not in text],
                "ports": {port.key: port.dtype for port in block.active_sources},
            }
            if "format" in block.params and (code := block.templates.render("make")):
                made = eval(code, {**graph.namespace, "wlan": wlan})
                found[block.name]["mode"] = made.mode().as_dict()
    return found
