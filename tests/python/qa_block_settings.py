# SPDX-License-Identifier: GPL-3.0-or-later
"""What a form can set: the EDMG header's fields, a fixed LDPC code and a packet's sizes."""

import pickle

import numpy as np
import pmt
from gnuradio import blocks, gr, gr_unittest, wlan

import support
from support import make_pdu, run_messages


def unpacked(metadata, octets):
    return np.unpackbits(np.frombuffer(octets, np.uint8), bitorder="little")[: metadata["n_bits"]]


class qa_edmg_fields(gr_unittest.TestCase):
    def headers(self, block, *messages):
        """The fields that are not zero, read back from each coded header."""
        out, errors = run_messages([block], messages)
        found = []
        for metadata, octets in out:
            shape = metadata["nsts"], 2, -1
            bits = unpacked(metadata, octets).reshape(shape)
            decoded = wlan.edmg_header_a_decode(bits, 93, "sc", metadata["ncb"], metadata["nsts"])
            self.assertTrue(decoded.ok)
            found.append({k: v for k, v in wlan.edmg_unpack_fields(decoded.bits).items() if v})
        return found, [metadata["reason"] for metadata, _ in errors]

    def test_metadata_overrides_the_fields_for_one_header(self):
        fields = {"base_mcs": 12, "psdu_length": 1000, "bw": 6, "n_ss": 1}
        found, errors = self.headers(
            wlan.edmg_header_encoder(fields=fields),
            make_pdu(b"", base_mcs=3, long_ldpc=True, trn_length=9),
            make_pdu(b""),
        )
        self.assertEqual(errors, [])
        changed = {**fields, "base_mcs": 3, "long_ldpc": 1, "trn_length": 9}
        self.assertEqual(found, [changed, fields])

    def test_the_bandwidth_and_the_streams_follow_the_mode(self):
        block = wlan.edmg_header_encoder(ncb=2, nsts=4, fields={"bw": None})
        found, _ = self.headers(block, make_pdu(b""), make_pdu(b"", ncb=3, stbc=1))
        self.assertEqual(found, [{"bw": 3, "n_ss": 4}, {"bw": 7, "n_ss": 2, "stbc": 1}])

    def test_a_packed_header_is_sent_as_it_is(self):
        packed = np.packbits(wlan.edmg_pack_fields(base_mcs=7), bitorder="little").tobytes()
        block = wlan.edmg_header_encoder(fields={"base_mcs": 1})
        found, _ = self.headers(block, make_pdu(packed, psdu_length=5))
        self.assertEqual(found, [{"base_mcs": 7, "n_ss": 1}])

    def test_a_psdu_gives_its_length(self):
        block = wlan.edmg_header_encoder(psdu_input=True)
        block.set_fields({"psdu_length": 5})
        found, _ = self.headers(block, make_pdu(bytes(14)), make_pdu(bytes(3000)))
        self.assertEqual([fields["psdu_length"] for fields in found], [14, 3000])

    def test_what_does_not_fit_is_refused_by_name(self):
        for fields, cause in (({"mcs": 1}, 'no field "mcs"'), ({"bw": 256}, "bw is 256")):
            self.assertRaisesRegex(ValueError, cause, wlan.edmg_header_encoder, fields=fields)
        bad = make_pdu(b"", base_mcs=32), make_pdu(b"", base_mcs=True), make_pdu(b"", ncb=40)
        found, errors = self.headers(wlan.edmg_header_encoder(fields={}), *bad, make_pdu(b"abc"))
        self.assertEqual((found, len(errors)), ([], 4))
        for reason, cause in zip(errors, ("base_mcs is 32", "base_mcs is #t", "40", "or none")):
            self.assertIn(cause, reason)


