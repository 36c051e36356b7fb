# SPDX-License-Identifier: GPL-3.0-or-later
"""The arguments that `vectors` and `compare` share: what to encode, and how."""

import argparse
import errno
import os
from typing import TYPE_CHECKING

from .._bandwidths import WIDTH_AT_60_GHZ
from .options import add_mode_arguments, integer, mode_from

if TYPE_CHECKING:
    from ..golden.encodings import Encoding


def add_encodings(parser: argparse.ArgumentParser) -> list[argparse.ArgumentParser]:
    """Adds the choice of what to encode, and returns the parser of each."""
    kinds = parser.add_subparsers(dest="kind", metavar="{ht,dmg,edmg,mac-fec}", required=True)

    def add(name: str, summary: str, frame: str) -> argparse.ArgumentParser:
        kind = kinds.add_parser(
            name,
            help=summary,
            description=parser.description,
            formatter_class=parser.formatter_class,
            allow_abbrev=False,
        )
        text = f"{frame}: a binary or hex file, - for standard input, or the hex itself"
        kind.add_argument("frame", metavar="FRAME", help=text)
        return kind

    ht = add("ht", "the data field of 802.11n or 802.11a/g", "the PSDU, with its FCS")
    dmg = add("dmg", "a whole 802.11ad packet, or 802.11ay's", "the PSDU, with its FCS")
    for kind in (ht, dmg):
        text = "1 to 127, x1 in bit 0; default 93"
        kind.add_argument("--seed", type=integer, default=93, help=text)
        add_mode_arguments(kind)

    edmg = add("edmg", "EDMG-Header-A in an 802.11ay A-PPDU", "14 octets, or 112 binary digits")
    edmg.add_argument(
        "--state",
        "--seed",
        type=integer,
        default=93,
        help="the data scrambler's: 1 to 127, x1 in bit 0; default 93",
    )
    edmg.add_argument("--phy", type=str.lower, choices=["sc", "ofdm"], default="sc")
    edmg.add_argument("--ncb", type=integer, default=1, help="bonded channels, 1 to 4")
    edmg.add_argument("--nsts", type=integer, default=1, help="space-time streams, 1 to 8")

    fec = add("mac-fec", "the MAC FEC of the 802.11e draft", "QoS Data without its FCS")
    fec.add_argument("--precoded", action="store_true", help="the form that survives a wrong seed")
    fec.add_argument("--mirrored-crc", action="store_true", help="as in the draft's example")
    return [ht, dmg, edmg, fec]


def _frame_from(text: str) -> bytes:
    from ..files.frames import parse_hex, read_frame
    from ..files.sources import split_choice

    if text == "-" or os.path.exists(text) or split_choice(text)[1]:
        return read_frame(text)
    try:
        return parse_hex(text)
    except ValueError as error:
        if "." in text or os.sep in text:
            raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), text) from None
        raise ValueError(f"FRAME is no file, and as hex, {error}") from None


def _header_from(frame: bytes) -> bytes:
    digits = frame.hex()
    if len(digits) == 112 and not digits.strip("01"):
        return int(digits[::-1], 2).to_bytes(14, "little")
    if len(frame) != 14:
        raise ValueError(f"the header has {len(frame)} octets, but must have 14, without its HCS")
    return frame


def encoding_from(arguments: argparse.Namespace) -> "Encoding":
    from ..golden.dmg import DmgEncoding
    from ..golden.encodings import EdmgEncoding, HtEncoding, MacFecEncoding

    frame = _frame_from(arguments.frame)
    if arguments.kind in ("ht", "dmg"):
        chosen = mode_from(arguments, arguments.kind)
        kind = DmgEncoding if chosen.bandwidth == WIDTH_AT_60_GHZ else HtEncoding
        return kind(frame, arguments.seed, chosen)
    if arguments.kind == "edmg":
        mode = arguments.phy, arguments.ncb, arguments.nsts
        return EdmgEncoding(_header_from(frame), arguments.state, *mode)
    return MacFecEncoding(frame, arguments.precoded, arguments.mirrored_crc)


def word_width(text: str) -> int:
    """An argparse type."""
    from ..golden.stage import Layout

    try:
        return Layout(integer(text)).width
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def add_layout_arguments(parser: argparse.ArgumentParser, width_help: str) -> None:
    """Adds how bits fill words. What is not given is None."""
    group = parser.add_argument_group("words")
    group.add_argument("--width", type=word_width, metavar="BITS", help=width_help)
    group.add_argument(
        "--bit-order",
        type=str.lower,
        choices=["lsb", "msb"],
        help="the end of a word that holds its first bit; default lsb",
    )
    group.add_argument(
        "--align", action="store_const", const=True, help="each codeword starts a new word"
    )
