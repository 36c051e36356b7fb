# SPDX-License-Identifier: GPL-3.0-or-later
"""What `gr-wlan tx` sends: the frames that its options name, each with its mode."""

import argparse
import contextlib
import itertools
import os
from pathlib import Path
from typing import Any, Iterable, Iterator

from .. import wlan_python as wlan
from ..files.frame_files import Capture, Frame, open_frames
from ..files.frames import parse_hex
from ..files.output import printable
from .describe import elements
from .streams import counted, note
from .tuning import primary_from

_RATES_ELEMENTS = (1, 50)
BEACON_INTERVAL = 0.1024
MAX_AMPDU_FRAMES = 64
DELIMITER_SIZE = 4


def _network_width(channel: int, band: float, bandwidth: int) -> int:
    """What a beacon announces: 80 or 160 MHz where 802.11ac has such a channel, or else 20."""
    if band != 5 or bandwidth not in (80, 160):
        return 20
    try:
        wlan.channel_frequency(channel, bandwidth, band)
    except ValueError:
        return 20
    return bandwidth


def _without_radiotap(frame: Frame) -> Frame:
    """Wireshark copies a frame together with its radiotap header, as the FCS then shows."""
    size = int.from_bytes(frame.psdu[2:4], "little")
    if frame.psdu[:2] != bytes(2) or not 8 <= size < len(frame.psdu) or wlan.fcs_ok(frame.psdu):
        return frame
    if not wlan.fcs_ok(frame.psdu[size:]):
        note(f"{frame.origin}: if the first {size} octets are a radiotap header, remove them")
        return frame
    note(f"{frame.origin}: left out the radiotap header of {size} octets")
    return frame._replace(psdu=frame.psdu[size:])


def _lists_rate(beacon: bytes, mode: "wlan.Mode") -> bool:
    """Formats that have rates in place of MCSs must find theirs in the rates elements."""
    listed = b"".join(body for number, body in elements(beacon) if number in _RATES_ELEMENTS)
    has_rates = wlan.mode_formats()[mode.format].mcs_labels
    return not has_rates or 2 * mode.data_rate in [rate & 0x7F for rate in listed]


def _open(path: Path, files: contextlib.ExitStack) -> Iterable[Frame]:
    if str(path) != "-" and not os.path.lexists(path):
        try:
            parse_hex(str(path))
        except ValueError:
            pass
        else:
            raise ValueError(f"there is no file {str(path)[:40]}; to send these octets, use --hex")
    source = open_frames(path, files)
    if isinstance(source, Capture):
        return source
    return [_without_radiotap(source)]


