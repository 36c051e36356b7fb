# SPDX-License-Identifier: GPL-3.0-or-later
"""Everything works without a writable HOME, as in a container or a service."""

import json
import os
import sys

from gnuradio import gr_unittest

import support
from file_cases import CASES, FRAME

PROGRAM = """if True:
    import numpy as np
    from gnuradio import wlan

    frame = wlan.data_frame(b"homeless")
    for bandwidth in (20, 20, 40):
        samples = wlan.transmit(frame, wlan.Mode(mcs=3, bandwidth=bandwidth))[0]
        (packet,) = wlan.receive(np.pad(samples, 200), bandwidth=bandwidth)
        print(packet.psdu == frame)"""


def environments():
    """Not even root can make a folder under /dev/null or in /proc."""
    rest = {key: value for key, value in os.environ.items() if not key.startswith("XDG_")}
    rest.pop("HOME", None)
    return [{**rest, "HOME": "/dev/null/missing"}, {**rest, "HOME": "/proc"}, rest]


class qa_no_home(gr_unittest.TestCase):
    def test_the_library(self):
        for environment in environments():
            with self.subTest(environment.get("HOME")):
                result = support.run_program(sys.executable, "-c", PROGRAM, env=environment)
                self.assertEqual((result.stdout.split(), result.stderr), (["True"] * 3, ""))

    def test_the_command(self):
        for environment in environments():
            with self.subTest(environment.get("HOME")):
                path, frames = support.scratch_folder(self) / "a.cf32", [CASES / "frame.hex"] * 2
                support.run_command("tx", *frames, "-o", path, env=environment)
                lines = support.run_command("rx", path, "--json", env=environment).stdout
                found = [json.loads(line)["psdu"] for line in lines.splitlines()]
                self.assertEqual(found, [FRAME.hex()] * 2)


if __name__ == "__main__":
    gr_unittest.main()
