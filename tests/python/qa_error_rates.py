# SPDX-License-Identifier: GPL-3.0-or-later
"""error_rates() and `gr-wlan per`."""

import csv
import json
import math
import multiprocessing
import signal
import subprocess
import sys
import threading
import time
import unittest
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor
from unittest import mock

import numpy as np
import support
from gnuradio import wlan
from gnuradio.wlan.files.prototypes import parse_prototype
from gnuradio.wlan.files.text import decode_text
from scipy import stats

CODE = wlan.CodeLink(wlan.LdpcCode.ht(648, "1/2"))
MIXTURE = [
    CODE,
    wlan.PsduLink(wlan.Mode(coding="bcc"), 50),
    wlan.WaveformLink(wlan.Mode(), 50, delay_spread=50, cfo=1e5),
    wlan.WaveformLink(wlan.Mode(mcs=8), 50, channel="tgn_b", antennas=2),
]
ON_DASK = """
from distributed import Client, LocalCluster
from qa_error_rates import mixture_rows
import json, sys
with LocalCluster(
    n_workers=2, host="127.0.0.1", dashboard_address=None, local_directory=sys.argv[1]
) as cluster, Client(cluster) as client:
    print(json.dumps(mixture_rows(executor=client.get_executor(), workers=2)))
"""


def mixture_rows(**options):
    return wlan.error_rates(MIXTURE, [-2, -1], max_errors=20, max_frames=300, **options).rows()


def point_of(link, snr, **options):
    return wlan.error_rates(link, snr, **options).curves[0].points[0]


