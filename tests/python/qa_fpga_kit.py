# SPDX-License-Identifier: GPL-3.0-or-later
"""Vectors for codewords, many frames, decoders and waveforms, and the Verilog testbench."""

import json
import shutil
import zlib
from unittest import mock

import numpy as np
import scipy.io
from gnuradio import gr_unittest, wlan
from gnuradio.wlan.golden import runs

from qa_vectors import EDMG, EXAMPLE, HEADER, HT, LONG, LONG_PSDU, CommandTest, lines, npy, pack
from support import SOURCE, call_command, outside_file, published_example, run_program, skip

ANNEX_PSDU = published_example("bcc_example")["psdu_hex"]
ANNEX = ("ht", ANNEX_PSDU, "--format", "non_ht", "--mcs", 5, "--waveform")
MANY = ("ht", "random:5-300", "--frames", 6, "--mcs", 2, "--seed", 125)
NOISY = ("ldpc", "random", "--code", "648:1/2", "--frames", 12, "--ebn0", 3)


def words_in(path):
    rows = [line for line in path.read_text().splitlines() if not line.startswith("//")]
    return [int(word, 16) for row in rows for word in row.split()]


def signed(word, size):
    return (word + (1 << size - 1)) % (1 << size) - (1 << size - 1)


class KitTest(CommandTest):
    def arrays(self, *words):
        self.succeeds("vectors", *words, "--npy", "-o", self.folder / "arrays")
        self.manifest = json.loads((self.folder / "arrays/manifest.json").read_text())
        return {path.stem: np.load(path) for path in self.folder.glob("arrays/*.npy")}


