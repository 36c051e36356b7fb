# SPDX-License-Identifier: GPL-3.0-or-later
"""Find the first stage, codeword and bit at which your dump differs.

  gr-wlan compare ht frame.hex out.mem --mcs 4
  gr-wlan compare edmg header.hex --state 66 scrambled=bq.txt coded=out.bin

A dump is hex or binary text, raw octets, .npy, .npz, .mat, JSON or a logic analyser's CSV.
FILE:NAME chooses a variable or a column. Name each dump's stage as STAGE=FILE, or in the file's
name, as in coded.mem. Otherwise a dump of bits is compared with the stage that it resembles
most. For a folder, the files that are named after stages are compared.
The exit status is 3 if there is a difference.
"""

import argparse
import dataclasses
import json
import os
from pathlib import Path
from typing import TYPE_CHECKING, Collection, Iterator

from ...files.output import printable
from ...files.sources import without_packing
from ..encoding_options import add_encodings, add_layout_arguments
from ..encodings import option_for, run_from
from ..options import bounded, integer
from ..streams import note

if TYPE_CHECKING:
    from ...golden.comparison import Comparison
    from ...golden.findings import Finding
    from ...golden.readings import Options
    from ...golden.runs import Run

DIFFERENT = 3


def add_arguments(parser: argparse.ArgumentParser) -> None:
    for kind in add_encodings(parser):
        kind.add_argument("dumps", nargs="+", metavar="[STAGE=]DUMP", help="a file or a folder")
        kind.add_argument("--json", action="store_true", help="print the findings as JSON")
        kind.add_argument(
            "--radix", type=integer, choices=[2, 10, 16], help="number base of a text dump"
        )
        add_layout_arguments(kind, "word width of the dump (default: from its number of digits)")
        kind.add_argument(
            "--tolerance",
            type=bounded(0, 2**31 - 1),
            default=1,
            metavar="N",
            help="allowed error of I or Q, in LSBs (default 1)",
        )


def stem_of(path: Path) -> str:
    """The name that may be a stage's, as in coded.mem or coded.mem.gz."""
    return without_packing(path).stem.lower()


def no_stage(name: str, stages: Collection[str]) -> ValueError:
    if option := option_for(name):
        return ValueError(f"the stage {name} needs {option}")
    return ValueError(f"there is no stage {name!r:.40}; the stages are {', '.join(stages)}")


def note_if_left_out(path: Path, stages: Collection[str]) -> None:
    if (name := stem_of(path)) not in stages and (option := option_for(name)):
        note(f"{path} is not taken for the stage {name}, which needs {option}")


def files_in(argument: str, stages: Collection[str]) -> list[tuple[str, str | None]]:
    """The files that an argument stands for, each with the stage that the user names."""
    known = ", ".join(stages)
    if os.path.isdir(argument):
        for each in sorted(Path(argument).iterdir()):
            note_if_left_out(each, stages)
        paths = [p for p in sorted(Path(argument).iterdir()) if stem_of(p) in stages]
        if not paths:
            raise ValueError(f"{argument}: no file in it is named after a stage: {known}")
        return [(str(path), None) for path in paths]
    name, equals, path = argument.partition("=")
    if not equals or os.path.exists(argument):
        note_if_left_out(Path(argument), stages)
        return [(argument, None)]
    if name.lower() not in stages:
        raise no_stage(name.lower(), stages)
    return [(os.path.expanduser(path), name.lower())]


def findings_for(
    path: str, stage: str | None, vectors: "Run", comparison: "Comparison", options: "Options"
) -> Iterator["Finding"]:
    from ...golden.dumps import read_dump
    from ...golden.number_comparison import compare_numbers
    from ...golden.numbers import NumberStage

    stages = vectors.stages
    numbers: dict[str | None, NumberStage]
    numbers = {name: each for name, each in stages.items() if isinstance(each, NumberStage)}
    if named := numbers.get(stage or stem_of(Path(path))):
        numbers[None], stage = named, named.name
    contents = read_dump(path, options, list(stages), numbers)
    if not contents:
        raise ValueError("it holds no stage")
    if stage in contents:
        contents = {stage: contents[stage]}
    for name, readings in contents.items():
        if len(contents) == 1:
            names = (stage, name, stem_of(Path(path)))
            name = next((each for each in names if each in stages), None)
        elif stage:
            raise ValueError(f"it holds no stage {stage}")
        elif name not in stages:
            raise no_stage(str(name), stages)
        if isinstance(readings, list) == (name in numbers and name is not None):
            raise ValueError(f"it holds no {'numbers' if name in numbers else 'bits'} for {name}")
        if isinstance(readings, list):
            yield comparison.compare(readings, name)
        else:
            yield compare_numbers(readings, numbers[name], options.tolerance)


def place_of(finding: "Finding") -> str:
    if finding.unit is None:
        return f"{finding.counts[:-1]} {finding.position}"
    part = f" ({finding.part})" if finding.part else ""
    return f"{finding.unit}, {finding.item} {finding.bit}{part}"


def lines_for(path: str, finding: "Finding") -> Iterator[str]:
    size, unit = finding.n_bits, finding.counts
    verdict = "matches" if finding.ok else "DIFFERS"
    yield f"{finding.stage}: {verdict} ({printable(path)}, read as {finding.read_as})"
    if finding.n_different:
        line = f", on line {finding.line}" if finding.line else ""
        count = f"{finding.n_different} of {size} {unit}"
        yield f"  {count} differ, the first being {unit[:-1]} {finding.position}{line}"
        yield f"  expected from there  {finding.expected}"
        yield f"  found                {finding.found}"
    if finding.surplus > 0:
        yield f"  the dump goes on for {finding.surplus} {unit} after the stage's {size}"
    if finding.surplus < 0:
        yield f"  the dump ends after {size + finding.surplus} of {size} {unit}"
    if finding.cause:
        yield f"  Likely cause: {finding.cause}."
        if finding.n_unexplained:
            yield f"  Allowing for that, {finding.n_unexplained} bits still differ."


def run(arguments: argparse.Namespace) -> int:
    from ...golden.comparison import Comparison
    from ...golden.readings import Options

    vectors = run_from(arguments)
    comparison = Comparison(vectors)
    words = arguments.width, arguments.bit_order, arguments.align
    options = Options(*words, arguments.radix, arguments.tolerance)
    results = []
    for argument in arguments.dumps:
        for path, stage in files_in(argument, vectors.stages):
            try:
                found = findings_for(path, stage, vectors, comparison, options)
                results += [(path, finding) for finding in found]
            except ValueError as error:
                raise ValueError(f"{path}: {error}") from None
    results.sort(key=lambda result: list(vectors.stages).index(result[1].stage))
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
