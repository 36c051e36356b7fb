# SPDX-License-Identifier: GPL-3.0-or-later
"""Receiving VHT, and narrower packets in a wide channel."""

import air
import numpy as np
import support
import vht_model
import vht_outside
from gnuradio import gr_unittest, wlan


def vht(mcs=0, bandwidth=20, coding="ldpc", **fields):
    return wlan.Mode("vht", mcs, bandwidth, coding, **fields)


def in_noise(rng, samples, snr):
    samples = np.pad(np.atleast_2d(samples), ((0, 0), (700, 700)))
    return samples + air.noise(rng, samples.size, snr).reshape(samples.shape)


def mixing(rng, size):
    """A random channel in which no stream is weaker than another."""
    return np.linalg.qr(air.noise(rng, size * size).reshape(size, size))[0] * np.sqrt(size)


def received(samples, bandwidth, **options):
    """The packets, and the counts that are not 0."""
    receiver = wlan.StreamReceiver(bandwidth, **options)
    packets = receiver.process(samples) + receiver.flush()
    return packets, {name: count for name, count in receiver.counts.items() if count}


class OutsideWaveforms(gr_unittest.TestCase):
    def test_every_packet_decodes(self):
        for entry in vht_outside.entries("packets"):
            with self.subTest(entry["files"][0]):
                samples = np.pad(vht_outside.samples_of(entry), ((0, 0), (500, 500)))
                options = {"sample_rate": entry["sample_rate"] * 1e6, "bad_fcs": True}
                (whole,) = wlan.receive(
                    samples, entry["bandwidth"], split_ampdu=False, header_only=True, **options
                )
                self.assertEqual(whole.psdu.hex(), entry["psdu_hex"])
                self.assertEqual(whole.mode, vht_outside.mode_of(entry))
                self.assertEqual(whole.scrambler_seed, entry["scrambler_seed"] or 0)
                if entry["mpdus"]:
                    frames = wlan.receive(samples, entry["bandwidth"], **options)
                    self.assertEqual(
                        [(len(f.psdu), f.fcs_ok, not f.mode.aggregation) for f in frames],
                        [(m["length"], m["fcs_ok"], m["eof"] == 1) for m in entry["mpdus"]],
                    )

    def test_every_set_of_points_decodes(self):
        for entry in vht_outside.entries("points"):
            with self.subTest(entry["files"][0]):
                mode = vht_outside.mode_of(entry)
                ampdu = bytes.fromhex(entry["psdu_hex"])[: entry["apep_length"]]
                # Mapping zeros gives the metadata that the demapper needs.
                chain = [wlan.parameter_calculator(mode), wlan.scrambler(), wlan.bcc_encoder()]
                zeros = support.make_pdu(bytes(len(ampdu)))
                ((keys, _),), _ = support.run_messages([*chain, wlan.mapper()], [zeros])
                levels = vht_outside.samples_of(entry)[0]
                points = levels / np.float32(np.sqrt((2**mode.n_bpsc - 1) * 2 / 3))
                chain = [wlan.demapper(), wlan.bcc_decoder()]
                out, errors = support.run_messages(chain, [support.make_pdu(points, **keys)])
                self.assertEqual(([data for _, data in out], errors), ([ampdu], []))

    def test_a_packet_for_two_users_is_counted_and_stepped_over(self):
        (entry,) = vht_outside.entries("multi_user")
        theirs = vht_outside.samples_of(entry)
        frame = air.random_frame(np.random.default_rng(1), 50)
        after = np.tile(wlan.transmit(frame, vht(3)), (2, 1)) * abs(theirs).mean()
        packets, counts = received(np.hstack([theirs, np.zeros((2, 200)), after]), 20)
        self.assertEqual(([p.psdu for p in packets], counts), ([frame], {"frames": 1, "vht": 1}))


