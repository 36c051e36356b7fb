#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""HE MU packets with OFDMA, in numpy and in a flowgraph."""

import pickle

import numpy as np
import support
from air import noise, random_frame, shifted
from gnuradio import gr_unittest, wlan

HE = wlan.Mode(format="he")


def received(samples, bandwidth=20, **options):
    samples = np.pad(np.atleast_2d(samples), ((0, 0), (500, 3000))).astype(np.complex64)
    return wlan.receive(samples, bandwidth, **options)


class Ofdma(gr_unittest.TestCase):
    def setUp(self):
        self.rng = np.random.default_rng(5)

    def users(self, count, **fields):
        return [
            wlan.User(random_frame(self.rng, 20 + 7 * (i % 9)), 100 + i, seed=1 + i, **fields)
            for i in range(count)
        ]

    def check(self, users, packets):
        self.assertEqual(
            [(p.sta_id, p.psdu, p.scrambler_seed) for p in packets],
            [(user.sta_id, user.psdu, user.seed) for user in users if user],
        )

    def test_each_user_has_its_own_mode(self):
        users = self.users(9)
        for i, user in enumerate(users):
            user.mcs, user.coding, user.dcm = i, ("ldpc", "bcc")[i % 2], i in (0, 3)
        users[2].streams, users[6] = 2, None
        for ltf, guard in ((2, 800), (2, 1600), (4, 800), (4, 3200)):
            samples = wlan.transmit_ofdma(users, HE.replace(ltf=ltf, guard_ns=guard), 0)
            self.assertAlmostEqual(np.mean(np.sum(abs(samples) ** 2, axis=0)), 1, delta=0.06)
            packets = received(samples)
            self.check(users, packets)
            for packet in packets:
                user, mode = users[packet.mode.ru_index - 1], packet.mode
                for name in "mcs", "coding", "dcm":
                    self.assertEqual(getattr(mode, name), getattr(user, name))
                self.assertEqual(mode.ru_size, 26)
                self.assertLess(packet.evm, -50)
                np.testing.assert_allclose(packet.csi[0], 1, atol=0.01)

    def test_wide_packets_through_echoes_and_noise(self):
        cases = [
            (40, [200, 114], 1, {}),
            (40, [96, 15], 7, {"sig_b_mcs": 5}),
            (80, [192, 113, 114, 200], 3, {"sig_b_mcs": 4, "sig_b_dcm": True}),
            (80, 0, 37, {"sig_b_dcm": True}),
            (160, 0, 74, {"sig_b_mcs": 2}),
            (160, [208, 115, 115, 115, 128, 192, 200, 114], 7, {"sig_b_mcs": 3}),
        ]
        for width, allocation, count, options in cases:
            with self.subTest(width=width, allocation=allocation):
                users, mode = self.users(count), HE.replace(mcs=7, bandwidth=width)
                sent = wlan.transmit_ofdma(users, mode, allocation, **options)[0]
                samples = shifted(np.convolve(sent, [1, 0, 0, 0.3j, 0, -0.2]), 9e4, width * 1e6)
                packets = received(samples + noise(self.rng, len(samples), 30), width)
                self.check(users, packets)
                self.assertEqual(
                    [(p.mode.ru_size, p.mode.ru_index) for p in packets],
                    wlan.resource_units(allocation, width, count),
                )

    def test_stbc_and_midambles(self):
        users = self.users(3, mcs=0)
        users[1].psdu = random_frame(self.rng, 80)
        samples = wlan.transmit_ofdma(users, HE.replace(stbc=1, midamble=10), 128)
        self.check(users, received(samples[0] + 0.5j * samples[1]))

    def test_a_user_with_too_many_streams_does_not_cost_the_others(self):
        users = self.users(4, mcs=7)
        users[1].streams, users[2].streams = 3, 2
        samples = np.pad(wlan.transmit_ofdma(users, HE, 112).sum(axis=0), (500, 3000))
        receiver = wlan.StreamReceiver()
        self.check([users[0], users[3]], receiver.process(samples) + receiver.flush())
        counts = {name: count for name, count in receiver.counts.items() if count}
        self.assertEqual(counts, {"frames": 2, "more_streams": 2})

    def test_users_may_name_their_units(self):
        users = self.users(2, ru_size=52)
        users[0].ru_index, users[1].ru_index = 2, 7
        self.check(users, received(wlan.transmit_ofdma(users, HE.replace(bandwidth=40)), 40))
        self.assertEqual(pickle.loads(pickle.dumps(users)), users)
        for size, width in ((26, 80), (1992, 160)):
            mode = HE.replace(bandwidth=width, ru_size=size, sta_id=100)
            self.check(users[:1], received(wlan.transmit(users[0].psdu, mode, 1), width))

    def test_a_user_has_only_its_own_tones(self):
        (user,) = self.users(1, mcs=3)
        mode = HE.replace(padding_us=0)
        samples = wlan.transmit_ofdma([None, None, user], mode, 128, window=False)[0]
        symbol = abs(np.fft.fft(samples[-256:])) ** 2
        np.testing.assert_array_less(np.delete(symbol, range(17, 123)), 1e-6)
        self.assertEqual(wlan.resource_units(128), [(106, 1), (26, 5), (106, 2)])

    def test_refusals_name_the_cause(self):
        two, wide = self.users(2), HE.replace(bandwidth=40)
        for words, arguments in {
            "2 users, but the allocation has room for 1": (two, HE, 192),
            "MU-MIMO": (two, HE, 193),
            "reserved": (two, HE, 120),
            "wider than 20 MHz": (two, HE, 200),
            "has 3 codes, but must have 2": (two, wide, [0, 0, 0]),
            "overlap": (self.users(2, ru_size=106), HE),
            "needs ru_size": (two, HE),
            "no RU of 52 tones": (self.users(1, ru_size=52), HE, 0),
            "sta_id 100: mcs is 11, which needs": (self.users(1, mcs=11, coding="bcc"), HE, 0),
            "no users": ([None], HE, 0),
            "5484 us": ([wlan.User(bytes(2000), 1)], HE, 0),
            'OFDMA needs "he"': (two, wlan.Mode(), 0),
            r"must be \(2, 1600\)": (two, HE.replace(ltf=1), 0),
        }.items():
            with self.assertRaisesRegex(ValueError, words):
                wlan.transmit_ofdma(*arguments)

    def test_the_block_leaves_units_empty(self):
        block = wlan.ofdma_transmitter(HE, 72, [3, 2046, 1, 2046, 2])
        frame = random_frame(self.rng, 40)
        messages = [support.make_pdu(frame, sta_id=sta_id) for sta_id in (1, 2, 3)]
        packets = received(support.run_to_samples([block], messages)[0])
        self.assertEqual(
            [(p.sta_id, p.mode.ru_size, p.mode.ru_index) for p in packets],
            [(3, 106, 1), (1, 26, 6), (2, 52, 4)],
        )
        with self.assertRaisesRegex(ValueError, "no users"):
            wlan.ofdma_transmitter(HE, 192, [2046])

    def test_the_block_groups_frames_by_their_users(self):
        frames = [random_frame(self.rng, 40 + i) for i in range(8)]
        keys = [
            {"sta_id": 7, "mcs": 5},
            {"sta_id": 5},
            {"sta_id": 6},  # The packet is full.
            {"sta_id": 5},
            {"sta_id": 9},
            {"sta_id": 5, "last_user": True},  # It ends one packet, and is the next.
            {"sta_id": 6, "mcs": 12},
            {"sta_id": 6},  # The end of the input sends it.
        ]
        block = wlan.ofdma_transmitter(HE.replace(mcs=2), 128, [5, 6, 7], gap=400)
        messages = [support.make_pdu(frame, **own) for frame, own in zip(frames, keys)]
        samples, _, refused = support.run_to_samples([block], messages)
        packets = received(samples)
        self.assertEqual([p.psdu for p in packets], [frames[i] for i in (1, 2, 0, 3, 5, 7)])
        self.assertEqual([p.sta_id for p in packets], [5, 6, 7, 5, 5, 6])
        self.assertEqual([p.mode.mcs for p in packets], [2, 2, 5, 2, 2, 2])
        self.assertEqual(len({p.start for p in packets}), 4)
        self.assertEqual([data for _, data in refused], [frames[4], frames[6]])
        self.assertIn("must be 5, 6 or 7", refused[0][0]["reason"])


if __name__ == "__main__":
    gr_unittest.main()
