# SPDX-License-Identifier: GPL-3.0-or-later
"""DMG and EDMG packets through numpy, the blocks and the command."""

import json
import pickle

import numpy as np
from gnuradio import gr_unittest, wlan
from scipy import signal

import support
import wireshark

CHIP_RATE = 1.76e9
FRAME = wlan.data_frame(bytes(range(200)))
MODES = [
    wlan.Mode("dmg", 0),
    wlan.Mode("dmg", 1),
    wlan.Mode("dmg", 12, extended_mcs=5),
    wlan.Mode("edmg", 21, guard="short", long_ldpc=True),
]


def command(test, *words):
    status, out, errors = support.call_command(*map(str, words))
    test.assertEqual(status, 0, errors)
    return out


def outside_psdus(name):
    entry = json.loads(support.outside_file("dmg/expected.json").read_text())[name]
    return [bytes.fromhex(packet["psdu"]) for packet in entry["packets"]]


def similarity(a, b):
    return np.vdot(a, b).real / np.linalg.norm(a) / np.linalg.norm(b)


class qa_numpy(gr_unittest.TestCase):
    def test_packets_come_back_at_any_sample_rate(self):
        for mode in MODES:
            for rate in (None, 2.5e9, 3.52e9, 7.04e9):
                with self.subTest(mode, rate=rate):
                    samples = np.pad(wlan.transmit(FRAME, mode, sample_rate=rate)[0], 333)
                    (packet,) = wlan.receive(samples, 2160, constellation=True, sample_rate=rate)
                    self.assertEqual((packet.psdu, packet.mode), (FRAME, mode))
                    tail = 8 * (rate or 0) / CHIP_RATE
                    self.assertAlmostEqual(packet.start, 333 + tail, delta=2)
                    self.assertLess(packet.evm, -20 if mode.mcs == 0 else -30)
                    self.assertAlmostEqual(np.mean(abs(packet.constellation) ** 2), 1, delta=0.1)

    def test_the_hardware_recording_decodes_and_has_the_symbols_that_we_send(self):
        name = "rfsoc/loopback_mcs9.cs16"
        psdus = outside_psdus(name)
        samples = np.fromfile(support.outside_file(f"dmg/{name}"), "<i2").astype("f4").view("c8")
        packets = wlan.receive(samples, 2160, bad_fcs=True, constellation=True, sample_rate=3.52e9)
        self.assertEqual([packet.psdu for packet in packets], psdus)
        blocks = wlan.transmit(psdus[0], wlan.Mode("dmg", 9), 2)[0, 4416:].reshape(-1, 512)
        symbols = (blocks * 1j ** -np.arange(512))[:, :448].ravel()
        for packet in packets:
            self.assertLess(abs(packet.constellation.ravel() - symbols).max(), 0.5)

    def test_our_pulse_twice_over_is_the_outside_raised_cosine(self):
        name = "mathworks/mcs12_shaped.cf32"
        theirs = np.fromfile(support.outside_file(f"dmg/{name}"), "c8")
        (psdu,) = outside_psdus(name)
        ours = wlan.transmit(psdu, wlan.Mode("dmg", 12), 2, oversample=2)[0]
        frequency = abs(np.fft.fftfreq(len(ours), 1 / 2))  # In chip rates.
        root = np.cos(np.pi / 2 * np.clip((frequency - 0.375) / 0.25, 0, 1))
        ours = np.fft.ifft(np.fft.fft(ours) * root)[16 - 4 :]  # Theirs starts four samples late.
        self.assertGreater(similarity(ours, theirs[: len(ours)]), 0.99)

    def test_a_mode_without_an_mcs_takes_a_full_frame(self):
        frame = wlan.data_frame(bytes(1500))
        for name in ("dmg", "edmg"):
            (packet,) = wlan.receive(wlan.transmit(frame, wlan.Mode(name)), 2160)
            self.assertEqual((packet.psdu, packet.mode.mcs), (frame, 1))

    def test_sizes_name_their_code_and_survive_a_pickle(self):
        codes = [(672, "3/4"), (672, "1/2"), (672, "13/16"), (1344, "13/16")]
        for mode, code in zip(MODES, codes):
            parameters = wlan.ldpc_parameters(300, mode)
            self.assertEqual(parameters.code, wlan.LdpcCode.dmg(*code))
            self.assertEqual(wlan.PacketSizes(300, mode).code, parameters.code)
            again = pickle.loads(pickle.dumps(parameters))
            self.assertEqual((again, again.codewords), (parameters, parameters.codewords))

    def test_shaped_packets_have_unit_power_and_meet_the_mask(self):
        for mode in (wlan.Mode("dmg", 2), wlan.Mode("edmg", 17)):
            samples = wlan.transmit(bytes(20000), mode, oversample=4)[0]
            self.assertAlmostEqual(np.mean(abs(samples) ** 2), 1, delta=0.02)
            hertz, power = signal.welch(samples, 4 * CHIP_RATE, nperseg=256, return_onesided=False)
            mask = np.interp(abs(hertz), [0.94e9, 1.2e9, 2.7e9, 3.06e9], [0, -17, -22, -30])
            margin = mask - 10 * np.log10(power / power.max())
            self.assertGreater(margin[abs(hertz) > 0.94e9].min(), 3)

    def test_coded_bits_decode_with_their_seed(self):
        for mode in MODES:
            soft = 2.0 * wlan.encode(FRAME, mode, 7) - 1
            soft[5::41] *= -0.2
            decoded = wlan.decode(soft, len(FRAME), mode)
            self.assertEqual((decoded.psdu, decoded.scrambler_seed % 32), (FRAME, 7))

    def test_the_decoder_takes_its_options(self):
        for mode in MODES:
            sent = 2.0 * wlan.encode(FRAME, mode) - 1
            noise = np.random.default_rng(1).normal(0, 2, len(sent))
            for most in (1, 30):
                decoded = wlan.decode(sent + noise, len(FRAME), mode, max_iterations=most)
                self.assertEqual(decoded.iterations, most, mode)

    def test_an_a_ppdu_keeps_its_places_and_channel_in_a_pickle(self):
        frames = [wlan.data_frame(bytes([n]) * 50) for n in range(20)]
        samples = np.convolve(wlan.transmit_a_ppdu(frames, wlan.Mode("edmg", 9))[0], [1, 0, 0.5j])
        packets = pickle.loads(pickle.dumps(wlan.receive(samples, 2160)))
        self.assertEqual([(p.ppdu_index, p.psdu) for p in packets], list(enumerate(frames)))
        np.testing.assert_allclose(packets[19].impulse_response[:4], [1, 0, 0.5j, 0], atol=0.01)
        self.assertEqual(wlan.receive(samples, 2160, formats=["dmg"]), [])

    def test_an_a_mpdu_is_split(self):
        samples = wlan.transmit(wlan.aggregate([FRAME] * 3), wlan.Mode("dmg", 8, aggregation=True))
        self.assertEqual([packet.psdu for packet in wlan.receive(samples, 2160)], [FRAME] * 3)

    def test_an_a_mpdu_may_fill_the_psdu(self):
        mode, frame = wlan.Mode("dmg", 12, aggregation=True), wlan.data_frame(bytes(4000))
        builder = wlan.AmpduBuilder(max_length=0, mode=mode)
        while builder.fits(len(frame)):
            builder.add(frame)
        packets = wlan.receive(wlan.transmit(builder.take(), mode), 2160)
        self.assertEqual([packet.psdu == frame for packet in packets], [True] * (262143 // 4032))

    def test_refusals_give_the_reason(self):
        edmg = wlan.Mode("edmg", 2)
        for cause, call in {
            "needs 2160": lambda: wlan.receive(np.zeros(9, complex), formats=["dmg"]),
            "takes 1": lambda: wlan.receive(np.zeros((2, 9), complex), 2160),
            "at least one": lambda: wlan.transmit_a_ppdu([], edmg),
            'needs "edmg"': lambda: wlan.transmit_a_ppdu([FRAME], wlan.Mode("dmg", 2)),
            "same throughout": lambda: wlan.transmit_a_ppdu(
                [FRAME, FRAME], [edmg, edmg.replace(guard="long")]
            ),
            "limit is 2000 us": lambda: wlan.transmit_a_ppdu([bytes(100000)] * 2, edmg),
        }.items():
            self.assertRaisesRegex(ValueError, cause, call)

    def test_the_receiver_is_within_1_5_db_of_a_known_channel(self):
        """The known channel loses packets at an SNR, and 1.5 dB higher the real one loses fewer."""
        for mcs, length, snr in [(0, 100, -13.2), (2, 500, -1), (12, 500, 13)]:
            link = {"mode": wlan.Mode("dmg", mcs), "length": length, "taps": [1, 0, 0.4j, 0.3]}
            ideal = wlan.WaveformLink(**link, ideal=True).simulate(snr, 1, 0, 40)
            real = wlan.WaveformLink(**link, cfo=2.4e6).simulate(snr + 1.5, 1, 0, 40)
            lost = [np.count_nonzero((run[:, 0] == 0) | (run[:, 1] > 0)) for run in (ideal, real)]
            self.assertTrue(lost[1] < lost[0] < 35, (mcs, lost))

    def test_and_so_it_is_with_every_impairment_at_once(self):
        """At two samples a chip. The SNRs are those at which a known channel loses 10%."""
        random = np.random.default_rng(1)
        taps = np.array([1, 0, 0, 0, 0.4j, 0, 0.3]) / np.sqrt(1.25)
        for mode, length, snr in [
            (MODES[0], 100, -12.9),
            (MODES[1], 1000, -2.7),
            (wlan.Mode("dmg", 12), 1000, 13.6),
            (MODES[3], 1000, 21.1),
        ]:
            frame = wlan.append_fcs(random.bytes(length - 4))
            sent = np.pad(np.convolve(wlan.transmit(frame, mode, oversample=2)[0], taps), 2000)
            drifted = wlan.Resampler(1 + 40e-6, 1).process(sent)
            drifted *= np.exp(2j * np.pi * 2.4e6 / (2 * CHIP_RATE) * np.arange(len(drifted)))
            settled = 2016 + 2 * (1600 if mode.mcs == 0 else 544)  # A quarter into the STF.
            n_good = 0
            for _ in range(20):
                noise = random.standard_normal(2 * len(drifted), "f4").view("c8")
                samples = drifted + noise * 10 ** (-(snr + 1.5) / 20)
                samples[:settled] = np.clip(30 * samples[:settled].view("f4"), -4, 4).view("c8")
                packets = wlan.receive(samples, 2160, sample_rate=2 * CHIP_RATE)
                n_good += [packet.psdu for packet in packets] == [frame]
            self.assertGreaterEqual(n_good, 18, mode)


class qa_blocks_and_command(gr_unittest.TestCase):
    def test_the_example_gets_its_three_ppdus_back(self):
        example = support.SOURCE / "examples/edmg_a_ppdu.grc"
        program = support.compile_flowgraph(example, support.scratch_folder(self))
        printed = support.run_program(*program).stdout
        for index, text in enumerate((b"first", b"second", b"third")):
            self.assertIn(text.hex(" "), printed)
            self.assertIn(f"(ppdu_index . {index})", printed)
        self.assertNotIn("csi", printed)

    def test_files_go_from_tx_to_rx_at_full_rate_and_time_scaled(self):
        folder = support.scratch_folder(self)
        for name, sending, receiving in [
            ("full", "", ""),
            ("shaped", "--oversample 2", ""),
            ("slow", "--sample-rate 10M", ""),
            ("slow4", "--sample-rate 10M --oversample 4", ""),
            ("bare.cs16", "--sample-rate 8M", "--sample-rate 8M --formats edmg"),
        ]:
            words = f"--format edmg --mcs 12 --guard long --gap 1us --channel 2 {sending}".split()
            command(self, "tx", "--hex", FRAME.hex(), "-o", folder / name, *words)
            outputs = "--json", "--pcap", folder / "x.pcap", "--csi", folder / "x.npz"
            found = json.loads(command(self, "rx", folder / name, *outputs, *receiving.split()))
            self.assertEqual((found["psdu"], found["guard"]), (FRAME.hex(), "long"))
            self.assertEqual(np.load(folder / "x.npz")["csi"].shape[2], 512)
        command(self, "rx", folder / "full", "--pcap", folder / "x.pcap")
        names = "radiotap.channel.freq", "wlan.fcs.status"
        self.assertEqual(wireshark.fields(folder / "x.pcap", *names), [["60480", "1"]])

    def test_rx_captures_long_frames_on_the_highest_channel(self):
        folder = support.scratch_folder(self)
        frames = [FRAME, wlan.append_fcs(FRAME * 300), FRAME]
        gap = np.zeros(3000, np.complex64)
        packets = [np.append(gap, wlan.transmit(each, wlan.Mode("dmg", 12))) for each in frames]
        np.concatenate([*packets, gap]).tofile(folder / "x.cf32")
        for capture in (folder / "x.pcap", folder / "x.pcapng"):
            words = "--bandwidth 2160 --frequency 69.12e9 --pcap".split()
            command(self, "rx", folder / "x.cf32", *words, capture)
            self.assertEqual([frame.psdu for frame in wlan.PcapReader(capture)], frames)

    def test_tx_names_an_extended_mcs_and_says_why_it_refuses_bonding(self):
        words = ["tx", "--beacon", "lab", "-o", str(support.scratch_folder(self) / "x"), "--format"]
        summary = command(self, *words, "dmg", "--mcs", 12, "--extended-mcs", 5)
        self.assertIn("(DMG MCS 12.5)", summary)
        status, _, errors = support.call_command(*words, "edmg", "--bandwidth", "4320")
        self.assertEqual(status, 2)
        self.assertIn("bonded EDMG packets are not known", errors)

    def test_the_width_alone_chooses_the_format(self):
        path = support.scratch_folder(self) / "a"
        for what in (["--hex", FRAME.hex()], ["--beacon", "lab"]):
            self.assertIn("DMG MCS 1", command(self, "tx", *what, "--bandwidth", 2160, "-o", path))

    def test_params_has_the_codewords_of_the_standards_examples(self):
        table = command(self, "params", 120, "--format", "dmg", "--mcs", 0)
        self.assertRegex(table, r"0 +88 +168.*\n1-6 +152")
        sizes = json.loads(command(self, "params", 1000, "--format", "dmg", "--mcs", 5, "--json"))
        self.assertEqual((sizes["n_cw"], sizes["n_sym"]), (15, (11840 - 64) // 512))

    def test_compare_names_the_codeword_of_a_wrong_bit(self):
        folder = support.scratch_folder(self)
        for mode in MODES:
            words = ["--format", mode.format, "--mcs", mode.mcs]
            command(self, "vectors", "dmg", FRAME.hex(), *words, "--npy", "-o", folder)
            bits = np.load(folder / "coded.npy")
            np.testing.assert_equal(bits, wlan.encode(FRAME, wlan.Mode(mode.format, mode.mcs)))
        bits[2 * 896 + 624 + 550] ^= 1
        np.save(folder / "mine.npy", bits)
        words = ["compare", "dmg", FRAME.hex(), folder / "mine.npy", *words]
        status, out, _ = support.call_command(*map(str, words))
        self.assertEqual(status, 3)
        self.assertRegex(out, "codeword 1, bit 550.*parity")

    def test_per_takes_coded_bits_and_whole_packets(self):
        words = "per --format dmg,edmg --mcs 2,12 --length 100 --max-frames 5 --snr=-9,25 --json"
        for more in ([], ["--waveform"]):
            points = json.loads(command(self, *words.split(), *more))["points"]
            self.assertEqual(sorted(point["per"] for point in points), [0] * 4 + [1] * 4)


if __name__ == "__main__":
    gr_unittest.main()
