# SPDX-License-Identifier: GPL-3.0-or-later
"""All that each release offered still works, and all that it stored still opens."""

import pickle
import re

import numpy as np
from gnuradio import gr_unittest, wlan

import interface
import stored
import waveforms
from releases import RELEASES, lost, read

import support  # releases puts it in reach.

# The defaults of forms that have changed, as (then, now). With a gap of 0, a filter holds back
# each packet's end until the next. Companion saves every parameter, so only new blocks differ.
CHANGED_DEFAULTS = {"wlan_transmitter gap": ("0", "400"), "wlan_ofdm_modulator gap": ("0", "400")}


def pins(name):
    """Each key and value in the file of that name, of every release."""
    entries = [entry for release in RELEASES for entry in read(release / name).items()]
    assert entries, name
    return entries


def stored_files(suffix):
    """Each such file of every release, and what was found in it then."""
    files = [
        (release / "stored" / name, expected)
        for release in RELEASES
        for name, expected in read(release / "stored.json").items()
        if name.endswith(suffix)
    ]
    assert files, suffix
    return files


def accepts_the_same_calls(pinned, today):
    """Arguments may be appended with a default, and an argument may gain a default."""

    def split(words):
        star = words.index("*") if "*" in words else len(words)
        return words[:star], words[star + 1 :]

    def same(old, new):
        return old in (new, new.partition("=")[0])

    (old, old_keywords), (new, new_keywords) = split(pinned), split(today)
    rest = new[len(old) :] + new_keywords
    return (
        len(new) >= len(old)
        and all(map(same, old, new))
        and all(any(same(word, other) for other in rest) for word in old_keywords)
        and all("=" in word or word == "**" or word in old_keywords for word in rest)
    )


class qa_released(gr_unittest.TestCase):
    maxDiff = None

    def assert_kept(self, pinned, today):
        self.assertEqual(list(lost(pinned, today)), [])

    def assert_choices_kept(self, pinned, today):
        """An entry without choices takes any value."""
        old, new = pinned.pop("choices", []), today.get("choices")
        if new:
            self.assertEqual([choice for choice in old if choice not in new], [])

    def test_python_names_and_arguments(self):
        today = interface.python_names()
        for name, arguments in pins("python.json"):
            with self.subTest(name):
                self.assertTrue(name in today, "it is gone")
                if arguments is None:
                    self.assertIsNone(today[name])
                else:
                    kept = accepts_the_same_calls(arguments, today[name])
                    self.assertTrue(kept, f"it took {arguments}, and takes {today[name]}")

    def test_grc_parameters_and_ports(self):
        today = interface.grc_forms()
        for name, pinned in pins("grc.json"):
            with self.subTest(name):
                self.assertTrue(name in today, "it is gone")
                self.assert_choices_kept(pinned, today[name])
                if name in CHANGED_DEFAULTS and pinned["default"] == CHANGED_DEFAULTS[name][0]:
                    pinned["default"] = CHANGED_DEFAULTS[name][1]
                self.assert_kept(pinned, today[name])

    def test_command_options(self):
        today = interface.command_options()
        for name, pinned in pins("command.json"):
            with self.subTest(name):
                self.assertTrue(name in today, "it is gone")
                self.assert_choices_kept(pinned, today[name])
                if pinned.get("required"):
                    del pinned["required"]
                # None stands for a default that the command works out.
                if pinned and None in (pinned["default"], today[name]["default"]):
                    del pinned["default"]
                self.assert_kept(pinned, today[name])

    def test_metadata_keys(self):
        today = interface.metadata_keys()
        for name, pinned in pins("metadata.json"):
            with self.subTest(name):
                self.assert_kept(pinned, today[name])

    def test_header_paths(self):
        for release in RELEASES:
            for path in re.findall(r"<(gnuradio/wlan/.*)>", (release / "names.cc").read_text()):
                self.assertTrue((support.SOURCE / "include" / path).is_file(), path)

    def test_the_waveform_of_every_mode(self):
        for release in RELEASES:
            for case, digest in waveforms.read(release / "waveforms.npz"):
                error = np.abs(waveforms.digest(case) - digest).max()
                self.assertLess(error, waveforms.TOLERANCE, case)

    def test_commands_read_stored_files_and_write_the_same_contents(self):
        for release in RELEASES:
            old, new = release / "stored", support.scratch_folder(self)
            expected = read(release / "stored.json")
            for command in expected["writers"] + expected["readers"]:
                stored.run(command, old, new)
            for name in expected["written"]:
                with self.subTest(name):
                    self.assert_kept(stored.contents(old / name), stored.contents(new / name))

    def test_stored_captures(self):
        for path, expected in stored_files(".pcap"):
            self.assert_kept(expected, stored.attributes(list(wlan.PcapReader(path))))

    def test_stored_pickles_load_and_can_be_stored_again(self):
        for path, expected in stored_files(".pickle"):
            with self.subTest(path.name):
                value = pickle.loads(path.read_bytes())
                self.assertEqual(type(value).__name__, path.stem)
                self.assert_kept(expected, stored.attributes(value))
                self.assert_kept(expected, stored.attributes(pickle.loads(pickle.dumps(value))))

    def test_saved_flowgraphs(self):
        for path, expected in stored_files(".grc"):
            with self.subTest(path.name):
                self.assert_kept(expected, stored.flowgraph(path))

    def test_a_flowgraph_saved_with_no_gap_keeps_its_samples(self):
        graph = stored.open_flowgraph(RELEASES[0] / "stored/forms.grc")
        pdus = [support.make_pdu(stored.FRAME)] * 2

        def sent(block):
            made = eval(block.templates.render("make"), {**graph.namespace, "wlan": wlan})
            stages = [wlan.parameter_calculator(), wlan.scrambler(), wlan.ldpc_encoder()]
            chain = [made] if block.key == "wlan_transmitter" else [*stages, made]
            return support.run_to_samples(chain, pdus)[0]

        for key in ("wlan_transmitter", "wlan_ofdm_modulator"):
            with self.subTest(key):
                saved = next(block for block in graph.blocks if block.key == key)
                new = graph.new_block(key)
                new.params["id"].set_value(f"new_{key}")
                graph.rewrite()
                old, spaced = np.reshape(sent(saved), (2, -1)), np.reshape(sent(new), (2, -1))
                self.assertEqual(old.shape[1], wlan.waveform_size(len(stored.FRAME), wlan.Mode()))
                np.testing.assert_array_equal(spaced, np.pad(old, ((0, 0), (0, 400))))


if __name__ == "__main__":
    gr_unittest.main()
