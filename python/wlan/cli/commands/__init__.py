# SPDX-License-Identifier: GPL-3.0-or-later
"""The subcommands of gr-wlan, one module each."""
