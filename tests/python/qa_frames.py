# SPDX-License-Identifier: GPL-3.0-or-later
"""MAC frames and the frame_builder block. Wireshark's dissector is the outside reference."""

import shutil
import struct
import zlib

import numpy as np
import pmt
import support
from gnuradio import blocks, gr, gr_unittest, wlan
from support import make_pdu, run_messages

A, B, AP = "02:00:00:00:00:0a", "02:00:00:00:00:0b", "02:00:00:00:00:cc"
EVERYONE = "ff:ff:ff:ff:ff:ff"


def dissect(test, frames, *fields):
    """What tshark makes of each frame, after checking its FCS and that nothing is amiss."""
    if not shutil.which("tshark"):
        support.skip("tshark is not installed")
    radiotap = struct.pack("<BBHIB", 0, 0, 9, 0b10, 0x10)  # Only flags: an FCS follows.
    capture = support.scratch_folder(test) / "frames.pcap"
    capture.write_bytes(
        struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 127)
        + b"".join(
            struct.pack("<4I", 0, 0, len(frame) + 9, len(frame) + 9) + radiotap + frame
            for frame in frames
        )
    )
    fields = ("wlan.fcs.status", "_ws.expert", *fields)
    words = ["tshark", "-n", "-r", capture, "-o", "wlan.check_checksum:TRUE", "-T", "fields"]
    lines = support.run_program(*words, *(f"-e{field}" for field in fields)).stdout.splitlines()
    rows = [line.split("\t") for line in lines]
    test.assertEqual([row[:2] for row in rows], [["1", ""]] * len(frames))
    return [row[2:] for row in rows]


