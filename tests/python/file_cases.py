# SPDX-License-Identifier: GPL-3.0-or-later
"""What the tests of file formats share."""

import json
import os

import support
from gnuradio import gr_unittest

CASES = support.SOURCE / "tests/data/cases"
FRAME = bytes.fromhex((CASES / "frame.hex").read_text())


class InFolder(gr_unittest.TestCase):
    """Runs gr-wlan in an empty folder. `notes` has what it last wrote to standard error."""

    def setUp(self):
        folder = support.scratch_folder(self)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(folder)

    def command(self, *words, status=0):
        ended, out, self.notes = support.call_command(*words)
        self.assertEqual(ended, status, f"{words}: {out}{self.notes}")
        return out

    def refused(self, cause, *words):
        before = sorted(os.listdir())
        self.command(*words, status=1)
        self.assertIn(cause, self.notes)
        self.assertEqual((self.notes.count("\n"), sorted(os.listdir())), (1, before))

    def received(self, *words):
        lines = self.command("rx", *words, "--json").splitlines()
        return [bytes.fromhex(json.loads(line)["psdu"]) for line in lines]
