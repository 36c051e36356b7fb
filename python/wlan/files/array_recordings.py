# SPDX-License-Identifier: GPL-3.0-or-later
"""Recordings in .npy, .npz and MAT-files."""

from typing import Any, Iterator

import numpy as np

from .._bandwidths import BANDWIDTHS
from .arrays import chosen, number_named, only_array, read_arrays
from .description import Description, Segment
from .recording import Recording
from .samples import Samples, SampleType
from .sources import PIECE_SIZE, Source

MAX_ANTENNAS = 16

_PAIRS = (("i", "q"), ("re", "im"), ("real", "imag"), ("r", "i"))
_RATES = ("fs", "sr", "samplerate", "samprate", "samplingrate", "basebandsamplerate")
_FREQUENCIES = ("fc", "frequency", "centerfrequency", "centrefrequency", "inputcenter")
_LEAST_HERTZ = 1e5


class ArrayRecording(Recording):
    """From I and Q, each as [antenna, sample]."""

    def __init__(self, i: Any, q: Any, description: Description) -> None:
        super().__init__(description, i.shape[1])
        self._i, self._q = i, q

    def _read(self) -> Iterator[Samples]:
        part = self._i.dtype
        is_scaled = part.kind in "iu" and part.itemsize <= 4
        sample_type = SampleType.named(f"c{part.kind}{8 * part.itemsize}" if is_scaled else "cf32")
        step = PIECE_SIZE // 8 // len(self._i)
        for start in range(0, self._i.shape[1], step):
            pairs = np.stack([each[:, start : start + step] for each in (self._i, self._q)], -1)
            with np.errstate(all="ignore"):
                octets = pairs.astype(sample_type.part, copy=False).tobytes()
            yield sample_type.decode(octets).reshape(len(pairs), -1)


def _pair_among(names: Any) -> list[str]:
    """The names of I and Q, if both are there."""
    lower = {name.lower(): name for name in names}
    return next(([lower[i], lower[q]] for i, q in _PAIRS if i in lower and q in lower), [])


def _parts_of(array: Any, interleaved: bool) -> list[Any]:
    if not isinstance(array, np.ndarray):
        raise ValueError("a sparse matrix cannot be a recording")
    if pair := _pair_among(array.dtype.names or ()):
        return [array[name] for name in pair]
    array = np.squeeze(array)
    if array.dtype.kind == "c":
        return [array.real, array.imag]
    if array.ndim > 1 and 2 in (array.shape[0], array.shape[-1]):
        return list(np.moveaxis(array, -1 if array.shape[-1] == 2 else 0, 0))
    if array.ndim == 1 and interleaved:
        return [array[:-1:2], array[1::2]]
    advice = "; if I and Q alternate, give --type" if array.ndim == 1 else ""
    raise ValueError(
        f"the array is {array.dtype} of shape {array.shape}, but must be complex, "
        f"or have I and Q as two columns{advice}"
    )


def _parts(variables: dict[str, Any], choice: list[str], interleaved: bool) -> list[Any]:
    complex_ones = [name for name, each in variables.items() if each.dtype.kind == "c"]
    complex_ones = [name for name in complex_ones if variables[name].size > 1]
    if not choice and not complex_ones:
        choice = _pair_among(name for name, each in variables.items() if each.size > 1)
    if len(choice) == 2:
        return chosen(variables, choice)
    return _parts_of(only_array(variables, choice or complex_ones, "the samples"), interleaved)


def _by_antenna(part: Any) -> Any:
    """The longer axis is time, as numpy's users and MATLAB's put it differently."""
    part = np.atleast_2d(np.squeeze(part))
    if part.dtype.kind not in "iuf":
        raise ValueError(f"I and Q are {part.dtype}, but must be real numbers")
    if not part.size:
        raise ValueError("it holds no samples")
    if part.ndim > 2 or min(part.shape) > MAX_ANTENNAS:
        raise ValueError(
            f"the array has shape {part.shape}, but must be samples of 1 to {MAX_ANTENNAS} antennas"
        )
    return part if part.shape[0] <= part.shape[1] else part.T


def _describe(variables: dict[str, Any], antennas: int) -> Description:
    description = Description(SampleType.named("cf32"), antennas=antennas)

    def in_hertz(value: float | None, what: str) -> float | None:
        if value and not _LEAST_HERTZ <= value <= 1e12:
            description.notes.append(f"its {what} of {value:g} is not in hertz; it is ignored")
            return None
        return value or None

    period = number_named(variables, "xdelta")  # As a vector signal analyser saves it.
    rate = number_named(variables, *_RATES) or (round(1 / period, 3) if period else None)
    description.sample_rate = in_hertz(rate, "sample rate")
    frequency = in_hertz(number_named(variables, *_FREQUENCIES), "frequency")
    description.segments = [Segment(frequency=frequency)]
    bandwidth = number_named(variables, "wlanbandwidth")
    description.bandwidth = int(bandwidth) if bandwidth in BANDWIDTHS and bandwidth else None
    return description


def open_arrays(source: Source, interleaved: bool) -> Recording:
    """`interleaved` lets a real vector be I and Q in turn."""
    variables = read_arrays(source)
    i, q = map(_by_antenna, _parts(variables, source.choice, interleaved))
    if i.shape != q.shape:
        raise ValueError(f"I has shape {i.shape}, but Q has {q.shape}")
    if i.dtype != q.dtype:  # MATLAB stores each in the smallest type that holds it.
        i, q = i.astype(np.float32), q.astype(np.float32)
    return ArrayRecording(i, q, _describe(variables, len(i)))
