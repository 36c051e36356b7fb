# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes the manual's block and mode reference.

    build/run python3 scripts/reference_pages.py

docs/blocks.md comes from the GRC forms and the type stubs, and docs/modes.md from the tables of
mode fields and formats. The text above each page's marker line is written by hand, and is kept.
"""

import argparse
import ast
import re
import sys
import textwrap
from pathlib import Path
from typing import Any, Iterable, Optional

import yaml
from gnuradio import wlan
from gnuradio.wlan.cli.options import as_ranges

SOURCE = Path(__file__).resolve().parents[1]
MARKER = "<!-- scripts/reference_pages.py writes the rest of this page. -->\n"
CATEGORIES = ["Transmit and Receive", "Frames", "Coding (PDUs)", "Coding (Streams)", "60 GHz"]
# The top of blocks.md says these once for all blocks.
COMMON_BASE = "pdu_block"
COMMON_PARAGRAPH = "Rejected PDUs go to the error port"

Form = dict[str, Any]
Stubs = dict[str, ast.AST]


def table(titles: list[str], rows: Iterable[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [titles, ["---"] * len(titles), *rows])


def code_list(names: Iterable[Any]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def literal(value: Any) -> str:
    """A value as one would type it in Python."""
    if isinstance(value, str):
        return f'"{value}"'
    return f"{value:g}".replace("e+0", "e") if isinstance(value, float) else repr(value)


def signature(function: ast.FunctionDef) -> str:
    """The arguments and their defaults, without types."""
    def default(node: ast.expr) -> str:
        if not isinstance(node, ast.Constant):
            return f"={ast.unparse(node)}"
        return "=..." if node.value is Ellipsis else f"={literal(node.value)}"

    names = [argument.arg for argument in function.args.args if argument.arg != "self"]
    defaults = [default(node) for node in function.args.defaults]
    defaults[:0] = [""] * (len(names) - len(defaults))
    return ", ".join(name + value for name, value in zip(names, defaults))


def methods_of(stub: Optional[ast.AST], stubs: Stubs) -> dict[str, ast.FunctionDef]:
    if not isinstance(stub, ast.ClassDef) or stub.name == COMMON_BASE:
        return {}
    methods = methods_of(stubs.get(ast.unparse(stub.bases[0])), stubs)
    return methods | {item.name: item for item in stub.body if isinstance(item, ast.FunctionDef)}


def python_usage(form: Form, stubs: Stubs) -> list[str]:
    """The call that the form makes, and the methods of its result."""
    name = form["id"].removeprefix("wlan_")
    if f"wlan.{name}(" not in str(form["templates"]):
        return []
    stub = stubs[name]
    methods = methods_of(stub, stubs)
    maker = stub if isinstance(stub, ast.FunctionDef) else methods.pop("__init__")
    call = textwrap.fill(f"wlan.{name}({signature(maker)})", 110, subsequent_indent="    ")
    listed = f"Methods: {code_list(f'{method}()' for method in sorted(methods))}."
    return [f"```py\n{call.replace('mode=...', 'mode=Mode()')}\n```", *[listed] * bool(methods)]


def ports(form: Form, side: str) -> str:
    names = [
        f"`{port['id']}`" if port["domain"] == "message" else f"{port['dtype']} stream"
        for port in form.get(side, [])
    ]
    return ", ".join(names)


def documentation(form: Form, explained: dict[str, str]) -> list[str]:
    """The form's text. A setting that an earlier block explains in the same words links there."""
    paragraphs, settings = [], []
    repeated: dict[str, list[str]] = {}
    for text in form["documentation"].replace("*", r"\*").split("\n\n"):
        setting = re.fullmatch(r"([A-Z][\w().-]*(?: [\w()-]+){0,4}): (.*)", text)
        if setting and text in explained:
            repeated.setdefault(explained[text], []).append(f"**{setting[1]}**")
        elif setting:
            explained[text] = link(form)
            settings.append(f"- **{setting[1]}**: {setting[2]}")
        elif not text.startswith(COMMON_PARAGRAPH):
            paragraphs.append(text)
    settings += [f"- {', '.join(names)}: see {block}." for block, names in repeated.items()]
    return paragraphs + ["\n".join(settings)] * bool(settings)


def link(form: Form) -> str:
    anchor = re.sub(r"[^\w -]", "", form["label"].lower()).replace(" ", "-")
    return f"[{form['label'].removeprefix('WLAN ')}](#{anchor})"


def block_reference() -> list[str]:
    tree = ast.parse((SOURCE / "python/wlan/wlan_python.pyi").read_text())
    stubs: Stubs = {getattr(node, "name", ""): node for node in tree.body}
    groups: dict[str, list[Form]] = {category: [] for category in CATEGORIES}
    forms = [yaml.safe_load(path.read_text()) for path in (SOURCE / "grc").glob("*.block.yml")]
    for form in sorted(forms, key=lambda form: (not form["id"].startswith("wlan_tr"), form["id"])):
        groups.setdefault(form["category"].removeprefix("[WLAN]/"), []).append(form)

    rows = [
        [category, link(form), ports(form, "inputs"), ports(form, "outputs")]
        for category, group in groups.items()
        for form in group
    ]
    parts = [table(["Category", "Block", "Inputs", "Outputs"], rows)]
    explained: dict[str, str] = {}
    for category, group in groups.items():
        parts.append(f"## {category}")
        for form in group:
            parts += [f"### {form['label']}", *python_usage(form, stubs)]
            parts += documentation(form, explained)
    return parts


def mode_reference() -> list[str]:
    formats = wlan.mode_formats()
    format_rows = [
        [f"`{literal(name)}`", info.title, as_ranges(info.mcs), as_ranges(info.bandwidths)]
        for name, info in formats.items()
    ]
    field_rows = []
    for name, field in wlan.mode_fields().items():
        owners = [info for key, info in formats.items() if key in field.formats]
        usual = getattr(owners[0].defaults, name)
        defaults = [f"`{literal(usual)}`"] + [
            f"{info.label}: `{literal(getattr(info.defaults, name))}`"
            for info in owners
            if name != "format" and getattr(info.defaults, name) != usual
        ]
        labels = "All" if len(owners) == len(formats) else ", ".join(each.label for each in owners)
        is_unlisted = any(str(choice) not in field.help for choice in field.choices)
        choices = f" One of {code_list(map(literal, field.choices))}." * is_unlisted
        field_rows.append([f"`{name}`", "; ".join(defaults), labels, field.help + choices])
    return [
        "## Formats",
        table(["`format`", "Standard", "`mcs`", "`bandwidth` (MHz)"], format_rows),
        "## Fields",
        table(["Field", "Default", "Formats", "Meaning"], field_rows),
    ]


def main() -> Optional[str]:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--check", action="store_true", help="fail where it would change a page")
    parser.add_argument("folder", nargs="?", type=Path, default=SOURCE / "docs")
    arguments = parser.parse_args()
    stale = []
    for name, parts in (("blocks.md", block_reference()), ("modes.md", mode_reference())):
        path = arguments.folder / name
        old = path.read_text(encoding="utf-8")
        new = old.partition(MARKER)[0] + "\n".join([MARKER, *(f"{part}\n" for part in parts)])
        if new != old and arguments.check:
            stale.append(f"{name} is out of date: run scripts/reference_pages.py")
        elif new != old:
            path.write_text(new, encoding="utf-8")
    return "\n".join(stale) or None


if __name__ == "__main__":
    sys.exit(main())
