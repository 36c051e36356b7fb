# SPDX-License-Identifier: GPL-3.0-or-later
"""EDMG-Header-A in numpy and in blocks, against a model that follows the submission."""

import binascii

import numpy as np
from gnuradio import gr_unittest, wlan
from hypothesis import given, settings
from hypothesis import strategies as st

from support import SOURCE, compile_flowgraph, make_pdu, run_messages, run_program, scratch_folder

HEADER = bytes.fromhex("0123456789abcdef0123456789ab")
N_SD = {1: 336, 2: 734, 3: 1134, 4: 1532}


def unpack(octets):
    return np.unpackbits(np.frombuffer(octets, np.uint8), bitorder="little")


def pack(bits):
    return np.packbits(bits, bitorder="little").tobytes()


def register(state, tap, count):
    """The output of x^7 + x^tap + 1, and the state that it leaves."""
    x, out = [(state >> i) & 1 for i in range(7)], []
    for _ in range(count):
        x = [x[6] ^ x[tap - 1], *x[:6]]
        out.append(x[0])
    return np.array(out, np.uint8), sum(bit << i for i, bit in enumerate(x))


def model(header, state, phy, ncb, nsts):
    bits = unpack(header)
    hcs = binascii.crc_hqx(np.packbits(bits).tobytes(), 0xFFFF) ^ 0xFFFF
    sequence, state = register(state, 4, 128)
    bq = np.r_[bits, [int(bit) for bit in f"{hcs:016b}"]] ^ sequence
    blocks = []
    for q in bq.reshape(2, 64):
        p = wlan.LdpcCode.dmg(672, "3/4").encode(np.r_[q, [0] * 440])[504:]
        if phy == "sc":
            blocks.append(np.tile(np.r_[q, p[:160], q, p[:152], p[160:]], ncb))
        else:
            c = np.r_[q, p[8:], q, p[:84], p[92:], q, p[:160]]
            blocks.append(np.resize(c, 2 * N_SD[ncb]))
    coded = np.tile(np.concatenate(blocks), nsts)
    coded[224:] ^= np.resize(register(127, 1, 127)[0], len(coded) - 224)
    return coded.reshape(nsts, 2, -1), state