class RoundTrips(gr_unittest.TestCase):
    def setUp(self):
        self.rng = np.random.default_rng(2)

    def test_the_310_modes(self):
        rng = self.rng
        combinations = [each for each in vht_model.combinations() if vht_model.n_es(*each)]
        self.assertEqual(len(combinations), 310)
        for bandwidth, streams, mcs in combinations:
            mode = vht(mcs, bandwidth, rng.choice(["bcc", "ldpc"]), streams=streams).replace(
                stbc=streams * int(streams <= 4 and rng.integers(2)),
                short_gi=bool(rng.integers(2)),
                partial_aid=int(rng.integers(512)),
            )
            frame = air.random_frame(rng, rng.integers(14, 20 + mode.n_dbps // 3))
            sent = mixing(rng, mode.n_sts)[:streams] @ wlan.transmit(frame, mode, 1 + mcs)
            packets = wlan.receive(in_noise(rng, sent, 50), bandwidth)
            with self.subTest(mode=mode, length=len(frame)):
                self.assertEqual([(p.psdu, p.mode) for p in packets], [(frame, mode)])

    def test_an_aggregate_with_long_frames_and_much_padding(self):
        mode = vht(9, 160, aggregation=True)
        frames = [air.random_frame(self.rng, length) for length in (11454, 31, 5000)]
        ampdu = wlan.aggregate(frames, mode=mode)
        packets, counts = received(in_noise(self.rng, wlan.transmit(ampdu, mode), 35), 160)
        self.assertEqual([(p.psdu, p.mode) for p in packets], [(each, mode) for each in frames])
        self.assertEqual(counts, {"frames": 3})
        self.assertEqual(wlan.split_ampdu(ampdu, mode), frames)

    def test_narrower_packets_in_every_subchannel(self):
        modes = [wlan.Mode("non_ht", 4, width) for width in (20, 40, 80, 160)]
        modes += [wlan.Mode("ht", 5, width, short_gi=True) for width in (20, 40)]
        modes += [vht(8, width, stbc=int(width == 40)) for width in (20, 40, 80)]
        frame = air.random_frame(self.rng, 200)
        for wide in (80, 160):
            for mode in (each for each in modes if each.bandwidth <= wide):
                sent = wlan.transmit(frame, mode, sample_rate=wide * 1e6).sum(0)
                for offset in range((mode.bandwidth - wide) // 2, wide // 2, mode.bandwidth):
                    moved = air.shifted(sent, offset * 1e6 + 90e3, wide * 1e6)
                    packets = wlan.receive(in_noise(self.rng, moved, 30), wide)
                    with self.subTest(mode=mode, wide=wide, offset=offset):
                        found = [(p.psdu, p.mode, p.channel_offset) for p in packets]
                        self.assertEqual(found, [(frame, mode, offset)])

    def test_noise_in_the_other_subchannels_does_not_widen_a_weak_packet(self):
        frame = air.random_frame(self.rng, 30)
        for mode, offset in (wlan.Mode("non_ht"), -30), (wlan.Mode("non_ht", 0, 160), 0):
            sent = air.shifted(wlan.transmit(frame, mode, sample_rate=160e6)[0], offset, 160)
            packets = wlan.receive(in_noise(self.rng, np.tile(np.pad(sent, 400), 40), -3), 160)
            found = [(p.psdu, p.mode, p.channel_offset) for p in packets]
            self.assertEqual(found, [(frame, mode, offset)] * 40)

    def test_a_sounding_gives_its_channel(self):
        for bandwidth, streams in (20, 2), (80, 4), (160, 6), (40, 8):
            channel = mixing(self.rng, streams)[:2]
            samples = channel @ wlan.transmit(b"", vht(0, bandwidth, streams=streams))
            (packet,), counts = received(
                in_noise(self.rng, samples, 45), bandwidth, header_only=True
            )
            self.assertEqual((packet.psdu, packet.mode.streams), (b"", streams))
            self.assertEqual(counts, {"soundings": 1})
            # A common delay and phase are left open.
            seen = packet.csi_raw / packet.csi_raw[:1, :1] * channel[0, 0]
            self.assertLess(abs(seen - channel[..., None]).mean(), 0.05)
            np.testing.assert_allclose(abs(packet.csi_raw).mean(2), abs(channel), atol=0.05)

    def test_what_is_not_decoded_counts_as_vht(self):
        frame = air.random_frame(self.rng, 300)
        two_streams = wlan.transmit(frame, vht(3, streams=2)).sum(0)
        wide = wlan.transmit(frame, vht(3, 80))[0]
        part = wlan.Resampler(80e6, 20e6).process(np.pad(air.shifted(wide, 10e6, 80e6), 500))
        for samples, options in [
            (two_streams, {}),
            (part, {}),
            (wlan.transmit(frame, vht()), {"formats": ["ht"]}),
        ]:
            packets, counts = received(in_noise(self.rng, samples, 30), 20, **options)
            self.assertEqual((packets, counts), ([], {"vht": 1}))


class Impairments(gr_unittest.TestCase):
    def test_256_qam_with_offsets_of_carrier_clock_and_dc_and_an_echo(self):
        rng = np.random.default_rng(3)
        for bandwidth, ppm in (20, -40), (80, 40), (160, -40):
            mode = vht(8, bandwidth, short_gi=True, aggregation=True)
            frames = [air.random_frame(rng, 50 * bandwidth) for _ in range(8)]
            sent = wlan.transmit(wlan.aggregate(frames, mode=mode), mode, oversample=1)[0]
            echoed = np.convolve(sent, [1, *np.zeros(bandwidth // 10), 0.4j])
            drifting = air.resampled(np.pad(echoed, 200), ppm)
            moved = air.shifted(drifting, 5800 * ppm, bandwidth * 1e6)
            packets = wlan.receive(1e-3 * (in_noise(rng, moved, 32) + 0.3), bandwidth)
            with self.subTest(bandwidth):
                self.assertEqual([p.psdu for p in packets], frames)

    def test_a_damaged_short_packet_does_not_pass_for_a_tone_and_spoil_the_next(self):
        rng = np.random.default_rng(4)
        frame = air.random_frame(rng, 36)
        after = wlan.transmit(frame, wlan.Mode("non_ht", 7))[0]
        for mode in [vht(8), wlan.Mode("ht", 7)] * 20:
            samples = np.r_[wlan.transmit(rng.bytes(81), mode)[0], np.zeros(800), after]
            self.assertEqual([p.psdu for p in wlan.receive(in_noise(rng, samples, 40))], [frame])

    def errors(self, mode, snr, **link):
        link = wlan.WaveformLink(mode, 500, antennas=mode.streams, **link)
        rates = wlan.error_rates(link, snr, max_frames=150, max_errors=150, workers=1)
        return rates.curves[0].points[0].frame_errors

    def test_within_half_a_decibel_of_the_ideal_receiver(self):
        one_stream = [(vht(0, 80), -2.0), (vht(8, 20), 20.1), (vht(9, 160), 22.2)]
        # These have pilots that hold the sum of the streams.
        summed = [(vht(8, stbc=1), 20.1), (vht(0, 80, stbc=1), -2.3), (vht(8, streams=2), 20.1)]
        for mode, snr in one_stream + summed:
            with self.subTest(mode):
                ideal = self.errors(mode, snr, ideal=True)
                self.assertTrue(15 < ideal < 140, ideal)
                self.assertLessEqual(self.errors(mode, snr + 0.5, cfo=150e3), ideal)


if __name__ == "__main__":
    gr_unittest.main()
