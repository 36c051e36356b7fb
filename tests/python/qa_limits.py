# SPDX-License-Identifier: GPL-3.0-or-later
"""Every limit of docs/limits.md holds, and input past it is refused under a cap on memory and time.

Each trial runs in a process of its own, in which taking too much ends that trial alone.
"""

import contextlib
import io
import itertools
import multiprocessing
import os
import re
import resource
import zipfile
from pathlib import Path
from typing import Callable, NamedTuple

import numpy as np
from gnuradio import gr_unittest, wlan
from gnuradio.wlan import cli
from support import SOURCE, scratch_folder

MEMORY = 256 << 20
CPU_SECONDS = 5
# Four times the memory allowed. Made beforehand, it takes none as long as nobody writes to it.
ZEROS = np.zeros(1 << 30, np.uint8)
LARGEST_INT = 2**31 - 1
FAST = wlan.Mode(mcs=31, bandwidth=40)
NON_HT = wlan.Mode(format="non_ht", mcs=7)
MIB = 1 << 20
ALL_26_TONE_UNITS = 0
VHT = wlan.Mode("vht", 9, 160, streams=4, aggregation=True)
HE = wlan.Mode("he", 11, 160, streams=8, aggregation=True)
EHT = wlan.Mode("eht", 13, 320, streams=8, aggregation=True)
EDMG = wlan.Mode("edmg", 21)


def command(*words):
    """Runs gr-wlan in this process, and raises its complaint."""
    with contextlib.redirect_stderr(io.StringIO()) as errors, open(os.devnull, "w") as nowhere:
        try:
            with contextlib.redirect_stdout(nowhere):
                status = cli.main([str(word) for word in words])
        except SystemExit as leaving:
            status = leaving.code
    if status != 0:
        raise ValueError(errors.getvalue())


def padded_file(name, size, start, end=b""):
    """A file of this size, with spaces in the middle. The gigabytes of a huge one are a hole."""
    with open(name, "wb") as file:
        file.write(start + b" " * min(size - len(start) - len(end), 33 * MIB))
        file.seek(size - len(end))
        file.write(end)
        file.truncate()
    return name


def read_sigmf(size):
    Path("a.sigmf-data").write_bytes(bytes(8000))
    rest = b'"global": {"core:datatype": "cf32_le", "core:sample_rate": 2e7}, "captures": []}'
    command("rx", padded_file("a.sigmf-meta", size, b"{", rest))


def compare_dump(size):
    frame = bytes(range(16))
    dump = padded_file("dump.hex", size, frame.hex(" ").encode())
    command("compare", "ht", frame.hex(), f"input={dump}")


def unpack(size):
    """A zip whose index gives this size to a capture."""
    with zipfile.ZipFile("a.zip", "w") as archive:
        archive.writestr("a.pcap", wlan.PcapWriter.header() + bytes(MIB))
        archive.infolist()[0].file_size = size
    command("tx", "a.zip", "-o", "a.cf32")


def fec_frame(body):
    frame = ZEROS[: 26 + body]
    frame[:2] = 0x88, 0x80
    return frame


def staircase(rows, columns, z):
    """A code whose parity part is the identity."""
    row = np.zeros(rows + 1, int) - 1
    row[0] = 0
    parity = np.resize(row, (rows, rows))
    matrix = np.hstack([np.zeros((rows, columns - rows), int), parity])
    return wlan.LdpcCode.from_prototype(matrix, z)


