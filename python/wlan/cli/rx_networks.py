# SPDX-License-Identifier: GPL-3.0-or-later
"""The table of networks with which `gr-wlan rx` ends."""

from dataclasses import dataclass
from typing import Any

from .. import wlan_python as wlan
from .describe import elements, frame_fields, quoted

_DS_PARAMETERS, _HT_OPERATION = 3, 61  # Each starts with the primary channel.
_EXTENSION, _HE_OPERATION = 255, 36
_MOST_REMEMBERED = 10_000  # A flood of made-up addresses must not fill the memory.
_MOST_LISTED = 100


def _channel_at_6_ghz(operation: bytes) -> bytes:
    """An HE Operation element's last part, which starts with the primary channel."""
    flags = int.from_bytes(operation[1:4], "little")
    has_vht_part, is_co_hosted, has_6_ghz_part = (flags >> bit & 1 for bit in (14, 15, 17))
    return operation[7 + 3 * has_vht_part + is_co_hosted :] if has_6_ghz_part else b""


def _named_channel(psdu: bytes) -> int | None:
    for number, body in elements(psdu):
        if number == _EXTENSION and body[:1] == bytes([_HE_OPERATION]):
            body = _channel_at_6_ghz(body)
        elif number not in (_DS_PARAMETERS, _HT_OPERATION):
            continue
        if body:
            return body[0]
    return None


@dataclass
class _Network:
    frames: int = 0
    announcements: int = 0  # Beacons and probe responses, which the rest comes from.
    ssid: str = ""
    channel: int | None = None
    heard_at: float | None = None  # In hertz.
    power_sum: float = 0.0

    @property
    def level(self) -> float:
        return self.power_sum / self.announcements

    @property
    def channel_text(self) -> str:
        """The one that it names comes first: 802.11b is heard on nearby channels too."""
        if self.channel or not self.heard_at:
            return str(self.channel or "-")
        try:
            return str(wlan.nearest_channel(self.heard_at)[0])
        except ValueError:
            return "-"


class Networks:
    """Gathers the networks that announce themselves, and counts all their good frames."""

    def __init__(self) -> None:
        self._seen: dict[str, _Network] = {}

    def add(self, packet: Any, frequency: float | None) -> None:
        """Takes a ReceivedPacket, and the frequency at which it was heard if that is known."""
        if not packet.fcs_ok:
            return
        try:
            frame = wlan.parse_frame(packet.psdu)
        except ValueError:  # It is too short for its header.
            return
        announces = frame.kind in ("beacon", "probe_response")
        bssid = frame.bssid
        if bssid is None:
            return
        if bssid not in self._seen and len(self._seen) >= _MOST_REMEMBERED * (1 + announces):
            return
        network = self._seen.setdefault(bssid, _Network())
        network.frames += 1
        if announces:
            network.announcements += 1
            network.power_sum += packet.power
            network.heard_at = frequency
            # A hidden network's beacons have no name, or zeros. Its probe responses have one.
            ssid = frame_fields(packet.psdu).get("ssid", "")
            network.ssid = ssid if ssid.strip("\0") else network.ssid
            network.channel = _named_channel(packet.psdu) or network.channel

    def table(self) -> list[str]:
        """The lines, with the strongest network first. There are none without a network."""
        found = [(bssid, each) for bssid, each in self._seen.items() if each.announcements]
        found.sort(key=lambda item: -item[1].level)
        # The SSID comes last, where no width or script of it can disturb the columns.
        lines = [
            f"{bssid}  {each.channel_text:>7}  {each.level:6.1f} dBFS  {each.frames:6}  "
            + (quoted(each.ssid) if each.ssid else "(hidden)")
            for bssid, each in found[:_MOST_LISTED]
        ]
        if len(found) > _MOST_LISTED:
            lines.append(f"and {len(found) - _MOST_LISTED} weaker ones")
        return [f"{'BSSID':17}  channel        level  frames  SSID", *lines] if lines else []
