# SPDX-License-Identifier: GPL-3.0-or-later
"""What `gr-wlan doctor` checks. Only `probe` loads compiled code, in a process of its own."""
