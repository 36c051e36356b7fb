# SPDX-License-Identifier: GPL-3.0-or-later
"""radios.py and `gr-wlan tx`, on the stock sinks and real drivers above the stand-ins."""

import signal
import sys

import numpy as np
from gnuradio import gr_unittest, wlan
from gnuradio.wlan.radios import Radio
from stand_ins import HACKRF_BUFFER, HackRf, Soapy, Usrp, assert_close, waveform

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
            "gain is 10.9 dB, but a HackRF has steps of 1": "Radio('hackrf', 2e9, 10.9)",
            "the radio is 'soapy:lime'": "Radio('soapy:lime', 2e9)",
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
        self.assertIn("Sent(frames=100, clamped=0, interrupted=False, ", output)
        wanted = [waveform(f, MODE, (200, 600), oversample=2) for f in FRAMES]
        assert_close(radio.packets(), wanted)
        self.assertEqual({burst.time for burst in radio.bursts()}, {None})
        names = ("tx0_rate", "tx0_bandwidth", "tx0_frequency", "tx0_gain")
        self.assertEqual(radio.settings(*names), [40e6, 20e6, 5.18e9, 0])

    def test_two_antennas_get_timed_bursts_that_never_overlap(self):
        radio, mode = Usrp(self), wlan.Mode(mcs=9)
        radio.run_python(
            PRELUDE + "Radio('usrp:b210=1,master_clock_rate=32e6', 2e9, 12, 'RX2').send("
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
            "offers at most 16 MS/s, but 20": send("'usrp:master_clock_rate=16e6', 2e9"),
            "at most 30.72 MHz": "Radio('usrp:b210=1', 2e9).send(frames, wlan.Mode('ht', 8, 40))",
            "in place of 7000, which is outside": send("'usrp', 7e9"),
            "gain is 90 dB, but must be 0 to 80": send("'usrp', 2e9, 90"),
            "but the USRP has ['TX/RX', 'RX2']": send("'usrp', 2e9, antenna='J1'"),
            "OSError('cannot open the usrp: ": send("'usrp:type=absent', 2e9"),
        }
        assert_refusals(radio, cases)
        self.assertEqual(radio.bursts(), [])

    def test_the_waveform_is_resampled_to_the_rate_that_the_radio_offers(self):
        radio = Usrp(self, 122.88e6)
        output = radio.run_python(PRELUDE + "print(Radio('usrp', 2e9).send(frames[:20], mode))")
        self.assertIn("sample_rate=20480000.0", output.stdout)
        wanted = [waveform(f, MODE, (102, 308), sample_rate=20.48e6) for f in FRAMES[:20]]
        assert_close(radio.packets(), wanted)

    def test_an_untimed_frame_after_a_timed_one_gets_a_time_of_its_own(self):
        radio = Usrp(self)
        call = "Radio('usrp', 2e9).send([(frames[0], {'tx_time': (1000, 0.5)}), frames[1]], mode)"
        radio.run_python(PRELUDE + call)
        first, second = radio.bursts()
        self.assertEqual(first.time, 1000.5)
        self.assertGreaterEqual(second.time + 1e-9, first.time + first.samples.size / 20e6)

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

    def test_the_sink_needs_the_length_tag_to_end_its_first_burst(self):
        program = """
from gnuradio import uhd
block, graph = wlan.transmitter(mode, lead_in=9, tail=9), gr.top_block()
graph.connect(block, uhd.usrp_sink("", uhd.stream_args("fc32", channels=[0]), {!r}))
for keys, psdu in (({{"tx_time": 1234.5}}, bytes({})), (None, b"x")):
    data = pmt.init_u8vector(len(psdu), list(psdu))
    block.to_basic_block()._post(pmt.intern("in"), pmt.cons(pmt.to_pmt(keys), data))
block.to_basic_block()._post(pmt.intern("system"), pmt.cons(pmt.intern("done"), pmt.to_pmt(1)))
graph.run()
"""
        tagged, flagged = Usrp(self), Usrp(self)
        tagged.run_python(PRELUDE + program.format("packet_len", 13000))
        wanted = [waveform(psdu, MODE, (9, 9)) for psdu in (bytes(13000), b"x")]
        assert_close(tagged.packets(), wanted)
        self.assertEqual(tagged.bursts()[0].time, 1234.5)
        flagged.run_python(PRELUDE + program.format("", 1))
        starts_ends_times = [line.split()[1:4] for line in flagged.lines("sends.txt")[:2]]
        self.assertEqual(starts_ends_times, [["1", "0", "1"], ["1", "1", "0"]])


