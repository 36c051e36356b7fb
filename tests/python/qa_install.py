# SPDX-License-Identifier: GPL-3.0-or-later
"""Installing to a private prefix, uninstalling, and the .deb."""

import json
import os
import re
import sys
import tempfile
from pathlib import Path

import yaml
from gnuradio import gr, gr_unittest, wlan

import support
from installed import Installed, own_manifest

EXAMPLES = sorted(path.name for path in (support.SOURCE / "examples").glob("*.grc"))


class qa_private_prefix(gr_unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory(prefix="gr-wlan-")
        cls.addClassCleanup(folder.cleanup)
        cls.user = Installed(Path(folder.name))
        with own_manifest():
            cls.user.install()
        cls.examples = cls.user.prefix / "share/gnuradio/examples/wlan"

    def test_three_variables_are_enough_to_import_the_module(self):
        names = [re.match(r"export (\w+)=", line)[1] for line in self.user.exports]
        self.assertEqual(names, ["PATH", "PYTHONPATH", "GRC_BLOCKS_PATH"])
        code = "from gnuradio import wlan; print(wlan.__file__, open('/proc/self/maps').read())"
        printed = self.user.run(sys.executable, "-c", code).stdout
        loaded = [line for line in printed.splitlines() if re.search("/(libgnuradio-)?wlan", line)]
        self.assertTrue(any("libgnuradio-wlan.so" in line for line in loaded))
        self.assertEqual([line for line in loaded if str(self.user.prefix) not in line], [])

    def test_the_checkout_is_out_of_reach(self):
        if not self.user.hidden:
            support.skip("the checkout cannot be hidden here")
        self.assertEqual(self.user.run("ls", "-A", support.SOURCE).stdout, "")

    def test_the_command_sends_and_receives_with_no_variable_set(self):
        self.user.run(self.user.command, "tx", "--beacon", "installed", "-o", "air", exports=[])
        printed = self.user.run(self.user.command, "rx", "air", exports=[]).stdout
        self.assertIn("installed", printed)

    def test_doctor_finds_no_fault(self):
        findings = json.loads(self.user.run("gr-wlan", "doctor", "--json").stdout)
        details = {finding["check"]: finding["detail"] for finding in findings}
        self.assertEqual(details["python path"], str(self.user.package))

    def test_grcc_compiles_every_example(self):
        support.need_module("gnuradio.grc")
        self.user.run("grcc", "-o", "made", *(self.examples / name for name in EXAMPLES))
        made = {path.stem for path in (self.user.home / "made").glob("*.py")}
        self.assertLessEqual({Path(name).stem for name in EXAMPLES}, made)

    def test_another_project_finds_and_links_the_library(self):
        self.user.run("cmake", "-S", self.examples / "cpp", "-B", "loopback")
        self.user.run("cmake", "--build", "loopback")
        printed = self.user.run("loopback/loopback", exports=[]).stdout
        self.assertEqual(printed, "128 octets, MCS 4, ldpc\n")

    def test_mypy_sees_the_types(self):
        support.need_module("mypy")
        code = "from gnuradio import wlan\nreveal_type(wlan.transmit(b'a', wlan.Mode()).dtype)"
        words = [sys.executable, "-m", "mypy", "--ignore-missing-imports", "-c", code]
        self.assertIn("numpy.complexfloating", self.user.run(*words).stdout)

    def test_the_manual_is_installed(self):
        pages = {path.name for path in (support.SOURCE / "docs").glob("*.md")}
        installed = {path.name for path in self.user.prefix.glob("share/doc/gr-wlan/docs/*.md")}
        self.assertEqual(installed, pages)


class qa_uninstall(gr_unittest.TestCase):
    def setUp(self):
        self.user = Installed(support.scratch_folder(self))
        self.neighbour = self.user.prefix / "share/gnuradio/grc/blocks/other.block.yml"
        self.neighbour.parent.mkdir(parents=True)
        self.neighbour.touch()

    def assert_only_the_neighbour_is_left(self):
        self.assertEqual(self.user.files(), {self.neighbour})
        self.assertEqual(list(self.user.prefix.rglob("*wlan*")), [])

    def test_the_target_removes_every_file_and_no_other(self):
        with own_manifest():
            self.user.install()
            self.user.run("gr-wlan", "--help")
            self.assertTrue(list(self.user.package.rglob("*.pyc")))
            support.run_program("cmake", "--build", support.BUILD, "--target", "uninstall")
        self.assert_only_the_neighbour_is_left()

    def test_an_upgrade_drops_old_files_and_the_prefix_can_uninstall_itself(self):
        old = self.user.prefix / "include/gnuradio/wlan/old.h"
        with own_manifest():
            self.user.install()
            old.touch()
            with open(self.user.prefix / "share/gr-wlan/install_manifest.txt", "a") as manifest:
                print(old, file=manifest)
            before = self.user.files()
            self.user.install()
        self.assertEqual(self.user.files(), before - {old})
        self.user.run("cmake", "-P", self.user.prefix / "share/gr-wlan/uninstall.cmake")
        self.assert_only_the_neighbour_is_left()


class qa_packages(gr_unittest.TestCase):
    def test_the_conda_recipe_has_this_version(self):
        recipe = yaml.safe_load((support.SOURCE / "conda/recipe.yaml").read_text())
        self.assertEqual(recipe["package"]["version"], wlan.__version__)

    def test_the_contents_and_dependencies_of_the_deb(self):
        if not (support.BUILD / "CPackConfig.cmake").exists():
            support.skip("a .deb is made only against Debian's GNU Radio")
        folder = support.scratch_folder(self)
        support.run_program("cpack", "-B", folder, cwd=support.BUILD)
        (deb,) = folder.glob(f"gr-wlan_{wlan.__version__}_*.deb")
        root = folder / "root"
        support.run_program("dpkg-deb", "--raw-extract", deb, root)

        self.assertEqual({path.name for path in root.iterdir()}, {"DEBIAN", "usr"})
        package = root / "usr/lib/python3/dist-packages/gnuradio/wlan"
        for pattern in (
            "lib/*/libgnuradio-wlan.so.*",
            "lib/*/cmake/gnuradio-wlan/gnuradio-wlanConfig.cmake",
            "include/gnuradio/wlan/blocks/transmitter.h",
            "share/gnuradio/grc/blocks/wlan_transmitter.block.yml",
            "share/gnuradio/examples/wlan/stages.grc",
            "share/doc/gr-wlan/copyright",
        ):
            self.assertTrue(list((root / "usr").glob(pattern)), pattern)
        for unwanted in ("*.pyc", "*.cc.o", "uninstall.cmake"):
            self.assertEqual(list(root.rglob(unwanted)), [])
        self.assertFalse((package.parent / "__init__.py").exists())  # That is gnuradio's.
        self.assertIn("ldconfig", (root / "DEBIAN/triggers").read_text())

        depends = support.run_program("dpkg-deb", "--field", deb, "Depends").stdout
        names = {entry.split()[0] for entry in depends.split(",")}
        series = ".".join(gr.version().split(".")[:3])
        wanted = {"gnuradio", "python3", f"libgnuradio-runtime{series}", "libstdc++6"}
        wanted |= {f"python3-{name}" for name in ("numpy", "scipy", "matplotlib", "tqdm")}
        self.assertLessEqual(wanted, names)
        support.run_program("dpkg-checkbuilddeps", "-I", "-d", depends.strip(), os.devnull)

        environment = {"PATH": os.defpath, "HOME": str(folder)}
        words = [root / "usr/bin/gr-wlan", "doctor", "--json"]
        findings = json.loads(support.run_program(*words, env=environment, check=False).stdout)
        self.assertEqual((findings[-1]["check"], findings[-1]["status"]), ("known answer", "ok"))


if __name__ == "__main__":
    gr_unittest.main()
