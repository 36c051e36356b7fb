# SPDX-License-Identifier: GPL-3.0-or-later
"""Turn frames into a waveform, for a file or a radio.

examples:
  gr-wlan tx --beacon "my network" -o beacon            SigMF, which gr-wlan rx beacon reads
  gr-wlan tx frame.hex --append-fcs --mcs 7 -o frame.cf32
  gr-wlan tx traffic.pcapng --captured-mode -o traffic.cs16
  gr-wlan tx --beacon old --format dsss -o beacon       802.11b at 1 Mb/s
  gr-wlan tx --beacon test --radio hackrf --channel 6   only where you may transmit

No radio is opened unless --radio names one.
"""

import argparse
import contextlib
import json
import sys
from pathlib import Path
from typing import Any

from ... import radios
from ... import wlan_python as wlan
from ...files.description import Description, Segment
from ...files.output import printable
from ...files.recording_writer import RecordingWriter, is_bare, type_for
from ..describe import frame_fields, mode_words
from ..options import add_mode_arguments, integer, refuse_without
from ..streams import counted, note, output_files, progress_bar, refuse_terminal
from ..tuning import add_tuning_arguments, frequency_from
from ..tx_clock import Clock, clock_from
from ..tx_frames import BEACON_INTERVAL, MAX_AMPDU_FRAMES, Packets
from ..tx_mode import chosen_mode, only_beacon
from ..tx_seeds import Seeds, last_seed
from ..units import hertz, seconds


def _add_frame_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="*",
        type=Path,
        metavar="FILE",
        help="a frame as hex, binary, .npy, .mat or CSV, or a pcap or pcapng; - is standard input",
    )
    add = parser.add_argument_group("frames").add_argument
    add("--hex", action="append", metavar="TEXT", help="a frame as hex; can be repeated")
    add(
        "--beacon",
        metavar="SSID",
        help="send a beacon; on its own, it defaults to non-HT at 6 Mb/s",
    )
    add("--bssid", metavar="ADDRESS", help="the beacon's MAC address")
    add("--ndp", action="store_true", help="send a sounding packet (VHT and later)")
    add("--append-fcs", action="store_true", help="append the FCS to each frame")
    add(
        "--captured-mode",
        action="store_true",
        help="send each frame of a pcap in the mode it was captured in",
    )
    add("--aggregate", type=integer, metavar="N", help="join up to N frames in each A-MPDU")
    add(
        "--repeat",
        type=integer,
        metavar="N",
        help="send everything N times; 0 repeats until Ctrl-C (default for a beacon on a radio)",
    )


def add_arguments(parser: argparse.ArgumentParser) -> None:
    _add_frame_arguments(parser)
    group = parser.add_argument_group("output")
    target = group.add_mutually_exclusive_group(required=True)
    target.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="NAME",
        help="NAME for SigMF; NAME.cf32, .cs16, .cs8, .wav, .npy or .mat; - for standard output",
    )
    target.add_argument("--radio", metavar="NAME", help=radios.NAME_HELP)
    add = group.add_argument
    add(
        "--type", type=str.lower, choices=["cf32", "cs16", "cs8"], help="sample type (default cf32)"
    )
    add_tuning_arguments(group)
    add("--gain", type=float, metavar="DB", help="radio gain (default: its lowest)")
    add("--antenna", metavar="PORT", help="the radio's antenna port, such as TX/RX")
    add("--json", action="store_true", help="print the summary as JSON")

    add_mode_arguments(parser)

    add = parser.add_argument_group("waveform").add_argument
    add(
        "--seed",
        type=integer,
        metavar="N",
        help="scrambler seed (default 93, or the next if that would clip)",
    )
    add("--advance-seed", action="store_true", help="increment the seed for each packet")
    add("--level", type=float, default=0.18, help="RMS amplitude on each antenna (default 0.18)")
    add(
        "--gap",
        type=seconds,
        default=20e-6,
        metavar="TIME",
        help="silence between packets (default 20us)",
    )
    add("--interval", type=seconds, metavar="TIME", help="packet period, such as 102.4ms")
    add(
        "--oversample",
        type=integer,
        choices=[1, 2, 4],
        help="oversampling factor; at 60 GHz, samples per chip",
    )
    add(
        "--sample-rate",
        type=hertz,
        metavar="RATE",
        help="output rate, such as 25M; 10M or 5M sends 802.11p",
    )
    add(
        "--no-window",
        dest="window",
        action="store_false",
        help="turn off the windowing between OFDM symbols",
    )


def _check(arguments: argparse.Namespace) -> None:
    if not (arguments.files or arguments.hex or arguments.ndp or arguments.beacon is not None):
        raise ValueError("there is nothing to send; give a file, --hex or --beacon")
    if not 0 < arguments.level <= 1:
        raise ValueError(f"--level is {arguments.level}, but must be above 0 and at most 1")
    if (arguments.repeat or 0) < 0:
        raise ValueError(f"--repeat is {arguments.repeat}, but must be 0 or more")
    if arguments.aggregate is not None and not 1 <= arguments.aggregate <= MAX_AMPDU_FRAMES:
        raise ValueError(
            f"--aggregate is {arguments.aggregate}, but must be 1 to {MAX_AMPDU_FRAMES}"
        )
    if arguments.aggregate and arguments.captured_mode:
        raise ValueError("--captured-mode cannot be used with --aggregate, which has one mode")
    if arguments.aggregate and arguments.ndp:
        raise ValueError("--ndp cannot be used with --aggregate: a sounding packet has no frame")
    refuse_without(arguments, "radio", "gain", "antenna")
    refuse_without(arguments, "output", "type")
    refuse_without(arguments, "beacon", "bssid")
    if arguments.radio is not None and arguments.channel is None and arguments.frequency is None:
        raise ValueError("a radio needs --channel or --frequency")


