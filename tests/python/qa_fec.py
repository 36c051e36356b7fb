# SPDX-License-Identifier: GPL-3.0-or-later
"""The LDPC codes inside the stock blocks of gr-fec."""

import json
import os
import sys
import unittest

import numpy as np
import support
import yaml
from gnuradio import blocks, fec, gr, wlan

PROTOTYPE = [[0, 1, 2, 1, 0, -1], [3, 0, 5, 0, 0, 0], [4, 6, 0, 1, -1, 0]]
CODES = [
    *(wlan.LdpcCode.ht(n, r) for n in (648, 1296, 1944) for r in ("1/2", "2/3", "3/4", "5/6")),
    *(wlan.LdpcCode.dmg(n, r) for n in (672, 1344) for r in ("1/2", "5/8", "3/4", "13/16")),
    *(wlan.LdpcCode.from_prototype(PROTOTYPE, z) for z in (7, 1024)),
]


def through(source, block, sink):
    graph = gr.top_block()
    graph.connect(source, block, sink)
    graph.start()
    support.wait_for_end(graph)
    return np.array(sink.data(), np.uint8)


def encoded(coders, bits, threading=None):
    source = blocks.vector_source_b(np.ravel(bits).tolist())
    return through(source, fec.extended_encoder(coders, threading, "11"), blocks.vector_sink_b())


def decoded(coders, soft, threading=None):
    source = blocks.vector_source_f(np.ravel(soft).tolist())
    return through(source, fec.extended_decoder(coders, threading), blocks.vector_sink_b())


def damaged(bits):
    """Soft values at an odd scale, every hundredth with the wrong sign."""
    soft = 0.01 * (2.0 * np.ravel(bits) - 1)
    soft[::100] *= -0.5
    return soft


class StockBlocks(unittest.TestCase):
    def check_codewords(self, code, bits, codewords):
        np.testing.assert_array_equal(encoded(wlan.ldpc_fec_encoder(code), bits), codewords)
        found = decoded(wlan.ldpc_fec_decoder(code), damaged(codewords))
        np.testing.assert_array_equal(found, bits)

    def test_published_ht_codewords(self):
        for name, n, rate in ("ldpc_example_1", 1944, "3/4"), ("ldpc_example_2", 1296, "1/2"):
            example = support.published_example(name)
            bits, codewords = (list(map(int, example[key])) for key in ("shortened", "encoded"))
            self.check_codewords(wlan.LdpcCode.ht(n, rate), bits, codewords)

    def test_dmg_codewords_from_outside(self):
        for word in json.loads(support.outside_file("edmg_vectors.json").read_text())["ldpc"]:
            octets = np.frombuffer(bytes.fromhex(word["codeword_hex"]), np.uint8)
            bits = np.unpackbits(octets, bitorder="little")
            code = wlan.LdpcCode.dmg(word["n"], word["rate"])
            self.check_codewords(code, bits[: code.k], bits)

    def test_every_code_on_a_stream(self):
        random = np.random.default_rng(1)
        for code in CODES:
            with self.subTest(code):
                bits = random.integers(0, 2, (7, code.k), np.uint8)
                self.check_codewords(code, bits.ravel(), code.encode(bits).ravel())
                self.assertEqual(wlan.ldpc_fec_encoder(code).rate(), code.n / code.k)
                self.assertEqual(wlan.ldpc_fec_decoder(code).rate(), code.k / code.n)

    def test_threads_may_have_a_coder_each_or_share_one(self):
        code = CODES[0]
        bits = np.random.default_rng(2).integers(0, 2, (200, code.k), np.uint8)
        for threading, shared in ("capillary", False), ("ordinary", True):
            encoders, decoders = (
                [make(code)] * 4 if shared else [make(code) for _ in range(4)]
                for make in (wlan.ldpc_fec_encoder, wlan.ldpc_fec_decoder)
            )
            codewords = encoded(encoders, bits, threading)
            np.testing.assert_array_equal(codewords, code.encode(bits).ravel())
            found = decoded(decoders, damaged(codewords), threading)
            np.testing.assert_array_equal(found, bits.ravel())

    def test_odd_input_does_not_stop_the_stream(self):
        code = CODES[0]
        octets = np.arange(2 * code.k).reshape(2, -1) % 251
        codewords = encoded(wlan.ldpc_fec_encoder(code), octets)
        np.testing.assert_array_equal(codewords, code.encode(octets & 1).ravel())
        soft = np.concatenate([np.full(code.n, np.nan), np.inf * (codewords - 0.5)])
        found = decoded(wlan.ldpc_fec_decoder(code), soft)
        np.testing.assert_array_equal(found[code.k:], octets.ravel() & 1)

    def test_decoder_settings_take_effect(self):
        code = CODES[0]
        soft = np.random.default_rng(3).normal(-2, 2, (8, code.n)).astype(np.float32)
        seen = set()
        for settings in (1, "min_sum"), (9, "min_sum"), (1, "sum_product"):
            found = decoded(wlan.ldpc_fec_decoder(code, *settings), soft)
            np.testing.assert_array_equal(found, code.decode(soft, *settings).bits.ravel())
            seen.add(found.tobytes())
        self.assertEqual(len(seen), 3)
        with self.assertRaisesRegex(ValueError, "max_iterations is 0"):
            wlan.ldpc_fec_decoder(code, 0)

    def test_ber_curve_generator_agrees_with_error_rates(self):
        code, esno, octets = CODES[0], [-3.0, 1.5], 12000
        encoders = [wlan.ldpc_fec_encoder(code) for _ in esno]
        decoders = [wlan.ldpc_fec_decoder(code) for _ in esno]
        np.random.seed(4)
        generator = fec.bercurve_generator(encoders, decoders, esno, seed=5)
        graph, sinks = gr.top_block(), [blocks.vector_sink_b() for _ in range(4)]
        for port, sink in enumerate(sinks):
            graph.connect((generator, port), blocks.head(1, octets), sink)
        graph.start()
        support.wait_until(lambda: all(len(sink.data()) == octets for sink in sinks))
        graph.stop()
        support.wait_for_end(graph)
        bits = np.unpackbits(np.array([sink.data() for sink in sinks], np.uint8), axis=1)
        poor, good = np.mean(bits[::2] != bits[1::2], axis=1)
        ours = wlan.error_rates(wlan.CodeLink(code), esno[0], snr_type="esn0", max_errors=300)
        self.assertAlmostEqual(poor, ours.curves[0].points[0].ber, delta=0.015)
        self.assertEqual(good, 0)


