# SPDX-License-Identifier: GPL-3.0-or-later
"""An install of the build under test, in a scratch prefix, and a user who has only that."""

import contextlib
import fcntl
import os
import re
import sys
from pathlib import Path

import support


@contextlib.contextmanager
def own_manifest():
    """Keeps the manifest of a real install, which the target `uninstall` reads."""
    manifest = support.BUILD / "install_manifest.txt"
    with open(support.BUILD / "CMakeCache.txt") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        saved = manifest.read_bytes() if manifest.exists() else None
        try:
            yield
        finally:
            manifest.unlink(missing_ok=True)
            if saved is not None:
                manifest.write_bytes(saved)


def without_checkout():
    """The words to put before a program, so that the sources and the build seem empty.

    None are given where this user may not mount, or where GNU Radio itself lies in there.
    """
    folders = [support.BUILD, support.SOURCE]
    if any(Path(sys.prefix).is_relative_to(folder) for folder in folders):
        return []
    hide = 'mount -t tmpfs none "$1" && mount -t tmpfs none "$2" && shift 2 && exec "$@"'
    for unshare in (["unshare", "--mount"], ["unshare", "--mount", "--map-root-user"]):
        words = [*unshare, "sh", "-c", hide, "sh", *folders]
        if support.run_program(*words, "true", check=False).returncode == 0:
            return words
    return []


class Installed:
    def __init__(self, folder):
        self.prefix = folder / "my préfix $1"
        self.home = folder / "home"
        self.home.mkdir()
        self.hidden = without_checkout()
        path = [p for p in os.get_exec_path() if Path(p) != support.BUILD / "bin"]
        kept = re.compile(r"CONDA_|CXX|LDFLAGS|CMAKE_PREFIX_PATH|LANG|LC_")
        self.environment = {name: value for name, value in os.environ.items() if kept.match(name)}
        self.environment.update(HOME=str(self.home), PATH=os.pathsep.join(path))

    def install(self):
        """Installs, and keeps the lines of shell that it asks the user to run."""
        words = ["cmake", "--install", support.BUILD, "--prefix", self.prefix]
        printed = support.run_program(*words, env=self.environment).stdout
        self.exports = re.findall(r"^ +(export .*)$", printed, re.MULTILINE)
        (self.package,) = self.prefix.glob("lib*/python*/*/gnuradio/wlan")
        self.command = self.prefix / "bin/gr-wlan"

    def run(self, *words, exports=None, **options):
        """Runs a program in the empty home, after those lines or others."""
        script = "\n".join([*(self.exports if exports is None else exports), 'exec "$@"'])
        words = [*self.hidden, "sh", "-c", script, "sh", *words]
        return support.run_program(*words, env=self.environment, cwd=self.home, **options)

    def files(self):
        return {path for path in self.prefix.rglob("*") if not path.is_dir()}
