# SPDX-License-Identifier: GPL-3.0-or-later
"""The options that several subcommands share."""

import argparse

from ..wlan_python import Mode

_INT_LIMIT = 2**31


def integer(text: str) -> int:
    """An argparse type: a decimal, 0x or 0b number that fits the library's int."""
    try:
        value = int(text, 0 if text.strip().lower().startswith(("0x", "0b")) else 10)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is no whole number") from None
    if abs(value) >= _INT_LIMIT:
        raise argparse.ArgumentTypeError(f"{text} is far too large")
    return value


def add_mode_arguments(parser: argparse.ArgumentParser) -> None:
    """Adds an option for each field of Mode. Read them with mode_from()."""
    group = parser.add_argument_group("mode")
    group.add_argument(
        "--format",
        type=lambda text: text.lower().replace("-", "_"),
        choices=["ht", "non_ht"],
        help="802.11n HT-mixed, or 802.11a/g/p",
    )
    group.add_argument(
        "--mcs", type=integer, default=0, help="HT: 0 to 31; non-HT: 0 to 7 for 6 to 54 Mb/s"
    )
    group.add_argument("--bandwidth", type=integer, choices=[20, 40], default=20, help="MHz")
    group.add_argument(
        "--coding",
        type=str.lower,
        choices=["ldpc", "bcc"],
        help="by default ldpc for HT and bcc for non-HT",
    )
    group.add_argument("--stbc", type=integer, default=0, help="N_STS - N_SS")
    group.add_argument("--short-gi", action="store_true", help="the 400 ns guard interval")
    group.add_argument(
        "--no-smoothing", dest="smoothing", action="store_false", help="clear that HT-SIG bit"
    )
    group.add_argument("--aggregation", action="store_true", help="the PSDU is an A-MPDU")


def mode_from(arguments: argparse.Namespace, default_format: str = "ht") -> Mode:
    return Mode(
        format=arguments.format or default_format,
        mcs=arguments.mcs,
        bandwidth=arguments.bandwidth,
        coding=arguments.coding,
        stbc=arguments.stbc,
        short_gi=arguments.short_gi,
        smoothing=arguments.smoothing,
        aggregation=arguments.aggregation,
    )
