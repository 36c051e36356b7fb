# SPDX-License-Identifier: GPL-3.0-or-later
"""Which row of a form sets which field of the mode."""

from typing import Any, Iterator, NamedTuple

from ..wlan_python import mode_fields, mode_formats

FORMATS = mode_formats()
FIELDS = {name: field for name, field in mode_fields().items() if name != "format"}
# Saved flowgraphs hold these ids. Any other format has its own, such as non_ht_mcs.
SHARED_LISTS = {"mcs": ["ht"], "bandwidth": ["ht", "non_ht"]}


class Parameter(NamedTuple):
    """A row of the form: a field, for the formats that agree on its default and choices."""

    id: str
    field: str
    formats: list[str]

    @property
    def default(self) -> Any:
        return getattr(FORMATS[self.formats[0]].defaults, self.field)


def choices_of(field: str, info: Any) -> list[Any]:
    listed = {"mcs": info.mcs, "bandwidth": info.bandwidths}
    return list(listed.get(field) or FIELDS[field].choices)


def all_parameters() -> Iterator[Parameter]:
    for name, field in FIELDS.items():
        owners = [each for each in field.formats if len(choices_of(name, FORMATS[each])) != 1]
        defaults = {each: getattr(FORMATS[each].defaults, name) for each in owners}
        alike = [each for each in owners if defaults[each] == defaults[owners[0]]]
        if shared := SHARED_LISTS.get(name, alike):
            yield Parameter(name, name, shared)
        yield from (Parameter(f"{own}_{name}", name, [own]) for own in owners if own not in shared)


def ids_for(format_name: str) -> dict[str, str]:
    """The parameter that sets each field of this format."""
    return {row.field: row.id for row in all_parameters() if format_name in row.formats}