class Functions(gr_unittest.TestCase):
    @settings(derandomize=True, deadline=None, database=None, max_examples=150)
    @given(
        st.binary(min_size=14, max_size=14),
        st.integers(1, 127),
        st.sampled_from(["sc", "ofdm"]),
        st.integers(1, 4),
        st.integers(1, 8),
    )
    def test_any_header_follows_the_model_and_decodes(self, header, state, phy, ncb, nsts):
        mode = state, phy, ncb, nsts
        sent = wlan.edmg_header_a(unpack(header), *mode)
        bits, state_after = model(header, *mode)
        np.testing.assert_array_equal(sent.bits, bits)
        np.testing.assert_array_equal(sent.stages["coded"], bits.ravel())
        self.assertEqual(sent.state, state_after)
        shape = (nsts, 1024 * ncb) if phy == "sc" else (nsts, 2, N_SD[ncb])
        self.assertEqual(sent.symbols.shape, shape)
        for values in (sent.symbols, sent.bits, sent.bits - 0.5):
            result = wlan.edmg_header_a_decode(values, *mode)
            self.assertTrue(result.ok)
            self.assertEqual((pack(result.bits), result.state), (header, sent.state))

    def test_guards_can_be_replaced(self):
        usual = wlan.edmg_header_a(HEADER, 1, nsts=2, trailing_guard=True).symbols
        np.testing.assert_array_equal(usual[:, 1024:], usual[:, :64])
        own = wlan.edmg_header_a(
            HEADER, 1, nsts=2, guards=-wlan.edmg_guards(1, 2), trailing_guard=[1] * 32
        ).symbols
        np.testing.assert_array_equal(own[:, 512:576], -usual[:, :64])
        np.testing.assert_array_equal(own[:, 576:1024], usual[:, 576:1024])
        np.testing.assert_array_equal(own[:, 1024:], [[1, 1j, -1, -1j] * 8] * 2)

    def test_ofdm_samples_hold_the_tones_and_the_pilots(self):
        tones = wlan.edmg_header_a(HEADER, 66, "ofdm", nsts=2).symbols
        pilot_tones = list(range(-150, 151, 20))
        data_tones = [k for k in range(-177, 178) if abs(k) > 1 and k not in pilot_tones]
        dmg = np.array([-1, 1, -1, 1, 1, -1, -1, -1, -1, -1, 1, 1, 1, -1, 1, 1])
        own = np.exp(1j * np.arange(64)).reshape(2, 2, 16)
        for pilots, sent, prefix in ((None, -dmg, 48), (own[0], own[0], 96), (own, own, 192)):
            spectrum = np.zeros((2, 2, 512), complex)
            spectrum[..., data_tones], spectrum[..., pilot_tones] = tones, sent
            body = np.fft.ifft(spectrum) * 512 / np.sqrt(352)
            wanted = np.concatenate([body[..., -prefix:], body], axis=-1).reshape(2, -1)
            samples = wlan.edmg_ofdm_samples(tones, pilots, prefix)
            np.testing.assert_allclose(samples, wanted, atol=1e-5)

    def test_fields_by_name(self):
        fields = dict(bw=2, primary_channel=1, psdu_length=1000, base_mcs=12, trn_length=4)
        bits = wlan.edmg_pack_fields(**fields, stbc=False, n_ss=np.int8(1))
        self.assertEqual(pack(bits).hex(), "0804e80300180000040000000000")
        unpacked = wlan.edmg_unpack_fields(bits)
        self.assertEqual({k: v for k, v in unpacked.items() if v}, {**fields, "n_ss": 1})
        self.assertEqual(
            wlan.edmg_field_layout()["additional_ppdu"], {"start": 95, "width": 1, "sources": 0}
        )

    def test_the_first_header_differs_only_in_its_mask(self):
        first = wlan.edmg_first_header_a(HEADER, 50, trailing_guard=True)
        self.assertEqual(first.symbols.shape, (1, 1088))
        mask = first.stages["coded"] ^ wlan.edmg_header_a(HEADER, 50).stages["repeated"]
        np.testing.assert_array_equal(mask, np.tile(np.r_[[0] * 224, register(127, 4, 224)[0]], 2))

    def test_bad_arguments_are_named(self):
        def header(**options):
            return wlan.edmg_header_a(HEADER, 1, **options)

        tones = header(phy="ofdm").symbols
        calls = {
            "128 values": lambda: wlan.edmg_header_a([0] * 128, 1),
            "14 values": lambda: wlan.edmg_header_a([0] * 14, 1),
            "bit 0 is 2": lambda: wlan.edmg_header_a([2] * 112, 1),
            "state is 128": lambda: wlan.edmg_header_a(HEADER, 128),
            'phy is "dmg"': lambda: header(phy="dmg"),
            "64 chips in a row, but must have 128": lambda: header(ncb=2, guards=[1] * 64),
            "2 rows": lambda: header(nsts=3, guards=np.ones((2, 64))),
            "finite": lambda: header(guards=[np.nan] * 64),
            "array of numbers": lambda: header(guards="Ga64"),
            "True, False or": lambda: header(trailing_guard=64),
            "cyclic prefix": lambda: header(phy="ofdm", trailing_guard=True),
            "ncb=1 only": lambda: wlan.edmg_ofdm_samples(header(phy="ofdm", ncb=2).symbols),
            "15 values": lambda: wlan.edmg_ofdm_samples(tones, [1] * 15),
            "prefix is 64": lambda: wlan.edmg_ofdm_samples(tones, prefix=64),
            'no field "mcs"': lambda: wlan.edmg_pack_fields(mcs=1),
            "bw is 1.5": lambda: wlan.edmg_pack_fields(bw=1.5),
            "bw is 18446744073709551615": lambda: wlan.edmg_pack_fields(bw=2**64 - 1),
            "n_ss is 0": lambda: wlan.edmg_pack_fields(n_ss=0),
            "single-user": lambda: wlan.edmg_unpack_fields(HEADER),
            "1000 chips": lambda: wlan.edmg_header_a_decode(np.ones(1000, complex), 1),
            "must be bits": lambda: wlan.edmg_header_a_decode(np.full(896, 9, np.uint8), 1),
            "pilot positions": lambda: wlan.edmg_header_encoder(1, "ofdm", 2, output="samples"),
        }
        for words, call in calls.items():
            with self.subTest(words), self.assertRaisesRegex(ValueError, words):
                call()


