# SPDX-License-Identifier: GPL-3.0-or-later
"""Measured error rates, and writing them as a table or a plot."""

import csv
import math
import os
from dataclasses import dataclass, field
from typing import Any, TextIO, Union

from .._pickling import Pickled
from ..files.output import plot_format, printable, whole_file
from ..wlan_python import __version__
from .links import SNR_NAMES, Link, label_of, short_labels

FilePath = Union[str, "os.PathLike[str]"]

_COLUMNS = (
    "curve snr_db snr_type frames frame_errors per per_low per_high missed bits bit_errors ber "
    "iterations seed snr_definition gr_wlan_version note"
).split()


def _inert(text: str) -> str:
    """Text that no spreadsheet takes for a formula."""
    text = printable(text)
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


@dataclass(frozen=True)
class ErrorPoint(Pickled):
    """The counts at one SNR, in dB.

    A frame is in error if a bit is wrong or the receiver missed it. Missed frames add no
    bits. iterations is the mean for an LDPC codeword, or None where it is unknown.
    """

    snr: float
    frames: int
    frame_errors: int
    missed: int
    bits: int
    bit_errors: int
    iterations: float | None

    @property
    def per(self) -> float:
        """The frame error rate."""
        return self.frame_errors / self.frames

    @property
    def ber(self) -> float | None:
        """The bit error rate, or None if every frame was missed."""
        return self.bit_errors / self.bits if self.bits else None

    @property
    def per_interval(self) -> tuple[float, float]:
        """The 95% Clopper-Pearson confidence interval of per."""
        from scipy.special import betaincinv

        bad, good = self.frame_errors, self.frames - self.frame_errors
        low = betaincinv(bad, good + 1, 0.025) if bad else 0
        high = betaincinv(bad + 1, good, 0.975) if good else 1
        return float(low), float(high)


@dataclass(frozen=True)
class ErrorCurve(Pickled):
    """The points of one link, by rising SNR."""

    link: Link
    snr_type: str
    points: list[ErrorPoint] = field(default_factory=list)

    @property
    def label(self) -> str:
        return label_of(self.link)

    @property
    def snr_definition(self) -> str:
        return f"{SNR_NAMES[self.snr_type]}: {self.link.snr_types()[self.snr_type][1]}"

    def snr_at(self, per: float) -> float | None:
        """The SNR at which the rate first falls to `per`, or None if the points don't tell.

        The logarithm of the rate is interpolated between the two points around it.
        """
        for above, below in zip(self.points, self.points[1:]):
            if above.per > per >= below.per > 0:
                share = math.log(above.per / per) / math.log(above.per / below.per)
                return above.snr + share * (below.snr - above.snr)
        return None


@dataclass(frozen=True)
class ErrorRates(Pickled):
    """A curve for each link. After Ctrl-C, `interrupted` is set and points are lacking."""

    curves: list[ErrorCurve]
    seed: int
    interrupted: bool = False

    def rows(self) -> list[dict[str, Any]]:
        """A dict for each point, with the columns of the CSV. pandas.DataFrame takes them."""
        rows = []
        for curve in self.curves:
            label, definition, note = curve.label, curve.snr_definition, curve.link.note()
            for point in curve.points:
                values = (
                    *(label, point.snr, curve.snr_type),
                    *(point.frames, point.frame_errors, point.per, *point.per_interval),
                    *(point.missed, point.bits, point.bit_errors, point.ber),
                    *(point.iterations, self.seed, definition, __version__, note),
                )
                rows.append(dict(zip(_COLUMNS, values)))
        return rows

    def write_csv(self, path: FilePath) -> None:
        with whole_file(path) as draft, open(draft, "w", newline="", encoding="utf-8") as file:
            write_rows(file, self)

    def draw(self, axes: Any) -> None:
        """Draws on matplotlib axes. A point without errors is an arrow at its upper bound."""
        title, labels = short_labels([curve.link for curve in self.curves])
        notes = [curve.link.note() for curve in self.curves]
        if any(notes):
            labels = [label + " *" * bool(note) for label, note in zip(labels, notes)]
            title = f"{title}\n* {max(notes)}".strip()
        lines = []
        for index, curve in enumerate(self.curves):
            style = {"color": f"C{index % 10}", "markersize": 4}
            seen = [point for point in curve.points if point.frame_errors]
            clean = [point for point in curve.points if not point.frame_errors]
            snr = [point.snr for point in seen]
            marker = "osD^Px"[index // 10 % 6]
            lines += axes.plot(snr, [point.per for point in seen], marker=marker, **style)
            low, high = ([point.per_interval[end] for point in seen] for end in (0, 1))
            axes.vlines(snr, low, high, color=style["color"], linewidth=1)
            bounds = [point.per_interval[1] for point in clean]
            axes.plot([point.snr for point in clean], bounds, "v", fillstyle="none", **style)
        axes.set_yscale("log")
        axes.set_ylim(top=1.2)
        axes.set_xlabel(f"{SNR_NAMES[self.curves[0].snr_type]} (dB)")
        axes.set_ylabel("Frame error rate")
        axes.set_title(title, fontsize="medium")
        axes.grid(which="both", alpha=0.3)
        beside = {"loc": "upper left", "bbox_to_anchor": (1, 1), "ncol": 1 + len(lines) // 25}
        columns = 2 if len(lines) > 3 and max(map(len, labels)) <= 45 else 1
        below = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.13), "ncol": columns}
        place = beside if len(lines) > 8 else below
        # The texts are set afterwards, since a legend drops those that start with "_".
        legend = axes.legend(lines, ["-"] * len(lines), fontsize="small", frameon=False, **place)
        for text, label in zip(legend.get_texts(), labels):
            text.set_text(printable(label).replace("$", r"\$"))

    def write_plot(self, path: FilePath) -> None:
        """Writes what draw() shows to a .png, .svg or .pdf file."""
        from matplotlib.figure import Figure

        kind = plot_format(path)
        figure = Figure(figsize=(7.2, 4.4))
        self.draw(figure.subplots())
        with whole_file(path) as draft:
            figure.savefig(draft, format=kind, dpi=110, bbox_inches="tight")


def write_rows(file: TextIO, rates: ErrorRates) -> None:
    """Writes the CSV to an open file."""
    writer = csv.DictWriter(file, _COLUMNS)
    writer.writeheader()
    writer.writerows({**row, "curve": _inert(row["curve"])} for row in rates.rows())