def dense_parity(size):
    """A code with this many parity bits, which only elimination can solve for."""
    count = next(count for count in (8, 17, 127) if size % count == 0)
    matrix = np.random.default_rng(1).integers(0, size // count, (count, count + 1))
    matrix[:, 1:][np.eye(count, dtype=bool)] = -1
    return wlan.LdpcCode.from_prototype(matrix, size // count)


def send(*options):
    command("tx", "--beacon", "a", "-o", "a.cf32", *options)


def of_psdu(most, mode):
    """Where the largest waveform is more than the memory allowed, or longer than a packet."""
    calls = [lambda psdu, call=call: call(psdu, mode) for call in (wlan.encode, wlan.transmit)]
    return of_octets(f"{most} octets", most, *calls)._replace(slow_at_the_limit=most > 2 * MIB)


def send_users(count):
    users = [wlan.User(bytes(30), sta_id % 2000) for sta_id in range(count)]
    wlan.transmit_ofdma(users, wlan.Mode("he", bandwidth=160), allocation=ALL_26_TONE_UNITS)


def error_rates(snr, workers=1):
    wlan.error_rates(wlan.PsduLink(wlan.Mode(), 20), snr, max_frames=1, workers=workers)


class Limit(NamedTuple):
    stated: str  # As the table has it.
    most: int
    attempts: list[Callable]  # Each takes the size to try.
    far: int = LARGEST_INT
    named: int = 0  # The number that a refusal names, if that is not `most`.
    slow_at_the_limit: bool = False


def of_octets(stated, most, *calls):
    return Limit(stated, most, [lambda n, call=call: call(ZEROS[:n]) for call in calls], len(ZEROS))


def of_option(stated, most, name, *makers):
    return Limit(stated, most, [lambda n, make=make: make(**{name: n}) for make in makers])


LIMITS = {
    "HT PSDU": of_octets(
        "65535 octets",
        65535,
        lambda psdu: wlan.encode(psdu, FAST),
        lambda psdu: wlan.stages(psdu, FAST),
        lambda psdu: wlan.transmit(psdu, FAST),
        lambda psdu: wlan.ldpc_parameters(len(psdu), FAST),
        lambda psdu: wlan.data_frame(psdu[28:]),
    ),
    "Non-HT PSDU": of_octets("4095 octets", 4095, lambda psdu: wlan.transmit(psdu, NON_HT)),
    "OFDM packet": Limit(
        "5484 µs",
        4424,
        [lambda n: wlan.transmit(ZEROS[:n], wlan.Mode())],
        far=65535,
        named=5484,
    ),
    "Frame in an HT A-MPDU": of_octets("4095 octets", 4095, lambda frame: wlan.aggregate([frame])),
    "HT A-MPDU": Limit(
        "65535 octets", 8192, [lambda n: wlan.aggregate(itertools.repeat(b"abc", n))], named=65535
    ),
    "802.11b PSDU": of_psdu(4095, wlan.Mode("dsss", 3)),
    "VHT A-MPDU": of_psdu(1048575, VHT),
    "HE A-MPDU": of_psdu(6500631, HE),
    "EHT A-MPDU": of_psdu(15523200, EHT),
    "VHT frame": of_octets(
        "11454 octets",
        11454,
        lambda frame: wlan.transmit(frame, VHT.replace(aggregation=False)),
        lambda frame: wlan.aggregate([frame], mode=VHT),
    )._replace(far=MIB - 1),
    "HE or EHT frame": of_octets(
        "16383 octets",
        16383,
        *(lambda frame, mode=mode: wlan.aggregate([frame], mode=mode) for mode in (HE, EHT)),
    ),
    "Frame written to a pcap": of_octets(
        "16777216 octets",
        16777216,
        lambda psdu: wlan.PcapWriter(os.devnull).write(wlan.CapturedFrame(psdu)),
    ),
    "DMG PSDU": of_psdu(262143, wlan.Mode("dmg", 12)),
    "DMG control PSDU": of_psdu(1023, wlan.Mode("dmg", 0))._replace(far=262143),
    "60 GHz packet": Limit(
        "2000 µs",
        2288,
        [
            lambda n: wlan.transmit_a_ppdu(itertools.repeat(b"a", n), EDMG),
            lambda n: wlan.transmit_a_ppdu(itertools.repeat(ZEROS[:MIB], n - 2287), EDMG),
        ],
        named=2000,
    ),
    "Antennas": Limit(
        "8",
        8,
        [
            lambda n: wlan.StreamReceiver(320, antennas=n),
            lambda n: wlan.receiver(antennas=n),
            lambda n: wlan.receive(ZEROS.view(np.complex64)[: 100 * n].reshape(n, 100)),
            lambda n: wlan.FadingChannel("tgn_f", 320e6, n_tx=n, n_rx=n),
            lambda n: wlan.WaveformLink(wlan.Mode(), antennas=n),
            lambda n: wlan.Mode("eht", streams=n),
        ],
        far=MIB,
    ),
    "OFDMA users": Limit("74", 74, [send_users], far=100_000),
    "OFDM bandwidth": of_option(
        "320 MHz",
        320,
        "bandwidth",
        wlan.StreamReceiver,
        wlan.receiver,
        lambda bandwidth: wlan.transmit(b"a", EHT.replace(bandwidth=bandwidth)),
    ),
    "Receiver threads": of_option("2", 2, "threads", wlan.StreamReceiver, wlan.receiver),
    "Frames in a built A-MPDU": Limit(
        "64",
        64,
        [
            lambda n: wlan.frame_builder(frame_type="qos_data", aggregate=n),
            lambda n: command("tx", "--hex", "00", "--aggregate", n, "-o", "a.cf32"),
        ],
    ),
    "SSID": Limit("32 octets", 32, [lambda n: wlan.beacon_frame("s" * n)], far=MIB),
    "MAC FEC frame body": Limit(
        "60791 octets", 60791, [lambda n: wlan.mac_fec_encode(fec_frame(n))], named=65535
    ),
    "Queue of a transmitter or modulator": of_option(
        "1048576 frames", MIB, "queue_size", wlan.transmitter, wlan.ofdm_modulator
    ),
    "Zero padding of a burst": Limit(
        "2^28 samples",
        2**28,
        [lambda n, key=key: wlan.transmitter(**{key: n}) for key in ("lead_in", "tail", "gap")],
    ),
    "Wait for an A-MPDU to fill": of_option("3600 s", 3600, "max_delay", wlan.frame_builder),
    "Prototype: Z": Limit("1024", 1024, [lambda n: staircase(1, 2, n)]),
    "Prototype: columns": Limit("128", 128, [lambda n: staircase(1, n, 1)], far=MIB),
    "Prototype: codeword": Limit(
        "65536 bits", 512, [lambda n: staircase(64, 128, n)], far=1024, named=65536
    ),
    "Prototype: dense parity": Limit("4096 bits", 4096, [dense_parity], far=127 * 511),
    "LDPC iterations": of_option(
        "10000",
        10000,
        "max_iterations",
        wlan.ldpc_decoder,
        wlan.receiver,
        wlan.StreamReceiver,
        lambda **most: wlan.LdpcCode.ht(648, "1/2").decode(np.zeros(648, np.float32), **most),
    ),
    "One call of the Viterbi decoder": Limit(
        "2^26 bits",
        2**26,
        [lambda n: wlan.bcc_decode(ZEROS.view(np.float32)[: 2 * n])],
        far=2**27,
        slow_at_the_limit=True,
    ),
    "EDMG PN sequence": Limit("2^24 bits", 2**24, [wlan.edmg_pn_sequence]),
    "Hex or binary frame file": Limit(
        "1 MiB",
        MIB,
        [lambda n: command("tx", padded_file("a.hex", n, b"00 01"), "-o", "a.cf32")],
    ),
    "Matrix file": Limit(
        "8 MiB", 8 * MIB, [lambda n: wlan.LdpcCode.from_file(padded_file("h", n, b"0 0"), 4)]
    ),
    "Decompressed capture or array": Limit("1 GiB", 1 << 30, [unpack], slow_at_the_limit=True),
    "SigMF metadata": Limit("16 MiB", 16 * MIB, [read_sigmf], named=16),
    "Dump for `gr-wlan compare`": Limit("32 MiB", 32 * MIB, [compare_dump], slow_at_the_limit=True),
    "Word of a golden vector": Limit(
        "4096 bits",
        4096,
        [lambda n: command("vectors", "ht", "0001", "--width", n, "-o", "out")],
    ),
    "Gap or interval of `gr-wlan tx`": Limit(
        "60 s",
        60,
        [lambda n, key=key: send(key, f"{n}s") for key in ("--gap", "--interval")],
        slow_at_the_limit=True,
    ),
    "Sample rate of a recording": Limit(
        "64 times", 1280, [lambda n: wlan.Resampler(n * 1e6, 20e6)]
    ),
    "SNR of an error rate": of_option("60 dB", 60, "snr", error_rates),
    "Workers of an error rate run": Limit(
        "10000", 10000, [lambda n: error_rates(snr=9, workers=n)], slow_at_the_limit=True
    ),
    "Curves of `gr-wlan per`": Limit(
        "1000",
        1000,
        [lambda n: command("per", "--length", ",".join(map(str, range(5, n + 5))))],
        far=60000,
        slow_at_the_limit=True,
    ),
}


def outcome_under_caps(attempt, size, folder):
    """None if the attempt succeeds, or else its exception's type and text."""

    def child(pipe):
        os.chdir(folder)
        mapped = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (mapped + MEMORY, mapped + MEMORY))
        resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))
        try:
            attempt(size)
            pipe.send(None)
        except Exception as error:
            pipe.send(f"{type(error).__name__}: {error}")

    ours, theirs = multiprocessing.Pipe(duplex=False)
    process = multiprocessing.get_context("fork").Process(target=child, args=[theirs])
    process.start()
    process.join()
    return ours.recv() if ours.poll() else f"ended with status {process.exitcode}"


