# SPDX-License-Identifier: GPL-3.0-or-later
"""Name the first stage, codeword and bit at which your dump differs.

  gr-wlan compare ht frame.hex out.mem --mcs 4
  gr-wlan compare edmg header.hex --state 66 scrambled=bq.txt coded=out.bin

A dump is hex or binary text, raw octets, .npy, .npz, .mat, JSON or a logic analyser's CSV.
FILE:NAME chooses a variable or a column. A dump's stage is given as STAGE=FILE, or by its
name, as in coded.mem, or is found from its contents. A folder stands for its files that are
named after stages. The exit status is 3 if there is a difference.
"""

import argparse
import dataclasses
import json
import os
from pathlib import Path
from typing import TYPE_CHECKING, Collection, Iterator

from ...files.sources import PACKED_SUFFIXES
from ..encodings import add_encodings, add_layout_arguments, encoding_from
from ..options import integer
from ..output import printable

if TYPE_CHECKING:
    from ...golden.comparison import Comparison, Finding
    from ...golden.readings import Options

DIFFERENT = 3


def add_arguments(parser: argparse.ArgumentParser) -> None:
    for kind in add_encodings(parser):
        kind.add_argument("dumps", nargs="+", metavar="[STAGE=]DUMP", help="a file or a folder")
        kind.add_argument("--json", action="store_true", help="print the findings as JSON")
        kind.add_argument(
            "--radix", type=integer, choices=[2, 10, 16], help="of the numbers in a text dump"
        )
        add_layout_arguments(kind, "of the dump's words; by default, as many as its digits hold")


def stem_of(path: Path) -> str:
    """The name that may be a stage's, as in coded.mem or coded.mem.gz."""
    return (path.with_suffix("") if path.suffix in PACKED_SUFFIXES else path).stem.lower()


def files_in(argument: str, stages: Collection[str]) -> list[tuple[str, str | None]]:
    """The files that an argument stands for, each with the stage that the user names."""
    known = ", ".join(stages)
    if os.path.isdir(argument):
        paths = [p for p in sorted(Path(argument).iterdir()) if stem_of(p) in stages]
        if not paths:
            raise ValueError(f"{argument}: no file in it is named after a stage: {known}")
        return [(str(path), None) for path in paths]
    name, equals, path = argument.partition("=")
    if not equals or os.path.exists(argument):
        return [(argument, None)]
    if name.lower() not in stages:
        raise ValueError(f"there is no stage {name!r}; the stages are {known}")
    return [(os.path.expanduser(path), name.lower())]


def findings_for(
    path: str, stage: str | None, comparison: "Comparison", options: "Options"
) -> Iterator["Finding"]:
    from ...golden.dumps import read_dump

    contents = read_dump(path, options, list(comparison.stages))
    if not contents:
        raise ValueError("it holds no stage")
    if stage in contents:
        contents = {stage: contents[stage]}
    for name, readings in contents.items():
        if len(contents) == 1:
            names = (stage, name, stem_of(Path(path)))
            name = next((each for each in names if each in comparison.stages), None)
        elif stage:
            raise ValueError(f"it holds no stage {stage}")
        elif name not in comparison.stages:
            known = ", ".join(comparison.stages)
            raise ValueError(f"there is no stage {name!r}; the stages are {known}")
        yield comparison.compare(readings, name)


def place_of(finding: "Finding") -> str:
    if finding.unit is None:
        return f"bit {finding.position}"
    return f"{finding.unit}, bit {finding.bit}" + (f" ({finding.part})" if finding.part else "")


def lines_for(path: str, finding: "Finding") -> Iterator[str]:
    verdict = "matches" if finding.ok else "DIFFERS"
    yield f"{finding.stage}: {verdict} ({printable(path)}, read as {finding.read_as})"
    if finding.n_different:
        line = f", on line {finding.line}" if finding.line else ""
        count = f"{finding.n_different} of {finding.n_bits} bits"
        yield f"  {count} differ, the first being bit {finding.position}{line}"
        yield f"  expected from there  {finding.expected}"
        yield f"  found                {finding.found}"
    if finding.surplus > 0:
        yield f"  the dump goes on for {finding.surplus} bits after the stage's {finding.n_bits}"
    if finding.surplus < 0:
        yield f"  the dump ends after {finding.n_bits + finding.surplus} of {finding.n_bits} bits"
    if finding.cause:
        yield f"  Likely cause: {finding.cause}."
        if finding.n_unexplained:
            yield f"  Allowing for that, {finding.n_unexplained} bits still differ."


def run(arguments: argparse.Namespace) -> int:
    from ...golden.comparison import Comparison
    from ...golden.readings import Options

    comparison = Comparison(encoding_from(arguments))
    options = Options(arguments.width, arguments.bit_order, arguments.align, arguments.radix)
    results = []
    for argument in arguments.dumps:
        for path, stage in files_in(argument, comparison.stages):
            try:
                results += [(path, f) for f in findings_for(path, stage, comparison, options)]
            except ValueError as error:
                raise ValueError(f"{path}: {error}") from None
    results.sort(key=lambda result: list(comparison.stages).index(result[1].stage))
    first = next((finding for _, finding in results if not finding.ok), None)

    if arguments.json:
        dumps = [{"file": path, "ok": f.ok, **dataclasses.asdict(f)} for path, f in results]
        first_difference = next((dump for dump in dumps if not dump["ok"]), None)
        report = {"ok": not first, "first_difference": first_difference, "dumps": dumps}
        print(json.dumps({"version": 1, **report}, indent=2))
    else:
        for path, finding in results:
            print("\n".join(lines_for(path, finding)))
        if first:
            print(f"First difference, counting from 0: stage {first.stage}, {place_of(first)}.")
    return DIFFERENT if first else 0