class Blocks(gr_unittest.TestCase):
    def test_each_output_is_that_of_numpy(self):
        sc, ofdm = (wlan.edmg_header_a(HEADER, 66, phy, 1, 2) for phy in ("sc", "ofdm"))
        outputs = {
            ("sc", "samples"): sc.symbols,
            ("ofdm", "symbols"): ofdm.symbols,
            ("ofdm", "samples"): wlan.edmg_ofdm_samples(ofdm.symbols),
        }
        for (phy, output), wanted in outputs.items():
            block = wlan.edmg_header_encoder(66, phy, 1, 2, output)
            [(_, values)], _ = run_messages([block], [make_pdu(HEADER)])
            np.testing.assert_array_equal(values, wanted.ravel())

    def test_metadata_overrides_the_settings_for_one_header(self):
        own = make_pdu(HEADER, phy="ofdm", ncb=2, nsts=3, scrambler_seed=7, note="kept")
        out, _ = run_messages([wlan.edmg_header_encoder(66, stages=True)], [own, make_pdu(HEADER)])
        self.assertEqual(len(out), 2)
        for (keys, octets), mode in zip(out, [(7, "ofdm", 2, 3), (66, "sc", 1, 1)]):
            wanted = wlan.edmg_header_a(HEADER, *mode)
            self.assertEqual((octets, keys["n_bits"]), (pack(wanted.bits), wanted.bits.size))
            self.assertEqual(tuple(keys[k] for k in ("scrambler_seed", "phy", "ncb", "nsts")), mode)
            self.assertEqual(keys["scrambler_state"], wanted.state)
            for name, bits in wanted.stages.items():
                self.assertEqual(keys[f"stage_{name}"].tobytes(), pack(bits))
        self.assertEqual(out[0][0]["note"], "kept")

    def test_a_chain_runs_over_the_data_and_not_over_refused_headers(self):
        messages = [
            make_pdu(HEADER, n_data_bits=8400),
            make_pdu(HEADER[1:]),
            make_pdu(HEADER, ncb=5),
            make_pdu(HEADER, n_data_bits=-1),
            make_pdu(HEADER),
        ]
        out, errors = run_messages([wlan.edmg_header_encoder(66, chain=True)], messages)
        seeds = [keys["scrambler_seed"] for keys, _ in out]
        self.assertEqual(seeds, [66, register(66, 4, 128 + 8400)[1]])
        self.assertEqual(len(errors), 3)
        for (keys, _), words in zip(errors, ("13 octets", "ncb is 5", "negative")):
            self.assertIn(words, keys["reason"])

    def test_a_chained_decoder_outlives_a_lost_header(self):
        sent = [wlan.edmg_header_a(HEADER, wlan.advance_scrambler(9, 128 * i)) for i in range(3)]
        soft = sent[2].bits.ravel() - np.float32(0.5)
        messages = [make_pdu(values) for values in (sent[0].symbols[0], 0 * soft, soft)]
        out, [(keys, _)] = run_messages([wlan.edmg_header_decoder(9, chain=True)], messages)
        self.assertEqual([octets for _, octets in out], [HEADER, HEADER])
        self.assertIn("HCS", keys["reason"])

    def test_the_example_gets_its_three_headers_back(self):
        program = compile_flowgraph(SOURCE / "examples/edmg_header.grc", scratch_folder(self))
        printed = run_program(*program).stdout
        for length in (1000, 2000, 3000):
            bits = wlan.edmg_pack_fields(bw=3, n_ss=2, base_mcs=12, psdu_length=length)
            self.assertIn(pack(bits).hex(" "), printed)


if __name__ == "__main__":
    gr_unittest.main()
