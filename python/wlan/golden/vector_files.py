# SPDX-License-Identifier: GPL-3.0-or-later
"""The contents of the files that `gr-wlan vectors` writes."""

import json
import re
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from ..files.array_writing import npy_header
from .numbers import NumberStage
from .runs import AnyStage, Run
from .stage import Bits, Layout, Stage, octets_of, text_of

FORMAT = "gr-wlan-vectors"
VERSION = 1
MANIFEST = "manifest.json"

_ARRAY_ORDER = "One uint8, 0 or 1, for each bit, in the order sent."
# The .npy files of release 0.1 do not state their stage.
_STAGES_OF_UNNAMED_ARRAYS = (
    "input data scrambled shortened encoded coded copies blocks repeated padded filtered".split()
)
_STATED_LAYOUT = re.compile(
    rf"^// {FORMAT} version=(\d{{1,9}}) width=(\d{{1,9}}) bit_order=(lsb|msb) align=(true|false)",
    re.MULTILINE,
)


def stated_layout(text: str) -> Layout | None:
    """The layout in the first comment of a $readmemh file of ours."""
    stated = _STATED_LAYOUT.search(text)
    if not stated:
        return None
    check_version(int(stated[1]))
    return Layout(int(stated[2]), stated[3], stated[4] == "true")


def check_version(version: object) -> None:
    if version != VERSION:
        raise ValueError(f"the file has version {version}, but this gr-wlan reads {VERSION}")


def _pairs(values: dict[str, Any]) -> str:
    return " ".join(f"{key}={str(value).lower()}" for key, value in values.items())


def _word_order(layout: Layout) -> str:
    end = "least" if layout.bit_order == "lsb" else "most"
    return f"The first bit sent is the {end} significant bit of the first word."


def _text(lines: list[str]) -> bytes:
    return "".join(f"{line}\n" for line in lines).encode()


def _heading(run: Run, layout: Layout) -> list[str]:
    first = run.encodings[0]
    size = f"frames={len(run.encodings)}" if run.is_batch else f"length={len(first.frame)}"
    return [
        f"// {FORMAT} version={VERSION} {_pairs(vars(layout))}",
        f"// {run.kind}: {size} {_pairs(run.settings())}",
    ]


