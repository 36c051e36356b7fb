# SPDX-License-Identifier: GPL-3.0-or-later
"""The receiver block: its metadata, its tags, and the end of its input."""

import os
import sys

import numpy as np
import pmt
import support
from air import random_frame, shifted
from gnuradio import blocks, gr, gr_unittest, wlan
from support import run_to_samples, stored, wait_for_end

# Runs the compiled example, moves its sliders, and waits for what should follow.
DRIVE_LOOPBACK = """
import runpy, signal, sys, time
from PyQt5 import Qt

signal.alarm(100)

application = Qt.QApplication([])
graph = runpy.run_path(sys.argv[1])["loopback"]()
graph.strobe.set_period(10)
graph.start()

def wait_for(name, more):
    wanted = graph.receiver.counts()[name] + more
    while graph.receiver.counts()[name] < wanted or graph.report.startswith("0 good"):
        application.processEvents()
        time.sleep(0.01)

wait_for("frames", 5)
graph.set_cfo(-240), graph.set_clock(40), graph.set_echo(0.5), graph.set_dc(0.3)
wait_for("frames", 10)
graph.set_snr(8)
wait_for("bad_fcs", 5)
graph.set_mcs(0), graph.set_coding("bcc")
wait_for("frames", 5)
graph.stop()
graph.wait()
"""


def tag(offset, key, value):
    return gr.tag_utils.python_to_tag((offset, pmt.intern(key), value, pmt.PMT_F))


def time_tag(offset, seconds, fraction):
    value = pmt.make_tuple(pmt.from_uint64(seconds), pmt.from_double(fraction))
    return tag(offset, "rx_time", value)


def run_receiver(block, samples, tags=(), port="out", most_items=None):
    """Returns the message_debug block that has stored what left by the port."""
    graph, sink = gr.top_block(), blocks.message_debug()
    source = blocks.vector_source_c(np.ravel(samples), False, 1, tags)
    if most_items:
        source.set_max_noutput_items(most_items)
    graph.connect(source, block)
    graph.msg_connect(block, port, sink, "store")
    graph.start()
    wait_for_end(graph)
    return sink


