# SPDX-License-Identifier: GPL-3.0-or-later
"""Whole links: a byte stream through transmitter_bc, relays, and lock() under way."""

import time

import numpy as np
import pmt
import support
from gnuradio import blocks, channels, gr, gr_unittest, wlan
from support import make_pdu, run_to_samples

RANDOM = np.random.default_rng(12)
MODE = wlan.Mode(mcs=7)
FRAME = wlan.data_frame(b"payload")


def run(graph):
    graph.start()
    support.wait_for_end(graph)


def samples_of(block, octets, antennas=1):
    graph, sinks = gr.top_block(), [blocks.vector_sink_c() for _ in range(antennas)]
    graph.connect(blocks.vector_source_b(list(octets)), block)
    for port, sink in enumerate(sinks):
        graph.connect((block, port), sink)
    run(graph)
    return np.array([sink.data() for sink in sinks], np.complex64)


def link(*chain):
    """A graph of the blocks in a row, a receiver and a parser, and the sink at its end."""
    graph, receiver, parser = gr.top_block(), wlan.receiver(), wlan.frame_parser()
    sink = blocks.vector_sink_b()
    graph.connect(*chain, receiver)
    graph.msg_connect(receiver, "out", parser, "in")
    graph.connect(parser, sink)
    return graph, sink


