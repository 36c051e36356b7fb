# SPDX-License-Identifier: GPL-3.0-or-later
"""Why `gr-wlan rx` decoded nothing.

The strongest stretch of the recording is decoded again with other settings. An option is advised
only if it gave a frame with a good FCS. Failing that, the samples are described.
"""

from typing import Any, Callable, Iterator, NamedTuple

import numpy as np

from .. import wlan_python as wlan
from .._bandwidths import (
    BANDWIDTHS,
    SCALED_OVERSAMPLE,
    channel_rate,
    is_time_scaled,
    needs_time_scaling,
)
from ..files.recording import Recording
from ..files.samples import Samples, SampleType, swap_iq
from .streams import counted

_EXCERPT_SIZE = 1 << 18
_USUAL_RATES = (20, 40, 80, 25, 30.72, 50, 61.44, 100, 20.48, 22, 23.04, 24, 30, 32, 56, 60, 160)
_USUAL_TYPES = ("cf32", "cs16", "cs8", "cu8", "cf64", "cf32_be", "ci16_be")
_CHANNEL_SPACING = 5e6
_MOST_OFFSETS = 16  # On each side.
_RUN = 128  # Samples in each measurement of power.


class Settings(NamedTuple):
    """What the receiver is told. For a time-scaled signal, the rate is not the recording's."""

    sample_rate: float
    bandwidth: int
    offset: float
    swap_iq: bool


class Excerpt:
    """Keeps the strongest stretch of a recording, for as long as it may be needed."""

    def __init__(self, is_needed: Callable[[], bool]) -> None:
        self._is_needed = is_needed
        self._best: list[Samples] = []
        self._best_energy = -1.0
        self._pieces: list[Samples] = []

    def _end_stretch(self) -> None:
        with np.errstate(all="ignore"):
            parts = (piece.ravel().view(np.float32) for piece in self._pieces)
            energy = float(np.nan_to_num(sum(np.einsum("i,i", each, each) for each in parts)))
        if energy > self._best_energy:
            self._best, self._best_energy = self._pieces, energy
        self._pieces = []

    def watch(self, pieces: Iterator[Samples]) -> Iterator[Samples]:
        """Passes on pieces of [antenna, sample]."""
        for piece in pieces:
            if piece.size:
                self._pieces.append(piece)
            if sum(each.shape[1] for each in self._pieces) >= _EXCERPT_SIZE:
                self._end_stretch()
            yield piece
            if not self._is_needed():
                break
        else:
            return
        self._best, self._pieces = [], []
        yield from pieces

    def samples(self) -> Samples:
        """As [antenna, sample]."""
        self._end_stretch()
        return np.hstack(self._best or [np.empty((1, 0), np.complex64)])


def _frames(samples: Samples, settings: Settings) -> list[Any]:
    rate, bandwidth, offset, swapped = settings
    try:
        receiver = wlan.StreamReceiver(
            bandwidth, sample_rate=rate, offset=offset, antennas=len(np.atleast_2d(samples))
        )
    except ValueError:  # The channel does not fit, or its receiver takes one antenna.
        return []
    return [*receiver.process(swap_iq(samples) if swapped else samples), *receiver.flush()]


def proves_iq_order(packet: Any) -> bool:
    """Any good frame does, but for 802.11b at 1 Mb/s, whose signal is real."""
    return bool(packet.fcs_ok and packet.mode.data_rate != 1)


def _other_channels(given: Settings, rate_is_assumed: bool) -> Iterator[Settings]:
    """The likeliest first: a rate that was stated is the last thing to doubt."""
    widths = [given._replace(bandwidth=width) for width in BANDWIDTHS]
    offsets = [
        given._replace(offset=side * step * _CHANNEL_SPACING)
        for step in range(_MOST_OFFSETS + 1)
        for side in (1, -1)
    ]
    rates = [
        given._replace(sample_rate=round(rate * 1e6), bandwidth=width)
        for width in (given.bandwidth, 20, 40)
        for rate in _USUAL_RATES
    ]
    rates += [given._replace(sample_rate=width * 1e6, bandwidth=width) for width in (80, 160, 320)]
    rates += [
        given._replace(sample_rate=oversample * channel_rate(width), bandwidth=width)
        for width in filter(needs_time_scaling, BANDWIDTHS)
        for oversample in (1, 2, 4)
    ]
    others = rates + widths if rate_is_assumed else widths + offsets + rates
    return iter(dict.fromkeys([given, *others]))


