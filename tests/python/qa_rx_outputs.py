# SPDX-License-Identifier: GPL-3.0-or-later
"""The files that gr-wlan rx writes are what their suffix says, and outlive a live run."""

import json
import os
import resource
import signal
import subprocess
from pathlib import Path

import numpy as np
import scipy.io
import support
import wireshark
from file_cases import FRAME, InFolder
from gnuradio import gr_unittest, wlan

SAMPLES = np.tile(np.pad(wlan.transmit(FRAME, wlan.Mode(mcs=3))[0], 1000), 5).tobytes()
LIVE = "gr-wlan rx - --type cf32 --pcap a.pcap --jsonl a.jsonl".split()


class Outputs(InFolder):
    def assert_kept(self, *others, frames=5, lines=5):
        reader = wlan.PcapReader("a.pcap")
        self.assertEqual([each.psdu for each in reader], [FRAME] * frames)
        self.assertFalse(reader.cut_off)
        psdus = [json.loads(line)["psdu"] for line in Path("a.jsonl").read_text().splitlines()]
        self.assertEqual(psdus, [FRAME.hex()] * lines)
        self.assertEqual(sorted(os.listdir()), sorted(["a.jsonl", "a.pcap", *others]))

    def signalled(self, number, csi):
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        with subprocess.Popen([*LIVE, "--csi", csi], **pipes) as process:
            process.stdin.write(SAMPLES)
            process.stdin.flush()
            for _ in range(5):
                self.assertIn(b"FCS ok", process.stdout.readline())
            process.send_signal(number)
            status = process.wait(support.TIMEOUT)
        self.assert_kept(csi)
        self.assertEqual(np.load(csi)["fcs_ok"].tolist(), [True] * 5)
        return status

    def test_a_killed_run_keeps_every_frame(self):
        Path("a.pcap").write_bytes(b"old" * 9999)
        self.assertEqual(self.signalled(signal.SIGKILL, "a.npy"), -signal.SIGKILL)

    def test_a_hang_up_ends_the_stream(self):
        self.addCleanup(signal.signal, signal.SIGHUP, signal.signal(signal.SIGHUP, signal.SIG_DFL))
        self.assertEqual(self.signalled(signal.SIGHUP, "a.npz"), 0)

    def test_a_closed_standard_output_loses_nothing(self):
        reading, writing = os.pipe()
        os.close(reading)
        ended = subprocess.run([*LIVE, "--csi", "a.mat"], input=SAMPLES, stdout=writing)
        os.close(writing)
        self.assertEqual(ended.returncode, 128 + signal.SIGPIPE)
        self.assert_kept("a.mat")
        self.assertEqual(scipy.io.loadmat("a.mat")["csi"].shape[0], 5)
        support.run_program("sh", "-c", '"$@" >&-', "sh", *LIVE, input=SAMPLES, text=False)
        self.assert_kept("a.mat")

    def test_a_full_disk_leaves_whole_records(self):
        def limit():
            resource.setrlimit(resource.RLIMIT_FSIZE, (340, 340))

        # The limit would also cut short the caches of FFTW and Python.
        apart = {"HOME": str(support.scratch_folder(self)), "PYTHONDONTWRITEBYTECODE": "1"}
        ended = support.run_program(
            *LIVE, input=SAMPLES, text=False, check=False, preexec_fn=limit, env=os.environ | apart
        )
        self.assertEqual(ended.returncode, 1)
        self.assertIn(b"File too large", ended.stderr)
        record = len(wlan.PcapWriter.record(next(wlan.PcapReader("a.pcap"))))
        self.assertLess(340 - record, os.path.getsize("a.pcap"))
        self.assert_kept(frames=(340 - 24) // record, lines=0)

    def test_a_run_that_cannot_start_leaves_the_old_files(self):
        Path("a.pcap").write_text("old")
        for options, samples in (([], b""), (["--csi", "no/a.npz"], SAMPLES)):
            ended = support.run_program(*LIVE, *options, input=samples, text=False, check=False)
            self.assertEqual((ended.returncode, os.listdir()), (1, ["a.pcap"]))
            self.assertEqual(Path("a.pcap").read_text(), "old")

    def test_each_suffix_tells_the_truth(self):
        Path("a.cf32").write_bytes(SAMPLES)
        for csi, pcap in (("a.npz", "a.pcap"), ("a.mat", "a.pcapng"), ("a.npy", "a.cap")):
            self.command("rx", "a.cf32", "--csi", csi, "--pcap", pcap)
        archive, workspace, rows = np.load("a.npz"), scipy.io.loadmat("a.mat"), np.load("a.npy")
        for name in ("csi", "start", "time", "snr", "cfo", "fcs_ok"):
            np.testing.assert_array_equal(workspace[name].squeeze(), archive[name])
            np.testing.assert_array_equal(rows[name], archive[name])
        self.assertIn("pcapng", wireshark.run("capinfos", "-t", "-T", "-r", "a.pcapng").split()[1])
        names = "frame.time_epoch", "wlan.fcs.status", "radiotap.mcs.index"
        self.assertEqual(wireshark.fields("a.pcapng", *names), wireshark.fields("a.pcap", *names))
        for option, name in (("csi", "b.csv"), ("pcap", "b.pcap.gz"), ("jsonl", "b.mat")):
            self.refused("cannot be written as", "rx", "a.cf32", f"--{option}", name)
        self.refused("cannot be written as", "vectors", "ht", "00", "--json", "-o", "b.mat")
        self.refused("give a folder", "vectors", "ht", "00", "-o", "b.mat")


if __name__ == "__main__":
    gr_unittest.main()
