# SPDX-License-Identifier: GPL-3.0-or-later
"""Check the installation, and say how to fix it.

It checks the Python, GNU Radio, the pybind11 match, the Python and GRC block paths and the
vector path, and runs the standard's examples. It opens no radio. The exit status is 1 if a
check fails.

To learn whether another Python can use gr-wlan:  python3 $(command -v gr-wlan) doctor
"""

import argparse
import dataclasses
import json

from ...files.output import printable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--json", action="store_true", help="print a list of check, status, detail and remedy"
    )


def run(arguments: argparse.Namespace) -> int:
    from ..health.checks import findings

    found = []
    for finding in findings():
        found.append(finding)
        if not arguments.json:
            status = "FAIL" if finding.status == "fail" else finding.status
            print(f"{status:<8}{finding.check:<14}{printable(finding.detail)}", flush=True)
            for line in finding.remedy.splitlines():
                print(f"{'':<24}{printable(line)}")
    if arguments.json:
        print(json.dumps([dataclasses.asdict(finding) for finding in found], indent=2))
    return int(any(finding.status == "fail" for finding in found))
