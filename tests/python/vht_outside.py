# SPDX-License-Identifier: GPL-3.0-or-later
"""Other people's VHT waveforms."""

import json

import numpy as np
import support
from gnuradio import wlan


def entries(kind):
    return json.loads(support.outside_file("vht/expected.json").read_text())[kind]


def samples_of(entry):
    """[chain, sample]"""
    kinds = {"cf32": "<f4", "cs16": "<i2", "cs8": "i1"}
    paths = [support.outside_file(f"vht/{name}") for name in entry["files"]]
    chains = [np.fromfile(path, kinds[path.suffix[1:]]) for path in paths]
    return np.array(chains, np.float32).view(np.complex64)


def mode_of(entry):
    names = ("mcs", "bandwidth", "coding", "short_gi", "group_id", "partial_aid")
    return wlan.Mode(
        "vht",
        **{"coding": "bcc", **{name: entry[name] for name in names if name in entry}},
        streams=entry["n_ss"],
        stbc=entry["n_ss"] if entry.get("stbc") else 0,
        txop_ps_not_allowed=bool(entry.get("txop_ps_not_allowed")),
        aggregation=True,
    )
