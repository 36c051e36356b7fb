# SPDX-License-Identifier: GPL-3.0-or-later
"""radios.py and `gr-wlan tx`, on the stock sinks and real drivers above the stand-ins."""

import signal
import sys

import numpy as np
from gnuradio import gr_unittest, wlan
from gnuradio.wlan.radios import Radio
from stand_ins import HACKRF_BUFFER, HackRf, Usrp, assert_close, waveform

# What the programs under test start with, and what this one compares with.
PRELUDE = """
import itertools, time
import numpy as np, pmt
from gnuradio import gr, wlan
from gnuradio.wlan.radios import Radio
frames = [wlan.data_frame(bytes(range(n, 250)) * 5, sequence=n) for n in range(100)]
mode = wlan.Mode(mcs=2)
"""
FRAMES = [wlan.data_frame(bytes(range(n, 250)) * 5, sequence=n) for n in range(100)]
MODE = wlan.Mode(mcs=2)


def assert_close_in_eight_bits(packets, wanted):
    """The driver cuts towards zero, so a packet's last sample may pass for silence."""
    cut = [np.trunc(packet[0].astype(complex).view(float) * 127) / 127 for packet in wanted]
    assert_close(packets, [np.trim_zeros(parts.view(complex))[None] for parts in cut])


class qa_checks(gr_unittest.TestCase):
    def test_bad_settings_are_refused_before_a_radio_is_opened(self):
        cases = {
            "the radio is 'pluto', but must be usrp": "Radio('pluto', 2e9)",
            "frequency is 2437 Hz": "Radio('usrp', 2437)",
            "frequency is 8000 MHz": "Radio('hackrf', 8e9)",
            "gain is 48 dB, but must be 0 to 47": "Radio('hackrf', 2e9, 48)",
            "only one port": "Radio('hackrf', 2e9, antenna='RX2')",
            "is 40 MS/s, but a HackRF takes": "radio.send(frames, wlan.Mode(bandwidth=40))",
            "is 80 MS/s": "radio.send(frames, mode, oversample=4)",
            "is 2.5 MS/s": "radio.send(frames, mode, sample_rate=2.5e6)",
            "needs 2 antennas": "radio.send(frames, wlan.Mode(mcs=8))",
            "frame 1: the PSDU is empty": "radio.send([b''], mode)",
            "frame 1: it needs 40 MHz": "radio.send([(b'x', {'bandwidth': 40})], mode)",
            "must be a list of frames": "radio.send(frames[0], mode)",
            "frame 1: bytes must be in range": "radio.send([np.array([256])], mode)",
            "frame 1: 'str'": "radio.send(['text'], mode)",
            "level is 2": "radio.send(frames, mode, level=2)",
            "interval is nan": "radio.send(frames, mode, interval=float('nan'))",
        }
        radio = HackRf(self)
        self.assertEqual(Radio(" HackRF: 80211", 2e9).address, "80211")
        assert_refusals(radio, cases, "radio = Radio('hackrf', 2e9)")
        self.assertFalse(radio.was_opened())


def assert_refusals(radio, cases, first=""):
    """Each call, in one program, must raise an error with these words in it."""
    attempt = "try: {}; print('accepted')\nexcept (ValueError, OSError) as e: print(repr(e))"
    program = "\n".join([PRELUDE, first, *map(attempt.format, cases.values())])
    lines = radio.run_python(program).stdout.splitlines()
    radio.test.assertEqual(len(lines), len(cases), lines)
    for words, line in zip(cases, lines):
        radio.test.assertIn(words, line)


