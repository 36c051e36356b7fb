# SPDX-License-Identifier: GPL-3.0-or-later
"""Judges what the probe found, and says how to mend it."""

from __future__ import annotations  # The doctor may be run by an older Python.

import json
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Iterable, Iterator, Optional

from ..installation import PACKAGE, build_info
from . import probe
from .probe import Facts

PATIENCE = 120  # seconds
REBUILD = "Delete the build folder, then build and install gr-wlan again."
FORM = "wlan_transmitter.block.yml"


@dataclass(frozen=True)
class Finding:
    """status is "ok", "note" (it works, but may surprise), "fail" or "skipped"."""

    check: str
    status: str
    detail: str
    remedy: str = ""


def run_probe(python: str, *steps: str) -> dict[str, Facts]:
    """The facts of each step. One that was not reached has the probe's end as its error."""
    words = [python, probe.__file__, str(PACKAGE), *steps]
    try:
        result = subprocess.run(
            words, stdin=subprocess.DEVNULL, capture_output=True, timeout=PATIENCE
        )
        output, status = result.stdout, result.returncode
        last_line = result.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        end = f"Python crashed: {signal.strsignal(-status)}" if status < 0 else last_line
    except subprocess.TimeoutExpired as error:
        output, end = error.stdout or b"", f"no answer in {PATIENCE} s"
    except OSError as error:
        output, end = b"", f"{python}: {error.strerror}"
    lines = output.decode(errors="replace").splitlines()
    found = dict(
        json.loads(line[len(probe.MARK) :]) for line in lines if line.startswith(probe.MARK)
    )
    return {step: found.get(step, {"error": end or f"{python} gave no answer"}) for step in steps}


def export(variable: str, folder: Path) -> str:
    return f'export {variable}={shlex.quote(str(folder))}"${{{variable}:+:${variable}}}"'


def distinct(folders: Iterable[str]) -> list[Path]:
    return list(dict.fromkeys(Path(folder).resolve() for folder in folders))


def unfit(python: str, built: dict[str, str]) -> Optional[str]:
    """Why this interpreter cannot load the module, if it cannot."""
    if os.path.abspath(python) == built["python"]:
        return None
    facts = run_probe(python, "python", "gnuradio")
    if "error" in facts["python"]:
        return f"does not run ({facts['python']['error']})"
    if facts["python"]["version"] != built["python_version"]:
        return f"is Python {facts['python']['version']}, not {built['python_version']}"
    return "cannot import GNU Radio" if "error" in facts["gnuradio"] else None


def check_python(built: dict[str, str], facts: Facts) -> Finding:
    own, version = built["python"], built["python_version"]
    if "error" in facts:
        return Finding("python", "fail", facts["error"], REBUILD)
    if facts["version"] != version:
        detail = f"gr-wlan was built for Python {version}, but {own} is now {facts['version']}"
        return Finding("python", "fail", detail, REBUILD)
    remedy = (
        f"Run scripts with {own}, or in a virtual environment made by\n"
        f"{shlex.quote(own)} -m venv --system-site-packages FOLDER"
    )
    if cause := unfit(sys.executable, built):
        return Finding("python", "fail", f"this one, {sys.executable}, {cause}", remedy)
    first = shutil.which("python3")
    if first and (cause := unfit(first, built)):
        detail = f"{own} is right, but the first python3 on PATH, {first}, {cause}"
        return Finding("python", "note", detail, remedy)
    return Finding("python", "ok", f"{version}, {own}")


def check_gnuradio(built: dict[str, str], facts: Facts) -> Finding:
    if "error" in facts:
        remedy = (
            f"Install GNU Radio {built['gnuradio_version']}. If it is installed, look in "
            "PYTHONPATH,\nLD_LIBRARY_PATH and ~/.local/lib for another GNU Radio or numpy."
        )
        return Finding("gnuradio", "fail", facts["error"], remedy)
    # Its libraries keep their interface while the first three numbers stay.
    found, wanted = facts["version"], built["gnuradio_version"]
    if re.findall(r"\d+", found)[:3] != re.findall(r"\d+", wanted)[:3]:
        return Finding("gnuradio", "fail", f"{found}, but gr-wlan was built for {wanted}", REBUILD)
    return Finding("gnuradio", "ok", found)


def pybind11_abi(binary: Path) -> str:
    """The name under which a module looks for other modules' classes."""
    match = re.search(rb"__pybind11_internals_(\w+?)__", binary.read_bytes())
    return match[1].decode() if match else "unknown"


def check_pybind11(built: dict[str, str], gnuradio: Facts) -> Finding:
    binaries = sorted(PACKAGE.glob("wlan_python*.so"))
    if "error" in gnuradio or not binaries:
        return Finding("pybind11", "skipped", "it needs both compiled modules")
    version = built["pybind11_version"]
    ours, theirs = pybind11_abi(binaries[0]), pybind11_abi(Path(gnuradio["binary"]))
    if ours != theirs:
        remedy = (
            "Build again in a new folder, with the compiler and the pybind11 that\n"
            "gnuradio-config-info --cxx --pybind\n"
            "names. -Dpybind11_DIR=FOLDER chooses a pybind11."
        )
        detail = f"gr-wlan has {version} ({ours}), but GNU Radio has {theirs}"
        return Finding("pybind11", "fail", detail, remedy)
    return Finding("pybind11", "ok", f"{version}, with GNU Radio's interface ({ours})")


