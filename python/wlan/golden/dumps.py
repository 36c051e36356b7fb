# SPDX-License-Identifier: GPL-3.0-or-later
"""Reading the dump of a simulator, a logic analyser or another encoder."""

import re
from dataclasses import replace
from typing import Any, Iterator, Mapping

import numpy as np

from ..files import arrays, kinds
from ..files.json_text import parse_json
from ..files.sources import Source, opened, refuse_choice
from ..files.text import decode_text
from .number_dumps import decimal_numbers, parts_of_array, parts_of_words
from .numbers import NumberStage, Values
from .readings import MAX_DUMP_SIZE, Options, Reading, as_bits, as_octets
from .text_dumps import text_readings
from .vector_files import FORMAT, check_version

#: The ways to read a stage of bits, likeliest first, or the parts of a stage of numbers.
Contents = dict[str | None, list[Reading] | Values]


def _vector_readings(values: Any, options: Options) -> list[Reading]:
    if values.dtype.kind not in "buif" or not len(values):
        raise ValueError(f"the array holds {len(values)} of {values.dtype}, but must hold bits")
    with np.errstate(invalid="ignore"):
        whole = values.astype(f"<u{8 if values.dtype.kind == 'f' else values.itemsize}")
    if (are_bad := (whole != values) | (values < 0)).any():
        bad = are_bad.argmax()
        raise ValueError(f"item {bad} is {values[bad]}, which is not a bit or a word")
    largest = int(whole.max())
    layout = options.layout(8 * values.itemsize if largest > 255 else 8)
    if layout.width > 64 or largest >> layout.width:
        raise ValueError(f"the array's items are not words of {layout.width} bits")
    size = -(-layout.width // 8)
    octets = whole.view(np.uint8).reshape(len(whole), -1)[:, :size]
    octets = np.pad(octets, ((0, 0), (0, size - octets.shape[1])))
    words = as_octets(octets.tobytes(), replace(options, width=layout.width))
    return [words] if largest > 1 or options.width else [as_bits(octets), words]


def _string_readings(text: str, options: Options) -> list[Reading]:
    """A string inside a file has no lines to point to."""
    return [replace(reading, line_of=None) for reading in text_readings(text, options, [])]


def _array_readings(array: Any, options: Options, by_columns: bool = False) -> list[Reading]:
    """A matrix may have a codeword in each row, as in numpy, or in each column, as in MATLAB."""
    array = np.asarray(array)
    if array.dtype.kind == "U":
        return _string_readings("\n".join(array.ravel()), options)
    orders: Any = ("FC" if by_columns else "CF")[: 1 if np.squeeze(array).ndim < 2 else 2]
    return [each for order in orders for each in _vector_readings(array.ravel(order), options)]


def _array_contents(
    name: str | None,
    array: Any,
    options: Options,
    numbers: Mapping[str | None, NumberStage],
    is_alone: bool,
    by_columns: bool = False,
) -> list[Reading] | Values:
    if stage := (numbers.get(None) if is_alone else None) or numbers.get(name or ""):
        return parts_of_array(array, stage, by_columns)
    return _array_readings(array, options, by_columns)


def _binary_readings(data: bytes, options: Options) -> list[Reading]:
    octets = np.frombuffer(data, np.uint8)
    readings = [as_octets(data, options)] if octets.max() > 1 else _vector_readings(octets, options)
    # Bits that were saved in a wider type, as by a File Sink of floats or numpy's tofile().
    for kind in map(np.dtype, ("<f4", "<f8", "<u2", "<u4", "<u8")):
        values = octets.view(kind) if len(data) % kind.itemsize == 0 else None
        if values is not None and ((values == 0) | (values == 1)).all():
            readings.append(as_bits(values))
    return readings


def _json_contents(text: str) -> Iterator[tuple[str, Any]]:
    """The stages of a JSON object, ours or a plain one of names and values."""
    document = parse_json(text)
    if document.get("format") == FORMAT:
        check_version(document.get("version"))
    stages = document.get("stages")
    for name, value in (stages if isinstance(stages, dict) else document).items():
        if isinstance(value, dict):
            if "bits" not in value and "values" not in value:
                raise ValueError(f'the stage {name:.40} has no "bits"; is this only the manifest?')
            value = value.get("bits", value.get("values"))
        try:
            yield name, value if isinstance(value, str) else np.asarray(value)
        except ValueError:
            raise ValueError(f"the rows of the stage {name:.40} differ in length") from None


def _as_words(stage: NumberStage, radix: int | None) -> Options:
    return Options(stage.number.width, "lsb", False, radix)


def _text_numbers(text: str, radix: int | None, source: Source, stage: NumberStage) -> Values:
    numbers = decimal_numbers(text, source, radix, stage.number.is_complex)
    if numbers is not None:
        return parts_of_array(numbers, stage)
    words = _as_words(stage, radix or (None if source.choice else 16))
    return parts_of_words(text_readings(text, words, source.choice)[-1], stage)


def _plain_contents(
    source: Source, options: Options, numbers: Mapping[str | None, NumberStage]
) -> Contents:
    data, choice, stage = source.read(MAX_DUMP_SIZE), source.choice, numbers.get(None)
    if not data:
        raise ValueError("the file is empty")
    if (text := decode_text(data)) is None:
        refuse_choice(choice)
        if stage:
            return {None: parts_of_words(as_octets(data, _as_words(stage, None)), stage)}
        return {None: _binary_readings(data, options)}
    text = text.replace("\0", " ")  # Verilog may pad a string with them.
    if not re.match(r'\s*\{\s*"[^"]*"\s*:', text):  # Not JSON.
        if stage:
            return {None: _text_numbers(text, options.radix, source, stage)}
        return {None: text_readings(text, options, choice)}
    stages = dict(_json_contents(text))
    values = dict(zip(choice, arrays.chosen(stages, choice))) or stages
    return {
        name: _string_readings(value, options)
        if isinstance(value, str)
        else _array_contents(name, value, options, numbers, len(values) == 1)
        for name, value in values.items()
    }


def read_dump(
    path: str, options: Options, stages: list[str], numbers: Mapping[str | None, NumberStage]
) -> Contents:
    """Each stage in a file. None stands for no name.

    If a MAT-file has variables that are named after `stages`, only those are read. `numbers`
    has the stages of numbers, and under None the one that the file itself is named after.
    """
    with opened(path) as source:
        if source.kind in (None, kinds.OCTAVE_TEXT):
            return _plain_contents(source, options, numbers)
        if source.kind not in arrays.KINDS:
            raise source.refusal("a dump of bits")
        variables = arrays.read_arrays(source, MAX_DUMP_SIZE)
        is_mat = source.kind == kinds.MAT
        names = source.choice or [name for name in variables if name in stages or not is_mat]
        if not names:
            variables, names = {"": arrays.only_array(variables, [], "one")}, [""]
        return {
            name or None: _array_contents(name, array, options, numbers, len(names) == 1, is_mat)
            for name, array in zip(names, arrays.chosen(variables, names))
        }
