# SPDX-License-Identifier: GPL-3.0-or-later
"""Options that take a frequency or a duration, with its unit."""

import argparse
import math
import re

MAX_DURATION = 60.0

_HERTZ = re.compile(r"(.*?)\s*([kmg]?)(?:hz|s/s|sps)?", re.DOTALL)
_SECONDS = re.compile(r"(.*?)\s*([nu\u00b5\u03bcm]?s)?", re.DOTALL)
_SCALES = {"": 1, "k": 1e3, "m": 1e6, "g": 1e9, "s": 1, "ms": 1e-3, "ns": 1e-9}


def _split(pattern: re.Pattern[str], text: str, example: str) -> tuple[float, str]:
    match = pattern.fullmatch(text.strip().lower())
    number, unit = match.groups("") if match else ("", "")
    try:
        if math.isfinite(float(number)):
            return float(number), unit
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not like {example}")


def signed_hertz(text: str) -> float:
    """An argparse type: 2437e6, 2437M, 2.437GHz or 20MS/s."""
    number, unit = _split(_HERTZ, text, "2437M, 2.437GHz or 20e6")
    if not unit and 0 < abs(number) < 10_000 and not text.lower().endswith("hz"):
        raise argparse.ArgumentTypeError(f"{text} would be in hertz; add k, M or G")
    return round(number * _SCALES[unit], 3)


def hertz(text: str) -> float:
    value = signed_hertz(text)
    if not 0 < value <= 1e12:
        raise argparse.ArgumentTypeError(f"{text} must be above 0 and at most 1000 GHz")
    return value


def seconds(text: str, longest: float = MAX_DURATION) -> float:
    """An argparse type: 20us, 102.4ms, 1s, or a fraction of a second with no unit."""
    number, unit = _split(_SECONDS, text, "20us, 102.4ms or 1s")
    if not unit and number >= 1:
        raise argparse.ArgumentTypeError(f"{text} needs its unit: us, ms or s")
    value = number * _SCALES.get(unit, 1e-6)
    if not 0 <= value <= longest:
        raise argparse.ArgumentTypeError(f"{text} must be from 0 to {longest:g} s")
    return value


def duration(text: str) -> float:
    """An argparse type: as seconds(), up to a month."""
    return seconds(text, 31 * 86400)


def band(text: str) -> float:
    """An argparse type: 6, 6G or 2.4GHz."""
    number, unit = _split(_HERTZ, text, "2.4, 5 or 6")
    if unit not in ("", "g"):
        raise argparse.ArgumentTypeError(f"{text!r} is not like 2.4, 5 or 6")
    return number
