# SPDX-License-Identifier: GPL-3.0-or-later
"""A slow model of the VHT transmitter, step by step as the standard has it, for the modes that
no outside waveform covers. It takes only LDPC-coded bits from the library.
"""

import json

import numpy as np
import support
import waveform_model as ht
from gnuradio import wlan
from waveform_model import POLARITY, convolve, number, signs

# N_ES is 0 where the standard has no such mode.
TABLES = json.loads((support.SOURCE / "tests/data/vht_tables.json").read_text())
LEGACY_SHIFTS = ht.LEGACY_SHIFTS + [
    [0, -175, -25, -50, -75],
    [0, -200, -25, -150, -175, -125],
    [0, -200, -150, -25, -175, -75, -50],
    [0, -175, -150, -125, -25, -100, -50, -200],
]
SHIFTS = [0, -400, -200, -600, -350, -650, -100, -750]
ROTATIONS = {20: [1], 40: [1, 1j], 80: [1, -1, -1, -1], 160: [1, -1, -1, -1] * 2}
SEGMENTS = {52: (13, 11, 6, 4), 108: (18, 29, 13, 6), 234: (26, 58, 28, 9)}


def n_es(bandwidth, streams, mcs):
    return TABLES[str(bandwidth)]["n_es_by_streams_and_mcs"][streams - 1][mcs]


def combinations():
    """Every bandwidth, number of streams and MCS, whether the standard has it or not."""
    return [(w, s, mcs) for w in ROTATIONS for s in range(1, 9) for mcs in range(10)]


def crc(bits):
    r = 0xFF
    for bit in bits:
        r = (r << 1 & 0xFF) ^ (7 if bit ^ r >> 7 else 0)
    return number(~r, 8)[::-1]


