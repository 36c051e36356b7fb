# SPDX-License-Identifier: GPL-3.0-or-later
"""The demo and the stage-by-stage flowgraph."""

import os
import subprocess
import sys

import numpy as np
from gnuradio import gr_unittest, wlan

import support

TABLE = support.published_example("ldpc_example_1")


class qa_demo(gr_unittest.TestCase):
    def test_demo_matches_the_tables_and_writes_its_files(self):
        folder = support.scratch_folder(self) / "démo output"
        printed = support.run_program(sys.executable, support.SOURCE / "examples/demo.py", folder)
        self.assertEqual(printed.stdout.count(" matches\n"), 13)
        self.assertIn(f"instruction set: {wlan.vector_paths()[0]}", printed.stdout)
        expected = wlan.transmit(bytes.fromhex(TABLE["psdu_hex"]), wlan.Mode(mcs=4))[0]
        np.testing.assert_array_equal(np.fromfile(folder / "frame.cf32", "<c8"), expected * 0.18)
        self.assertEqual((folder / "frame.png").read_bytes()[:4], b"\x89PNG")

    def test_flowgraph_prints_the_published_bits(self):
        folder = support.scratch_folder(self)
        words = support.compile_flowgraph(support.SOURCE / "examples/stages.grc", folder)
        coded = np.packbits([int(bit) for bit in TABLE["coded"]], bitorder="little")
        environment = {**os.environ, "QT_QPA_PLATFORM": "offscreen"}
        with open(folder / "log", "w") as log:
            program = subprocess.Popen(words, stdout=log, stderr=log, env=environment)
        last_line = coded[144:].tobytes().hex(" ")
        try:
            support.wait_until(
                lambda: program.poll() is not None or last_line in (folder / "log").read_text()
            )
            self.assertIsNone(program.poll(), (folder / "log").read_text())
        finally:
            program.kill()
            program.wait()


if __name__ == "__main__":
    gr_unittest.main()
