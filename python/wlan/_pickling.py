# SPDX-License-Identifier: GPL-3.0-or-later
"""A pickle's state: a dict of named fields, and a version.

A field that is added later keeps its default when an older pickle loads. So the version rises
only if a field changes its meaning.
"""

import dataclasses
from typing import Any, Sequence

VERSION = 1
_KEY = "pickle_version"


def state_of(fields: dict[str, Any]) -> dict[str, Any]:
    return {_KEY: VERSION, **fields}


def fields_of(state: Any, names: Sequence[str] = ()) -> dict[str, Any]:
    """Release 0.1 stored no version, and some classes as tuples, whose items have these names."""
    fields = dict(zip(names, state) if isinstance(state, tuple) else state)
    if (version := fields.pop(_KEY, 0)) > VERSION:
        raise ValueError(
            f"the pickle has version {version}, but this gr-wlan reads up to {VERSION}; upgrade it"
        )
    return fields


class Pickled:
    """The base of a dataclass that users may store."""

    def __getstate__(self) -> dict[str, Any]:
        return state_of(vars(self))

    def __setstate__(self: Any, state: dict[str, Any]) -> None:
        # A plain default is found on the class.
        for field in dataclasses.fields(self):
            if field.default_factory is not dataclasses.MISSING:
                vars(self)[field.name] = field.default_factory()
        vars(self).update(fields_of(state))
