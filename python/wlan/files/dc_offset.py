# SPDX-License-Identifier: GPL-3.0-or-later
"""Taking a radio's DC offset out of a recording."""

from typing import Iterator

import numpy as np

from .samples import Samples

_RUN = 128  # Samples in each mean.
_LEAST_RUNS = 16
_MOST_RUNS = 8192


def _offset(means: Samples) -> complex:
    """The estimate's own error would be a tone, so one that is lost in it is not used."""
    if len(means) < _LEAST_RUNS:
        return 0
    dc = complex(np.median(means.real), np.median(means.imag))
    return dc if abs(dc) > 5 * np.median(np.abs(means - dc)) / np.sqrt(len(means)) else 0


def without_dc(pieces: Iterator[Samples]) -> Iterator[Samples]:
    """Subtracts the median of the latest short means, which wild samples cannot move.

    A piece is [sample] or [antenna, sample], and each antenna has an offset of its own.
    """
    means: dict[int, Samples] = {}
    for piece in pieces:
        for antenna, row in enumerate(np.atleast_2d(piece)):
            with np.errstate(all="ignore"):
                more = row[: len(row) // _RUN * _RUN].reshape(-1, _RUN).mean(axis=1)
            known = means.get(antenna, more[:0])
            means[antenna] = np.concatenate([known, more[np.isfinite(more)]])[-_MOST_RUNS:]
        offsets = np.array([_offset(each) for each in means.values()], np.complex64)
        if offsets.any():
            piece = piece - offsets.reshape(*piece.shape[:-1], 1)
        yield piece
