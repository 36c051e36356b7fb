# SPDX-License-Identifier: GPL-3.0-or-later
"""The picture of a channel's amplitude over time."""

import collections
from typing import IO, Any

import numpy as np

_MAX_FRAMES = 2000
_MAX_ANTENNAS = 4
_RANGE_DB = 35
_FLOOR = 1e-3  # Of the largest gain. A dead antenna has none.


def _chosen(saved: dict[str, Any]) -> tuple[Any, str]:
    """The packets of the transmitter and format heard most, since others have other channels."""
    packets = np.unique(saved["start"], return_index=True)[1]
    senders = list(zip(saved["transmitter"][packets], saved["format"][packets]))
    counts = collections.Counter(senders)
    sender = max(counts, key=lambda each: (each[0] != "", counts[each]))
    rows = packets[[each == sender for each in senders]]
    title = f"{sender[0] or 'No address'}, {sender[1]}: {len(rows)} of {len(packets)} packets"
    return rows[:: -(-len(rows) // _MAX_FRAMES)], title


def _edges(centres: Any, least: float) -> Any:
    """Each cell reaches halfway to its neighbours."""
    half = max(least, np.median(np.diff(centres)) if len(centres) > 1 else 0) / 2
    return np.r_[centres[0] - half, (centres[1:] + centres[:-1]) / 2, centres[-1] + half]


def draw(figure: Any, saved: dict[str, Any]) -> None:
    rows, title = _chosen(saved)
    gains = abs(saved["csi_raw"][:, :_MAX_ANTENNAS, 0][rows])
    used = np.isfinite(gains).any(axis=(0, 1))
    if not used.any():
        figure.suptitle(f"{title}, with no channel estimates")
        return
    gains = np.maximum(gains[..., used], max(1e-18, np.nanmax(gains) * _FLOOR))
    levels, means = 20 * np.log10(gains), 10 * np.log10(np.nanmean(gains**2, axis=-1))
    times, spacing = saved["time"][rows], saved["tone_spacing"] / 1e6
    cells = _edges(times, 1e-6), _edges(saved["csi_raw_tones"][used] * spacing, spacing)
    top = np.nanpercentile(levels, 99.5)
    bottom = min(top - 3, max(top - _RANGE_DB, np.nanpercentile(levels, 0.5)))

    antennas = gains.shape[1]
    figure.set_size_inches(8, 2.4 + 2 * antennas)
    *maps, lines = figure.subplots(
        antennas + 1, sharex=True, gridspec_kw={"height_ratios": [3] * antennas + [2]}
    )
    for antenna, axes in enumerate(maps):
        name = f"Antenna {antenna}"
        mesh = axes.pcolormesh(*cells, levels[:, antenna].T, vmin=bottom, vmax=top, rasterized=True)
        axes.set_ylabel(f"{name}\n" * (antennas > 1) + "Frequency (MHz)")
        lines.plot(times, means[:, antenna], ".-", markersize=2, linewidth=0.8, label=name)
    figure.colorbar(mesh, ax=maps, label="Amplitude (dB)")
    lines.set(xlabel="Time (s)", ylabel="Mean (dB)")
    lines.set_ylim(np.nanmin(means) - 0.5, np.nanmax(means) + 0.5)
    lines.grid(alpha=0.3)
    if antennas > 1:
        lines.legend(ncol=antennas, fontsize="small")
    figure.suptitle(title)


def write_csi_plot(file: IO[bytes], kind: str, saved: dict[str, Any]) -> None:
    """`saved` has the variables of a file of channel estimates. `kind` is png, svg or pdf."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 2), constrained_layout=True)
    if len(saved["time"]):
        draw(figure, saved)
    else:
        figure.suptitle("No frames")
    figure.savefig(file, format=kind, dpi=110)
