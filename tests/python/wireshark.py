# SPDX-License-Identifier: GPL-3.0-or-later
"""Wireshark's programs, as an outside judge and maker of captures."""

import shutil

import support


def run(program, *words, **options):
    if not shutil.which(program):
        support.skip(f"{program} is not installed")
    return support.run_program(program, *words, **options).stdout


def fields(path, *names, count=1000):
    """What tshark reads in each frame, with the FCS checked."""
    words = [word for name in names for word in ("-e", name)] + ["-c", count]
    text = run("tshark", "-n", "-r", path, "-o", "wlan.check_checksum:TRUE", "-T", "fields", *words)
    spelled = {"True": "1", "False": "0"}  # Versions differ.
    return [[spelled.get(v, v) for v in line.split("\t")] for line in text.splitlines()]


def make_capture(path, records, link_type, file_type="pcapng"):
    dump = "".join(f"0000 {record.hex(' ')}\n" for record in records)
    run("text2pcap", "-q", "-F", file_type, "-l", link_type, "-", path, input=dump)
    return path
