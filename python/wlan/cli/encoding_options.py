# SPDX-License-Identifier: GPL-3.0-or-later
"""The options that `vectors` and `compare` share: what to encode, and how."""

import argparse
import re

from ..wlan_python import mode_formats
from .options import add_mode_arguments, bounded, integer, ldpc_code

_MAX_FRAMES = 100_000
#: The kinds that are no whole packet. A format of such a name is reached through --format.
_OTHER_KINDS = ("ldpc", "edmg", "mac-fec")


def _decibels(text: str) -> float:
    number = re.fullmatch(r"\s*([+-]?\d{1,2}(\.\d*)?)\s*(dB)?\s*", text, re.IGNORECASE)
    if not number:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number from -99 to 99 dB")
    return float(number[1])


def _add_frame_arguments(kind: argparse.ArgumentParser) -> None:
    add = kind.add_argument_group("many frames").add_argument
    text = "number of frames; the scrambler seed increments for each"
    add("--frames", type=bounded(1, _MAX_FRAMES), metavar="N", help=text)
    text = "seed of the random frames and the noise (default 0)"
    add("--random-seed", type=integer, default=0, metavar="N", help=text)


def _add_waveform_arguments(kind: argparse.ArgumentParser) -> None:
    add = kind.add_argument_group("the stages after coding").add_argument
    text = "add the stages from the stream parser to the samples"
    add("--waveform", action="store_const", const=True, help=text)
    add("--iq-bits", type=bounded(4, 32), metavar="BITS", help="width of I and of Q (default 16)")
    text = "fractional bits of I and of Q (default: --iq-bits minus 4)"
    add("--fraction-bits", type=bounded(0, 32), metavar="BITS", help=text)
    text = "turn off the windowing between OFDM symbols"
    add("--no-window", action="store_const", const=True, help=text)
    add("--oversample", type=integer, choices=[1, 2, 4], help="oversampling factor (default 1)")


def _add_decoder_arguments(kind: argparse.ArgumentParser) -> None:
    add = kind.add_argument_group("vectors for a decoder").add_argument
    text = "add the stages soft and decoded, for BPSK at this Eb/N0"
    add("--ebn0", type=_decibels, metavar="DB", help=text)
    add("--soft-bits", type=bounded(2, 16), metavar="BITS", help="soft value width (default 6)")
    text = "positive means 0, as in MATLAB; by default it means 1"
    add("--invert-soft", action="store_const", const=True, help=text)


def add_encodings(parser: argparse.ArgumentParser) -> list[argparse.ArgumentParser]:
    """Adds the choice of what to encode, and returns the parser of each."""
    kinds = parser.add_subparsers(dest="kind", metavar="KIND", required=True)

    def add(name: str, summary: str, frame: str, random: str = "") -> argparse.ArgumentParser:
        kind = kinds.add_parser(
            name,
            help=summary,
            description=parser.description,
            formatter_class=parser.formatter_class,
            allow_abbrev=False,
        )
        text = f"{frame}: a binary or hex file, - for standard input, or the hex itself"
        kind.add_argument("frame", metavar="FRAME", help=text + (random and f"; or {random}"))
        if random:
            _add_frame_arguments(kind)
        return kind

    psdu = "the PSDU, with its FCS", "random:LENGTH, or random:MIN-MAX"
    formats = [info for info in mode_formats().values() if info.name not in _OTHER_KINDS]
    packets = [add(info.name, f"a frame in {info.title}", *psdu) for info in formats]
    for kind in packets:
        text = (
            "scrambler seed, with x1 in bit 0: 1 to 127, or to 2047 in EHT "
            "(default 93; in DSSS, the standard's seed)"
        )
        kind.add_argument("--seed", type=integer, default=93, help=text)
        add_mode_arguments(kind)
        _add_waveform_arguments(kind)
        _add_decoder_arguments(kind)

    text = "k bits for each codeword, in whole octets or as binary digits"
    ldpc = add("ldpc", "bare LDPC codewords", text, "random")
    code = ldpc.add_mutually_exclusive_group(required=True).add_argument
    code("--code", type=ldpc_code, help="a standard code, such as ht:1944:1/2 or dmg:672:3/4")
    code("--prototype", metavar="FILE", help="a code as alist, .qc or rows of shifts")
    ldpc.add_argument("--z", type=integer, help="block size Z, if the file has only rows of shifts")
    _add_decoder_arguments(ldpc)

    text = "14 octets, or 112 binary digits"
    edmg = add("edmg", "EDMG-Header-A in an 802.11ay A-PPDU", text, "random")
    edmg.add_argument(
        "--state",
        "--seed",
        type=integer,
        default=93,
        help="data scrambler state: 1 to 127, x1 in bit 0 (default 93)",
    )
    text = "single carrier or OFDM (default sc)"
    edmg.add_argument("--phy", type=str.lower, choices=["sc", "ofdm"], default="sc", help=text)
    edmg.add_argument("--ncb", type=integer, default=1, help="bonded channels, 1 to 4")
    edmg.add_argument("--nsts", type=integer, default=1, help="space-time streams, 1 to 8")

    fec = add("mac-fec", "the MAC FEC of the 802.11e draft", "QoS Data without its FCS")
    fec.add_argument(
        "--precoded", action="store_true", help="use the form that survives a wrong seed"
    )
    fec.add_argument(
        "--mirrored-crc",
        action="store_true",
        help="bit-reverse the CRC octets, as the draft's example does",
    )
    return [*packets, ldpc, edmg, fec]


def word_width(text: str) -> int:
    """An argparse type."""
    from ..golden.stage import Layout

    try:
        return Layout(integer(text)).width
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def add_layout_arguments(parser: argparse.ArgumentParser, width_help: str) -> None:
    """Adds how bits fill words. What is not given is None."""
    group = parser.add_argument_group("memory words")
    group.add_argument("--width", type=word_width, metavar="BITS", help=width_help)
    group.add_argument(
        "--bit-order",
        type=str.lower,
        choices=["lsb", "msb"],
        help="whether the first bit is a word's LSB or MSB (default lsb)",
    )
    group.add_argument(
        "--align", action="store_const", const=True, help="start each codeword on a new word"
    )
