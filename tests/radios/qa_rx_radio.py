# SPDX-License-Identifier: GPL-3.0-or-later
"""`gr-wlan rx --radio`, on the stock sources and real drivers above the stand-ins."""

import json
import signal
import sys
import time

from gnuradio import gr_unittest, wlan
from stand_ins import HackRf, Soapy, Usrp, at_two_antennas, captured, on_the_air

FRAMES = [wlan.data_frame(bytes(100 + n), sequence=n) for n in range(20)]


def play(radio, rate):
    packets = [wlan.transmit(frame, wlan.Mode(mcs=4), sample_rate=rate) for frame in FRAMES]
    radio.play(on_the_air([packet[0] / 4 for packet in packets]))


class qa_rx_radio(gr_unittest.TestCase):
    def test_a_usrp_is_received_at_its_own_rate_until_ctrl_c(self):
        radio = Usrp(self, 122.88e6)
        play(radio, 20.48e6)
        radio.start(*"gr-wlan rx --radio usrp --channel 36 --antenna RX2 --pcap air.pcap".split())
        radio.wait_until(lambda: len(captured(radio.folder / "air.pcap")) >= 20)
        radio.wait_for_end(signal.SIGINT)
        self.assertEqual(captured(radio.folder / "air.pcap"), FRAMES)
        self.assertRegex(radio.log(), "20 good frames .* at 20.48 MS/s")
        names = ("rx0_frequency", "rx0_bandwidth", "rx0_gain", "rx0_antenna")
        self.assertEqual(radio.settings(*names), [5180e6, 20e6, 40, "RX2"])

    def test_two_streams_from_a_usrp_with_two_antennas(self):
        radio = Usrp(self)
        radio.play(at_two_antennas(FRAMES, wlan.Mode(mcs=11)))
        words = "gr-wlan rx --radio usrp --antennas 2 --channel 6 --duration 5ms --pcap a.pcap"
        radio.run(*words.split())
        self.assertEqual(captured(radio.folder / "a.pcap"), FRAMES)

    def test_time_scaled_dmg_at_the_rate_that_the_radio_offers(self):
        radio = Usrp(self, 122.88e6)
        mode = wlan.Mode("dmg", 12)
        packets = [wlan.transmit(frame, mode, sample_rate=1.024 * 3.52e9) for frame in FRAMES[:3]]
        radio.play(on_the_air([packet[0] / 4 for packet in packets]))
        words = "--radio usrp --frequency 2437M --sample-rate 10M --formats dmg --duration 20ms"
        radio.run(*f"gr-wlan rx {words} --pcap a.pcap".split())
        self.assertEqual(captured(radio.folder / "a.pcap"), FRAMES[:3])

    def check_for_a_time(self, radio, words, rate):
        play(radio, rate)
        output = radio.run(*f"gr-wlan rx --channel 6 --duration 20ms --json {words}".split())
        frames = [json.loads(line) for line in output.stdout.splitlines()]
        self.assertEqual([bytes.fromhex(frame["psdu"]) for frame in frames], FRAMES)
        self.assertEqual({frame["frequency"] for frame in frames}, {2437e6})
        self.assertAlmostEqual(frames[0]["time_ns"] / 1e9, time.time(), delta=600)
        self.assertIn("in 0.020000 s", output.stderr)

    def test_a_hackrf(self):
        radio = HackRf(self)
        self.check_for_a_time(radio, "--radio hackrf --gain 50", 20e6)
        self.assertEqual(radio.settings("bandwidth", "lna", "vga", "amp"), [20e6, 24, 26, 0])

    def test_a_soapy_radio(self):
        radio = Soapy(self)
        self.check_for_a_time(radio, "--radio soapy:driver=fake --sample-rate 25M", 25e6)
        self.assertEqual(radio.settings("rx0_rate", "rx0_gain"), [25e6, 26])

    def test_refusals_name_the_cause(self):
        cases = {
            "--radio soapy:driver=fake": "needs --channel or --frequency",
            "--radio soapy:driver=fake,stalled=1 --channel 1": "no samples for 0.2 s",
            "--radio soapy:driver=fake --channel 1 --type cs8": "--type cannot be used",
            "--radio hackrf --channel 1 --gain 33": "steps of 2 dB",
            "a.cs8 --gain 3": "--gain needs --radio",
        }
        program = (
            "import sys\nfrom gnuradio.wlan import cli\nfrom gnuradio.wlan.cli import rx_radio\n"
            "rx_radio._PATIENCE = 0.2\n"
            "for words in sys.argv[1:]: print(cli.main(['rx', *words.split()]))"
        )
        output = Soapy(self).run(sys.executable, "-c", program, *cases)
        self.assertEqual(output.stdout.split(), ["1"] * len(cases))
        for words in cases.values():
            self.assertIn(words, output.stderr)


if __name__ == "__main__":
    gr_unittest.run(qa_rx_radio)
