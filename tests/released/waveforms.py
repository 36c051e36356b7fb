# SPDX-License-Identifier: GPL-3.0-or-later
"""A digest of a waveform that survives rounding: its shape, and two random projections."""

import functools
import itertools
import json

import numpy as np
from gnuradio import wlan

# Samples have an RMS of about 1. Rounding moves a projection by some 1e-5, and one wrong
# constellation point by some 0.3.
TOLERANCE = 1e-3


def cases():
    """Every mode with the usual options, and again with others that take turns."""
    fields = {"format": ["ht", "non_ht"], "mcs": range(32), "bandwidth": [20, 40]}
    fields.update(coding=["ldpc", "bcc"], stbc=range(3), short_gi=[False, True])
    random = np.random.RandomState(0)
    for values in itertools.product(*fields.values()):
        mode = dict(zip(fields, values))
        try:
            wlan.Mode(**mode)
        except ValueError:
            continue
        yield {"mode": mode, "length": 100, "options": {}}
        if mode["format"] == "ht":
            mode = {**mode, **{key: random.rand() < 0.5 for key in ("smoothing", "aggregation")}}
        window, oversample = random.rand() < 0.5, 1 << random.randint(3)
        options = {"seed": random.randint(1, 128), "window": window, "oversample": oversample}
        yield {"mode": mode, "length": 1 + random.randint(600), "options": options}


@functools.cache
def weights(count):
    """numpy never changes what RandomState draws."""
    return np.exp(2j * np.pi * np.random.RandomState(1).rand(count, 2))


def digest(case):
    psdu = np.random.RandomState(case["length"]).bytes(case["length"])
    samples = wlan.transmit(psdu, wlan.Mode(**case["mode"]), **case["options"])
    used = weights(1 << samples.size.bit_length())[: samples.size]
    return [*samples.shape, *np.einsum("i,ij", samples.ravel(), used).view(float)]


def write(path):
    all_cases = list(cases())
    digests = np.array([digest(case) for case in all_cases], np.float32)
    np.savez_compressed(path, cases=json.dumps(all_cases).encode(), digests=digests)


def read(path):
    with np.load(path) as stored:
        return list(zip(json.loads(stored["cases"].item()), stored["digests"]))