class Packets:
    """The PSDUs of the whole run, as (psdu, mode). Every one is checked on construction.

    `count` is None for a run without end.
    """

    def __init__(
        self,
        arguments: argparse.Namespace,
        mode: "wlan.Mode",
        repeat: int,
        files: contextlib.ExitStack,
    ) -> None:
        self._arguments = arguments
        self._mode = mode
        self._repeat = repeat
        self._sources = [_open(path, files) for path in arguments.files]
        for text in arguments.hex or []:
            try:
                self._sources.append([_without_radiotap(Frame(parse_hex(text), "--hex"))])
            except ValueError as error:
                raise ValueError(f"--hex: {error}") from None
        self._channel, self._band = primary_from(arguments, mode.bandwidth)
        self.antennas = mode.n_sts
        frames = self._check()
        self.count = -(-frames * repeat // (arguments.aggregate or 1)) if repeat else None

    def _beacon(self, index: int) -> Frame:
        interval = self._arguments.interval or BEACON_INTERVAL
        bssid = self._arguments.bssid
        sender: dict[str, Any] = {} if bssid is None else {"bssid": printable(bssid)}
        psdu = wlan.beacon_frame(
            ssid=os.fsencode(self._arguments.beacon),
            channel=self._channel,
            band=self._band,
            sequence=index % 4096,
            interval=max(1, round(interval / 1024e-6)),
            timestamp=round(index * interval * 1e6),
            bandwidth=_network_width(self._channel, self._band, self._mode.bandwidth),
            **sender,
        )
        if index == 0 and not _lists_rate(psdu, self._mode):
            raise ValueError(
                f"--beacon: {self._mode.data_rate:g} Mb/s is for the 2.4 GHz band only, "
                f"but channel {self._channel} is at {self._band:g} GHz"
            )
        return Frame(psdu, "--beacon")

    def _one_round(self, index: int) -> Iterator[Frame]:
        if self._arguments.beacon is not None:
            yield self._beacon(index)
        if self._arguments.ndp:
            yield Frame(b"", "--ndp")
        for source in self._sources:
            # The frames of a capture have theirs already, unless its headers lie.
            append = self._arguments.append_fcs
            append = append and (not isinstance(source, Capture) or source.lacks_fcs)
            for frame in source:
                yield frame._replace(psdu=wlan.append_fcs(frame.psdu)) if append else frame

    def _mode_of(self, frame: Frame) -> "wlan.Mode":
        """The captured mode if that is wanted and the output is wide enough for it."""
        captured = frame.mode if self._arguments.captured_mode else None
        if captured is None or captured.bandwidth > self._mode.bandwidth:
            return self._mode
        try:
            own = captured.replace(aggregation=False, bandwidth=self._mode.bandwidth)
        except ValueError:
            return self._mode
        # A packet can be widened only by duplication, which keeps its rate.
        return own if own.data_rate == captured.data_rate else self._mode

    def _is_intact(self, psdu: bytes, mode: "wlan.Mode") -> bool:
        if not psdu:
            return True
        whole_ampdu = mode.aggregation and not self._arguments.aggregate
        frames = wlan.split_ampdu(psdu, mode) if whole_ampdu else [psdu]
        return bool(frames) and all(wlan.fcs_ok(frame) for frame in frames)

    def _check(self) -> int:
        """Refuses what cannot be sent, notes what may surprise, and counts a round's frames."""
        frames = damaged = in_other_mode = 0
        longest = self._ampdu_builder().max_frame_size if self._arguments.aggregate else 0
        for frame in self._one_round(0):
            mode = self._mode_of(frame)
            if self._arguments.aggregate and len(frame.psdu) > longest:
                raise ValueError(
                    f"{frame.origin}: the frame has {len(frame.psdu)} octets, "
                    f"but an A-MPDU carries at most {longest}"
                )
            try:
                delimiter = DELIMITER_SIZE if self._arguments.aggregate else 0
                wlan.waveform_size(delimiter + len(frame.psdu), mode)
            except ValueError as error:
                raise ValueError(f"{frame.origin}: {error}") from None
            frames += 1
            damaged += not self._is_intact(frame.psdu, mode)
            in_other_mode += self._arguments.captured_mode and mode is self._mode
            self.antennas = max(self.antennas, mode.n_sts)

        captures = [source for source in self._sources if isinstance(source, Capture)]
        skipped = [f"{each.name}: skipped {cause}" for each in captures for cause in each.skipped]
        if not frames:
            raise ValueError("; ".join([f"{captures[0].name} holds no whole frame", *skipped]))
        for text in skipped:
            note(text)
        if in_other_mode:
            note(
                f"{counted(in_other_mode, 'frame')} with no captured mode of this bandwidth: "
                "sent in the mode of the options"
            )
        if damaged:
            would_help = all(capture.lacks_fcs for capture in captures)
            advice = "; --append-fcs adds one" if would_help else ""
            if self._mode.aggregation and not self._arguments.aggregate:
                advice = "; --aggregation expects whole A-MPDUs, which --aggregate N builds"
            note(f"{counted(damaged, 'frame')} without a valid FCS: sent unchanged{advice}")
        return frames

    def _ampdu_builder(self) -> "wlan.AmpduBuilder":
        """One whose A-MPDUs fit a packet of the mode."""
        return wlan.AmpduBuilder(max_length=0, mode=self._mode)

    def _aggregated(self, frames: Iterator[Frame]) -> Iterator[bytes]:
        ampdu = self._ampdu_builder()
        for frame in frames:
            if ampdu.count == self._arguments.aggregate or not ampdu.fits(len(frame.psdu)):
                yield ampdu.take()
            ampdu.add(frame.psdu)
        yield ampdu.take()

    def __iter__(self) -> Iterator[tuple[bytes, "wlan.Mode"]]:
        rounds = range(self._repeat) if self._repeat else itertools.count()
        frames = itertools.chain.from_iterable(map(self._one_round, rounds))
        if self._arguments.aggregate:
            return ((psdu, self._mode) for psdu in self._aggregated(frames))
        return ((frame.psdu, self._mode_of(frame)) for frame in frames)