def _hex_lines(octets: Bits, width: int) -> bytes:
    """From [word, octet], with the least significant octet first."""
    digits = np.frombuffer(octets[:, ::-1].tobytes().hex().encode(), np.uint8)
    words = digits.reshape(len(octets), -1)[:, -width // 4 :]
    return np.pad(words, ((0, 0), (0, 1)), constant_values=ord("\n")).tobytes()


def _layout_of(stage: AnyStage, layout: Layout) -> Layout:
    return Layout(stage.number.width) if isinstance(stage, NumberStage) else layout


def _n_words(stage: AnyStage, layout: Layout) -> int:
    return stage.size if isinstance(stage, NumberStage) else layout.n_words(stage)


def _memory(run: Run, stage: AnyStage, layout: Layout) -> bytes:
    if isinstance(stage, NumberStage):
        octets = stage.number.words(stage.parts).view(np.uint8).reshape(-1, 8)
        size, order = f"{stage.size} words", f"A word has {stage.number}."
    else:
        octets = np.packbits(layout.words(stage), axis=1, bitorder="little")
        size = f"{stage.size} bits in {len(octets)} words"
        order = f"{_word_order(layout)} Spare bits are zero."
        order += " Each frame starts a new word." * run.is_batch
    lines = _heading(run, layout)
    lines += f"// Stage {stage.name}: {stage.about}. {size}.", f"// {order}"
    return _text(lines) + _hex_lines(octets, layout.width)


def _frame_table(run: Run) -> bytes:
    """A line of 32-bit words for each frame."""
    lines = [
        *_heading(run, Layout(32)),
        "// Table frames: the scrambler's seed, then the bits or values in each stage.",
        f"// seed {' '.join(run.stages)}",
    ]
    for index, encoding in enumerate(run.encodings):
        sizes = [stage.frames[index].size for stage in run.stages.values()]
        lines.append(" ".join(f"{word:08x}" for word in (getattr(encoding, "seed", 0), *sizes)))
    return _text(lines)


def _verilog_header(run: Run, layout: Layout) -> bytes:
    """The sizes that a testbench needs to declare its memories."""
    sizes = {"N_FRAMES": len(run.encodings)}
    if run.is_batch:
        sizes.update(FRAME_COLUMNS=1 + len(run.stages), SEED_COLUMN=0)
    for column, (name, stage) in enumerate(run.stages.items(), 1):
        sizes[f"{name.upper()}_WIDTH"] = _layout_of(stage, layout).width
        sizes[f"{name.upper()}_WORDS"] = _n_words(stage, layout)
        sizes[f"{name.upper()}_SIZE"] = stage.size
        if run.is_batch:
            sizes[f"{name.upper()}_COLUMN"] = column
    lines = [*_heading(run, layout), "// Table sizes: include this inside a module."]
    return _text(lines + [f"localparam {name} = {value};" for name, value in sizes.items()])


def _described(stage: AnyStage) -> dict[str, Any]:
    if isinstance(stage, NumberStage):
        shape = list(stage.values.shape)
        return {"about": stage.about, "shape": shape, "number": asdict(stage.number)}
    units = [{"name": unit.name, "n_bits": unit.size} for unit in stage.units]
    return {"about": stage.about, "n_bits": stage.size, "units": units}


def _document(run: Run, bit_order: str, contents: list[dict[str, Any]]) -> bytes:
    stages = run.stages.values()
    document: dict[str, Any] = {
        "format": FORMAT,
        "version": VERSION,
        "bit_order": bit_order,
        "kind": run.kind,
        "frame": run.encodings[0].frame.hex(),
        "settings": run.settings(),
        "stages": {s.name: {**_described(s), **content} for s, content in zip(stages, contents)},
    }
    if run.channel:
        document["wrongly_decoded"] = run.wrongly_decoded()
    if run.is_batch:
        document["frames"] = [
            {
                "frame": encoding.frame.hex(),
                "seed": getattr(encoding, "seed", None),
                "sizes": {stage.name: stage.frames[index].size for stage in stages},
            }
            for index, encoding in enumerate(run.encodings)
        ]
    return (json.dumps(document, indent=2) + "\n").encode()


def _json_content(stage: AnyStage) -> dict[str, Any]:
    if isinstance(stage, NumberStage):
        return {"values": (stage.parts if stage.number.is_complex else stage.parts[:, 0]).tolist()}
    return {"bits": text_of(stage.bits), "hex": octets_of(stage.bits).hex()}


def as_json(run: Run) -> bytes:
    return _document(
        run,
        "bits has one character a bit, in the order sent. hex has octets in order, and the "
        "first bit sent is the least significant bit of the first octet.",
        [_json_content(stage) for stage in run.stages.values()],
    )


def as_memories(run: Run, layout: Layout) -> dict[str, bytes]:
    """A $readmemh file for each stage, their sizes and the manifest, by file name."""
    files, contents = {}, []
    for stage in run.stages.values():
        name, own = f"{stage.name}.mem", _layout_of(stage, layout)
        files[name] = _memory(run, stage, own)
        contents.append({"file": name, "n_words": _n_words(stage, own), **vars(own)})
    if run.is_batch:
        files["frames.mem"] = _frame_table(run)
    files["sizes.vh"] = _verilog_header(run, layout)
    return {**files, MANIFEST: _document(run, _word_order(layout), contents)}


def _array(stage: AnyStage) -> bytes:
    array, order = (stage.bits, _ARRAY_ORDER) if isinstance(stage, Stage) else (stage.values, "")
    about = f"{order} Stage {stage.name}: {stage.about}.".strip()
    header = npy_header(array.dtype, array.shape, about=f"{FORMAT} version={VERSION}: {about}")
    return header + array.tobytes()


def as_arrays(run: Run) -> dict[str, bytes]:
    """A .npy file for each stage, and the manifest, by file name."""
    files = {f"{stage.name}.npy": _array(stage) for stage in run.stages.values()}
    contents = [{"file": name} for name in files]
    return {**files, MANIFEST: _document(run, _ARRAY_ORDER, contents)}


def is_ours(path: Path) -> bool:
    """Whether `vectors` wrote this file under this name. A user's dump or copy is not."""
    if path.suffix not in (".mem", ".npy", ".vh") or path.is_symlink() or not path.is_file():
        return False
    with open(path, "rb") as file:
        start = file.read(2048).decode("latin-1")
    if f"{FORMAT} version=" not in start:
        return False
    named = re.search(r"(?:Stage|Table) (\w+): ", start)
    return path.stem == named[1] if named else path.stem in _STAGES_OF_UNNAMED_ARRAYS
