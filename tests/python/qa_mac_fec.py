# SPDX-License-Identifier: GPL-3.0-or-later
"""The 802.11e MAC FEC in numpy and in blocks, against a model with its own Reed-Solomon."""

import json
import zlib

import numpy as np
from gnuradio import gr_unittest, wlan
from hypothesis import given, settings
from hypothesis import strategies as st

from support import SOURCE, compile_flowgraph, make_pdu, run_messages, run_program, scratch_folder

TABLE = json.loads((SOURCE / "tests/data/mac_fec_example.json").read_text())
EXAMPLE = {name: bytes.fromhex(text) for name, text in TABLE.items() if name != "about"}
FRAME = EXAMPLE["frame"]

POWERS = [1]
while len(POWERS) < 255:
    POWERS.append(POWERS[-1] << 1 ^ (0x11D if POWERS[-1] & 0x80 else 0))
LOGS = {value: power for power, value in enumerate(POWERS)}


def times(a, b):
    return POWERS[(LOGS[a] + LOGS[b]) % 255] if a and b else 0


GENERATOR = [1]
for root in POWERS[1:17]:
    GENERATOR = [a ^ times(b, root) for a, b in zip([*GENERATOR, 0], [0, *GENERATOR])]


def mirrored(octets):
    return bytes(int(f"{octet:08b}"[::-1], 2) for octet in octets)


def with_parity(block):
    rest = [0] * 16
    for symbol in mirrored(block):
        factor = symbol ^ rest[0]
        rest = [r ^ times(factor, g) for r, g in zip([*rest[1:], 0], GENERATOR[1:])]
    return block + mirrored(rest)


def filtered(octets, inverse, bit_numbers):
    past, out = [0] * 7, bytearray(len(octets))
    for i, octet in enumerate(octets):
        for number in bit_numbers:
            x = (octet >> number) & 1
            y = x ^ past[3] ^ past[6]
            past = [y if inverse else x, *past[:6]]
            out[i] |= y << number
    return bytes(out)


def model(frame, precoded, mirrored_crc, bit_numbers=range(8)):
    def crc(octets):
        value = zlib.crc32(octets).to_bytes(4, "little")
        return mirrored(value) if mirrored_crc else value

    padded = frame if frame[1] & 3 == 3 else frame[:24] + b"\xff" * 6 + frame[24:]
    data = (filtered(padded, False, bit_numbers) if precoded else padded) + crc(padded)
    blocks = [data[:32], *(data[i : i + 208] for i in range(32, len(data), 208))]
    encoded = b"".join(map(with_parity, blocks))
    sent = filtered(encoded, True, bit_numbers) if precoded else encoded
    return sent + crc(sent)


class Functions(gr_unittest.TestCase):
    def test_faulty_filters_explain_the_published_precoded_frame(self):
        published = EXAMPLE["published_precoded_7bit"]
        self.assertEqual(model(FRAME, True, True, bit_numbers=range(7, 0, -1)), published)
        self.assertFalse(wlan.mac_fec_decode(published, precoded=True, mirrored_crc=True).ok)

    @settings(derandomize=True, deadline=None, database=None, max_examples=60)
    @given(st.integers(0x80, 0xFF), st.integers(30, 500), st.booleans(), st.booleans())
    def test_any_frame_follows_the_model_and_decodes(self, flags, size, precoded, mirrored_crc):
        frame = bytes([0x88, flags]) + np.random.default_rng(size).bytes(size)
        psdu = wlan.mac_fec_encode(frame, precoded, mirrored_crc)
        self.assertEqual(psdu, model(frame, precoded, mirrored_crc))
        self.assertEqual(psdu, wlan.mac_fec_stages(frame, precoded, mirrored_crc)["coded"])
        result = wlan.mac_fec_decode(psdu, precoded, mirrored_crc)
        self.assertEqual((result.ok, result.frame, result.corrected), (True, frame, 0))

    def test_a_wrong_setting_is_named(self):
        needs = {"published_plain": "mirrored_crc", "computed_precoded": "precoded"}
        for name, setting in needs.items():
            result = wlan.mac_fec_decode(EXAMPLE[name])
            self.assertFalse(result)
            self.assertIn(f"check the setting of {setting}", result.reason)


class Blocks(gr_unittest.TestCase):
    def test_the_encoder_takes_a_frame_with_or_without_its_fcs(self):
        with_fcs = FRAME + zlib.crc32(FRAME).to_bytes(4, "little")
        messages = [
            make_pdu(FRAME, note="kept"),
            make_pdu(FRAME, crc_included=True),
            make_pdu(b"\x88\x00" + FRAME[2:]),
            make_pdu(with_fcs, crc_included=True),
        ]
        out, errors = run_messages([wlan.mac_fec_encoder(mirrored_crc=True)], messages)
        self.assertEqual([octets for _, octets in out], [EXAMPLE["published_plain"]] * 2)
        self.assertEqual(out[0][0], {"note": "kept", "crc_included": True})
        self.assertIn("does not end in its FCS", errors[0][0]["reason"])
        self.assertIn("FEC bit", errors[1][0]["reason"])

    def test_the_encoder_can_follow_the_frame_builder(self):
        chain = [
            wlan.frame_builder("qos_data"),
            wlan.mac_fec_encoder(precoded=True, set_fec_bit=True),
            wlan.mac_fec_decoder(precoded=True),
        ]
        [(_, frame)], _ = run_messages(chain, [make_pdu(b"payload")])
        self.assertEqual((frame[:2], frame[-7:]), (b"\x88\x80", b"payload"))

    def test_the_decoder_counts_and_sends_failures_to_the_error_port(self):
        psdu = EXAMPLE["computed_plain"]
        messages = [
            make_pdu(b"\xaa" * 3 + psdu[3:]),
            make_pdu(psdu[:60] + b"\xaa" * 9 + psdu[69:]),
            make_pdu(psdu[:-4], crc_included=False),
        ]
        block = wlan.mac_fec_decoder()
        out, [(keys, _)] = run_messages([block], messages)
        self.assertEqual(out, [({"crc_included": False, "corrected": n}, FRAME) for n in (3, 0)])
        self.assertEqual(keys["reason"], "body block 1 has more than 8 wrong octets")
        self.assertEqual(block.corrected(), 3)

    def test_the_example_repairs_its_frame(self):
        program = compile_flowgraph(SOURCE / "examples/mac_fec.grc", scratch_folder(self))
        printed = run_program(*program).stdout
        self.assertIn("(corrected . 14)", printed)
        self.assertIn(b"Joy, b".hex(" "), printed)


if __name__ == "__main__":
    gr_unittest.main()
