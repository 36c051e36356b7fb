# SPDX-License-Identifier: GPL-3.0-or-later
"""HE and EHT in the command: recordings, captures, golden vectors and error rates."""

import json

import numpy as np
import support
import wireshark
from air import random_frame
from gnuradio import gr_unittest, wlan

WIDE = wlan.Mode("he", 11, 80, streams=2, ltf=4, guard_ns=3200, bss_color=9)
WIDE_WORDS = "--format he --mcs 11 --bandwidth 80 --streams 2 --ltf 4 --guard-ns 3200 --bss-color 9"


class Command(gr_unittest.TestCase):
    def setUp(self):
        self.folder = support.scratch_folder(self)
        self.frame = wlan.data_frame(bytes(range(256)) * 20, tid=0)
        (self.folder / "frame.bin").write_bytes(self.frame)

    def call(self, text):
        return support.call_command(*text.replace("@", f"{self.folder}/").split())

    def run_words(self, text):
        status, out, errors = self.call(text)
        self.assertEqual(status, 0, errors)
        return out

    def test_tshark_reads_the_capture_and_its_modes_can_be_sent_again(self):
        self.run_words(f"tx @frame.bin {WIDE_WORDS} --band 6 --channel 37 -o @sent")
        self.run_words("rx @sent --pcap @got.pcap")
        names = "wlan.fcs.status wlan_radio.phy wlan_radio.data_rate radiotap.channel.freq"
        ((*found, rate, frequency),) = wireshark.fields(self.folder / "got.pcap", *names.split())
        self.assertEqual((found, frequency), (["1", "11"], "6145"))
        self.assertAlmostEqual(float(rate), WIDE.data_rate, delta=0.5)
        self.run_words("tx @got.pcap --captured-mode --bandwidth 80 -o @again.npy")
        (packet,) = wlan.receive(np.load(self.folder / "again.npy"), 80)
        self.assertEqual((packet.psdu, packet.mode), (self.frame, WIDE))

    def test_eht_at_320_mhz_with_its_seeds(self):
        words = "--bandwidth 320 --mcs 13 --channel 37 --repeat 2 --advance-seed --seed"
        self.run_words(f"tx @frame.bin {words} 2047 -o @sent")
        lines = self.run_words("rx @sent --json --pcap @got.pcap").splitlines()
        keys = "format", "bandwidth", "frequency", "scrambler_seed"
        found = [[json.loads(line)[key] for key in keys] for line in lines]
        self.assertEqual(found, [["eht", 320, 6105e6, seed] for seed in (2047, 1)])
        rows = wireshark.fields(self.folder / "got.pcap", "wlan.fcs.status", "_ws.expert")
        self.assertEqual(rows, [["1", ""]] * 2)
        self.assertIn("1 to 2047", self.call(f"tx @frame.bin {words} 2048 -o @no")[2])
        self.assertIn("1 to 127", self.call("tx @frame.bin --format he --seed 128 -o @no")[2])

    def test_a_bare_recording_of_320_mhz_is_recognised(self):
        self.run_words("tx @frame.bin --bandwidth 320 --mcs 5 -o @bare.cf32")
        self.assertIn("--bandwidth 320", self.call("rx @bare.cf32")[2])

    def test_each_user_of_an_ofdma_packet_has_its_own_ampdu(self):
        mode = wlan.Mode("he", 3, aggregation=True)
        ampdu = wlan.aggregate([wlan.data_frame(b"x", tid=0)] * 2, mode=mode)
        samples = wlan.transmit_ofdma([wlan.User(ampdu, 5), wlan.User(ampdu, 7)], mode, 96)
        np.save(self.folder / "users.npy", np.pad(samples[0], 500))
        self.run_words("rx @users.npy --pcap @users.pcap")
        names = "ampdu.reference", "he.data_4.sta_id_user", "he.data_2.ru_allocation_offset"
        rows = wireshark.fields(self.folder / "users.pcap", *(f"radiotap.{n}" for n in names))
        found = [[int(value, 0) for value in row] for row in rows]
        self.assertEqual(found, [[1, 5, 0]] * 2 + [[2, 7, 1]] * 2)

    def test_params_vectors_compare_and_per(self):
        words = "4130 --format he --mcs 11 --bandwidth 80"
        sizes = json.loads(self.run_words(f"params {words} --json"))
        self.assertEqual((sizes["n_pld"], sizes["n_cw"], sizes["n_punc"]), (34664, 22, 192))
        dual = wlan.Mode("he", 1, coding="bcc", dcm=True)
        for name, words, mode, seed in (
            ("wide", WIDE_WORDS, WIDE, 93),
            ("dcm", "--format he --mcs 1 --dcm --coding bcc", dual, 5),
            ("unit", "--format he --mcs 9 --ru-size 52", wlan.Mode("he", 9, ru_size=52), 127),
            ("eht", "--format eht --mcs 13", wlan.Mode("eht", 13), 2000),
        ):
            encoding = f"ht @frame.bin {words} --seed {seed}"
            self.run_words(f"vectors {encoding} --waveform --npy -o @{name}")
            coded = np.load(self.folder / name / "coded.npy")
            np.testing.assert_array_equal(coded, wlan.encode(self.frame, mode, seed))
            self.run_words(f"compare {encoding} @{name}/coded.npy")
        wrong = self.call("compare ht @frame.bin --format eht --mcs 13 @eht/coded.npy")
        self.assertIn("2000", wrong[1] + wrong[2])
        words = "--format eht --mcs 13 --waveform --snr 25,40 --max-frames 10"
        result = json.loads(self.run_words(f"per {words} --json"))
        self.assertEqual([point["frame_errors"] for point in result["points"]], [10, 0])


class EightBits(gr_unittest.TestCase):
    def test_they_meet_the_evm_limit_to_mcs_9_and_decode_to_mcs_11(self):
        rng = np.random.default_rng(8)
        frames = [random_frame(rng, 4000) for _ in range(20)]
        for mcs, passes in (9, True), (11, False):
            packets = [wlan.transmit(frame, wlan.Mode("he", mcs))[0] for frame in frames]
            parts = np.concatenate([np.pad(p, 400) for p in packets]).view(np.float32)
            samples = np.trunc(127 * np.clip(0.25 * parts, -1, 1)).view(np.complex64)
            self.assertEqual([p.psdu for p in wlan.receive(samples)], frames)
            self.assertEqual(wlan.analyze(samples).evm < (-32 if mcs == 9 else -35), passes)


if __name__ == "__main__":
    gr_unittest.main()
