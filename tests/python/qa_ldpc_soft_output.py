# SPDX-License-Identifier: GPL-3.0-or-later
"""A code's parity check matrix, and its decoder's soft output."""

import pickle

import numpy as np
from gnuradio import gr_unittest, wlan

from support import published_example

CODE = wlan.LdpcCode.ht(648, "1/2")


def noisy_words(count, deviation):
    """Codewords, and their log-likelihood ratios."""
    random = np.random.default_rng(1)
    words = CODE.encode(random.integers(0, 2, (count, CODE.k)))
    received = 2.0 * words - 1 + random.normal(0, deviation, words.shape)
    return words, np.float32(2 * received / deviation**2)


class qa_ldpc_soft_output(gr_unittest.TestCase):
    def test_the_matrix_checks_the_published_codeword(self):
        word = np.array([*map(int, published_example("ldpc_example_1")["encoded"])])
        matrix = wlan.LdpcCode.ht(1944, "3/4").parity_check_matrix()
        self.assertEqual((matrix.shape, matrix.nnz), ((486, 1944), 85 * 81))
        self.assertFalse((matrix @ word % 2).any())

    def test_the_matrix_gives_the_syndrome(self):
        for code in (CODE, wlan.LdpcCode.dmg(672, "13/16"), wlan.LdpcCode.dmg(1344, "5/8")):
            word = np.random.default_rng(2).integers(0, 2, code.n)
            syndrome = code.parity_check_matrix() @ word % 2
            np.testing.assert_array_equal(syndrome, code.syndrome(word))

    def test_one_iteration_of_sum_product_is_the_tanh_rule(self):
        _, (ratios,) = noisy_words(1, 0.9)
        expected = ratios.astype(float)
        for bits in CODE.parity_check_matrix().tolil().rows:
            leans = np.tanh(-ratios[bits].astype(float) / 2)
            expected[bits] -= 2 * np.arctanh(leans.prod() / leans)
        found = CODE.decode(ratios, 1, "sum_product", soft_output=True).soft
        np.testing.assert_allclose(found, expected, atol=1e-4)

    def test_soft_output_changes_no_result_and_corrects_the_parity(self):
        words, ratios = noisy_words(24, 0.85)
        for algorithm in ("min_sum", "sum_product"):
            plain = CODE.decode(ratios, algorithm=algorithm)
            found = CODE.decode(ratios, algorithm=algorithm, soft_output=True)
            self.assertIsNone(plain.soft)
            self.assertTrue(0 < found.ok.sum() < 24)
            for name in ("bits", "ok", "iterations"):
                np.testing.assert_array_equal(getattr(found, name), getattr(plain, name))
            np.testing.assert_array_equal(found.soft[:, : CODE.k] > 0, found.bits)
            np.testing.assert_array_equal(found.soft[found.ok] > 0, words[found.ok])
        np.testing.assert_array_equal(pickle.loads(pickle.dumps(found)).soft, found.soft)

    def test_min_sum_keeps_the_scale_of_its_input(self):
        words, ratios = noisy_words(2, 0.8)
        found = CODE.decode(ratios, soft_output=True).soft
        np.testing.assert_array_equal(CODE.decode(ratios * 64, soft_output=True).soft, found * 64)
        clean = 5.0 * words - 2.5
        np.testing.assert_allclose(CODE.decode(clean, soft_output=True).soft, clean, rtol=0.01)
        erased = CODE.decode(np.full((1, 2, CODE.n), np.nan), soft_output=True).soft
        np.testing.assert_array_equal(erased, np.zeros((1, 2, CODE.n)))


if __name__ == "__main__":
    gr_unittest.main()
