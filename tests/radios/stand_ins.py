# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs programs on the stand-in radios, without a network, and reads what they recorded."""

import os
import struct
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from gnuradio import wlan

sys.path.append(str(Path(__file__).resolve().parents[1] / "python"))
import support  # noqa: E402

HACKRF_BUFFER = 131072


def waveform(psdu, mode, padding=(0, 0), level=wlan.transmitter().level(), **options):
    """What the transmitter block must put out: [antenna, sample]."""
    samples = wlan.transmit(psdu, mode, **options) * np.float32(level * np.sqrt(mode.n_sts))
    clamped = samples.view(np.float32).clip(-1, 1).view(np.complex64)
    return np.pad(clamped, ((0, 0), padding))


def on_the_air(packets):
    """The packets one after another, with a little noise."""
    samples = np.hstack([np.pad(packet, 500) for packet in packets])
    noise = np.random.default_rng(1).standard_normal(2 * samples.size).view(complex)
    return samples + 0.002 * noise


def at_two_antennas(frames, mode):
    """The packets after a fading channel, as [antenna, sample]."""
    sent = np.hstack([np.pad(wlan.transmit(f, mode) / 4, ((0, 0), (500, 500))) for f in frames])
    heard = wlan.FadingChannel("tgn_d", n_tx=mode.n_sts, n_rx=2).apply(sent)
    noise = np.random.default_rng(1).standard_normal((2, 2 * heard.shape[1])).view(complex)
    return heard + 0.002 * noise


def captured(path):
    """The frames in a pcap file, without their radiotap headers."""
    rest, frames = path.read_bytes()[24:] if path.exists() else b"", []
    while len(rest) >= 16 and len(rest) >= 16 + (size := struct.unpack_from("<I", rest, 8)[0]):
        record, rest = rest[16:16 + size], rest[16 + size:]
        frames.append(record[struct.unpack_from("<H", record, 2)[0]:])
    return frames


def assert_close(packets, wanted):
    assert [p.shape for p in packets] == [w.shape for w in wanted]
    np.testing.assert_array_less(np.abs(np.hstack(packets) - np.hstack(wanted)), 1e-6)


class StandIn:
    """A folder to run programs in, for the length of a test. A subclass adds a radio."""

    def __init__(self, test):
        self.test = test
        self.folder = support.scratch_folder(test)
        self.environment = {
            **os.environ,
            "WLAN_STAND_IN": str(self.folder),
            "QT_QPA_PLATFORM": "offscreen",
            "XDG_RUNTIME_DIR": str(self.folder),
            "XDG_CONFIG_HOME": str(self.folder),
        }

    def load(self, name, package, search_path):
        libraries = support.BUILD / "tests" / "radios" / name
        if not any(libraries.glob("*.so")):
            support.skip(f"the stand-in {name} was not built: it needs {package}")
        others = self.environment.get(search_path)
        self.environment[search_path] = f"{libraries}:{others}" if others else str(libraries)

    def run(self, *words, **options):
        words = (*support.in_empty_network(), *words)
        return support.run_program(*words, env=self.environment, cwd=self.folder, **options)

    def run_python(self, code, **options):
        return self.run(sys.executable, "-c", code, **options)

    def start(self, *words):
        """Starts a program that runs on. Its input is a pipe; what it prints is in log()."""
        with open(self.folder / "log.txt", "w") as log:
            self.program = subprocess.Popen(
                [*support.in_empty_network(), *map(str, words)],
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
                text=True,
                env=self.environment,
                cwd=self.folder,
            )
        for step in (self.program.stdin.close, self.program.wait, self.program.kill):
            self.test.addCleanup(step)

    def wait_for_end(self, signal=None):
        if signal is not None:
            self.program.send_signal(signal)
        self.test.assertEqual(self.program.wait(support.TIMEOUT), 0, self.log())

    def log(self):
        return (self.folder / "log.txt").read_text()

    def wait_until(self, condition):
        """Waits while the program from start() runs."""

        def holds():
            time.sleep(0.05)
            self.test.assertIsNone(self.program.poll(), self.log())
            return condition()

        support.wait_until(holds)

    def lines(self, name):
        path = self.folder / name
        return path.read_text().split("\n")[:-1] if path.exists() else []

    def settings(self, *names):
        """The last value of each, as a number where it is one."""
        last = dict(line.split(" ", 1) for line in self.lines("settings.txt"))
        return [float(last[n]) if last[n][0].isdigit() else last[n] for n in names]

    def was_opened(self):
        return (self.folder / "settings.txt").exists()


