# SPDX-License-Identifier: GPL-3.0-or-later
"""The analyser's figure: one page with the traces, their limits and the table."""

import textwrap
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ..files.output import printable
from . import table
from .results import Analysis, Measurement, Trace

_TRACE = "#1f5fa8"
_LIMIT = {"color": "#c62828", "linewidth": 1.1, "linestyle": "--"}
_GUIDE = {"color": "0.45", "linewidth": 0.9, "linestyle": ":"}
_OUTCOMES = {"pass": "#1b7a34", "fail": "#c62828", "not made": "0.4"}


def _label(axes: Any, title: str, x: str, y: str) -> None:
    axes.set_title(title, fontsize=10.5, loc="left")
    axes.set_xlabel(x, fontsize=9)
    axes.set_ylabel(y, fontsize=9)
    axes.tick_params(labelsize=8)
    axes.grid(alpha=0.25)


def _legend(axes: Any, place: str) -> None:
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc=place, fontsize=8, framealpha=0.85, edgecolor="none", ncol=3)


def _by_tone(axes: Any, group: Measurement, values: Trace, **style: Any) -> None:
    """Leaves a gap where there are no tones."""
    gaps = np.flatnonzero(np.diff(group.tones) > 1) + 1
    tones = np.insert(group.tones.astype(float), gaps, np.nan)
    axes.plot(tones, np.insert(values, gaps, np.nan), **style)


def _line_style(count: int) -> dict[str, Any]:
    few = count <= 130
    return {"color": _TRACE, "linewidth": 1 if few else 0.6, "marker": "." * few, "markersize": 4}


def _constellation(axes: Any, group: Measurement) -> None:
    points = group.constellation
    size = float(np.clip(6000 / max(len(points), 1), 0.6, 5))
    axes.scatter(points.real, points.imag, s=size, c=_TRACE, linewidths=0, rasterized=True)
    reach = np.clip(1.1 * np.abs(points.view(np.float32)).max(initial=0), 1.3, 2)
    axes.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal", anchor="W")
    _label(axes, "Constellation", "I", "Q")


def _evm_levels(axes: Any, group: Measurement) -> None:
    """Draws the limit and the mean, on a scale that both EVM traces share."""
    levels = [*group.evm_tones, *group.evm_symbols]
    for test in group.tests:
        if test.name == "evm" and test.limit is not None:
            axes.axhline(test.limit, label="Limit on the mean", **_LIMIT)
            levels.append(test.limit)
        if test.name == "peak_evm" and test.limit is not None and test.value is not None:
            axes.axhline(test.limit, label="Limit on the peak", **_LIMIT)
            axes.axhline(test.value, label="Peak", color=_TRACE, linewidth=0.9, linestyle="-.")
            levels += [test.limit, test.value]
    axes.axhline(group.evm, label="Mean", **_GUIDE)
    low, high = max(min(levels), -160), max(levels)
    axes.set_ylim(low - 2, high + 1 + 0.2 * (high - low + 3))
    _legend(axes, "upper right")


def _evm_by_tone(axes: Any, group: Measurement) -> None:
    _by_tone(axes, group, group.evm_tones, **_line_style(len(group.tones)))
    _evm_levels(axes, group)
    _label(axes, "EVM by tone", "Tone", "EVM (dB)")


def _evm_by_symbol(axes: Any, group: Measurement) -> None:
    axes.plot(group.evm_symbols, **_line_style(len(group.evm_symbols)))
    axes.locator_params(axis="x", integer=True)
    _evm_levels(axes, group)
    if group.tones.size:
        _label(axes, "EVM by symbol", "Data symbol", "EVM (dB)")
    else:
        _label(axes, "EVM over time", "Block of 1000 chips", "EVM (dB)")


def _flatness(axes: Any, group: Measurement) -> None:
    _by_tone(axes, group, group.flatness, **_line_style(len(group.tones)))
    if group.flatness_lower.size:
        axes.plot(group.tones, group.flatness_upper, label="Limits", **_LIMIT)
        axes.plot(group.tones, group.flatness_lower, drawstyle="steps-mid", **_LIMIT)
    axes.set_ylim(min(-7, group.flatness.min() - 1), max(7, group.flatness.max() + 1))
    _legend(axes, "upper right")
    _label(axes, "Flatness", "Tone", "Relative energy (dB)")