class qa_usrp(gr_unittest.TestCase):
    def test_bursts_start_and_end_on_the_right_samples(self):
        radio = Usrp(self)
        call = "print(Radio('usrp:type=fake', 5.18e9).send(frames, mode, oversample=2))"
        output = radio.run_python(PRELUDE + call).stdout
        self.assertIn("Sent(frames=100, clamped=0, interrupted=False)", output)
        wanted = [waveform(f, MODE, (200, 600), oversample=2) for f in FRAMES]
        assert_close(radio.packets(), wanted)
        self.assertEqual({burst.time for burst in radio.bursts()}, {None})
        names = ("tx0_rate", "tx0_bandwidth", "tx0_frequency", "tx0_gain")
        self.assertEqual(radio.settings(*names), [40e6, 20e6, 5.18e9, 0])

    def test_two_antennas_get_timed_bursts_that_never_overlap(self):
        radio, mode = Usrp(self), wlan.Mode(mcs=9)
        radio.run_python(
            PRELUDE + "Radio('usrp', 2e9, 12, 'RX2').send("
            "[*frames[:9], (frames[9], {'format': 'non_ht', 'mcs': 0})], wlan.Mode(mcs=9))"
        )
        alone = np.pad(waveform(FRAMES[9], wlan.Mode("non_ht"), (100, 100)), ((0, 1), (0, 0)))
        both = [waveform(frame, mode, (100, 100)) for frame in FRAMES[:9]]
        assert_close(radio.packets(), [*both, alone])
        times = np.array([burst.time for burst in radio.bursts()])
        lengths = np.array([packet.shape[1] for packet in radio.packets()])
        rests = np.diff(times) * 20e6 - lengths[:-1]
        self.assertAlmostEqual(rests.min(), 200, delta=0.1)
        self.assertAlmostEqual(np.median(rests), 200, delta=0.1)
        self.assertTrue(1000 < times[0] < 1300, "the stand-in's clock starts at 1000 s")
        self.assertEqual(radio.settings("tx1_gain", "tx1_antenna"), [12, "RX2"])

    def test_what_uhd_would_quietly_change_is_refused(self):
        radio = Usrp(self)
        send = "Radio({}).send(frames, mode)".format
        cases = {
            "offers 20.8333 MS/s in place of 20": send("'usrp:master_clock_rate=125e6', 2e9"),
            "in place of 7000, which is outside": send("'usrp', 7e9"),
            "gain is 90 dB, but must be 0 to 80": send("'usrp', 2e9, 90"),
            "but the USRP has ['TX/RX', 'RX2']": send("'usrp', 2e9, antenna='J1'"),
            "OSError('cannot open the usrp: ": send("'usrp:type=absent', 2e9"),
        }
        assert_refusals(radio, cases)
        self.assertEqual(radio.bursts(), [])

    def test_the_frames_before_a_bad_one_leave(self):
        radio = Usrp(self)
        call = "Radio('usrp', 2e9).send([*frames[:3], bytes(65536)], mode, gap=0)"
        assert_refusals(radio, {"frame 4: PSDU length is 65536": call})
        assert_close(radio.packets(), [waveform(f, MODE) for f in FRAMES[:3]])

    def test_a_radio_that_takes_nothing_is_given_up(self):
        call = "Radio('usrp:stalled=1', 2e9).send({}, mode)".format
        cases = {"no samples": call("frames[:1]"), "for 0.1 s": call("itertools.cycle(frames)")}
        impatient = "wlan.radios._PATIENCE, wlan.radios._MAX_WAITING = 0.1, 9"
        assert_refusals(Usrp(self), cases, impatient)

    def test_both_ways_of_marking_bursts_work_and_no_time_is_inherited(self):
        program = """
from gnuradio import uhd
block, graph = wlan.transmitter(mode, lead_in=9, tail=9), gr.top_block()
graph.connect(block, uhd.usrp_sink("", uhd.stream_args("fc32", channels=[0]), {!r}))
for keys, psdu in (({{"tx_time": 1234.5}}, bytes(13000)), (None, b"x")):
    data = pmt.init_u8vector(len(psdu), list(psdu))
    block.to_basic_block()._post(pmt.intern("in"), pmt.cons(pmt.to_pmt(keys), data))
block.to_basic_block()._post(pmt.intern("system"), pmt.cons(pmt.intern("done"), pmt.to_pmt(1)))
graph.run()
"""
        for length_tag in ("packet_len", ""):
            radio = Usrp(self)
            radio.run_python(PRELUDE + program.format(length_tag))
            wanted = [waveform(psdu, MODE, (9, 9)) for psdu in (bytes(13000), b"x")]
            assert_close(radio.packets(), wanted)
            self.assertEqual(radio.bursts()[0].time, 1234.5)
        self.assertIsNone(radio.bursts()[1].time)