class qa_fixed_code(gr_unittest.TestCase):
    CODE = wlan.LdpcCode.ht(648, "2/3")

    def test_whole_words_give_plain_codewords(self):
        data = bytes(range(108))
        out, _ = run_messages([wlan.ldpc_encoder(code=self.CODE)], [make_pdu(data)])
        words = np.frombuffer(data, np.uint8).reshape(2, 54)
        self.assertEqual(out[0][1], self.CODE.encode_packed(words).tobytes())

    def test_the_decoder_follows_the_parameters_and_stale_ones_go(self):
        chain = [wlan.parameter_calculator(), wlan.scrambler(), wlan.ldpc_encoder(code=self.CODE)]
        psdu = bytes(range(100))
        ((metadata, octets),), _ = run_messages(chain, [make_pdu(psdu)])
        wanted = dict(n_cw=2, l_ldpc=648, rate="2/3", n_shrt=48, n_punc=0, n_rep=0, n_bits=1248)
        self.assertEqual({key: metadata[key] for key in wanted}, wanted)
        self.assertFalse({"n_sym", "extra_symbol"} & set(metadata))
        soft = np.float32(unpacked(metadata, octets)) - np.float32(0.5)
        del metadata["n_bits"]
        out, _ = run_messages([wlan.ldpc_decoder()], [make_pdu(soft, **metadata)])
        self.assertEqual(out[0][1], psdu)

    def test_other_codes_and_empty_pdus_are_refused(self):
        dmg = wlan.LdpcCode.dmg(672, "1/2")
        self.assertRaisesRegex(ValueError, "not an HT code", wlan.ldpc_encoder, code=dmg)
        _, errors = run_messages([wlan.ldpc_encoder(code=self.CODE)], [make_pdu(b"")])
        self.assertIn("bit count is 0", errors[0][0]["reason"])


class qa_sizes(gr_unittest.TestCase):
    def test_the_standards_first_ldpc_example(self):
        sizes = wlan.PacketSizes(100, wlan.Mode(mcs=4))
        found = sizes.n_cw, sizes.l_ldpc, sizes.n_shrt, sizes.n_punc, sizes.n_rep, sizes.n_sym
        self.assertEqual(found, (1, 1944, 642, 54, 0, 6))
        self.assertAlmostEqual(sizes.airtime * 1e6, 36 + 6 * 4)
        self.assertEqual(sizes.code, wlan.LdpcCode.ht(1944, "3/4"))

    def test_the_standards_bcc_example(self):
        sizes = wlan.PacketSizes(100, wlan.Mode("non_ht", 5))
        self.assertEqual((sizes.n_sym, sizes.n_cw, sizes.n_samples), (6, None, 880))

    def test_from_sizes(self):
        found = wlan.LdpcParameters.from_sizes("1/2", 1136, 2304, extra_bits=256)
        self.assertEqual((found.n_cw, found.l_ldpc, found.n_shrt), (2, 1296, 160))
        self.assertEqual(pickle.loads(pickle.dumps(found)), found)
        first = wlan.LdpcParameters.from_sizes("3/4", 816, 1248)
        self.assertEqual((first.n_shrt, first.n_punc, first.codewords), (642, 54, [(816, 432, 0)]))
        self.assertRaisesRegex(ValueError, "n_pld", wlan.LdpcParameters.from_sizes, "1/2", 9, 8)


class qa_send(gr_unittest.TestCase):
    def test_it_makes_pdus_and_finish_ends_the_graph(self):
        graph, block, sink = gr.top_block(), wlan.parameter_calculator(), blocks.message_debug()
        graph.msg_connect(block, "out", sink, "store")
        graph.msg_connect(block, "error", sink, "store")
        graph.start()
        block.send(b"abc", mcs=np.int64(3), coding="bcc", short_gi=True, note=pmt.from_long(7))
        block.send(np.array([0.5, -1]))
        block.send(np.array([1j]))
        self.assertRaises(ValueError, block.send, [256])
        block.finish()
        support.wait_for_end(graph)
        (keys, octets), (_, floats), (_, points) = support.stored(sink)
        found = octets, keys["mcs"], keys["coding"], keys["short_gi"], keys["note"]
        self.assertEqual(found, (b"abc", 3, "bcc", True, 7))
        self.assertEqual((floats.dtype, list(floats)), (np.float32, [0.5, -1]))
        self.assertEqual((points.dtype, list(points)), (np.complex64, [1j]))


if __name__ == "__main__":
    gr_unittest.main()
