# SPDX-License-Identifier: GPL-3.0-or-later
"""The contents of the files that `gr-wlan vectors` writes."""

import json
import re
from typing import Any

import numpy as np

from .encodings import Encoding
from .stage import Layout, Stage, octets_of, text_of

FORMAT = "gr-wlan-vectors"
VERSION = 1

_ARRAY_ORDER = "One uint8, 0 or 1, for each bit, in the order sent."
_STATED_LAYOUT = re.compile(
    rf"^// {FORMAT} version=(\d+) width=(\d+) bit_order=(lsb|msb) align=(true|false)", re.MULTILINE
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


def _memory(encoding: Encoding, stage: Stage, layout: Layout) -> bytes:
    words = layout.words(stage)
    digits = -(-layout.width // 4)
    octets = np.packbits(words, axis=1, bitorder="little")[:, ::-1]
    text, size = octets.tobytes().hex(), 2 * octets.shape[1]
    lines = [
        f"// {FORMAT} version={VERSION} {_pairs(vars(layout))}",
        f"// {encoding.kind}: length={len(encoding.frame)} {_pairs(encoding.settings())}",
        f"// Stage {stage.name}: {stage.about}. {len(stage.bits)} bits in {len(words)} words.",
        f"// {_word_order(layout)} Spare bits are zero.",
        *(text[end - digits:end] for end in range(size, len(text) + 1, size)),
    ]
    return "".join(f"{line}\n" for line in lines).encode()


def _document(encoding: Encoding, bit_order: str, contents: list[dict[str, Any]]) -> bytes:
    stages = {
        stage.name: {
            "about": stage.about,
            "n_bits": len(stage.bits),
            "units": [{"name": unit.name, "n_bits": unit.size} for unit in stage.units],
            **content,
        }
        for stage, content in zip(encoding.stages(), contents)
    }
    document = {
        "format": FORMAT,
        "version": VERSION,
        "bit_order": bit_order,
        "kind": encoding.kind,
        "frame": encoding.frame.hex(),
        "settings": encoding.settings(),
        "stages": stages,
    }
    return (json.dumps(document, indent=2) + "\n").encode()


def as_json(encoding: Encoding) -> bytes:
    return _document(
        encoding,
        "bits has one character a bit, in the order sent. hex has octets in order, and the "
        "first bit sent is the least significant bit of the first octet.",
        [{"bits": text_of(s.bits), "hex": octets_of(s.bits).hex()} for s in encoding.stages()],
    )


def as_memories(encoding: Encoding, layout: Layout) -> dict[str, bytes]:
    """A $readmemh file for each stage, and the manifest, by file name."""
    files, contents = {}, []
    for stage in encoding.stages():
        name = f"{stage.name}.mem"
        files[name] = _memory(encoding, stage, layout)
        contents.append({"file": name, "n_words": len(layout.words(stage)), **vars(layout)})
    return {**files, "manifest.json": _document(encoding, _word_order(layout), contents)}


def _array(stage: Stage) -> bytes:
    """A .npy file of version 1.0. Its header is a Python literal, which may have a comment."""
    fields = {"descr": "|u1", "fortran_order": False, "shape": stage.bits.shape}
    header = f"{fields} # {FORMAT} version={VERSION}: {_ARRAY_ORDER}".encode()
    magic = np.lib.format.MAGIC_PREFIX + bytes([1, 0])
    header += b" " * (-(len(magic) + 2 + len(header) + 1) % 64) + b"\n"
    return magic + len(header).to_bytes(2, "little") + header + stage.bits.tobytes()


def as_arrays(encoding: Encoding) -> dict[str, bytes]:
    """A .npy file for each stage, and the manifest, by file name."""
    files = {f"{stage.name}.npy": _array(stage) for stage in encoding.stages()}
    contents = [{"file": name} for name in files]
    return {**files, "manifest.json": _document(encoding, _ARRAY_ORDER, contents)}