class qa_frames(gr_unittest.TestCase):
    def test_wireshark_reads_the_data_frames(self):
        common = dict(destination=B, source=A, bssid=AP, ethertype=0x88B5)
        rows = dissect(
            self,
            [
                wlan.data_frame(b"one", sequence=4095, **common),
                wlan.data_frame(b"two", direction="to_ap", tid=5, sequence=17, **common),
                wlan.data_frame(b"three", direction="from_ap", tid=0, **common),
            ],
            *"wlan.da wlan.sa wlan.bssid llc.type wlan.fc.type_subtype wlan.ra".split(),
            *"wlan.seq wlan.frag wlan.qos.tid wlan.qos.ack data.data".split(),
        )
        self.assertEqual([row[:4] for row in rows], [[B, A, AP, "0x88b5"]] * 3)
        self.assertEqual(
            [row[4:] for row in rows],
            [
                ["0x0020", B, "4095", "0", "", "", b"one".hex()],
                ["0x0028", AP, "17", "0", "5", "0x0001", b"two".hex()],
                ["0x0028", B, "0", "0", "0", "0x0001", b"three".hex()],
            ],
        )

    def test_wireshark_finds_all_that_a_scan_needs_in_the_beacons(self):
        wanted = {
            "wlan.fc.type_subtype": ("0x0008", "0x0008"),
            "wlan.da": (EVERYONE, EVERYONE),
            "wlan.sa": (AP, "02:00:00:00:00:01"),
            "wlan.bssid": (AP, "02:00:00:00:00:01"),
            "wlan.fixed.timestamp": (str(2**40), "0"),
            "wlan.fixed.beacon": ("200", "100"),
            "wlan.fixed.capabilities.ess": ("1", "1"),
            "wlan.fixed.capabilities.privacy": ("0", "0"),
            "wlan.tag.number": ("0,1,3,5,42,50,45,61,221", "0,1,3,5,45,61,221,7"),
            "wlan.ssid": ("Café".encode().hex(), b"gr-wlan".hex()),
            "wlan.supported_rates": (
                "0x82,0x84,0x8b,0x96,0x0c,0x12,0x18,0x24",
                "0x8c,0x12,0x98,0x24,0xb0,0x48,0x60,0x6c",
            ),
            "wlan.ds.current_channel": ("11", "149"),
            "wlan.ht.info.primarychannel": ("11", "149"),
            "wlan.ht.capabilities.ldpccoding": ("1", "1"),
            "wlan.tim.dtim_period": ("1", "1"),
            "wlan.wfa.ie.wme.acp.aifsn": ("3,7,2,2", "3,7,2,2"),
        }
        beacons = [
            wlan.beacon_frame("Café", 11, AP, interval=200, timestamp=2**40),
            wlan.beacon_frame(channel=149, elements=b"\x07\x06US \x95\x04\x14"),
        ]
        self.assertEqual(dict(zip(wanted, zip(*dissect(self, beacons, *wanted)))), wanted)

    def test_wireshark_finds_the_channel_of_a_6_ghz_beacon(self):
        names = ("tag.number", "ext_tag.number", "ext_tag.he_operation.6ghz.primary_channel")
        beacon = wlan.beacon_frame(channel=5, band=6)
        (found,) = dissect(self, [beacon], *(f"wlan.{name}" for name in names))
        self.assertEqual(list(found), ["0,1,5,255,255,255,221", "35,36,59", "5"])

    def test_the_builder_checks_a_new_channel_against_its_band(self):
        builder = wlan.frame_builder("beacon", channel=1, band=6)
        builder.set_channel(233)
        with self.assertRaisesRegex(ValueError, "channel is 36"):
            builder.set_channel(36)

    def test_a_payload_goes_in_unchanged_and_the_fcs_is_zlibs(self):
        header = bytes.fromhex("0800 0000 ffffffffffff 020000000001 020000000001 3012")
        body = header + b"\x00\xff"
        frame = body + struct.pack("<I", zlib.crc32(body))
        self.assertEqual(wlan.data_frame([0, 255], sequence=0x123), frame)
        self.assertEqual(wlan.append_fcs(body), frame)
        self.assertEqual([wlan.fcs_ok(frame), wlan.fcs_ok(frame[1:])], [True, False])

    def test_addresses_as_people_type_them(self):
        for typed in ("02-AB-00-CD-00-EF", " 02:ab:00:cd:00:ef", "02ab.00cd.00ef", "02ab00cd00ef"):
            self.assertEqual(wlan.data_frame(b"", typed)[4:10].hex(), "02ab00cd00ef")

    def test_an_address_may_be_cut_from_another_frame(self):
        frame = wlan.data_frame(b"", destination=A, source=B)
        reply = wlan.data_frame(b"", destination=frame[10:16], source=bytearray(frame[4:10]))
        self.assertEqual(reply, wlan.data_frame(b"", destination=B, source=A))

    def test_channel_frequencies(self):
        megahertz = [wlan.channel_frequency(n) / 1e6 for n in (1, 6, 13, 14, 36, 165)]
        self.assertEqual(megahertz, [2412, 2437, 2472, 2484, 5180, 5825])
        self.assertEqual(wlan.channel_frequency(6, 40, band=2.4, secondary="below"), 2427e6)
        self.assertEqual(wlan.nearest_channel(5955e6), (1, 6))

    def test_refusals_name_the_cause(self):
        for words, call in {
            'destination is "1:2:3:4:5:6"': lambda: wlan.data_frame(b"", "1:2:3:4:5:6"),
            'bssid is ""': lambda: wlan.beacon_frame(bssid=""),
            "source is the group address ff:": lambda: wlan.data_frame(b"", source=EVERYONE),
            "sequence is 4096": lambda: wlan.data_frame(b"", sequence=4096),
            "tid is 16": lambda: wlan.data_frame(b"", tid=16),
            "ethertype is 1500": lambda: wlan.data_frame(b"", ethertype=1500),
            'direction is "up"': lambda: wlan.data_frame(b"", direction="up"),
            "length is 65536": lambda: wlan.data_frame(bytes(65508)),
            "ssid has 34 octets": lambda: wlan.beacon_frame("é" * 17),
            "channel is 15": lambda: wlan.beacon_frame(channel=15),
            "interval is 0": lambda: wlan.beacon_frame(interval=0),
            "element at octet 2": lambda: wlan.beacon_frame(elements=b"\x07\x00\x07\x01"),
            "frames is empty": lambda: wlan.aggregate([]),
            "must be a list": lambda: wlan.aggregate(b"frame"),
            "bssid has 5 octets": lambda: wlan.beacon_frame(bssid=b"\xff" * 5),
            "payload is text": lambda: wlan.data_frame("hello"),
            "frame 16 would take": lambda: wlan.aggregate([bytes(4095)] * 16),
            'frame_type is "ack"': lambda: wlan.frame_builder("ack"),
            'must be 1 unless frame_type is "qos_data"': lambda: wlan.frame_builder(aggregate=2),
            "aggregate is 65": lambda: wlan.frame_builder("qos_data", aggregate=65),
            "max_delay is nan": lambda: wlan.frame_builder(max_delay=np.nan),
            "channel is 0": lambda: wlan.frame_builder("beacon").set_channel(0),
            "ssid has 33": lambda: wlan.frame_builder("beacon").set_ssid("x" * 33),
        }.items():
            with self.subTest(words), self.assertRaisesRegex(ValueError, words):
                call()


def qos(payload, sequence, **fields):
    return wlan.data_frame(payload, sequence=sequence, **{"tid": 0, **fields})


