# SPDX-License-Identifier: GPL-3.0-or-later
"""The type stubs against the compiled module."""

import ast
import sys
import typing

import numpy as np
from gnuradio import fec, gr_unittest, wlan
from numpy.typing import NDArray

import support

STUBS = support.SOURCE / "python/wlan/wlan_python.pyi"
SCRIPT = support.SOURCE / "scripts/stubs.py"


def check(path):
    return support.run_program(sys.executable, SCRIPT, "--check", path, check=False)


def fits(value, kind):
    origin, parts = typing.get_origin(kind), typing.get_args(kind)
    if origin is NDArray:  # An alias of its own in numpy 2.5.
        return isinstance(value, np.ndarray) and value.dtype == parts[0]
    if origin is np.ndarray:
        return isinstance(value, np.ndarray) and value.dtype == typing.get_args(parts[1])[0]
    if origin is dict:
        return all(fits(k, parts[0]) and fits(v, parts[1]) for k, v in value.items())
    if origin is list:
        return isinstance(value, list) and all(fits(item, parts[0]) for item in value)
    if origin is tuple:
        return len(value) == len(parts) and all(map(fits, value, parts))
    if parts:
        return any(fits(value, part) for part in parts)
    return kind is typing.Any or isinstance(value, kind)


class qa_stubs(gr_unittest.TestCase):
    def test_they_agree_with_the_module_and_nothing_is_vague(self):
        result = check(STUBS)
        self.assertEqual(result.returncode, 0, result.stderr)

    def test_a_disagreement_is_reported(self):
        text = STUBS.read_text().replace("seed: int = 93", "seed: int = 1")
        text = text.replace("def scramble(bits: _Octets", "def scramble(bits: object")
        path = support.scratch_folder(self) / "stale.pyi"
        path.write_text(text.replace("def vector_paths(", "def paths("))
        report = check(path).stderr
        for fault in ("scramble.bits is object", "+def vector_paths(", "seed: int = 1"):
            self.assertIn(fault, report)

    def test_the_result_types_written_by_hand_are_true(self):
        mode, code, header = wlan.Mode(), wlan.LdpcCode.ht(648, "1/2"), bytes(14)
        frame = bytearray(wlan.data_frame(bytes(40), tid=0)[:-4])
        frame[1] |= 0x80
        psdu = wlan.beacon_frame()
        tones = wlan.edmg_header_a(header, 1, "ofdm")
        objects = [
            mode,
            tones,
            code.decode(np.ones((2, 648))),
            wlan.decode(wlan.encode(psdu, mode) - 0.5, len(psdu), mode),
            wlan.ldpc_parameters(100, mode),
            wlan.receive(wlan.transmit(psdu, mode), constellation=True)[0],
            wlan.StreamReceiver(),
        ]
        results = {
            "Mode.as_dict": mode.as_dict(),
            "receiver.counts": wlan.receiver().counts(),
            "edmg_field_layout": wlan.edmg_field_layout(),
            "edmg_guards": wlan.edmg_guards(),
            "edmg_ofdm_samples": wlan.edmg_ofdm_samples(tones.symbols),
            "edmg_pack_fields": wlan.edmg_pack_fields(),
            "edmg_unpack_fields": wlan.edmg_unpack_fields(header),
            "ldpc_fec_decoder": wlan.ldpc_fec_decoder(code),
            "ldpc_fec_encoder": wlan.ldpc_fec_encoder(code),
            "mac_fec_stages": wlan.mac_fec_stages(frame),
            "split_ampdu": wlan.split_ampdu(wlan.aggregate([psdu])),
            "stages": wlan.stages(psdu, mode),
        }
        for made in objects:
            for name, member in vars(type(made)).items():
                if isinstance(member, property):
                    results[f"{type(made).__name__}.{name}"] = getattr(made, name)

        sys.path.append(str(SCRIPT.parent))
        from stubs import hand_written

        written = dict(hand_written(ast.parse(STUBS.read_text())))
        names = {**vars(wlan), **vars(typing), "fec": fec, "np": np, "NDArray": NDArray}
        for name, value in results.items():
            with self.subTest(name):
                self.assertTrue(fits(value, eval(written[f"{name}.return"], names)), repr(value))


if __name__ == "__main__":
    gr_unittest.main()
