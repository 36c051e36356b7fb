# SPDX-License-Identifier: GPL-3.0-or-later
"""HE MU packets, in which each user has a resource unit (RU) to itself."""

from dataclasses import dataclass, fields
from typing import Any, Sequence, Union

import numpy as np
import numpy.typing as npt

from ._pickling import Pickled
from .wlan_python import Mode, _transmit_users, mode_fields, resource_units


@dataclass
class User(Pickled):
    """One user of transmit_ofdma(). A field that is None is that of the packet's mode."""

    psdu: Any  # One frame with its FCS, or with aggregation an A-MPDU.
    sta_id: int
    mcs: int | None = None
    streams: int | None = None
    coding: str | None = None
    dcm: bool | None = None
    aggregation: bool | None = None
    seed: int = 93
    ru_size: int | None = None  # With ru_index, in place of the user's turn in the allocation.
    ru_index: int | None = None


def _mode_of(user: User, mode: Mode, unit: tuple[int, int] | None) -> Mode:
    changes: dict[str, Any] = {} if unit is None else {"ru_size": unit[0], "ru_index": unit[1]}
    for field in fields(User):
        if field.name not in ("psdu", "seed") and getattr(user, field.name) is not None:
            changes[field.name] = getattr(user, field.name)
    try:
        return mode.replace(**changes)
    except ValueError as error:
        raise ValueError(f"the user with sta_id {user.sta_id}: {error}") from None


def transmit_ofdma(
    users: Sequence[User | None],
    mode: Mode,
    allocation: Union[int, Sequence[int], None] = None,
    window: bool = True,
    oversample: int = 1,
    sample_rate: float | None = None,
    sig_b_mcs: int = 0,
    sig_b_dcm: bool = False,
) -> npt.NDArray[np.complex64]:
    """The waveform of an HE MU packet, as from transmit().

    allocation is HE-SIG-B's code for each 20 MHz, or one code for them all. The users take its
    RUs from the lowest up, as resource_units() lists them, and None leaves an RU empty. Without
    an allocation, each user gives its own ru_size and ru_index.
    """
    able = mode_fields()["ru_size"].formats
    if mode.format not in able:
        needed = " or ".join(f'"{name}"' for name in able)
        raise ValueError(f'format is "{mode.format}", but OFDMA needs {needed}')
    users = list(users)
    for user in users:
        if not (user is None or isinstance(user, User)):
            raise TypeError(f"users holds a {type(user).__name__}, but must be a list of User")
    codes = [] if allocation is None else np.atleast_1d(allocation).tolist()
    units: Sequence[tuple[int, int] | None] = [None] * len(users)
    if codes:
        units = resource_units(codes, mode.bandwidth, len(users))
    placed = [
        (user.psdu, _mode_of(user, mode, unit), user.seed)
        for user, unit in zip(users, units)
        if user is not None
    ]
    return _transmit_users(
        placed, codes, sig_b_mcs, sig_b_dcm, window, oversample, sample_rate or 0
    )