class qa_hackrf(gr_unittest.TestCase):
    def test_every_frame_leaves_whole_with_an_exact_gap(self):
        radio = HackRf(self)
        radio.run_python(PRELUDE + "Radio('hackrf:80211', 2437e6).send(frames, mode)")
        assert_close_in_eight_bits(radio.packets(), [waveform(frame, MODE) for frame in FRAMES])
        starts = [start for start, _ in radio.stretches()]
        gaps = np.diff(starts) - [waveform(frame, MODE).size for frame in FRAMES[:-1]]
        self.assertEqual((gaps.min(), np.median(gaps)), (400, 400))
        names = ("rate", "bandwidth", "frequency", "gain", "amp")
        self.assertEqual(radio.settings(*names), [20e6, 20e6, 2437e6, 0, 0])

    def test_a_lone_frame_that_would_wrap_leaves_clamped(self):
        radio = HackRf(self)
        call = "print(Radio('hackrf', 5.9e9, 9).send(frames[:1], mode, level=1, sample_rate=10e6))"
        wanted = wlan.transmit(FRAMES[0], MODE).view(np.float32)
        output = radio.run_python(PRELUDE + call).stdout
        self.assertIn(f"clamped={np.sum(np.abs(wanted) > 1)},", output)
        assert_close_in_eight_bits(radio.packets(), [waveform(FRAMES[0], MODE, level=1)])
        self.assertEqual(radio.settings("rate", "bandwidth", "gain"), [10e6, 10e6, 9])

    def test_the_driver_keeps_a_plain_burst_back_and_sends_padded_ones(self):
        program = """
from gnuradio import soapy
block, graph = wlan.transmitter(mode, stream={!r}), gr.top_block()
sink = soapy.sink("driver=hackrf", "fc32", 1, "", "", [""], [""])
sink.set_sample_rate(0, 20e6)
graph.connect(block, sink)
graph.start()
for psdu in frames[:3]:
    data = pmt.init_u8vector(len(psdu), list(psdu))
    block.to_basic_block()._post(pmt.intern("in"), pmt.cons(pmt.PMT_NIL, data))
    time.sleep(0.05)
block.to_basic_block()._post(pmt.intern("system"), pmt.cons(pmt.intern("done"), pmt.to_pmt(1)))
graph.wait()
"""
        plain, padded = HackRf(self), HackRf(self)
        plain.run_python(PRELUDE + program.format("burst"))
        padded.run_python(PRELUDE + program.format("padded"))
        self.assertEqual((plain.was_opened(), plain.packets()), (True, []))
        assert_close_in_eight_bits(padded.packets(), [waveform(f, MODE) for f in FRAMES[:3]])
        self.assertEqual([start % HACKRF_BUFFER for start, _ in padded.stretches()], [0, 0, 0])

    def test_ctrl_c_ends_an_endless_run(self):
        radio = HackRf(self)
        call = "print(Radio('hackrf', 2e9).send(itertools.cycle(frames), mode, interval=0.02))"
        radio.start(sys.executable, "-c", PRELUDE + call)
        radio.wait_until(lambda: len(radio.packets()) >= 3)
        radio.wait_for_end(signal.SIGINT)
        self.assertIn("interrupted=True", radio.log())
        assert_close_in_eight_bits(radio.packets()[:3], [waveform(f, MODE) for f in FRAMES[:3]])


class qa_command(gr_unittest.TestCase):
    def check_beacons(self, radio, name):
        radio.run(*f"gr-wlan tx --beacon lab --radio {name} --channel 11 --repeat 3".split())
        found = [wlan.receive(np.pad(packet[0], 500)) for packet in radio.packets()]
        self.assertEqual(
            [frame.psdu for (frame,) in found],
            [wlan.beacon_frame("lab", 11, sequence=n, timestamp=102400 * n) for n in range(3)],
        )
        self.assertEqual({frame.mode for (frame,) in found}, {wlan.Mode("non_ht", 0)})

    def test_beacons_leave_a_usrp_on_time(self):
        radio = Usrp(self)
        self.check_beacons(radio, "usrp")
        self.assertEqual(radio.settings("tx0_frequency"), [2462e6])
        intervals = np.diff([burst.time for burst in radio.bursts()])
        self.assertAlmostEqual(intervals.min(), 0.1024, places=8)

    def test_beacons_leave_a_hackrf(self):
        radio = HackRf(self)
        self.check_beacons(radio, "hackrf")
        self.assertEqual(radio.settings("frequency"), [2462e6])

    def test_no_radio_is_opened_unless_one_is_named(self):
        for radio in (Usrp(self), HackRf(self)):
            radio.run("gr-wlan", "tx", "--beacon", "lab", "-o", "beacon.cs8")
            self.assertTrue((radio.folder / "beacon.cs8").exists() and not radio.was_opened())


if __name__ == "__main__":
    gr_unittest.run(qa_checks)