def sig_b(apep, bandwidth):
    width, ones = {20: (17, 3), 40: (19, 2)}.get(bandwidth, (21, 2))
    return number(-(-apep // 4), width) + [1] * ones


def parse_streams(encoders, n_ss, s):
    """One symbol, from [encoder, bit] to [stream][bit]."""
    groups = encoders.reshape(len(encoders), -1, s)
    whole = groups.shape[1] // n_ss * n_ss
    rounds = groups[:, :whole].reshape(len(groups), -1, n_ss, s).transpose(2, 1, 0, 3)
    rest = groups[:, whole:].reshape(-1, s)
    return [np.concatenate([rounds[i].ravel(), rest[i::n_ss].ravel()]) for i in range(n_ss)]


def parse_segments(bits, s, encoders):
    whole = len(bits) - len(bits) % (2 * s * encoders)
    pairs, rest = bits[:whole].reshape(-1, 2, s * encoders), bits[whole:].reshape(-1, 2, s)
    return [np.concatenate([pairs[:, i].ravel(), rest[:, i].ravel()]) for i in (0, 1)]


def to_points(bits, n_bpsc):
    if n_bpsc == 1:
        return 2.0 * bits - 1
    half = n_bpsc // 2
    binary = np.bitwise_xor.accumulate(bits.reshape(-1, half), 1)
    levels = 2 * (binary @ 2 ** np.arange(half)[::-1]) + 1 - 2**half
    return (levels[::2] + 1j * levels[1::2]) / np.sqrt({2: 2, 4: 10, 6: 42, 8: 170}[n_bpsc])


def segment_points(bits, n_bpsc, stream, n_ss, coding):
    size, n, s = len(bits), len(bits) // n_bpsc, max(1, n_bpsc // 2)
    n_col, few, many, distance = SEGMENTS[n]
    if coding == "ldpc":
        k, moved = np.arange(n), np.empty(n, complex)
        moved[distance * (k % (n // distance)) + k * distance // n] = to_points(bits, n_bpsc)
        return moved
    k, moved = np.arange(size), np.empty_like(bits)
    i = size // n_col * (k % n_col) + k // n_col
    j = s * (i // s) + (i + size - n_col * i // size) % s
    turn = [0, 2, 1, 3][stream] * few if n_ss <= 4 else [0, 5, 2, 7, 3, 6, 1, 4][stream] * many
    moved[(j - turn * n_bpsc) % size] = bits
    return to_points(moved, n_bpsc)


def mapped(encoders, mode):
    """From [encoder, bit] to [stream, symbol, data tone]."""
    s, symbols = max(1, mode.n_bpsc // 2), []
    for symbol in np.split(encoders, encoders.size // mode.n_cbps, 1):
        symbols.append([])
        for stream, bits in enumerate(parse_streams(symbol, mode.n_ss, s)):
            parts = parse_segments(bits, s, len(encoders)) if mode.bandwidth == 160 else [bits]
            points = [segment_points(p, mode.n_bpsc, stream, mode.n_ss, mode.coding) for p in parts]
            symbols[-1].append(np.concatenate(points))
    return np.array(symbols).transpose(1, 0, 2)


def initial_symbols(apep, mode):
    tail = 6 * n_es(mode.bandwidth, mode.streams, mode.mcs) if mode.coding == "bcc" else 0
    m = 2 if mode.stbc else 1
    return m * -(-(16 + 8 * apep + tail) // (m * mode.n_dbps)), tail


def scrambled(ampdu, mode, seed):
    n_init, tail = initial_symbols(len(ampdu), mode)
    length = (n_init * mode.n_dbps - 16 - tail) // 8
    psdu = (ampdu + bytes(-len(ampdu) % 4))[:length]
    psdu = (psdu + bytes.fromhex("0100794e") * ((length - len(psdu)) // 4)).ljust(length, b"\0")
    bits = ht.sequence(seed, n_init * mode.n_dbps - tail)
    bits[8:16] ^= crc(sig_b(len(ampdu), mode.bandwidth))
    bits[16 : 16 + 8 * length] ^= np.unpackbits(np.frombuffer(psdu, np.uint8), bitorder="little")
    return np.pad(bits, (0, tail))


def stream_points(ampdu, mode, seed):
    if mode.coding == "ldpc":
        return mapped(wlan.encode(ampdu, mode, seed)[None].astype(int), mode)
    bits, count = scrambled(ampdu, mode, seed), n_es(mode.bandwidth, mode.streams, mode.mcs)
    return mapped(np.array([convolve(bits[i::count], mode.rate) for i in range(count)]), mode)


def matrix_p(n_sts):
    if n_sts in (5, 6):
        return signs("+-+++-") * np.exp(-2j * np.pi * np.outer(range(6), range(6)) / 6)
    four = np.array(ht.P)
    return np.block([[four, four], [four, -four]])[:, : [1, 2, 4, 4, 6, 6, 8, 8][n_sts - 1]]


def header_points(mode, n_sym, n_ltf, extra):
    periods = -(-9 * n_sym // 10) if mode.short_gi else n_sym
    bits = [1, 1, 0, 1, 0, *number(3 * (4 + n_ltf + periods) - 3, 12)]
    bits += [sum(bits) % 2] + [0] * 6
    field = number(list(ROTATIONS).index(mode.bandwidth), 2) + [1, int(mode.stbc > 0)]
    field += number(mode.group_id, 6) + number(mode.n_sts - 1, 3) + number(mode.partial_aid, 9)
    field += [0, 1, int(mode.short_gi), int(mode.short_gi and n_sym % 10 == 9)]
    field += [int(mode.coding == "ldpc"), int(extra), *number(mode.mcs, 4), 0, 1]
    bits += field + crc(field) + [0] * 6
    points = ht.to_points(ht.interleave(convolve(bits, "1/2").reshape(-1, 48), 1), 1)
    return points * np.array([[1], [1], [1j]])


def sig_b_points(apep, bandwidth):
    block = sig_b(apep, bandwidth) + [0] * 6
    bits = {20: block, 40: 2 * block, 80: 4 * block + [0], 160: 2 * (4 * block + [0])}[bandwidth]
    return mapped(convolve(bits, "1/2")[None], wlan.Mode("vht", 0, bandwidth, "bcc"))[0, 0]


def transmit(ampdu, mode, seed):
    """[chain, sample], without a window."""
    table, u = TABLES[str(mode.bandwidth)], mode.bandwidth // 20
    tones = np.arange(-32 * u, 32 * u)
    ltf = np.pad(signs(table["ltf"]), (32 * u + table["first_ltf_tone"], 0))
    ltf = np.pad(ltf, (0, 64 * u - len(ltf)))
    is_pilot = np.isin(tones, table["pilot_tones"])
    pattern = np.resize(signs(table["pilot_pattern"]), is_pilot.sum())

    def copied(values):
        return np.tile([values.get(k, 0) for k in range(-32, 32)], u)

    def wide(points, pilots):
        values = np.zeros(64 * u, complex)
        values[(ltf != 0) & ~is_pilot], values[is_pilot] = points, pilots
        return values

    def symbol(values, shift, guard=16, length=80):
        shifted = values * np.exp(-2j * np.pi * tones * 312.5e-6 * shift)
        period = np.fft.ifft(np.fft.ifftshift(shifted * np.repeat(ROTATIONS[mode.bandwidth], 64)))
        scale = 64 * u / np.sqrt(np.count_nonzero(values) * mode.n_sts)
        return scale * period[np.arange(-guard * u, (length - guard) * u) % (64 * u)]

    data = ht.space_time_streams(list(stream_points(ampdu, mode, seed)), mode.stbc)
    p, n_sym, guard = matrix_p(mode.n_sts), len(data[0]), 8 if mode.short_gi else 16
    headers = header_points(mode, n_sym, p.shape[1], n_sym > initial_symbols(len(ampdu), mode)[0])
    used, second = [k for k in range(-26, 27) if k], sig_b_points(len(ampdu), mode.bandwidth)
    chains = []
    for chain, (early, shift) in enumerate(zip(LEGACY_SHIFTS[mode.n_sts - 1], SHIFTS)):
        parts = [symbol(copied(ht.STF), early, 0, 160), symbol(copied(ht.L_LTF), early, 32, 160)]
        for n, points in enumerate(headers):
            values = ht.with_pilots(points, signs("+++-") * POLARITY[n], used)
            parts.append(symbol(copied(values), early))
        parts.append(symbol(copied(ht.STF), shift))
        for own, first in zip(p[chain], p[0]):
            parts.append(symbol(ltf * np.where(is_pilot, first, own), shift))
        parts.append(symbol(wide(second * p[chain, 0], pattern * POLARITY[3]), shift))
        for n, points in enumerate(data[chain]):
            values = wide(points, np.roll(pattern, -n) * POLARITY[(n + 4) % 127])
            parts.append(symbol(values, shift, guard, 64 + guard))
        chains.append(np.concatenate(parts))
    return np.array(chains)
