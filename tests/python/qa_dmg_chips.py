# SPDX-License-Identifier: GPL-3.0-or-later
"""Every single-carrier mode against a plain numpy transmitter.

Outside waveforms exist for five DMG MCSs and for no EDMG packet, and a round trip cannot show a
mistake that both ends share. This model takes from the library only what has tests of its own
against outside values: the LDPC codes, the preamble and Header-A.
"""

import itertools
from fractions import Fraction

import numpy as np
from gnuradio import gr_unittest, wlan

RATES = ["1/2", "5/8", "3/4", "13/16", "7/8"]
# Bits a symbol and code rate. MCS 1 also repeats its data.
EDMG = dict(enumerate([(1, "1/2"), *itertools.product((1, 2, 4, 6), RATES)], 1))
DMG = dict(zip(range(1, 13), (EDMG[mcs] for mcs in (1, 2, 3, 4, 5, 7, 8, 9, 10, 12, 13, 14))))
# For each (mcs, extended_mcs): the same, and the MCS that its header names.
EXTENDED = {
    (9, 1): (2, "7/8", 6),
    (12, 1): (4, "13/16", 7),
    (12, 2): (4, "7/8", 8),
    (12, 3): (6, "5/8", 9),
    (12, 4): (6, "3/4", 10),
    (12, 5): (6, "13/16", 11),
    (12, 6): (6, "7/8", 12),
}


def golay_64():
    a, b = np.eye(64)[0], np.eye(64)[0]
    for delay, weight in zip((2, 1, 4, 8, 16, 32), (1, 1, -1, -1, 1, -1)):
        a, b = weight * a + np.roll(b, delay), weight * a - np.roll(b, delay)
    return a[::-1], b[::-1]


GA, GB = golay_64()
GUARDS = {"short": GA[32:], "normal": GA, "long": np.r_[GA, GB]}


class Scrambler:
    def __init__(self, state):
        self.state = state

    def __call__(self, bits):
        result = np.array(bits, np.uint8)
        for i in range(len(result)):
            feedback = (self.state >> 6 ^ self.state >> 3) & 1
            self.state = self.state << 1 & 127 | feedback
            result[i] ^= feedback
        return result


def bits_of(value, count):
    return [value >> i & 1 for i in range(count)]


def header_chips(scrambler, mcs, length, flags=0):
    bits = bits_of(scrambler.state | mcs << 7 | length << 12 | flags, 48)
    crc = 0xFFFF
    for bit in bits:
        crc = crc >> 1 ^ 0x8408 * ((crc ^ bit) & 1)
    q = np.r_[bits[:7], scrambler(bits[7:] + bits_of(~crc, 16))]
    parity = wlan.LdpcCode.dmg(672, "3/4").encode(np.pad(q, (0, 440)))[504:]
    copy = Scrambler(127)(np.r_[q, parity[:152], parity[160:]])
    symbols = 2.0 * np.r_[q, parity[:160], copy] - 1
    return np.r_[GA, symbols, GA, -symbols]


def points_of(bits, m):
    a = 2.0 * bits.reshape(-1, m).T - 1
    if m == 1:
        return a[0]
    if m == 2:
        return (a[0] + 1j * a[1]) * np.exp(-1j * np.pi / 4) / np.sqrt(2)
    if m == 4:
        return (a[0] * (2 - a[1]) + 1j * a[2] * (2 - a[3])) / np.sqrt(10)
    i, q = (x[0] * (4 - x[1] * (2 - x[2])) for x in (a[:3], a[3:]))
    return (i + 1j * q) / np.sqrt(42)


