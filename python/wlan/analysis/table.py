# SPDX-License-Identifier: GPL-3.0-or-later
"""An analysis in words: the rows that the table and the figure share."""

from typing import Iterator

from .._bandwidths import clock_divider
from .._loss_words import LOSS_WORDS
from .._mode_words import mcs_words
from ..wlan_python import Mode, mode_formats
from .results import Analysis, Measurement, TransmitterTest

TEST_TITLES = {
    "evm": "EVM",
    "peak_evm": "Peak EVM",
    "flatness": "Flatness",
    "leakage": "Carrier leakage",
    "carrier": "Carrier error",
    "clock": "Clock error",
    "ramps": "Power ramps",
    "mask": "Spectral mask",
}
COLUMNS = ("Test", "Measured", "Limit", "Margin", "Result")
UNCONFIRMED = "* The limit is unconfirmed: it rests on one source or none."
_LEAST_PACKETS, _LEAST_SYMBOLS = 20, 16


def _packets(count: int) -> str:
    return f"{count} packet{'' if count == 1 else 's'}"


def _fixed(value: float, places: int = 1, sign: str = "") -> str:
    return f"{round(value, places) + 0.0:{sign}.{places}f}"  # Never "-0.0".


def _mode_title(mode: Mode, bandwidth: int) -> str:
    info = mode_formats()[mode.format]
    divider = clock_divider(bandwidth)
    rate = mcs_words(mode)
    words = [
        f"{info.label} {f'{mode.data_rate / divider:g} Mb/s' if info.mcs_labels else rate}",
        f"{mode.bandwidth // divider} MHz",
        f"{mode.n_ss} streams" if mode.n_ss > 1 else "",
        "STBC" if mode.stbc else "",
        "DCM" if mode.dcm else "",
        "OFDMA" if mode.ru_size else "",
        f"extended range on {mode.extended_range} tones" if mode.extended_range else "",
    ]
    return ", ".join(filter(None, words))


def heading(group: Measurement, bandwidth: int) -> str:
    assert group.mode is not None
    bad = f", {group.n_bad_fcs} with a bad FCS" if group.n_bad_fcs else ""
    return f"{_mode_title(group.mode, bandwidth)}: {_packets(group.n_packets)}{bad}"


def test_row(test: TransmitterTest) -> tuple[str, ...]:
    """The cells under COLUMNS."""

    def cell(value: float | None, before: str = "") -> str:
        return "-" if value is None else f"{before}{_fixed(value)} {test.unit}"

    mark = "*" if test.limit is not None and not test.confirmed else " "
    return (
        TEST_TITLES[test.name],
        cell(test.value),
        cell(test.limit, "+/-" if test.unit == "ppm" else "") + mark,
        cell(test.margin),
        "FAIL" if test.outcome == "fail" else test.outcome,
    )


def other_rows(group: Measurement) -> Iterator[tuple[str, str]]:
    """The figures that have no limit."""
    if group.evm is not None and all(test.name != "evm" for test in group.tests):
        yield "RMS EVM", f"{_fixed(group.evm)} dB"
    if len(group.evm_streams) > 1:
        for stream, evm in enumerate(group.evm_streams):
            yield f"EVM of stream {stream}", f"{_fixed(evm)} dB"
    for title, value, places, sign, unit in (
        ("Frequency error", None if group.cfo is None else group.cfo / 1e3, 2, "+", "kHz"),
        ("IQ gain imbalance", group.iq_gain, 2, "+", "dB"),
        ("Quadrature skew", group.iq_skew, 2, "+", "deg"),
        ("PAPR", group.papr, 1, "", "dB"),
        ("Power", group.power, 1, "", "dBFS"),
    ):
        yield title, "-" if value is None else f"{_fixed(value, places, sign)} {unit}"


def verdict(result: Measurement) -> str:
    def listed(names: list[str]) -> str:
        return ", ".join(TEST_TITLES[name] for name in names)

    if not result.n_packets:
        return "NOT TESTED: no packet could be measured"
    text = "PASS" if result.passed else "INCOMPLETE"
    if result.failures:
        text = f"FAIL: {listed(result.failures)}"
    return text + (f" (not tested: {listed(result.not_made)})" if result.not_made else "")


def remarks(analysis: Analysis, groups: list[Measurement]) -> Iterator[str]:
    if any(t.limit is not None and not t.confirmed for group in groups for t in group.tests):
        yield UNCONFIRMED
    if any("flatness" in group.failures for group in groups):
        yield "Flatness includes the cable and the recorder, whose filter may droop at the edges."
    if any("mask" in group.failures for group in groups):
        yield "The spectrum includes the recorder's noise, which must lie below the mask."
    if any(group.iq_gain is None for group in groups):
        yield "IQ imbalance needs chips on both axes, or several symbols with mirrored tones."
    if analysis.corrections:
        yield f"EVM is not the standard's, because of: {', '.join(analysis.corrections)}."
    if any(
        group.tones.size
        and (group.n_packets < _LEAST_PACKETS or group.n_symbols < _LEAST_SYMBOLS * group.n_packets)
        for group in groups
    ):
        yield f"A formal test takes {_LEAST_PACKETS} packets of {_LEAST_SYMBOLS} symbols or more."
    lost = {words: analysis.counts.get(name, 0) for name, words in LOSS_WORDS.items()}
    del lost[LOSS_WORDS["bad_fcs"]]  # Those are measured.
    for words, count in {**analysis.skipped, **lost}.items():
        if count:
            yield f"Not measured: {_packets(count)} {words}."


def table(analysis: Analysis) -> str:
    layout = "  {:<18}{:>12}{:>15}{:>11}  {:<9} {}"
    lines = []
    for group in analysis.groups:
        lines.append(heading(group, analysis.bandwidth))
        lines.append(layout.format(*COLUMNS[:2], COLUMNS[2] + " ", *COLUMNS[3:], ""))
        lines += [layout.format(*test_row(test), test.note) for test in group.tests]
        lines += [layout.format(*row, "", "", "", "") for row in other_rows(group)]
        lines.append("")
    lines += [*remarks(analysis, analysis.groups), verdict(analysis)]
    return "\n".join(line.rstrip() for line in lines)
