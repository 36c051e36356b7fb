#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Receiving HE and EHT packets for one user: other people's, and ours through a channel."""

import json

import numpy as np
import support
from air import noise, random_frame, resampled, shifted
from gnuradio import gr_unittest, wlan

PAIRS = [(1, 800), (2, 800), (2, 1600), (4, 800), (4, 3200)]


def he(mcs, **fields):
    return wlan.Mode(format="he", mcs=mcs, **fields)


def eht(mcs, **fields):
    return wlan.Mode(format="eht", mcs=mcs, **fields)


def padded(samples):
    return np.pad(np.atleast_2d(samples), ((0, 0), (700, 3000))).astype(np.complex64)


def counts_of(samples, **options):
    receiver = wlan.StreamReceiver(**options)
    packets = receiver.process(samples) + receiver.flush()
    return packets, {name: count for name, count in receiver.counts.items() if count}


def outside_packets():
    for entry in json.loads(support.outside_file("he/expected.json").read_text()):
        rows = []
        for name in [entry["file"], *entry.get("other_chains", [])]:
            parts = np.fromfile(support.outside_file(f"he/{name}"), "i1" if "cs8" in name else "f4")
            rows.append(parts.astype(np.float32).view(np.complex64))
        packet = entry["packets"][0]
        step = entry["sample_rate_msps"] // packet["bandwidth"]
        yield entry["file"], padded(np.array(rows)[:, ::step]), packet


class OutsideWaveforms(gr_unittest.TestCase):
    def test_every_psdu_comes_out_exactly(self):
        seen = 0
        for name, samples, stated in outside_packets():
            if stated["format"] == "he_tb":
                continue
            seen += 1
            with self.subTest(name):
                got = wlan.receive(samples, stated["bandwidth"], bad_fcs=True, split_ampdu=False)
                users = stated.get("users", [stated])
                self.assertEqual([p.psdu.hex() for p in got], [u["psdu_hex"] for u in users])
                for packet, user in zip(got, users):
                    self.check_fields(packet, {**stated, **user})
        self.assertEqual(seen, 24)

    def check_fields(self, packet, stated):
        mode = packet.mode
        for key in ("mcs", "bandwidth", "coding", "guard_ns", "ltf", "bss_color", "n_ss"):
            self.assertEqual(getattr(mode, key), stated[key], key)
        for key in ("dcm", "stbc", "midamble", "uplink", "sta_id"):
            self.assertEqual(getattr(mode, key), stated.get(key, 0), key)
        self.assertEqual(mode.extended_range or mode.ru_size, stated.get("ru", 0))
        self.assertEqual(mode.ru_index, stated.get("ru_number", 1))
        self.assertEqual(packet.sta_id, stated["sta_id"] if "users" in stated else None)
        self.assertEqual(packet.scrambler_seed, stated["scrambler_seed"])
        self.assertAlmostEqual(packet.cfo, stated["cfo_hz"], delta=400)

    def test_frames_are_split_and_the_trigger_based_packet_is_counted(self):
        for name, samples, stated in outside_packets():
            with self.subTest(name):
                if stated["format"] == "he_tb":
                    self.assertEqual(counts_of(samples[0]), ([], {"unsupported": 1}))
                elif stated.get("mpdu_lengths"):
                    got = wlan.receive(samples, stated["bandwidth"], bad_fcs=True)
                    self.assertEqual([len(p.psdu) for p in got], stated["mpdu_lengths"])
                    self.assertEqual([p.fcs_ok for p in got], stated["fcs_ok"])


