# SPDX-License-Identifier: GPL-3.0-or-later
"""scrambler_bb, ldpc_encoder_bb and ldpc_decoder_fb in flowgraphs."""

import contextlib
import io
import re
import runpy
import sys

import numpy as np
import pmt
from gnuradio import blocks, gr, gr_unittest, wlan

import support

MATRIX = [[0, 1, 2, 1, 0, -1], [3, 0, 5, 0, 0, 0], [4, 6, 0, 1, -1, 0]]
CODES = [
    wlan.LdpcCode.ht(648, "1/2"),
    wlan.LdpcCode.ht(1944, "3/4"),
    wlan.LdpcCode.dmg(672, "3/4"),
    wlan.LdpcCode.from_prototype(MATRIX, 7),
]


def pack(bits):
    return np.packbits(np.ravel(bits), bitorder="little")


def random_bits(count):
    return np.random.default_rng(count).integers(0, 2, count, np.uint8)


def run(block, items, tags=(), most=1 << 20):
    """The block's output, and its tags. A tag is (offset, key, value)."""
    made = [gr.python_to_tag((o, pmt.intern(k), pmt.to_pmt(v), pmt.PMT_F)) for o, k, v in tags]
    kind = blocks.vector_source_f if items.dtype.kind == "f" else blocks.vector_source_b
    graph, sink = gr.top_block(), blocks.vector_sink_b()
    graph.connect(kind(items.tolist(), tags=made), block, sink)
    graph.start(most)
    support.wait_for_end(graph)
    found = [(tag.offset, str(tag.key), pmt.to_python(tag.value)) for tag in sink.tags()]
    return np.array(sink.data(), np.uint8), sorted(found)


def soft(bits):
    return 2.0 * np.ravel(bits) - 1


class qa_scrambler_bb(gr_unittest.TestCase):
    def test_the_sequence_is_the_one_that_the_standard_prints(self):
        out, _ = run(wlan.scrambler_bb(127), np.zeros(32, np.uint8))
        self.assertEqual("".join(map(str, out)), "00001110111100101100100100000010")

    def test_it_runs_on_across_buffers_and_passes_tags(self):
        bits, tags = random_bits(80000), [(5, "packet_len", 7)]
        out, found = run(wlan.scrambler_bb(), bits, tags, 999)
        np.testing.assert_array_equal(out, wlan.scramble(bits))
        self.assertEqual(found, tags)
        out, _ = run(wlan.scrambler_bb(5, packed=True), pack(bits), most=999)
        np.testing.assert_array_equal(out, pack(wlan.scramble(bits, 5)))

    def test_it_restarts_at_each_tag_of_its_key(self):
        starts = [3, 4, 500, 1000, 2500]
        tags = [(start, "packet_len", 1) for start in starts] + [(700, "other", 1)]
        for packed, width in ((False, 1), (True, 8)):
            bits, form = random_bits(3000 * width), pack if packed else np.ravel
            pieces = np.split(bits, np.multiply(starts, width))
            out, _ = run(wlan.scrambler_bb(9, packed, "packet_len"), form(bits), tags, 500)
            wanted = np.hstack([wlan.scramble(piece, 9) for piece in pieces])
            np.testing.assert_array_equal(out, form(wanted))

    def test_a_second_run_starts_from_the_seed(self):
        block, bits = wlan.scrambler_bb(), random_bits(100)
        run(block, bits)
        np.testing.assert_array_equal(run(block, bits)[0], wlan.scramble(bits))
        block.set_seed(3)
        np.testing.assert_array_equal(run(block, bits)[0], wlan.scramble(bits, 3))

    def test_a_bad_seed_is_refused(self):
        self.assertRaisesRegex(ValueError, "seed is 0", wlan.scrambler_bb, 0)
        self.assertRaisesRegex(ValueError, "seed is 128", wlan.scrambler_bb().set_seed, 128)


