# SPDX-License-Identifier: GPL-3.0-or-later
"""What is simulated, and what its SNR means."""

import math
from dataclasses import dataclass
from typing import Any, Sequence, Union

from .._mode_words import mode_words
from .._pickling import Pickled
from ..sizes import is_coded
from ..wlan_python import (
    LdpcCode,
    Mode,
    _coded_bits,
    _dft_size,
    _simulate_code,
    _simulate_psdu,
    _simulate_waveform,
)

SNR_NAMES = {"ebn0": "Eb/N0", "esn0": "Es/N0", "snr": "SNR"}
_USUAL_ITERATIONS = {"min_sum": 20, "sum_product": 50}


def _decibels(ratio: float) -> float:
    return 10 * math.log10(ratio)


def _complete(link: Union["CodeLink", "PsduLink"]) -> None:
    if link.max_iterations is None:
        object.__setattr__(link, "max_iterations", _USUAL_ITERATIONS.get(link.algorithm, 1))
    link.simulate(0, 0, 0, 0)


def _decoder_words(algorithm: str, max_iterations: int | None) -> tuple[str, str]:
    return algorithm.replace("_", "-"), f"{max_iterations} iterations"


def _mode_words(mode: Mode, length: int, clock_divider: int = 1) -> tuple[str, ...]:
    spellings = {"stbc": "STBC", "short_gi": "short GI", "smoothing": "no smoothing"}
    spellings["short_preamble"] = "short preamble"
    rate, *others = mode_words(mode, {**spellings, "aggregation": ""}, clock_divider)
    # A legend names the coding even where the format has only one.
    coding = [mode.coding.upper()] if is_coded(mode) else []
    return (*dict.fromkeys([rate, *coding, *others]), f"{length} octets")


def _points_per_bit(mode: Mode, length: int) -> float:
    """dB: Eb/N0 less Es/N0."""
    return _decibels(_coded_bits(length, mode) / mode.n_bpsc / (8 * length))


_PSDU_EBN0 = "energy of the data tones for each PSDU bit over noise density"
_PSDU_ESN0 = "mean energy of a constellation point over noise density"
_NO_INTERFERENCE = "no interference between streams, so this is not a MIMO result"


@dataclass(frozen=True)
class CodeLink(Pickled):
    """Bare codewords of an LdpcCode, sent as BPSK in white Gaussian noise.

    A frame is the k information bits. max_iterations is by default 20 for "min_sum" and 50
    for "sum_product". A label replaces the description in tables and plots.
    """

    code: LdpcCode
    max_iterations: int | None = None
    algorithm: str = "min_sum"
    label: str = ""

    def __post_init__(self) -> None:
        _complete(self)

    def words(self) -> tuple[str, ...]:
        """The parts of the description."""
        name = f"LDPC ({self.code.n}, {self.code.k})"
        return (name, *_decoder_words(self.algorithm, self.max_iterations))

    def note(self) -> str:
        """What a reader of the curve could mistake, if anything."""
        return ""

    def snr_types(self) -> dict[str, tuple[float, str]]:
        """For each SNR type: the dB by which it exceeds that of simulate(), and its meaning."""
        per_bit = _decibels(self.code.n / self.code.k)
        return {
            "ebn0": (per_bit, "energy for each information bit over noise density"),
            "esn0": (0.0, "energy of a BPSK symbol over noise density"),
        }

    def simulate(self, snr: float, seed: int, first: int, count: int) -> Any:
        """An array of bits, bit errors, codewords and iterations for each frame."""
        return _simulate_code(self, snr, seed, first, count)


@dataclass(frozen=True)
class PsduLink(Pickled):
    """A PSDU of `length` octets, coded and mapped as the mode says, in white Gaussian noise.

    There is no OFDM and no preamble, and spatial streams do not interfere. Demapping is
    max-log. The decoder's settings are as for CodeLink, and concern only LDPC.
    """

    mode: Mode
    length: int = 1000
    max_iterations: int | None = None
    algorithm: str = "min_sum"
    label: str = ""

    def __post_init__(self) -> None:
        if isinstance(self.mode, Mode) and not is_coded(self.mode):
            raise ValueError(f'format "{self.mode.format}" has no channel code; use WaveformLink')
        _complete(self)

    def words(self) -> tuple[str, ...]:
        """The parts of the description."""
        decoder = _decoder_words(self.algorithm, self.max_iterations)
        usual = self.mode.coding == "bcc" or decoder == _decoder_words("min_sum", 20)
        return _mode_words(self.mode, self.length) + (() if usual else decoder)

    def note(self) -> str:
        """What a reader of the curve could mistake, if anything."""
        return _NO_INTERFERENCE if self.mode.n_ss > 1 else ""

    def snr_types(self) -> dict[str, tuple[float, str]]:
        """For each SNR type: the dB by which it exceeds that of simulate(), and its meaning."""
        return {
            "esn0": (0.0, _PSDU_ESN0),
            "ebn0": (_points_per_bit(self.mode, self.length), _PSDU_EBN0),
        }

    def simulate(self, snr: float, seed: int, first: int, count: int) -> Any:
        """An array of bits, bit errors, codewords and iterations for each frame."""
        return _simulate_psdu(self, snr, seed, first, count)


