# SPDX-License-Identifier: GPL-3.0-or-later
"""Values for the editor. A `form` is the evaluated fields, which locals() gives there."""

from typing import Any, Mapping

from ..sizes import PacketSizes
from ..wlan_python import Mode
from .mode_ids import ids_for


def packet_sizes(form: Mapping[str, Any]) -> PacketSizes:
    fields = {name: form[id] for name, id in ids_for(form["format"]).items()}
    return PacketSizes(form["length"], Mode(form["format"], **fields))


def size_label(form: Mapping[str, Any], *titles: str) -> str:
    """Such as "N_CW = 2". It never fails: the form's asserts name what is wrong."""
    try:
        sizes = packet_sizes(form)
    except (TypeError, ValueError):
        return ", ".join(f"{title} = ?" for title in titles)
    shown = {title.lower(): getattr(sizes, title.lower()) for title in titles}
    shown["airtime"] = f"{sizes.airtime * 1e6:.7g} \N{MICRO SIGN}s"
    values = ["-" if shown[title.lower()] is None else shown[title.lower()] for title in titles]
    return ", ".join(f"{title} = {value}" for title, value in zip(titles, values))
