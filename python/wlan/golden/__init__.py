# SPDX-License-Identifier: GPL-3.0-or-later
"""Golden vectors: what `gr-wlan vectors` writes and `gr-wlan compare` checks."""