class qa_soapy(gr_unittest.TestCase):
    def test_every_frame_leaves_whole_on_both_antennas_at_the_radios_rate(self):
        radio, mode = Soapy(self), wlan.Mode(mcs=9)
        call = "Radio('soapy:driver=fake,rate=30.72e6', 2e9, 9.7, 'BAND2').send(frames[:20], {})"
        output = radio.run_python(PRELUDE + call.format("wlan.Mode(mcs=9)"))
        self.assertIn("a gain of 10 dB in place of 9.7", output.stderr)
        assert_close(radio.packets(), [waveform(f, mode, sample_rate=30.72e6) for f in FRAMES[:20]])
        names = ("tx1_rate", "tx1_bandwidth", "tx1_frequency", "tx1_antenna")
        self.assertEqual(radio.settings(*names), [30.72e6, 20e6, 2e9, "BAND2"])

    def test_what_the_radio_cannot_do_is_refused(self):
        send = "Radio('soapy:driver={}).send(frames, mode)".format
        cases = {
            "offers at most 8 MS/s": send("fake,rate=8e6', 2e9"),
            "tunes to 3800 MHz in place of 5180": send("fake', 5.18e9"),
            "gain is 65 dB, but must be -12 to 64": send("fake', 2e9, 65"),
            "has ['BAND1', 'BAND2']": send("fake', 2e9, antenna='J1'"),
            "the stand-in is busy": send("fake,busy=1', 2e9"),
            "OSError('cannot open the Soapy device": send("absent', 2e9"),
        }
        assert_refusals(Soapy(self), cases)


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

    def test_a_wide_channel_is_centred_beside_its_primary(self):
        radio = Soapy(self)
        words = "--radio soapy:driver=fake --channel 6 --bandwidth 40 --secondary below --repeat 1"
        radio.run("gr-wlan", "tx", "--beacon", "lab", *words.split())
        self.assertEqual(radio.settings("tx0_frequency", "tx0_gain"), [2427e6, "-12"])
        (found,) = wlan.receive(radio.packets()[0], 40)
        self.assertEqual(found.psdu, wlan.beacon_frame("lab", 6))

    def test_dmg_leaves_time_scaled(self):
        radio = Usrp(self, 122.88e6)
        words = "--format dmg --mcs 12 --radio usrp --frequency 2437M --sample-rate 10M --repeat 1"
        radio.run(*f"gr-wlan tx --beacon lab {words}".split())
        self.assertEqual(radio.settings("tx0_rate"), [10.24e6])
        (found,) = wlan.receive(radio.packets()[0], 2160, sample_rate=1.024 * 3.52e9)
        self.assertEqual((found.psdu, found.mode.mcs), (wlan.beacon_frame("lab", 6), 12))

    def test_802_11p_leaves_at_the_rate_that_the_radio_offers(self):
        radio = Usrp(self, 122.88e6)
        words = "--radio usrp --channel 178 --sample-rate 10M --repeat 1"
        self.assertIn("10.24 MS/s", radio.run(*f"gr-wlan tx --beacon lab {words}".split()).stdout)
        names = ("tx0_rate", "tx0_bandwidth", "tx0_frequency")
        self.assertEqual(radio.settings(*names), [10.24e6, 10e6, 5890e6])
        (found,) = wlan.receive(radio.packets()[0], 10, sample_rate=10.24e6)
        self.assertEqual(found.psdu, wlan.beacon_frame("lab", 178))

    def test_no_radio_is_opened_unless_one_is_named(self):
        for radio in (Usrp(self), HackRf(self)):
            radio.run("gr-wlan", "tx", "--beacon", "lab", "-o", "beacon.cs8")
            self.assertTrue((radio.folder / "beacon.cs8").exists() and not radio.was_opened())


if __name__ == "__main__":
    gr_unittest.run(qa_checks)
