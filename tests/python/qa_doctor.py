# SPDX-License-Identifier: GPL-3.0-or-later
"""gr-wlan doctor, on installs that are really broken."""

import json
import re
import sys

from gnuradio import gr_unittest, wlan

import support
from installed import Installed, own_manifest


def by_check(result):
    return {finding["check"]: finding for finding in json.loads(result.stdout)}


class qa_healthy(gr_unittest.TestCase):
    def test_this_build_is_the_one_that_scripts_find(self):
        printed = support.run_command("doctor").stdout
        used = wlan.vector_path()  # It is the plain one with VOLK_GENERIC=1.
        status = "note" if used == "plain" else "ok"
        self.assertRegex(printed, rf"{status} +vector path +{used}\b")
        self.assertRegex(printed, r"ok +pybind11 .*\(v\d+")
        self.assertRegex(printed, r"ok +known answer +3 published examples")


class qa_broken(gr_unittest.TestCase):
    def setUp(self):
        self.user = Installed(support.scratch_folder(self))
        with own_manifest():
            self.user.install()
        (self.binary,) = self.user.package.glob("wlan_python*.so")

    def failures(self, *python, exports=None):
        """The failed checks, after seeing that the exit status agrees."""
        words = [*python, self.user.command, "doctor", "--json"]
        result = self.user.run(*words, exports=exports, check=False)
        self.findings = by_check(result)
        failed = {check: f for check, f in self.findings.items() if f["status"] == "fail"}
        self.assertEqual((result.returncode, result.stderr), (int(bool(failed)), ""))
        self.assertTrue(all(finding["remedy"] for finding in failed.values()))
        return failed

    def test_the_remedies_for_unset_variables_work(self):
        failed = self.failures(exports=[])
        has_grc = self.findings["grc blocks"]["status"] != "skipped"
        self.assertEqual(list(failed), ["python path", "grc blocks"][: 1 + has_grc])
        remedies = [finding["remedy"] for finding in failed.values()]
        self.assertEqual(self.failures(exports=[*remedies, "export VOLK_GENERIC=1"]), {})
        self.assertIn("unset VOLK_GENERIC", self.findings["vector path"]["remedy"])

    def test_another_pybind11(self):
        patched = re.sub(rb"(?<=__pybind11_internals_v)\d", b"9", self.binary.read_bytes())
        self.binary.write_bytes(patched)
        failed = self.failures()
        self.assertEqual(list(failed), ["pybind11", "module"])
        self.assertIn("unknown base type", failed["module"]["detail"])

        result = self.user.run("gr-wlan", "params", "100", check=False)
        self.assertEqual(result.returncode, 1)
        self.assertRegex(result.stderr, r"\Agr-wlan: .*base type.*\(see gr-wlan doctor\)\n\Z")

    def test_a_missing_library(self):
        for library in self.user.prefix.rglob("libgnuradio-wlan.so*"):
            library.unlink()
        self.assertIn("libgnuradio-wlan.so", self.failures()["module"]["detail"])
        self.assertEqual(self.findings["known answer"]["status"], "skipped")

    def test_a_module_that_crashes(self):
        (self.user.package / "__init__.py").write_text("import os; os.kill(os.getpid(), 4)")
        self.assertIn("Illegal instruction", self.failures()["module"]["detail"])

    def test_a_python_without_gnu_radio(self):
        self.user.run(sys.executable, "-m", "venv", "--without-pip", "bare")
        failed = self.failures("bare/bin/python3")
        self.assertEqual(list(failed), ["python"])
        self.assertIn("cannot import GNU Radio", failed["python"]["detail"])
        self.assertIn("--system-site-packages", failed["python"]["remedy"])

    def test_an_upgraded_system_and_a_wrong_answer(self):
        info = self.user.package / "build_info.json"
        older = {"python_version": "3.6", "gnuradio_version": "3.10.1.1"}
        info.write_text(json.dumps({**json.loads(info.read_text()), **older}))
        tables = self.user.package / "data/ht_examples.json"
        tables.write_text(tables.read_text().replace('1088": "0', '1088": "1'))
        failed = self.failures()
        self.assertEqual(list(failed), ["python", "gnuradio", "known answer"])
        self.assertIn("the encoder on bcc_example (plain)", failed["known answer"]["detail"])

    def test_a_copy_that_hides_this_one(self):
        other = self.user.home / "old/gnuradio/wlan"
        other.mkdir(parents=True)
        (other / "__init__.py").touch()
        failed = self.failures(exports=[*self.user.exports, 'PYTHONPATH="$HOME/old:$PYTHONPATH"'])
        self.assertEqual(failed["python path"]["detail"], f"{other} hides {self.user.package}")


if __name__ == "__main__":
    gr_unittest.main()
