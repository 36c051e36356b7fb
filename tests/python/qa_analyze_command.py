# SPDX-License-Identifier: GPL-3.0-or-later
"""gr-wlan analyze: its table, JSON, figure, exit status and memory."""

import fcntl
import json
import os
import select
import struct
import subprocess
import sys
import termios

from gnuradio import gr_unittest, wlan

import support
from impairments import recording

MODE = wlan.Mode(mcs=7)
PEAK_MEMORY = """
import sys
from gnuradio.wlan import cli
cli.main(sys.argv[1:])
print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
"""


class qa_analyze_command(gr_unittest.TestCase):
    def setUp(self):
        self.folder = support.scratch_folder(self)

    def saved(self, samples, name="dut.cf32"):
        samples.tofile(self.folder / name)
        return self.folder / name

    def test_exit_status(self):
        clean, noisy = self.saved(recording(MODE)), self.saved(recording(MODE, snr=25), "b.cf32")
        fast = self.saved(recording(MODE, rate=80e6), "c.cf32")
        for words, status, verdict in (
            ([clean], 0, "PASS (not tested: Carrier error, Spectral mask)"),
            ([clean, "--require-all"], 4, "PASS (not tested: Carrier error, Spectral mask)"),
            ([fast, "--require-all", "--sample-rate", "80M", "--channel", 6], 0, "PASS"),
            ([noisy, "--channel", 6], 3, "FAIL: EVM (not tested: Spectral mask)"),
            ([clean, "--formats", "non_ht"], 4, "NOT TESTED: no packet could be measured"),
        ):
            result, out, _ = support.call_command("analyze", *words)
            self.assertEqual((result, out.splitlines()[-1]), (status, verdict))

    def test_json_of_two_chains(self):
        chains = recording(wlan.Mode(mcs=12), skew=2, snr=40)
        paths = [self.saved(chain, f"{i}.cf32") for i, chain in enumerate(chains)]
        lines = self.folder / "packets.jsonl"
        _, out, _ = support.call_command("analyze", *paths, "--json", "--packets", lines)
        report = json.loads(out, parse_constant=self.fail)
        self.assertAlmostEqual(report["iq_skew"], 2, delta=0.1)
        self.assertEqual((report["version"], report["mode"]["mcs"]), (1, 12))
        self.assertEqual((len(report["evm_streams"]), report["mask_margin"]), (2, None))
        self.assertEqual(report["tests"][0]["limit"], -19)
        starts = [json.loads(line)["start"] for line in lines.read_text().splitlines()]
        self.assertEqual(starts, [packet.start for packet in wlan.receive(chains)])

    def test_a_real_access_point(self):
        capture = support.outside_file("ofdm/captures/conducted_dot11n_65mbps.cs16")
        status, out, _ = support.call_command("analyze", capture, "--plot", self.folder / "a.png")
        self.assertEqual((self.folder / "a.png").read_bytes()[:4], b"\x89PNG")
        self.assertRegex(out, r"HT MCS 7, 20 MHz: 3 packets\n.*\n  EVM +-29\.\d dB +-28.0 dB\* ")
        # The recorder's filter droops by 12 dB.
        self.assertRegex(out, r"Flatness +-11\.\d dB +-6.0 dB +-5\.\d dB +FAIL")
        self.assertEqual(status, 3)

    def test_a_files_name_stays_text_in_the_figure(self):
        path = self.saved(recording(MODE, count=1), "$\\bad{$.cf32")
        support.call_command("analyze", path, "--plot", self.folder / "a.pdf")
        self.assertEqual((self.folder / "a.pdf").read_bytes()[:4], b"%PDF")

    def test_refusals_leave_no_file(self):
        path = self.saved(recording(MODE, count=1))
        for words, cause in (
            (["--plot", self.folder / "a.jpg"], ".png, .svg or .pdf"),
            (["--plot", self.folder / "a.png", "--group", 1], "group is 1"),
            (["--packets", path], "also an input"),
            (["--address", "nobody"], "address"),
        ):
            status, _, errors = support.call_command("analyze", path, *words)
            self.assertEqual(status, 1)
            self.assertIn(cause, errors)
            self.assertEqual(list(self.folder.iterdir()), [path])

    def test_a_terminal_shows_progress(self):
        screen, terminal = os.openpty()
        self.addCleanup(os.close, screen)
        self.addCleanup(os.close, terminal)
        fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
        words, pipe = ["gr-wlan", "analyze", "-", "--type", "cf32"], subprocess.PIPE
        with subprocess.Popen(words, stdin=pipe, stdout=pipe, stderr=terminal) as command:

            def has_shown():
                command.stdin.write(bytes(100_000))
                return select.select([screen], [], [], 0.02)[0]

            command.stdin.write(recording(MODE).tobytes())
            support.wait_until(has_shown)
            out = command.communicate(timeout=support.TIMEOUT)[0]
        self.assertIn(b"S/s]", os.read(screen, 10000))
        self.assertTrue(out.startswith(b"HT MCS 7, 20 MHz: 4 packets"))

    def test_other_formats_have_a_table_and_a_figure(self):
        for mode, rate, heading, row, n_axes in (
            (wlan.Mode("dsss", mcs=3), 80e6, "DSSS 11 Mb/s, 20 MHz", "Power ramps", 5),
            (wlan.Mode("dmg", mcs=9), 7.04e9, "DMG MCS 9, 2160 MHz", "Carrier leakage", 5),
            (wlan.Mode("eht", mcs=13), 80e6, "EHT MCS 13, 20 MHz", "Flatness", 7),
        ):
            samples = recording(mode, rate=rate, count=1, length=3000)
            words = "--sample-rate", rate, "--frequency", 2437e6, "--require-all"
            status, out, _ = support.call_command("analyze", self.saved(samples), *words)
            self.assertRegex(out, rf"(?s)^{heading}: 1 packet\n.*  {row} [^\n]* pass")
            self.assertEqual(status, 0)
            self.assertEqual(len(wlan.analyze(samples, mode.bandwidth, rate).figure().axes), n_axes)

    def test_memory_is_flat(self):
        stretch = recording(MODE, count=50, length=300).tobytes() + bytes(3_000_000)
        peaks = []
        for repeats in (8, 32):
            words = [sys.executable, "-c", PEAK_MEMORY, "analyze", "-", "--type", "cf32"]
            out = support.run_program(*words, input=stretch * repeats, text=False).stdout
            self.assertIn(b"%d packets" % (50 * repeats), out)
            peaks.append(int(out.split()[-1]))
        self.assertLess(peaks[1] - peaks[0], 4000)  # KiB, for 85 MB more


if __name__ == "__main__":
    gr_unittest.main()
