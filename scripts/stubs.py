# SPDX-License-Identifier: GPL-3.0-or-later
"""Rewrites python/wlan/wlan_python.pyi from the compiled module. See scripts/refresh-stubs.

Names, defaults, docstrings and types come from pybind11's signatures. Where those are vague
(`object`, or a bare `dict` or array), the type is written by hand in the stub file, and is
carried over from there, as are the imports and aliases at its top.
"""

import argparse
import ast
import difflib
import importlib
import inspect
import re
import sys
from pathlib import Path
from typing import Any, Iterator, Optional

STUBS = Path(__file__).resolve().parents[1] / "python/wlan/wlan_python.pyi"
DIVIDER = "__version__: str\n"
WIDTH = 100
SLOT = type(object.__init__)
VAGUE = re.compile(r"\b(object|handle|NDArray|dict|list|tuple|Iterable|Callable)\b(?!\[)")
SPECIAL_METHODS = {"__init__", "__bool__", "__len__", "__iter__", "__next__", "__getitem__"}
SPECIAL_METHODS |= {"__call__", "__enter__", "__exit__"}
# How pybind11 2 and 3 spell types, and how the stubs do.
SPELLINGS = [
    (r"gnuradio\.wlan\.wlan_python\.|typing\.|collections\.abc\.", ""),
    (r"gnuradio\.gr\.gr_python\.", "gr."),
    (r"SupportsFloat( \| SupportsIndex)?", "float"),
    (r"SupportsInt( \| SupportsIndex)?", "int"),
    (r"Annotated\[numpy\.ArrayLike, numpy\.(\w+)\]", r"NDArray[np.\1]"),
    (r"numpy\.(ndarray|NDArray)\[numpy\.", "NDArray[np."),
    (r"numpy\.ndarray", "NDArray"),
    (r"\b(List|Dict|Tuple|Set)\[", lambda match: match[0].lower()),
    (r"Optional\[(.*)\]", r"\1 | None"),
    (r"Union\[((?:[\w, ]|\[\w+\])+)\]", lambda match: match[1].replace(",", " |")),
    (r"os\.PathLike( \| str \| bytes)?", "_Path"),
]


def parse_signature(text: str) -> ast.FunctionDef:
    text = re.sub(r"\b[a-z]+(::\w+)+", "object", text)  # A class that was not yet bound.
    function = ast.parse(f"def {text}: ...").body[0]
    assert isinstance(function, ast.FunctionDef)
    return function


def parameters(function: ast.FunctionDef) -> list[ast.arg]:
    given = function.args
    return [*given.args, *given.kwonlyargs, *filter(None, [given.vararg, given.kwarg])]


def hand_written(tree: ast.AST, scope: str = "") -> Iterator[tuple[str, str]]:
    """Every type in the stubs, under a name such as Mode.as_dict.return."""
    for node in ast.iter_child_nodes(tree):
        if isinstance(node, ast.ClassDef):
            yield from hand_written(node, f"{node.name}.")
        elif isinstance(node, ast.FunctionDef):
            types = {parameter.arg: parameter.annotation for parameter in parameters(node)}
            for name, annotation in {**types, "return": node.returns}.items():
                if annotation:
                    yield f"{scope}{node.name}.{name}", ast.unparse(annotation)


def indented(lines: list[str]) -> list[str]:
    return [f"    {line}" if line else "" for line in lines]


def docstring(text: Optional[str]) -> list[str]:
    lines = (text or "").strip().replace("\\", "\\\\").splitlines()
    if not lines:
        return []
    if len(lines) == 1 and not lines[0].endswith('"'):
        return [f'"""{lines[0]}"""']
    return [f'"""{lines[0]}', *lines[1:], '"""']


