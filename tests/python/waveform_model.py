# SPDX-License-Identifier: GPL-3.0-or-later
"""A slow model of the transmitter, straight from the equations, for the modes that no outside
waveform covers. It takes only LDPC-coded bits from the library, and uses no FFT.
"""

import functools

import numpy as np
from gnuradio import wlan


def signs(text):
    return np.array([{"+": 1, "-": -1, "0": 0}[c] for c in text])


A, B = "++--++-+-++++++--++-+-++++", "+--++-+-+-----++--+-+-++++"
STF = dict(zip(range(-24, 25, 4), signs("+-+--+0--++++") * (1 + 1j) / np.sqrt(2)))
L_LTF = dict(zip(range(-26, 27), signs(f"{A}0{B}")))
HT_LTF = {
    20: dict(zip(range(-28, 29), signs(f"++{A}0{B}--"))),
    40: dict(zip(range(-58, 59), signs(f"{A}+{B}---+000-++-{A}+{B}"))),
}
P = [signs(row) for row in ("+-++", "++-+", "+++-", "-+++")]
LEGACY_SHIFTS = [[0], [0, -200], [0, -100, -200], [0, -50, -100, -150]]
HT_SHIFTS = [0, -400, -200, -600]
PILOT_TONES = {20: [-21, -7, 7, 21], 40: [-53, -25, -11, 11, 25, 53]}
PILOTS = {
    20: ["+++-", "++-- +--+", "++-- +-+- -++-", "+++- ++-+ +-++ -+++"],
    40: ["+++--+", "++---- +++-++", "++---- +++-++ +-+--+", "++---- +++-++ +-+--+ -+++-+"],
}
RATE_BITS = "1101 1111 0101 0111 1001 1011 0001 0011".split()
KEPT = {"1/2": "11", "2/3": "1110", "3/4": "111001", "5/6": "1110011001"}
LEVELS = {1: ["0", "1"], 2: "00 01 11 10".split(), 3: "000 001 011 010 110 111 101 100".split()}


def sequence(seed, count):
    bits = []
    for _ in range(127):
        bits.append((seed >> 6 ^ seed >> 3) & 1)
        seed = (seed << 1 | bits[-1]) & 127
    return np.resize(bits, count)


POLARITY = 1 - 2 * sequence(127, 127)


def number(value, width):
    return [int(value) >> i & 1 for i in range(width)]


def convolve(bits, rate):
    taps = [1, 0, 1, 1, 0, 1, 1], [1, 1, 1, 1, 0, 0, 1]
    both = np.stack([np.convolve(bits, t)[: len(bits)] % 2 for t in taps], 1).ravel()
    return both[np.resize([c == "1" for c in KEPT[rate]], len(both))]


