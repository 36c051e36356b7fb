# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks from a PSDU to its waveform, alone and in their chain."""

import numpy as np
import pmt
from gnuradio import gr_unittest, wlan

from support import make_pdu, published_example, run_messages, run_to_samples


def bits_of(pdu):
    metadata, octets = pdu
    bits = np.unpackbits(np.frombuffer(octets, np.uint8), bitorder="little")
    return "".join(map(str, bits[: metadata["n_bits"]]))


def coding_chain(mode, **scrambling):
    encoder = wlan.ldpc_encoder() if mode.coding == "ldpc" else wlan.bcc_encoder()
    return [wlan.parameter_calculator(mode), wlan.scrambler(**scrambling), encoder]


def both_transmitters(mode):
    return [*coding_chain(mode), wlan.ofdm_modulator()], [wlan.transmitter(mode)]


def expected_samples(*frames):
    return 0.18 * np.concatenate([wlan.transmit(*frame) for frame in frames], axis=1)


class qa_coding_blocks(gr_unittest.TestCase):
    def test_published_examples_after_each_block(self):
        for name, mode in {
            "ldpc_example_1": wlan.Mode(mcs=4),
            "ldpc_example_2": wlan.Mode(mcs=1, bandwidth=40, stbc=1),
            "bcc_example": wlan.Mode("non_ht", 5),
        }.items():
            table = published_example(name)
            frame = make_pdu(bytes.fromhex(table["psdu_hex"]), label="mine")
            calculated, scrambled, coded = (
                run_messages(coding_chain(mode)[:count], [frame])[0][0] for count in (1, 2, 3)
            )
            self.assertEqual(calculated[1].hex(), table["psdu_hex"])
            self.assertEqual(bits_of(scrambled), table["scrambled"])
            self.assertEqual(bits_of(coded), table["coded"])
            keys = {**table.get("parameters", {}), **mode.as_dict(), "label": "mine"}
            for metadata, _ in (calculated, coded):
                self.assertEqual({key: metadata[key] for key in keys}, keys)

    def test_every_method_gives_the_published_bits(self):
        table = published_example("ldpc_example_1")
        for method in ("1a", "1b", "2"):
            chain = [*coding_chain(wlan.Mode(mcs=4))[:2], wlan.ldpc_encoder(method=method)]
            out, _ = run_messages(chain, [make_pdu(bytes.fromhex(table["psdu_hex"]))])
            self.assertEqual(bits_of(out[0]), table["coded"])

    def test_seed_advances_past_127_and_not_for_own_or_refused_frames(self):
        frames = [make_pdu(b"a"), make_pdu(b"a", scrambler_seed=5), make_pdu(b"")]
        out, _ = run_messages([wlan.scrambler(126, advance_seed=True)], frames + frames[:1] * 2)
        seeds = [126, 5, 127, 1]
        self.assertEqual([metadata["scrambler_seed"] for metadata, _ in out], seeds)
        for pdu, seed in zip(out, seeds):
            expected = wlan.stages(b"a", wlan.Mode(), seed)["scrambled"]
            self.assertEqual(bits_of(pdu), "".join(map(str, expected)))

    def test_bit_pdu_is_scrambled_bare(self):
        out, _ = run_messages([wlan.scrambler(127)], [make_pdu(bytes(2), n_bits=11)])
        self.assertEqual(bits_of(out[0]), "00001110111")

    def test_a_block_out_of_place_says_what_is_missing(self):
        ldpc, bcc = wlan.Mode(), wlan.Mode(coding="bcc")
        for cause, chain in [
            ("parameter_calculator", [wlan.scrambler(), wlan.ldpc_encoder()]),
            ("parameter_calculator", [wlan.scrambler(), wlan.bcc_encoder()]),
            ("scrambler", [wlan.parameter_calculator(), wlan.ldpc_encoder()]),
            ('needs "ldpc"', [*coding_chain(bcc)[:2], wlan.ldpc_encoder()]),
            ('needs "bcc"', [*coding_chain(ldpc)[:2], wlan.bcc_encoder()]),
        ]:
            out, errors = run_messages(chain, [make_pdu(b"frame")])
            self.assertEqual((out, len(errors)), ([], 1))
            self.assertIn(cause, errors[0][0]["reason"])

    def test_bad_settings_raise(self):
        for cause, call in {
            "seed is 0": lambda: wlan.scrambler(seed=0),
            "seed is 128": lambda: wlan.transmitter().set_seed(128),
            "method": lambda: wlan.ldpc_encoder("3"),
            "level is 2": lambda: wlan.ofdm_modulator(level=2),
        }.items():
            with self.subTest(cause), self.assertRaisesRegex(ValueError, cause):
                call()