def data_blocks(scrambler, psdu, mode, m, rate):
    """[block, symbol]"""
    n = 1344 if mode.long_ldpc else 672
    code = wlan.LdpcCode.dmg(n, "13/16" if rate == "7/8" else rate)
    k = code.k // 2 if mode.mcs == 1 else code.k
    bits = np.unpackbits(np.frombuffer(psdu, np.uint8), bitorder="little")
    words = []
    for u in scrambler(np.pad(bits, (0, -len(bits) % k))).reshape(-1, k):
        parity = code.encode(np.pad(u, (0, code.k - k)))[code.k :]
        words += [u, Scrambler(127)(u)] if mode.mcs == 1 else [u]
        words.append(parity[48 * n // 672 :] if rate == "7/8" else parity)
    size = 512 - len(GUARDS[mode.guard])
    words.append(scrambler([0] * (-sum(map(len, words)) % (size * m))))
    blocks = points_of(np.concatenate(words), m).reshape(-1, size)
    if mode.format == "edmg" and m == 6:
        rows = next(rows for rows in (2, 4, 8) if 6 * size / n <= 1.5 * rows)
        blocks = blocks.reshape(len(blocks), rows, -1).transpose(0, 2, 1).reshape(-1, size)
    return blocks


def capacity(n_blocks, m, rate):
    size = 624 if rate == "7/8" else 672
    return int(448 * m * n_blocks // size * size * Fraction(rate)) // 8


def with_guards(blocks, guard):
    return np.concatenate([part for block in blocks for part in (block, guard)])


def dmg_chips(psdu, mode, seed):
    m, rate, mcs = EXTENDED.get((mode.mcs, mode.extended_mcs), (*DMG[mode.mcs], mode.mcs))
    length = len(psdu)
    if mode.extended_mcs:
        n_blocks = len(data_blocks(Scrambler(1), psdu, mode, m, rate))
        spare = capacity(n_blocks, m, rate) - length
        length, seed = capacity(n_blocks, *DMG[mcs]) - spare // 4, seed % 32 + 32 * (spare % 4)
    scrambler = Scrambler(seed)
    header = header_chips(scrambler, mcs, length, bool(mode.extended_mcs) << 44)
    return np.r_[header, GA, with_guards(data_blocks(scrambler, psdu, mode, m, rate), GA)]


def rotated(chips, sign=1):
    return chips * np.resize([1, sign * 1j, -1, sign * -1j], len(chips))


def edmg_chips(psdus, modes, seed):
    scrambler = Scrambler(seed)
    scrambler([0] * 57)
    guard, rest = modes[0].guard, np.zeros(0)
    for index, (psdu, mode) in enumerate(zip(psdus, modes)):
        fields = wlan.edmg_pack_fields(
            bw=1,
            long_ldpc=mode.long_ldpc,
            psdu_length=len(psdu),
            base_mcs=mode.mcs,
            additional_ppdu=index + 1 < len(psdus),
        )
        encode = wlan.edmg_header_a if index else wlan.edmg_first_header_a
        header = rotated(encode(fields, scrambler.state).symbols[0], -1)
        scrambler([0] * 128)
        data = with_guards(data_blocks(scrambler, psdu, mode, *EDMG[mode.mcs]), GUARDS[guard])
        before = rest[:-64] if guard == "normal" else rest
        rest = np.r_[before, header, GUARDS["long"] if guard == "long" else GA, data]
    n_blocks = -((64 - len(rest)) // 512)
    mcs = 6 if n_blocks % 3 == 1 else 2
    flags = 1 << 39 | 1 << 40 | list(GUARDS).index(guard) << 41 | 1 << 46
    length = capacity(n_blocks, *DMG[mcs]) & ~31
    return np.r_[header_chips(Scrambler(seed), mcs, length, flags), rest]


class qa_dmg_chips(gr_unittest.TestCase):
    def setUp(self):
        self.random = np.random.default_rng(1)

    def psdu(self):
        return self.random.bytes(self.random.integers(1, 500))

    def check(self, samples, chips, mode):
        np.testing.assert_allclose(samples[0, 3328:], rotated(chips), atol=1e-6, err_msg=repr(mode))

    def test_dmg(self):
        for mcs, extended_mcs in [*((mcs, 0) for mcs in DMG), *EXTENDED] * 2:
            mode, psdu = wlan.Mode("dmg", mcs, extended_mcs=extended_mcs), self.psdu()
            self.check(wlan.transmit(psdu, mode, 77), dmg_chips(psdu, mode, 77), mode)

    def test_edmg(self):
        for mcs, guard, long_ldpc in itertools.product(EDMG, GUARDS, (False, True)):
            mode, psdu = wlan.Mode("edmg", mcs, guard=guard, long_ldpc=long_ldpc), self.psdu()
            self.check(wlan.transmit(psdu, mode, mcs), edmg_chips([psdu], [mode], mcs), mode)

    def test_a_ppdus(self):
        for guard in GUARDS:
            modes = [wlan.Mode("edmg", n, guard=guard, long_ldpc=n > 9) for n in (6, 1, 21, 12)]
            psdus = [self.psdu() for _ in modes]
            self.check(wlan.transmit_a_ppdu(psdus, modes, 5), edmg_chips(psdus, modes, 5), guard)


if __name__ == "__main__":
    gr_unittest.main()
