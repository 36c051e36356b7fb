# SPDX-License-Identifier: GPL-3.0-or-later
"""The registry of the formats' lists of stages."""

from typing import Callable

from ..wlan_python import Mode
from .dmg import DmgEncoding
from .dsss import DsssEncoding
from .encodings import PacketEncoding
from .ofdm import OfdmEncoding

#: The formats that are not OFDM.
_OWN_STAGES: dict[str, type[PacketEncoding]] = {
    "dsss": DsssEncoding,
    "dmg": DmgEncoding,
    "edmg": DmgEncoding,
}


def packet_encoder(mode: Mode, seed: int) -> Callable[[bytes], PacketEncoding]:
    """What makes the encoding of a frame."""
    encoding = _OWN_STAGES.get(mode.format, OfdmEncoding)
    sent = encoding.seed_sent(mode, seed)
    return lambda frame: encoding(frame, sent, mode)
