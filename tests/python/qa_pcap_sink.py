# SPDX-License-Identifier: GPL-3.0-or-later
"""pcap_sink, as tshark reads it, and the Python side of captures."""

import errno
import os
import resource
import signal
import sys
import threading
import time

import pmt
import support
import wireshark
from gnuradio import blocks, gr, gr_unittest, wlan

BEACON = wlan.beacon_frame("test")
DATA = [wlan.data_frame(bytes(size), tid=0, ethertype=0x88B5) for size in (1, 2)]
DAMAGED = BEACON[:-1] + bytes([BEACON[-1] ^ 1])


def at(seconds, fraction):
    return pmt.make_tuple(pmt.from_uint64(seconds), pmt.from_double(fraction))


def received(psdu, mode=wlan.Mode(), **keys):
    return support.make_pdu(psdu, **mode.as_dict(), crc_included=True, **keys)


def run(sink, messages):
    """Returns the reasons for which messages were refused."""
    graph, errors = gr.top_block(), blocks.message_debug()
    graph.msg_connect(sink, "error", errors, "store")
    graph.start()
    for message in messages:
        support.post(sink, message)
    support.post_done(sink)
    support.wait_for_end(graph)
    return [keys["reason"] for keys, _ in support.stored(errors)]


class PcapSink(gr_unittest.TestCase):
    def setUp(self):
        self.path = support.scratch_folder(self) / "relev\u00e9 1.pcap"

    def test_tshark_reads_every_field(self):
        fancy = wlan.Mode(mcs=7, bandwidth=40, stbc=1, short_gi=True)
        joined = wlan.Mode(mcs=1, aggregation=True)
        old_keys = {"encoding": pmt.from_uint64(2), "nominal frequency": 5890e6, "dlt": 105}
        dated = at(1700000000, 0.123456789)
        messages = [
            received(BEACON, fancy, frequency=5190e6, snr=30.4, rx_time=dated),
            received(BEACON, wlan.Mode(mcs=2, coding="bcc"), frequency=2437e6),
            received(DAMAGED, wlan.Mode("non_ht", 7), fcs_ok=False),
            received(BEACON, wlan.Mode("non_ht", 1), frequency=5900e6, sample_rate=10e6),
            support.make_pdu(BEACON[:-4], **old_keys),
            support.make_pdu(BEACON),
            received(DATA[0], joined, ampdu_index=0, ampdu_count=2, rx_time=at(1, 0)),
            received(DATA[1], joined, ampdu_index=1, ampdu_count=2, rx_time=at(2, 0)),
            received(wlan.aggregate(DATA[:2]), joined),
        ]
        self.assertEqual(run(wlan.pcap_sink(self.path), messages), [])
        names = "channel.freq datarate mcs.index mcs.bw mcs.gi mcs.fec mcs.stbc flags.badfcs"
        names += " db_antsignal channel.flags.half ampdu.reference ampdu.flags.last"
        rows = wireshark.fields(
            self.path,
            *[f"radiotap.{name}" for name in names.split()],
            "wlan.fcs.status",
            "_ws.malformed",
            "frame.time_epoch",
        )
        self.assertEqual(
            [" ".join(value or "-" for value in row[:-1]) for row in rows],
            [
                "5190 150 7 1 1 1 1 0 30 0 - - 1 -",
                "2437 19.5 2 0 0 0 0 0 - 0 - - 1 -",
                "- 54 - - - - - 1 - - - - 0 _ws.malformed",  # So it marks a bad FCS.
                "5900 4.5 - - - - - 0 - 1 - - 1 -",
                "5890 12 - - - - - 0 - 0 - - - -",
                "- - - - - - - 0 - - - - 1 -",
                "- 13 1 0 0 1 0 0 - - 1 0 1 -",
                "- 13 1 0 0 1 0 0 - - 2 1 1 -",
                "- 13 1 0 0 1 0 0 - - 3 0 1 -",
                "- 13 1 0 0 1 0 0 - - 3 1 1 -",
            ],
        )
        self.assertEqual(rows[0][-1], "1700000000.123456789")

    def test_the_wall_clock_keeps_the_spacing(self):
        before = time.time_ns()
        messages = [received(BEACON, rx_time=at(5, part)) for part in (0.25, 0.75)]
        run(wlan.pcap_sink(str(self.path), wall_clock=True), messages)
        first, second = (frame.time_ns for frame in wlan.PcapReader(self.path))
        self.assertTrue(before <= first <= time.time_ns())
        self.assertEqual(second - first, 500_000_000)

    def test_bad_messages_cost_only_themselves(self):
        bad = {
            "must be a PDU": pmt.intern("x"),
            "length is 0": received(b""),
            "rx_time": received(BEACON, rx_time=1.5),
            "below 2^32": received(BEACON, rx_time=at(2**40, 0.0)),
            "must be a number": received(BEACON, frequency="2437"),
            "positive number of Hz": received(BEACON, frequency=float("nan")),
        }
        reasons = run(wlan.pcap_sink(self.path), [*bad.values(), received(BEACON)])
        self.assertEqual(len(reasons), len(bad))
        for words, reason in zip(bad, reasons):
            self.assertIn(words, reason)
        self.assertEqual([frame.psdu for frame in wlan.PcapReader(self.path)], [BEACON])

    def test_a_path_that_cannot_be_written(self):
        with self.assertRaises(FileNotFoundError) as caught:
            wlan.pcap_sink(self.path / "a")
        self.assertEqual(caught.exception.filename, str(self.path / "a"))

    def test_a_full_disk_goes_to_the_error_port(self):
        sink = wlan.pcap_sink(self.path)
        sink.set_log_level("off")
        limits = resource.getrlimit(resource.RLIMIT_FSIZE)
        resource.setrlimit(resource.RLIMIT_FSIZE, (300, limits[1]))
        try:
            reasons = run(sink, [received(BEACON)] * 3)
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        self.assertEqual([os.strerror(errno.EFBIG) in reason for reason in reasons], [True, True])
        reader = wlan.PcapReader(self.path)
        self.assertEqual((len(list(reader)), reader.cut_off), (1, False))

    def test_a_pipe_without_a_reader_holds_nothing_up(self):
        os.mkfifo(self.path)
        sink = wlan.pcap_sink(self.path)
        self.assertEqual(run(sink, [received(BEACON)] * 1000), [])
        self.assertEqual((sink.frames(), sink.dropped()), (1000, 0))

    def test_a_slow_reader_does_not_hold_up_the_end(self):
        """At its pace, it would take the reader an hour to get every frame."""
        os.mkfifo(self.path)
        reader, done = os.open(self.path, os.O_RDONLY | os.O_NONBLOCK), threading.Event()
        sink = wlan.pcap_sink(self.path)

        def read_slowly():
            while not done.wait(0.9):
                os.read(reader, 4096)
            os.close(reader)

        threading.Thread(target=read_slowly, daemon=True).start()
        self.addCleanup(done.set)
        self.assertEqual(run(sink, [received(wlan.data_frame(bytes(60_000)))] * 270), [])
        self.assertGreater(sink.dropped(), 200)

    def test_tshark_follows_a_pipe_and_can_be_started_again(self):
        os.mkfifo(self.path)
        writer, done = wlan.PcapWriter(self.path), threading.Event()

        def feed():
            while not done.wait(0.05):
                writer.write(wlan.CapturedFrame(BEACON, frequency=2412e6))

        threading.Thread(target=feed, daemon=True).start()
        self.addCleanup(done.set)
        for _ in range(2):
            rows = wireshark.fields(self.path, "radiotap.channel.freq", "wlan.fcs.status", count=2)
            self.assertEqual(rows, [["2412", "1"]] * 2)

    def test_a_killed_run_leaves_its_frames(self):
        program = (
            "import os, sys; from gnuradio import wlan\n"
            "writer = wlan.PcapWriter(sys.argv[1])\n"
            "writer.write(wlan.CapturedFrame(wlan.beacon_frame('test'), snr=7, time_ns=9))\n"
            "os.kill(os.getpid(), 9)"
        )
        result = support.run_program(sys.executable, "-c", program, self.path, check=False)
        self.assertEqual(result.returncode, -signal.SIGKILL)
        read = [(f.octets, f.bad_fcs, f.snr, f.time_ns) for f in wlan.PcapReader(self.path)]
        self.assertEqual(read, [(BEACON, False, 7, 9)])


if __name__ == "__main__":
    gr_unittest.main()
