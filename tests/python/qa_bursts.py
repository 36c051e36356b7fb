# SPDX-License-Identifier: GPL-3.0-or-later
"""The burst stage of transmitter and ofdm_modulator, and the quality of what it puts out."""

import numpy as np
import pmt
import support
from gnuradio import blocks, gr, gr_unittest, pdu, wlan
from support import make_pdu, post, run_to_samples

RANDOM = np.random.default_rng(4)
PSDU = RANDOM.bytes(100)
MODE = wlan.Mode(mcs=3)
SIZE = 720 + 8 * 80 + 1  # The preamble, eight symbols, and the window's one sample.
LEVEL = wlan.transmitter().level()
HACKRF_BUFFER = 131072

NON_HT_EVM = (-5, -8, -10, -13, -16, -19, -22, -25)
HT_EVM = (-5, -10, -13, -16, -19, -22, -25, -28)


def values(tags, wanted):
    return [(offset, value) for offset, key, value in tags if key == wanted]


def in_eight_bits(samples):
    """As SoapyHackRF converts: times 127, towards zero, and wrapping round."""
    return (samples.view(np.float32) * 127).astype(np.int32).astype(np.int8)


class Running:
    """A transmitter whose flowgraph runs on until the `with` ends."""

    def __init__(self, block, sink=None):
        self.graph = gr.top_block()
        self.sink = sink or blocks.vector_sink_c()
        self.graph.connect(block, self.sink)

    def __enter__(self):
        self.graph.start()
        return self

    def __exit__(self, *_):
        self.graph.stop()
        support.wait_for_end(self.graph)

    def wait_for(self, count):
        support.wait_until(lambda: self.sink.nitems_read(0) >= count)


def run_to_array(test, block, messages):
    """For runs too long to pass through a Python list."""
    path = support.scratch_folder(test) / "samples"
    sink = blocks.file_sink(gr.sizeof_gr_complex, str(path))
    with Running(block, sink) as run:
        for message in messages:
            post(block, message)
        support.post_done(block)
        support.wait_for_end(run.graph)
    sink.close()
    return np.fromfile(path, np.complex64)