class ReceiverBlock(gr_unittest.TestCase):
    def setUp(self):
        self.rng = np.random.default_rng(3)
        self.psdu = random_frame(self.rng, 120)

    def spaced(self, count, mode=wlan.Mode(mcs=4)):
        """The frame this many times, every 2000 samples from sample 500."""
        packet = wlan.transmit(self.psdu, mode)[0]
        return np.tile(np.pad(packet, (500, 1500 - len(packet))), count)

    def aggregate(self):
        frames = [random_frame(self.rng, size) for size in (40, 77)]
        return frames, wlan.aggregate(frames)

    def test_metadata_is_that_of_the_numpy_call(self):
        samples = shifted(self.spaced(1, wlan.Mode(mcs=5, short_gi=True)), 5e4)
        block = wlan.receiver(frequency=5.18e9)
        ((keys, psdu),) = stored(run_receiver(block, samples))
        (packet,) = wlan.receive(samples)
        self.assertEqual(psdu, self.psdu)
        for name in "fcs_ok scrambler_seed start n_samples power snr evm cfo iterations".split():
            self.assertEqual(keys.pop(name), getattr(packet, name), name)
        for name in "format mcs bandwidth coding stbc short_gi smoothing aggregation".split():
            self.assertEqual(keys.pop(name), getattr(packet.mode, name), name)
        np.testing.assert_array_equal(keys.pop("csi"), packet.csi.ravel())
        np.testing.assert_array_equal(keys.pop("csi_tones"), packet.csi_tones)
        np.testing.assert_array_equal(keys.pop("csi_raw"), packet.csi_raw.ravel())
        self.assertEqual((keys.pop("antennas"), keys.pop("tone_spacing")), (1, 312.5e3))
        self.assertEqual(keys, {"crc_included": True, "frequency": 5.18e9, "rx_time": (0, 25e-6)})
        self.assertEqual(block.counts()["frames"], 1)

    def test_the_last_frame_comes_out_even_if_it_lacks_a_few_samples(self):
        packet = wlan.transmit(self.psdu, wlan.Mode(mcs=0))[0]
        for most_items in (None, 7, 1000) * 5:
            samples = np.r_[packet, packet[:-12]]
            sink = run_receiver(wlan.receiver(), samples, most_items=most_items)
            self.assertEqual([keys["start"] for keys, _ in stored(sink)], [0, len(packet)])

    def test_an_empty_or_tiny_input_ends(self):
        for count in (0, 1, 2):
            self.assertEqual(stored(run_receiver(wlan.receiver(), np.zeros(count, complex))), [])

    def test_time_and_frequency_follow_the_tags(self):
        tags = [
            time_tag(0, 1_800_000_000, 0.99999),
            time_tag(2600, 7, 0.5),  # Inside the second packet, so it holds for the third.
            tag(2600, "rx_freq", pmt.from_double(2.412e9)),
            tag(3000, "rx_time", pmt.intern("noon")),
        ]
        block = wlan.receiver(frequency=1e9)
        found = [keys for keys, _ in stored(run_receiver(block, self.spaced(3), tags))]
        self.assertEqual([keys["rx_time"][0] for keys in found], [1_800_000_001] * 2 + [7])
        fractions = [keys["rx_time"][1] for keys in found]
        np.testing.assert_allclose(fractions, [15e-6, 115e-6, 0.500095], rtol=0, atol=1e-12)
        self.assertEqual([keys["frequency"] for keys in found], [1e9, 1e9, 2.412e9])
        self.assertEqual(block.frequency(), 2.412e9)

    def test_a_slower_rate_scales_time_and_offset(self):
        samples = shifted(self.spaced(1), 3e4, 10e6)
        ((keys, _),) = stored(run_receiver(wlan.receiver(sample_rate=10e6), samples))
        self.assertEqual((keys["rx_time"], keys["sample_rate"]), ((0, 50e-6), 10e6))
        self.assertAlmostEqual(keys["cfo"], 3e4, delta=10)
        self.assertNotIn("frequency", keys)

    def test_a_received_pdu_rebuilds_its_waveform(self):
        for psdu, mode in (
            (self.psdu, wlan.Mode("non_ht", 5)),
            (self.psdu, wlan.Mode("non_ht", 1, bandwidth=40)),
            (self.psdu, wlan.Mode(mcs=6, coding="bcc", short_gi=True, smoothing=False)),
            (self.psdu, wlan.Mode(mcs=2, bandwidth=40, stbc=1)),
            (self.aggregate()[1], wlan.Mode(mcs=3, aggregation=True)),
        ):
            sent = wlan.transmit(psdu, mode, seed=17)
            block = wlan.receiver(mode.bandwidth, split_ampdu=False)
            message = run_receiver(block, sent.sum(0)).get_message(0)
            other = wlan.transmitter(wlan.Mode(stbc=mode.stbc), level=1, clamp=False)
            again, _, _ = run_to_samples([other], [message], len(sent))
            np.testing.assert_allclose(again, sent * np.sqrt(len(sent)), atol=1e-5)

    def test_a_frame_of_an_aggregate_is_sent_on_as_a_plain_frame(self):
        frames, whole = self.aggregate()
        sink = run_receiver(wlan.receiver(), wlan.transmit(whole, wlan.Mode(aggregation=True)))
        self.assertEqual(
            [(k["aggregation"], k["ampdu_index"], k["ampdu_count"], f) for k, f in stored(sink)],
            [(True, 0, 2, frames[0]), (True, 1, 2, frames[1])],
        )
        again, _, _ = run_to_samples([wlan.transmitter()], [sink.get_message(1)])
        (packet,) = wlan.receive(again)
        self.assertEqual((packet.psdu, packet.mode.aggregation), (frames[1], False))

    def test_the_form_of_gr_ieee802_11(self):
        samples = np.r_[self.spaced(1, wlan.Mode("non_ht", 6)), self.spaced(1)]
        block = wlan.receiver(frequency=5.89e9, metadata="ieee802_11")
        sink = run_receiver(block, shifted(samples, 2e4))
        (legacy, body), (ht, _) = stored(sink)
        self.assertEqual(body, self.psdu[:-4])
        names = {"frame bytes", "nominal frequency", "frequency offset"}
        names |= {"snr", "beta", "csi", "dlt"}
        self.assertEqual((set(legacy), set(ht)), (names | {"encoding"}, names))
        self.assertEqual((legacy["frame bytes"], legacy["encoding"], legacy["dlt"]), (120, 6, 105))
        self.assertEqual(legacy["nominal frequency"], 5.89e9)
        self.assertAlmostEqual(legacy["frequency offset"], 2e4, delta=10)
        self.assertEqual((len(legacy["csi"]), len(ht["csi"])), (52, 52))
        for name in ("frame bytes", "encoding"):
            value = pmt.dict_ref(pmt.car(sink.get_message(0)), pmt.intern(name), pmt.PMT_NIL)
            self.assertTrue(pmt.is_uint64(value))

    def test_bad_frames_and_points_only_on_request(self):
        mode = wlan.Mode(mcs=1)
        samples = wlan.transmit(b"no FCS here", mode)
        self.assertEqual(stored(run_receiver(wlan.receiver(), samples)), [])
        ((keys, psdu),) = stored(run_receiver(wlan.receiver(bad_fcs=True), samples))
        self.assertEqual((keys["fcs_ok"], psdu), (False, b"no FCS here"))

        block = wlan.receiver(bad_fcs=True)
        self.assertEqual(stored(run_receiver(block, samples, port="constellation")), [])
        block = wlan.receiver(bad_fcs=True, constellation=True)
        ((_, points),) = stored(run_receiver(block, samples, port="constellation"))
        sent = wlan.map_points(wlan.encode(b"no FCS here", mode), mode)
        np.testing.assert_allclose(points, sent.ravel(), atol=0.01)

    def test_a_bad_frame_without_a_seed_can_be_sent_on(self):
        n_bits = len(wlan.encode(self.psdu, wlan.Mode(mcs=1)))
        zeros = support.make_pdu(bytes(n_bits // 8), psdu_length=len(self.psdu), mcs=1)
        samples, _, _ = run_to_samples([wlan.ofdm_modulator()], [zeros])
        message = run_receiver(wlan.receiver(bad_fcs=True), samples).get_message(0)
        again, _, refused = run_to_samples([wlan.transmitter()], [message])
        self.assertEqual(refused, [])
        self.assertEqual(wlan.receive(again, bad_fcs=True)[0].psdu, bytes(len(self.psdu)))

    def test_mac_fec_repairs_bad_frames_in_either_form(self):
        frame = b"\x88\x80" + self.rng.bytes(300)
        damaged = bytearray(wlan.mac_fec_encode(frame))
        damaged[100] ^= 1
        for form in ("wlan", "ieee802_11"):
            block = wlan.receiver(bad_fcs=True, metadata=form)
            message = run_receiver(block, wlan.transmit(damaged, wlan.Mode())).get_message(0)
            [(keys, repaired)], _ = support.run_messages([wlan.mac_fec_decoder()], [message])
            self.assertEqual((repaired, keys["corrected"]), (frame, 1))
            self.assertNotIn("fcs_ok", keys)

    def test_a_capture_of_a_bad_frame_claims_an_fcs_only_where_there_is_one(self):
        samples = wlan.transmit(self.psdu[1:], wlan.Mode())
        for form, kept in (("wlan", self.psdu[1:]), ("ieee802_11", self.psdu[1:-4])):
            path = support.scratch_folder(self) / "bad.pcap"
            graph, block = gr.top_block(), wlan.receiver(bad_fcs=True, metadata=form)
            sink = wlan.pcap_sink(path)
            graph.connect(blocks.vector_source_c(samples[0]), block)
            graph.msg_connect(block, "out", sink, "in")
            graph.start()
            wait_for_end(graph)
            (frame,) = wlan.PcapReader(path)
            self.assertEqual((frame.octets, frame.bad_fcs), (kept, True))
            self.assertEqual(frame.has_fcs, form == "wlan")

    def test_the_loopback_example_follows_its_sliders(self):
        example = support.SOURCE / "examples/loopback.grc"
        _, program = support.compile_flowgraph(example, support.scratch_folder(self))
        environment = {**os.environ, "QT_QPA_PLATFORM": "offscreen"}
        result = support.run_program(sys.executable, "-c", DRIVE_LOOPBACK, program, env=environment)
        self.assertNotIn("Traceback", result.stderr)

    def test_bad_settings(self):
        for words, settings in (
            ("bandwidth is 30", {"bandwidth": 30}),
            ("frequency is nan", {"frequency": float("nan")}),
            ('metadata is "x"', {"metadata": "x"}),
            ("needs 18 to 1280", {"sample_rate": 2e9}),
            ("split_ampdu", {"metadata": "ieee802_11", "split_ampdu": False}),
        ):
            with self.assertRaisesRegex(ValueError, words):
                wlan.receiver(**settings)


if __name__ == "__main__":
    gr_unittest.main()
