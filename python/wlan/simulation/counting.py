# SPDX-License-Identifier: GPL-3.0-or-later
"""Counting the errors at one SNR, in batches that an executor runs.

A point is frames 0, 1, 2 ... up to the very frame that reaches a limit. Batches are added up
in that order and the surplus is dropped, so their sizes, which follow the clock, and the
number of workers change nothing.
"""

import math
import time
from collections import deque
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from dataclasses import dataclass
from typing import Any, Callable, Deque, NamedTuple, Tuple

import numpy as np

from .links import Link

# Long against the cost of a task, short enough for Ctrl-C to feel prompt.
_BATCH_SECONDS = 0.2
_LARGEST_BATCH = 1 << 18


class Counts(NamedTuple):
    frames: int = 0
    frame_errors: int = 0
    missed: int = 0
    bits: int = 0
    bit_errors: int = 0
    codewords: int = 0
    iterations: int = 0


def run_batch(link: Link, snr: float, seed: int, first: int, count: int) -> Tuple[Any, float]:
    """The running Counts, as rows, after each bad frame and the last; and the time taken."""
    started = time.perf_counter()
    outcomes = link.simulate(snr, seed, first, count)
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

    def count(self, link: Link, snr: float, max_errors: int, max_frames: int) -> Counts:
        counts = Counts()
        pending: Deque["Future[Tuple[Any, float]]"] = deque()
        window = 2 * self.workers
        submitted, largest = 0, 1
        try:
            while counts.frames < max_frames and counts.frame_errors < max_errors:
                # To waste little, hand out only the frames that seem to be needed.
                frames_an_error = max(counts.frames, 1) / max(counts.frame_errors, 1)
                needed = min(math.ceil(frames_an_error * max_errors), max_frames)
                size = min(math.ceil((needed - counts.frames) / self.workers), largest)
                while len(pending) < window and submitted < needed:
                    count = min(size, max_frames - submitted)
                    task = self.executor.submit(run_batch, link, snr, self.seed, submitted, count)
                    pending.append(task)
                    submitted += count

                totals, seconds = pending[0].result()
                pending.popleft()
                row = totals[min(max_errors - counts.frame_errors, len(totals)) - 1]
                counts = Counts(*(old + int(new) for old, new in zip(counts, row)))
                speed = totals[-1][0] / max(seconds, 1e-6)
                largest = min(math.ceil(speed * _BATCH_SECONDS), _LARGEST_BATCH)
                self.report(counts)
        finally:
            # In Python 3.11.2 a process pool can hang in shutdown() if a task was cancelled.
            # The few batches that are left over are short.
            if not isinstance(self.executor, ProcessPoolExecutor):
                for task in pending:
                    task.cancel()
        return counts
