# SPDX-License-Identifier: GPL-3.0-or-later
"""VHT in the blocks, in captures and in the command."""

import json

import air
import numpy as np
import support
import wireshark
from gnuradio import gr_unittest, wlan
from gnuradio.wlan._loss_words import LOSS_WORDS

WIDE = wlan.Mode("vht", 9, 80, streams=2, short_gi=True, group_id=0, partial_aid=349)
WIDE_WORDS = "--format vht --mcs 9 --bandwidth 80 --streams 2 --short-gi"
WIDE_WORDS += " --group-id 0 --partial-aid 349"


class Blocks(gr_unittest.TestCase):
    def setUp(self):
        self.frame = air.random_frame(np.random.default_rng(1), 777)

    def test_stage_by_stage_to_the_waveform_and_back(self):
        for coding in "bcc", "ldpc":
            mode = WIDE.replace(coding=coding, bandwidth=160)

            def encoding():
                encoder = getattr(wlan, f"{coding}_encoder")()
                return [wlan.parameter_calculator(mode), wlan.scrambler(), encoder]

            sent = [support.make_pdu(self.frame)]
            decoding = [wlan.mapper(), wlan.demapper(), getattr(wlan, f"{coding}_decoder")()]
            out, errors = support.run_messages(encoding() + decoding, sent)
            self.assertEqual(([data for _, data in out], errors), ([self.frame], []))
            last = wlan.ofdm_modulator()
            samples, _, errors = support.run_to_samples([*encoding(), last], sent, 2)
            packets = wlan.receive(samples, 160)
            self.assertEqual([(p.psdu, p.mode) for p in packets], [(self.frame, mode)])

    def aggregates(self, sizes, keys={}, **options):
        builder = wlan.frame_builder("qos_data", aggregate=64, max_delay=0, **options)
        sent = [support.make_pdu(bytes(size - 30), **keys) for size in sizes]
        out, errors = support.run_messages([builder], sent)
        return [[len(f) for f in wlan.split_ampdu(data, WIDE)] for _, data in out], len(errors)

    def test_the_frame_builder_takes_its_limits_from_the_mode(self):
        sizes = [11454] * 7 + [11455]
        self.assertEqual(self.aggregates(sizes), ([], 8))
        self.assertEqual(self.aggregates(sizes, mode=WIDE, max_length=0), ([sizes[:7]], 1))
        self.assertEqual(self.aggregates(sizes, {"format": "vht"}), ([sizes[:5], sizes[:2]], 1))
        slow = wlan.Mode("vht", 0)  # One packet holds 4421 octets.
        self.assertEqual(self.aggregates([2000] * 3, mode=slow), ([[2000] * 2, [2000]], 0))

    def test_the_frame_parser_finds_long_frames_in_a_whole_psdu(self):
        ampdu = wlan.aggregate([wlan.data_frame(bytes(5000), tid=0)], mode=WIDE)
        message = support.make_pdu(ampdu, format="vht", aggregation=True)
        out, errors = support.run_messages([wlan.frame_parser()], [message])
        self.assertEqual(([data for _, data in out], errors), ([bytes(5000)], []))