class Limits(gr_unittest.TestCase):
    def test_the_manual_states_these_limits(self):
        table = (SOURCE / "docs/limits.md").read_text(encoding="utf-8").partition("\n## ")[0]
        rows = dict(re.findall(r"^\| (.*?) \| (.*?) \|", table, re.MULTILINE)[2:])
        self.assertEqual(list(rows), list(LIMITS))
        for name, limit in LIMITS.items():
            self.assertIn(limit.stated, rows[name])

    def test_each_limit_is_reached_and_not_passed(self):
        folder = scratch_folder(self)
        for name, limit in LIMITS.items():
            named = limit.named or limit.most
            for number, attempt in enumerate(limit.attempts):
                with self.subTest(name, attempt=number):
                    if not limit.slow_at_the_limit:
                        self.assertIsNone(outcome_under_caps(attempt, limit.most, folder))
                    for size in (limit.most + 1, limit.far):
                        outcome = str(outcome_under_caps(attempt, size, folder))
                        self.assertRegex(outcome, rf"^ValueError: .*\b{named}\b")

    def test_the_caps_bite(self):
        folder = scratch_folder(self)
        outcome = outcome_under_caps(lambda n: ZEROS[:n].copy(), len(ZEROS), folder)
        self.assertIn("MemoryError", outcome)


if __name__ == "__main__":
    gr_unittest.run(Limits)
