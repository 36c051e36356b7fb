# SPDX-License-Identifier: GPL-3.0-or-later
"""The shipped flowgraphs, compiled by grcc and run on the stand-in radios."""

import signal
import sys
import tempfile
from pathlib import Path

import numpy as np
from gnuradio import gr_unittest, wlan
from stand_ins import HackRf, StandIn, Usrp, assert_close, at_two_antennas, captured
from stand_ins import on_the_air, support, waveform

EXAMPLES = (
    "usrp_transmitter",
    "usrp_two_antennas",
    "hackrf_transmitter",
    "usrp_he_transmitter",
    "hackrf_he_transmitter",
    "usrp_receiver",
    "usrp_two_antenna_receiver",
    "hackrf_receiver",
    "spectrum",
    "fading",
    "ofdma",
)
BASIC_RATE = wlan.Mode("non_ht", 0)
PROGRAMS = tempfile.TemporaryDirectory(prefix="gr-wlan-")


def setUpModule():
    support.need_module("gnuradio.grc")
    sources = [support.SOURCE / "examples" / f"{name}.grc" for name in EXAMPLES]
    support.run_program("grcc", "-o", PROGRAMS.name, *sources)


def tearDownModule():
    PROGRAMS.cleanup()


def program(name):
    return Path(PROGRAMS.name) / f"{name}.py"


def beacon(number, channel=6):
    return wlan.beacon_frame(channel=channel, sequence=number, timestamp=102400 * number)


def data(number, size=500):
    return wlan.data_frame(b"\x55" * size, sequence=number, tid=0, ethertype=0x88B5)


def decoded(packets):
    """The frames and their modes, with all antennas heard at once."""
    mixed = [packet.sum(axis=0) for packet in packets]
    return [(frame.psdu, frame.mode) for frame in wlan.receive(on_the_air(mixed))]


class Driven:
    """An example under drive_example.py."""

    def __init__(self, radio, name):
        self.radio = radio
        radio.start(sys.executable, Path(__file__).with_name("drive_example.py"), program(name))

    def do(self, statement):
        print(statement, file=self.radio.program.stdin, flush=True)

    def send(self, statement, count):
        """Returns the next packets, which must leave while the flowgraph runs on."""
        before = len(self.radio.packets())
        self.do(statement)
        self.radio.wait_until(lambda: len(self.radio.packets()) >= before + count)
        return self.radio.packets()[before:]

    def end(self):
        self.radio.program.stdin.close()
        self.radio.wait_for_end()


class qa_transmitters(gr_unittest.TestCase):
    def check_beacons_and_data(self, radio, name):
        example = Driven(radio, name)
        lone = example.send("support.post(graph.beacons, graph.strobe.msg())", 1)
        self.assertEqual(decoded(lone), [(beacon(0), BASIC_RATE)])

        frames = decoded(example.send("strobe(50)", 100))
        beacons = [psdu for psdu, mode in frames if mode == BASIC_RATE]
        self.assertEqual(beacons, [beacon(n) for n in range(1, 51)])
        others = [psdu for psdu, mode in frames if mode == wlan.Mode(mcs=0)]
        self.assertEqual(others, [data(n) for n in range(50)])

        controls = "graph.set_mcs(7); graph.set_coding('bcc'); graph.set_channel(36); strobe(1)"
        self.assertCountEqual(
            decoded(example.send(controls, 2)),
            [(beacon(51, 36), BASIC_RATE), (data(50), wlan.Mode(mcs=7, coding="bcc"))],
        )
        example.end()

    def test_usrp(self):
        radio = Usrp(self)
        self.check_beacons_and_data(radio, "usrp_transmitter")
        frames = [frame for burst in radio.packets() for frame in wlan.receive(burst)]
        wanted = [waveform(f.psdu, f.mode, (100, 300), seed=f.scrambler_seed) for f in frames]
        assert_close(radio.packets(), wanted)
        names = ("tx0_rate", "tx0_bandwidth", "tx0_frequency", "tx0_gain")
        self.assertEqual(radio.settings(*names), [20e6, 20e6, 5180e6, 20])

    def test_usrp_that_cannot_make_20_megasamples(self):
        radio = Usrp(self, 153.6e6)  # Its nearest rate is 19.2 MS/s.
        example = Driven(radio, "usrp_transmitter")
        lone = example.send("support.post(graph.beacons, graph.strobe.msg())", 1)
        example.end()
        self.assertAlmostEqual(radio.settings("tx0_rate")[0], 153.6e6 / 7, delta=1)
        found = wlan.receive(lone[0], sample_rate=153.6e6 / 7)
        self.assertEqual([frame.psdu for frame in found], [beacon(0)])

    def test_hackrf(self):
        radio = HackRf(self)
        self.check_beacons_and_data(radio, "hackrf_transmitter")
        names = ("rate", "bandwidth", "frequency", "gain", "amp")
        self.assertEqual(radio.settings(*names), [20e6, 20e6, 5180e6, 10, 0])

    def test_he_on_both_radios(self):
        for radio, name in (Usrp, "usrp_he_transmitter"), (HackRf, "hackrf_he_transmitter"):
            example = Driven(radio(self), name)
            for number, mcs in enumerate((0, 11)):
                frames = dict(decoded(example.send(f"graph.set_mcs({mcs}); strobe(1)", 2)))
                self.assertEqual(frames.pop(beacon(number)), BASIC_RATE)
                self.assertEqual(frames, {data(number): wlan.Mode("he", mcs)})
            example.end()

    def test_usrp_with_two_antennas(self):
        radio = Usrp(self)
        example = Driven(radio, "usrp_two_antennas")
        # Two streams are compared sample by sample.
        packets = example.send("strobe(1)", 1) + example.send("strobe(99)", 99)
        mode, seeds = wlan.Mode(mcs=8), [*range(93, 128), *range(1, 66)]
        wanted = [waveform(data(n), mode, (100, 100), seed=seed) for n, seed in enumerate(seeds)]
        assert_close(packets, wanted)
        with_stbc = example.send("graph.set_mcs(4); strobe(1)", 1)
        self.assertEqual(decoded(with_stbc), [(data(100), wlan.Mode(mcs=4, stbc=1))])
        example.end()
        times = [burst.time for burst in radio.bursts()]
        self.assertTrue(len(times) == 101 and all(np.diff(times) > 0))
        self.assertEqual(radio.settings("tx1_rate", "tx1_frequency"), [20e6, 2437e6])

    def test_pressing_run_sends_beacons(self):
        radio = HackRf(self)
        radio.start(sys.executable, program("hackrf_transmitter"))
        radio.wait_until(lambda: len(radio.packets()) >= 6)
        radio.wait_for_end(signal.SIGTERM)
        self.assertIn((beacon(0), BASIC_RATE), decoded(radio.packets()))


