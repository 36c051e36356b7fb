# SPDX-License-Identifier: GPL-3.0-or-later
"""Choosing the points of each curve, and running them."""

import bisect
import contextlib
import itertools
import math
import numbers
import os
from concurrent.futures import Executor, ThreadPoolExecutor
from typing import Callable, Iterable, Iterator, Sequence, Union

from .counting import Counter, Counts
from .links import SNR_NAMES, CodeLink, Link, PsduLink, WaveformLink, label_of
from .progress import Progress
from .results import ErrorCurve, ErrorPoint, ErrorRates

SNR_RANGE = (-30, 60)
USUAL_TARGET = 0.01
_MAX_COUNT = 10**14
_MAX_WORKERS = 10000
_PROBE_FRAMES = 8


def _whole(name: str, value: float, low: int, high: int) -> int:
    """Takes 1e6 too, as people write a million."""
    if not (isinstance(value, numbers.Real) and low <= value <= high and value == int(value)):
        raise ValueError(f"{name} is {value!r}, but must be a whole number, {low} to {high}")
    return int(value)


def _checked_links(links: Union[Link, Iterable[Link]]) -> list[Link]:
    listed = list(links) if isinstance(links, Iterable) else [links]
    if not listed:
        raise ValueError("there are no links to simulate")
    for link in listed:
        if not isinstance(link, (CodeLink, PsduLink, WaveformLink)):
            raise ValueError(f"{link!r} is not a CodeLink, PsduLink or WaveformLink")
    return listed


def _checked_snr_type(links: Sequence[Link], snr_type: str | None) -> str:
    offered = [list(link.snr_types()) for link in links]
    if snr_type is None:
        return offered[0][0] if all(names == offered[0] for names in offered) else "esn0"
    for link, names in zip(links, offered):
        if snr_type not in names:
            allowed = " or ".join(names)
            raise ValueError(f"snr_type is {snr_type!r}, but {label_of(link)} takes {allowed}")
    return snr_type


def check_snr(value: float) -> float:
    if not SNR_RANGE[0] <= value <= SNR_RANGE[1]:
        raise ValueError(f"snr is {value:g} dB, but must be {SNR_RANGE[0]} to {SNR_RANGE[1]}")
    return value


def _checked_snr(snr: Union[float, Iterable[float]]) -> list[float]:
    if isinstance(snr, (str, bytes)):
        raise ValueError(f"snr is {snr!r}, but must be numbers")
    given = snr if isinstance(snr, Iterable) else [snr]
    values = sorted({check_snr(round(float(value), 9) + 0.0) for value in given})
    if not values:
        raise ValueError("snr is empty")
    return values


def steps(start: float, stop: float, step: float) -> Iterator[float]:
    """From start to stop, both included."""
    if not 0.01 <= step <= 100:
        raise ValueError(f"step is {step:g} dB, but must be 0.01 to 100")
    count = math.floor((stop - start) / step + 1e-6) + 1
    return (round(start + index * step, 9) for index in range(count))


def _last_hopeless_snr(counter: Counter, link: Link, offset: float) -> int:
    """By bisection, a whole dB at which the first few frames all fail, but not at the next."""
    low, high = SNR_RANGE[0], SNR_RANGE[1] + 1
    while high - low > 1:
        middle = (low + high) // 2
        counts = counter.count(link, middle - offset, _PROBE_FRAMES, _PROBE_FRAMES)
        low, high = (middle, high) if counts.frame_errors == _PROBE_FRAMES else (low, middle)
    return low


def _down_to(goal: float, curve: ErrorCurve, values: Iterable[float]) -> Iterator[float]:
    """The values, until the curve, which grows meanwhile, reaches the goal."""
    for value in values:
        yield value
        if curve.points[-1].per <= goal:
            return


