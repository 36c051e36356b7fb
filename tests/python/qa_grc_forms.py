# SPDX-License-Identifier: GPL-3.0-or-later
"""Every block's GRC form, with each choice of each drop-down, and every example."""

import functools
import itertools
import logging
import os
import re
import runpy
from types import SimpleNamespace

import numpy as np
import pmt
from gnuradio import gr, gr_unittest, wlan

import support

FORMS = sorted(path.name.split(".")[0] for path in (support.SOURCE / "grc").glob("*.block.yml"))
# GRC adds these to every form.
COMMON = {"id", "alias", "affinity", "minoutbuf", "maxoutbuf", "comment"}


@functools.cache
def platform():
    """GRC with our forms, and only those of its own that a bare flowgraph needs."""
    support.need_module("gnuradio.grc")
    from gnuradio.grc.core import Messages
    from gnuradio.grc.core.platform import Platform

    Messages.MESSENGERS_LIST.clear()  # It would miss a Throttle in each flowgraph.
    parts = gr.major_version(), gr.api_version(), gr.minor_version()
    loaded = Platform(version=gr.version(), version_parts=parts, prefs=gr.prefs())
    needed = re.compile(r"/((options|variable|blocks_file_s\w+)\.block|\w+\.domain)\.yml$")
    files = [path for path in loaded._iter_files_in_block_path() if needed.search(path)]
    faults = []
    handler = logging.Handler(logging.WARNING)
    handler.emit = lambda record: faults.append(record.getMessage())
    logging.getLogger("gnuradio.grc").addHandler(handler)
    loaded.build_library([*files, str(support.SOURCE / "grc")])
    assert not [fault for fault in faults if "wlan" in fault], faults
    return loaded


def new_block(form):
    graph = platform().make_flow_graph()
    graph.options_block.params["id"].set_value("probe")
    graph.options_block.params["generate_options"].set_value("no_gui")
    block = graph.new_block(form)
    block.graph = graph  # GRC itself holds it only weakly.
    block.params["id"].set_value("block")
    for param in block.params.values():
        if param.dtype == "file_save":
            param.set_value(f"{param.key}.out")
    return block


def settle(block, values):
    """Fills in the form as a user would. Returns GRC's complaints, but for open ports."""
    for key, value in values.items():
        block.params[key].set_value(value)
    block.graph.rewrite()
    block.validate()
    return [text for _, text in block.iter_error_messages() if "not connected" not in text]


def drop_downs(block):
    return {key: list(param.options) for key, param in block.params.items() if param.options}


def choose(block, usual, key, choice):
    """Makes a choice, and as few others as it takes for it to be shown and allowed."""
    others = [(k, c) for k, choices in drop_downs(block).items() if k != key for c in choices]
    if key in ("bandwidth", "vht") and "channel" in block.params:  # VHT is for 5 GHz.
        others.insert(0, ("channel", "36"))
    if key == "band":  # No channel number is in every band.
        others = [("channel", "1"), ("channel", "177"), ("channel", "184"), *others]
    # Not every mode carries 1500 octets.
    others[:0] = [(size, "500") for size in ("length", "payload_size") if size in block.params]
    # The format decides which rows are shown, so it is settled first.
    formats = [{"format": c} for k, c in others if k == "format"]
    others = [(k, c) for k, c in others if k != "format"]
    starts = []
    for start in [{}, *formats]:
        faults = settle(block, {**usual, **start, key: choice})
        if block.params[key].hide != "all" and not faults:
            return
        if block.params[key].hide != "all" or not formats:
            shown = [(k, c) for k, c in others if block.params[k].hide != "all" or not formats]
            starts.append((start, shown))
    for count, (start, shown) in itertools.product((1, 2), starts):
        for companions in itertools.combinations(shown, count):
            faults = settle(block, {**usual, **start, **dict(companions), key: choice})
            if not faults and block.params[key].hide != "all":
                return
    raise AssertionError(f"{key} = {choice} is never both shown and allowed")


def code_of(block):
    """The statement that makes a block, or the coder objects that a form defines."""
    if block.is_variable:
        return block.templates.render("var_make")
    return f"self.block = {block.templates.render('make')}"


def instantiate(block):
    """Runs the form's code, and then every callback."""
    names = {"self": SimpleNamespace(set_block=lambda value: None)}
    exec(block.templates.render("imports"), names)
    exec(code_of(block), names)
    for callback in block.get_callbacks():
        exec(callback, names)
    return names["self"].block