class Companion(unittest.TestCase):
    def test_definitions_at_each_parallelism(self):
        folder = support.scratch_folder(self)
        settings = {
            "ht": {"ndim": "0", "ht_n": "648", "ht_rate": "5/6"},
            "dmg": {"ndim": "1", "dim1": "3", "dmg_n": "1344", "dmg_rate": "13/16"},
            "prototype": {"ndim": "2", "dim1": "2", "dim2": "3", "z": "9"},
        }
        states = {"coordinate": [0, 0], "rotation": 0, "state": "enabled"}
        options = {"id": "coders", "generate_options": "no_gui", "output_language": "python"}
        definitions = [
            {
                "name": f"{family}_{kind}",
                "id": f"wlan_ldpc_fec_{kind}",
                "parameters": {"family": family, **parameters},
                "states": states,
            }
            for family, parameters in settings.items()
            for kind in ("encoder", "decoder")
        ]
        graph = {"options": {"parameters": options, "states": states}, "blocks": definitions}
        path = folder / "coders.grc"
        path.write_text(yaml.dump({**graph, "connections": [], "metadata": {"file_format": 1}}))
        support.compile_flowgraph(path, folder)
        names = {"__name__": "coders"}
        exec((folder / "coders.py").read_text(), names)
        made = names["coders"]()

        for family, shape, n, k in (
            ("ht", (), 648, 540),
            ("dmg", (3,), 1344, 1092),
            ("prototype", (2, 3), 54, 27),
        ):
            for kind, sizes in ("encoder", (k, n)), ("decoder", (n, k)):
                coders = np.array(getattr(made, f"{family}_{kind}"), object)
                self.assertEqual(coders.shape, shape)
                self.assertEqual(len({id(coder) for coder in coders.flat}), coders.size)
                for coder in coders.flat:
                    self.assertEqual((coder.get_input_size(), coder.get_output_size()), sizes)

    def test_example_decodes(self):
        folder = support.scratch_folder(self)
        support.compile_flowgraph(support.SOURCE / "examples/ber_curves.grc", folder)
        program = """
import time, ber_curves
application = ber_curves.Qt.QApplication([])
graph = ber_curves.ber_curves()
graph.start()
while min(graph.curves.nitems_read(port) for port in range(4 * len(graph.esno))) == 0:
    time.sleep(0.01)
graph.stop()
graph.wait()
print(graph.ht_decoders[0].get_iterations())
"""
        environment = {**os.environ, "QT_QPA_PLATFORM": "offscreen", "XDG_CONFIG_HOME": folder}
        result = support.run_program(sys.executable, "-c", program, cwd=folder, env=environment)
        self.assertEqual(result.stdout.split()[-1], "20.0")


if __name__ == "__main__":
    unittest.main()