def _steps_back(goal: float, curve: ErrorCurve) -> Iterator[float]:
    """Halves a step that went from above the goal to no errors, and so hides the crossing."""
    for _ in range(3):
        for above, below in zip(curve.points, curve.points[1:]):
            if above.per > goal and below.per == 0:
                yield round((above.snr + below.snr) / 2, 9)
                break


def _point(snr: float, counts: Counts) -> ErrorPoint:
    iterations = counts.iterations / counts.codewords if counts.codewords else None
    return ErrorPoint(snr, *counts[:5], iterations)


def error_rates(
    links: Union[Link, Iterable[Link]],
    snr: Union[None, float, Iterable[float]] = None,
    *,
    snr_type: str | None = None,
    step: float = 0.25,
    target: float | None = None,
    max_errors: int = 100,
    max_frames: int = 100_000,
    seed: int = 0,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool = False,
    on_point: Callable[[ErrorCurve, ErrorPoint], None] | None = None,
) -> ErrorRates:
    """Measures a curve of frame error rate against SNR for each link.

    links       one or more of CodeLink, PsduLink and WaveformLink
    snr         the values in dB. Without them, each curve starts where frames begin to get
                through, and rises by `step` until it reaches the target.
    snr_type    "ebn0", "esn0" or, for waveforms, "snr". By default "ebn0" for codes, "snr"
                for waveforms, and "esn0" for PSDUs or a mixture.
    target      a curve ends at its first point with this rate or less; 0.01 without `snr`
    max_errors  a point ends at this many frame errors,
    max_frames  or at this many frames
    seed        the same seed gives the same counts, whatever the workers and the executor
    workers     how many batches run at once; by default one for each core
    executor    any concurrent.futures executor, such as Dask's client.get_executor(), in
                place of threads. Give its size as `workers`. It is not shut down.
    progress    show a bar on standard error
    on_point    is called with the curve and the point as each is finished

    Ctrl-C returns the finished points, with `interrupted` set.
    """
    listed = _checked_links(links)
    axis = _checked_snr_type(listed, snr_type)
    grid = None if snr is None else _checked_snr(snr)
    steps(0, 0, step)
    if target is not None and not 0 < target < 1:
        raise ValueError(f"target is {target:g}, but must be a rate between 0 and 1")
    goal = target or (-math.inf if grid else USUAL_TARGET)
    max_errors = _whole("max_errors", max_errors, 1, _MAX_COUNT)
    limits = max_errors, _whole("max_frames", max_frames, 1, _MAX_COUNT)
    seed = _whole("seed", seed, 0, 2**64 - 1)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    workers = _whole("workers", (cores or 1) if workers is None else workers, 1, _MAX_WORKERS)

    curves = [ErrorCurve(link, axis) for link in listed]
    try:
        with contextlib.ExitStack() as stack:
            if executor is None:
                executor = ThreadPoolExecutor(workers)
                stack.callback(executor.shutdown, wait=False)  # Ctrl-C waits for no frame.
            bar = stack.enter_context(contextlib.closing(Progress(progress, *limits)))
            counter = Counter(executor, workers, seed, bar.show)
            for number, curve in enumerate(curves, 1):
                offset = curve.link.snr_types()[axis][0]
                bar.begin(f"curve {number}/{len(curves)}")
                if grid:
                    values = _down_to(goal, curve, grid)
                else:
                    start = _last_hopeless_snr(counter, curve.link, offset)
                    rising = _down_to(goal, curve, steps(start, SNR_RANGE[1], step))
                    values = itertools.chain(rising, _steps_back(goal, curve))
                for value in values:
                    bar.begin(f"curve {number}/{len(curves)}, {SNR_NAMES[axis]} {value:g} dB")
                    point = _point(value, counter.count(curve.link, value - offset, *limits))
                    bisect.insort(curve.points, point, key=lambda other: other.snr)
                    if on_point:
                        bar.clear()
                        on_point(curve, point)
            counter.finish()
    except KeyboardInterrupt:
        return ErrorRates(curves, seed, interrupted=True)
    return ErrorRates(curves, seed)