class qa_burst_layout(gr_unittest.TestCase):
    def test_padding_and_gap_lie_inside_the_tagged_length_on_every_antenna(self):
        mode = wlan.Mode(mcs=3, stbc=1)
        packet = wlan.transmit(PSDU, mode) * 0.1 * np.sqrt(2)
        options = dict(level=0.1, lead_in=30, tail=20, gap=320)
        coders = [wlan.parameter_calculator(mode), wlan.scrambler(), wlan.ldpc_encoder()]
        wanted = np.tile(np.pad(packet, ((0, 0), (30, 290))), 3)
        length = packet.shape[1] + 320
        staged = [*coders, wlan.ofdm_modulator(**options)]
        for chain in ([wlan.transmitter(mode, **options)], staged):
            samples, tags, _ = run_to_samples(chain, [make_pdu(PSDU, packet_len=1)] * 3, 2)
            np.testing.assert_allclose(samples, wanted, atol=1e-6)
            for port in tags:
                starts = range(0, 3 * length, length)
                self.assertEqual(values(port, "packet_len"), [(n, length) for n in starts])
                self.assertEqual(values(port, "tx_sob"), [(n, True) for n in starts])
                self.assertEqual(values(port, "tx_eob"), [(n + length - 1, True) for n in starts])

    def test_oversampling_comes_before_the_tags(self):
        for factor in (2, 4):
            block = wlan.transmitter(MODE, oversample=factor, lead_in=7, tail=5)
            samples, (tags,), _ = run_to_samples([block], [make_pdu(PSDU)])
            length = 7 + (SIZE + 1) * factor - 1 + 5
            self.assertEqual(samples.shape, (1, length))
            self.assertEqual(values(tags, "packet_len"), [(0, length)])
            self.assertEqual(values(tags, "tx_eob"), [(length - 1, True)])

    def test_the_longest_packets_pass_whole_at_the_end_of_a_run(self):
        mode, psdu = wlan.Mode("non_ht", 0, 40), RANDOM.bytes(4095)
        packet = wlan.transmit(psdu, mode, oversample=4)[0] / 8
        block = wlan.transmitter(mode, oversample=4, level=0.125)
        samples = run_to_array(self, block, [make_pdu(psdu)] * 2)
        self.assertGreater(packet.size, 870_000)
        np.testing.assert_array_equal(samples, np.tile(packet, 2))

    def test_tx_time_becomes_the_tuple_that_a_usrp_needs(self):
        seconds, fraction = pmt.from_uint64(3), pmt.from_double(0.25)
        good = [pmt.make_tuple(seconds, fraction), pmt.cons(seconds, fraction), (3, 0.25), 3.25]
        bad = ["soon", -1.0, float("nan"), (3, 1.5), (-3, 0.5), (3,)]
        messages = [make_pdu(PSDU, tx_time=time) for time in good + bad] + [make_pdu(PSDU)]
        _, tags, errors = run_to_samples([wlan.transmitter(MODE)], messages, 2)
        for port in tags:
            self.assertEqual(values(port, "tx_time"), [(n * SIZE, (3, 0.25)) for n in range(4)])
            self.assertEqual(len(values(port, "tx_sob")), 5)
        self.assertEqual(["tx_time" in keys["reason"] for keys, _ in errors], [True] * len(bad))

    def test_padded_bursts_fill_whole_buffers_and_twenty_more_end_the_run(self):
        samples = run_to_array(self, wlan.transmitter(MODE, stream="padded"), [make_pdu(PSDU)] * 2)
        buffers = samples.reshape(22, HACKRF_BUFFER)
        (packet,) = wlan.transmit(PSDU, MODE) * LEVEL
        np.testing.assert_array_equal(buffers[:2, :SIZE], [packet, packet])
        self.assertFalse(buffers[:2, SIZE:].any() or buffers[2:].any())

    def test_a_continuous_stream_has_zeros_while_idle(self):
        block = wlan.transmitter(MODE, stream="continuous")
        with Running(block, blocks.probe_signal_c()) as run:
            run.wait_for(3 * HACKRF_BUFFER)
            self.assertEqual((block.frames(), run.sink.level()), (0, 0))

    def test_bad_settings_are_refused(self):
        for words, options in {
            "level is 0": dict(level=0),
            "level is 1.5": dict(level=1.5),
            "level is nan": dict(level=np.nan),
            "oversample is 3": dict(oversample=3),
            "lead_in is -1": dict(lead_in=-1),
            "lead_in and tail alone take 11": dict(gap=10, lead_in=5, tail=6),
            'must be 0 with stream "padded"': dict(gap=10, stream="padded"),
            'stream is "hackrf"': dict(stream="hackrf"),
            "queue_size is 0": dict(queue_size=0),
        }.items():
            with self.subTest(words), self.assertRaisesRegex(ValueError, words):
                wlan.transmitter(**options)