class Writer:
    def __init__(self, old: str) -> None:
        self.known = dict(hand_written(ast.parse(old)))
        self.vague: list[str] = []

    def type_of(self, place: str, annotation: Optional[ast.expr]) -> str:
        text = ast.unparse(annotation) if annotation else "object"
        for pattern, spelling in SPELLINGS:
            text = re.sub(pattern, spelling, text)  # type: ignore[call-overload]
        # pybind11 takes any sequence for a vector or an array, and bytes for a string.
        takes_more = not place.endswith(".return") and re.match(r"list\[|Sequence\[|NDArray", text)
        known = self.known.get(place, "")
        if VAGUE.search(text) or takes_more or (text == "str" and known == "str | bytes"):
            text = known or text
        if VAGUE.search(text):
            self.vague.append(f"{place} is {text}")
        return text

    def function(self, scope: str, name: str, bound: Any, doc: Optional[str] = None) -> list[str]:
        first, _, rest = bound.__doc__.partition("\n")
        if rest.startswith("Overloaded function."):
            raise ValueError(f"{scope}{name} is overloaded, which this script cannot describe")
        parsed = parse_signature(name + first[first.index("(") :])
        given = parsed.args
        defaults = dict(zip(reversed(given.args), reversed(given.defaults)))
        defaults.update((k, v) for k, v in zip(given.kwonlyargs, given.kw_defaults) if v)

        def spell(parameter: ast.arg, stars: str = "") -> str:
            place = f"{scope}{name}.{parameter.arg}"
            text = f"{stars}{parameter.arg}: {self.type_of(place, parameter.annotation)}"
            if parameter not in defaults:
                return text
            default = defaults[parameter]
            value = "..." if isinstance(default, ast.Call) else ast.unparse(default)
            return f"{text} = " + value.replace("'", '"')

        has_self = bool(scope and given.args and given.args[0].arg in ("self", "arg0"))
        words = ["self"] * has_self + [spell(parameter) for parameter in given.args[has_self:]]
        words += [spell(given.vararg, "*")] if given.vararg else ["*"] * bool(given.kwonlyargs)
        words += [spell(parameter) for parameter in given.kwonlyargs]
        words += [spell(given.kwarg, "**")] if given.kwarg else []
        body = docstring(rest if doc is None else doc)
        result = self.type_of(f"{scope}{name}.return", parsed.returns)
        end = f") -> {result}:" + ("" if body else " ...")
        lines = [f"def {name}({', '.join(words)}{end}"]
        if len(lines[0]) + 4 * bool(scope) > WIDTH:
            lines = [f"def {name}(", *indented([f"{word}," for word in words]), end]
        return lines + indented(body)

    def member(self, kind: type, name: str, value: Any) -> list[str]:
        scope, bound = f"{kind.__name__}.", getattr(kind, name)
        if type(value).__name__ == "pybind11_static_property":
            return [f"{name}: ClassVar[{type(bound).__name__}]"]
        if isinstance(value, property):
            getter = self.function(scope, name, value.fget, value.__doc__ or "")
            if value.fset is None:
                return ["@property", *getter]
            setter = self.function(scope, name, value.fset)
            return ["@property", *getter, f"@{name}.setter", *setter]
        # A class without a constructor has Python's own __init__.
        if name.startswith("_") and (name not in SPECIAL_METHODS or isinstance(bound, SLOT)):
            return []
        lines = self.function(scope, name, bound)
        return ["@staticmethod", *lines] if isinstance(value, staticmethod) else lines

    def kind(self, kind: type) -> list[str]:
        (base,) = kind.__bases__
        if base.__name__ == "pybind11_object":
            head = f"class {kind.__name__}:"
        elif base.__module__ == kind.__module__ or base.__module__ == "builtins":
            head = f"class {kind.__name__}({base.__name__}):"
        else:  # GNU Radio has no stubs.
            head = f"class {kind.__name__}(gr.{base.__name__}):  # type: ignore[misc]"
        members = [self.member(kind, *entry) for entry in sorted(vars(kind).items())]
        body = docstring(kind.__doc__) + [line for member in members for line in member]
        return [head, *indented(body or ["..."])]

    def module(self, module: Any) -> str:
        parts = []
        for name, value in sorted(vars(module).items()):
            if isinstance(value, type):
                parts.append(self.kind(value))
            elif inspect.isbuiltin(value):
                parts.append(self.function("", name, value))
            elif not name.startswith("__"):
                parts.append([f"{name}: {type(value).__name__}"])
        return "".join("\n" + "\n".join(part) + "\n" for part in parts)


def main() -> Optional[str]:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="fail where it would change them")
    parser.add_argument("stubs", nargs="?", type=Path, default=STUBS)
    arguments = parser.parse_args()

    old = arguments.stubs.read_text()
    writer = Writer(old)
    module = importlib.import_module("gnuradio.wlan.wlan_python")
    new = old.partition(DIVIDER)[0] + DIVIDER + writer.module(module)
    faults = [f"{place}: write its real type in {STUBS.name}" for place in writer.vague]
    if not arguments.check:
        arguments.stubs.write_text(new)
    elif new != old:
        faults += difflib.unified_diff(old.splitlines(), new.splitlines(), "stubs", "module", n=1)
        faults.append("The stubs and the module disagree: run scripts/refresh-stubs")
    return "\n".join(faults) or None


if __name__ == "__main__":
    sys.exit(main())
