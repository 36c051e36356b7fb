# SPDX-License-Identifier: GPL-3.0-or-later
"""Measuring a transmitter from samples, whole or piece by piece."""

import dataclasses
from typing import Any, Sequence

import numpy as np
from numpy.typing import ArrayLike

from .. import wlan_python
from .results import Analysis, Measurement, TransmitterTest


def _fields(given: dict[str, Any]) -> dict[str, Any]:
    return {**given, "tests": [TransmitterTest(**test) for test in given["tests"]]}


def _measurements(many: Sequence[dict[str, Any]]) -> list[Measurement]:
    return [Measurement(**_fields(each)) for each in many]


class Analyzer:
    """Measures a recording of any length in pieces, in bounded memory.

    The arguments are those of analyze(), and antennas is the number of inputs.
    """

    def __init__(
        self,
        bandwidth: int = 20,
        sample_rate: float | None = None,
        *,
        antennas: int = 1,
        frequency: float | None = None,
        offset: float = 0.0,
        formats: str | Sequence[str] | None = None,
        address: str | bytes | None = None,
        track_amplitude: bool = False,
        estimate_from_data: bool = False,
        remove_iq: bool = False,
    ) -> None:
        names = [formats] if isinstance(formats, str) else list(formats or ())
        if formats is not None and not names:
            raise ValueError("formats is empty; None measures all")
        corrections = {
            "track_amplitude": track_amplitude,
            "estimate_from_data": estimate_from_data,
            "remove_iq": remove_iq,
        }
        self._settings: dict[str, Any] = {
            "bandwidth": bandwidth,
            "frequency": frequency,
            "corrections": [name for name, chosen in corrections.items() if chosen],
        }
        self._engine = wlan_python._Analyzer(
            bandwidth,
            sample_rate or 0,
            offset,
            antennas,
            frequency or 0,
            names,
            address,
            **corrections,
        )

    def process(self, samples: ArrayLike) -> list[Measurement]:
        """Takes the next samples, [n] or [antenna, n]. Returns the packets that they complete."""
        return _measurements(self._engine.process(samples))

    def flush(self) -> list[Measurement]:
        """Ends the recording, and returns the packets that were still held."""
        return _measurements(self._engine.flush())

    def report(self) -> Analysis:
        """The results so far. Its `packets` is empty, since an Analyzer keeps none."""
        fields = self._engine.report()
        groups = _measurements(fields["groups"])
        tests = [test for group in groups for test in group.tests]
        fields.update(self._settings, groups=groups, tests=tests)
        return Analysis(**fields)


def analyze(
    samples: ArrayLike,
    bandwidth: int = 20,
    sample_rate: float | None = None,
    *,
    frequency: float | None = None,
    offset: float = 0.0,
    formats: str | Sequence[str] | None = None,
    address: str | bytes | None = None,
    track_amplitude: bool = False,
    estimate_from_data: bool = False,
    remove_iq: bool = False,
) -> Analysis:
    """Measures the transmitter of the packets in complex samples, and tests it by the standard.

    samples      [n], or [antenna, n] with an input for each transmit chain
    bandwidth    the channel's, in MHz
    sample_rate  in Hz; by default the channel's own. The mask needs three times the bandwidth.
    frequency    the channel's centre in Hz, which the carrier test needs
    offset       in Hz, from the recording's centre to the channel's
    formats      the names of those to measure; by default all
    address      measure only the frames of this transmitter

    track_amplitude, estimate_from_data and remove_iq show where an EVM comes from. The standard
    allows none of them, so with any the EVM test cannot pass.
    """
    shape = np.shape(samples)
    if len(shape) == 2 and shape[0] > shape[1] > 0:
        raise ValueError(f"samples has shape {shape}, but must be [antenna, n]; transpose it")
    analyzer = Analyzer(
        bandwidth,
        sample_rate,
        antennas=shape[0] if len(shape) == 2 else 1,
        frequency=frequency,
        offset=offset,
        formats=formats,
        address=address,
        track_amplitude=track_amplitude,
        estimate_from_data=estimate_from_data,
        remove_iq=remove_iq,
    )
    packets = analyzer.process(samples) + analyzer.flush()
    return dataclasses.replace(analyzer.report(), packets=packets)