def _spectrum(axes: Any, group: Measurement) -> None:
    megahertz = group.frequencies / 1e6
    axes.plot(megahertz, group.spectrum, color=_TRACE, linewidth=0.8)
    if group.mask.size:
        tested = "Mask" if group.mask_margin is not None else "Mask (not tested)"
        axes.plot(megahertz, group.mask, label=tested, **_LIMIT)
    lowest = min(group.spectrum.min(initial=0), group.mask.min(initial=0), -30)
    axes.set_ylim(max(lowest - 3, -80), group.spectrum.max(initial=0) + 8)
    axes.margins(x=0)
    _legend(axes, "upper right")
    _label(axes, "Spectrum", "From the channel's centre (MHz)", "Density (dBr)")


def _ccdf(axes: Any, group: Measurement) -> None:
    reach = max(12, len(group.ccdf) / 10 + 0.5)
    above = np.linspace(0, 12, 121)
    axes.semilogy(np.arange(len(group.ccdf)) / 10, group.ccdf, color=_TRACE, label="Measured")
    axes.semilogy(above, np.exp(-(10 ** (above / 10))), label="Gaussian noise", **_GUIDE)
    axes.set(xlim=(0, reach), ylim=(group.ccdf.min(initial=1e-4) / 2, 1))
    _legend(axes, "upper right")
    _label(axes, "CCDF", "Power over the mean (dB)", "Share of samples above")


def _table(axes: Any, analysis: Analysis, group: Measurement) -> None:
    axes.set_axis_off()
    others = list(table.other_rows(group))
    remarks = list(table.remarks(analysis, [group]))
    if len(analysis.groups) > 1:
        remarks.append(f"The recording has other modes too. Over all: {table.verdict(analysis)}.")
    notes = [line for text in remarks for line in textwrap.wrap(text, 150)]
    step = 1 / max(len(group.tests) + 1.4 + 0.85 * len(notes), len(others) + 1, 9)

    def put(x: float, row: float, text: str, **style: Any) -> None:
        axes.text(x, 1 - row * step, text, **{"va": "top", "fontsize": 9, **style})

    places = ((0, "left"), (0.19, "right"), (0.29, "right"), (0.365, "right"), (0.385, "left"))
    for (x, side), text in zip(places, table.COLUMNS):
        put(x, 0, text, ha=side, weight="bold")
    for row, test in enumerate(group.tests, 1):
        *cells, outcome = table.test_row(test)
        for (x, side), text in zip(places, cells):
            put(x, row, text.replace("+/-", "\u00b1"), ha=side)
        put(places[-1][0], row, outcome, color=_OUTCOMES[test.outcome], weight="bold")
        put(0.455, row, test.note, color="0.35", fontsize=8.5)
    put(0.8, 0, "Without a limit", weight="bold")
    for row, (title, value) in enumerate(others, 1):
        put(0.8, row, title)
        put(1, row, value, ha="right")
    for row, text in enumerate(notes):
        put(0, len(group.tests) + 1.4 + 0.85 * row, text, color="0.35", fontsize=8)


def report_figure(analysis: Analysis, title: str, index: int) -> Figure:
    if not analysis.groups:
        raise ValueError("no packet was measured, so there is nothing to draw")
    if not 0 <= index < len(analysis.groups):
        raise ValueError(f"group is {index}, but must be 0 to {len(analysis.groups) - 1}")
    group = analysis.groups[index]
    figure = Figure(figsize=(11.7, 8.3), dpi=110)
    margins = {"left": 0.06, "right": 0.98, "wspace": 0.27, "hspace": 0.38}
    grid = figure.add_gridspec(2, 3, top=0.885, bottom=0.29, **margins)
    panels = [_constellation, _evm_by_tone, _evm_by_symbol, _flatness, _spectrum, _ccdf]
    places = list(grid)
    if not group.tones.size:
        panels = [_constellation, _evm_by_symbol, _spectrum, _ccdf]
        places = [grid[0, 0], grid[0, 1:], grid[1, :2], grid[1, 2]]
    for place, draw in zip(places, panels):
        draw(figure.add_subplot(place), group)
    _table(figure.add_axes((0.06, 0.015, 0.92, 0.2)), analysis, group)

    # A dollar sign would start a formula.
    name = printable(title or "Transmitter measurements").replace("$", r"\$")
    figure.text(0.06, 0.962, name, fontsize=13, weight="bold")
    figure.text(0.06, 0.933, table.heading(group, analysis.bandwidth), fontsize=10.5)
    outcome = "fail" if group.failures else "pass" if group.passed else "not made"
    colour = _OUTCOMES[outcome]
    word, _, open_tests = table.verdict(group).partition(" (")
    figure.text(0.98, 0.962, word, ha="right", color=colour, fontsize=13, weight="bold")
    figure.text(0.98, 0.933, open_tests.rstrip(")"), ha="right", color="0.35", fontsize=9.5)
    return figure