def _channel_advice(
    given: Settings, found: Settings, stated_rate: float | None
) -> tuple[list[str], list[str]]:
    """The causes and the options, for the width and the sample rate."""
    other_rate = found.sample_rate != given.sample_rate
    other_width = found.bandwidth != given.bandwidth
    if not other_rate and not other_width:
        return [], []
    width = [f"--bandwidth {found.bandwidth}"] * ({found.bandwidth, given.bandwidth} != {20})
    # The recording's rate is right then. Another would decode too, but falsify all times.
    if stated_rate and is_time_scaled(found.bandwidth, stated_rate):
        oversample = round(found.sample_rate / channel_rate(found.bandwidth))
        is_usual = other_width and oversample == SCALED_OVERSAMPLE
        cause = f"this is a time-scaled 60 GHz signal with {counted(oversample, 'sample')} per chip"
        return [cause], width + [f"--oversample {oversample}"] * (not is_usual)
    causes = ["the sample rate is wrong"] * other_rate
    causes += [f"the channel is {found.bandwidth} MHz wide"] * other_width
    return causes, [f"--sample-rate {found.sample_rate / 1e6:g}M"] * other_rate + width


def _advice(given: Settings, found: Settings, stated_rate: float | None = None) -> str:
    causes, options = _channel_advice(given, found, stated_rate)
    if found.swap_iq != given.swap_iq:
        causes.insert(0, "I and Q are swapped" if found.swap_iq else "I and Q are not swapped")
        options.insert(0, "--swap-iq" if found.swap_iq else "no --swap-iq")
    if found.offset != given.offset:
        causes.append(f"the channel is {found.offset / 1e6:g} MHz from the centre")
        options.append(f"--offset={found.offset / 1e6:g}M")
    return f"{' and '.join(causes)}: frames decode with {' '.join(options)}"


def mirror_advice(excerpt: Excerpt, given: Settings) -> str | None:
    """For a recording that gave frames, but none that proves_iq_order()."""
    other = given._replace(swap_iq=not given.swap_iq)
    if any(map(proves_iq_order, _frames(excerpt.samples(), other))):
        return _advice(given, other).replace(": frames", ": more frames")
    return None


def _remedy(samples: Samples, given: Settings, recording: Recording) -> str | None:
    stated_rate = recording.description.sample_rate
    for channel in _other_channels(given, rate_is_assumed=not stated_rate):
        for settings in (channel, channel._replace(swap_iq=not given.swap_iq)):
            if settings != given and _frames(samples, settings):
                return _advice(given, settings, stated_rate)
    read_as = recording.description.sample_type
    octets = read_as.encode(samples[0]) if recording.may_be_mistyped else b""
    for name in _USUAL_TYPES if octets else ():
        other = SampleType.named(name)
        whole = octets[: len(octets) // other.size * other.size]
        if other != read_as and _frames(other.decode(whole), given):
            return f"the sample type is wrong: frames decode with --type {name}"
    return None


def _faults(samples: Samples) -> Iterator[str]:
    parts = np.abs(samples.view(np.float32))
    if wild := np.count_nonzero(~(parts < 1e15)):
        yield f"{wild} of {len(parts)} values are NaN or huge, as when the sample type is wrong"
    elif not samples.imag.any() or not samples.real.any():
        yield "the samples are real: one of I and Q is always 0"
    elif (clipped := np.mean(parts[parts > 0] >= 0.99 * parts.max())) > 0.05:
        yield f"{clipped:.0%} of the values are at full scale: the signal may be clipped"


def _what_was_seen(samples: Samples, sample_rate: float) -> str:
    runs = np.nan_to_num(samples[: len(samples) // _RUN * _RUN].astype(complex)).reshape(-1, _RUN)
    if len(runs) < 4:
        return f"the recording has only {len(samples)} samples"
    powers = runs.var(axis=1)
    level, rise = 10 * np.log10([powers.mean(), powers.max() / np.percentile(powers, 10)])
    if rise > 6:
        return "there are bursts, but none starts with a preamble that can be decoded"
    spectrum = np.mean(np.abs(np.fft.fft(runs * np.hanning(_RUN))) ** 2, axis=0)
    peak = spectrum.argmax()
    if peak and spectrum.take([peak - 1, peak, peak + 1], mode="wrap").sum() > spectrum.sum() / 2:
        hertz = np.fft.fftfreq(_RUN, 1 / sample_rate)[peak]
        return f"most of the power is in a tone about {hertz / 1e6:.0f} MHz from the centre"
    return f"the power is steady at {level:.0f} dBFS, like noise alone: check channel and gain"


@np.errstate(all="ignore")  # Samples of the wrong type may be anything.
def diagnose(
    excerpt: Excerpt, given: Settings, recording: Recording, counts: dict[str, int]
) -> list[str]:
    """Returns what to tell the user."""
    antennas = excerpt.samples()
    alive = [row for row in antennas if (row != row[:1]).any()]
    if not alive:
        return ["every sample has the same value: there is no signal"]
    if remedy := _remedy(antennas, given, recording):
        return [remedy]
    samples = np.ascontiguousarray(alive[0])
    seen = list(_faults(samples))
    if not any(count for reason, count in counts.items() if reason != "bad_header"):
        seen = seen or [_what_was_seen(samples, given.sample_rate)]
        if not recording.description.sample_rate:
            seen.append("the sample rate was assumed; set it with --sample-rate")
    return seen
