#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""HE and EHT in the stage blocks, the scramblers, captures and the command."""

import numpy as np
import support
import wireshark
from air import random_frame
from gnuradio import blocks, gr, gr_unittest, wlan

MODES = [
    wlan.Mode("he", 7, 40, streams=2, ltf=4, guard_ns=3200, bss_color=21),
    wlan.Mode("he", 0, coding="bcc", dcm=True, extended_range=106, uplink=True),
    wlan.Mode("he", 3, stbc=1, midamble=20, ltf=1),
    wlan.Mode("he", 4, 160, "bcc", ru_size=52, ru_index=19, sta_id=1234, guard_ns=1600),
    wlan.Mode("eht", 13, 320, streams=3, bss_color=63, sta_id=77),
    wlan.Mode("eht", 15, coding="bcc", ltf=4, uplink=True),
]
FRAME = random_frame(np.random.default_rng(3), 211)


def eht_sequence(seed, count):
    bits = [seed >> i & 1 for i in reversed(range(11))]
    for _ in range(count):
        bits.append(bits[-11] ^ bits[-9])
    return bits[11:]


def encoders(mode, seed):
    coder = wlan.ldpc_encoder() if mode.coding == "ldpc" else wlan.bcc_encoder()
    degree = 11 if mode.format == "eht" else 7
    return [wlan.parameter_calculator(mode), wlan.scrambler(seed, degree=degree), coder]


class Stages(gr_unittest.TestCase):
    def test_the_stage_blocks_make_the_transmitters_samples(self):
        for mode in MODES:
            seed = 2000 if mode.format == "eht" else 100
            wanted = wlan.transmit(FRAME, mode, seed) * 0.1 * np.sqrt(mode.n_sts)
            for chain in (
                [*encoders(mode, seed), wlan.ofdm_modulator(level=0.1)],
                [wlan.transmitter(mode, seed, level=0.1)],
            ):
                samples, _, _ = support.run_to_samples(chain, [support.make_pdu(FRAME)], mode.n_sts)
                np.testing.assert_allclose(samples, wanted, atol=1e-6)

    def test_mapper_and_demapper_lead_back_to_the_frame(self):
        for mode in MODES:
            decoder = wlan.ldpc_decoder() if mode.coding == "ldpc" else wlan.bcc_decoder()
            chain = [*encoders(mode, 55), wlan.mapper(), wlan.demapper(), decoder]
            out, refused = support.run_messages(chain, [support.make_pdu(FRAME)])
            self.assertEqual(refused, [])
            self.assertEqual([(k["scrambler_seed"], data) for k, data in out], [(55, FRAME)])

    def test_dcm_has_the_standards_twins(self):
        def halves(mcs, **fields):
            mode = wlan.Mode("he", mcs, coding="bcc", dcm=True, **fields)
            return np.split(wlan.map_points(wlan.encode(FRAME, mode), mode)[0], 2, axis=1)

        first, twins = halves(0)
        np.testing.assert_array_equal(twins, first * (-1) ** (np.arange(117) + 117))
        first, twins = halves(1, extended_range=242)
        np.testing.assert_array_equal(twins, first.conj())


class Scramblers(gr_unittest.TestCase):
    def test_the_sequence_of_eht(self):
        wanted = eht_sequence(1234, 20000)
        self.assertEqual(wlan.scramble(np.zeros(20000, np.uint8), 1234, 11).tolist(), wanted)
        for packed in (False, True):
            graph, sink = gr.top_block(), blocks.vector_sink_b()
            source = blocks.vector_source_b([0] * (2500 if packed else 20000))
            graph.connect(source, wlan.scrambler_bb(1234, packed, degree=11), sink)
            graph.run()
            got = np.array(sink.data(), np.uint8)
            self.assertEqual(list(np.unpackbits(got, bitorder="little") if packed else got), wanted)

    def test_seeds_advance_through_the_range_of_the_format(self):
        keys = [{"format": name} for name in ("eht", "eht", "he", "eht")]
        messages = [support.make_pdu(FRAME, **own) for own in keys]
        for first, wanted in ((2046, [2046, 2047, 1, 2]), (127, [127, 128, 2, 130])):
            out, _ = support.run_messages([wlan.scrambler(first, True, 11)], messages)
            self.assertEqual([own["scrambler_seed"] for own, _ in out], wanted)
        with self.assertRaisesRegex(ValueError, "1 to 127"):
            wlan.transmit(FRAME, wlan.Mode("he"), 128)
        with self.assertRaisesRegex(ValueError, "7 or 11"):
            wlan.scrambler_bb(degree=9)


class Captures(gr_unittest.TestCase):
    def capture(self):
        path = support.scratch_folder(self) / "he.pcap"
        writer = wlan.PcapWriter(path)
        for mode in MODES:
            writer.write(wlan.CapturedFrame(FRAME, mode=mode))
        writer.flush()
        return path

    def test_modes_are_read_back(self):
        self.assertEqual([record.mode for record in wlan.PcapReader(self.capture())], MODES)

    def test_tshark_reads_the_fields(self):
        names = """data_1.ppdu_format data_3.data_mcs data_3.coding data_3.data_dcm data_3.stbc
            data_3.bss_color data_3.ul_dl data_5.data_bw_ru_allocation data_5.gi
            data_5.ltf_symbol_size data_6.nsts data_6.doppler_value data_4.sta_id_user
            data_2.ru_allocation_offset""".split()
        names = [f"radiotap.he.{name}" for name in names] + ["radiotap.he_mu.bw_from_sig_a"]
        rows = wireshark.fields(self.capture(), *names, count=4)
        self.assertEqual(
            [[int(value, 0) if value else None for value in row] for row in rows],
            [
                [0, 7, 1, 0, 0, 21, 0, 1, 2, 3, 2, 0, None, 0, None],
                [1, 0, 0, 1, 0, 0, 1, 6, 0, 2, 1, 0, None, 0, None],
                [0, 3, 1, 0, 1, 0, 0, 0, 0, 1, 2, 1, None, 0, None],
                [2, 4, 0, 0, 0, 0, 0, 5, 1, 2, 1, 0, 1234, 2, 3],
            ],
        )


if __name__ == "__main__":
    gr_unittest.main()
