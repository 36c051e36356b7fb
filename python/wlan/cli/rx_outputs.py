# SPDX-License-Identifier: GPL-3.0-or-later
"""Where `gr-wlan rx` puts each frame: the terminal, JSON lines, a pcap, channel estimates."""

import argparse
import contextlib
import io
import json
import math
import sys
from pathlib import Path
from typing import IO, Callable

from .. import wlan_python as wlan
from .._bandwidths import clock_divider
from ..files import pcapng
from ..files.kinds import check_suffix
from .describe import frame_fields, frame_words, mode_words
from .recording_input import Placed
from .rx_diagnosis import proves_iq_order
from .rx_networks import Networks
from .rx_sensing import SensingOutputs
from .streams import refuse_terminal

JSON_VERSION = 1


def _rounded(value: float) -> float | None:
    return round(value, 2) if math.isfinite(value) else None


def _as_json(frame: Placed, divider: int) -> bytes:
    packet = frame.packet
    fields = {
        "version": JSON_VERSION,
        "start": frame.start,
        "n_samples": frame.n_samples,
        "time": frame.time,
        "time_ns": frame.time_ns,
        "frequency": frame.frequency,
        **packet.mode.as_dict(),
        "data_rate": _rounded(packet.mode.data_rate / divider),
        "scrambler_seed": packet.scrambler_seed,
        "ampdu_index": packet.ampdu_index,
        "ampdu_count": packet.ampdu_count,
        **{key: _rounded(getattr(packet, key)) for key in ("power", "snr", "evm", "iterations")},
        "cfo": _rounded(frame.cfo),
        "fcs_ok": packet.fcs_ok,
        "length": len(packet.psdu),
        **frame_fields(packet.psdu),
        "psdu": packet.psdu.hex(),
        "antennas": packet.antennas,
        **({} if packet.sta_id is None else {"sta_id": packet.sta_id}),
        **({"ppdu_index": packet.ppdu_index} if len(packet.impulse_response) else {}),
    }
    return json.dumps(fields).encode() + b"\n"


def _as_line(frame: Placed, divider: int) -> str:
    packet = frame.packet
    contents = f"{'FCS ok ' if packet.fcs_ok else 'FCS BAD'}  {frame_words(packet.psdu)}"
    return (
        f"{frame.time:10.6f} s  {mode_words(packet.mode, divider):<14}  "
        f"{len(packet.psdu):5} octets  SNR {packet.snr:4.1f} dB  "
        f"{contents if packet.psdu else 'header only'}"
    )


class Outputs:
    """Creates the files that the options name, and writes each frame to all of them."""

    def __init__(
        self,
        arguments: argparse.Namespace,
        bandwidth: int,
        antennas: int,
        sample_rates: tuple[float, float],
        create: Callable[[Path], IO[bytes]],
    ) -> None:
        refuse_terminal(arguments.pcap)
        paths = [arguments.pcap, arguments.jsonl, arguments.counts]
        names = map(str, (*paths, arguments.csi, arguments.packets))
        stdout_taken = arguments.json or any(name in ("-", "/dev/stdout") for name in names)
        self._lines = not arguments.quiet and not stdout_taken
        self._hex = arguments.hex
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")  # An SSID may be in any script.
        self._divider = clock_divider(bandwidth)
        self._pcap, jsonl, self._counts = (path and create(path) for path in paths)
        check_suffix(arguments.pcap, "a capture", ".pcap", ".pcapng")
        check_suffix(arguments.jsonl, "JSON lines", ".jsonl", ".json", ".txt")
        check_suffix(arguments.counts, "the counts", ".json", ".jsonl", ".txt")
        self._json = [file for file in (jsonl, arguments.json and create(Path("-"))) if file]
        self.sensing = SensingOutputs(arguments, bandwidth, antennas, sample_rates, create)
        self._transmitters = arguments.transmitter
        #: The frames that --transmitter has kept out.
        self.n_left_out = 0
        self.networks = Networks()
        #: Whether every frame so far would also decode with I and Q swapped.
        self.may_be_mirrored = True
        self._ampdus, self._last_ampdu = 0, (-1, None)
        self._is_pcapng = self._pcap and arguments.pcap.suffix.lower() == ".pcapng"
        if self._pcap:
            self._pcap.write(pcapng.header() if self._is_pcapng else wlan.PcapWriter.header())
            self._pcap.flush()
        if jsonl:
            jsonl.write(b"")  # Lines from an earlier run go now, even if no frame comes.

    def _as_record(self, frame: Placed) -> bytes:
        packet = frame.packet
        if packet.ampdu_count and (frame.start, packet.sta_id) != self._last_ampdu:
            self._ampdus, self._last_ampdu = self._ampdus + 1, (frame.start, packet.sta_id)
        captured = wlan.CapturedFrame(
            packet.psdu,
            time_ns=max(0, round(frame.time * 1e9)) if frame.time_ns is None else frame.time_ns,
            mode=packet.mode,
            frequency=max(0.0, frame.frequency or 0.0),
            snr=packet.snr,
            ampdu_reference=self._ampdus if packet.ampdu_count else None,
            ampdu_last=packet.ampdu_index == packet.ampdu_count - 1,
            clock_divider=self._divider,
        )
        record: bytes = wlan.PcapWriter.record(captured)
        return pcapng.record(record) if self._is_pcapng else record

    def _write_pcap(self, frames: list[Placed]) -> None:
        for frame in frames:
            if frame.packet.psdu:
                self._pcap.write(self._as_record(frame))
        self._pcap.flush()

    def _write_json(self, frames: list[Placed], file: IO[bytes]) -> None:
        for frame in frames:
            file.write(_as_json(frame, self._divider))
        file.flush()

    def _print(self, frames: list[Placed]) -> None:
        for frame in frames:
            print(_as_line(frame, self._divider))
            if self._hex:
                print(frame.packet.psdu.hex())
        sys.stdout.flush()

    def write(self, frames: list[Placed]) -> None:
        """Writes the frames of one piece at once. An output that fails costs the others none."""
        if self.may_be_mirrored:
            self.may_be_mirrored = not any(proves_iq_order(frame.packet) for frame in frames)
        if self._transmitters:
            senders = [frame_fields(frame.packet.psdu).get("transmitter") for frame in frames]
            frames = [f for f, sender in zip(frames, senders) if sender in self._transmitters]
            self.n_left_out += len(senders) - len(frames)
        for frame in frames:
            self.networks.add(frame.packet, frame.frequency)
        with contextlib.ExitStack() as steps:  # It runs them all, from the last to the first.
            if self._lines:
                steps.callback(self._print, frames)
            for file in reversed(self._json):
                steps.callback(self._write_json, frames, file)
            steps.callback(self.sensing.write, frames)
            if self._pcap:
                steps.callback(self._write_pcap, frames)

    def finish(self, counts: dict[str, int]) -> None:
        """Writes the outputs that need the whole run."""
        with contextlib.ExitStack() as steps:
            if self._counts:
                text = json.dumps({"version": JSON_VERSION, **counts})
                steps.callback(self._counts.write, text.encode() + b"\n")
            steps.callback(self.sensing.finish)