class Waveforms(KitTest):
    def test_the_standards_example_stage_by_stage(self):
        published = json.loads(outside_file("ofdm/annex/stages.json").read_text())
        found = self.arrays(*ANNEX)
        first_symbol = "".join(map(str, found["interleaved"][:192]))
        self.assertEqual(first_symbol, published["data_interleaved"])
        tones = np.array(published["data_freq_with_pilots"]) @ [1, 1j]
        np.testing.assert_allclose(found["tones"][0, 0], tones, atol=1e-3)

        self.succeeds("vectors", *ANNEX, "--iq-bits", 18, "-o", self.folder)
        words = words_in(self.folder / "samples.mem")
        samples = np.array([(signed(word, 18), signed(word >> 18, 18)) for word in words]) / 2**14
        table = np.loadtxt(outside_file("ofdm/annex/packet_2016.txt"))
        np.testing.assert_allclose(samples * 52**0.5 / 64, table, atol=6e-4)

    def test_each_stage_follows_from_the_one_before_in_every_ofdm_format(self):
        modes = [
            wlan.Mode("non_ht", 3, 40),
            wlan.Mode("ht", 12, 40, "bcc", stbc=1),
            wlan.Mode("vht", 5, 160, streams=3),
            wlan.Mode("vht", 2, 160, "bcc", streams=2),
            wlan.Mode("he", 0, coding="bcc", dcm=True, midamble=10),
            wlan.Mode("he", 1, 160, streams=2, dcm=True),
            wlan.Mode("he", 5, stbc=1),
            wlan.Mode("he", 7, 80, ru_size=52, ru_index=3),
            wlan.Mode("eht", 13, 320),
        ]
        for mode in modes:
            with self.subTest(mode):
                coded = wlan.encode(LONG_PSDU, mode)
                stages = wlan.symbol_stages(coded, len(LONG_PSDU), mode)
                self.assert_parsed(stages["parsed"], coded, mode)
                self.assert_mapped(stages["interleaved"], stages["points"], mode.n_bpsc)
                self.assert_sent(stages, wlan.transmit(LONG_PSDU, mode, window=False), mode)

    def assert_parsed(self, parsed, coded, mode):
        dealt = coded.reshape(-1, mode.n_ss, max(1, mode.n_bpsc // 2)).swapaxes(0, 1)
        np.testing.assert_array_equal(parsed.ravel(), dealt.ravel())

    def assert_mapped(self, bits, points, n_bpsc):
        half = max(1, n_bpsc // 2)
        ranks = np.bitwise_xor.accumulate(bits.reshape(-1, half), 1) @ 2 ** np.arange(half)[::-1]
        levels = 2.0 * ranks + 1 - 2**half
        if n_bpsc > 1:
            levels = levels.reshape(-1, 2) @ [1, 1j] / (2 * (2**n_bpsc - 1) / 3) ** 0.5
        np.testing.assert_allclose(points.ravel(), levels, atol=1e-6)

    def assert_sent(self, stages, samples, mode):
        """Each chain sends its tones times a factor that is the same for all symbols."""
        sizes = [count * ns * mode.bandwidth // 1000 for _, count, ns in stages["fields"]]
        self.assertEqual(sum(sizes), samples.shape[1])
        fields = zip(stages["fields"], np.split(samples, np.cumsum(sizes), 1))
        tones = stages["tones"]
        data = np.hstack([part for (name, _, _), part in fields if name == "Data"])
        data = data.reshape(*tones.shape[:2], -1)
        spectra = np.fft.fftshift(np.fft.fft(data[..., -tones.shape[2] :]), -1)
        factors = (spectra * tones.conj()).sum(1) / np.maximum((abs(tones) ** 2).sum(1), 1e-9)
        np.testing.assert_allclose(spectra, factors[:, None] * tones, atol=2e-3)
        self.assertLess(np.ptp(abs(factors[tones[:, 0] != 0])), 1e-3)

    def test_every_format_has_vectors_that_match_themselves(self):
        for name, info in wlan.mode_formats().items():
            with self.subTest(name):
                kind = ("dmg", "--format", name) if name == "edmg" else (name,)
                words = *kind, "random:90-99", "--mcs", info.mcs[2], "--frames", 2, "--waveform"
                words += () if name == "dsss" else ("--ebn0", 12)
                layout = "--width", 7, "--align"
                printed = self.succeeds("vectors", *words, *layout, "-o", self.folder)
                self.assertIn("samples", printed)
                manifest = json.loads((self.folder / "manifest.json").read_text())
                self.assertEqual(manifest["kind"], kind[0])
                self.assertIn(f"// {kind[0]}: ", (self.folder / "data.mem").read_text())
                self.assertEqual("2 of 2 frames right" in printed, name != "dsss")
                matches = self.succeeds("compare", *words, self.folder).count("matches")
                self.assertEqual(matches, len(list(self.folder.glob("*.mem"))) - 1)

    def test_the_tones_are_those_of_an_instruments_waveforms(self):
        entries = json.loads(outside_file("he/expected.json").read_text())
        files = ("he", "ni/he160_mcs9.cf32", 52), ("eht", "ni/eht320_mcs13.cf32", 56)
        for kind, name, preamble_us in files:
            ((sent,),) = [entry["packets"] for entry in entries if entry.get("file") == name]
            fields = {key: sent[key] for key in ("mcs", "bandwidth", "ltf", "guard_ns")}
            ampdu = bytes.fromhex(sent["psdu_hex"])[: sent["apep_length"]]
            options = [f"--{key.replace('_', '-')}={value}" for key, value in fields.items()]
            options += "--aggregation", "--waveform", f"--seed={sent['scrambler_seed']}"
            found = self.arrays(kind, self.dump(ampdu), *options)
            samples = np.fromfile(outside_file(f"he/{name}"), np.complex64)[sent["start"] :]
            first = preamble_us * sent["bandwidth"]
            tones = found["tones"][0, :-1]  # The last symbol has the instrument's own padding.
            size = tones.shape[1] * 5 // 4
            symbols = samples[first:][: len(tones) * size].reshape(-1, size)
            # The DFT starts 0.8 us early, clear of the window's ramps.
            early = size // 20
            symbols = np.roll(symbols[:, -tones.shape[1] - early : -early], -early, 1)
            spectra = np.fft.fftshift(np.fft.fft(symbols), -1)
            # The instrument's EHT-SIG is a symbol shorter than ours, which moves the pilots' signs.
            kept = tones.imag != 0 if kind == "eht" else np.full(tones.shape, True)
            gain = np.vdot(tones[kept], spectra[kept]) / np.vdot(tones[kept], tones[kept])
            np.testing.assert_allclose(spectra[kept] / gain, tones[kept], atol=2e-3)
            np.testing.assert_allclose(abs(spectra / gain), abs(tones), atol=2e-3)

    def test_samples_in_any_usual_form(self):
        words = (*HT, "--mcs", 9, "--waveform")
        exact = self.arrays(*words)["samples"]
        parts = np.rint(exact.ravel().view(np.float32) * 4096).astype("<i2").reshape(-1, 2)
        forms = [
            npy(exact),
            npy(exact * 4096),
            npy(parts),
            parts.tobytes(),
            lines("{:08x}", parts.view("<u4").ravel()),
            lines("{0[0]:04x} {0[1]:04x}", parts.view("<u2")),
            "\ufeffI,Q\r\n" + lines("{0[0]}, {0[1]}\r", parts),
            lines("{0.real:.6f} {0.imag:.6f}", exact.ravel()),
            "A title\rsample,Q,I\r" + lines('0,"{0[1]}","{0[0]}"', parts).replace("\n", "\r"),
            lines("{0.real:.6f};{0.imag:.6f}", exact.ravel()).replace(".", ","),
            lines("{0[0]:.6f},{0[1]:.6f}", exact.T).replace("j", "i"),
            lines("{}", parts.ravel()),
            json.dumps({"samples": parts.tolist()}),
        ]
        for index, form in enumerate(forms):
            with self.subTest(index):
                printed = self.succeeds("compare", *words, f"samples={self.dump(form)}")
                self.assertIn("samples: matches", printed)
        table = self.dump("re,im,gain\n" + lines("{0[0]},{0[1]},7", parts))
        self.refuses("FILE:I,Q", "compare", *words, f"samples={table}")
        self.succeeds("compare", *words, f"samples={table}:re,im")
        scipy.io.savemat(self.folder / "all.mat", {"samples": exact.T, "fs": 20e6})
        self.succeeds("vectors", *words, "-o", self.folder / "all.json")
        printed = self.succeeds("compare", *words, *self.folder.glob("all.*"))
        self.assertEqual(printed.count("samples: matches"), 2)

    def test_slips_in_samples_are_recognised(self):
        exact = self.arrays(*ANNEX)["samples"][0]
        noise = np.random.default_rng(1).uniform(-4, 4, 2 * len(exact)).view(complex) / 4096
        slips = {
            "Q is inverted": exact.conj(),
            "I and Q are swapped": 1j * exact.conj(),
            "^the values are scaled by 0.5$": exact / 2,
            "turned by 90.0 degrees": exact * 1j,
            "7 values ahead": np.pad(exact, (7, 0)),
            "rounding, at an EVM of -62 dB; --tolerance 4": exact + noise,
        }
        for cause, samples in slips.items():
            with self.subTest(cause):
                found = self.difference(*ANNEX, self.dump(npy(samples), "samples.npy"))
                self.assertRegex(found["cause"], cause)
        self.succeeds("compare", *ANNEX, self.folder / "samples.npy", "--tolerance", 4)

    def test_one_wrong_value_is_placed(self):
        stages = self.arrays(*ANNEX)
        stages["samples"][0, 330] += 0.01
        stages["tones"][0, 2, 11] *= -1
        for name, place in (("samples", "sample 330 (L-SIG)"), ("tones", "symbol 2, tone -21")):
            path = self.dump(npy(stages[name]), f"{name}.npy")
            status, printed, _ = call_command("compare", *ANNEX, path)
            self.assertEqual((status, place in printed, "cause" in printed), (3, True, False))
        found = self.difference(*ANNEX, self.dump(npy(stages["points"][:, :5]), "points.npy"))
        self.assertEqual((found["surplus"], found["unit"]), (-48, "stream 0, symbol 5"))

    def test_saturation_is_told(self):
        printed = self.succeeds("vectors", *ANNEX, "--fraction-bits", 15, "-o", self.folder)
        self.assertRegex(printed, r"samples .* saturate")
        self.assertEqual(max(signed(w, 16) for w in words_in(self.folder / "samples.mem")), 32767)


class Codewords(KitTest):
    def test_the_published_codeword(self):
        for frame in (EXAMPLE["shortened"], pack([*map(int, EXAMPLE["shortened"])]).hex()):
            found = self.arrays("ldpc", frame, "--code", "ht:1944:3/4")
            self.assertEqual("".join(map(str, found["encoded"])), EXAMPLE["encoded"])

    def test_a_matrix_that_is_shifted_the_other_way(self):
        words = "ldpc", "random", "--prototype", SOURCE / "tests/data/cases/code.qc"
        shifts = np.array(wlan.LdpcCode.ht(648, "5/6").prototype)
        left = wlan.LdpcCode.from_prototype(np.where(shifts > 0, 27 - shifts, shifts), 27)
        found = self.difference(*words, self.dump(npy(left.encode(self.arrays(*words)["data"]))))
        self.assertEqual((found["part"], "shifted left" in found["cause"]), ("parity", True))

    def test_soft_values_have_the_noise_and_sign_asked_for(self):
        found = self.arrays(*NOISY, "--soft-bits", 12)
        received = found["soft"] * (2.0 * found["encoded"] - 1) / 1024
        # BPSK at an Es/N0 of 0 dB has 7.9% errors.
        self.assertAlmostEqual(np.mean(received < 0), 0.079, delta=0.008)
        self.assertAlmostEqual(np.median(received), 1, delta=0.03)
        np.testing.assert_array_equal(found["decoded"], found["data"])
        self.assertEqual(self.manifest["wrongly_decoded"], [])

        words = (*NOISY, "--soft-bits", 12)
        self.succeeds("vectors", *words, "--invert-soft", "-o", self.folder)
        inverted = [-signed(word, 12) for word in words_in(self.folder / "soft.mem")]
        self.assertEqual(inverted, found["soft"].tolist())
        cause = self.difference(*words, self.folder / "soft.mem")["cause"]
        self.assertIn("--invert-soft", cause)

    def test_frames_that_do_not_decode_are_listed(self):
        found = self.arrays(*NOISY, "--ebn0", 1.2)
        wrong = (found["decoded"] != found["data"]).reshape(12, -1).any(axis=1)
        self.assertTrue(0 < wrong.sum() < 12)
        self.assertEqual(self.manifest["wrongly_decoded"], np.flatnonzero(wrong).tolist())


class ManyFrames(KitTest):
    def frames(self, mode=wlan.Mode(mcs=2)):
        self.arrays(*MANY)
        listed = self.manifest["frames"]
        return [wlan.encode(bytes.fromhex(each["frame"]), mode, each["seed"]) for each in listed]

    def test_frames_are_seeded_and_each_starts_a_word(self):
        coded = self.frames()
        frames = [bytes.fromhex(each["frame"]) for each in self.manifest["frames"]]
        self.assertEqual({zlib.crc32(frame) for frame in frames}, {0x2144DF1C})
        self.assertEqual([len(frame) for frame in frames], [182, 122, 284, 237, 246, 154])
        self.succeeds("vectors", *MANY, "--width", 64, "-o", self.folder)
        table = np.reshape(words_in(self.folder / "frames.mem"), (6, 7))
        self.assertEqual(table[:, 0].tolist(), [125, 126, 127, 1, 2, 3])
        self.assertEqual(table[:, 6].tolist(), list(map(len, coded)))
        padded = b"".join(pack(np.pad(bits, (0, -len(bits) % 64))) for bits in coded)
        self.assertEqual(words_in(self.folder / "coded.mem"), np.frombuffer(padded, "<u8").tolist())
        self.arrays(*MANY, "--random-seed", 1)
        self.assertNotEqual(self.manifest["frame"][:8], frames[0][:4].hex())

    def test_the_frame_is_named(self):
        coded = self.frames()
        coded[4][17] ^= 1
        found = self.difference(*MANY, self.dump(npy(np.concatenate(coded))))
        wanted = {"frame": 4, "codeword": 0, "bit": 17, "n_different": 1, "cause": None}
        self.assertEqual({**found, **wanted}, found)

    def test_causes_are_found(self):
        other_mcs = self.dump(npy(np.concatenate(self.frames(wlan.Mode(mcs=7)))), "coded.npy")
        self.assertIn("--mcs 7", self.difference(*MANY, other_mcs)["cause"])
        inverted = self.dump(npy(np.concatenate(self.frames()) ^ 1))
        self.assertIn("inverted", self.difference(*MANY, inverted)["cause"])

    def test_bad_input(self):
        output = "-o", self.folder / "new"
        self.refuses("random:100", "vectors", "ht", "random", *output)
        self.refuses("random:100", "vectors", "ht", "random:9-3", *output)
        self.refuses("just random", "vectors", "edmg", "random:14", *output)
        self.refuses("valid header", "vectors", "mac-fec", "random:50", *output)
        self.refuses("1 to 100000", "vectors", *HT, "--frames", 0, *output)
        self.refuses("give fewer", "vectors", "ht", "random:60000", "--frames", 999, *output)
        with mock.patch.object(runs, "MAX_RUN_SIZE", 10**6):  # A frame has 98,016 bits.
            self.refuses("; 10 fit", "vectors", "ht", "random:1500", "--frames", 12, *output)
        self.refuses("takes 41", "vectors", "ldpc", "00ff", "--code", "648:1/2", *output)
        self.refuses("--iq-bits needs --waveform", "vectors", *HT, "--iq-bits", 12, *output)
        self.refuses("--invert-soft needs --ebn0", "vectors", *HT, "--invert-soft", *output)
        self.refuses("-99 to 99", "vectors", *HT, "--ebn0", "nan", *output)
        self.refuses("5484", "vectors", "ht", "random:9000", "--waveform", *output)
        self.assertEqual(list(self.folder.iterdir()), [])
        self.refuses("needs --waveform", "compare", *HT, f"tones={self.dump('0')}")
        self.refuses("'1x' is not a decimal", "compare", *ANNEX, self.dump("-1 1x", "tones"))
        self.refuses("an I and a Q", "compare", *ANNEX, self.dump("-1 1 1", "tones"))


class Slips(KitTest):
    def test_a_wrong_mode(self):
        for given, made, cause in [
            ((), wlan.Mode(mcs=4), "--mcs 4"),
            (("--mcs", 7), wlan.Mode(mcs=1), "--mcs 1"),
            (("--coding", "bcc", "--mcs", 2), wlan.Mode(mcs=5, coding="bcc"), "--mcs 5"),
            ((), wlan.Mode(coding="bcc"), "--coding bcc"),
            (("--format", "vht"), wlan.Mode("vht", 8), "--mcs 8"),
            (("--format", "he", "--mcs", 11), wlan.Mode("he", 3), "--mcs 3"),
        ]:
            with self.subTest(cause):
                dump = self.dump(pack(wlan.encode(LONG_PSDU, made, 1)))
                found = self.difference(*LONG, *given, dump)
                self.assertEqual(found["stage"], "coded")
                self.assertRegex(found["cause"], rf"made with .*{cause}\b")
        noise = np.random.default_rng(2).bytes(len(wlan.encode(LONG_PSDU, wlan.Mode(mcs=4))) // 8)
        self.assertIsNone(self.difference(*LONG, self.dump(noise, "coded"))["cause"])

    def test_a_mask_that_restarts_at_each_stream(self):
        stages = wlan.edmg_header_a(bytes.fromhex(HEADER), 66, "ofdm", 2, 2).stages
        first, plain = stages["coded"].reshape(2, -1)[0], stages["repeated"].reshape(2, -1)[1]
        for second in (first, plain ^ wlan.edmg_pn_sequence(len(plain))):
            found = self.difference(*EDMG, self.dump(pack(np.concatenate([first, second]))))
            self.assertEqual(found["cause"], "the mask restarts at each stream")
            self.assertEqual(found["unit"], "stream 1, codeword 0")

    def test_a_reused_folder_keeps_only_the_users_files(self):
        self.succeeds("vectors", *MANY, "--waveform", "--ebn0", 5, "-o", self.folder)
        shutil.copy(self.folder / "soft.mem", self.folder / "soft_old.mem")
        self.dump("0101", "tones.mem")
        self.succeeds("vectors", *HT, "--npy", "-o", self.folder)
        self.succeeds("vectors", *HT, "--coding", "bcc", "-o", self.folder)
        kept = "coded data encoded input manifest scrambled sizes soft_old tones".split()
        self.assertEqual(sorted(path.stem for path in self.folder.iterdir()), kept)


class Formats(KitTest):
    def test_post_fec_padding_is_placed_and_named(self):
        for fields in ({}, {"stbc": 1}, {"coding": "bcc"}, {"coding": "bcc", "stbc": 1}):
            mode = wlan.Mode("he", 4, **fields)
            words = "he", LONG_PSDU[:200].hex(), "--mcs", 4
            words += tuple(f"--{key}={value}" for key, value in fields.items())
            coded = self.arrays(*words)["coded"]
            units = self.manifest["stages"]["coded"]["units"]
            self.assertEqual(sum(unit["n_bits"] for unit in units), len(coded))
            # 200 octets leave the last segments empty. Their first bit is that of the scrambler.
            sequence = wlan.scramble(np.zeros(100, np.uint8), 93).tobytes()
            first = coded.tobytes().find(sequence, len(coded) - mode.n_sts * mode.n_cbps)
            self.assertGreater(first, 0)
            for position, is_free in ((first - 1, False), (first, True), (len(coded) - 1, True)):
                wrong = coded ^ (np.arange(len(coded)) == position)
                found = self.difference(*words, self.dump(npy(wrong), "coded.npy"))
                self.assertEqual(found["part"] == "post-FEC padding", is_free)
                self.assertEqual("standard allows" in (found["cause"] or ""), is_free)

    def test_the_odd_bit_of_dcm_is_padding(self):
        words = "he", "00" * 30, "--dcm", "--coding", "bcc"
        coded = self.arrays(*words)["coded"]
        units = self.manifest["stages"]["data"]["units"]
        self.assertEqual(units[0]["n_bits"], 58)
        coded[116] ^= 1
        found = self.difference(*words, self.dump(npy(coded), "coded.npy"))
        self.assertEqual((found["unit"], found["part"]), ("symbol 0", "post-FEC padding"))

    def test_eht_has_seeds_of_11_bits(self):
        self.arrays("eht", "random:9", "--seed", 2046, "--frames", 3)
        self.assertEqual([each["seed"] for each in self.manifest["frames"]], [2046, 2047, 1])
        for seed, cause in ((1024, "reversed: 1024 for 1"), (1500, "from 1500"), (7, "from 7,")):
            dump = self.dump(npy(wlan.encode(LONG_PSDU, wlan.Mode("eht"), seed)), "coded.npy")
            self.assertIn(cause, self.difference("eht", *LONG[1:], dump)["cause"])

    def test_802_11b_has_the_standards_seeds_and_fields(self):
        for options, seed, n_sync in (((), 0b0011011, 128), (("--short-preamble",), 0b1101100, 56)):
            words = "dsss", "0123", "--mcs", 3, *options
            scrambled = self.arrays(*words, "--frames", 2)["scrambled"]
            self.assertEqual([each["seed"] for each in self.manifest["frames"]], [seed] * 2)
            scrambled[n_sync + 16 + 17] ^= 1
            found = self.difference(*words, "--frames", 2, self.dump(npy(scrambled)))
            self.assertEqual((found["unit"], found["part"]), ("frame 0, header", "LENGTH"))
        self.refuses("no channel code", "vectors", *words, "--ebn0", 3, "--json")

    def test_a_sounding_is_refused(self):
        for kind in ("vht", "he", "dsss"):
            self.refuses("empty", "vectors", kind, self.dump(b""), "--json")


class Testbench(KitTest):
    FRAMES = "ht", "random:1-120", "--frames", 5, "--coding", "bcc", "--seed", 1

    def simulate(self, old="", new="", vectors=("--width", 32)):
        if not shutil.which("iverilog"):
            skip("Icarus Verilog is not installed")
        self.succeeds("vectors", *self.FRAMES, *vectors, "-o", self.folder / "golden")
        design = (SOURCE / "examples/verilog/bcc_encoder.v").read_text()
        self.assertIn(old, design)
        files = SOURCE / "examples/verilog/testbench.v", self.dump(design.replace(old, new), "a.v")
        run_program("iverilog", "-I", "golden", *files, cwd=self.folder)
        return run_program("vvp", "a.out", cwd=self.folder, check=False)

    def test_the_example_passes(self):
        for vectors in (("--width", 32), ("--width", 5, "--mcs", 3)):
            ended = self.simulate(vectors=vectors)
            self.assertEqual((ended.returncode, ended.stdout[:14]), (0, "PASS: 5 frames"))
        self.succeeds("compare", *self.FRAMES, "--mcs", 3, self.folder / "coded.txt")

    def test_a_faulty_design_fails(self):
        backwards = "{" + ", ".join(f"seed[{bit}]" for bit in range(7)) + "}"
        for old, new in [
            ("& !in_tail", ""),
            ("out_valid <= in_valid", "out_valid <= 0"),
            ("history    <= 0;", ""),
            ("<= seed", f"<= {backwards}"),
        ]:
            with self.subTest(old):
                ended = self.simulate(old, new)
                self.assertEqual((ended.returncode, "FAIL" in ended.stdout), (1, True))
        cause = self.difference(*self.FRAMES, self.folder / "coded.txt")["cause"]
        self.assertIn("the seed is reversed", cause)


if __name__ == "__main__":
    gr_unittest.main()
