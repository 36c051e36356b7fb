# SPDX-License-Identifier: GPL-3.0-or-later
"""What `gr-wlan rx` keeps for sensing: channel estimates, their plot, and packets' samples."""

import argparse
import contextlib
import math
import re
from pathlib import Path
from typing import IO, Any, Callable, Iterator

from .._bandwidths import channel_rate, is_single_carrier
from ..files import channel_estimates, packet_samples
from ..files.channel_estimates import ChannelEstimates, Grid
from ..files.kinds import check_suffix
from ..files.output import plot_format
from ..files.packet_samples import PacketSamples
from ..files.samples import Samples
from ..sensing import detrend_phase
from .csi_plot import write_csi_plot
from .describe import frame_fields
from .options import comma_list, refuse_without
from .recording_input import Placed
from .streams import refuse_terminal

_MAX_STREAMS = 8  # Space-time streams. With STBC, one antenna receives two.
_SINGLE_CARRIER_TONES = 512
#: HE and EHT have four tones for each of the other formats'.
_FINE = 4
#: Seconds. The longest packets last 33 ms, at 1 Mb/s, and 2 ms at 60 GHz.
_REACH, _SHORT_REACH = 0.04, 0.003


def _addresses(text: str) -> list[str]:
    addresses = []
    for part in comma_list(text):
        digits = re.sub(r"[\s:.-]", "", part.lower())
        if not re.fullmatch("[0-9a-f]{12}", digits):
            raise argparse.ArgumentTypeError(f"{part!r} is not an address like 02:00:00:00:00:01")
        addresses.append(bytes.fromhex(digits).hex(":"))
    return addresses


def add_sensing_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("sensing").add_argument
    add("--csi", type=Path, metavar="FILE", help="write the CSI as .npz, .mat or .npy")
    add("--detrend-phase", action="store_true", help="remove the CSI's phase offset and slope")
    add(
        "--csi-plot",
        type=Path,
        metavar="FILE",
        help="plot the CSI's amplitude over time, as .png or .pdf",
    )
    add("--packets", type=Path, metavar="FILE", help="write each packet's samples as .npz or .mat")
    add(
        "--transmitter",
        type=_addresses,
        action="extend",
        metavar="LIST",
        help="keep only the frames from these MAC addresses, in every output",
    )


def _grid(bandwidth: int, antennas: int, header_only: bool, scale: float) -> Grid:
    streams = _MAX_STREAMS if header_only else min(2 * antennas, _MAX_STREAMS)
    if is_single_carrier(bandwidth):
        tones, fine = _SINGLE_CARRIER_TONES, 1
    else:
        tones, fine = 64 * max(1, bandwidth // 20), _FINE
    return Grid(antennas, streams, tones, scale * channel_rate(bandwidth) / tones, fine)


def _columns(frame: Placed) -> dict[str, Any]:
    packet, fields = frame.packet, frame_fields(frame.packet.psdu)
    return {
        **{name: getattr(frame, name) for name in ("start", "time", "cfo")},
        **{name: getattr(packet, name) for name in ("snr", "fcs_ok", "power", "ampdu_index")},
        **{name: getattr(packet.mode, name) for name in ("format", "mcs", "bandwidth")},
        "transmitter": fields.get("transmitter", ""),
        "sequence": fields.get("sequence", -1),
        "frequency": frame.frequency or math.nan,
        "time_ns": -1 if frame.time_ns is None else frame.time_ns,
    }


class SensingOutputs:
    """`sample_rates` are the recording's, and the one that the receiver is told."""

    def __init__(
        self,
        arguments: argparse.Namespace,
        bandwidth: int,
        antennas: int,
        sample_rates: tuple[float, float],
        create: Callable[[Path], IO[bytes]],
    ) -> None:
        csi, plot, packets = arguments.csi, arguments.csi_plot, arguments.packets
        refuse_without(arguments, "csi", "detrend_phase")
        refuse_terminal(csi)
        refuse_terminal(packets)
        check_suffix(csi, "channel estimates", *channel_estimates.SUFFIXES)
        check_suffix(packets, "packets' samples", *packet_samples.SUFFIXES)
        self._plot_format = plot and plot_format(plot)
        csi_file, self._plot_file, packets_file = (p and create(p) for p in (csi, plot, packets))
        self._detrend = arguments.detrend_phase
        self._scale = sample_rates[0] / sample_rates[1]  # Below 1 for a time-scaled signal.
        grid = _grid(bandwidth, antennas, arguments.header_only, self._scale)
        self._csi = csi and ChannelEstimates(grid, csi_file, csi.suffix)
        self._plotted = plot and ChannelEstimates(grid)
        reach = (_SHORT_REACH if is_single_carrier(bandwidth) else _REACH) * sample_rates[1]
        self._packets = packets and PacketSamples(
            packets_file, packets.suffix, sample_rates[0], round(reach)
        )

    def watch(self, pieces: Iterator[Samples]) -> Iterator[Samples]:
        return self._packets.watch(pieces) if self._packets else pieces

    def write(self, frames: list[Placed]) -> None:
        tables = [table for table in (self._csi, self._plotted) if table]
        for frame in frames if tables else ():
            packet = frame.packet
            csi, raw, tones = packet.csi, packet.csi_raw, packet.csi_tones
            if self._detrend:
                csi, raw = detrend_phase(csi, tones), detrend_phase(raw, tones)
            for table in tables:
                table.add(csi, raw, tones, packet.tone_spacing * self._scale, _columns(frame))
        for frame in frames if self._packets else ():
            self._packets.add(frame.start, frame.n_samples)

    def _write_plot(self) -> None:
        write_csi_plot(self._plot_file, self._plot_format, self._plotted.variables())

    def finish(self) -> None:
        with contextlib.ExitStack() as steps:  # One that fails costs the others nothing.
            if self._plotted:
                steps.callback(self._write_plot)
            for output in (self._packets, self._csi):
                if output:
                    steps.callback(output.finish)

    def abandon(self) -> None:
        """Lets go of the files, ahead of their removal."""
        for output in (self._packets, self._csi, self._plotted):
            if output:
                with contextlib.suppress(OSError):
                    output.close()
