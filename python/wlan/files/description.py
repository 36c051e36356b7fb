# SPDX-License-Identifier: GPL-3.0-or-later
"""What is known of a recording, whichever format it is in."""

from dataclasses import dataclass, field

from .samples import SampleType


@dataclass(frozen=True)
class Segment:
    """A run of samples that were taken with the same settings."""

    start: int = 0
    frequency: float | None = None
    time_ns: int | None = None
    header_size: int = 0


@dataclass
class Description:
    """What is known of a recording's samples. `bandwidth` is the channel's, in MHz."""

    sample_type: SampleType
    sample_rate: float | None = None
    bandwidth: int | None = None
    antennas: int = 1
    segments: list[Segment] = field(default_factory=lambda: [Segment()])
    trailing_size: int = 0
    dataset: str | None = None
    #: What was odd about the file, for its user to hear.
    notes: list[str] = field(default_factory=list)
    #: The samples a chip of a 60 GHz waveform that is time-scaled.
    oversample: int | None = None
