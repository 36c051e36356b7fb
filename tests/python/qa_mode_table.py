# SPDX-License-Identifier: GPL-3.0-or-later
"""Mode, metadata, options and forms all follow the tables of fields and formats.

Each test walks the tables, so it covers a new field or format without an edit.
"""

import argparse
import json
import pickle
import shutil
import sys

from gnuradio import gr_unittest, wlan
from gnuradio.wlan.cli import describe, options

import support
from qa_grc_forms import instantiate, new_block, settle

FIELDS, FORMATS = wlan.mode_fields(), wlan.mode_formats()
ALWAYS_LISTED = "format mcs bandwidth coding stbc short_gi smoothing aggregation".split()
PREVIEW = {"length", "shown_code", "shown_shortening", "shown_fit", "shown_airtime"}
GENERATOR = support.SOURCE / "scripts/grc_forms.py"


def variants():
    """Each format's default mode, and each valid one that differs from it in one field."""
    for name, info in FORMATS.items():
        yield info.defaults, {}
        for key, field in FIELDS.items():
            usual = getattr(info.defaults, key)
            values = {"mcs": info.mcs, "bandwidth": info.bandwidths}.get(key, field.choices)
            if key == "format" or name not in field.formats:
                continue
            if not values and not isinstance(usual, str):
                values = [not usual] if isinstance(usual, bool) else [usual + 1]
            for value in values:
                try:
                    if value != usual:
                        yield wlan.Mode(name, **{key: value}), {key: value}
                except ValueError:
                    pass


class qa_mode(gr_unittest.TestCase):
    def test_fields_by_keyword_position_and_pickle(self):
        for mode, changes in variants():
            values = {name: getattr(mode, name) for name in FIELDS}
            usual = {name: getattr(FORMATS[mode.format].defaults, name) for name in FIELDS}
            self.assertEqual(values, {**usual, **changes})
            copies = [wlan.Mode(*values.values()), wlan.Mode(**mode.as_dict())]
            copies += [eval(f"wlan.{mode!r}"), pickle.loads(pickle.dumps(mode))]
            self.assertEqual(set(copies), {mode})

    def test_a_format_lists_the_first_eight_fields_and_its_own(self):
        for name in FORMATS:
            own = [key for key in FIELDS if key in ALWAYS_LISTED or name in FIELDS[key].formats]
            self.assertEqual(list(wlan.Mode(name).as_dict()), own)

    def test_bad_arguments_are_named(self):
        for words, keywords, cause in [
            ([], {"msc": 1}, "no field 'msc'"),
            (["ht", 1], {"mcs": 1}, "mcs twice"),
            (["ht", "7"], {}, "mcs is '7', but must be of type int"),
            ([7], {}, "format is 7, but must be of type str"),
            ([], {"short_gi": "no"}, "short_gi is 'no', but must be of type bool"),
            ([None] * (len(FIELDS) + 1), {}, f"at most {len(FIELDS)} arguments"),
        ]:
            with self.assertRaisesRegex(TypeError, cause):
                wlan.Mode(*words, **keywords)

    def test_replace_drops_what_the_new_format_lacks(self):
        mode = wlan.Mode("ht", 5, 40, "ldpc", 1, True)
        self.assertEqual(mode.replace(mcs=2), wlan.Mode("ht", 2, 40, "ldpc", 1, True))
        self.assertEqual(mode.replace(format="non_ht"), wlan.Mode("non_ht", 5, 40))
        with self.assertRaisesRegex(ValueError, "stbc is 1"):
            mode.replace(format="non_ht", stbc=1)

    def test_metadata_carries_every_field(self):
        modes = [mode for mode, _ in variants()]
        sent = [support.make_pdu(bytes(40), **mode.as_dict()) for mode in modes]
        out, errors = support.run_messages([wlan.parameter_calculator()], sent)
        self.assertEqual(errors, [])
        found = [{key: keys[key] for key in FIELDS if key in keys} for keys, _ in out]
        self.assertEqual(found, [mode.as_dict() for mode in modes])

    def test_options_set_every_field(self):
        parser = argparse.ArgumentParser()
        options.add_mode_arguments(parser)
        for mode, changes in variants():
            words = ["--format", mode.format]
            for name, value in changes.items():
                words += [options.option_of(name)] + [str(value)] * (type(value) is not bool)
            self.assertEqual(options.mode_from(parser.parse_args(words)), mode)

    def test_per_takes_lists_of_any_field(self):
        words = "per --format ht,non_ht --bandwidth 20,40 --stbc 1 --length 9 --max-frames 1"
        status, out, errors = support.call_command(*words.split(), "--snr", "9", "--json")
        self.assertEqual(status, 0, errors)
        self.assertEqual(
            [point["curve"] for point in json.loads(out)["points"]],
            [
                "MCS 0, LDPC, STBC, 9 octets",
                "MCS 0, LDPC, 40 MHz, STBC, 9 octets",
                "non-HT 6 Mb/s, BCC, 9 octets",
                "non-HT 6 Mb/s, BCC, 40 MHz, 9 octets",
            ],
        )

    def test_words_tell_modes_apart(self):
        modes = [mode for mode, _ in variants() if mode.smoothing]
        self.assertEqual(len(set(map(describe.mode_words, modes))), len(modes))


class qa_forms(gr_unittest.TestCase):
    def test_the_committed_forms_are_up_to_date(self):
        support.run_program(sys.executable, GENERATOR, "--check")

    def test_a_stale_form_is_found_and_mended(self):
        folder = support.scratch_folder(self)
        form = folder / "wlan_transmitter.block.yml"
        shutil.copy(support.SOURCE / "grc" / form.name, form)
        good = form.read_text()
        form.write_text(good.replace("id: short_gi", "id: sgi"))
        result = support.run_program(sys.executable, GENERATOR, "--check", folder, check=False)
        self.assertIn("out of date", result.stderr)
        support.run_program(sys.executable, GENERATOR, folder)
        self.assertEqual(form.read_text(), good)

    def test_the_form_makes_each_mode_with_a_port_for_each_antenna(self):
        block = new_block("wlan_transmitter")
        usual = {key: param.get_value() for key, param in block.params.items()}
        for mode, changes in variants():
            values = {**usual, "format": mode.format}
            for name, value in changes.items():
                own = f"{mode.format}_{name}"
                values[own if own in usual else name] = value
            with self.subTest(mode):
                self.assertEqual(settle(block, values), [])
                self.assertEqual(instantiate(block).mode(), mode)
                ports = [port for port in block.active_sources if port.domain == "stream"]
                self.assertEqual(len(ports), mode.n_sts)

    def test_the_form_shows_only_the_fields_of_its_format(self):
        block = new_block("wlan_parameter_calculator")
        for name, info in FORMATS.items():
            settle(block, {"format": name})
            shown = [key for key, param in block.params.items() if param.hide != "all"]
            shown = {key.removeprefix(f"{name}_") for key in shown} - {"id", "alias", "comment"}
            own = {key for key, field in FIELDS.items() if name in field.formats}
            own -= set() if info.bandwidths[1:] else {"bandwidth"}
            self.assertEqual(shown - {"affinity", "minoutbuf", "maxoutbuf"}, own | PREVIEW)

    def test_the_form_refuses_a_bad_combination(self):
        block = new_block("wlan_parameter_calculator")
        self.assertEqual(settle(block, {"mcs": 8, "stbc": 2}), [])
        self.assertEqual(len(settle(block, {"mcs": 7})), 1)


if __name__ == "__main__":
    gr_unittest.main()