def check_python_path(facts: Facts) -> Finding:
    if "error" in facts:
        return Finding("python path", "skipped", "it needs GNU Radio")
    found, own = distinct(facts["folders"]), PACKAGE.resolve()
    if own not in found:
        detail = f"scripts do not find {PACKAGE}" + (f", but {found[0]}" if found else "")
        return Finding("python path", "fail", detail, export("PYTHONPATH", PACKAGE.parents[1]))
    remedy = "Uninstall the copy that you do not want."
    if found[0] != own:
        return Finding("python path", "fail", f"{found[0]} hides {PACKAGE}", remedy)
    if found[1:]:
        return Finding("python path", "note", f"{PACKAGE} hides {found[1]}", remedy)
    return Finding("python path", "ok", str(PACKAGE))


def check_module(facts: Facts) -> Finding:
    if "error" not in facts:
        return Finding("module", "ok", f"gr-wlan {facts['version']} loads")
    remedy = REBUILD
    if "unknown base type" in facts["error"]:
        remedy = "Mend pybind11, as above."
    elif "undefined symbol" in facts["error"]:
        remedy = f"Look in LD_LIBRARY_PATH for another libgnuradio-wlan. If none:\n{REBUILD}"
    return Finding("module", "fail", facts["error"], remedy)


def check_grc(built: dict[str, str], facts: Facts) -> Finding:
    if "error" in facts:
        return Finding("grc blocks", "fail", facts["error"], "Install GNU Radio Companion again.")
    if facts["folders"] is None:
        return Finding("grc blocks", "skipped", "GNU Radio Companion is not installed")
    own = (PACKAGE / built["grc_blocks"]).resolve()
    if not (own / FORM).exists():
        return Finding("grc blocks", "fail", f"{own} has no {FORM}", "Install gr-wlan again.")
    found = distinct(folder for folder in facts["folders"] if Path(folder, FORM).exists())
    if own not in found:
        detail = f"GRC does not look in {own}"
        return Finding("grc blocks", "fail", detail, export("GRC_BLOCKS_PATH", own))
    if len(found) > 1:
        detail = f"GRC finds them in {' and '.join(map(str, found))}, and takes the last"
        return Finding("grc blocks", "note", detail, "Uninstall the copy that you do not want.")
    return Finding("grc blocks", "ok", str(own))


def check_libraries(facts: Facts) -> Finding:
    if "error" in facts:
        return Finding("libraries", "skipped", facts["error"])
    if facts["missing"]:
        packages = " ".join(f"python3-{name}" for name in facts["missing"])
        detail = f"Python lacks {', '.join(facts['missing'])}"
        return Finding("libraries", "fail", detail, f"On Debian: sudo apt install {packages}")
    return Finding("libraries", "ok", "numpy, scipy, matplotlib and tqdm")


def check_vector_path(facts: Facts) -> Finding:
    if "error" in facts:
        return Finding("vector path", "fail", facts["error"], REBUILD)
    used, best = facts["used"], facts["paths"][0]
    if used != best:
        detail = f"{used}, though this CPU runs {best}"
        return Finding("vector path", "note", detail, "For full speed: unset VOLK_GENERIC")
    if used == "plain":
        remedy = "The results are the same, but slower. A virtual machine may hide the CPU's."
        return Finding("vector path", "note", "plain: no vector instructions found", remedy)
    return Finding("vector path", "ok", f"{used} (this CPU runs {', '.join(facts['paths'])})")


def check_known_answer(facts: Facts) -> Finding:
    if "error" in facts or facts["wrong"]:
        detail = facts.get("error") or f"wrong: {', '.join(facts['wrong'])}"
        remedy = f"{REBUILD}\nIf it still fails, report it with this output."
        return Finding("known answer", "fail", detail, remedy)
    detail = f"{facts['examples']} published examples encode and decode on every vector path"
    return Finding("known answer", "ok", detail)


def findings() -> Iterator[Finding]:
    built = build_info()
    # Apart, so that a crash in the module cannot hide what is wrong around it.
    facts = run_probe(built["python"], "python", "gnuradio", "copies", "grc", "libraries")
    yield check_python(built, facts["python"])
    yield check_gnuradio(built, facts["gnuradio"])
    yield check_libraries(facts["libraries"])
    yield check_pybind11(built, facts["gnuradio"])
    yield check_python_path(facts["copies"])
    if "error" in facts["gnuradio"]:
        for check in ("grc blocks", "module", "vector path", "known answer"):
            yield Finding(check, "skipped", "it needs GNU Radio")
        return
    yield check_grc(built, facts["grc"])

    facts = run_probe(built["python"], "module", "vector_path", "known_answer")
    yield check_module(facts["module"])
    if "error" in facts["module"]:
        for check in ("vector path", "known answer"):
            yield Finding(check, "skipped", "it needs the module")
        return
    yield check_vector_path(facts["vector_path"])
    yield check_known_answer(facts["known_answer"])
