# SPDX-License-Identifier: GPL-3.0-or-later
"""Preparing channel estimates for sensing."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray


def _slope(rows: NDArray[Any], tones: NDArray[Any]) -> float:
    """Radians a tone, from the products of neighbours, so that no phase is unwrapped.

    With Kay's weights this is the least-squares line where the channel is flat.
    """
    steps = np.diff(tones)
    products = (rows[:, 1:] * rows[:, :-1].conj()).sum(axis=0)
    rough = np.angle(products[steps == steps.min()].sum()) / steps.min()
    weights = np.cumsum(tones.mean() - tones)[:-1]
    rest = np.angle(weights @ (products * np.exp(-1j * rough * steps)))
    return float(rough + rest * weights.sum() / (weights @ steps))


def detrend_phase(csi: ArrayLike, tones: ArrayLike) -> NDArray[np.complex64]:
    """Removes the phase offset and slope that carrier and timing give one frame's channel.

    csi is [..., tone], as a packet's csi or csi_raw, and tones are its csi_tones. All antennas and
    streams are turned alike, so the phase between them is kept. NaN marks what is not in use.
    """
    values, places = np.asarray(csi, np.complex64), np.asarray(tones, np.float64)
    if places.ndim != 1 or values.shape[-1:] != places.shape:
        raise ValueError(f"csi has the shape {values.shape}, but tones has {places.shape}")
    if not (np.diff(places) > 0).all():
        raise ValueError("tones must rise from the lowest to the highest")
    if not values.size:
        return values.copy()
    rows = np.nan_to_num(values.reshape(-1, len(places)).astype(np.complex128))
    used = rows.any(axis=0)
    if used.sum() < 2:
        return values.copy()
    ramp = np.exp(-1j * _slope(rows[:, used], places[used]) * places)
    first = rows[rows.any(axis=1).argmax()]
    turned: NDArray[np.complex64] = values * ramp * np.exp(-1j * np.angle(first @ ramp))
    return turned.astype(np.complex64)
