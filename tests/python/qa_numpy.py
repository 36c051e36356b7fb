# SPDX-License-Identifier: GPL-3.0-or-later
"""The numpy functions from a PSDU to its waveform."""

import os
import pickle
import sys

import numpy as np
from gnuradio import gr_unittest, wlan
from hypothesis import given, settings, strategies

import support
import waveform_model


def text(bits):
    return "".join(map(str, bits))


def every_mode():
    for bandwidth in (20, 40):
        for mcs in range(8):
            yield dict(format="non_ht", mcs=mcs, bandwidth=bandwidth)
        for mcs in range(32):
            for stbc in range([2, 3, 2, 1][mcs // 8]):
                for coding in ("bcc", "ldpc"):
                    yield dict(mcs=mcs, bandwidth=bandwidth, stbc=stbc, coding=coding)


class qa_published(gr_unittest.TestCase):
    def test_ldpc_examples(self):
        for name in ("ldpc_example_1", "ldpc_example_2"):
            table = support.published_example(name)
            psdu = bytes.fromhex(table["psdu_hex"])
            mode = wlan.Mode(mcs=table["mcs"], bandwidth=table["bandwidth"], stbc=table["stbc"])
            parameters = wlan.ldpc_parameters(len(psdu), mode)
            for key, value in table["parameters"].items():
                self.assertEqual(getattr(parameters, key), value, key)
            stages = wlan.stages(psdu, mode)
            for stage in ("scrambled", "shortened", "encoded", "coded"):
                self.assertEqual(text(stages[stage]), table[stage], stage)
            self.assertEqual(text(wlan.scramble(stages["data"], 93)), table["scrambled"])
            self.assertEqual(text(wlan.encode(psdu, mode)), table["coded"])

            code = wlan.LdpcCode.ht(parameters.l_ldpc, mode.rate)
            information = stages["shortened"].reshape(-1, code.k)
            words = code.encode(information)
            self.assertEqual(text(words.ravel()), table["encoded"])
            np.testing.assert_array_equal(
                code.encode_packed(np.packbits(information, -1, "little")),
                np.packbits(words, -1, "little"),
            )

    def test_bcc_example(self):
        table = support.published_example("bcc_example")
        stages = wlan.stages(bytes.fromhex(table["psdu_hex"]), wlan.Mode("non_ht", 5))
        self.assertEqual(text(stages["scrambled"]), table["scrambled"])
        self.assertEqual(text(stages["coded"]), table["coded"])
        self.assertEqual(text(wlan.bcc_encode(stages["scrambled"], "3/4")), table["coded"])


class qa_waveform(gr_unittest.TestCase):
    def assert_equals_model(self, psdu, mode, *options):
        expected = waveform_model.transmit(psdu, mode, *options)
        self.assertEqual(wlan.waveform_size(len(psdu), mode, *options[1:]), expected.shape[1])
        try:
            for path in wlan.vector_paths():
                wlan.set_vector_path(path)
                ours = wlan.transmit(psdu, mode, *options)
                self.assertEqual((ours.dtype, ours.shape), (np.complex64, expected.shape))
                self.assertLess(abs(ours - expected).max(), 2e-6, (path, mode, options))
        finally:
            wlan.set_vector_path(wlan.vector_paths()[0])

    def test_every_mode_equals_the_equations(self):
        random = np.random.default_rng(1)
        for fields in every_mode():
            if "coding" in fields:
                flags = "short_gi", "smoothing", "aggregation"
                fields.update({flag: bool(random.integers(2)) for flag in flags})
            mode = wlan.Mode(**fields)
            psdu = random.bytes(random.integers(1, mode.n_dbps // 2))
            options = random.integers(1, 128), random.random() < 0.7, random.choice([1, 1, 2, 4])
            self.assert_equals_model(psdu, mode, *options)

    def test_long_packets_equal_the_equations(self):
        random = np.random.default_rng(2)
        for mode, oversample in [
            (wlan.Mode("non_ht", 0), 1),
            (wlan.Mode("non_ht", 7), 2),
            (wlan.Mode(mcs=7, short_gi=True), 1),
            (wlan.Mode(mcs=0, coding="bcc", stbc=1), 1),
            (wlan.Mode(mcs=12, bandwidth=40), 1),
        ]:
            self.assert_equals_model(random.bytes(17 * mode.n_dbps), mode, 1, True, oversample)

    def test_points_equal_the_equations(self):
        psdu, mode = bytes(range(256)), wlan.Mode(mcs=13, coding="bcc")
        points = wlan.map_points(wlan.encode(psdu, mode), mode)
        np.testing.assert_allclose(points, waveform_model.stream_points(psdu, mode, 93), atol=1e-6)


class qa_arguments(gr_unittest.TestCase):
    @settings(derandomize=True, database=None, deadline=None, max_examples=40)
    @given(strategies.binary(min_size=1, max_size=300))
    def test_any_container_gives_the_same_bits(self, psdu):
        expected = wlan.encode(psdu, wlan.Mode())
        octets = np.frombuffer(psdu, np.uint8)
        forms = bytearray(psdu), memoryview(psdu), list(psdu), octets.astype(">i8")
        for form in (*forms, octets.astype(float), octets.repeat(2)[::2]):
            np.testing.assert_array_equal(wlan.encode(form, wlan.Mode()), expected)

    def test_leading_axes_are_kept(self):
        code = wlan.LdpcCode.ht(648, "5/6")
        bits = np.random.default_rng(3).random((2, 3, code.k)) < 0.5
        words = code.encode(bits)
        self.assertEqual(words.shape, (2, 3, 648))
        np.testing.assert_array_equal(words[1, 2], code.encode(bits[1, 2]))
        np.testing.assert_array_equal(words, code.encode(np.asfortranarray(bits)))
        self.assertFalse(code.syndrome(words).any())
        self.assertEqual(code.encode(np.zeros((0, code.k))).shape, (0, 648))

    def test_values_survive_pickling(self):
        mode = wlan.Mode(mcs=9, stbc=2, short_gi=True)
        for value in mode, wlan.LdpcCode.dmg(672, "5/8"), wlan.ldpc_parameters(1000, mode):
            self.assertEqual({pickle.loads(pickle.dumps(value))}, {value})

    def test_a_whole_number_may_be_of_any_type(self):
        for four in 4.0, np.uint8(4), np.float32(4), np.array(4), np.array(4.0):
            self.assertEqual(wlan.Mode(mcs=four).mcs, 4)
        for other in "4", None, 4j, np.array([4, 4]):
            self.assertRaises(TypeError, wlan.Mode, mcs=other)
        self.assertEqual(wlan.beacon_frame(timestamp=2**64 - 1)[24:32], b"\xff" * 8)

    def test_bad_arguments_name_their_cause(self):
        mode, code = wlan.Mode(), wlan.LdpcCode.ht(648, "1/2")
        for cause, call in {
            "mcs is 32": lambda: wlan.Mode(mcs=32),
            "is 1099511627776, which is out of range": lambda: wlan.Mode(mcs=2**40),
            "is 1180591620717411303424": lambda: wlan.ldpc_parameters(2**70, mode),
            "is -1, which": lambda: wlan.beacon_frame(timestamp=-1),
            "is 4.7, but must be whole": lambda: wlan.Mode(mcs=np.float32(4.7)),
            "is nan, but must be whole": lambda: wlan.transmitter(gap=np.nan),
            "must be 20 or 40": lambda: wlan.Mode(bandwidth=20e6),
            "whole symbols of 52": lambda: wlan.map_points([1], mode),
            "lasts 6196 us": lambda: wlan.waveform_size(5000, mode),
            "uhr": lambda: wlan.Mode("uhr"),
            "only \"bcc\"": lambda: wlan.Mode("non_ht", coding="ldpc"),
            "short_gi": lambda: wlan.Mode("non_ht", short_gi=True),
            "empty": lambda: wlan.encode(b"", mode),
            "65536": lambda: wlan.encode(bytes(65536), mode),
            "5484 us": lambda: wlan.transmit(bytes(5000), mode),
            "fromhex": lambda: wlan.encode("0102", mode),
            "256 at index 1": lambda: wlan.encode([0, 256], mode),
            "0.5 at index 0": lambda: wlan.scramble([0.5], 1),
            "seed is 0": lambda: wlan.scramble([1], 0),
            "oversample is 3": lambda: wlan.transmit(b"x", mode, oversample=3),
            "324": lambda: code.encode(np.zeros(648)),
            "1c": lambda: code.encode(np.zeros(324), method="1c"),
            "7/8": lambda: wlan.LdpcCode.ht(648, "7/8"),
        }.items():
            with self.subTest(cause), self.assertRaisesRegex(ValueError, cause):
                call()

    def test_volk_generic_selects_the_plain_twins(self):
        script = "from gnuradio import wlan; print(wlan.vector_path())"
        environment = {**os.environ, "VOLK_GENERIC": "1"}
        result = support.run_program(sys.executable, "-c", script, env=environment)
        self.assertEqual(result.stdout, "plain\n")


if __name__ == "__main__":
    gr_unittest.main()
