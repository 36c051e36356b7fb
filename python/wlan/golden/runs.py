# SPDX-License-Identifier: GPL-3.0-or-later
"""All the stages of one frame, or of many in a row."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from .decoding import NoisyChannel
from .encodings import Encoding
from .numbers import NumberStage
from .stage import Stage
from .waveform import Waveform

AnyStage = Stage | NumberStage

#: The bits of all stages together. A number counts as 8.
MAX_RUN_SIZE = 1 << 28


def _joined(frames: list[Any]) -> AnyStage:
    first: AnyStage = frames[0]
    if isinstance(first, NumberStage):
        values = np.concatenate([frame.values.ravel() for frame in frames])
        return replace(first, values=values, frames=frames)
    bits = np.concatenate([frame.bits for frame in frames])
    is_alike = all(frame.about == first.about for frame in frames)
    about = first.about if is_alike else f"{first.about} in frame 0"
    return replace(first, about=about, bits=bits, units=[], frames=frames)


@dataclass(frozen=True)
class Run:
    #: The KIND of the command line.
    kind: str
    encodings: list[Encoding]
    #: Whether the files list their frames, even if there is only one.
    is_batch: bool = False
    waveform: Waveform | None = None
    channel: NoisyChannel | None = None

    def alone(self, encoding: Encoding) -> "Run":
        """The run of that frame only."""
        return replace(self, encodings=[encoding], is_batch=False)

    def settings(self) -> dict[str, Any]:
        """Those of the first frame."""
        parts = self.encodings[0], self.waveform, self.channel
        return {key: value for part in parts if part for key, value in part.settings().items()}

    def _stages_of(self, encoding: Any, index: int) -> list[AnyStage]:
        coding = encoding.stages()
        stages: list[AnyStage] = list(coding)
        if self.waveform:
            stages += self.waveform.stages(encoding, coding[-1].bits)
        if self.channel:
            stages += self.channel.stages(encoding, coding, index)
        return stages

    @cached_property
    def stages(self) -> dict[str, AnyStage]:
        frames, size = [], 0
        for index, encoding in enumerate(self.encodings):
            frames.append(self._stages_of(encoding, index))
            size += sum(s.size * (1 if isinstance(s, Stage) else 8) for s in frames[-1])
            if index and size > MAX_RUN_SIZE:
                count = len(self.encodings)
                raise ValueError(f"{count} such frames are too many for one run; {index} fit")
        stages = map(_joined, map(list, zip(*frames))) if self.is_batch else frames[0]
        return {stage.name: stage for stage in stages}

    def wrongly_decoded(self) -> list[int]:
        """The frames that our decoder gets wrong."""
        given, decoded = (self.stages[name] for name in (next(iter(self.stages)), "decoded"))
        pairs: Any = zip(given.frames or [given], decoded.frames or [decoded])
        return [index for index, (a, b) in enumerate(pairs) if not np.array_equal(a.bits, b.bits)]
