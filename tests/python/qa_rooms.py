# SPDX-License-Identifier: GPL-3.0-or-later
"""The receiver with an interfering tone, a moving channel and a gain step, at 30 dB SNR.

WLAN_ROOM_PACKETS raises the number of packets, and prints each loss.
"""

import os

import numpy as np
from gnuradio import gr_unittest, wlan

from air import noise, random_frame, shifted

PACKETS = int(os.environ.get("WLAN_ROOM_PACKETS", 0))

# Mode, seed and PSDU. Sent without gaps, the 802.11b packet holds a false OFDM preamble, and the
# true preambles after it add up to a spectral line.
FALSE_TONE = [
    (
        wlan.Mode("dsss", 2, short_preamble=True),
        39,
        "88808d7b4ecb36f8682579faca1df4cb61fd705b2141543dcae328d6474d5054a23fa71ddb7c667edb0518ba"
        "142733b423ad45e804d20c51c887bcd057a2e26fde8432e7718bf6b2d64af93743489c9abdc3ad7aed",
    ),
    (
        wlan.Mode("vht", 4, streams=2),
        35,
        "8880d4f940ef88522ba59d69766b9ece8b30002b05a3d9958438624bdb68d6283dfde0f5e0d586841b",
    ),
    (
        wlan.Mode("non_ht", 5),
        26,
        "88801a773212d9abef25c0d921b948d2b56390fbea045eec3e8d9cc06f835cfdd8bc18cce5d7edc009726fde"
        "b53779d45d6757a02fd9cd60113ec4ec1445326e07be57957443cf7bd369f4178b697b3bee29b9",
    ),
    (
        wlan.Mode("ht", 0, coding="bcc"),
        97,
        "888061f523352b05b2a5e348cd07f1d5df961fcbce66e344f8e2d635039fe2d1747a51a41cd4ba08",
    ),
    (
        wlan.Mode("eht", 10, guard_ns=3200, ltf=4),
        1895,
        "8880a87215587c5e752406b879549bd909c9af9bb2c7689cb23710aa97ba68a50f39897c3b1b67d3",
    ),
]


def faded(rng, samples, rate, spread, doppler):
    """Through Rayleigh taps with an exponential profile, each a sum of 16 Doppler shifts."""
    powers = np.exp(-np.arange(1 + int(5 * spread * rate)) / (spread * rate))
    knots = np.arange(0, len(samples) + 256, 256)
    result = np.zeros(len(samples), np.complex64)
    for delay, power in enumerate(powers / powers.sum()):
        shifts = doppler * np.cos(rng.uniform(0, 2 * np.pi, 16))
        gain = np.exp(2j * np.pi * np.outer(knots / rate, shifts)) @ noise(rng, 16) / 4
        tap = np.interp(np.arange(len(samples)), knots, gain * power**0.5)
        result += tap * np.roll(samples, delay)
    return result


def with_tone(rng, samples, level):
    tone = np.full(len(samples), 10 ** (level / 20) * np.exp(2j * np.pi * rng.random()))
    return samples + shifted(tone, rng.uniform(-10e6, 10e6))


