# SPDX-License-Identifier: GPL-3.0-or-later
"""CPU time and memory of each kind of work, at a usual size and at about ten times that.

Each run has a process of its own. Memory is its peak, above what it held before the work.
"""

import contextlib
import gzip
import multiprocessing
import os
import re
import shutil
import statistics
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from gnuradio import wlan
from gnuradio.wlan import cli

RUNS = 3
PACKETS = 20  # Of each call of the library.
FRAME = wlan.data_frame(np.random.default_rng(1).bytes(1464))
HE_80 = "--format he --mcs 7 --bandwidth 80"


def command(line):
    def run():
        with open(os.devnull, "w") as nowhere:
            with contextlib.redirect_stdout(nowhere), contextlib.redirect_stderr(nowhere):
                status = cli.main(line.split())
        assert status == 0, line

    return run


def tx(count, options=HE_80, name="x.cs8"):
    return command(f"tx --hex {FRAME.hex()} {options} --repeat {count} -o {name}")


def rx_two_antennas(count):
    tx(count, HE_80 + " --streams 2", "x.sigmf-meta --type cs8")()
    return command("rx x.sigmf-meta -q --pcap x.pcap --csi x.npz --jsonl x.jsonl")


def rx_compressed(count):
    tx(count)()
    with open("x.cs8", "rb") as plain, gzip.open("x.cs8.gz", "wb", 1) as packed:
        shutil.copyfileobj(plain, packed)
    return command("rx x.cs8.gz --sample-rate 80M --bandwidth 80 -q")


def tx_compressed_capture(count):
    tx(count, "--mcs 7")()
    command("rx x.cs8 -q --pcap x.pcap")()
    Path("x.pcap.gz").write_bytes(gzip.compress(Path("x.pcap").read_bytes(), 1))
    return command("tx x.pcap.gz --mcs 7 -o y.cs8")


def analyze(count):
    tx(count, name="x.cf32")()
    return command("analyze x.cf32 --sample-rate 80M --bandwidth 80")


def vectors(count):
    return command(f"vectors he random:1500 --mcs 7 --frames {count} -o golden")


def compare(count):
    vectors(count)()
    return command(f"compare he random:1500 --mcs 7 --frames {count} golden/coded.mem")


def link(send, frames, bandwidth, antennas=1):
    """Sends and receives packets of so many frames each."""

    def run():
        receiver = wlan.StreamReceiver(bandwidth, antennas=antennas)
        found = sum(len(receiver.process(send())) for _ in range(PACKETS))
        assert found + len(receiver.flush()) == PACKETS * frames

    return run


def streams(count):
    mode = wlan.Mode("he", 7, 80, streams=count)
    return link(lambda: wlan.transmit(FRAME, mode), 1, 80, count)


def width(megahertz):
    mode = wlan.Mode("eht", 7, megahertz)
    return link(lambda: wlan.transmit(FRAME, mode), 1, megahertz)


def ofdma(count):
    users = [wlan.User(FRAME, sta_id=number, mcs=7) for number in range(count)]
    mode = wlan.Mode("he", bandwidth=160)
    return link(lambda: wlan.transmit_ofdma(users, mode, allocation=0), count, 160)


def ampdu(count):
    mode = wlan.Mode("he", 11, 160, aggregation=True)
    return link(lambda: wlan.transmit(wlan.aggregate([FRAME] * count, mode=mode), mode), count, 160)


def a_ppdu(count):
    return link(lambda: wlan.transmit_a_ppdu([FRAME] * count, wlan.Mode("edmg", 12)), count, 2160)


CASES = [
    ("`tx`: frames", tx, 2000, 20000),
    ("`tx` from a gzipped pcap: frames", tx_compressed_capture, 2000, 20000),
    ("`rx` of two antennas, with pcap, CSI and JSON: frames", rx_two_antennas, 500, 5000),
    ("`rx` of a gzipped recording: frames", rx_compressed, 500, 5000),
    ("`analyze`: frames", analyze, 200, 2000),
    ("`vectors`: frames", vectors, 20, 200),
    ("`compare`: frames", compare, 20, 200),
    ("Streams and antennas", streams, 1, 8),
    ("Bandwidth in MHz", width, 20, 320),
    ("OFDMA users", ofdma, 7, 74),
    ("Frames in an A-MPDU", ampdu, 32, 320),
    ("PPDUs in an A-PPDU", a_ppdu, 16, 160),
]


def mebibytes(name):
    return int(re.search(rf"{name}:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1024


def measure(prepare, size):
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        work = prepare(size)
        Path("/proc/self/clear_refs").write_text("5")  # Resets the peak.
        before, start = mebibytes("VmRSS"), time.process_time()
        work()
        return time.process_time() - start, mebibytes("VmHWM") - before


def main(words):
    with contextlib.closing(multiprocessing.Pool(1, maxtasksperchild=1)) as pool:
        for title, prepare, *sizes in CASES:
            if words and prepare.__name__ not in words:
                continue
            runs = [[pool.apply(measure, (prepare, size)) for size in sizes] for _ in range(RUNS)]
            (time_1, memory_1), (time_10, memory_10) = (
                map(statistics.median, zip(*results)) for results in zip(*runs)
            )
            print(
                f"| {title} | {sizes[0]} and {sizes[1]} | {time_1:.2g} and {time_10:.2g} "
                f"| {memory_1:.0f} and {memory_10:.0f} |",
                flush=True,
            )
    pool.join()


if __name__ == "__main__":
    main(sys.argv[1:])
