# SPDX-License-Identifier: GPL-3.0-or-later
"""What a file is, told by its first octets, and what an output's suffix promises."""

import re
from pathlib import Path
from typing import NamedTuple

START_SIZE = 512  #: The octets that are needed to tell.


class Kind(NamedTuple):
    """A format. `advice` says how to get something that we can read."""

    words: str
    signature: bytes = rb"(?!)"
    advice: str = ""


_EXPORT = "export the data as .npy, .mat or CSV"
_SAVE_V7 = "save it with -v7"
_UNPACK = "unpack it first"
_AS_PCAP = "save it from Wireshark as pcapng"

GZIP = Kind("a gzip file", rb"\x1f\x8b\x08")
XZ = Kind("an xz file", rb"\xfd7zXZ\0")
BZIP2 = Kind("a bzip2 file", rb"BZh[1-9](1AY&SY|\x17rE8P\x90)")
ZIP = Kind("a zip archive", rb"PK(\x03\x04|\x05\x06)")
TAR = Kind("a tar archive", rb".{257}ustar[\0 ]")
CAPTURE = Kind(
    "a packet capture",
    rb"\xd4\xc3\xb2\xa1|\xa1\xb2\xc3\xd4|\x4d\x3c\xb2\xa1|\xa1\xb2\x3c\x4d|\n\r\r\n",
)
WAV = Kind("a WAV file", rb"(RIFF|RIFX|RF64|BW64)....WAVE")
NPY = Kind("a numpy .npy file", rb"\x93NUMPY")
# Version 4 has no signature, so its first variable's type, flag and name stand in for one.
MAT = Kind(
    "a MAT-file",
    rb"MATLAB 5\.0|.{124}(\0\x01IM|\x01\0MI)(\0\0\0)?[\x0e\x0f]"
    rb"|[\0-\x34]\0\0\0.{8}[\0\x01]\0\0\0[\x02-\x40]\0\0\0[A-Za-z]\w*\0",
)
FILE_META = Kind("a recording from a File Meta Sink", rb"\x09\x07\x02\0.(strt|version|rx_rate)")
OCTAVE_TEXT = Kind("a text file of Octave's", rb"# Created by Octave", _SAVE_V7)

# These are zip archives, told apart by their members.
NPZ = Kind("a numpy .npz file")
OFFICE = Kind("a spreadsheet or office document", rb"\xd0\xcf\x11\xe0\xa1\xb1", "save it as CSV")
SIGROK = Kind("a sigrok session", advice="export it as CSV")

_KINDS = (
    Kind("a MAT-file of version 7.3", rb"MATLAB 7\.3", _SAVE_V7),
    *(GZIP, XZ, BZIP2, ZIP, TAR, CAPTURE, WAV, NPY, MAT, FILE_META, OCTAVE_TEXT, OFFICE),
    Kind("a binary file of Octave's", rb"Octave-1-[LB]", _SAVE_V7),
    Kind("an HDF5 file", rb"\x89HDF\r\n", _EXPORT),
    Kind("a TDMS file", rb"TDSm....[\x68\x69]\x12\0\0", _EXPORT),
    Kind("a MIDAS Blue file", rb"BLUE(IEEE|EEEI)", _EXPORT),
    Kind("a Rohde & Schwarz waveform", rb"\{TYPE: ?SM", _EXPORT),
    Kind("a Parquet file", rb"PAR1\x15", _EXPORT),
    Kind("a Python pickle", rb"\x80[\x04\x05]\x95....\0{4}[\x8c\]}BC]|\x80[\2\3]cnumpy", _EXPORT),
    Kind("a Saleae binary export", rb"<SALEAE>", "export it as CSV"),
    Kind("a VCD file", rb"\s*\$(date|version|timescale)\s", "write the signal with $writememh"),
    Kind("a Zstandard file", rb"\x28\xb5\x2f\xfd", _UNPACK),
    Kind("an LZ4 file", rb"\x04\x22\x4d\x18", _UNPACK),
    Kind("a 7-Zip archive", rb"7z\xbc\xaf\x27\x1c", _UNPACK),
    Kind("a RAR archive", rb"Rar!\x1a\x07", _UNPACK),
    Kind("a FLAC file", rb"fLaC[\0\x80]\0\0\x22", "convert it to WAV"),
    Kind("a Wave64 file", rb"riff\x2e\x91\xcf\x11", "convert it to WAV"),
    Kind("a Network Monitor capture", rb"GMBU.[\1\2]", _AS_PCAP),
    Kind("a snoop capture", rb"snoop\0\0\0", _AS_PCAP),
    Kind("an Omnipeek capture", rb"\x7fver....\0\0\0\0", _AS_PCAP),
    Kind("a Git LFS pointer", rb"version https://git-lfs", "fetch the file with git lfs pull"),
    Kind("a web page", rb"\s*<(?i:!doctype html|html)", "download the file itself"),
    Kind("a PDF document", rb"%PDF-\d"),
    Kind("an RTF document", rb"\{\\rtf1", "save it as plain text"),
    Kind("an image", rb"\x89PNG\r\n|\xff\xd8\xff...(JFIF|Exif)"),
)

TELLING_SUFFIXES = frozenset(
    ".gz .tgz .xz .bz2 .zst .lz4 .zip .7z .rar .tar .pcap .pcapng .wav .flac .npy .npz .mat .h5 "
    ".hdf5 .pkl .parquet .tdms .wv .xls .xlsx .ods .csv .tsv .txt .json .jsonl .xml .html .pdf "
    ".png .svg .jpg .cf32 .cs16 .cs8 .cu8".split()
)


def kind_of(start: bytes) -> Kind | None:
    """The format of a file that starts so. Text, bare samples and bare octets have none."""
    return next((kind for kind in _KINDS if re.match(kind.signature, start, re.DOTALL)), None)


def kind_of_zip(members: list[str]) -> Kind:
    if members and all(name.endswith(".npy") for name in members):
        return NPZ
    if {"[Content_Types].xml", "mimetype"} & set(members):
        return OFFICE
    return SIGROK if {"version", "metadata"} <= set(members) else ZIP


def wrong_kind(kind: Kind, wanted: str) -> ValueError:
    if kind.advice:
        return ValueError(f"this is {kind.words}, which cannot be read; {kind.advice}")
    return ValueError(f"this is {kind.words}, not {wanted}")


def check_suffix(path: str | Path | None, contents: str, *suffixes: str) -> None:
    """Refuses an output whose suffix names another format than those that would be written."""
    if path and (suffix := Path(path).suffix).lower() in TELLING_SUFFIXES.difference(suffixes):
        raise ValueError(
            f"{path}: {contents} cannot be written as {suffix}; "
            f"end the name in {' or '.join(suffixes)}"
        )
