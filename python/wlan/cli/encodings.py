# SPDX-License-Identifier: GPL-3.0-or-later
"""The run of encodings that the options of `vectors` and `compare` describe."""

import argparse
import errno
import itertools
import os
import re
from typing import TYPE_CHECKING, Callable, Iterator

from ..sizes import is_coded
from ..wlan_python import LdpcCode
from .options import is_given, mode_from, refuse_without

if TYPE_CHECKING:
    from ..golden.encodings import Encoding
    from ..golden.runs import Run

_MAX_OCTETS = 1 << 23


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


def _encoder(arguments: argparse.Namespace) -> tuple[Callable[[bytes], "Encoding"], int | None]:
    """What makes the encoding of a frame, and the frame's size if that is fixed."""
    from ..golden.codewords import LdpcEncoding
    from ..golden.edmg_header import EdmgHeaderEncoding
    from ..golden.mac_fec import MacFecEncoding
    from ..golden.packets import packet_encoder

    if arguments.kind == "ldpc":
        refuse_without(arguments, "prototype", "z")
        code = arguments.code or LdpcCode.from_file(arguments.prototype, arguments.z)
        return lambda frame: LdpcEncoding(_codewords_from(frame, code.k), code), -(-code.k // 8)
    if arguments.kind == "edmg":
        settings = arguments.state, arguments.phy, arguments.ncb, arguments.nsts
        return lambda frame: EdmgHeaderEncoding(_header_from(frame), *settings), 14
    if arguments.kind == "mac-fec":
        return lambda frame: MacFecEncoding(frame, arguments.precoded, arguments.mirrored_crc), None
    mode = mode_from(arguments, arguments.kind)
    if arguments.ebn0 is not None and not is_coded(mode):
        raise ValueError(f"--ebn0 needs a decoder, but {mode.format} has no channel code")
    return packet_encoder(mode, arguments.seed), None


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
    refuse_without(arguments, "waveform", "iq_bits", "fraction_bits", "no_window", "oversample")
    refuse_without(arguments, "ebn0", "soft_bits", "invert_soft")
    if is_given(arguments, "waveform"):
        bits = arguments.iq_bits or 16
        fraction = bits - 4 if arguments.fraction_bits is None else arguments.fraction_bits
        number = FixedPoint(bits, fraction, is_complex=True)
        waveform = Waveform(number, not arguments.no_window, arguments.oversample or 1)
    if is_given(arguments, "ebn0"):
        soft = arguments.soft_bits or 6, bool(arguments.invert_soft)
        channel = NoisyChannel(arguments.ebn0, *soft, arguments.random_seed)
    return Run(arguments.kind, encodings, count is not None, waveform, channel)
