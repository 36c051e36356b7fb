# SPDX-License-Identifier: GPL-3.0-or-later
"""The scrambler seed of each packet that `gr-wlan tx` sends."""

from functools import lru_cache

import numpy as np

from .. import wlan_python as wlan
from .streams import note

DEFAULT_SEED = 93

_USUAL_LEVEL = 0.18
_MOST_CLAMPED = 10 ** (-40 / 10)  # Of a packet's energy. Well-scrambled data loses none.
_TRIES = 8


def last_seed(mode: "wlan.Mode") -> int:
    return (1 << mode.scrambler_degree) - 1


@lru_cache(64)
def _is_peaky(psdu: bytes, mode: "wlan.Mode", seed: int) -> bool:
    """Whether clamping would harm the packet even at the usual level."""
    samples = wlan.transmit(psdu, mode, seed)
    parts = np.abs(samples.view(np.float32)) * np.float32(_USUAL_LEVEL * np.sqrt(len(samples)))
    if parts.max() <= 1:
        return False
    return bool(np.sum((parts[parts > 1] - 1) ** 2) > _MOST_CLAMPED * np.sum(parts**2))


class Seeds:
    """A payload that cancels the scrambler makes every tone alike, and so a huge peak.

    Such a packet gets another seed, unless the user has `given` one.
    """

    def __init__(self, given: int | None, advance: bool) -> None:
        self._next = DEFAULT_SEED if given is None else given
        self._may_change = given is None
        self._advance = advance
        self._has_changed = False

    def take(self, psdu: bytes, mode: "wlan.Mode") -> int:
        last = last_seed(mode)
        usual = (self._next - 1) % last + 1
        if self._advance:
            self._next = usual % last + 1
        if not self._may_change:
            return usual
        seeds = ((usual + step - 1) % last + 1 for step in range(_TRIES))
        seed = next((seed for seed in seeds if not _is_peaky(psdu, mode, seed)), usual)
        if seed != usual and not self._has_changed:
            self._has_changed = True
            note(f"a frame would be clamped with seed {usual}, so it is sent with seed {seed}")
        return seed
