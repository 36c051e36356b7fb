# SPDX-License-Identifier: GPL-3.0-or-later
"""What is known of a recording, whichever format it is in."""

from dataclasses import dataclass, field, replace

from .samples import SampleType

_DATES_NS = range(4_102_444_800 * 10**9)  # 1970 to 2099, which every output can hold.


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

    def __post_init__(self) -> None:
        for index, segment in enumerate(self.segments):
            if segment.time_ns is not None and segment.time_ns not in _DATES_NS:
                self.segments[index] = replace(segment, time_ns=None)
                self.notes.append("a date before 1970 or after 2099 is ignored")