class OwnPackets(gr_unittest.TestCase):
    def setUp(self):
        self.rng = np.random.default_rng(17)

    def through(self, mode, channel=lambda samples: samples, length=700, seed=93):
        frame = random_frame(self.rng, length)
        samples = channel(padded(wlan.transmit(frame, mode, seed)))
        got = wlan.receive(samples.astype(np.complex64), mode.bandwidth)
        self.assertEqual([p.psdu for p in got], [frame], mode)
        self.assertEqual(got[0].mode.replace(padding_us=mode.padding_us), mode)
        self.assertEqual(got[0].scrambler_seed, seed)
        return got[0]

    def noisy(self, samples, snr):
        return samples + noise(self.rng, samples.size, snr).reshape(samples.shape)

    def test_a_clean_packet_has_next_to_no_error(self):
        modes = [he(mcs) for mcs in range(12)] + [eht(mcs) for mcs in (0, 12, 13, 15)]
        modes += [he(9, coding="bcc", streams=streams) for streams in (1, 2, 3, 4)]
        modes += [he(11, streams=streams) for streams in range(2, 9)]
        for width in (20, 40, 80, 160):
            modes += [he(11, bandwidth=width, ltf=ltf, guard_ns=guard) for ltf, guard in PAIRS]
            modes += [he(mcs, bandwidth=width, dcm=True, streams=1 + mcs % 2) for mcs in (0, 3, 4)]
            modes += [he(7, bandwidth=width, stbc=1, ltf=1), he(4, bandwidth=width, streams=3)]
        modes += [he(mcs, dcm=True, coding="bcc", streams=2) for mcs in (0, 1, 3)]
        modes += [he(0, extended_range=tones, dcm=True, coding="bcc") for tones in (106, 242)]
        modes += [he(2, extended_range=242, stbc=1, midamble=10), he(0, streams=2, midamble=20)]
        modes += [eht(13, bandwidth=320, streams=2), eht(15, bandwidth=320, ltf=4, padding_us=20)]
        modes += [eht(15, coding="bcc", sta_id=2047, uplink=True, bss_color=9)]
        for mode in modes:
            with self.subTest(mode=mode):
                seed = 2047 if mode.format == "eht" else 127
                self.assertLess(self.through(mode, seed=seed).evm, -50)

    def lost_share(self, mode, snr, frames, **options):
        link = wlan.WaveformLink(mode, antennas=mode.n_ss, **options)
        rates = wlan.error_rates(link, snr, max_frames=frames, max_errors=frames, workers=1)
        (point,) = rates.curves[0].points
        return point.frame_errors / point.frames

    def test_it_is_within_1_db_of_the_ideal_receiver(self):
        for mode, snr in (
            (he(0), -1.8),
            (he(3, ltf=1), 6.7),
            (he(4, ru_size=26), 0.6),
            (he(4, stbc=1, midamble=10), 10.3),
            (he(7, bandwidth=80), 16.6),
            (he(11, ltf=1, streams=2), 28.1),
            (eht(13), 32.4),
        ):
            with self.subTest(mode=mode):
                self.assertGreater(self.lost_share(mode, snr, 60, ideal=True), 0.1)
                self.assertLess(self.lost_share(mode, snr + 1, 60, cfo=1e5), 0.1)

    def test_extended_range_gains_from_its_repeated_headers(self):
        for mode in (he(0, extended_range=106), he(0, extended_range=242, dcm=True)):
            self.assertLess(self.lost_share(mode, -3.2, 300, length=30, cfo=1e5), 0.1)

    def test_short_training_is_interpolated_among_echoes(self):
        def echoes(samples):
            taps = [[1, 0, 0.4j, 0, 0, -0.2, 0, 0, 0.1], [0, 0.5, 0, -0.3j, 0, 0, 0.1, 0, 0]]
            rows = np.zeros((len(samples), samples.shape[1] + 8), complex)
            for i, j in np.ndindex(len(samples), len(samples)):
                rows[i] += np.convolve(samples[j], taps[(i + j) % 2]) * 1j ** (i * j)
            return self.noisy(rows, 45)

        for streams in (1, 2):
            modes = [he(7, ltf=ltf, streams=streams) for ltf in (1, 2, 4)]
            evm = {mode.ltf: self.through(mode, echoes).evm for mode in modes}
            self.assertLess(max(evm.values()), min(-35, evm[4] + 3), evm)

    def test_midambles_follow_a_channel_that_jumps(self):
        mode = he(7, midamble=10)
        jump = 700 + 20 * 36 + 144 + 10 * 272  # Where the first midamble begins.

        def jumping(samples):
            later = np.convolve(samples[0], [0.3j, -0.8, 0.4])[jump : samples.size]
            return self.noisy(np.concatenate([samples[0, :jump], later]), 35)

        self.assertLess(self.through(mode, jumping, length=5000).evm, -30)

    def test_the_clock_is_tracked_for_5_ms_of_1024_qam(self):
        for width, ppm, midamble in ((20, 40, 0), (20, -40, 20), (80, -40, 0)):
            mode = he(11, bandwidth=width, midamble=midamble, aggregation=True)
            frames = [random_frame(self.rng, 3000)] * int(5e-3 * mode.data_rate * 1e6 / 8 / 3004)
            sent = padded(wlan.transmit(wlan.aggregate(frames, mode=mode), mode, oversample=2))[0]
            self.assertGreater(len(sent), 4.9e-3 * 2e6 * width)
            samples = shifted(resampled(sent, ppm)[::2], ppm * 5200, width * 1e6)
            got = wlan.receive(self.noisy(samples, 38).astype(np.complex64), width)
            self.assertEqual(len(got), len(frames))
            self.assertLess(got[0].evm, -36)

    def test_any_rotation_of_320_mhz_is_taken(self):
        mode = eht(13, bandwidth=320)
        for signs in ([1, -1, 1, 1], [1, -1, -1, 1]):  # These give ++-- and +++-.

            def rotated(samples, signs=signs):
                spectrum = np.fft.fftshift(np.fft.fft(samples[0, 700 : 700 + 320 * 40]))
                spectrum *= np.repeat(signs, len(spectrum) // 4)
                samples[0, 700 : 700 + 320 * 40] = np.fft.ifft(np.fft.ifftshift(spectrum))
                return self.noisy(samples, 50)

            self.assertLess(self.through(mode, rotated).evm, -47)

    def test_a_narrow_packet_is_found_in_a_wide_receiver(self):
        frame = random_frame(self.rng, 300)
        samples = shifted(padded(wlan.transmit(frame, he(9), oversample=4))[0], 30e6, 80e6)
        (packet,) = wlan.receive(self.noisy(samples, 35).astype(np.complex64), 80)
        self.assertEqual((packet.psdu, packet.channel_offset), (frame, 30))
        self.assertEqual((packet.tone_spacing, len(packet.csi_tones)), (78125, 242))

    def test_soundings_give_their_channel(self):
        for mode in (he(0, streams=3, ltf=2, guard_ns=1600), eht(0, streams=2, bandwidth=40)):
            samples = padded(wlan.transmit(b"", mode)).sum(axis=0)
            packets, counts = counts_of(samples, bandwidth=mode.bandwidth, header_only=True)
            self.assertEqual(counts, {"soundings": 1})
            self.assertEqual(packets[0].mode.streams, mode.streams)
            np.testing.assert_allclose(packets[0].csi, 1, atol=0.01)

    def test_a_false_header_does_not_cost_the_frames_after_it(self):
        frame = random_frame(self.rng, 100)
        for mode in (he(0), he(0, ru_size=242), eht(0)):
            # All its headers, and 5 ms of data that never come.
            cut = wlan.transmit(bytes(5000), mode)[0, :1100]
            good = [wlan.transmit(frame, other)[0] for other in (he(3), wlan.Mode(), eht(5))]
            samples = np.concatenate([np.pad(part, (0, 400)) for part in [cut, *good]])
            got = wlan.receive(self.noisy(padded(samples), 30))
            self.assertEqual([p.psdu for p in got], [frame] * 3)


if __name__ == "__main__":
    gr_unittest.main()
