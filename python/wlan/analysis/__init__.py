# SPDX-License-Identifier: GPL-3.0-or-later
"""Transmitter measurements: wlan.analyze, and its results as a table, JSON and a figure."""