class qa_grc_forms(gr_unittest.TestCase):
    def setUp(self):
        self.folder = support.scratch_folder(self)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(self.folder)

    def assert_agrees_with_form(self, block, made):
        if isinstance(made, wlan.PacketSizes):
            self.assertEqual(made, block.graph.evaluate("block"))
            return
        if block.is_variable:
            self.assertEqual(np.shape(made), np.shape(block.graph.evaluate("block")))
            self.assertGreater(np.ravel(made)[0].get_input_size(), 0)
            return
        self.assertEqual(f"wlan_{type(made).__name__}", block.key)
        for ports, signature, names in (
            (block.active_sinks, made.input_signature(), made.message_ports_in()),
            (block.active_sources, made.output_signature(), made.message_ports_out()),
        ):
            messages = {port.key for port in ports if port.domain == "message"}
            self.assertLessEqual(messages, set(pmt.to_python(names) or []))
            streams = [port for port in ports if port.domain == "stream"]
            self.assertTrue(signature.min_streams() <= len(streams) <= signature.max_streams())
            for index, port in enumerate(streams):
                size = {"complex": 8, "float": 4, "byte": 1}[port.dtype]
                self.assertEqual(signature.sizeof_stream_item(index), size)

    def test_every_block_has_a_form(self):
        kinds = [kind for kind in vars(wlan).values() if isinstance(kind, type)]
        blocks = [k for k in kinds if hasattr(k, "to_basic_block") and not k.__subclasses__()]
        self.assertGreater(len(blocks), 10)
        self.assertLessEqual({f"wlan_{kind.__name__}" for kind in blocks}, set(FORMS))

    def test_the_defaults_are_valid_and_the_form_is_documented(self):
        platform()
        for form in FORMS:
            with self.subTest(form):
                block = new_block(form)
                self.assertEqual(settle(block, {}), [])
                self.assertEqual((block.category[0], len(block.category)), ("WLAN", 2))
                self.assertTrue(block.documentation[""])
                self.assert_agrees_with_form(block, instantiate(block))

    def test_each_choice_of_each_drop_down(self):
        platform()
        for form in FORMS:
            block = new_block(form)
            usual = {key: param.get_value() for key, param in block.params.items()}
            for key, choices in drop_downs(block).items():
                outcomes = set()
                for choice in choices:
                    with self.subTest(form, key=key, choice=choice):
                        choose(block, usual, key, choice)
                        self.assert_agrees_with_form(block, instantiate(block))
                        outcomes.add((code_of(block), len(block.active_sources)))
                self.assertEqual(len(outcomes), len(choices), f"{form}: {key} has no effect")

    def test_a_payload_that_the_mode_cannot_carry_is_marked(self):
        block = new_block("wlan_transmitter_bc")
        self.assertEqual(settle(block, dict(format="dmg", dmg_mcs="0", payload_size="987")), [])
        instantiate(block)
        self.assertIn("payload_size + 36", " ".join(settle(block, dict(payload_size="988"))))

    def test_the_gap_gives_way_to_padding_and_to_a_longer_tail(self):
        for form in ("wlan_transmitter", "wlan_transmitter_bc", "wlan_ofdm_modulator"):
            for values in (dict(stream="padded"), dict(lead_in="100", tail="1 << 11")):
                with self.subTest(form, **values):
                    block = new_block(form)
                    self.assertEqual(settle(block, values), [])
                    self.assert_agrees_with_form(block, instantiate(block))

    def test_callbacks_run_from_variables_named_like_their_fields(self):
        """GRC puts `self.` before a variable's name anywhere in a callback."""
        platform()
        for form in FORMS:
            with self.subTest(form):
                block = new_block(form)
                graph = block.graph
                settle(block, {})
                fields = {
                    key: repr(param.get_evaluated())
                    for key, param in block.params.items()
                    if key not in COMMON and not param.is_enum()
                }
                for key, value in fields.items():
                    variable = graph.new_block("variable")
                    variable.params["id"].set_value(key)
                    variable.params["value"].set_value(value)
                self.assertEqual(settle(block, {key: key for key in fields}), [])

                generator = platform().Generator(graph, str(self.folder))
                generator.write()
                program = runpy.run_path(generator.file_path)["probe"]()
                for key in fields:
                    getattr(program, f"set_{key}")(getattr(program, key))
                code = (self.folder / "probe.py").read_text()
                for callback in block.get_callbacks():
                    self.assertIn(callback.partition("(")[0], code)

    def test_the_canvas_shows_the_sizes_and_other_blocks_read_them(self):
        def shown(block):
            return [param.name for param in block.params.values() if " = " in param.name]

        sizes = new_block("wlan_ldpc_parameters")
        encoder = sizes.graph.new_block("wlan_ldpc_encoder_bb")
        self.assertEqual(settle(sizes, {"length": "100", "mcs": "4"}), [])
        wanted = "N_CW = 1, L_LDPC = 1944, N_shrt = 642, N_punc = 54, N_rep = 0"
        self.assertEqual(", ".join(shown(sizes)), f"{wanted}, N_SYM = 6, Airtime = 60 µs")
        encoder.graph = sizes.graph
        fields = {"id": "encoder", "ht_n": "block.l_ldpc", "ht_rate": "block.rate"}
        self.assertEqual(settle(encoder, fields), [])
        self.assertEqual(encoder.params["ht_rate"].get_evaluated(), "3/4")

        calculator = new_block("wlan_parameter_calculator")
        self.assertEqual(settle(calculator, {"length": "100", "mcs": "4"}), [])
        self.assertEqual(", ".join(shown(calculator)), f"{wanted}, Airtime = 60 µs")
        self.assertEqual(settle(calculator, {"format": "non_ht"}), [])
        self.assertEqual(shown(calculator)[1], "N_shrt = -")
        self.assertIn("65535", settle(sizes, {"length": "70000"})[0])
        self.assertEqual(shown(sizes)[0], "N_CW = ?")

    def test_grcc_compiles_every_example(self):
        support.need_module("gnuradio.grc")
        examples = sorted((support.SOURCE / "examples").glob("*.grc"))
        support.run_program("grcc", "-o", self.folder, *examples)
        for example in examples:
            program = self.folder / f"{example.stem}.py"
            compile(program.read_text(), program, "exec")


if __name__ == "__main__":
    gr_unittest.main()
