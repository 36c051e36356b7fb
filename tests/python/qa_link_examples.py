# SPDX-License-Identifier: GPL-3.0-or-later
"""The examples of a file and of an IP link, and a long file's memory."""

import filecmp
import os
import shutil
import sys

import numpy as np
import support
from gnuradio import gr_unittest

EXAMPLES = support.SOURCE / "examples"

# VmHWM, unlike the figure of getrusage(), does not start from the parent's.
SEND_AND_PRINT_PEAK = """
import re, sys
from gnuradio import blocks, gr, wlan
graph, receiver, parser = gr.top_block(), wlan.receiver(), wlan.frame_parser()
graph.connect(blocks.file_source(1, sys.argv[1]), wlan.transmitter_bc(wlan.Mode(mcs=7)), receiver)
graph.msg_connect(receiver, "out", parser, "in")
graph.connect(parser, blocks.file_sink(1, sys.argv[2]))
graph.run()
print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
"""

# This runs in an empty network namespace, and moves one end of the link to a second.
PING = """
PATH="$PATH:/sbin:/usr/sbin"
"$@" & graph=$!
unshare --net sleep 300 & far=$!
trap 'kill $graph $far' EXIT
until ip link show wlan_a && ip link show wlan_b &&
      [ "$(readlink /proc/$far/ns/net)" != "$(readlink /proc/$$/ns/net)" ]; do
    kill -0 $graph; sleep 0.05
done >/dev/null 2>&1
ip link set wlan_b netns $far
ip address add 192.0.2.1/24 dev wlan_a
ip link set wlan_a up
nsenter --target $far --net sh -ec 'ip address add 192.0.2.2/24 dev wlan_b; ip link set wlan_b up'
ping -n -q -c 1 -i 0.2 -w 100 192.0.2.2 >/dev/null
ping -n -c 5 -i 0.2 -W 30 -s 3000 192.0.2.2
"""


class qa_link_examples(gr_unittest.TestCase):
    def setUp(self):
        self.folder = support.scratch_folder(self)
        self.sent, self.copy = self.folder / "envoy\u00e9 1", self.folder / "copy"

    def test_20_mb_arrive_unchanged_in_the_memory_that_1_mb_takes(self):
        peaks = []
        for size in (1_000_001, 20_000_001):
            self.sent.write_bytes(np.random.default_rng(size).bytes(size))
            words = [sys.executable, "-c", SEND_AND_PRINT_PEAK, self.sent, self.copy]
            peaks.append(int(support.run_program(*words).stdout.split()[-1]))
            self.assertTrue(filecmp.cmp(self.sent, self.copy, shallow=False))
        self.assertLess(peaks[1] - peaks[0], 8000, peaks)  # In kB.

    def test_a_file_crosses_the_noisy_channel_unless_the_noise_is_too_strong(self):
        words = support.compile_flowgraph(EXAMPLES / "file_transfer.grc", self.folder)
        words += ["-i", self.sent, "-o", self.copy]
        self.sent.write_bytes(np.random.default_rng(1).bytes(100_001))
        support.run_program(*words)
        self.assertEqual(self.copy.read_bytes(), self.sent.read_bytes())
        support.run_program(*words, "--snr", "5")
        self.assertEqual(self.copy.read_bytes(), b"")

    def test_ping_crosses_the_ip_link_between_two_namespaces(self):
        if not shutil.which("ping") or not os.access("/dev/net/tun", os.R_OK | os.W_OK):
            support.skip("this needs ping and /dev/net/tun")
        words = support.compile_flowgraph(EXAMPLES / "ip_link.grc", self.folder)
        result = support.run_program(*support.in_empty_network(), "sh", "-ec", PING, "sh", *words)
        self.assertIn("5 packets transmitted, 5 received", result.stdout)


if __name__ == "__main__":
    gr_unittest.main()