class qa_waveform_blocks(gr_unittest.TestCase):
    def test_longest_burst_streams_whole_and_tagged(self):
        mode = wlan.Mode(mcs=7, bandwidth=40)
        frames = [b"short", np.random.default_rng(1).bytes(65535), b"short"]
        expected = expected_samples(*((frame, mode) for frame in frames))
        sizes = [wlan.transmit(frame, mode).shape[1] for frame in frames]
        ends = np.cumsum(sizes)
        for chain in both_transmitters(mode):
            samples, tags, errors = run_to_samples(chain, map(make_pdu, frames))
            np.testing.assert_array_equal(samples, expected)
            self.assertEqual(errors, [])
            for key, offsets, values in [
                ("packet_len", ends - sizes, sizes),
                ("tx_sob", ends - sizes, [True] * 3),
                ("tx_eob", ends - 1, [True] * 3),
            ]:
                found = [(offset, value) for offset, name, value in tags[0] if name == key]
                self.assertEqual(found, list(zip(offsets, values)), key)

    def test_metadata_overrides_one_frame(self):
        usual = wlan.Mode(mcs=2, coding="bcc", short_gi=True)
        frames = [
            make_pdu(b"one", format="non_ht", mcs=7, scrambler_seed=1),
            pmt.cons(pmt.PMT_NIL, pmt.init_u8vector(3, list(b"two"))),
        ]
        expected = expected_samples((b"one", wlan.Mode("non_ht", 7), 1), (b"two", usual))
        for chain in both_transmitters(usual):
            np.testing.assert_array_equal(run_to_samples(chain, frames)[0], expected)

    def test_bad_messages_leave_their_neighbours_whole(self):
        bad = [
            ("empty", make_pdu(b"")),
            ("65536", make_pdu(bytes(65536))),
            ("5484 us", make_pdu(bytes(5000))),
            ("must be a PDU", pmt.intern("text")),
            ("not a PDU", pmt.cons(pmt.from_long(1), pmt.make_u8vector(4, 0))),
            ("u8vector", make_pdu(np.zeros(4, np.float32))),
            ("mcs is the string", make_pdu(b"x", mcs="7")),
            ("short_gi is 1", make_pdu(b"x", short_gi=1)),
            ("mcs is 32", make_pdu(b"x", mcs=32)),
            ("antennas", make_pdu(b"x", mcs=8)),
            ("seed is 0", make_pdu(b"x", scrambler_seed=0)),
            ("tx_time", make_pdu(b"x", tx_time="soon")),
        ]
        good = [bytes([i]) * (i + 1) for i in range(len(bad) + 1)]
        messages = [make_pdu(good[0])]
        for (_, message), frame in zip(bad, good[1:]):
            messages += [message, make_pdu(frame)]
        expected = expected_samples(*((frame, wlan.Mode()) for frame in good))
        for chain in both_transmitters(wlan.Mode()):
            samples, _, errors = run_to_samples(chain, messages)
            np.testing.assert_array_equal(samples, expected)
            self.assertEqual(sum(block.errors() for block in chain), len(bad))
            self.assertEqual(chain[-1].frames(), len(good))
            for cause, _ in bad:
                self.assertEqual(sum(cause in keys["reason"] for keys, _ in errors), 1, cause)


if __name__ == "__main__":
    gr_unittest.main()