class Rooms(gr_unittest.TestCase):
    def setUp(self):
        self.rng = np.random.default_rng(1)

    def assert_loss(self, name, most, count, mode, length, spoil):
        count = PACKETS or count
        lost = 0
        for _ in range(count):
            frame = random_frame(self.rng, length)
            samples = wlan.transmit(frame, mode, seed=self.rng.integers(1, 128))[0]
            samples = spoil(np.pad(samples, 200))
            found = wlan.receive(samples + noise(self.rng, len(samples), 30))
            lost += [packet.psdu for packet in found] != [frame]
        if PACKETS:
            print(f"{name}: {100 * lost / count:.1f}%")
        self.assertLessEqual(lost / count, most, name)

    def test_a_steady_tone(self):
        for mcs, level in (0, 0), (4, -10), (7, -20):
            with self.subTest(mcs=mcs):
                mode = wlan.Mode("non_ht", mcs)
                name = f"tone at {level} dB"
                self.assert_loss(name, 0.1, 50, mode, 1000, lambda x: with_tone(self.rng, x, level))

    def test_a_tone_under_a_stream_that_is_cut_anywhere(self):
        frames = [random_frame(self.rng, 400) for _ in range(12)]
        mode = wlan.Mode(mcs=3)
        samples = np.concatenate([np.pad(wlan.transmit(f, mode)[0], 150) for f in frames])
        samples = with_tone(self.rng, samples, 0) + noise(self.rng, len(samples), 30)
        whole = wlan.receive(samples)
        self.assertEqual([packet.psdu for packet in whole], frames)
        receiver = wlan.StreamReceiver()
        pieces = np.split(samples, np.sort(self.rng.integers(len(samples), size=60)))
        cut = [packet for piece in pieces for packet in receiver.process(piece)] + receiver.flush()
        self.assertEqual([(p.start, p.evm) for p in cut], [(p.start, p.evm) for p in whole])
        self.assertEqual({k: n for k, n in receiver.counts.items() if n}, {"frames": 12})

    def test_a_false_preamble_in_802_11b_starts_no_tone_cancellation(self):
        psdus = [bytes.fromhex(psdu) for _, _, psdu in FALSE_TONE]
        sent = [wlan.transmit(psdu, *row[:2]) for psdu, row in zip(psdus, FALSE_TONE)]
        heard = np.hstack([np.array([[1, 1], [1, -1]])[:, : len(x)] @ x for x in sent])
        for delay in range(16):
            found = wlan.receive(np.pad(heard, ((0, 0), (delay, 0))))
            self.assertEqual([packet.psdu for packet in found], psdus)

    def test_roads(self):
        for length, speed, most in (1500, 50, 0.15), (300, 100, 0.02):
            with self.subTest(speed=speed):
                doppler = speed / 3.6 * 5.9e9 / 3e8
                self.assert_loss(
                    f"802.11p at {speed} km/h",
                    most,
                    60,
                    wlan.Mode("non_ht", 2),
                    length,
                    lambda x: faded(self.rng, x, 10e6, 150e-9, doppler),
                )

    def test_long_packets_in_a_room(self):
        for coding in "bcc", "ldpc":
            with self.subTest(coding=coding):
                self.assert_loss(
                    f"5 ms with {coding}",
                    0.05,
                    40,
                    wlan.Mode(mcs=4, coding=coding),
                    24000,
                    lambda x: faded(self.rng, x, 20e6, 50e-9, 25),
                )

    def test_long_packets_of_two_streams_in_a_room(self):
        frame = random_frame(self.rng, 65000)
        sent = np.pad(wlan.transmit(frame, wlan.Mode(mcs=15)), ((0, 0), (200, 200)))
        count = PACKETS or 10
        lost = 0
        for seed in range(count):
            heard = wlan.FadingChannel("tgn_b", n_tx=2, n_rx=3, speed=1.2, seed=seed).apply(sent)
            heard += noise(self.rng, heard.size, 33).reshape(heard.shape)
            lost += [packet.psdu for packet in wlan.receive(heard)] != [frame]
        if PACKETS:
            print(f"4 ms with two streams: {100 * lost / count:.1f}%")
        self.assertLessEqual(lost / count, 0.1)

    def test_the_gain_drops_inside_the_short_training(self):
        def spoil(samples):
            samples[: 200 + 60] *= 10 ** (30 / 20)
            return shifted(samples, 40e3)[self.rng.integers(16) :]

        for coding in "bcc", "ldpc":
            self.assert_loss("gain step", 0.01, 50, wlan.Mode(mcs=7, coding=coding), 1000, spoil)


if __name__ == "__main__":
    gr_unittest.run(Rooms)