def read_csv(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


class Rates(unittest.TestCase):
    def assert_likely(self, point, rate):
        self.assertGreater(stats.binomtest(point.frame_errors, point.frames, rate).pvalue, 1e-3)

    def test_a_repetition_code_gains_nothing_at_equal_ebn0(self):
        code = wlan.LdpcCode.from_prototype([[0, 0]], 13)
        point = point_of(wlan.CodeLink(code, algorithm="sum_product"), 4, max_errors=3000)
        ber = math.erfc(math.sqrt(10**0.4)) / 2
        self.assertAlmostEqual(point.ber / ber, 1, delta=0.05)
        self.assert_likely(point, 1 - (1 - ber) ** 13)

    def test_a_psdu_fares_as_in_a_numpy_simulation(self):
        mode, random, frames = wlan.Mode(mcs=2, coding="bcc"), np.random.default_rng(1), 1500
        errors = 0
        for _ in range(frames):
            psdu = random.bytes(40)
            sent = 2.0 * wlan.encode(psdu, mode) - 1
            sigma = math.sqrt(len(sent) / (8 * 40) / 10**0.35 / 2)
            errors += wlan.decode(random.normal(sent, sigma), 40, mode).psdu != psdu
        point = point_of(wlan.PsduLink(mode, 40), 3.5, snr_type="ebn0", max_errors=2000)
        self.assertGreater(stats.binomtest(errors, frames, point.per).pvalue, 1e-3)

    def test_the_ideal_receiver_loses_nothing_to_ofdm(self):
        for mode, esn0 in (
            (wlan.Mode(mcs=4), 9),
            (wlan.Mode(mcs=7, bandwidth=40, stbc=1, short_gi=True), 14.5),
            (wlan.Mode("non_ht", 0), -1),
            (wlan.Mode("non_ht", 2, 40), 2),
        ):
            links = [wlan.PsduLink(mode, 100), wlan.WaveformLink(mode, 100, ideal=True)]
            bare, whole = wlan.error_rates(links, esn0, max_errors=200, max_frames=2000).curves
            self.assertTrue(0.05 < bare.points[0].per < 0.8, bare)
            self.assertAlmostEqual(whole.points[0].per / bare.points[0].per, 1, delta=0.25)

    def test_the_receiver_is_within_0_3_db_of_the_ideal_one(self):
        """Both meet the same noise, so a few frames tell."""
        kinds = ("ht", "ldpc"), ("ht", "bcc"), ("non_ht", "bcc")
        for mode in (wlan.Mode(form, mcs, 20, code) for form, code in kinds for mcs in range(8)):
            with self.subTest(mode):
                ideal = wlan.WaveformLink(mode, 1000, ideal=True)
                rates = wlan.error_rates(ideal, target=0.3, max_errors=10, max_frames=50)
                snr = rates.curves[0].points[-2].snr
                real = wlan.WaveformLink(mode, 1000, cfo=1e5)
                lost = point_of(real, snr + 0.3, max_frames=100).frame_errors
                self.assertLess(lost, point_of(ideal, snr, max_frames=100).frame_errors)

    def test_awgn_curves_beside_the_published_ones(self):
        """Their 10% point lies between two of ours. Our LDPC decoder is the stronger."""
        path = support.outside_file("channels/reference_per.json")
        published = json.loads(path.read_text())["published"]
        for coding, length, lead in ("bcc", 32, 0.8), ("bcc", 1458, 0.6), ("ldpc", 1458, 1.2):
            for curve in published[f"awgn_{coding}_{length}"]["curves"][:8]:
                with self.subTest(coding, length=length, mcs=curve["mcs"]):
                    mode = wlan.Mode(mcs=curve["mcs"], coding=coding)
                    esn0, frames = curve["snr_at_10_percent"], 2000 if length == 32 else 200
                    link = wlan.WaveformLink(mode, length, ideal=True)
                    limits = {"max_errors": frames // 5, "max_frames": frames, "snr_type": "esn0"}
                    self.assertLess(point_of(link, esn0 + 0.2, **limits).per, 0.1)
                    self.assertGreater(point_of(link, esn0 - lead, **limits).per, 0.1)

    def test_model_a_fares_as_the_awgn_curve_averaged_over_rayleigh(self):
        path = support.outside_file("channels/reference_per.json")
        curve = json.loads(path.read_text())["computed"]["tgn_a_nlos_bcc_1458"]["curves"][4]
        link = wlan.WaveformLink(wlan.Mode(mcs=4, coding="bcc"), 1458, ideal=True, channel="tgn_a")
        self.assert_likely(point_of(link, curve["snr_at_10_percent"], snr_type="esn0"), 0.1)

    def test_two_streams_in_tgn_are_within_1_5_db_of_the_ideal_receiver(self):
        for channel, snr in ("tgn_b", 17), ("tgn_d", 13):
            ideal, real = (
                wlan.WaveformLink(wlan.Mode(mcs=11), 300, ideal=told, channel=channel, antennas=2)
                for told in (True, False)
            )
            limits = {"max_frames": 400, "max_errors": 400}
            lost = point_of(ideal, snr, **limits).frame_errors
            self.assertTrue(40 < lost < 200, lost)
            self.assertLess(point_of(real, snr + 1.5, **limits).frame_errors, lost)

    def test_without_fading_each_antenna_adds_its_power(self):
        for mcs, antennas in (4, 2), (12, 2), (20, 4):
            mode = wlan.Mode(mcs=mcs)
            bare = point_of(wlan.PsduLink(mode, 100), 9, max_errors=200, max_frames=2000)
            link = wlan.WaveformLink(mode, 100, ideal=True, antennas=antennas)
            esn0 = 9 - 10 * math.log10(antennas)
            whole = point_of(link, esn0, snr_type="esn0", max_errors=200, max_frames=2000)
            self.assertAlmostEqual(whole.per / bare.per, 1, delta=0.25)

    def test_speed_reaches_the_real_receiver_and_the_ideal_one_is_spared(self):
        links = [
            wlan.WaveformLink(wlan.Mode(mcs=4), channel="tgn_d", **options)
            for options in ({}, {"speed": 2000}, {"speed": 2000, "ideal": True})
        ]
        self.assertEqual([point_of(link, 35, max_frames=20).per for link in links], [0, 1, 0])

    def test_the_channel_reaches_the_real_receiver(self):
        mode = wlan.Mode(mcs=4)
        clean, offset, echo, fading = (
            point_of(wlan.WaveformLink(mode, 100, **channel), 11, max_frames=100)
            for channel in ({}, {"cfo": 5e6}, {"taps": [1, 0, 0, -1]}, {"delay_spread": 20})
        )
        self.assertEqual((clean.frame_errors, clean.bits), (0, 100 * 800))
        self.assertEqual((offset.per, offset.missed, offset.ber), (1, 100, None))
        self.assertGreater(echo.per, 0.05)
        self.assertTrue(0.1 < fading.per < 0.8)


class Sweep(unittest.TestCase):
    def test_a_point_ends_on_the_very_frame_that_reaches_a_limit(self):
        bad = np.flatnonzero(CODE.simulate(-1.5, 0, 0, 1000)[:, 1])
        limits = {"max_errors": 30, "max_frames": 777}
        curve = wlan.error_rates(CODE, [9, -1.5, -20], snr_type="esn0", **limits).curves[0]
        counts = [(point.snr, point.frames, point.frame_errors) for point in curve.points]
        self.assertEqual(counts, [(-20, 30, 30), (-1.5, bad[29] + 1, 30), (9, 777, 0)])

    def test_counts_depend_on_the_seed_and_not_on_the_workers(self):
        rows = mixture_rows(workers=1)
        self.assertEqual(mixture_rows(workers=7), rows)
        with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
            with mock.patch.object(Future, "cancel") as cancel:
                self.assertEqual(mixture_rows(executor=pool, workers=8), rows)
        cancel.assert_not_called()  # It can hang the pool's shutdown.
        other = mixture_rows(seed=1)
        self.assertNotEqual([row["bit_errors"] for row in other], [r["bit_errors"] for r in rows])

    def test_a_dask_cluster_gives_the_same_counts(self):
        folder = support.scratch_folder(self)
        words = [*support.in_empty_network(), sys.executable, "-B", "-c", ON_DASK]
        result = support.run_program(*words, folder, cwd=support.SOURCE / "tests/python")
        self.assertEqual(json.loads(result.stdout), mixture_rows(workers=1))
        self.assertNotIn("Traceback", result.stderr)

    def test_ctrl_c_ends_a_batch_that_has_begun(self):
        """Here it comes while the first batch of more than one frame is at its first."""
        stopped, counts, simulate = threading.Event(), [], wlan.CodeLink.simulate

        def first_slice_waits(link, snr, seed, first, count):
            counts.append(count)
            if first == 2:
                signal.pthread_kill(threading.main_thread().ident, signal.SIGUSR1)
                stopped.wait(support.TIMEOUT)
            return simulate(link, snr, seed, first, count)

        before = signal.signal(signal.SIGUSR1, signal.default_int_handler)
        self.addCleanup(signal.signal, signal.SIGUSR1, before)
        with mock.patch.object(wlan.CodeLink, "simulate", first_slice_waits):
            with ThreadPoolExecutor(1) as pool:
                rates = wlan.error_rates(CODE, 20, workers=1, executor=pool)
                stopped.set()
        self.assertTrue(rates.interrupted)
        self.assertEqual(counts, [1, 1, 1])

    def test_without_snr_the_curve_runs_from_the_top_to_the_target(self):
        curve = wlan.error_rates(CODE, step=0.5, max_errors=30).curves[0]
        self.assertGreater(curve.points[0].per, 0.5)
        self.assertTrue(curve.points[-2].per > 0.01 >= curve.points[-1].per)
        self.assertEqual(set(np.diff([point.snr for point in curve.points])), {0.5})

    def test_a_step_past_all_errors_is_taken_back(self):
        curve = wlan.error_rates(CODE, step=4, target=0.1, max_frames=1000).curves[0]
        self.assertEqual(curve.points[-1].frame_errors, 0)
        self.assertAlmostEqual(curve.snr_at(0.1), 1.45, delta=0.6)

    def test_a_link_that_never_works_ends_at_1(self):
        link = wlan.WaveformLink(wlan.Mode(), 20, cfo=5e6)
        curve = wlan.error_rates(link, max_errors=5).curves[0]
        self.assertEqual([point.per for point in curve.points], [1])
        self.assertIsNone(curve.snr_at(0.1))

    def test_refusals_name_the_cause(self):
        for words, options in (
            ("snr is nan", {"snr": math.nan}),
            ("snr is empty", {"snr": []}),
            ("must be numbers", {"snr": "12"}),
            ("takes ebn0 or esn0", {"snr_type": "snr"}),
            ("step is 0", {"step": 0}),
            ("target is 10", {"target": 10}),
            ("max_errors is 0", {"max_errors": 0}),
            ("max_frames is 1.5", {"max_frames": 1.5}),
            ("seed is -1", {"seed": -1}),
            ("workers is 0", {"workers": 0}),
            ("no links", {"links": []}),
            ("is not a CodeLink", {"links": wlan.Mode()}),
        ):
            with self.assertRaisesRegex(ValueError, words):
                wlan.error_rates(**{"links": CODE, **options})
        for words, make in (
            ("algorithm", lambda: wlan.CodeLink(CODE.code, algorithm="guess")),
            ("code cannot be None", lambda: wlan.CodeLink(None)),
            ("mode cannot be 3", lambda: wlan.PsduLink(3)),
            ("length is 4", lambda: wlan.WaveformLink(wlan.Mode(), 4)),
            ("cfo is inf", lambda: wlan.WaveformLink(wlan.Mode(), cfo=math.inf)),
            ("model is 'tgn_x'", lambda: wlan.WaveformLink(wlan.Mode(), channel="tgn_x")),
            ("both channel and", lambda: wlan.WaveformLink(wlan.Mode(), 50, 20, channel="tgn_b")),
            ("speed needs a channel", lambda: wlan.WaveformLink(wlan.Mode(), speed=3)),
            ("antennas is 9", lambda: wlan.WaveformLink(wlan.Mode(), antennas=9)),
            ("3 spatial streams", lambda: wlan.WaveformLink(wlan.Mode(mcs=16), antennas=2)),
            ("clock_divider is 3", lambda: wlan.WaveformLink(wlan.Mode(), clock_divider=3)),
        ):
            with self.assertRaisesRegex(ValueError, words):
                make()


class Results(unittest.TestCase):
    @staticmethod
    def point(snr, errors, frames):
        return wlan.ErrorPoint(snr, frames, errors, 0, frames, errors, None)

    def test_intervals_are_clopper_pearson(self):
        for errors, frames in (0, 50), (3, 50), (100, 12345), (50, 50):
            expected = stats.binomtest(errors, frames).proportion_ci(0.95, "exact")
            np.testing.assert_allclose(self.point(0, errors, frames).per_interval, expected, 1e-6)

    def test_crossings_are_interpolated_and_never_guessed(self):
        points = [self.point(1, 100, 100), self.point(2, 1, 100), self.point(3, 0, 100)]
        curve = wlan.ErrorCurve(CODE, "ebn0", points)
        self.assertAlmostEqual(curve.snr_at(0.1), 1.5)
        self.assertIsNone(curve.snr_at(0.001))

    def test_labels_stay_text(self):
        folder, labels = support.scratch_folder(self), ["=1+1", "_a $\\nonsense{$"]
        links = [wlan.CodeLink(CODE.code, label=label) for label in labels]
        rates = wlan.error_rates(links, [0, 9], max_frames=10)
        rates.write_csv(folder / "a.csv")
        self.assertEqual({row["curve"] for row in read_csv(folder / "a.csv")}, {"'=1+1", labels[1]})
        rates.write_plot(folder / "a.svg")
        self.assertIn("nonsense{", (folder / "a.svg").read_text())


class Command(unittest.TestCase):
    def setUp(self):
        self.folder = support.scratch_folder(self)

    def per(self, words, **options):
        return support.run_command("per", *words.split(), cwd=self.folder, **options)

    def test_ldpc_beside_bcc_as_a_table_csv_and_plot(self):
        words = "--coding ldpc,bcc --length 100 --snr -3:-1,5 --step 0.5 --max-frames 5e2 --seed 3"
        printed = self.per(f"{words} --target 0.1 --csv a.csv --plot a.png").stdout
        links = [wlan.PsduLink(wlan.Mode(coding=coding), 100) for coding in ("ldpc", "bcc")]
        snr = [-3, -2.5, -2, -1.5, -1, 5]
        rates = wlan.error_rates(links, snr, target=0.1, max_frames=500, seed=3)
        as_text = [{k: "" if v is None else str(v) for k, v in r.items()} for r in rates.rows()]
        self.assertEqual(read_csv(self.folder / "a.csv"), as_text)
        self.assertIn("Es/N0: mean energy of a constellation point", as_text[0]["snr_definition"])
        self.assertIn(f"{rates.curves[0].snr_at(0.1):.2f} dB  MCS 0, LDPC, 100 octets", printed)
        self.assertEqual((self.folder / "a.png").read_bytes()[:4], b"\x89PNG")

    def test_lists_make_each_curve_once(self):
        (self.folder / "h.txt").write_text("0 1 0 -\n2 0 0 0\n")
        for words, curves in (
            ("--code 648:1/2,dmg:672:3/4 --prototype h.txt --z 4 --max-iterations 5,9", 6),
            ("--format ht,non-ht --coding ldpc,bcc --mcs 0-1 --algorithm min_sum,sum_product", 8),
            ("--waveform --receiver real,ideal --cfo -1e5 --taps 1,0.3-0.4i --length 20,30", 4),
            ("--channel tgn_b,TGn-D --antennas 2,3 --mcs 8 --los --speed 0,3 --frequency 2.4G", 8),
            ("--channel v2v_rural_los --format non_ht --bandwidth 5,10,20 --length 50", 3),
        ):
            printed = self.per(f"{words} --snr 30 --max-frames 2 --json").stdout
            points = json.loads(printed)["points"]
            self.assertEqual([point["per"] for point in points], [0] * curves)
            self.assertEqual(len({point["curve"] for point in points}), curves)

    def test_a_link_without_interference_between_streams_says_so(self):
        for words, noted in (
            ("--mcs 12", True),
            ("--mcs 12 --waveform --taps 1,0.5", True),
            ("--mcs 12 --waveform --delay-spread 50", False),
            ("--mcs 12 --channel tgn_b", False),
            ("--mcs 4 --antennas 2", False),
        ):
            path = self.folder / "a.csv"
            words = "per", *words.split(), "--snr=20", "--max-frames=1", f"--csv={path}"
            for text in support.call_command(*words)[1], read_csv(path)[0]["note"]:
                self.assertEqual("no interference between streams" in text, noted, words)

    def test_units_are_taken_and_the_csv_can_be_printed(self):
        words = "--waveform --cfo -240k,500 --delay-spread 50ns --snr 9dB --max-frames 2 --csv -"
        rows = list(csv.DictReader(self.per(f"{words} --target 0.1").stdout.splitlines()))
        self.assertEqual([row["snr_db"] for row in rows], ["9.0"] * 2)
        self.assertIn("Rayleigh 50 ns, CFO -240 kHz", rows[0]["curve"])
        self.assertIn("CFO 0.5 kHz", rows[1]["curve"])
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_ctrl_c_keeps_the_finished_points(self):
        words = "gr-wlan per --code 648:1/2 --snr 0,20 --max-frames 1e12 --csv a.csv --plot a.pdf"
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        with subprocess.Popen(words.split(), cwd=self.folder, **pipes) as process:
            self.addCleanup(process.kill)
            for _ in range(4):
                process.stdout.readline()
            process.send_signal(signal.SIGTERM if in_background() else signal.SIGINT)
            _, errors = process.communicate(timeout=support.TIMEOUT)
        self.assertEqual((process.returncode, errors), (130, "gr-wlan per: interrupted\n"))
        self.assertEqual([row["snr_db"] for row in read_csv(self.folder / "a.csv")], ["0.0"])
        self.assertEqual({path.name for path in self.folder.iterdir()}, {"a.csv", "a.pdf"})

    def test_ctrl_c_does_not_wait_for_a_frame_that_takes_minutes(self):
        slow = "--mcs 7 --length 40000 --algorithm sum_product --max-iterations 1,10000"
        words = f"gr-wlan per {slow} --snr 5 --max-frames 1 --csv a.csv"
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        with subprocess.Popen(words.split(), cwd=self.folder, **pipes) as process:
            try:
                for _ in range(4):
                    process.stdout.readline()
                time.sleep(0.2)  # For the second curve to begin.
                process.terminate()
                self.assertEqual(process.wait(60), 130)
            finally:
                process.kill()
        self.assertEqual(len(read_csv(self.folder / "a.csv")), 1)

    def test_bad_input_is_refused_in_one_line_before_any_work(self):
        for words, cause in (
            ("--code ht:100:1/2", "100"),
            ("--code 648:1/2 --mcs 3", "--mcs does not apply"),
            ("--snr 1:0.5:3", "--step"),
            ("--delay-spread 50", "needs --waveform"),
            ("--waveform --algorithm sum_product", "only min_sum"),
            ("--speed 3", "needs --channel"),
            ("--channel tgn_b --mcs 8 --antennas 1", "2 spatial streams"),
            ("--aggregation", "not simulated"),
            ("--csv - --json", "standard output"),
            ("--csv a.csv --plot a.doc", ".png"),
            ("--csv a.png --plot ./a.png", "the same file"),
            ("--csv none/a.csv", "none/a.csv: No such file"),
        ):
            result = self.per(words, check=False)
            self.assertNotEqual(result.returncode, 0)
            self.assertEqual((result.stdout, result.stderr.count("\n")), ("", 1))
            self.assertIn(cause, result.stderr)
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_prototype_files_as_people_write_them(self):
        for data in (
            b"# Z = 16\r\n0 -1 12\r\n\r\n3  0 -\r\n",
            "\ufeff0;\u22121;12\n3;0;\u2013\n;;\n".encode("utf-16-le"),
            b"H = [0 -1 12; 3 0 -1];  % MATLAB",
            b"[\n [0,\n -1, 12],\n [3, 0, -1]]",
            b"int h[2][3] = { { 0, -1, 12 }, { 3, 0, -1 } };",
            b"0.00e+00,-1.00e+00,1.20e+01\n3.0,0.0,-1.0",
        ):
            self.assertEqual(parse_prototype(decode_text(data)), [[0, -1, 12], [3, 0, -1]], data)
        for data, cause in (
            (b"0 1\n1 2 3", "line 2: the row has 3"),
            (b"0,,1\n,2,3", "line 1: a cell is empty"),
            (b"#REF!,1\n2,3", "'#REF!' is not a shift"),
            (b"0 1.5", "'1.5' is not a shift"),
        ):
            with self.assertRaisesRegex(ValueError, cause):
                parse_prototype(decode_text(data))


def in_background():
    """A shell starts a background job with Ctrl-C ignored."""
    return signal.getsignal(signal.SIGINT) == signal.SIG_IGN


if __name__ == "__main__":
    unittest.main()