class qa_frame_builder(gr_unittest.TestCase):
    def test_numbers_wrap_and_keys_override_for_one_frame(self):
        builder = wlan.frame_builder(destination=B, sequence=4095, ethertype=0x0800)
        out, errors = run_messages(
            [builder],
            [
                make_pdu(b"a", mine=7),
                make_pdu(b"b", sequence=9, destination=A, source=B, bssid=AP),
                make_pdu(b"c", destination="nobody"),
                pmt.from_long(5),
                make_pdu(b""),
            ],
        )
        self.assertEqual(
            [frame for _, frame in out],
            [
                wlan.data_frame(b"a", B, sequence=4095, ethertype=0x0800),
                wlan.data_frame(b"b", A, B, AP, sequence=9, ethertype=0x0800),
                wlan.data_frame(b"", B, sequence=0, ethertype=0x0800),
            ],
        )
        self.assertEqual(out[0][0], dict(mine=7, sequence=4095, crc_included=1, aggregation=0))
        self.assertIn('destination is "nobody"', errors[0][0]["reason"])
        self.assertEqual((len(errors), builder.sequence()), (2, 1))

    def test_beacons_count_time_and_go_at_the_basic_rate(self):
        builder = wlan.frame_builder("beacon", interval=50)
        builder.set_ssid("lab")
        builder.set_channel(36)
        extra = np.array([221, 3, 2, 0, 0], np.uint8)
        triggers = [make_pdu(b"unused"), make_pdu(b"", ssid="two", elements=extra, mcs=3)]
        out, _ = run_messages([builder], triggers)
        self.assertEqual(
            [(keys.get("format"), keys["mcs"], frame) for keys, frame in out],
            [
                ("non_ht", 0, wlan.beacon_frame("lab", 36, interval=50)),
                (None, 3, wlan.beacon_frame("two", 36, "020000000001", 1, 50, 51200, extra)),
            ],
        )
        out, _ = run_messages([wlan.frame_builder("beacon", basic_rate=False)], triggers[:1])
        self.assertNotIn("format", out[0][0])

    def test_a_string_or_a_bare_vector_is_a_payload_and_anything_sends_a_beacon(self):
        text = pmt.intern("h\u00e9")
        messages = [text, pmt.cons(pmt.PMT_NIL, text), pmt.init_u8vector(3, [104, 195, 169])]
        out, _ = run_messages([wlan.frame_builder()], messages)
        wanted = [wlan.data_frame("h\u00e9".encode(), sequence=n) for n in range(3)]
        self.assertEqual([frame for _, frame in out], wanted)
        out, _ = run_messages([wlan.frame_builder("beacon")], [text, pmt.PMT_T, pmt.PMT_NIL])
        self.assertEqual([keys["sequence"] for keys, _ in out], [0, 1, 2])

    def aggregates(self, messages, **options):
        builder = wlan.frame_builder("qos_data", **{"aggregate": 3, "max_delay": 0, **options})
        out, errors = run_messages([builder], messages)
        self.assertTrue(all(keys["aggregation"] for keys, _ in out))
        return [wlan.split_ampdu(psdu) for _, psdu in out], errors

    def test_the_last_aggregate_leaves_at_the_end_even_after_a_bad_message(self):
        messages = [make_pdu(bytes([n])) for n in range(200)] + [pmt.PMT_T]
        frames = [qos(bytes([n]), n) for n in range(200)]
        out, errors = self.aggregates(messages)
        self.assertEqual(out, [frames[n:n + 3] for n in range(0, 200, 3)])
        self.assertEqual(len(errors), 1)

    def test_unlike_frames_share_no_aggregate(self):
        for keys in (dict(destination=A), dict(tid=1), dict(mcs=1), dict(tx_time=1.5)):
            out, _ = self.aggregates([make_pdu(b"a"), make_pdu(b"b", **keys)] * 2)
            self.assertEqual([len(frames) for frames in out], [1] * 4, keys)

    def test_max_length_ends_an_aggregate_and_refuses_a_longer_frame(self):
        sizes = (62, 62, 62, 200, 1)
        out, errors = self.aggregates([make_pdu(bytes(n)) for n in sizes], max_length=200)
        self.assertEqual([[len(f) - 30 for f in frames] for frames in out], [[62, 62], [62, 1]])
        self.assertIn("is 230, but must be 1 to 196", errors[0][0]["reason"])

    def test_a_lone_frame_leaves_after_max_delay_in_every_run(self):
        builder = wlan.frame_builder("qos_data", aggregate=8, max_delay=0.01)
        graph, sink = gr.top_block(), blocks.message_debug()
        graph.msg_connect(builder, "out", sink, "store")
        for count in (1, 2):
            graph.start()
            support.post(builder, make_pdu(b"x"))
            support.wait_until(lambda: sink.num_messages() == count)
            graph.stop()
            support.wait_for_end(graph)
        wanted = [wlan.aggregate([qos(b"x", n)]) for n in (0, 1)]
        self.assertEqual([psdu for _, psdu in support.stored(sink)], wanted)

    def test_the_transmitter_marks_an_aggregate_in_ht_sig(self):
        chain = [
            wlan.frame_builder("qos_data", aggregate=2, min_spacing=64),
            wlan.transmitter(wlan.Mode(mcs=3), level=0.125),
        ]
        samples, _, _ = support.run_to_samples(chain, [make_pdu(b"a")])
        wanted = wlan.transmit(wlan.aggregate([qos(b"a", 0)]), wlan.Mode(mcs=3, aggregation=True))
        np.testing.assert_allclose(samples, wanted / 8, atol=1e-6)


if __name__ == "__main__":
    gr_unittest.run(qa_frames)
