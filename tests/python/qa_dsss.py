# SPDX-License-Identifier: GPL-3.0-or-later
"""802.11b in numpy, the blocks and the command."""

import json

import numpy as np
from gnuradio import blocks, gr, gr_unittest, wlan
from scipy import signal

import support
import wireshark

MODES = [
    wlan.Mode("dsss", mcs=mcs, short_preamble=short)
    for mcs in range(4)
    for short in (False, True)[: 1 + (mcs > 0)]
]


class Waveform(gr_unittest.TestCase):
    def test_it_meets_the_mask_and_decodes_at_any_rate(self):
        frame = wlan.data_frame(np.random.default_rng(1).bytes(300))
        for mode, rate in zip(MODES, (25e6, 20e6, 40e6, 44e6, 61.44e6, 80e6, 50e6)):
            (samples,) = wlan.transmit(frame, mode, sample_rate=rate)
            self.assertAlmostEqual(np.mean(np.abs(samples) ** 2), 1, delta=0.04)
            hertz, density = signal.welch(
                np.pad(samples, 1000), rate, nperseg=round(rate / 100e3), return_onesided=False
            )
            # Far inside the mask, which allows -30 dBr from 11 MHz and -50 dBr from 22 MHz.
            self.assertLess(density[np.abs(hertz) > 9.5e6].max() / density.max(), 1e-5)
            (packet,) = wlan.receive(samples, sample_rate=rate)
            self.assertEqual((packet.psdu, packet.mode), (frame, mode))

    def test_cck_survives_tgn_b(self):
        frame, generator = wlan.data_frame(bytes(500)), np.random.default_rng(2)
        samples = np.pad(wlan.transmit(frame, MODES[-1]), ((0, 0), (100, 100)))
        channel = wlan.FadingChannel("tgn_b", frequency=2.437e9, seed=1)
        for _ in range(30):
            channel.reset()
            (faded,) = channel.apply(samples)
            noise = generator.standard_normal(2 * len(faded)).view(complex)
            heard = wlan.receive(faded / faded.std() + 0.1 * noise)
            self.assertEqual([packet.psdu for packet in heard], [frame])


class Blocks(gr_unittest.TestCase):
    def test_one_transmitter_mixes_b_g_n_and_ax(self):
        others = [wlan.Mode(name, mcs=4) for name in ("non_ht", "ht", "he")]
        modes = [mode for pair in zip(MODES, others * 3) for mode in pair]
        frames = [wlan.data_frame(bytes(20 + n), sequence=n) for n in range(len(modes))]
        messages = [support.make_pdu(f, **mode.as_dict()) for f, mode in zip(frames, modes)]
        # The seed runs through 127, which the long preamble cannot use.
        sender = wlan.transmitter(seed=125, advance_seed=True)
        (samples,), _, refused = support.run_to_samples([sender], messages)
        self.assertEqual(refused, [])

        graph, receiver, sink = gr.top_block(), wlan.receiver(), blocks.message_debug()
        graph.connect(blocks.vector_source_c(samples), receiver)
        graph.msg_connect(receiver, "out", sink, "store")
        graph.start()
        support.wait_for_end(graph)
        heard = support.stored(sink)
        self.assertEqual([bytes(data) for _, data in heard], frames)
        for (keys, _), mode in zip(heard, modes):
            self.assertEqual((keys["format"], keys["mcs"]), (mode.format, mode.mcs))
            self.assertEqual(keys.get("short_preamble", False), mode.short_preamble)
        self.assertEqual(sum(receiver.counts().values()), len(frames))


