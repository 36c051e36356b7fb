# SPDX-License-Identifier: GPL-3.0-or-later
"""The arguments that `vectors` and `compare` share: what to encode, and how."""

import argparse
import errno
import itertools
import os
import re
from typing import TYPE_CHECKING, Callable, Iterator

from .._bandwidths import WIDTH_AT_60_GHZ
from ..wlan_python import LdpcCode, Mode, mode_formats
from .options import add_mode_arguments, integer, ldpc_code, mode_from

if TYPE_CHECKING:
    from ..golden.encodings import Encoding
    from ..golden.runs import Run

_MAX_FRAMES = 100_000
_MAX_OCTETS = 1 << 23


def bounded(least: int, most: int) -> Callable[[str], int]:
    """An argparse type for a whole number in a range."""

    def read(text: str) -> int:
        if not least <= (value := integer(text)) <= most:
            raise argparse.ArgumentTypeError(f"it is {value}, but must be {least} to {most}")
        return value

    return read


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
    # The kind edmg is a header alone. Its whole packets are dmg with --format edmg.
    titles = {name: info.title for name, info in mode_formats().items() if name != "edmg"}
    packets = [add(name, f"a frame in {title}", *psdu) for name, title in titles.items()]
    for kind in packets:
        text = "1 to 127, or in EHT to 2047; x1 in bit 0; default 93, or in DSSS the standard's"
        kind.add_argument("--seed", type=integer, default=93, help=text)
        add_mode_arguments(kind)
        _add_waveform_arguments(kind)
        _add_decoder_arguments(kind)

    text = "k bits for each codeword, in whole octets or as binary digits"
    ldpc = add("ldpc", "bare LDPC codewords", text, "random")
    code = ldpc.add_mutually_exclusive_group(required=True).add_argument
    code("--code", type=ldpc_code, help="such as ht:1944:1/2 or dmg:672:3/4")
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
    edmg.add_argument("--phy", type=str.lower, choices=["sc", "ofdm"], default="sc")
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
        raise ValueError(f"FRAME is not a file, and not valid hex: {error}") from None


def _header_from(frame: bytes) -> bytes:
    digits = frame.hex()
    if len(digits) == 112 and not digits.strip("01"):
        return int(digits[::-1], 2).to_bytes(14, "little")
    if len(frame) != 14:
        raise ValueError(f"the header has {len(frame)} octets, but must have 14, without its HCS")
    return frame


