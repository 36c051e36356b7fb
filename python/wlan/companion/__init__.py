# SPDX-License-Identifier: GPL-3.0-or-later
"""What the forms in GNU Radio Companion call, where a template alone cannot do the job."""

from .canvas import packet_sizes, size_label
from .templates import cpp, cpp_edmg_fields, cpp_flat, cpp_formats, cpp_mode, cpp_rows, edmg_fields

__all__ = [
    "cpp",
    "cpp_edmg_fields",
    "cpp_flat",
    "cpp_formats",
    "cpp_mode",
    "cpp_rows",
    "edmg_fields",
    "packet_sizes",
    "size_label",
]