def interleave(bits, n_bpsc, stream=0):
    """bits is [symbol, bit]."""
    size, s = bits.shape[1], max(1, n_bpsc // 2)
    n_col, n_rot = {48: (16, 0), 52: (13, 11), 108: (18, 29)}[size // n_bpsc]
    k = np.arange(size)
    i = size // n_col * (k % n_col) + k // n_col
    j = s * (i // s) + (i + size - n_col * i // size) % s
    moved = np.empty_like(bits)
    moved[:, (j - [0, 2, 1, 3][stream] * n_rot * n_bpsc) % size] = bits
    return moved


def to_points(bits, n_bpsc):
    if n_bpsc == 1:
        return 2.0 * bits - 1
    order = LEVELS[n_bpsc // 2]
    ranks = [order.index("".join(map(str, part))) for part in bits.reshape(-1, n_bpsc // 2)]
    levels = (2 * np.array(ranks) + 1 - len(order)) / np.sqrt({2: 2, 4: 10, 6: 42}[n_bpsc])
    return (levels[::2] + 1j * levels[1::2]).reshape(len(bits), -1)


def stream_points(psdu, mode, seed):
    """[stream][symbol, data tone]"""
    s = max(1, mode.n_bpsc // 2)
    if mode.coding == "ldpc":
        encoders = [wlan.encode(psdu, mode, seed)]
    else:
        n_es = 2 if mode.bandwidth == 40 and mode.mcs in (21, 22, 23, 28, 29, 30, 31) else 1
        n_pld, group = 16 + 8 * len(psdu), mode.n_dbps * (2 if mode.stbc else 1)
        bits = sequence(seed, -(-(n_pld + 6 * n_es) // group) * group)
        bits[16:n_pld] ^= np.unpackbits(np.frombuffer(psdu, np.uint8), bitorder="little")
        bits[n_pld : n_pld + 6 * n_es] = 0
        encoders = [convolve(bits[i::n_es], mode.rate) for i in range(n_es)]
    rounds = np.stack([bits.reshape(-1, mode.n_ss, s) for bits in encoders], 1)
    streams = [rounds[:, :, i].reshape(-1, mode.n_cbps // mode.n_ss) for i in range(mode.n_ss)]
    if mode.coding == "bcc":
        streams = [interleave(bits, mode.n_bpsc, i) for i, bits in enumerate(streams)]
    return [to_points(bits, mode.n_bpsc) for bits in streams]


def space_time_streams(streams, stbc):
    coded = []
    for points in streams[:stbc]:
        second = np.empty_like(points)
        second[::2], second[1::2] = -points[1::2].conj(), points[::2].conj()
        coded += [points, second]
    return coded + streams[stbc:]


def header_points(length, mode, n_sym, n_ltf):
    ht = mode.format == "ht"
    covered = 3 * (2 + n_ltf + (-(-9 * n_sym // 10) if mode.short_gi else n_sym))
    bits = [*map(int, RATE_BITS[0 if ht else mode.mcs]), 0, *number(covered if ht else length, 12)]
    bits += [sum(bits) % 2] + [0] * 6
    if ht:
        field = number(mode.mcs, 7) + [int(mode.bandwidth == 40)] + number(length, 16)
        field += [int(mode.smoothing), 1, 1, int(mode.aggregation), *number(mode.stbc, 2)]
        field += [int(mode.coding == "ldpc"), int(mode.short_gi), 0, 0]
        r = 0xFF
        for bit in field:
            r = (r << 1 & 0xFF) ^ (7 if bit ^ r >> 7 else 0)
        bits += field + number(~r, 8)[::-1] + [0] * 6
    points = to_points(interleave(convolve(bits, "1/2").reshape(-1, 48), 1), 1)
    return [points[0], *(1j * points[1:])]


def with_pilots(points, pilots, tones):
    where = PILOT_TONES[20 if len(pilots) == 4 else 40]
    return {**dict(zip([k for k in tones if k not in where], points)), **dict(zip(where, pilots))}


def fields(psdu, mode, seed, chain):
    """Each field of one chain: its tones, cyclic shift, guard and length in 50 ns."""
    def legacy(tones):
        halves = (0,) if mode.bandwidth == 20 else (-32, 32)
        return {k + half: value for half in halves for k, value in tones.items()}

    def legacy_symbol(points, index):
        used = [k for k in range(-26, 27) if k]
        return legacy(with_pilots(points, signs("+++-") * POLARITY[index % 127], used))

    data = space_time_streams(stream_points(psdu, mode, seed), mode.stbc)[chain]
    n_ltf = [1, 2, 4, 4][mode.n_sts - 1]
    shift = LEGACY_SHIFTS[mode.n_sts - 1][chain]
    yield legacy(STF), shift, 0, 160
    yield legacy(L_LTF), shift, 32, 160
    for index, points in enumerate(header_points(len(psdu), mode, len(data), n_ltf)):
        yield legacy_symbol(points, index), shift, 16, 80
    if mode.format == "non_ht":
        yield from ((legacy_symbol(points, n + 1), 0, 16, 80) for n, points in enumerate(data))
        return
    shift, ltf, guard = HT_SHIFTS[chain], HT_LTF[mode.bandwidth], 8 if mode.short_gi else 16
    yield legacy(STF), shift, 16, 80
    for sign in P[chain][:n_ltf]:
        yield {k: sign * value for k, value in ltf.items()}, shift, 16, 80
    pattern = signs(PILOTS[mode.bandwidth][mode.n_sts - 1].split()[chain])
    for n, points in enumerate(data):
        pilots = np.roll(pattern, -n) * POLARITY[(n + 3) % 127]
        yield with_pilots(points, pilots, [k for k in ltf if ltf[k]]), shift, guard, 64 + guard


@functools.lru_cache(maxsize=64)
def tone_waves(tones, first, end, per_step):
    return np.exp(2j * np.pi * np.outer(np.arange(first, end), tones) / (64 * per_step))


def chain_samples(psdu, mode, seed, window, oversample, chain):
    per_step = mode.bandwidth // 20 * oversample  # Samples in 50 ns, half of the ramp.
    reach = per_step if window else 0
    pieces, start = [], 0
    for tones, shift, guard, length in fields(psdu, mode, seed, chain):
        k, values = np.array(list(tones)), np.array(list(tones.values()), complex)
        if mode.bandwidth == 40:
            values[k > 0] *= 1j
        n = np.arange(min(0, 1 - reach), length * per_step + reach)
        values *= np.exp(-2j * np.pi * k * 312.5e-6 * (50 * guard + shift))
        piece = np.einsum("nk,k", tone_waves(tuple(tones), n[0], n[-1] + 1, per_step), values)
        if window:
            inside = np.minimum(n, length * per_step - n).clip(None, reach)
            piece *= np.sin(np.pi / 2 * (0.5 + inside / (2 * reach))) ** 2
        pieces.append((start, piece / np.sqrt(np.count_nonzero(values) * mode.n_sts)))
        start += length * per_step
    samples = np.zeros(pieces[-1][0] + len(pieces[-1][1]), complex)
    for start, piece in pieces:
        samples[start : start + len(piece)] += piece
    return samples


def transmit(psdu, mode, seed, window, oversample):
    chains = range(mode.n_sts)
    return np.array([chain_samples(psdu, mode, seed, window, oversample, i) for i in chains])
