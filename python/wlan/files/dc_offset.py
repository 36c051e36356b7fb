# SPDX-License-Identifier: GPL-3.0-or-later
"""Taking a radio's DC offset out of a recording."""

from typing import Iterator

import numpy as np

from .samples import Samples

_RUN = 128  # Samples in each mean.
_LEAST_RUNS = 16
_MOST_RUNS = 8192


def without_dc(pieces: Iterator[Samples]) -> Iterator[Samples]:
    """Subtracts the median of the latest short means, which wild samples cannot move.

    The estimate's own error would be a tone, so one that is lost in it is not used.
    """
    means = np.empty(0, np.complex64)
    for piece in pieces:
        with np.errstate(all="ignore"):
            more = piece[: len(piece) // _RUN * _RUN].reshape(-1, _RUN).mean(axis=1)
        means = np.concatenate([means, more[np.isfinite(more)]])[-_MOST_RUNS:]
        if len(means) >= _LEAST_RUNS:
            dc = complex(np.median(means.real), np.median(means.imag))
            if abs(dc) > 5 * np.median(np.abs(means - dc)) / np.sqrt(len(means)):
                piece = piece - np.complex64(dc)
        yield piece