class qa_ldpc_streams(gr_unittest.TestCase):
    def test_they_agree_with_the_code_and_correct_errors(self):
        for code in CODES:
            bits = random_bits(200 * code.k)
            coded = code.encode(bits.reshape(-1, code.k))
            noisy = soft(coded)
            noisy[3 :: code.n] *= -0.5
            for packed, form in ((False, np.ravel), (True, pack)):
                with self.subTest(code=code, packed=packed):
                    out, _ = run(wlan.ldpc_encoder_bb(code, packed), form(bits))
                    np.testing.assert_array_equal(out, form(coded))
                    decoder = wlan.ldpc_decoder_fb(code, packed)
                    np.testing.assert_array_equal(run(decoder, noisy)[0], form(bits))
                    self.assertEqual((decoder.codewords(), decoder.failures()), (200, 0))

    def test_failures_are_counted(self):
        decoder = wlan.ldpc_decoder_fb(CODES[0], max_iterations=3)
        out, _ = run(decoder, np.random.default_rng(1).normal(size=5 * 648))
        self.assertEqual((len(out), decoder.codewords(), decoder.failures()), (5 * 324, 5, 5))

    def test_a_word_that_ends_inside_an_octet_leaves_at_once(self):
        bits, encoder = random_bits(328), wlan.ldpc_encoder_bb(CODES[0], packed=True)
        bits[324:] = 0
        for _ in range(2):  # The second run must not begin inside that octet.
            out, _ = run(encoder, pack(bits))
            np.testing.assert_array_equal(out, pack(CODES[0].encode(bits[:324])))

    def test_a_stream_of_any_length_loses_nothing(self):
        for code in CODES:
            for packed, form, width in ((False, np.ravel, 1), (True, pack, 8)):
                for items in (1, -(-code.k // width) + 1, -(-3 * code.k // width), 1001):
                    with self.subTest(code=code, packed=packed, items=items):
                        bits = random_bits(items * width)
                        bits[-1] = 1
                        filled = np.pad(bits, (0, -len(bits) % code.k))
                        coded = code.encode(filled.reshape(-1, code.k))
                        tags = [(items - 1, "tx_eob", True)]
                        out, moved = run(wlan.ldpc_encoder_bb(code, packed), form(bits), tags)
                        np.testing.assert_array_equal(out, form(coded))
                        self.assertEqual(len(moved), 1)
                        out, _ = run(wlan.ldpc_decoder_fb(code, packed), soft(coded))
                        np.testing.assert_array_equal(out, form(filled))

    def test_the_longest_code_fits_the_default_buffers(self):
        code = wlan.LdpcCode.from_prototype([[*range(62), 0, -1], [*range(0, 124, 2), 0, 0]], 1024)
        bits = random_bits(3 * code.k)
        coded, _ = run(wlan.ldpc_encoder_bb(code), bits)
        np.testing.assert_array_equal(run(wlan.ldpc_decoder_fb(code), soft(coded))[0], bits)

    def test_a_tag_stays_with_its_bit(self):
        for code in CODES:
            for packed, width in ((False, 1), (True, 8)):
                with self.subTest(code=code, packed=packed):
                    count = 8 * code.k // width
                    edges = [i * code.k // width + j for i in range(1, 8) for j in (-1, 0, 1)]
                    tags = [(at, "mark", at) for at in sorted({0, *edges, count - 1})]
                    encoder = wlan.ldpc_encoder_bb(code, packed)
                    _, moved = run(encoder, np.zeros(count, np.uint8), tags, most=1)
                    places = [divmod(at * width, code.k) for at, _, _ in tags]
                    wanted = [(word * code.n + bit) // width for word, bit in places]
                    self.assertEqual([at for at, _, _ in moved], wanted)

                    if code.n % width == 0:
                        moved = [(at * width, key, value) for at, key, value in moved]
                        decoder = wlan.ldpc_decoder_fb(code, packed)
                        self.assertEqual(run(decoder, -np.ones(8 * code.n), moved, 1)[1], tags)

    def test_a_tag_on_parity_stays_in_its_word(self):
        _, moved = run(wlan.ldpc_decoder_fb(CODES[0]), -np.ones(1296), [(1295, "tx_eob", True)])
        self.assertEqual(moved, [(647, "tx_eob", True)])

    def test_the_length_tag_becomes_the_new_length(self):
        tags, items = [(0, "packet_len", 81), (81, "packet_len", 162)], np.zeros(243, np.uint8)
        _, moved = run(wlan.ldpc_encoder_bb(CODES[0], True), items, tags)
        self.assertEqual(moved, [(0, "packet_len", 162), (162, "packet_len", 324)])
        _, moved = run(wlan.ldpc_encoder_bb(CODES[0], True, length_tag=""), items, tags)
        self.assertEqual(moved, [(0, "packet_len", 81), (162, "packet_len", 162)])
        in_floats = [(0, "packet_len", 1296), (1296, "packet_len", 2592)]
        _, moved = run(wlan.ldpc_decoder_fb(CODES[0], True), -np.ones(3888), in_floats)
        self.assertEqual(moved, tags)

    def test_lock_and_unlock_lose_no_bit(self):
        code, bits = CODES[0], random_bits(4000 * 324)
        graph, sink = gr.top_block(), blocks.vector_sink_b()
        throttle = blocks.throttle(1, 5e5)
        throttle.set_max_noutput_items(1001)
        coders = wlan.scrambler_bb(5, packed=True), wlan.ldpc_encoder_bb(code, packed=True)
        graph.connect(blocks.vector_source_b(pack(bits).tolist()), throttle, *coders, sink)
        graph.start()
        for size in (1, 50000, 100000):
            support.wait_until(lambda: len(sink.data()) >= size)
            graph.lock()
            graph.unlock()
        support.wait_for_end(graph)
        wanted = code.encode(wlan.scramble(bits, 5).reshape(-1, code.k))
        np.testing.assert_array_equal(sink.data(), pack(wanted))

    def test_only_the_lowest_bit_of_an_unpacked_item_counts(self):
        items = np.arange(324).astype(np.uint8)
        out, _ = run(wlan.ldpc_encoder_bb(CODES[0]), items)
        np.testing.assert_array_equal(out, CODES[0].encode(items & 1))

    def test_lost_bits_are_reported(self):
        program = """if True:
            from gnuradio import blocks, gr, wlan
            graph, code = gr.top_block(), wlan.LdpcCode.ht(648, "1/2")
            encoder, decoder = wlan.ldpc_encoder_bb(code), wlan.ldpc_decoder_fb(code)
            graph.connect(blocks.vector_source_f([1] * 724), decoder, blocks.null_sink(1))
            graph.connect(blocks.vector_source_b([7] * 400), encoder, blocks.null_sink(1))
            graph.run()"""
        result = support.run_program(sys.executable, "-c", program)
        self.assertIn("choose packed", result.stdout + result.stderr)
        self.assertIn("ended 76 bits into a word of 648", result.stdout + result.stderr)


class qa_example(gr_unittest.TestCase):
    def test_the_code_mends_what_the_noise_breaks(self):
        folder = support.scratch_folder(self)
        words = support.compile_flowgraph(support.SOURCE / "examples/stream_ber.grc", folder)
        program = runpy.run_path(words[-1])
        for ebn0, low, high in ((0, 0.05, 0.2), (2.5, 0, 1e-4)):  # Either side of the waterfall.
            graph = program["stream_ber"]()
            graph.set_ebn0(ebn0)
            graph.run()
            with contextlib.redirect_stdout(io.StringIO()) as printed:
                program["snippets_main_after_stop"](graph)
            counts = re.findall(r"\b\d+(?= [obc])", printed.getvalue())
            wrong, bits, failed, total = map(int, counts)
            self.assertEqual((bits, total), (972000, 1000))
            self.assertTrue(low <= wrong / bits <= high, printed.getvalue())
            self.assertEqual(failed > 900, ebn0 == 0)


if __name__ == "__main__":
    gr_unittest.main()
