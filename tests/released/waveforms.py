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


# The values to draw for the fields that a format has.
CHOICES = {
    "bandwidth": [40, 80, 160, 320],
    "coding": ["bcc"],
    "streams": [2, 3, 4, 8],
    "stbc": [1, 2],
    "short_gi": [True],
    "guard_ns": [1600],
    "ltf": [1],
    "dcm": [True],
    "extended_range": [242, 106],
    "midamble": [10, 20],
    "padding_us": [0, 8],
    "bss_color": [21],
    "partial_aid": [333],
    "uplink": [True],
    "short_preamble": [True],
    "guard": ["short", "long"],
    "long_ldpc": [True],
    "extended_mcs": [1, 2, 3, 4, 5, 6],
}


def changed_if_valid(mode, **changes):
    try:
        wlan.Mode(**{**mode, **changes})
    except ValueError:
        return mode
    return {**mode, **changes}


def cases():
    """Every MCS of the formats that this release adds, by itself and with other options."""
    random = np.random.RandomState(0)
    for name, mcs in itertools.product(["vht", "he", "eht", "dsss", "dmg", "edmg"], range(22)):
        plain = changed_if_valid({"format": name}, mcs=mcs)
        if "mcs" not in plain:
            continue
        yield {"mode": plain, "length": 100, "options": {}}
        for _ in range(6):
            mode = changed_if_valid(plain, guard_ns=3200, ltf=4) if random.rand() < 0.2 else plain
            for key, values in CHOICES.items():
                if random.rand() < 0.4:
                    mode = changed_if_valid(mode, **{key: values[random.randint(len(values))]})
            window, oversample = random.rand() < 0.5, 1 << random.randint(2)
            options = {"seed": random.randint(1, 16), "window": window, "oversample": oversample}
            yield {"mode": mode, "length": 14 + random.randint(200), "options": options}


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