@dataclass(frozen=True)
class WaveformLink(Pickled):
    """Whole packets from transmit() to receive(), each at a random time and carrier phase.

    length         the frame's octets, with its FCS
    delay_spread   RMS, in ns, up to a quarter of the guard interval. Each packet meets new
                   Rayleigh taps, whose mean power decays exponentially and sums to 1.
    taps           in place of that, a fixed impulse response at the sample rate, within
                   the guard interval. It is scaled to unit energy.
    cfo            the carrier offset in Hz
    ideal          use receive_ideal(), which knows the timing, frequency and channel. For it
                   the channel holds still during a packet.
    channel        in place of delay_spread and taps, a model of FadingChannel such as "tgn_b",
                   drawn anew for each packet. speed, los and frequency are that class's.
    antennas       of the receiver. Without fading, streams reach them free of interference.
    clock_divider  2 or 4 slows a 20 MHz mode to 802.11p's 10 or 5 MHz
    """

    mode: Mode
    length: int = 1000
    delay_spread: float = 0.0
    taps: Sequence[complex] = ()
    cfo: float = 0.0
    ideal: bool = False
    max_iterations: int = 20
    label: str = ""
    channel: str | None = None
    antennas: int = 1
    speed: float | None = None
    los: bool = False
    frequency: float = 5.25e9
    clock_divider: int = 1

    def __post_init__(self) -> None:
        object.__setattr__(self, "taps", tuple(complex(tap) for tap in self.taps))
        for name in ("speed", "los", "frequency"):
            if self.channel is None and getattr(self, name) != getattr(WaveformLink, name):
                raise ValueError(f"{name} needs a channel, such as 'tgn_b'")
        self.simulate(0, 0, 0, 0)

    def _channel_words(self) -> tuple[str, ...]:
        if self.channel is None:
            taps = " ".join(f"{tap if tap.imag else tap.real:g}" for tap in self.taps)
            fixed = f"taps {taps}" if taps else "AWGN"
            return (f"Rayleigh {self.delay_spread:g} ns" if self.delay_spread else fixed,)
        name = self.channel.upper().replace("_", " ").replace("-", " ")
        return (
            " ".join(word.lower() if len(word) > 4 else word for word in name.split())
            .replace("TGN", "TGn"),
            "LOS" if self.los and name.startswith("TGN") else "",
            f"{self.speed:g} km/h" if self.speed is not None else "",
            f"{self.frequency / 1e9:g} GHz" if self.frequency != WaveformLink.frequency else "",
        )

    def words(self) -> tuple[str, ...]:
        """The parts of the description."""
        words = (
            f"{self.mode.n_sts}x{self.antennas}" if self.antennas > 1 else "",
            *self._channel_words(),
            f"CFO {self.cfo / 1e3:g} kHz" if self.cfo else "",
            "ideal receiver" if self.ideal else "real receiver",
            f"{self.max_iterations} iterations" if self.max_iterations != 20 else "",
        )
        return _mode_words(self.mode, self.length, self.clock_divider) + tuple(filter(None, words))

    def note(self) -> str:
        """What a reader of the curve could mistake, if anything."""
        fades = self.channel is not None or self.delay_spread > 0
        kept_apart = self.mode.n_ss > 1 and self.antennas >= self.mode.n_sts and not fades
        return _NO_INTERFERENCE if kept_apart else ""

    def snr_types(self) -> dict[str, tuple[float, str]]:
        """For each SNR type: the dB by which it exceeds that of simulate(), and its meaning."""
        # The streams share the power.
        per_point = _decibels(_dft_size(self.mode) / self.mode.n_tone / self.mode.n_ss)
        per_bit = per_point + _points_per_bit(self.mode, self.length)
        width = f"{self.mode.sample_rate / self.clock_divider / 1e6:g}"
        where = ", at each receive antenna" if self.antennas > 1 else ""
        return {
            "snr": (0.0, f"mean signal power over noise power in {width} MHz{where}"),
            "esn0": (per_point, _PSDU_ESN0 + where),
            "ebn0": (per_bit, _PSDU_EBN0 + where),
        }

    def simulate(self, snr: float, seed: int, first: int, count: int) -> Any:
        """An array of bits, bit errors, codewords and iterations for each frame."""
        return _simulate_waveform(self, snr, seed, first, count)


Link = Union[CodeLink, PsduLink, WaveformLink]


def label_of(link: Link) -> str:
    return link.label or ", ".join(link.words())


def short_labels(links: Sequence[Link]) -> tuple[str, Sequence[str]]:
    """What all the descriptions share, and what is left of each."""
    described = [link.words() for link in links if not link.label]
    if len(described) < len(links) or len(links) < 2:
        return "", [label_of(link) for link in links]
    shared = [word for word in described[0] if all(word in other for other in described)]
    rests = [[word for word in words if word not in shared] or words for words in described]
    return ", ".join(shared), [", ".join(rest) for rest in rests]
