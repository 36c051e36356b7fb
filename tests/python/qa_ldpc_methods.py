# SPDX-License-Identifier: GPL-3.0-or-later
"""The direct encoding methods against the matrix algebra of 802.16 Annex G."""

import numpy as np
from gnuradio import gr_unittest, wlan

from support import SOURCE, compile_flowgraph, run_program, scratch_folder

UNPAIRED_SHIFT_OF_3 = [
    [0, 4, -1, 2, 1, 0, -1, -1],
    [3, -1, 5, 6, -1, 0, 0, -1],
    [-1, 2, 1, 0, 3, -1, 0, 0],
    [6, 5, 4, -1, 1, -1, -1, 0],
]


def encode_by_partition(code, u):
    """Method 2 on the whole matrix H = [A B T; C D E]."""
    z, k, top = code.z, code.k, code.n - code.k - code.z
    eye = np.eye(z, dtype=int)
    h = np.block([[np.roll(eye, s, axis=1) * (s >= 0) for s in row] for row in code.prototype])
    (a, b, t), (c, d, e) = (np.split(rows, [k, k + z], axis=1) for rows in (h[:top], h[top:]))
    t_inverse = np.kron(np.tri(top // z, dtype=int), eye)
    np.testing.assert_array_equal(t @ (t_inverse @ b) % 2, b)
    phi = (e @ (t_inverse @ b) + d) % 2  # A rotation, so its inverse is its transpose.
    p1 = phi.T @ (e @ (t_inverse @ (a @ u)) + c @ u) % 2
    return np.r_[u, p1, t_inverse @ (a @ u + b @ p1) % 2]


class DirectMethods(gr_unittest.TestCase):
    def test_each_method_gives_the_codeword_of_the_partition(self):
        codes = [wlan.LdpcCode.ht(648, rate) for rate in ("1/2", "2/3", "3/4", "5/6")]
        for code in [*codes, wlan.LdpcCode.from_prototype(UNPAIRED_SHIFT_OF_3, 7)]:
            u = np.random.default_rng(code.k).integers(0, 2, code.k)
            wanted = encode_by_partition(code, u)
            for method in ("1a", "1b", "2"):
                np.testing.assert_array_equal(code.encode(u, method), wanted, f"{code} {method}")

    def test_the_example_prints_the_same_bits_three_times(self):
        program = compile_flowgraph(SOURCE / "examples/ldpc_methods.grc", scratch_folder(self))
        coded = wlan.encode(bytes(range(100)), wlan.Mode(mcs=4))
        text = np.packbits(coded, bitorder="little").tobytes().hex()
        self.assertEqual(
            sorted(run_program(*program).stdout.splitlines()),
            [f"method {method}: {text}" for method in (" 2", "1a", "1b")],
        )


if __name__ == "__main__":
    gr_unittest.main()