class Command(gr_unittest.TestCase):
    def setUp(self):
        self.folder = support.scratch_folder(self)
        self.frame = wlan.data_frame(bytes(range(256)) * 20, tid=0)
        (self.folder / "frame.bin").write_bytes(self.frame)

    def run_words(self, text):
        status, out, errors = support.call_command(*text.replace("@", f"{self.folder}/").split())
        self.assertEqual(status, 0, errors)
        return out

    def test_tshark_reads_the_capture_and_its_modes_can_be_sent_again(self):
        self.run_words(f"tx @frame.bin {WIDE_WORDS} --stbc 2 --repeat 3 --aggregate 2 -o @sent")
        self.run_words("rx @sent --pcap @got.pcap")
        names = "bw mcs.0 nss.0 gi stbc coding.0 gid paid".split()
        names = ["wlan.fcs.status", "wlan_radio.data_rate", *(f"radiotap.vht.{n}" for n in names)]
        wanted = "1 866.667 4 9 2 1 1 1 0 349".split()
        found = wireshark.fields(self.folder / "got.pcap", *names)
        self.assertEqual(found, [wanted] * 3)
        self.run_words("tx @got.pcap --captured-mode --bandwidth 80 -o @again.npy")
        packets = wlan.receive(np.load(self.folder / "again.npy"), 80)
        sent = (self.frame, WIDE.replace(stbc=2))
        self.assertEqual([(p.psdu, p.mode) for p in packets], [sent] * 3)

    def test_a_beacon_describes_the_wide_network(self):
        for width, wanted in (80, "1 42 0"), (160, "1 42 50"):
            self.run_words(f"tx --beacon lab --bandwidth {width} --channel 40 -o @beacon{width}")
            self.run_words(f"rx @beacon{width} --pcap @{width}.pcap")
            names = [f"wlan.vht.op.channel{end}" for end in ("width", "center0", "center1")]
            names += ["wlan.ht.info.secchanoffset", "wlan.vht.capabilities.rxldpc"]
            (found,) = wireshark.fields(self.folder / f"{width}.pcap", *names, "_ws.expert")
            numbers = [str(int(value, 0)) for value in found[:-1]]
            self.assertEqual((numbers, found[-1]), ([*wanted.split(), "3", "1"], ""))
        for words, fields in {"for 5 GHz": {"vht": True}, "no channel": {"bandwidth": 80}}.items():
            with self.assertRaisesRegex(ValueError, words):
                wlan.beacon_frame(channel=6, **fields)

    def test_rx_and_analyze_say_why_a_packet_may_be_lost(self):
        self.run_words("tx --beacon lab --format vht --streams 2 -o @two")
        for name in ("rx", "analyze"):
            _, out, notes = support.call_command(name, self.folder / "two", "--antenna", 0)
            self.assertRegex(out + notes, "1 (packet )?of VHT .*needing more antennas")
        self.assertEqual({"frames", *LOSS_WORDS}, set(wlan.StreamReceiver().counts))

    def test_a_sounding_packet(self):
        self.run_words("tx --ndp --streams 4 -o @ndp.npy")
        (packet,) = wlan.receive(np.load(self.folder / "ndp.npy"), header_only=True)
        self.assertEqual((packet.psdu, packet.csi_raw.shape), (b"", (4, 4, 52)))
        self.assertIn("header only", self.run_words("rx @ndp.npy --header-only"))
        self.assertEqual(support.call_command("tx", "--ndp", "--aggregate", 2, "-o", "x")[0], 1)

    def test_tshark_reads_every_width(self):
        modes = [
            wlan.Mode("vht", 8, 20, "bcc", txop_ps_not_allowed=True),
            wlan.Mode("vht", 9, 40, smoothing=False),
            wlan.Mode("vht", 3, 80, "bcc", short_gi=True),
            wlan.Mode("vht", 7, 160),
        ]
        parts = []
        for mode in modes:
            sent = wlan.transmit(self.frame, mode, sample_rate=160e6)[0]
            parts.append(np.pad(air.shifted(sent, (160 - mode.bandwidth) / 2, 160), 2000))
        np.save(self.folder / "all.npy", np.hstack(parts))
        self.run_words("rx @all.npy --sample-rate 160M --bandwidth 160 --pcap @all.pcap")
        names = [f"radiotap.vht.{n}" for n in "bw mcs.0 coding.0 gi txop_ps beamformed".split()]
        found = wireshark.fields(self.folder / "all.pcap", "wlan.fcs.status", *names)
        wanted = ["1 0 8 0 0 1 0", "1 1 9 1 0 0 1", "1 4 3 0 1 0 0", "1 11 7 1 0 0 0"]
        self.assertEqual([" ".join(row) for row in found], wanted)

    def test_params_vectors_compare_and_per(self):
        words = "--format vht --mcs 4 --bandwidth 40"
        sizes = json.loads(self.run_words(f"params 16 {words} --json"))
        self.assertEqual((sizes["n_pld"], sizes["n_sym"], sizes["extra_symbol"]), (324, 2, True))
        for coding in "bcc", "ldpc":
            encoding = f"ht @frame.bin {WIDE_WORDS} --coding {coding}"
            self.run_words(f"vectors {encoding} --npy -o @{coding}")
            coded = wlan.encode(self.frame, WIDE.replace(coding=coding))
            np.testing.assert_array_equal(np.load(self.folder / coding / "coded.npy"), coded)
            self.run_words(f"compare {encoding} @{coding}/coded.npy")
        result = json.loads(self.run_words(f"per {words} --snr 0,20 --max-frames 10 --json"))
        self.assertEqual([point["frame_errors"] for point in result["points"]], [10, 0])


if __name__ == "__main__":
    gr_unittest.main()