def _label(psdu: bytes, mode: "wlan.Mode") -> str:
    if not psdu:
        return "NDP"
    return "A-MPDU" if mode.aggregation else str(frame_fields(psdu)["type"])


def _write_packets(
    arguments: argparse.Namespace, packets: Packets, clock: Clock, writer: RecordingWriter
) -> dict[str, Any]:
    gap = round(arguments.gap * clock.sample_rate)
    bursts = wlan.BurstWriter(
        degree=11,  # Any seed: Seeds keeps to those of each packet's format.
        window=arguments.window,
        oversample=clock.oversample,
        level=arguments.level,
        lead_in=gap,
        interval=round((arguments.interval or 0) * clock.sample_rate),
        sample_rate=clock.sample_rate * clock.divider if clock.slowdown == 1 else None,
    )
    seeds = Seeds(arguments.seed, arguments.advance_seed)
    sent = 0
    with progress_bar(packets.count, "packet") as bar:
        for psdu, mode in packets:
            bursts.seed = seeds.take(psdu, mode)
            label = _label(psdu, mode)
            comment = f"{mode_words(mode, clock.divider)}, {len(psdu)} octets, seed {bursts.seed}"
            writer.write_zeros(bursts.left + gap)
            bursts.begin(psdu, mode)
            bursts.skip(gap)
            writer.write_packet(bursts.take(bursts.packet_size, packets.antennas), label, comment)
            sent += 1
            bar.update()
    # With an interval the file lasts a whole number of them, so that it can be looped.
    writer.write_zeros(max(bursts.left, gap))
    writer.finish()
    return {"packets": sent, "clamped": bursts.clamped, "samples": writer.length}


def _to_file(
    arguments: argparse.Namespace, packets: Packets, mode: "wlan.Mode", clock: Clock
) -> dict[str, Any]:
    path = arguments.output
    refuse_terminal(path)
    if packets.count is None and str(path) != "-" and not path.is_fifo():
        raise ValueError("--repeat 0 would fill the disk; give a count, a pipe or a radio")
    description = Description(
        type_for(path, arguments.type),
        clock.sample_rate,
        mode.bandwidth // clock.divider,
        packets.antennas,
        [Segment(frequency=frequency_from(arguments, mode.bandwidth))],
        oversample=None if clock.slowdown == 1 else clock.oversample,
    )
    with output_files(arguments.files) as create:
        writer = RecordingWriter(path, is_bare(path, arguments.type), description, create)
        result = _write_packets(arguments, packets, clock, writer)
    return {**result, "files": [str(each) for each in writer.paths]}


def _to_radio(
    arguments: argparse.Namespace, packets: Packets, mode: "wlan.Mode", clock: Clock
) -> dict[str, Any]:
    frequency = frequency_from(arguments, mode.bandwidth) or 0.0
    radio = radios.Radio(arguments.radio, frequency, arguments.gain, arguments.antenna)
    if packets.count is None:
        note(f"sending on {frequency / 1e6:g} MHz until Ctrl-C")
    usual_interval = BEACON_INTERVAL if only_beacon(arguments) else 0.0
    seeds = Seeds(arguments.seed, arguments.advance_seed)
    sent = radio.send(
        (
            (psdu, {**own.as_dict(), "scrambler_seed": seeds.take(psdu, own)})
            for psdu, own in packets
        ),
        mode,
        window=arguments.window,
        oversample=clock.oversample,
        level=arguments.level,
        gap=arguments.gap,
        interval=usual_interval if arguments.interval is None else arguments.interval,
        sample_rate=clock.sample_rate,
        antennas=packets.antennas,
        clock_divider=clock.divider * clock.slowdown,
    )
    if sent.interrupted and packets.count is not None:
        raise KeyboardInterrupt
    result = {"packets": sent.frames, "clamped": sent.clamped, "radio": arguments.radio}
    return {**result, "sample_rate": sent.sample_rate}


def _summary(result: dict[str, Any], words: str) -> str:
    rate = result["sample_rate"] / 1e6
    text = f"{counted(result['packets'], 'packet')} ({words}) at {rate:g} MS/s"
    if "radio" in result:
        return f"sent {text} through {result['radio']}"
    return f"wrote {text}, {result['samples']} samples, to {' and '.join(result['files'])}"


def run(arguments: argparse.Namespace) -> int:
    _check(arguments)
    mode = chosen_mode(arguments)
    if arguments.seed is not None and not 1 <= arguments.seed <= last_seed(mode):
        raise ValueError(f"--seed is {arguments.seed}, but must be 1 to {last_seed(mode)}")
    clock = clock_from(arguments, mode)
    on_air = arguments.radio is not None
    usual_repeat = 0 if on_air and only_beacon(arguments) else 1
    repeat = usual_repeat if arguments.repeat is None else arguments.repeat
    with contextlib.ExitStack() as files:
        packets = Packets(arguments, mode, repeat, files)
        result = (_to_radio if on_air else _to_file)(arguments, packets, mode, clock)
    result = {"version": 1, "sample_rate": clock.sample_rate, **result, "mode": mode.as_dict()}
    if result["clamped"]:
        note(f"{counted(result['clamped'], 'value')} clamped to full scale; lower --level")
    words = "modes as captured" if arguments.captured_mode else mode_words(mode, clock.divider)
    text = json.dumps(result) if arguments.json else printable(_summary(result, words))
    print(text, file=sys.stderr if str(arguments.output) in ("-", "/dev/stdout") else sys.stdout)
    return 0