class qa_burst_control(gr_unittest.TestCase):
    def test_mode_and_level_change_while_running(self):
        block, faster = wlan.transmitter(MODE), wlan.Mode(mcs=7, coding="bcc", short_gi=True)
        wanted = [
            wlan.transmit(PSDU, MODE)[0] * LEVEL,
            wlan.transmit(PSDU, wlan.Mode("non_ht", 2), seed=5)[0] / 8,
            wlan.transmit(PSDU, faster)[0] / 8,
        ]
        with Running(block) as run:
            post(block, make_pdu(PSDU))
            run.wait_for(SIZE)
            block.set_mode(faster)
            block.set_level(0.125)
            with self.assertRaisesRegex(ValueError, "needs 2 antennas"):
                block.set_mode(wlan.Mode(mcs=8))
            post(block, make_pdu(PSDU, format="non_ht", mcs=2, scrambler_seed=5))
            post(block, make_pdu(PSDU, mcs=8))
            post(block, make_pdu(PSDU))
            run.wait_for(sum(map(len, wanted)))
        np.testing.assert_array_equal(run.sink.data(), np.concatenate(wanted))
        self.assertEqual((block.frames(), block.errors()), (3, 1))

    def test_the_ofdm_modulator_refuses_other_formats_and_goes_on(self):
        def coded(mode, n_bits):
            return make_pdu(bytes(n_bits // 8), psdu_length=len(PSDU), **mode.as_dict())

        dmg = wlan.Mode("dmg", 2)
        messages = [coded(dmg, wlan.ldpc_parameters(100, dmg).n_avbits), coded(MODE, 8 * 208)]
        samples, _, errors = run_to_samples([wlan.ofdm_modulator()], messages)
        self.assertEqual((samples.shape, len(errors)), ((1, SIZE), 1))
        self.assertIn("OFDM", errors[0][0]["reason"])

    def test_pdus_in_the_form_of_gr_ieee802_11_go_through_unchanged(self):
        mode = wlan.Mode("non_ht", 4)
        messages = [make_pdu(PSDU, crc_included=True), make_pdu(PSDU)]
        samples, _, _ = run_to_samples([wlan.transmitter(mode)], messages)
        np.testing.assert_array_equal(samples, np.tile(wlan.transmit(PSDU, mode) * LEVEL, 2))

    def test_the_default_queue_holds_20000_long_frames_and_stops_at_once(self):
        block = wlan.transmitter(wlan.Mode(mcs=7), gap=2**28)
        run = Running(block, blocks.null_sink(gr.sizeof_gr_complex))
        cutter = blocks.stream_to_tagged_stream(1, 1, 1500, "length")
        source = pdu.tagged_stream_to_pdu(gr.types.byte_t, "length")
        run.graph.connect(blocks.null_source(1), blocks.head(1, 20_001 * 1500), cutter, source)
        run.graph.msg_connect(source, "pdus", block, "in")
        with run:
            support.wait_until(lambda: block.frames() + block.errors() == 20_001)
        self.assertEqual(block.overflows(), 0)
        self.assertGreater(block.queued(), 19_000)

    def test_overflow_is_counted_and_goes_to_the_error_port(self):
        block = wlan.transmitter(MODE, queue_size=3)
        for number in range(5):
            post(block, make_pdu(PSDU, number=number))
        _, (tags,), errors = run_to_samples([block], [])
        self.assertEqual([value for _, value in values(tags, "number")], [0, 1, 2])
        self.assertEqual([(keys["number"], data) for keys, data in errors], [(3, PSDU), (4, PSDU)])
        self.assertIn("queue overflow", errors[0][0]["reason"])
        self.assertEqual((block.overflows(), block.queued()), (2, 0))


def data_tones(samples, mode, n_sym, early):
    """The spectra of the last symbols, each cut `early` samples into its guard interval."""
    n_fft = 64 * mode.bandwidth // 20
    period = n_fft + n_fft // (8 if mode.short_gi else 4)
    symbols = samples[:, -n_sym * period:].reshape(len(samples), n_sym, period)
    return np.fft.fft(symbols[..., period - n_fft - early:period - early])


def every_mcs():
    yield from (wlan.Mode("non_ht", mcs, width) for mcs in range(8) for width in (20, 40))
    for mcs in range(32):
        yield wlan.Mode(mcs=mcs, short_gi=mcs % 2 == 0)
        yield wlan.Mode(mcs=mcs, bandwidth=40, coding="bcc", short_gi=mcs % 2 == 1)


def bursts_of(test, frames, **options):
    """Each (PSDU, mode) as the transmitter puts it out, [antenna, sample], and the block."""
    block = wlan.transmitter(**options)
    messages = [make_pdu(psdu, **mode.as_dict()) for psdu, mode in frames]
    antennas = max(mode.n_sts for _, mode in frames)
    samples, tags, errors = run_to_samples([block], messages, antennas)
    test.assertEqual(errors, [])
    places = values(tags[0], "packet_len")
    return [samples[:mode.n_sts, at:at + n] for (at, n), (_, mode) in zip(places, frames)], block


def mask_margin(samples, rate, corners, floor):
    """The least distance in dB below the mask, outside the channel, at 100 kHz resolution."""
    size = round(1.5 * rate / 0.1)  # A Hann window passes the noise of 1.5 bins.
    pieces = np.lib.stride_tricks.sliding_window_view(samples, size)[::size // 2]
    density = np.mean(np.abs(np.fft.fft(pieces * np.hanning(size))) ** 2, axis=0)
    offset = np.abs(np.fft.fftfreq(size, 1 / rate))
    mask = np.interp(offset, corners, (0, -20, -28, floor))
    return np.min((mask - 10 * np.log10(density / density.max()))[offset > corners[0]])


class qa_signal_quality(gr_unittest.TestCase):
    def test_every_mcs_is_within_full_scale_and_meets_its_evm_limit_in_eight_bits(self):
        frames = [(RANDOM.bytes(mode.n_dbps * 20 // 8), mode) for mode in every_mcs()]
        bursts, block = bursts_of(self, frames)
        self.assertEqual((len(bursts), block.clamped()), (80, 0))
        for burst, (psdu, mode) in zip(bursts, frames):
            ideal = wlan.transmit(psdu, mode, window=False) * LEVEL * np.sqrt(mode.n_sts)
            self.assertAlmostEqual(np.sqrt(np.mean(np.abs(burst) ** 2)), LEVEL, delta=0.01)
            sent = (in_eight_bits(burst.copy()) / np.float32(127)).view(np.complex64)
            ramp = mode.bandwidth // 20 - 1
            got, wanted = (
                data_tones(samples, mode, 20, 4)
                for samples in (sent[:, ramp:ramp + ideal.shape[1]], ideal)
            )
            used = np.abs(wanted) > 1e-3
            wanted *= np.vdot(wanted, got) / np.vdot(wanted, wanted)  # As a meter finds the gain.
            evm = 20 * np.log10(np.linalg.norm((got - wanted)[used]) / np.linalg.norm(wanted))
            limit = (HT_EVM if mode.format == "ht" else NON_HT_EVM)[mode.mcs % 8]
            self.assertLess(evm, min(limit, -31), mode)

    def test_the_default_level_leaves_room_for_the_peaks_of_bpsk(self):
        """Two samples of each symbol are purely real, so at 0.25 one frame in twenty clamps."""
        random = np.random.default_rng(5)
        for mode in (wlan.Mode("non_ht", 0), wlan.Mode(mcs=0)):
            packets = (wlan.transmit(random.bytes(1500), mode) for _ in range(500))
            peak = max(np.abs(packet.view(np.float32)).max() for packet in packets)
            self.assertTrue(4 < peak < 1 / LEVEL, peak)

    def test_the_oversampled_waveform_meets_the_mask_and_needs_its_window_for_that(self):
        for mode, corners, floor in (
            (wlan.Mode("non_ht", 7), (9, 11, 20, 30), -40),
            (wlan.Mode(mcs=7), (9, 11, 20, 30), -45),
            (wlan.Mode(mcs=7, short_gi=True), (9, 11, 20, 30), -45),
            (wlan.Mode(mcs=7, bandwidth=40), (19, 21, 40, 60), -45),
        ):
            messages = [make_pdu(RANDOM.bytes(4000)) for _ in range(4)]
            for factor, window in ((2, True), (4, True), (4, False)):
                block = wlan.transmitter(mode, window=window, oversample=factor, gap=400)
                samples = run_to_array(self, block, messages)
                margin = mask_margin(samples, mode.bandwidth * factor, corners, floor)
                self.assertEqual(margin > 0, window, (mode, factor, margin))

    def test_payloads_with_the_highest_peaks_never_wrap(self):
        sequence = wlan.scramble(np.zeros(16 + 8 * 400, np.uint8), 93)[16:]
        cancelling = np.packbits(sequence, bitorder="little")
        payloads = (bytes(400), b"\xff" * 400, cancelling.tobytes(), (~cancelling).tobytes())
        frames = [(psdu, mode) for psdu in payloads for mode in every_mcs() if mode.n_sts == 1]
        bursts, block = bursts_of(self, frames)
        free, unclamped = bursts_of(self, frames, clamp=False)
        limited, free = (np.hstack(each).view(np.float32) for each in (bursts, free))
        np.testing.assert_array_equal(limited, np.clip(free, -1, 1))
        self.assertEqual((block.clamped(), unclamped.clamped()), (np.sum(np.abs(free) > 1), 0))
        self.assertFalse(np.any(in_eight_bits(limited) * limited < 0))
        self.assertTrue(np.any(in_eight_bits(free) * free < 0))


if __name__ == "__main__":
    gr_unittest.run(qa_burst_layout)