@dataclass
class Burst:
    time: float | None
    samples: np.ndarray  # [antenna, sample]


class Usrp(StandIn):
    def __init__(self, test, master_clock_rate=200e6):
        super().__init__(test)
        self.load("usrp", "libuhd-dev", "UHD_MODULE_PATH")
        self.environment["WLAN_STAND_IN_CLOCK"] = str(master_clock_rate)

    def bursts(self):
        """The bursts that have ended. Every sample must lie in one, and none in two."""
        sends = [line.split() for line in self.lines("sends.txt")]
        channels = [np.fromfile(path, np.complex64) for path in sorted(self.folder.glob("tx*"))]
        bursts, position, start = [], 0, None
        for count, first, last, timed, seconds in sends:
            if count == "0":  # The sink marks its own start and stop with empty sends.
                continue
            self.test.assertEqual(first == "1", start is None, f"at sample {position}")
            if start is None:
                start, start_time = position, float(seconds) if timed == "1" else None
            position += int(count)
            if last == "1":
                bursts.append(Burst(start_time, np.array([c[start:position] for c in channels])))
                start = None
        return bursts

    def packets(self):
        return [burst.samples for burst in self.bursts()]

    def play(self, samples):
        """[sample], or [antenna, sample] for two."""
        for name, row in zip(("rx.cf32", "rx1.cf32"), np.atleast_2d(samples)):
            row.astype(np.complex64).tofile(self.folder / name)


class Soapy(StandIn):
    def __init__(self, test):
        super().__init__(test)
        self.load("soapy", "libsoapysdr-dev", "SOAPY_SDR_PLUGIN_PATH")
        self.environment["SOAPY_SDR_ROOT"] = str(self.folder)  # So no real driver is loaded.

    def packets(self):
        """Each stretch that is not silent on the first antenna, as [antenna, sample]."""
        samples = np.array([np.fromfile(p, np.complex64) for p in sorted(self.folder.glob("tx*"))])
        loud = np.flatnonzero(samples[0])
        runs = np.split(loud, np.flatnonzero(np.diff(loud) > 100) + 1)
        return [samples[:, run[0]:run[-1] + 1] for run in runs]

    play = Usrp.play


class HackRf(StandIn):
    def __init__(self, test):
        super().__init__(test)
        self.load("hackrf", "libhackrf-dev", "LD_LIBRARY_PATH")
        if not any(Path("/usr/lib").glob("*/SoapySDR/modules*/libHackRFSupport.so")):
            support.skip("the SoapyHackRF driver is not installed")
        self._pieces, self._read = [], 0

    def stretches(self):
        """Each stretch of the recording that silence has ended: its start and its samples."""
        path = self.folder / "tx.cs8"
        size = path.stat().st_size // (2 * HACKRF_BUFFER) * HACKRF_BUFFER if path.exists() else 0
        if size > self._read:
            pairs = np.fromfile(path, np.int16, size - self._read, offset=2 * self._read)
            loud = np.flatnonzero(pairs)
            for run in np.split(loud, np.flatnonzero(np.diff(loud) > 100) + 1):
                if run.size > 0 and run[-1] + 100 >= pairs.size:
                    size = self._read + run[0]
                elif run.size > 0:
                    parts = pairs[run[0]:run[-1] + 1].view(np.int8) / np.float32(127)
                    self._pieces.append((self._read + run[0], parts.view(np.complex64)[None]))
            self._read = size
        return self._pieces

    def packets(self):
        return [samples for _, samples in self.stretches()]

    def play(self, samples):
        parts = samples.astype(np.complex64).view(np.float32)
        np.round(parts * 127).astype(np.int8).tofile(self.folder / "rx.cs8")
