# SPDX-License-Identifier: GPL-3.0-or-later
"""The progress bar of a simulation."""

from .counting import Counts


class Progress:
    """Shows how near the present point is to the first of its two limits."""

    def __init__(self, shown: bool, max_errors: int, max_frames: int) -> None:
        self._limits = max_errors, max_frames
        self._bar = None
        if shown:
            from tqdm import tqdm

            layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}{postfix}"
            self._bar = tqdm(total=1, bar_format=layout, leave=False, miniters=0, smoothing=0)

    def begin(self, title: str) -> None:
        if self._bar is not None:
            self._bar.set_description_str(title, refresh=False)
            self._bar.set_postfix_str("", refresh=False)
            self._bar.reset()

    def show(self, counts: Counts) -> None:
        if self._bar is not None:
            text = f"{counts.frame_errors} errors in {counts.frames} frames"
            self._bar.set_postfix_str(text, refresh=False)
            done = max(counts.frame_errors / self._limits[0], counts.frames / self._limits[1])
            self._bar.n = min(done, 1)
            self._bar.update(0)

    def clear(self) -> None:
        """Makes room for other output. The bar returns with the next point."""
        if self._bar is not None:
            self._bar.clear()

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
