# SPDX-License-Identifier: GPL-3.0-or-later
"""The burst settings of the transmitting blocks' forms."""

from typing import Any


def gap_code(form: Any, maximum: str = "max") -> str:
    """Code for `gap`. In a form it gives way to padding, and to a longer lead-in and tail."""
    gap, lead_in, tail = (str(form[name]) for name in ("gap", "lead_in", "tail"))
    if form["stream"] == "padded":
        return "0"
    if gap == "0" or lead_in == tail == "0":
        return gap
    return f"{maximum}({gap}, ({lead_in}) + ({tail}))"


def cpp_gap_code(form: Any) -> str:
    return gap_code(form, "std::max<int>")
