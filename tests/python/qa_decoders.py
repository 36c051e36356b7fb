# SPDX-License-Identifier: GPL-3.0-or-later
"""The decoders through numpy and as blocks."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from gnuradio import gr_unittest, wlan
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from support import make_pdu, published_example, run_messages

CODE = wlan.LdpcCode.ht(648, "1/2")
quickly = settings(max_examples=40, deadline=None, derandomize=True, database=None)


def noisy(bits, sigma, seed=1):
    noise = np.random.default_rng(seed).normal(0, sigma, np.shape(bits))
    return (2.0 * bits - 1 + noise).astype(np.float32)


def random_bits(*shape):
    return np.random.default_rng(2).integers(0, 2, shape, np.uint8)


class WordTest(gr_unittest.TestCase):
    def test_keeps_the_leading_axes(self):
        for axes in [(), (1,), (0,), (2, 3)]:
            bits = random_bits(*axes, CODE.k)
            result = CODE.decode(noisy(CODE.encode(bits), 0.6))
            np.testing.assert_array_equal(result.bits, bits)
            self.assertEqual(result.bits.dtype, np.uint8)
            self.assertEqual((result.ok.shape, result.iterations.shape), (axes, axes))
            self.assertEqual(result.ok.dtype, bool)
            self.assertTrue(np.all(result.ok & (result.iterations >= 1)))

    def test_takes_any_signed_type_and_layout(self):
        bits = random_bits(4, CODE.k)
        soft = np.round(20 * noisy(CODE.encode(bits), 0.6))
        for given_soft in [
            soft.astype(np.int8),
            soft.astype(">f8"),
            soft.astype(np.float16),
            soft.tolist(),
            np.asfortranarray(soft),
            np.repeat(soft, 2, axis=1)[:, ::2],
        ]:
            np.testing.assert_array_equal(CODE.decode(given_soft).bits, bits)

    def test_settings_apply_to_each_call(self):
        soft = noisy(CODE.encode(random_bits(CODE.k)), 0.75)
        layered = CODE.decode(soft)
        cut_short = CODE.decode(soft, max_iterations=1)
        flooding = CODE.decode(2 / 0.75**2 * soft, 50, "sum_product")
        self.assertEqual((layered.ok, cut_short.ok, flooding.ok), (True, False, True))
        self.assertEqual(cut_short.iterations, 1)
        self.assertGreater(flooding.iterations, layered.iterations)

    def test_results_are_true_if_ok_and_can_leave_a_process(self):
        bits, psdu, mode = random_bits(2, CODE.k), bytes(range(250)), wlan.Mode()
        soft, field = noisy(CODE.encode(bits), 0.6), noisy(wlan.encode(psdu, mode, seed=5), 0.6)
        results = CODE.decode(soft), wlan.decode(field, 250, mode)
        words, data = pickle.loads(pickle.dumps(results))
        self.assertEqual(repr((words, data)), repr(results))
        self.assertEqual(data.psdu, psdu)
        np.testing.assert_array_equal(words.bits, bits)
        np.testing.assert_array_equal(data.codeword_iterations, results[1].codeword_iterations)
        self.assertTrue(words and data and CODE.decode(soft[0]))
        self.assertFalse(CODE.decode(soft * [[1], [0]]) or wlan.decode(0 * field, 250, mode))

    def test_threads_decode_different_codes(self):
        def survives(code):
            bits = random_bits(50, code.k)
            return np.array_equal(code.decode(noisy(code.encode(bits), 0.35)).bits, bits)

        codes = [CODE, wlan.LdpcCode.ht(648, "5/6"), wlan.LdpcCode.dmg(672, "3/4")]
        with ThreadPoolExecutor(3) as pool:
            self.assertTrue(all(pool.map(survives, codes * 4)))

    @quickly
    @given(arrays(np.float32, CODE.n), st.sampled_from(["min_sum", "sum_product"]))
    def test_any_floats_give_bits(self, soft, algorithm):
        result = CODE.decode(soft, 3, algorithm)
        self.assertLessEqual(set(result.bits), {0, 1})
        self.assertIn(result.iterations, range(4) if result.ok else [3])

    def test_refusals_name_the_cause(self):
        soft = np.ones(CODE.n)
        for words, call in [
            ("last axis must be 648", lambda: CODE.decode(soft[1:])),
            ("complex128", lambda: CODE.decode(soft + 0j)),
            (r"2.0 \* bits - 1", lambda: CODE.decode(random_bits(CODE.n))),
            ("max_iterations is 0", lambda: CODE.decode(soft, 0)),
            ("max_iterations is 4294967297", lambda: CODE.decode(soft, 2**32 + 1)),
            ('"min_sum" or "sum_product"', lambda: CODE.decode(soft, algorithm="bp")),
            ("no number of bits", lambda: wlan.bcc_decode(soft[1:])),
            ("need 800", lambda: wlan.bcc_decode(soft, n_bits=400)),
            ("n_bits is -1", lambda: wlan.bcc_decode(soft, n_bits=-1)),
            ("5/8", lambda: wlan.bcc_decode(soft, "5/8")),
            ("2 axes", lambda: wlan.decode([soft], 10, wlan.Mode())),
            ("soft has 648 values", lambda: wlan.decode(soft, 10, wlan.Mode())),
            ("max_iterations is 0", lambda: wlan.ldpc_decoder(0)),
        ]:
            with self.subTest(words), self.assertRaisesRegex(ValueError, words):
                call()


class DataFieldTest(gr_unittest.TestCase):
    @quickly
    @given(st.integers(0, 300), st.sampled_from(["1/2", "2/3", "3/4", "5/6"]))
    def test_bcc_decode_works_out_the_length(self, size, rate):
        bits = np.append(random_bits(size), [0] * 6)
        soft = noisy(wlan.bcc_encode(bits, rate), 0.3)
        np.testing.assert_array_equal(wlan.bcc_decode(soft, rate), bits)

    def test_bcc_decode_without_a_tail(self):
        bits = np.ones(30, np.uint8)
        soft = 2.0 * wlan.bcc_encode(bits) - 1
        np.testing.assert_array_equal(wlan.bcc_decode(soft, tail=False), bits)
        np.testing.assert_array_equal(wlan.bcc_decode(soft, n_bits=9, tail=False), bits[:9])
        self.assertFalse(wlan.bcc_decode(soft)[-6:].any())

    def test_published_example(self):
        example = published_example("ldpc_example_2")
        psdu = bytes.fromhex(example["psdu_hex"])
        mode = wlan.Mode(mcs=example["mcs"], bandwidth=example["bandwidth"], stbc=1)
        coded = np.array([int(bit) for bit in example["coded"]])
        result = wlan.decode(noisy(coded, 0.6), len(psdu), mode)
        self.assertEqual((result.psdu, result.ok), (psdu, True))
        self.assertEqual(result.scrambler_seed, example["scrambler_seed"])
        self.assertEqual(list(result.codeword_ok), [True, True])
        self.assertAlmostEqual(result.iterations, np.mean(result.codeword_iterations))
        self.assertIn("ok=True", repr(result))


class BlockTest(gr_unittest.TestCase):
    PSDU = bytes(range(250)) * 2

    def sent(self, coding):
        """The metadata and the noisy soft values of a frame from the encoder blocks."""
        mode = wlan.Mode(mcs=4, coding=coding)
        encoder = wlan.ldpc_encoder() if coding == "ldpc" else wlan.bcc_encoder()
        chain = [wlan.parameter_calculator(mode), wlan.scrambler(17), encoder]
        [(metadata, octets)], _ = run_messages(chain, [make_pdu(self.PSDU, mine=7)])
        bits = np.unpackbits(np.frombuffer(octets, np.uint8), bitorder="little")
        return metadata, noisy(bits[: metadata["n_bits"]], 0.4)

    def test_undo_the_encoder_blocks(self):
        for coding, block in [("ldpc", wlan.ldpc_decoder), ("bcc", wlan.bcc_decoder)]:
            metadata, soft = self.sent(coding)
            messages = [
                make_pdu(soft, **{**metadata, "scrambler_seed": 1}),
                make_pdu(soft, psdu_length=len(self.PSDU), mcs=4, mine=7),
            ]
            frames, errors = run_messages([block()], messages)
            self.assertEqual((len(frames), errors), (2, []))
            for keys, psdu in frames:
                self.assertEqual(psdu, self.PSDU)
                self.assertEqual((keys["ok"], keys["scrambler_seed"], keys["mine"]), (True, 17, 7))
                self.assertNotIn("n_bits", keys)

    def test_a_lost_codeword_is_reported(self):
        metadata, soft = self.sent("ldpc")
        soft[-1000:] = np.nan
        [(keys, psdu)], _ = run_messages([wlan.ldpc_decoder(7)], [make_pdu(soft, **metadata)])
        self.assertEqual((keys["ok"], keys["codeword_iterations"][2]), (False, 7))
        self.assertAlmostEqual(keys["iterations"], np.mean(keys["codeword_iterations"]))
        self.assertEqual(list(keys["codeword_ok"]), [1, 1, 0])
        self.assertLess(keys["codeword_iterations"][0], 7)
        self.assertEqual(psdu[:300], self.PSDU[:300])

    def test_bad_frames_go_to_the_error_port(self):
        for coding, other, block in [
            ("ldpc", "bcc", wlan.ldpc_decoder),
            ("bcc", "ldpc", wlan.bcc_decoder),
        ]:
            metadata, soft = self.sent(coding)
            bad = {
                "must hold floats": make_pdu(b"abc", **metadata),
                "psdu_length is missing": make_pdu(soft),
                f"must have {len(soft)}": make_pdu(soft[1:], **metadata),
                f'needs "{coding}"': make_pdu(soft, **{**metadata, "coding": other}),
            }
            frames, errors = run_messages([block()], [*bad.values(), make_pdu(soft, **metadata)])
            self.assertEqual([psdu for _, psdu in frames], [self.PSDU])
            self.assertEqual(len(errors), len(bad))
            for words, (keys, _) in zip(bad, errors):
                self.assertIn(words, keys["reason"])


if __name__ == "__main__":
    gr_unittest.main()
