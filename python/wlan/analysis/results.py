# SPDX-License-Identifier: GPL-3.0-or-later
"""What the transmitter analyser found."""

import dataclasses
import os
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._pickling import Pickled
from ..files.output import plot_format, whole_file
from ..wlan_python import Mode, __version__, mode_fields

JSON_VERSION = 1
Trace = NDArray[np.float64]


@dataclass(frozen=True)
class TransmitterTest(Pickled):
    """One figure against its limit.

    name       "evm", "peak_evm", "flatness", "leakage", "carrier", "clock", "ramps" or "mask"
    outcome    "pass", "fail" or "not made"
    margin     negative if the limit is broken
    confirmed  whether two independent sources agree on the limit
    note       why the test was not made, or where it is worst
    """

    name: str
    unit: str
    outcome: str
    value: float | None
    limit: float | None
    margin: float | None
    confirmed: bool
    note: str


def _plain(value: Any) -> Any:
    """As JSON holds it."""
    if isinstance(value, Mode):
        fields = mode_fields().items()
        return {name: getattr(value, name) for name, row in fields if value.format in row.formats}
    if isinstance(value, Measurement):
        return value.as_dict()
    if isinstance(value, TransmitterTest):
        return _plain(dataclasses.asdict(value))
    if isinstance(value, dict):
        return {name: _plain(item) for name, item in value.items()}
    if isinstance(value, (list, np.ndarray)):
        return [_plain(item) for item in (value if isinstance(value, list) else value.tolist())]
    return float(f"{value:.7g}") if isinstance(value, float) else value


@dataclass(frozen=True, eq=False, repr=False)
class Measurement(Pickled):
    """The figures of one packet, or of many. One that could not be measured is None.

    mode, start      of the first packet; start is its first sample
    n_packets, n_bad_fcs, n_symbols
    power            dB over a sample of magnitude 1
    evm              dB; evm_streams, evm_symbols and evm_tones are arrays
    peak_evm         dB: the largest error in 1000 chips of a single carrier
    tones            the data and pilot tones, by which evm_tones and flatness go
    flatness         dB over the inner tones' mean; its limits are flatness_lower and _upper
    iq_gain          dB, I over Q
    iq_skew          degrees: the angle from I to Q, less 90
    leakage          dB: the power at the carrier over the signal's
    cfo              Hz
    clock_ppm        positive if the transmitter's sample clock is fast
    papr             dB, of the samples as they were recorded
    mask_margin      dB, negative if the mask is broken
    ramp_us          the slower power ramp of 802.11b, between 10% and 90% of the power
    spectrum, mask   dB over the highest density, at `frequencies` in Hz
    ccdf             the share of the samples that lie at least i / 10 dB above the mean power
    constellation    the first equalised points
    tests            a list of TransmitterTest

    A single packet's spectrum, mask, ccdf and constellation are empty.
    """

    mode: Mode | None
    start: int
    n_packets: int
    n_bad_fcs: int
    n_symbols: int
    power: float | None
    evm: float | None
    peak_evm: float | None
    iq_gain: float | None
    iq_skew: float | None
    leakage: float | None
    cfo: float | None
    clock_ppm: float | None
    papr: float | None
    mask_margin: float | None
    ramp_us: float | None
    tests: list[TransmitterTest]
    evm_streams: Trace
    evm_symbols: Trace
    tones: NDArray[np.int32]
    evm_tones: Trace
    flatness: Trace
    flatness_lower: Trace
    flatness_upper: Trace
    frequencies: Trace
    spectrum: Trace
    mask: Trace
    ccdf: Trace
    constellation: NDArray[np.complex64]

    def _names(self, outcome: str) -> list[str]:
        return list(dict.fromkeys(test.name for test in self.tests if test.outcome == outcome))

    @property
    def failures(self) -> list[str]:
        """The names of the tests that failed."""
        return self._names("fail")

    @property
    def not_made(self) -> list[str]:
        """The names of the tests that could not be made. Their notes say why."""
        return self._names("not made")

    @property
    def passed(self) -> bool:
        """Whether EVM was tested and no test failed. See not_made for what that leaves open."""
        return not self.failures and not {"evm", "peak_evm"}.isdisjoint(self._names("pass"))

    def as_dict(self) -> dict[str, Any]:
        """All but the constellation and empty arrays, in types that JSON holds."""
        values = {name: getattr(self, name) for name in ("passed", "failures", "not_made")}
        for name, value in vars(self).items():
            if not isinstance(value, np.ndarray) or (value.size and name != "constellation"):
                values[name] = _plain(value)
        return values

    def __repr__(self) -> str:
        evm = None if self.evm is None else round(self.evm, 1)
        return (
            f"{type(self).__name__}(n_packets={self.n_packets}, evm={evm}, "
            f"passed={self.passed}, failures={self.failures}, not_made={self.not_made})"
        )


@dataclass(frozen=True, eq=False, repr=False)
class Analysis(Measurement):
    """A Measurement over all packets. print() gives its table.

    packets  a Measurement for each packet, and in OFDMA for each user
    groups   one for each format, MCS, width and number of streams, the most airtime first.
             The users of an OFDMA packet count as one packet.
             The tests are made on these, and the arrays are those of the first.
    skipped  how many packets were decoded but not measured, by reason
    counts   the receiver's, with the packets that it lost
    """

    packets: list[Measurement] = field(default_factory=list)
    groups: list[Measurement] = field(default_factory=list)
    skipped: dict[str, int] = field(default_factory=dict)
    counts: dict[str, int] = field(default_factory=dict)
    bandwidth: int = 20
    frequency: float | None = None
    corrections: list[str] = field(default_factory=list)

    def as_dict(self) -> dict[str, Any]:
        return {"version": JSON_VERSION, "gr_wlan_version": __version__, **super().as_dict()}

    def __str__(self) -> str:
        from .table import table

        return table(self)

    def figure(self, title: str = "", group: int = 0) -> Any:
        """A matplotlib Figure of one of the groups."""
        from .figure import report_figure

        return report_figure(self, title, group)

    def write_plot(self, path: "str | os.PathLike[str]", title: str = "", group: int = 0) -> None:
        """Writes figure() to a .png, .svg or .pdf file."""
        kind = plot_format(path)
        figure = self.figure(title, group)
        with whole_file(path) as draft:
            figure.savefig(draft, format=kind)
