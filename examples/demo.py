# SPDX-License-Identifier: GPL-3.0-or-later
"""Sends the standard's example frame through the blocks, checks each stage, and receives it.

Usage: demo.py FOLDER, in which it writes frame.cf32 and frame.png.
"""

import json
import sys
from importlib import resources
from pathlib import Path
from typing import Any

import numpy as np
import pmt
from gnuradio import blocks, gr, wlan
from matplotlib.figure import Figure
from numpy.typing import NDArray

Bits = NDArray[np.uint8]
Samples = NDArray[np.complex64]

MODE = wlan.Mode(format="ht", mcs=4, coding="ldpc")
SAMPLE_RATE = 20e6
LEVEL = 0.18


def run_chain(psdu: bytes) -> tuple[dict[str, Any], dict[str, Bits], Samples]:
    """The calculator's metadata, the bits after each coding block, and the waveform."""
    graph = gr.top_block()
    chain = [
        wlan.parameter_calculator(MODE),
        wlan.scrambler(seed=93),
        wlan.ldpc_encoder(),
        wlan.ofdm_modulator(level=LEVEL),
    ]
    taps = [blocks.message_debug() for _ in chain[:-1]]
    for block, following, tap in zip(chain, chain[1:], taps):
        graph.msg_connect(block, "out", following, "in")
        graph.msg_connect(block, "out", tap, "store")
    sink = blocks.vector_sink_c()
    graph.connect(chain[-1], sink)

    graph.start()
    chain[0].send(psdu)
    chain[0].finish()
    graph.wait()

    pdus = [pmt.to_python(tap.get_message(0)) for tap in taps]
    bits = {
        stage: np.unpackbits(octets, count=metadata["n_bits"], bitorder="little")
        for stage, (metadata, octets) in zip(("scrambled", "coded"), pdus[1:])
    }
    return pdus[0][0], bits, np.array(sink.data(), np.complex64)


def report(name: str, detail: str, matches: bool) -> bool:
    print(f"  {name:<11}{detail:<42}{'matches' if matches else 'DIFFERS'}")
    return matches


def data_tones(samples: Samples, n_sym: int) -> NDArray[np.complex128]:
    """The points on the data tones, taken back out of the waveform."""
    symbols = samples[720 : 720 + 80 * n_sym].reshape(n_sym, 80)[:, 16:]
    tones = [k for k in range(-28, 29) if abs(k) not in (0, 7, 21)]
    points: NDArray[np.complex128] = np.fft.fft(symbols)[:, tones] * np.sqrt(56) / 64 / LEVEL
    return points.ravel()


def draw(samples: Samples, n_sym: int, path: Path) -> None:
    figure = Figure(figsize=(9, 3.4), layout="constrained")
    figure.suptitle("The standard's example frame: 100 octets, MCS 4, LDPC")
    spectrum, constellation = figure.subplots(1, 2, width_ratios=[2, 1])
    spectrum.psd(samples, NFFT=64, noverlap=48, pad_to=256, Fs=SAMPLE_RATE / 1e6)
    spectrum.set(title="Spectrum", xlabel="MHz", ylabel="dB/MHz", xlim=(-10, 10))
    spectrum.set_yticks(range(-50, -15, 5))
    points = data_tones(samples, n_sym)
    constellation.plot(points.real, points.imag, ".")
    constellation.set(title="Data tones", xlabel="I", ylabel="Q", aspect="equal")
    constellation.set(xlim=(-1.3, 1.3), ylim=(-1.3, 1.3))
    constellation.grid()
    figure.savefig(path, dpi=100)


def main(folder: Path) -> int:
    examples = (resources.files(wlan) / "data/ht_examples.json").read_text()
    table = json.loads(examples)["ldpc_example_1"]
    psdu = bytes.fromhex(table["psdu_hex"])
    metadata, bits, samples = run_chain(psdu)
    # The two stages inside the encoder block leave it by no port.
    stages = {**wlan.stages(psdu, MODE), **bits}

    print(f"{len(psdu)} octets as MCS {MODE.mcs} (16-QAM, rate {MODE.rate}) with LDPC, through")
    print("parameter_calculator -> scrambler -> ldpc_encoder -> ofdm_modulator")
    print(f"Vector instruction set: {wlan.vector_path()}")
    print("\nAgainst the tables of IEEE 802.11-06/1591r3:")
    verdicts = [
        report(key, str(metadata[key]), metadata[key] == published)
        for key, published in table["parameters"].items()
    ]
    for stage in ("scrambled", "shortened", "encoded", "coded"):
        ours = "".join(map(str, stages[stage]))
        verdicts.append(report(stage, f"{len(ours)} bits, {ours[:24]}...", ours == table[stage]))

    print("\nThrough the receiver:")
    packets = wlan.receive(samples)
    found = [(packet.psdu, packet.mode) for packet in packets]
    detail = f"{len(packets)} found, {sum(packet.fcs_ok for packet in packets)} with a good FCS"
    verdicts.append(report("frames", detail, found == [(psdu, MODE)]))

    folder.mkdir(parents=True, exist_ok=True)
    samples.tofile(folder / "frame.cf32")
    draw(samples, metadata["n_sym"], folder / "frame.png")
    print(f"\nWrote {folder / 'frame.cf32'} ({len(samples)} samples at 20 MS/s)")
    print(f"Wrote {folder / 'frame.png'}")
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1] if len(sys.argv) > 1 else ".")))
