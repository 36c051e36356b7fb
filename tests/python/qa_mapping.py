# SPDX-License-Identifier: GPL-3.0-or-later
"""The mapper and demapper blocks."""

import numpy as np
from gnuradio import analog, blocks, gr, gr_unittest, pdu, wlan

import support
from support import make_pdu, run_messages

PSDU = bytes(range(200))
MODES = [
    *(wlan.Mode("non_ht", mcs, bandwidth) for mcs, bandwidth in ((0, 20), (3, 40), (7, 20))),
    *(wlan.Mode(mcs=mcs, coding=coding) for mcs in (0, 4, 13, 31) for coding in ("ldpc", "bcc")),
    wlan.Mode(mcs=9, bandwidth=40, coding="bcc", stbc=1),
]


def encoders(mode, **options):
    encoder = wlan.ldpc_encoder(**options) if mode.coding == "ldpc" else wlan.bcc_encoder()
    return [wlan.parameter_calculator(mode), wlan.scrambler(), encoder, wlan.mapper()]


def only(chain, message):
    out, errors = run_messages(chain, [message])
    assert len(out) == 1, errors
    return out[0]


class qa_mapping(gr_unittest.TestCase):
    def test_the_points_are_map_points_and_give_the_coded_bits_back(self):
        for mode in MODES:
            with self.subTest(mode):
                coded = wlan.encode(PSDU, mode)
                metadata, points = only(encoders(mode), make_pdu(PSDU))
                np.testing.assert_array_equal(points, wlan.map_points(coded, mode).ravel())
                _, soft = only([wlan.demapper()], make_pdu(points, **metadata))
                np.testing.assert_array_equal(soft > 0, coded)

    def test_bpsk_gives_four_y_over_the_variance(self):
        points = np.linspace(-2, 2, 52).astype(np.complex64) + np.complex64(1j)
        block = wlan.demapper()
        block.set_noise_variance(0.5)
        for keys, variance in (({}, 0.5), ({"noise_variance": 2}, 2)):
            _, soft = only([block], make_pdu(points, mcs=0, **keys))
            np.testing.assert_allclose(soft, 4 * points.real / variance, rtol=1e-6)
            block = wlan.demapper(block.noise_variance())

    def test_a_fixed_code_need_not_fill_its_last_symbol(self):
        chain = encoders(wlan.Mode(mcs=7), code=wlan.LdpcCode.ht(648, "1/2"))
        metadata, psdu = only([*chain, wlan.demapper(), wlan.ldpc_decoder()], make_pdu(PSDU))
        self.assertNotEqual(metadata["n_avbits"] % 312, 0)
        self.assertEqual(psdu, PSDU)

    def test_stock_blocks_add_noise_between_them(self):
        for coding, decoder in (("ldpc", wlan.ldpc_decoder()), ("bcc", wlan.bcc_decoder())):
            graph, sink, add = gr.top_block(), blocks.message_debug(), blocks.add_cc()
            ahead = encoders(wlan.Mode(mcs=3, coding=coding))
            behind = [wlan.demapper(), decoder]
            to_stream = pdu.pdu_to_tagged_stream(gr.types.complex_t)
            to_pdu = pdu.tagged_stream_to_pdu(gr.types.complex_t, "packet_len")
            for block, following in (*zip(ahead, ahead[1:]), behind):
                graph.msg_connect(block, "out", following, "in")
            graph.msg_connect(ahead[-1], "out", to_stream, "pdus")
            graph.connect(to_stream, add, to_pdu)
            # At 13 dB, about one bit in sixty is wrong before decoding.
            graph.connect(analog.noise_source_c(analog.GR_GAUSSIAN, 10**-0.65, 1), (add, 1))
            graph.msg_connect(to_pdu, "pdus", behind[0], "in")
            graph.msg_connect(decoder, "out", sink, "store")
            graph.start()
            ahead[0].send(PSDU)
            support.wait_until(lambda: sink.num_messages() or any(b.errors() for b in behind))
            graph.stop()
            graph.wait()
            self.assertEqual([psdu for _, psdu in support.stored(sink)], [PSDU])

    def test_refusals_name_their_cause(self):
        points = np.ones(52, np.complex64)
        for make, message, cause in (
            (wlan.mapper, make_pdu(PSDU), "mcs is missing"),
            (wlan.mapper, make_pdu(PSDU, mcs=0, n_avbits=52), "1600 bits, but must have 52"),
            (wlan.demapper, make_pdu(PSDU, mcs=0), "complex points"),
            (wlan.demapper, make_pdu(points[1:], mcs=0), "whole symbols of 52"),
            (wlan.demapper, make_pdu(points, mcs=0, n_avbits=104), "n_avbits is 104"),
            (wlan.demapper, make_pdu(points, mcs=0, noise_variance=0), "noise_variance is 0"),
            (wlan.demapper, make_pdu(points, mcs=0, noise_variance="x"), "a real number"),
        ):
            out, errors = run_messages([make()], [message])
            self.assertEqual(out, [])
            self.assertIn(cause, errors[0][0]["reason"])
        self.assertRaisesRegex(ValueError, "noise_variance is nan", wlan.demapper, float("nan"))


if __name__ == "__main__":
    gr_unittest.main()