class qa_transmitter_bc(gr_unittest.TestCase):
    def test_it_sends_what_the_transmitter_sends_for_the_same_frames(self):
        mode, octets = wlan.Mode(mcs=9), RANDOM.bytes(250)
        header = dict(destination="02:00:00:00:00:02", ethertype=0x88B5)
        options = dict(seed=127, advance_seed=True, level=0.1, lead_in=3)
        frames = [wlan.data_frame(octets[100 * n:][:100], sequence=n, **header) for n in range(3)]
        block = wlan.transmitter(mode, gap=400, **options)
        wanted, _, _ = run_to_samples([block], map(make_pdu, frames), 2)
        block = wlan.transmitter_bc(mode, 100, **header, **options)
        np.testing.assert_array_equal(samples_of(block, octets, 2), wanted)
        self.assertEqual((block.frames(), block.errors()), (3, 0))

    def test_a_stream_of_any_length_comes_back(self):
        like_llc = bytes.fromhex("aaaa03 000000 0800 0102") * 3
        for octets in [RANDOM.bytes(size) for size in (0, 1, 9, 10, 11, 42_000)] + [like_llc]:
            block = wlan.transmitter_bc(MODE, 10, queue_size=3)
            graph, sink = link(blocks.vector_source_b(list(octets)), block)
            run(graph)
            self.assertEqual(bytes(sink.data()), octets)
            self.assertEqual((block.frames(), block.overflows()), (-(-len(octets) // 10), 0))

    def test_a_mode_with_aggregation_gets_ampdus(self):
        samples = samples_of(wlan.transmitter_bc(wlan.Mode(aggregation=True)), b"hello")
        (packet,) = wlan.receive(samples[0])
        self.assertEqual((packet.psdu, packet.ampdu_count), (wlan.data_frame(b"hello", tid=0), 1))

    def test_it_reads_no_further_than_its_output_is_taken(self):
        graph, block = gr.top_block(), wlan.transmitter_bc(MODE)
        head = blocks.head(gr.sizeof_gr_complex, 1)
        graph.connect(blocks.null_source(1), block, head, blocks.null_sink(gr.sizeof_gr_complex))
        run(graph)
        self.assertLess(block.frames(), 100)

    def test_a_hackrf_run_ends_on_zeros_after_the_last_piece(self):
        for options in (dict(stream="continuous"), dict(stream="padded", gap=0)):
            block = wlan.transmitter_bc(MODE, 4, **options)
            graph, sink = link(blocks.vector_source_b(list(b"hello")), block)
            run(graph)
            self.assertEqual(bytes(sink.data()), b"hello")
            self.assertGreater(block.nitems_written(0), 20 * 131072)

    def test_a_live_sources_last_piece_gets_through_the_channel_model(self):
        source, channel = wlan.frame_parser(), channels.channel_model(0.001)
        support.post(source, make_pdu(FRAME))
        graph, sink = link(source, wlan.transmitter_bc(MODE, max_delay=0.01), channel)
        graph.start()
        support.wait_until(lambda: bytes(sink.data()) == b"payload")
        support.post_done(source)
        support.wait_for_end(graph)

    def test_settings_that_would_lose_frames_are_refused(self):
        slow = wlan.Mode("non_ht")
        for words, call in {
            "payload_size is 0": lambda: wlan.transmitter_bc(payload_size=0),
            "payload_size is 5000, which is too large": lambda: wlan.transmitter_bc(slow, 5000),
            "payload_size is 6000": lambda: wlan.transmitter_bc(MODE, 6000).set_mode(slow),
            "max_delay is -1": lambda: wlan.transmitter_bc(max_delay=-1),
            "source is the group": lambda: wlan.transmitter_bc(source="ff" * 6),
        }.items():
            with self.subTest(words), self.assertRaisesRegex(ValueError, words):
                call()


def received(samples, **options):
    """The PDUs of the receiver block."""
    graph, receiver, sink = gr.top_block(), wlan.receiver(**options), blocks.message_debug()
    graph.connect(blocks.vector_source_c(np.pad(np.ravel(samples), 100)), receiver)
    graph.msg_connect(receiver, "out", sink, "store")
    run(graph)
    return [sink.get_message(n) for n in range(sink.num_messages())]


def sent(chain, messages):
    """The packets that a chain sends, and the reasons for which it refuses messages."""
    samples, _, errors = run_to_samples(chain, messages)
    return wlan.receive(np.pad(samples[0], 100)), [keys["reason"] for keys, _ in errors]


def both_transmitters():
    stages = [wlan.parameter_calculator(MODE), wlan.scrambler(), wlan.ldpc_encoder()]
    return [wlan.transmitter(MODE, gap=400)], [*stages, wlan.ofdm_modulator(gap=400)]


class qa_relays(gr_unittest.TestCase):
    def test_a_missing_fcs_is_appended(self):
        messages = [make_pdu(FRAME[:-4], crc_included=False), make_pdu(FRAME, crc_included=True)]
        messages += received(wlan.transmit(FRAME, MODE), metadata="ieee802_11")
        messages.append(make_pdu(FRAME[:-4], crc_included=False, fcs_ok=False))
        for chain in both_transmitters():
            packets, reasons = sent(chain, messages)
            self.assertEqual([packet.psdu for packet in packets], [FRAME] * 3)
            self.assertEqual(["hide the damage" in reason for reason in reasons], [True])

    def test_the_scrambler_alone_appends_it_too(self):
        messages = [make_pdu(FRAME[:-4], crc_included=False), make_pdu(FRAME, crc_included=True)]
        (without, whole), _ = support.run_messages([wlan.scrambler()], messages)
        self.assertEqual(without, whole)

    def test_encoding_chooses_a_non_ht_rate_unless_the_mode_is_named(self):
        messages = received(wlan.transmit(FRAME, wlan.Mode("non_ht", 5)), metadata="ieee802_11")
        messages += [make_pdu(FRAME, encoding=2, mcs=1), make_pdu(FRAME, encoding=8)]
        packets, reasons = sent([wlan.transmitter(MODE, gap=400)], messages)
        self.assertEqual([p.mode for p in packets], [wlan.Mode("non_ht", 5), wlan.Mode(mcs=1)])
        self.assertEqual(reasons, ["encoding is 8, but must be 0 to 7"])

    def test_frames_out_of_an_ampdu_can_go_into_a_new_one(self):
        frames = [wlan.data_frame(bytes([n]), tid=0) for n in range(4)]
        samples = wlan.transmit(wlan.aggregate(frames), wlan.Mode(mcs=2, aggregation=True))
        builder = wlan.frame_builder("qos_data", aggregate=4, max_delay=0)
        packets, _ = sent([builder, wlan.transmitter()], received(samples))
        self.assertEqual([wlan.parse_frame(packet.psdu).payload for packet in packets], frames)
        self.assertEqual([packet.ampdu_count for packet in packets], [4] * 4)

    def test_new_data_has_no_key_of_the_old(self):
        stale = dict(fcs_ok=True, ok=True, corrected=1, codeword_ok=1, **{"frame bytes": 3})
        sizes = dict(psdu_length=3, n_cw=1, n_sym=1)
        qos = wlan.data_frame(bytes(20), tid=0)
        for block, keys in (
            (wlan.frame_builder(), dict(sizes, ampdu_index=0, ampdu_count=1, dlt=105)),
            (wlan.frame_parser(), dict(sizes, ampdu_index=0, ampdu_count=1, aggregation=True)),
            (wlan.mac_fec_encoder(set_fec_bit=True), sizes),
            (wlan.scrambler(), {}),
        ):
            message = make_pdu(qos, crc_included=True, mine=1, **stale, **keys)
            ((found, _),), _ = support.run_messages([block], [message])
            self.assertEqual(set(found) & {"mine", *stale, *keys}, {"mine"}, block)


class qa_locking(gr_unittest.TestCase):
    OCTETS = RANDOM.bytes(50 * 1500)

    def run_with_locks(self, graph):
        """GNU Radio can crash if another thread is in wait() during unlock(), so none is."""
        graph.start()
        for _ in range(15):
            time.sleep(0.003)
            graph.lock()
            graph.unlock()
        support.wait_for_end(graph)

    def test_no_frame_is_lost_between_transmitter_and_receiver(self):
        slow = blocks.throttle(gr.sizeof_gr_complex, 5e6)
        source = blocks.vector_source_b(list(self.OCTETS))
        graph, sink = link(source, wlan.transmitter_bc(wlan.Mode(mcs=3)), slow)
        self.run_with_locks(graph)
        self.assertEqual(bytes(sink.data()), self.OCTETS)

    def test_nor_behind_a_stock_source_with_a_long_buffer(self):
        source = blocks.vector_source_c(samples_of(wlan.transmitter_bc(MODE), self.OCTETS)[0])
        source.set_min_output_buffer(0, 1 << 17)
        graph, sink = link(source, blocks.throttle(gr.sizeof_gr_complex, 2e6))
        self.run_with_locks(graph)
        self.assertEqual(bytes(sink.data()), self.OCTETS)

    def test_samples_and_tags_go_on_as_if_nothing_had_happened(self):
        messages = [make_pdu(RANDOM.bytes(1500), number=n) for n in range(50)]
        wanted, (tags,), _ = run_to_samples([wlan.transmitter(MODE)], messages)
        graph, block, sink = gr.top_block(), wlan.transmitter(MODE), blocks.vector_sink_c()
        graph.connect(block, blocks.throttle(gr.sizeof_gr_complex, 2e6), sink)
        for message in messages:
            support.post(block, message)
        support.post_done(block)
        self.run_with_locks(graph)
        np.testing.assert_array_equal(np.array(sink.data(), np.complex64), wanted[0])
        found = [(tag.offset, str(tag.key), pmt.to_python(tag.value)) for tag in sink.tags()]
        self.assertEqual(found, tags)

    def test_a_sink_can_be_added_for_free_and_a_block_put_in_at_a_cost(self):
        for put_in in (False, True):
            source, probe = blocks.vector_source_b(list(self.OCTETS)), blocks.vector_sink_c()
            block, slow = wlan.transmitter_bc(MODE), blocks.throttle(gr.sizeof_gr_complex, 1e3)
            graph, sink = link(source, block, slow)
            slow.set_max_noutput_items(10)
            graph.start()
            support.wait_until(lambda: slow.nitems_read(0) > 0)
            graph.lock()
            graph.connect(slow, *[blocks.copy(gr.sizeof_gr_complex)] * put_in, probe)
            slow.set_sample_rate(1e9)
            slow.set_max_noutput_items(8192)
            graph.unlock()
            support.wait_for_end(graph)
            self.assertEqual(bytes(sink.data()) == self.OCTETS, not put_in)
            # Either way the tags lie on the bursts, which end in a gap.
            ends = [tag.offset for tag in probe.tags() if str(tag.key) == "tx_eob"]
            self.assertEqual(ends[-1], probe.nitems_read(0) - 1)


if __name__ == "__main__":
    gr_unittest.main()
