# SPDX-License-Identifier: GPL-3.0-or-later
"""The receiver's reasons for losing a packet, as words to follow a count."""

LOSS_WORDS = {
    "bad_fcs": "with a bad FCS",
    "bad_header": "with a bad header",
    "cut_short": "cut short",
    "overrun": "overrun by another",
    "more_streams": "needing more antennas",
    "too_wide": "wider than the channel",
    "vht": "of VHT (too wide, multi-user, needing more antennas, or not asked for)",
    "unsupported": "of a kind that is not decoded or was not asked for",
    "soundings": "sounding the channel",
}