class qa_receivers(gr_unittest.TestCase):
    def check_capture(self, radio, name, rate=20e6):
        modes = [BASIC_RATE, wlan.Mode(mcs=7), wlan.Mode(mcs=3, coding="bcc", short_gi=True)]
        frames = [data(n, 100 + n) for n in range(100)]
        packets = [
            wlan.transmit(frame, modes[n % 3], sample_rate=rate)[0] / 4
            for n, frame in enumerate(frames)
        ]
        self.assert_captures(radio, name, on_the_air(packets), frames)

    def assert_captures(self, radio, name, samples, frames):
        radio.play(samples)
        radio.start(sys.executable, program(name))
        radio.wait_until(lambda: len(captured(radio.folder / "wlan.pcap")) >= len(frames))
        radio.wait_for_end(signal.SIGTERM)
        self.assertEqual(captured(radio.folder / "wlan.pcap"), frames)

    def test_usrp(self):
        radio = Usrp(self)
        self.check_capture(radio, "usrp_receiver")
        names = ("rx0_rate", "rx0_bandwidth", "rx0_frequency")
        self.assertEqual(radio.settings(*names), [20e6, 20e6, 2437e6])

    def test_usrp_with_two_antennas(self):
        radio, frames = Usrp(self), [data(n, 100 + n) for n in range(100)]
        samples = at_two_antennas(frames, wlan.Mode(mcs=11))
        self.assert_captures(radio, "usrp_two_antenna_receiver", samples, frames)
        names = ("rx1_rate", "rx1_bandwidth", "rx1_frequency", "rx1_antenna")
        self.assertEqual(radio.settings(*names), [20e6, 20e6, 2437e6, "RX2"])

    def test_usrp_that_cannot_make_20_megasamples(self):
        self.check_capture(Usrp(self, 122.88e6), "usrp_receiver", 20.48e6)

    def test_hackrf(self):
        radio = HackRf(self)
        self.check_capture(radio, "hackrf_receiver")
        names = ("rate", "bandwidth", "frequency", "amp")
        self.assertEqual(radio.settings(*names), [20e6, 20e6, 2437e6, 0])


class qa_without_a_radio(gr_unittest.TestCase):
    def test_the_spectrum_example_receives_what_it_sends(self):
        nothing = StandIn(self)
        example = Driven(nothing, "spectrum")
        example.do("strobe(6)")  # The last waits in the filter for more samples.
        example.do("support.wait_until(lambda: graph.receiver.counts()['frames'] >= 5)")
        example.end()

    def test_the_ofdma_example_receives_its_users(self):
        example = Driven(StandIn(self), "ofdma")  # Its strobes run by themselves.
        example.do("support.wait_until(lambda: graph.receiver.counts()['frames'] >= 6)")
        example.do("assert graph.receiver.counts()['bad_fcs'] == 0")
        example.end()

    def test_the_fading_example_receives_two_streams(self):
        example = Driven(StandIn(self), "fading")
        example.do("strobe(20)")
        example.do("support.wait_until(lambda: graph.receiver.counts()['frames'] >= 15)")
        example.end()


if __name__ == "__main__":
    gr_unittest.run(qa_transmitters)