class Command(gr_unittest.TestCase):
    def setUp(self):
        self.folder = support.scratch_folder(self)

    def succeed(self, *words):
        status, out, errors = support.call_command(*words)
        self.assertEqual(status, 0, errors)
        return out, errors

    def test_a_beacon_goes_through_a_capture_and_back(self):
        air, again, capture = (self.folder / name for name in ("air", "again", "air.pcap"))
        mode = "--format", "dsss", "--mcs", 2, "--short-preamble"
        self.succeed("tx", "--beacon", "cafe", "--channel", 11, *mode, "-o", air)
        out, _ = self.succeed("rx", air, "--pcap", capture, "--csi", self.folder / "csi.npz")
        self.assertIn("DSSS 5.5 Mb/s short preamble", out)
        names = "datarate", "flags.preamble", "channel.flags.cck", "channel.flags.ofdm"
        (row,) = wireshark.fields(
            capture, *(f"radiotap.{name}" for name in names), "wlan.supported_rates"
        )
        self.assertEqual(row[:4], ["5.5", "1", "1", "0"])
        self.assertTrue(row[4].startswith("0x82,0x84,0x8b,0x96"))
        self.succeed("tx", capture, "--captured-mode", "-o", again)
        frame = json.loads(self.succeed("rx", again, "--json")[0])
        self.assertEqual((frame["data_rate"], frame["short_preamble"]), (5.5, True))

    def test_a_beacon_needs_a_channel_that_has_its_rate(self):
        words = "tx", "--beacon", "x", "--format", "dsss", "--channel", 36, "-o", self.folder / "x"
        status, _, errors = support.call_command(*words)
        self.assertNotEqual(status, 0)
        self.assertIn("2.4 GHz", errors)

    def test_rx_ends_with_the_networks(self):
        near, far, shy = (f"02:00:00:00:00:0{n}" for n in (1, 2, 3))
        sent = [
            (wlan.data_frame(b"early", bssid=far), wlan.Mode(), 0.5),
            (wlan.beacon_frame(b"far\x1b[2J", 5, bssid=far), MODES[0], 0.01),
            (wlan.beacon_frame("near", 6, bssid=near), MODES[0], 0.1),
            (wlan.beacon_frame(bytes(3), 6, bssid=shy), wlan.Mode("non_ht"), 0.001),
            (wlan.data_frame(b"stranger", bssid="02:00:00:00:00:09"), MODES[3], 0.1),
            (wlan.append_fcs(b"\x80\x00"), MODES[3], 0.1),
        ]
        packets = [np.pad(level * wlan.transmit(f, mode)[0], 200) for f, mode, level in sent]
        np.concatenate(packets).astype(np.complex64).tofile(self.folder / "air.cf32")
        _, errors = self.succeed("rx", self.folder / "air.cf32")
        heading, *rows = (line.split() for line in errors.splitlines()[-4:])
        self.assertEqual(heading, ["BSSID", "channel", "level", "frames", "SSID"])
        self.assertEqual(
            [(row[0], row[1], round(float(row[2])), row[4], row[5]) for row in rows],
            [
                (near, "6", -20, "1", '"near"'),
                (far, "5", -40, "2", '"far\\x1b[2J"'),
                (shy, "6", -60, "1", "(hidden)"),
            ],
        )

    def test_a_network_that_names_no_channel_is_on_the_tuned_one(self):
        bare = wlan.append_fcs(wlan.beacon_frame("six")[: 36 + 5])  # It ends with the SSID.
        tuning = "--band", 6, "--channel", 37
        self.succeed("tx", "--hex", bare.hex(), *tuning, "-o", self.folder / "air")
        _, errors = self.succeed("rx", self.folder / "air")
        self.assertRegex(errors, r' 37 .* 1  "six"\n$')

    def test_beacons_do_not_hide_that_i_and_q_are_swapped(self):
        beacon, other = (wlan.transmit(wlan.beacon_frame(), m)[0] for m in (MODES[0], wlan.Mode()))
        for parts, is_advised in (([beacon, other], True), ([beacon], False)):
            np.concatenate(parts).conj().tofile(self.folder / "air.cf32")
            _, errors = self.succeed("rx", self.folder / "air.cf32")
            self.assertIn("1 good frame", errors)
            self.assertEqual("more frames decode with --swap-iq" in errors, is_advised)

    def test_per_sends_whole_packets(self):
        words = "per --format dsss --mcs 3 --length 200 --snr 0,9 --max-frames 20 --cfo 125k --json"
        out, _ = self.succeed(*words.split())
        low, high = (point["per"] for point in json.loads(out)["points"])
        self.assertGreater(low, 0.8)
        self.assertEqual(high, 0)
        self.assertRaisesRegex(ValueError, "use WaveformLink", wlan.PsduLink, MODES[0])

    def test_the_sizes_are_those_of_the_psdu(self):
        sizes = wlan.PacketSizes(110, MODES[-1])
        self.assertEqual((sizes.n_sym, sizes.n_avbits), (110, 880))
        self.assertAlmostEqual(sizes.airtime, 176e-6, 9)


if __name__ == "__main__":
    gr_unittest.main()
