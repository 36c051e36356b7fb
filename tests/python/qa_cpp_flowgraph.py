# SPDX-License-Identifier: GPL-3.0-or-later
"""One flowgraph with every block, generated as C++, built against an install, and run."""

import numpy as np
from gnuradio import gr_unittest, wlan

import support
from installed import Installed, own_manifest
from qa_grc_forms import FORMS, platform

SSID = 'True "\\é'
# Fields that no drop-down reaches, and variables, whose setters must compile too.
FILLED_IN = [
    ("wlan_frame_builder", dict(frame_type="beacon", ssid=repr(SSID), channel="seed")),
    ("wlan_frame_builder", dict(frame_type="qos_data", ethertype="0x88b5", aggregate="4")),
    ("wlan_edmg_header_encoder", dict(output="symbols", guards="[1j] * 64", base_mcs="seed")),
    ("wlan_edmg_header_encoder", dict(output="symbols", trailing_guard="[1, -1.5]", bw="0b10")),
    ("wlan_edmg_header_encoder", dict(output="samples", phy="ofdm", pilots="[[1] * 16] * 2")),
    ("wlan_parameter_calculator", dict(mcs="seed", short_gi="flag")),
    ("wlan_transmitter", dict(mcs="seed", coding="bcc", seed="seed")),
    ("wlan_ofdm_modulator", dict(lead_in="seed", tail="2048")),
]


class Canvas:
    def __init__(self):
        self.graph = platform().make_flow_graph()
        options = dict(id="made", generate_options="no_gui", output_language="cpp")
        self.fill(self.graph.options_block, {**options, "run_options": "run"})

    def fill(self, block, values):
        for key, value in values.items():
            block.params[key].set_value(value)
        return block

    def add(self, form, **values):
        name = f"block_{len(self.graph.blocks)}"
        return self.fill(self.graph.new_block(form), {"id": name, **values})

    def chain(self, *blocks):
        for block, following in zip(blocks, blocks[1:]):
            self.graph.connect(block.sources[0], following.sinks[0])

    def add_each_choice(self, form):
        params = self.add(form).params
        small = {"payload_size": "500"} if "payload_size" in params else {}  # For every mode.
        for key, param in params.items():
            if param.is_enum():
                for choice in set(param.options) - {param.get_value()}:
                    self.add(form, **small, **{key: choice})

    def generate(self, folder):
        self.graph.rewrite()
        self.graph.validate()
        faults = [f"{e.parent} {e}: {text}" for e, text in self.graph.iter_error_messages()]
        faults = [fault for fault in faults if "not connected" not in fault]
        assert not faults, faults
        platform().Generator(self.graph, str(folder)).write()


class qa_cpp_flowgraph(gr_unittest.TestCase):
    def test_every_block_builds_and_the_wired_ones_agree_with_python(self):
        user, canvas = Installed(support.scratch_folder(self)), Canvas()
        canvas.add("variable", id="seed", value="5")
        canvas.add("variable", id="flag", value="True")
        for form in FORMS:
            if not platform().blocks[form].value:
                canvas.add_each_choice(form)
        for form, values in FILLED_IN:
            canvas.add(form, **values)
        source = canvas.add("blocks_file_source", type="byte", file='"data"', repeat="False")
        canvas.chain(
            source,
            canvas.add("wlan_scrambler_bb", seed="seed", packed="flag"),
            canvas.add("wlan_ldpc_encoder_bb", ht_n="648", ht_rate="3/4", packed="True"),
            canvas.add("blocks_file_sink", type="byte", file="coded"),
        )
        canvas.generate(user.home)
        self.assertIn(r'''ssid = "True \"\\é";''', (user.home / "made/made.cpp").read_text())

        data = np.arange(243, dtype=np.uint8)
        data.tofile(user.home / "data")
        with own_manifest():
            user.install()
        user.run("cmake", "-S", "made", "-B", "made/build")
        user.run("cmake", "--build", "made/build")
        user.run("made/build/made", exports=[])

        bits = wlan.scramble(np.unpackbits(data, bitorder="little"), 5)
        coded = wlan.LdpcCode.ht(648, "3/4").encode(bits.reshape(4, -1))
        wanted = np.packbits(coded, bitorder="little").tobytes()
        self.assertEqual((user.home / "coded").read_bytes(), wanted)


if __name__ == "__main__":
    gr_unittest.main()
