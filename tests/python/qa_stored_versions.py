# SPDX-License-Identifier: GPL-3.0-or-later
"""Pickles and CMake projects that meet another version of gr-wlan."""

import dataclasses
import pickle

import numpy as np
from gnuradio import gr_unittest, wlan
from gnuradio.wlan.radios import Sent

import support


def with_state(kind, state):
    value = kind.__new__(kind)
    value.__setstate__(state)
    return value


def recording():
    return np.pad(wlan.transmit(wlan.data_frame(b"stored"), wlan.Mode(mcs=3))[0], 200)


def packet():
    return wlan.receive(recording())[0]


def one_of_each():
    mode, code = wlan.Mode(mcs=3), wlan.LdpcCode.ht(648, "1/2")
    rates = wlan.error_rates(wlan.PsduLink(mode, 10), 20, max_frames=1, workers=1)
    (curve,) = rates.curves
    analysis = wlan.analyze(recording())
    return [
        *(mode, code, wlan.ldpc_parameters(10, mode), packet(), Sent(1, 0, False)),
        *(code.decode(np.ones(648)), wlan.decode(wlan.encode(b"x", mode) - 0.5, 1, mode)),
        *(wlan.CodeLink(code), wlan.WaveformLink(mode), curve.link, curve, curve.points[0], rates),
        *(wlan.PacketSizes(10, mode), wlan.User(b"x", 5, mcs=2), wlan.Mode("eht", 13, 320)),
        *(analysis, analysis.packets[0], analysis.tests[0]),
    ]


class qa_pickles(gr_unittest.TestCase):
    def test_each_has_a_version_and_refuses_a_later_one(self):
        values = one_of_each()
        for value in values:
            with self.subTest(type(value).__name__):
                state = value.__getstate__()
                self.assertEqual(state["pickle_version"], 1)
                self.assertEqual(repr(pickle.loads(pickle.dumps(value))), repr(value))
                with self.assertRaisesRegex(ValueError, "version 2, but this gr-wlan reads up to"):
                    with_state(type(value), {**state, "pickle_version": 2})
        exported = {kind for kind in vars(wlan).values() if dataclasses.is_dataclass(kind)}
        self.assertLessEqual(exported, set(map(type, values)))

    def test_a_field_that_was_not_stored_takes_its_default(self):
        link = wlan.WaveformLink(wlan.Mode(), cfo=1e3)
        for value, name, default in [
            (wlan.Mode(mcs=3, smoothing=False), "smoothing", True),
            (packet(), "scrambler_seed", 0),
            (link, "cfo", 0.0),
            (wlan.ErrorCurve(link, "snr", [None]), "points", []),
        ]:
            state = value.__getstate__()
            self.assertNotEqual(state.pop(name), default)
            self.assertEqual(getattr(with_state(type(value), state), name), default)

    def test_a_mode_takes_every_protocol(self):
        mode = wlan.Mode("non_ht", 5, 40)
        for protocol in range(pickle.HIGHEST_PROTOCOL + 1):
            self.assertEqual(pickle.loads(pickle.dumps(mode, protocol)), mode)


class qa_find_package(gr_unittest.TestCase):
    def finds(self, asked, installed):
        """Asks our own version file, with another version written into it."""
        folder = support.scratch_folder(self)
        name = "gnuradio-wlanConfigVersion.cmake"
        text = (support.BUILD / "config" / name).read_text()
        self.assertIn(f'"{wlan.__version__}"', text)
        (folder / name).write_text(text.replace(f'"{wlan.__version__}"', f'"{installed}"'))
        (folder / "gnuradio-wlanConfig.cmake").touch()
        script = f'find_package(gnuradio-wlan {asked} REQUIRED PATHS "{folder}" NO_DEFAULT_PATH)'
        (folder / "ask.cmake").write_text(script)
        return support.run_program("cmake", "-P", folder / "ask.cmake", check=False).returncode == 0

    def test_any_later_version_will_do(self):
        for installed in ("0.1.0", "0.2.0", "1.0.0", "7.3.1"):
            self.assertTrue(self.finds("0.1", installed), installed)

    def test_an_earlier_version_will_not(self):
        self.assertFalse(self.finds("1.0", "0.9.0"))


if __name__ == "__main__":
    gr_unittest.main()
