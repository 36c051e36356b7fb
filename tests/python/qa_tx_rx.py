# SPDX-License-Identifier: GPL-3.0-or-later
"""gr-wlan tx and gr-wlan rx."""

import gzip
import json
import os
import shlex
import signal
import subprocess
import tracemalloc
from pathlib import Path
from unittest import mock

import air
import numpy as np
import support
import wireshark
from gnuradio import gr_unittest, wlan
from gnuradio.wlan.cli import describe
from gnuradio.wlan.cli.commands import rx

FRAMES = [wlan.data_frame(bytes(range(size)), sequence=size, tid=0) for size in (30, 41, 52)]
HEX = " ".join(f"--hex {frame.hex()}" for frame in FRAMES)
ONE = f"--hex {FRAMES[0].hex()}"
RADIOTAP = bytes.fromhex("0000090002000000")


class Commands(gr_unittest.TestCase):
    def setUp(self):
        folder = support.scratch_folder(self)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(folder)

    def command(self, line, status=0, encoding="utf-8"):
        ended, out, self.notes = support.call_command(*shlex.split(line), encoding=encoding)
        self.assertEqual(ended, status, f"{line}: {self.notes}")
        return out

    def frames(self, line):
        return [json.loads(text) for text in self.command(f"rx {line} --json").splitlines()]

    def psdus(self, line):
        return [bytes.fromhex(frame["psdu"]) for frame in self.frames(line)]

    def test_the_first_try(self):
        support.run_command("tx", "--beacon", "caf\u00e9", "-o", "mon \u00e9mission")
        result = support.run_command("rx", "mon \u00e9mission")
        self.assertRegex(result.stdout, '^ +0.000020 s  non-HT 6 Mb/s .* Beacon .*"caf\u00e9"\n$')
        self.assertRegex(result.stderr, '^1 good frame .*MS/s\nBSSID .*\n.* 1  "caf\u00e9"\n$')

    def test_a_beacon_names_a_channel_of_its_width_and_is_listed_under_it(self):
        for options, channel in (
            ("--bandwidth 40", 6),
            ("--bandwidth 80", 36),
            ("--bandwidth 320", 37),
            ("--bandwidth 320 --channel 5", 5),
            ("--bandwidth 320 --channel 37", 37),
            ("--format dmg", 2),
        ):
            self.command(f"tx --beacon a --gap 1us {options} -o a")
            self.command("rx a")
            self.assertEqual(self.notes.splitlines()[-1].split()[1], str(channel), options)

    def test_a_frame_that_is_cut_short_shows_the_fields_that_it_has(self):
        beacon = wlan.beacon_frame("a", sequence=7)
        ends = {"receiver": 10, "transmitter": 16, "sequence": 24, "ssid": 39}
        whole = describe.frame_fields(beacon)
        self.assertEqual((whole["type"], whole["sequence"], whole["ssid"]), ("Beacon", 7, "a"))
        for size in range(45):
            expected = {name: whole[name] for name, end in ends.items() if size >= end}
            expected["type"] = "Beacon" if expected else "Unknown"
            self.assertEqual(describe.frame_fields(beacon[:size] + bytes(4)), expected)

    def test_samples_are_the_waveform_at_its_level_in_each_type(self):
        packet = wlan.transmit(FRAMES[0], wlan.Mode(mcs=4), seed=5)[0]
        expected = 0.2 * np.pad(packet, 20).view(np.float32)
        for suffix, kind, scale in (("cf32", "<f4", 1), ("cs16", "<i2", 32767), ("cs8", "i1", 127)):
            self.command(f"tx {ONE} --mcs 4 --seed 5 --level .2 --gap 1us -o a.{suffix}")
            error = np.fromfile(f"a.{suffix}", kind) - scale * expected
            self.assertLess(np.abs(error).max(), 1e-6 if scale == 1 else 0.501)
            self.assertEqual(self.psdus(f"a.{suffix}"), FRAMES[:1])

    def test_two_threads_give_the_same_lines(self):
        self.command(f"tx {HEX} --mcs 4 --repeat 20 -o a.cs8")
        alone = self.frames("a.cs8")
        self.assertEqual(len(alone), 20 * len(FRAMES))
        with mock.patch.object(rx.wlan, "StreamReceiver", wraps=wlan.StreamReceiver) as made:
            self.assertEqual(self.frames("a.cs8 --threads 2"), alone)
        self.assertEqual(made.call_args.kwargs["threads"], 2)
        self.command("rx a.cs8 --threads 3", status=2)
        self.assertIn("--threads", self.notes)

    def test_a_high_level_is_clamped_and_never_wraps(self):
        result = json.loads(self.command(f"tx {ONE} --level 1 --gap 0 -o a.cs8 --json"))
        parts = wlan.transmit(FRAMES[0], wlan.Mode())[0].view(np.float32)
        self.assertEqual(result["clamped"], np.count_nonzero(np.abs(parts) > 1))
        np.testing.assert_allclose(np.fromfile("a.cs8", "i1"), 127 * parts.clip(-1, 1), atol=0.501)

    def test_sigmf_describes_each_packet_and_antenna(self):
        self.command(f"tx {HEX} --mcs 9 --channel 36 --type cs16 --advance-seed --seed 127 -o a")
        meta = json.loads(Path("a.sigmf-meta").read_text())
        self.assertEqual(list(meta), ["global", "captures", "annotations"])
        self.assertEqual(meta["captures"], [{"core:sample_start": 0, "core:frequency": 5180e6}])
        keys = ("core:datatype", "core:sample_rate", "core:num_channels")
        self.assertEqual([meta["global"][key] for key in keys], ["ci16_le", 20e6, 2])
        samples = (np.fromfile("a.sigmf-data", "<i2") / 32767).view(complex).reshape(-1, 2).T
        for frame, seed, marked in zip(FRAMES, (127, 1, 2), meta["annotations"], strict=True):
            packet = samples[:, marked["core:sample_start"] :][:, : marked["core:sample_count"]]
            expected = wlan.transmit(frame, wlan.Mode(mcs=9), seed) * 0.18 * np.sqrt(2)
            np.testing.assert_allclose(packet, expected, atol=1e-4)
        self.assertEqual(self.psdus("a"), FRAMES)
        self.command("rx a --antenna 0 --counts counts.json")
        self.assertIn("3 needing more antennas", self.notes)
        self.assertEqual(json.loads(Path("counts.json").read_text())["more_streams"], 3)

    def test_rx_needs_no_options_for_whatever_tx_wrote(self):
        for options in (
            "--format non_ht --mcs 7",
            "--mcs 7 --coding bcc --short-gi",
            "--mcs 7 --bandwidth 40 --oversample 2",
            "--mcs 7 --sample-rate 80M --type cs8",
            "--format non-ht --sample-rate 10M --oversample 2",
            "--mcs 3 --stbc 1",
            "--aggregate 2 --gap 2us",
        ):
            with self.subTest(options):
                self.command(f"tx {HEX} {options} -o a.sigmf")
                self.assertEqual(self.psdus("a"), FRAMES)

    def test_beacons_keep_their_interval_and_count_up(self):
        self.command("tx --beacon a --repeat 3 --interval 1.024ms --frequency 2.412GHz -o a.cs8")
        self.assertEqual(os.path.getsize("a.cs8"), 2 * 3 * 20480)
        frames = self.frames("a.cs8")
        self.assertEqual(np.diff([frame["start"] for frame in frames]).tolist(), [20480] * 2)
        expected = [
            wlan.beacon_frame("a", 1, sequence=i, interval=1, timestamp=1024 * i) for i in range(3)
        ]
        self.assertEqual([bytes.fromhex(frame["psdu"]) for frame in frames], expected)

    def test_an_aggregate_ends_where_the_packet_would_grow_too_long(self):
        frame = wlan.data_frame(bytes(1400), tid=0)
        self.command(f"tx --hex {frame.hex()} --repeat 5 --aggregate 8 --mcs 0 -o a")
        self.assertEqual([each["ampdu_count"] for each in self.frames("a")], [3, 3, 3, 2, 2])

    def test_an_fcs_is_appended_only_when_asked(self):
        Path("a.bin").write_bytes(FRAMES[0][:-4])
        self.command("tx a.bin -o a")
        self.assertIn("--append-fcs", self.notes)
        self.assertEqual(self.psdus("a"), [])
        self.assertIn("--bad-fcs", self.notes)
        self.assertEqual(self.psdus("a --bad-fcs"), [FRAMES[0][:-4]])
        self.command("tx a.bin --append-fcs -o a")
        self.assertEqual(self.psdus("a"), FRAMES[:1])

    def test_a_radiotap_header_that_was_copied_along_is_left_out(self):
        self.command(f"tx --hex {RADIOTAP.hex()}10{FRAMES[0].hex()} -o a")
        self.assertIn("radiotap header of 9 octets", self.notes)
        self.assertEqual(self.psdus("a"), FRAMES[:1])

    def test_captures_of_every_kind(self):
        padded = [RADIOTAP + b"\x30" + frame[:26] + bytes(2) + frame[26:] for frame in FRAMES]
        captures = [
            wireshark.make_capture("a.pcap", FRAMES, 105, "pcap"),
            wireshark.make_capture("b.pcapng", [frame[:-4] for frame in FRAMES], 105),
            wireshark.make_capture("c", padded, 127),
            "d.gz",
        ]
        Path("d.gz").write_bytes(gzip.compress(Path("c").read_bytes()))
        self.command(f"tx {' '.join(captures)} -o a")
        self.assertEqual((self.notes, self.psdus("a")), ("", FRAMES * 4))

        wireshark.run("editcap", "-s", 90, "c", "snapped")
        Path("cut").write_bytes(Path("c").read_bytes()[:-9])
        for name, words in (("snapped", "1 of 3 records, cut short"), ("cut", "cut off")):
            self.command(f"tx {name} -o a")
            self.assertIn(words, self.notes)
            self.assertEqual(self.psdus("a"), FRAMES[:2])

    def test_a_capture_is_sent_again_in_its_own_modes(self):
        modes = [wlan.Mode("non_ht", 5), wlan.Mode(mcs=6, short_gi=True), None]
        writer = wlan.PcapWriter("a.pcap")
        for frame, mode in zip(FRAMES, modes):
            writer.write(wlan.CapturedFrame(frame, mode=mode))
        self.command("tx a.pcap --captured-mode --mcs 1 -o a")
        self.assertIn("1 frame with no captured", self.notes)
        self.command("rx a --pcap b.pcap")
        modes[2] = wlan.Mode(mcs=1)
        self.assertEqual([frame.mode for frame in wlan.PcapReader("b.pcap")], modes)

    def test_tshark_reads_what_rx_wrote(self):
        self.command(f"tx {HEX} --mcs 5 --short-gi --aggregate 2 --channel 11 -o a")
        meta = json.loads(Path("a.sigmf-meta").read_text())
        meta["captures"][0]["core:datetime"] = "2023-11-14T22:13:20.5Z"
        Path("a.sigmf-meta").write_text(json.dumps(meta))
        self.command("rx a --pcap a.pcap")
        names = ["channel.freq", "mcs.index", "mcs.gi", "mcs.fec", "ampdu.reference"]
        rows = wireshark.fields(
            "a.pcap", *[f"radiotap.{n}" for n in names], "wlan.fcs.status", "frame.time_epoch"
        )
        expected = [["2462", "5", "1", "1", reference, "1"] for reference in "112"]
        self.assertEqual([row[:-1] for row in rows], expected)
        self.assertAlmostEqual(float(rows[0][-1]), 1700000000.50002, delta=5e-7)

    def test_a_date_or_frequency_that_a_pcap_cannot_hold_costs_no_frame(self):
        self.command(f"tx {HEX} -o a")
        meta = json.loads(Path("a.sigmf-meta").read_text())
        for date in ("0001-01-01T00:00:00Z", "1969-12-31T23:59:59Z", "9999-01-01T00:00:00Z"):
            meta["captures"][0].update({"core:datetime": date, "core:frequency": -5e6})
            Path("a.sigmf-meta").write_text(json.dumps(meta))
            self.command("rx a --pcap a.pcap --csi a.npz")
            self.assertIn("a date before 1970 or after 2099 is ignored", self.notes)
            frames = list(wlan.PcapReader("a.pcap"))
            self.assertEqual([frame.psdu for frame in frames], FRAMES)
            self.assertEqual((frames[0].time_ns, frames[0].frequency), (20_000, 0))
            self.assertEqual(list(np.load("a.npz")["time_ns"]), [-1] * 3)

    def test_a_channel_off_the_centre_of_a_wide_recording(self):
        self.command(f"tx {HEX} --mcs 7 --oversample 4 -o a.cf32")
        samples = np.fromfile("a.cf32", np.complex64)
        samples *= np.exp(-2j * np.pi * 25 / 80 * np.arange(len(samples)))
        samples.tofile("a.cf32")
        frames = self.frames("a.cf32 --sample-rate 80e6 --frequency 2437M --offset=-25M")
        self.assertEqual([frame["frequency"] for frame in frames], [2412e6] * 3)
        self.assertAlmostEqual(frames[0]["start"], 1600, delta=8)

    def test_channel_estimates_show_an_echo(self):
        self.command(f"tx {HEX} -o a.cf32")
        samples = np.fromfile("a.cf32", np.complex64)
        np.convolve(samples, np.complex64([1, 0, 0.5j])).tofile("a.cf32")
        self.assertEqual(self.command("rx a.cf32 -q --csi a.npz --jsonl a.jsonl"), "")
        starts = [json.loads(line)["start"] for line in Path("a.jsonl").read_text().splitlines()]
        with np.load("a.npz") as saved:
            self.assertEqual((saved["version"], saved["start"].tolist()), (1, starts))
            tones, csi = saved["csi_tones"], saved["csi"]
        used = (np.abs(tones) <= 28) & (tones != 0)
        np.testing.assert_array_equal(np.isfinite(csi), [[used, used & False]] * 3)
        gains = np.abs(csi[0, 0, used] / (1 + 0.5j * np.exp(-4j * np.pi * tones[used] / 64)))
        np.testing.assert_allclose(gains, gains.mean(), rtol=0.05)

    def test_text_from_the_air_cannot_steer_a_terminal(self):
        ssid = b'\x1b[2J"\n\xff\\n' + "\u202e\u009b".encode()
        self.command(f"tx --hex {wlan.beacon_frame(ssid).hex()} -o a")
        line = self.command("rx a")
        self.assertTrue(line.endswith(r'"\x1b[2J\"\n\xff\\n\u202e\x9b"' + "\n"), line)
        self.assertTrue(self.notes.endswith(line[line.index('"') :]), self.notes)
        self.command("tx --beacon \u7db2 -o b")
        self.assertIn(r'"\u7db2"', self.command("rx b", encoding="ascii"))
        self.assertRegex(self.command("rx a --json"), "^[ -~]*\n$")

    def test_real_recordings_at_another_rate(self):
        from scipy.signal import resample

        path = support.outside_file("ofdm/captures/conducted_dot11n_65mbps.cs16")
        expected = self.psdus(shlex.quote(str(path)))
        self.assertEqual(len(expected), 6)
        samples = np.pad(np.fromfile(path, "<i2").astype(float).view(complex), (0, 500))
        samples = samples[: len(samples) // 125 * 125]
        for rate, ratio in (("25M", 1.25), ("30.72M", 1.536)):
            resample(samples, round(len(samples) * ratio)).astype(np.complex64).tofile("a.cf32")
            self.assertEqual(self.psdus(f"a.cf32 --sample-rate {rate}"), expected)

    def test_memory_does_not_grow_with_the_recording(self):
        self.command("tx --beacon a -o a")
        self.command("rx a")
        tracemalloc.start()
        self.addCleanup(tracemalloc.stop)
        self.command("tx --beacon a --repeat 4 --interval 50ms -o b.cf32")
        self.assertEqual(len(self.frames("b.cf32")), 4)
        self.assertLess(tracemalloc.get_traced_memory()[1], os.path.getsize("b.cf32") / 4)

    def test_dc_beside_the_channels_centre_does_no_harm(self):
        packet = wlan.transmit(FRAMES[0], wlan.Mode(mcs=7), oversample=2)[0]
        clean = air.shifted(np.tile(np.pad(packet, 100), 40), 5.1e6, 40e6).astype(np.complex64)
        evms = []
        for dc in (0, 0.3 + 0.1j):
            samples = clean + air.noise(np.random.default_rng(1), len(clean), 30) + dc
            samples[[3, 9]] = np.nan, 1e38
            samples.tofile("a.cf32")
            words = "rx a.cf32 --sample-rate 40M --offset 5M --json".split()
            _, out, _ = support.call_command(*words)
            evms.append([json.loads(line)["evm"] for line in out.splitlines()])
        self.assertEqual([len(found) for found in evms], [40, 40])
        self.assertLess(np.mean(evms), -30)

    def test_ctrl_c_ends_a_live_stream_and_keeps_its_files(self):
        sent = support.run_command(*"tx - --gap 1ms -o -".split(), input=FRAMES[0], text=False)
        words = "gr-wlan rx - --type cf32 --pcap a.pcap".split()
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        with subprocess.Popen(words, **pipes) as process:
            process.stdin.write(sent.stdout + bytes(3))
            process.stdin.flush()
            self.assertIn(b"QoS Data", process.stdout.readline())
            process.send_signal(signal.SIGINT)
            self.assertEqual(process.wait(support.TIMEOUT), 0)
        self.assertEqual([frame.psdu for frame in wlan.PcapReader("a.pcap")], FRAMES[:1])

    def test_a_full_disk_leaves_the_old_file(self):
        self.command("tx --beacon a -o a.cs8")
        Path("b.sigmf-data").symlink_to("/dev/full")
        Path("b.sigmf-meta").write_text("old")
        for line in ("tx --beacon a -o b", "rx a.cs8 --jsonl b.sigmf-meta --csi b.sigmf-data"):
            self.command(line, 1)
            self.assertRegex(self.notes, "^gr-wlan ..: b.sigmf-data: No space left on device\n$")
            self.assertEqual(sorted(os.listdir()), ["a.cs8", "b.sigmf-data", "b.sigmf-meta"])
            self.assertEqual(Path("b.sigmf-meta").read_text(), "old")

    def test_bad_input_gets_one_line_and_leaves_no_file(self):
        self.command("tx --beacon a -o a.cs8")
        wireshark.make_capture("wired.pcap", FRAMES, 1)
        Path("long.bin").write_bytes(bytes(4096))
        Path("empty.cf32").touch()
        Path("folder").mkdir()
        before = sorted(os.listdir())
        for line, status, words in [
            ("tx --beacon a", 2, "--radio is required"),
            ("tx -o b", 1, "nothing to send"),
            ("tx --beacon a --radio hackrf", 1, "--channel or --frequency"),
            ("tx --beacon a -o b --gain 3", 1, "--gain needs --radio"),
            ("tx 0402002e -o b", 1, "use --hex"),
            ("tx missing -o b", 1, "missing: No such file"),
            ("tx --hex 040 -o b", 1, "--hex: line 1"),
            ("tx wired.pcap -o b", 1, "Ethernet"),
            ("tx long.bin --format non_ht -o b", 1, "long.bin: non-HT PSDU length is 4096"),
            ("tx long.bin --aggregate 2 -o b", 1, "long.bin: the frame has 4096 octets"),
            (f"tx long.bin --hex {'00' * 5000} -o -", 1, "--hex: PSDU length is 5000"),
            ("tx --beacon a --bssid \udcff -o b", 1, "bssid is"),
            ("tx --beacon a --bssid '' -o b", 1, "bssid is"),
            ("tx --beacon a -o folder/", 1, "this is a folder"),
            (f"tx --beacon {'a' * 33} -o b", 1, "32"),
            ("tx --beacon a -o b.iq", 1, "--type"),
            ("tx --beacon a -o b.cs8 --type cf32", 1, "disagrees"),
            ("tx --beacon a -o no/b", 1, "no/b.sigmf-data: No such file"),
            ("tx --beacon a -o b --repeat 0", 1, "fill the disk"),
            ("tx --beacon a -o b --gap 20", 2, "needs its unit"),
            ("tx --beacon a -o b --level nan", 1, "--level is nan"),
            ("tx --beacon a -o b --sample-rate 4M", 1, "must be 5M to 1280M"),
            ("tx --beacon a -o b --channel 14 --bandwidth 40", 1, "no channel of 40 MHz"),
            ("tx --beacon a -o b --band 6", 1, "--band needs --channel"),
            ("tx --beacon a -o b --frequency 2437", 2, "add k, M or G"),
            ("rx missing --pcap b", 1, "missing: No such file"),
            ("rx empty.cf32 --pcap b", 1, "no samples"),
            ("rx wired.pcap", 1, "packet capture"),
            ("rx long.bin", 1, "suffix .bin is not enough to tell the sample type; give --type"),
            ("rx a.cs8 --pcap ./a.cs8", 1, "also an input"),
            ("rx a.cs8 --pcap b --csi b", 1, "also another output"),
            ("rx a.cs8 --sample-rate 10M --bandwidth 20", 1, "needs 18 to 1280"),
            ("rx a.cs8 --offset 5M", 1, "lies outside"),
            ("rx a.cs8 --antenna 1", 1, "0 to 0"),
        ]:
            with self.subTest(line):
                self.assertEqual(self.command(line, status), "")
                self.assertIn(words, self.notes)
                self.assertEqual(self.notes.count("\n"), 1)
                self.assertEqual(sorted(os.listdir()), before)


if __name__ == "__main__":
    gr_unittest.main()