def _codewords_from(frame: bytes, k: int) -> bytes:
    digits = frame.hex()
    if len(digits) % k or digits.strip("01"):
        return frame
    words = [digits[start : start + k] for start in range(0, len(digits), k)]
    return b"".join(int(word[::-1], 2).to_bytes(-(-k // 8), "little") for word in words)


def _random_frames(arguments: argparse.Namespace, size: int | None) -> Iterator[bytes]:
    """`size` is the octets of a frame, if the kind fixes it."""
    from ..golden.seeded import random_octets, random_psdu

    lengths = re.fullmatch(r"random:(\d{1,7})(?:-(\d{1,7}))?", arguments.frame.lower())
    if arguments.kind == "mac-fec":
        raise ValueError("mac-fec needs a frame with a valid header, so FRAME cannot be random")
    if size and arguments.frame.lower() != "random":
        raise ValueError(f"{arguments.kind} has frames of one size, so give just random")
    if size:
        return (random_octets(size, "frame", arguments.random_seed, i) for i in itertools.count())
    shortest, longest = (int(lengths[1]), int(lengths[2] or lengths[1])) if lengths else (0, 0)
    if not 1 <= shortest <= longest:
        raise ValueError("random needs the octets of a frame, as in random:100 or random:20-1500")
    return (random_psdu(shortest, longest, arguments.random_seed, i) for i in itertools.count())


def _code_from(arguments: argparse.Namespace) -> LdpcCode:
    code: LdpcCode = arguments.code or LdpcCode.from_file(arguments.prototype, arguments.z)
    return code


def _packet_encoder(mode: Mode, arguments: argparse.Namespace) -> Callable[[bytes], "Encoding"]:
    from ..golden.dmg import DmgEncoding
    from ..golden.dsss import DsssEncoding, seed_sent
    from ..golden.ofdm import OfdmEncoding

    if mode.n_dbps < mode.n_cbps or mode.bandwidth == WIDTH_AT_60_GHZ:
        kind = DmgEncoding if mode.bandwidth == WIDTH_AT_60_GHZ else OfdmEncoding
        return lambda frame: kind(frame, arguments.seed, mode)
    if arguments.ebn0 is not None:
        raise ValueError(f"{mode.format} has no channel code, so --ebn0 has no decoder to feed")
    seed = seed_sent(mode, arguments.seed)
    return lambda frame: DsssEncoding(frame, seed, mode)


def _encoder(arguments: argparse.Namespace) -> tuple[Callable[[bytes], "Encoding"], int | None]:
    """What makes the encoding of a frame, and the frame's size if that is fixed."""
    from ..golden.codewords import LdpcEncoding
    from ..golden.edmg_header import EdmgHeaderEncoding
    from ..golden.mac_fec import MacFecEncoding

    if arguments.kind == "ldpc":
        code = _code_from(arguments)
        return lambda frame: LdpcEncoding(_codewords_from(frame, code.k), code), -(-code.k // 8)
    if arguments.kind == "edmg":
        settings = arguments.state, arguments.phy, arguments.ncb, arguments.nsts
        return lambda frame: EdmgHeaderEncoding(_header_from(frame), *settings), 14
    if arguments.kind == "mac-fec":
        return lambda frame: MacFecEncoding(frame, arguments.precoded, arguments.mirrored_crc), None
    return _packet_encoder(mode_from(arguments, arguments.kind), arguments), None


def _given(arguments: argparse.Namespace, needed: str, *names: str) -> bool:
    """Whether the option `needed` is given. The others have no use without it."""
    is_given = getattr(arguments, needed, None) is not None
    for name in names:
        if not is_given and getattr(arguments, name, None) is not None:
            raise ValueError(f"--{name.replace('_', '-')} has no use without --{needed}")
    return is_given


def option_for(stage: str) -> str | None:
    """The option that adds a stage."""
    from ..golden.decoding import DECODER_STAGES
    from ..golden.waveform import WAVEFORM_STAGES

    if stage in WAVEFORM_STAGES:
        return "--waveform"
    return "--ebn0" if stage in DECODER_STAGES else None


def run_from(arguments: argparse.Namespace) -> "Run":
    from ..golden.decoding import NoisyChannel
    from ..golden.numbers import FixedPoint
    from ..golden.runs import Run
    from ..golden.waveform import Waveform

    encoder, size = _encoder(arguments)
    if re.match("random(:|$)", arguments.frame.lower()) and not os.path.exists(arguments.frame):
        frames = _random_frames(arguments, size)
    else:
        frames = itertools.repeat(_frame_from(arguments.frame))
    count = getattr(arguments, "frames", None)
    encodings, octets = [], 0
    for index, frame in zip(range(count or 1), frames):
        if (octets := octets + len(frame)) > _MAX_OCTETS:
            raise ValueError(f"the frames have more than {_MAX_OCTETS} octets; give fewer")
        encoding = encoder(frame)
        encodings.append(encoding.in_run(index) if index else encoding)

    waveform = channel = None
    if _given(arguments, "waveform", "iq_bits", "fraction_bits", "no_window", "oversample"):
        bits = arguments.iq_bits or 16
        fraction = bits - 4 if arguments.fraction_bits is None else arguments.fraction_bits
        number = FixedPoint(bits, fraction, is_complex=True)
        waveform = Waveform(number, not arguments.no_window, arguments.oversample or 1)
    if _given(arguments, "ebn0", "soft_bits", "invert_soft"):
        soft = arguments.soft_bits or 6, bool(arguments.invert_soft)
        channel = NoisyChannel(arguments.ebn0, *soft, arguments.random_seed)
    return Run(arguments.kind, encodings, count is not None, waveform, channel)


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
        help="which end of a word holds the first bit (default lsb)",
    )
    group.add_argument(
        "--align", action="store_const", const=True, help="start each codeword on a new word"
    )
