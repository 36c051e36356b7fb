# SPDX-License-Identifier: GPL-3.0-or-later
"""Counting the errors at one SNR, in batches that an executor runs.

A point is frames 0, 1, 2 ... up to the very frame that reaches a limit. Batches are added up
in that order and the surplus is dropped, so their sizes, which follow the clock, and the
number of workers change nothing.
"""

import math
import threading
import time
from collections import deque
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from typing import Any, Callable, NamedTuple

import numpy as np

from .links import Link

# Long against the cost of a task, short enough for Ctrl-C to feel prompt.
_BATCH_SECONDS = 0.2
_LARGEST_BATCH = 1 << 18
# A bad frame can take a hundred times as long as a good one, so a few tell little.
_GROWTH = 8
_SLICES = 8  # Of a batch. A thread whose batch is no longer wanted stops between two.


class Counts(NamedTuple):
    frames: int = 0
    frame_errors: int = 0
    missed: int = 0
    bits: int = 0
    bit_errors: int = 0
    codewords: int = 0
    iterations: int = 0


def run_batch(
    link: Link,
    snr: float,
    seed: int,
    first: int,
    count: int,
    unwanted: threading.Event | None = None,
) -> tuple[Any, float]:
    """The running Counts, as rows, after each bad frame and the last; and the time taken."""
    started = time.perf_counter()
    size = count if unwanted is None else math.ceil(count / _SLICES)
    slices = []
    for done in range(0, count, size):
        if unwanted is not None and unwanted.is_set():
            return None, 0.0
        slices.append(link.simulate(snr, seed, first + done, min(size, count - done)))
    outcomes = np.concatenate(slices)
    missed = outcomes[:, 0] == 0
    bad = missed | (outcomes[:, 1] > 0)
    columns = [np.ones_like(bad), bad, missed, *outcomes.T]
    rows = np.append(np.flatnonzero(bad), count - 1)
    totals = np.array([np.cumsum(column, dtype=np.int64)[rows] for column in columns]).T
    return totals, time.perf_counter() - started


@dataclass(frozen=True)
class Counter:
    executor: Executor
    workers: int
    seed: int
    report: Callable[[Counts], None]
    _surplus: list["Future[tuple[Any, float]]"] = field(default_factory=list)

    def finish(self) -> None:
        """Waits for the surplus batches, so that none ends after its executor has closed."""
        wait(self._surplus)

    def count(self, link: Link, snr: float, max_errors: int, max_frames: int) -> Counts:
        counts = Counts()
        pending: deque["Future[tuple[Any, float]]"] = deque()
        window = 2 * self.workers
        submitted, largest = 0, 1
        unwanted = threading.Event() if isinstance(self.executor, ThreadPoolExecutor) else None
        try:
            while counts.frames < max_frames and counts.frame_errors < max_errors:
                # To waste little, hand out only the frames that seem to be needed.
                frames_an_error = max(counts.frames, 1) / max(counts.frame_errors, 1)
                needed = min(math.ceil(frames_an_error * max_errors), max_frames)
                size = min(math.ceil((needed - counts.frames) / self.workers), largest)
                while len(pending) < window and submitted < needed:
                    count = min(size, max_frames - submitted)
                    batch = link, snr, self.seed, submitted, count, unwanted
                    pending.append(self.executor.submit(run_batch, *batch))
                    submitted += count

                totals, seconds = pending[0].result()
                pending.popleft()
                row = totals[min(max_errors - counts.frame_errors, len(totals)) - 1]
                counts = Counts(*(old + int(new) for old, new in zip(counts, row)))
                growth = min(_BATCH_SECONDS / max(seconds, 1e-6), _GROWTH)
                largest = min(math.ceil(totals[-1][0] * growth), _LARGEST_BATCH)
                self.report(counts)
        finally:
            # No future is cancelled. A process pool of Python 3.11.2 could then hang in
            # shutdown(), and Dask logs a traceback when it goes on to complete one.
            if unwanted is not None:
                unwanted.set()
            self._surplus[:] = [task for task in (*self._surplus, *pending) if not task.done()]
        return counts
