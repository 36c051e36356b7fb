# SPDX-License-Identifier: GPL-3.0-or-later
"""The options that several subcommands share."""

import argparse
import itertools
import re
from typing import Any, Callable, Sequence

from .._bandwidths import BANDWIDTHS
from ..wlan_python import LdpcCode, Mode, ModeField, mode_fields, mode_formats

_INT_LIMIT = 2**31


def integer(text: str) -> int:
    """An argparse type: a decimal, 0x or 0b number that fits the library's int."""
    try:
        value = int(text, 0 if text.strip().lower().startswith(("0x", "0b")) else 10)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not an integer") from None
    if abs(value) >= _INT_LIMIT:
        raise argparse.ArgumentTypeError(f"{text} is far too large")
    return value


def bounded(least: int, most: int) -> Callable[[str], int]:
    """An argparse type for a whole number in a range."""

    def read(text: str) -> int:
        if not least <= (value := integer(text)) <= most:
            raise argparse.ArgumentTypeError(f"it is {value}, but must be {least} to {most}")
        return value

    return read


def comma_list(text: str) -> list[str]:
    return [part.strip() for part in text.strip().rstrip(",").split(",")]


def ldpc_code(text: str) -> LdpcCode:
    """An argparse type."""
    parts = re.fullmatch(r"(?:(ht|dmg):)?(\d{1,5}):(\S+)", text.lower())
    if not parts:
        raise argparse.ArgumentTypeError(f"{text!r} is not like ht:1944:1/2 or dmg:672:3/4")
    family = parts[1] or ("dmg" if parts[2] in ("672", "1344") else "ht")
    try:
        return (LdpcCode.ht if family == "ht" else LdpcCode.dmg)(int(parts[2]), parts[3])
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _bandwidth(text: str) -> int:
    """An argparse type. For bonded 60 GHz channels it gives the library's reason."""
    value = integer(text)
    if value > BANDWIDTHS[-1] and value % BANDWIDTHS[-1] == 0:
        try:
            Mode("edmg", bandwidth=value)
        except ValueError as error:
            raise argparse.ArgumentTypeError(str(error)) from None
    return value


def word(text: str) -> str:
    """An argparse type: a name in any case, with - or _."""
    return text.lower().replace("-", "_")


def is_given(arguments: argparse.Namespace, name: str) -> bool:
    value = getattr(arguments, name, None)
    return value is not None and value is not False


def refuse_without(arguments: argparse.Namespace, needed: str, *names: str) -> None:
    """Refuses each of the options `names` unless the option `needed` is given too."""
    for name in names:
        if is_given(arguments, name) and not is_given(arguments, needed):
            raise ValueError(f"--{name} needs --{needed}".replace("_", "-"))


def as_ranges(numbers: Sequence[int]) -> str:
    """As in "0 to 13, 15"."""
    groups = itertools.groupby(numbers, lambda number: number - numbers.index(number))
    runs = [list(run) for _, run in groups]
    return ", ".join(f"{run[0]} to {run[-1]}" if run[1:] else str(run[0]) for run in runs)


def option_of(name: str) -> str:
    """The option for a field of Mode. A flag that is on by default has one that clears it."""
    return f"--{'no-' if getattr(Mode(), name) is True else ''}{name.replace('_', '-')}"


def _help(field: ModeField) -> str:
    formats = mode_formats().values()
    text = field.help
    if field.name == "format":
        text = "; ".join(f"{info.name}: {info.title}" for info in formats)
    elif field.name == "mcs":
        text = "; ".join(
            f"{info.label}: {as_ranges(info.mcs)}"
            + (f" for {info.mcs_labels[0]} to {info.mcs_labels[-1]}" if info.mcs_labels else "")
            for info in formats
        )
    elif getattr(Mode(), field.name) is True:
        text = f"Do not {text[0].lower()}{text[1:]}"
    if len(field.formats) < len(formats):
        text += f" For {', '.join(info.label for info in formats if info.name in field.formats)}."
    return text.replace("%", "%%")


def mode_options() -> dict[str, dict[str, Any]]:
    """For each field of Mode, the keywords of add_argument()."""
    widths = {width for info in mode_formats().values() for width in info.bandwidths}
    listed: dict[str, Any] = {"format": list(mode_formats()), "bandwidth": sorted(widths)}
    options = {}
    for name, field in mode_fields().items():
        usual = getattr(Mode(), name)
        keywords: dict[str, Any] = {"dest": name, "help": _help(field)}
        if isinstance(usual, bool):
            keywords["action"] = "store_false" if usual else "store_true"
        else:
            number = _bandwidth if name == "bandwidth" else integer
            keywords["type"] = number if isinstance(usual, int) else word
            keywords["choices"] = listed.get(name) or field.choices or None
        options[name] = keywords
    return options


def add_mode_arguments(parser: argparse.ArgumentParser) -> None:
    """Adds an option for each field of Mode. Read them with mode_from()."""
    group = parser.add_argument_group("mode")
    for name, keywords in mode_options().items():
        group.add_argument(option_of(name), **keywords)


def given_fields(arguments: argparse.Namespace) -> dict[str, Any]:
    """The fields of Mode whose options were given. The format decides the others."""
    given = {}
    for name in mode_fields():
        value, usual = getattr(arguments, name), getattr(Mode(), name)
        if value is not None and not (isinstance(usual, bool) and value == usual):
            given[name] = value
    return given


def mode_from(arguments: argparse.Namespace, default_format: str = "ht") -> Mode:
    fields = given_fields(arguments)
    return Mode(fields.pop("format", default_format), **fields)
