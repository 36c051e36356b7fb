# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes the mode's part of each GRC form, from the tables of mode fields and formats.

    build/run python3 scripts/grc_forms.py

A form asks for a part with two lines, between which this script writes:

    ## begin mode PART
    ## end mode

parameters  in `parameters`: the format, and the fields of the format that is chosen
asserts     in `asserts`: that they make a valid mode
argument    in a `make` or a callback: the wlan.Mode(...) that they describe
antennas    in a port: a `multiplicity` of N_STS, or of the parameter `antennas` if larger

YAML and Mako both take the two lines for comments. wlan_transmitter.block.yml has every part.
A C++ template needs no part: it calls cpp_mode() of gnuradio.wlan.companion.
"""

import argparse
import re
import sys
import textwrap
from pathlib import Path
from typing import Any, Optional

import yaml
from gnuradio import wlan
from gnuradio.wlan.companion.mode_ids import (
    FIELDS,
    FORMATS,
    Parameter,
    all_parameters,
    choices_of,
    ids_for,
)

FORMS = Path(__file__).resolve().parents[1] / "grc"
PART = re.compile(r"^( *)## begin mode (\w+)\n.*?^ *## end mode\n", re.MULTILINE | re.DOTALL)


def is_one_of(formats: list[str]) -> str:
    return f"format in {tuple(formats)}" if formats[1:] else f"format == {formats[0]!r}"


def entry(**keys: Any) -> list[str]:
    text = yaml.safe_dump(keys, default_flow_style=None, sort_keys=False, width=88)
    if not any(isinstance(value, list) for value in keys.values()):
        text = yaml.safe_dump(keys, sort_keys=False, width=1000)
    first, *rest = text.splitlines()
    return [f"-   {first}", *(f"    {line}" for line in rest)]


def row_of(row: Parameter) -> list[str]:
    field, info = FIELDS[row.field], FORMATS[row.formats[0]]
    label, labels = field.label, []
    choices = [choice for each in row.formats for choice in choices_of(row.field, FORMATS[each])]
    choices = list(dict.fromkeys(choices))
    if isinstance(row.default, bool):
        choices, labels = [False, True], ["No", "Yes"]
    elif row.field == "mcs" and info.mcs_labels:
        label, labels = "Rate", info.mcs_labels
    elif isinstance(row.default, str):  # The help text shows which are abbreviations.
        labels = [c.upper() if c.upper() in field.help else c.capitalize() for c in choices]

    # On the canvas, a block shows its main fields and any other that was changed.
    main = row.field in ("mcs", "bandwidth", "coding")
    shown = "'none'" if main else f"('part' if {row.id} == {row.default!r} else 'none')"
    kind = {bool: "bool", int: "int", str: "string"}[type(row.default)]
    keys: dict[str, Any] = {"default": str(row.default)}
    keys.update(options=[str(choice) for choice in choices], option_labels=labels)
    keys = {key: value for key, value in keys.items() if value}
    lines = entry(id=row.id, label=label, dtype=kind, **keys)
    return [*lines, f"    hide: ${{ {shown} if {is_one_of(row.formats)} else 'all' }}"]


def parameters(form: str) -> list[str]:
    lines = entry(
        id="format",
        label=wlan.mode_fields()["format"].label,
        dtype="enum",
        default=wlan.Mode().format,
        options=list(FORMATS),
        option_labels=[info.title for info in FORMATS.values()],
    )
    return lines + [line for row in all_parameters() for line in row_of(row)]


def call(format_name: str, spelling: str) -> str:
    """No keyword is bare: in a callback, GRC would take it for a variable of that name."""
    values = {name: spelling.format(id) for name, id in ids_for(format_name).items()}
    words = [f'"{format_name}"']
    for name in FIELDS:
        if name not in values:
            break
        words.append(values.pop(name))
    if values:
        words.append("**{" + ", ".join(f'"{name}": {text}' for name, text in values.items()) + "}")
    return f"wlan.Mode({', '.join(words)})"


def argument(form: str) -> list[str]:
    lines: list[str] = []
    for name in FORMATS:
        lines.append(f"% {'elif' if lines else 'if'} format == {name!r}:")
        *first, last = textwrap.wrap(call(name, "${{{}}}"), 84, break_long_words=False)
        lines += [*(f"{line} \\" for line in first), f"{last}\\"]
    return [*lines, "% endif"]


def asserts(form: str) -> list[str]:
    """GRC shows the text of the one that fails. The last kind catches bad combinations."""
    checks = []
    for row in all_parameters():
        for name in row.formats:
            values = choices_of(row.field, FORMATS[name])
            if row.field == "mcs" and values == list(range(values[0], values[-1] + 1)):
                checks.append(f"format != {name!r} or {values[0]} <= {row.id} <= {values[-1]}")
            elif values:
                checks.append(f"format != {name!r} or {row.id} in {tuple(values)}")
    checks += [f"format != {name!r} or {call(name, '{}')}" for name in FORMATS]
    quoted = [f"${{ {check} }}".replace('"', "'") for check in checks]
    return [f'- "{check}"' if ": " in check else f"- {check}" for check in quoted]


def streams_of(format_name: str) -> str:
    """N_STS as a sum. It must not need the module: a port that is lost takes its wire along."""
    info, ids = FORMATS[format_name], ids_for(format_name)

    def n_sts(**changes: int) -> Optional[int]:
        try:
            return int(info.defaults.replace(**changes).n_sts)
        except ValueError:
            return None

    usual = info.defaults.n_sts
    terms, constant, highest = [], usual, usual
    for mcs in info.mcs:
        if (n_sts(mcs=mcs) or 0) > highest:
            terms.append(f"({ids['mcs']} >= {mcs})")
            highest += 1
    for name, id in ids.items():
        default = getattr(info.defaults, name)
        if name != "mcs" and type(default) is int and n_sts(**{name: default + 1}) == usual + 1:
            terms.append(id)
            constant -= default
    return " + ".join([str(constant)] * bool(constant) + terms)


def antennas(form: str) -> list[str]:
    sums = {name: streams_of(name) for name in FORMATS}
    cases = [f"{text} if format == {name!r} else " for name, text in sums.items() if text != "1"]
    count = "".join(cases) + "1"
    if re.search(r"\bid: antennas$", form, re.MULTILINE):
        count = f"max(antennas, {count})"
    return [f"multiplicity: ${{ {count} }}"]


def regenerated(form: str) -> str:
    parts = {part.__name__: part for part in (parameters, asserts, argument, antennas)}

    def fill(match: re.Match[str]) -> str:
        indent, name = match.groups()
        if name not in parts:
            raise ValueError(f"there is no part {name}, only {', '.join(parts)}")
        lines = [f"## begin mode {name}", *parts[name](form), "## end mode"]
        return "".join(f"{indent}{line}\n" for line in lines)

    return PART.sub(fill, form)


def main() -> Optional[str]:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--check", action="store_true", help="fail where it would change a form")
    parser.add_argument("folder", nargs="?", type=Path, default=FORMS)
    arguments = parser.parse_args()
    stale = []
    for path in sorted(arguments.folder.glob("*.block.yml")):
        old = path.read_text()
        if (new := regenerated(old)) != old:
            if arguments.check:
                stale.append(f"{path.name} is out of date: run scripts/grc_forms.py")
            else:
                path.write_text(new)
    return "\n".join(stale) or None


if __name__ == "__main__":
    sys.exit(main())
