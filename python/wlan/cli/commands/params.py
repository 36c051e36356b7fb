# SPDX-License-Identifier: GPL-3.0-or-later
"""Print the LDPC parameters for a PSDU length, or a CSV over a range.

  gr-wlan params 100 --mcs 4
  gr-wlan params 1-1500 --mcs 7 --bandwidth 40 > table.csv
"""

import argparse
import csv
import json
import re
import sys
from typing import Any, Iterable

from ...wlan_python import LdpcParameters, ldpc_parameters
from ..options import add_mode_arguments, integer, mode_from

MEANINGS = {
    "length": "octets in the PSDU, with its FCS",
    "rate": "code rate",
    "n_pld": "payload bits: any SERVICE field, and the PSDU",
    "n_cbps": "coded bits per symbol",
    "n_avbits": "coded bits sent",
    "n_cw": "codewords",
    "l_ldpc": "codeword length",
    "n_shrt": "shortening bits",
    "n_punc": "punctured bits",
    "n_rep": "repeated bits",
    "n_sym": "OFDM symbols, or single-carrier blocks",
    "extra_symbol": "whether heavy puncturing added a symbol, or two with STBC",
}


def lengths(text: str) -> tuple[int, ...]:
    """An argparse type: one length, or the first and the last."""
    ends = re.split(r"(?<=\w)\s*(?:-|\u2013|:|\.\.)\s*", text.strip())
    if len(ends) > 2:
        raise argparse.ArgumentTypeError(f"{text!r} must be LENGTH or FIRST-LAST; see also --step")
    values = tuple(integer(end) for end in ends)
    if values[0] > values[-1]:
        raise argparse.ArgumentTypeError(f"the range {text} runs backwards")
    return values


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "length",
        type=lengths,
        metavar="LENGTH",
        help="PSDU length in octets, or a range such as 1-1500",
    )
    parser.add_argument("--step", type=integer, default=1, help="step of a range (default 1)")
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--csv", action="store_true", help="print CSV (default for a range)")
    form.add_argument(
        "--json", action="store_true", help="print JSON: an object, or a list for a range"
    )
    add_mode_arguments(parser)


def print_table(row: dict[str, Any], parameters: LdpcParameters) -> None:
    for name, value in row.items():
        print(f"{name:<13}{str(value).lower():>8}  {MEANINGS[name]}")
    print("\ncodewords  payload  parity  repeated")
    shares = parameters.codewords
    starts = [i for i in range(len(shares)) if i == 0 or shares[i] != shares[i - 1]]
    for first, end in zip(starts, [*starts[1:], len(shares)]):
        which = f"{first}-{end - 1}" if end - first > 1 else str(first)
        print("{:<9}  {:>7}  {:>6}  {:>8}".format(which, *shares[first]))


def print_csv(rows: Iterable[dict[str, Any]]) -> None:
    writer = csv.DictWriter(sys.stdout, list(MEANINGS), lineterminator="\n")
    writer.writeheader()
    writer.writerows({**row, "extra_symbol": int(row["extra_symbol"])} for row in rows)


def run(arguments: argparse.Namespace) -> int:
    mode = mode_from(arguments)
    if arguments.step < 1:
        raise ValueError(f"--step is {arguments.step}, but must be at least 1")
    first, last = arguments.length[0], arguments.length[-1]
    parameters = ldpc_parameters(first, mode)
    ldpc_parameters(last, mode)  # A bad range is refused before its first row.
    rows = (
        {"length": length, **ldpc_parameters(length, mode).as_dict()}
        for length in range(first, last + 1, arguments.step)
    )
    is_range = len(arguments.length) == 2
    if arguments.json and is_range:
        print(json.dumps(list(rows), indent=2))
    elif arguments.json:
        print(json.dumps(next(rows), indent=2))
    elif arguments.csv or is_range:
        print_csv(rows)
    else:
        print_table(next(rows), parameters)
    return 0
