# SPDX-License-Identifier: GPL-3.0-or-later
"""Pieces of generated code. A `form` is a template's context, and a `field` one of its names."""

import json
from typing import Any

import numpy as np

from ..wlan_python import Mode, edmg_field_layout
from .mode_ids import ids_for


def _named_edmg_fields(form: Any) -> list[tuple[str, str]]:
    """The header's fields in a template's context, without those left at their default."""
    texts = [(name, str(form.get(name))) for name in edmg_field_layout()]
    return [(name, text) for name, text in texts if text not in ("None", "0")]


def edmg_fields(form: Any) -> str:
    return "{" + ", ".join(f'"{name}": {text}' for name, text in _named_edmg_fields(form)) + "}"


def cpp_edmg_fields(form: Any) -> str:
    pairs = ", ".join(f'{{ "{name}", {text} }}' for name, text in _named_edmg_fields(form))
    return f"wlan::edmg_fields{{ {pairs} }}"


def cpp(field: Any) -> str:
    """A field that holds a flag, a string, a list, a Mode or None, in C++. A variable stays one."""
    text = str(field)
    if text in ("True", "False"):
        return text.lower()
    return text if text.isidentifier() and text != "None" else _literal(field())


def _literal(value: Any) -> str:
    if value is None:
        return "{}"
    if isinstance(value, Mode):
        fields = value.as_dict()
        name = _literal(fields.pop("format"))
        return f"wlan::named_mode({name}, {_literal(list(fields.items()))})"
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, complex):
        return f"gr_complex({value.real!r}, {value.imag!r})"
    if isinstance(value, (list, tuple, range)):
        return "{" + ", ".join(map(_literal, value)) + "}"
    if isinstance(value, float) and value.is_integer():
        value = int(value)  # Braces refuse to narrow it.
    return json.dumps(value, ensure_ascii=False)


def cpp_rows(field: Any) -> str:
    """Complex values with one axis or two, as a vector of rows in C++."""
    values = np.atleast_2d(np.asarray(field(), complex))
    return _literal(values)


def cpp_flat(field: Any) -> str:
    """Complex values with any axes, as one vector in C++."""
    return _literal(np.ravel(np.asarray(field(), complex)))


def cpp_formats(field: Any) -> str:
    """The names of formats, one name or None, as a vector in C++."""
    names = [field()] if isinstance(field(), str) else field() or []
    return "{" + ", ".join(f"wlan::parse_format({_literal(name)})" for name in names) + "}"


def cpp_mode(form: Any) -> str:
    name = str(form["format"])
    pairs = []
    for key, id in ids_for(name).items():
        field = form[id]
        pairs.append(f'{{ "{key}", {field if type(field()) is int else cpp(field)} }}')
    return f'wlan::named_mode("{name}", {{ {", ".join(pairs)} }})'
