# SPDX-License-Identifier: GPL-3.0-or-later
"""The commands params, vectors and compare."""

import csv
import io
import json
import shutil

import numpy as np
from gnuradio import gr_unittest, wlan
from hypothesis import given, settings
from hypothesis import strategies as st

from support import SOURCE, call_command, published_example, run_command, run_program
from support import scratch_folder, skip

EXAMPLE = published_example("ldpc_example_1")
PSDU = bytes.fromhex(EXAMPLE["psdu_hex"])
CODED = np.array([int(bit) for bit in EXAMPLE["coded"]], np.uint8)
FEC = json.loads((SOURCE / "tests/data/mac_fec_example.json").read_text())
HEADER = "0123456789abcdef0123456789ab"

HT = ("ht", PSDU.hex(), "--mcs", 4)
LONG_PSDU = np.random.default_rng(1).bytes(400)
LONG = ("ht", LONG_PSDU.hex(), "--seed", 1)
EDMG = ("edmg", HEADER, "--state", 66, "--phy", "ofdm", "--ncb", 2, "--nsts", 2)
MAC_FEC = ("mac-fec", FEC["frame"])

BENCH = """
module bench;
  reg [26:0] words [0:46];
  integer i, file;
  initial begin
    $readmemh("coded.mem", words);
    for (i = 0; i < 1248; i = i + 1) $write("%b", words[i / 27][i % 27]);
    $writememh("hex.txt", words);
    words[30][5] = ~words[30][5];
    $writememb("binary.txt", words);
  end
endmodule
"""


def pack(bits, order="little"):
    return np.packbits(bits, bitorder=order).tobytes()


def words_of(bits, width):
    """Numbers whose least significant bit comes first."""
    text = "".join(map(str, bits))
    return [int(text[i : i + width][::-1], 2) for i in range(0, len(text), width)]


def lines(form, values):
    return "".join(form.format(value) + "\n" for value in values)


def npy(array):
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()


class CommandTest(gr_unittest.TestCase):
    def setUp(self):
        self.folder = scratch_folder(self)

    def succeeds(self, *words):
        status, out, errors = call_command(*words)
        self.assertEqual((status, errors), (0, ""), out)
        return out

    def refuses(self, cause, *words):
        status, out, errors = call_command(*words)
        self.assertIn(cause, errors)
        self.assertEqual((status in (1, 2), out, errors.count("\n")), (True, "", 1))

    def dump(self, content, name="dump"):
        path = self.folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def difference(self, *words):
        status, out, errors = call_command("compare", *words, "--json")
        self.assertEqual((status, errors, json.loads(out)["version"]), (3, "", 1))
        return json.loads(out)["first_difference"]


class Params(CommandTest):
    def test_the_published_parameters(self):
        printed = json.loads(self.succeeds("params", 100, "--mcs", 4, "--json"))
        self.assertEqual({**printed, **EXAMPLE["parameters"]}, printed)
        self.assertRegex(self.succeeds("params", 100, "--mcs", 4), r"(?s)n_punc +54 .* 816 +432 +0")

    def test_a_range_is_a_csv(self):
        rows = list(csv.DictReader(io.StringIO(self.succeeds("params", "10-100", "--step", 45))))
        self.assertEqual([row["n_pld"] for row in rows], ["96", "456", "816"])

    def test_bad_input(self):
        self.refuses("65536", "params", "1-65536")
        self.refuses("backwards", "params", "9..1")
        self.refuses("--step", "params", "1:2:9")
        self.refuses("--step", "params", "1-9", "--step", 0)
        self.refuses("LDPC", "params", 100, "--coding", "bcc")


class Vectors(CommandTest):
    def test_json_and_npy_hold_the_published_stages(self):
        document = json.loads(run_command("vectors", *HT, "--json", "-o", "-").stdout)
        self.assertIn("least significant", document["bit_order"])
        self.succeeds("vectors", *HT, "--npy", "-o", self.folder)
        for stage in ("scrambled", "shortened", "encoded", "coded"):
            self.assertEqual(document["stages"][stage]["bits"], EXAMPLE[stage])
            array = np.load(self.folder / f"{stage}.npy")
            self.assertEqual("".join(map(str, array)), EXAMPLE[stage])
        self.assertIn(b"in the order sent", (self.folder / "coded.npy").read_bytes())

    def test_aligned_words_with_the_first_bit_highest(self):
        options = ("--width", 10, "--bit-order", "msb", "--align", "-o", self.folder)
        self.succeeds("vectors", *EDMG, *options)
        text = (self.folder / "encoded.mem").read_text()
        self.assertIn("first bit sent is the most significant", text)
        bits = "".join(f"{int(line, 16):010b}" for line in text.splitlines() if line[0] != "/")
        codewords = wlan.edmg_header_a(bytes.fromhex(HEADER), 66).stages["encoded"].reshape(2, -1)
        self.assertEqual(bits, "".join("".join(map(str, word)) + "0" * 8 for word in codewords))

    def test_a_header_may_be_given_in_binary_digits(self):
        digits = "".join(f"{octet:08b}"[::-1] for octet in bytes.fromhex(HEADER))
        self.succeeds("vectors", "edmg", digits, "-o", self.folder / "all.json")
        self.assertEqual(json.loads((self.folder / "all.json").read_text())["frame"], HEADER)

    def test_icarus_verilog_loads_a_file_and_its_dumps_are_read(self):
        if not shutil.which("iverilog"):
            skip("Icarus Verilog is not installed")
        self.succeeds("vectors", *HT, "--width", 27, "-o", self.folder)
        run_program("iverilog", self.dump(BENCH, "bench.v"), cwd=self.folder)
        self.assertEqual(run_program("vvp", "a.out", cwd=self.folder).stdout, EXAMPLE["coded"])
        self.succeeds("compare", *HT, self.folder / "hex.txt", "--width", 27)
        self.assertIn("--width 27", self.difference(*HT, self.folder / "hex.txt")["cause"])
        found = self.difference(*HT, self.folder / "binary.txt", "--width", 27)
        self.assertEqual((found["position"], found["n_different"]), (30 * 27 + 5, 1))

    def test_a_failure_leaves_nothing(self):
        output = ("-o", self.folder / "new/golden")
        self.refuses("FEC bit", "vectors", "mac-fec", "88" + "00" * 30, *output)
        self.refuses("14", "vectors", "edmg", "00" * 16, *output)
        self.refuses("seed is 0", "vectors", *HT, "--seed", 0, *output)
        self.refuses("No such file", "vectors", "ht", "frame.hex", *output)
        self.refuses("odd", "vectors", "ht", "abc", *output)
        self.refuses("4096", "vectors", *HT, "--width", 0, *output)
        self.refuses("$readmemh", "vectors", *HT, "--npy", "--align", *output)
        self.refuses("-o", "vectors", *HT)
        self.refuses("give a folder", "vectors", *HT, "-o", "-")
        self.refuses("give a folder", "vectors", *HT, "-o", self.folder / "all.mem")
        self.refuses("give a folder", "vectors", *HT, "--npy", "-o", self.folder / "all.NPZ")
        (self.folder / "coded.mem").mkdir()
        self.refuses("coded.mem", "vectors", *HT, "-o", self.folder)
        self.assertEqual([path.name for path in self.folder.iterdir()], ["coded.mem"])


class Compare(CommandTest):
    @settings(derandomize=True, deadline=None, database=None, max_examples=25)
    @given(
        st.sampled_from([LONG, (*LONG, "--coding", "bcc"), EDMG, (*MAC_FEC, "--precoded")]),
        st.integers(1, 200),
        st.sampled_from([(), ("--align",), ("--bit-order", "msb", "--align")]),
    )
    def test_our_own_files_match(self, encoding, width, options):
        folder = scratch_folder(self)
        self.succeeds("vectors", *encoding, "--width", width, *options, "-o", folder)
        self.succeeds("vectors", *encoding, "-o", folder / "all.json")
        printed = self.succeeds("compare", *encoding, folder, folder / "all.json")
        self.assertEqual(printed.count("matches"), 2 * len(list(folder.glob("*.mem"))))

    def test_a_dump_in_any_usual_form(self):
        octets, words = pack(CODED), words_of(CODED, 32)
        memory = lines("{:08X}", words)
        forms = [
            octets,
            CODED.tobytes(),
            octets.hex(),
            octets.hex(":"),
            EXAMPLE["coded"],
            lines("{}", CODED),
            lines("{:.18e}", CODED),
            lines("{:.0e}", CODED),
            "```\n" + EXAMPLE["coded"].replace("1", "\uff11") + "\n```",
            str(CODED.tolist()),
            json.dumps({"coded": CODED.tolist()}),
            memory + "xxxxxxxx\n",
            "\ufeff// run 3\r\n" + memory.replace("\n", "\r\n"),
            memory.encode("utf-16"),
            "Coded bits\n\n" + memory,
            "\x1b[32m// in colour\x1b[0m\n" + memory.replace("\n", "\0\0\n"),
            memory.encode("utf-16-be"),
            "".join(f"@{i + 16:x} {word:08x}\n" for i, word in enumerate(words)),
            lines("32'h{:x},", words),
            lines("{:x}", octets),
            lines("32'b{:032b}", words),
            "memory_initialization_radix=16;\nmemory_initialization_vector=\n" + memory + ";",
            "uint8_t out[] = {" + lines("0x{:02x},", octets) + "};",
            f"coded = [{'; '.join(EXAMPLE['coded'])}];",
            "constant c : words := (\n" + lines('x"{:08X}",', words) + ");",
            CODED.astype("<f4").tobytes(),
            CODED.astype("<i8").tobytes(),
            npy(CODED.astype(bool).reshape(6, -1)),
            npy(np.array(words, np.uint32)),
            npy(np.array(list(octets))),
        ]
        for index, form in enumerate(forms):
            with self.subTest(index=index, start=form[:40]):
                self.assertIn("coded: matches", self.succeeds("compare", *HT, self.dump(form)))
        self.succeeds("compare", *HT, self.dump(lines("{}", octets)), "--radix", 10)
        np.savez(self.folder / "all.npz", **wlan.stages(PSDU, wlan.Mode(mcs=4)))
        self.assertEqual(self.succeeds("compare", *HT, self.folder / "all.npz").count("matches"), 5)

    def test_hex_of_only_zeros_and_ones_is_not_taken_for_bits(self):
        self.succeeds("compare", "ht", "0110", f"data={self.dump('00 00 01 10')}")

    def test_the_first_stage_codeword_and_bit_are_named(self):
        stages = wlan.stages(LONG_PSDU, wlan.Mode(), 1)
        stages["encoded"][2 * 1944 + 1000] ^= 1
        stages["coded"][5] ^= 1
        dumps = [self.dump(lines("{}", stages[name]), name + "_out") for name in reversed(stages)]
        found = self.difference(*LONG, *dumps)
        wanted = {"stage": "encoded", "codeword": 2, "bit": 1000, "part": "parity", "line": 4889}
        self.assertEqual({**found, **wanted, "cause": None}, found)
        printed = run_command("compare", *LONG, *dumps, check=False).stdout
        self.assertIn("stage encoded, codeword 2, bit 1000 (parity).", printed)

    def test_a_dump_of_the_wrong_length_or_with_unknown_bits_differs(self):
        text = EXAMPLE["coded"]
        for content, position, surplus in ((text[:-9], 1239, -9), (text + "0", 1248, 1)):
            found = self.difference(*HT, self.dump(content, "coded.txt"))
            self.assertEqual((found["position"], found["surplus"]), (position, surplus))
        found = self.difference(*HT, self.dump(text[:100] + "x" + text[101:]))
        self.assertEqual((found["position"], found["found"][0]), (100, "x"))

    def test_a_difference_in_one_long_line_of_bits_is_found(self):
        bits = wlan.encode(LONG_PSDU, wlan.Mode(), 1)
        bits[5000] ^= 1
        found = self.difference(*LONG, self.dump("".join(map(str, bits))))
        self.assertEqual((found["position"], found["n_different"]), (5000, 1))

    def test_the_usual_slips_are_recognised(self):
        def coded(psdu=LONG_PSDU, seed=1):
            return wlan.encode(psdu, wlan.Mode(), seed)

        mirrored_psdu = pack(np.unpackbits(np.frombuffer(LONG_PSDU, np.uint8)))
        edmg = wlan.edmg_header_a(bytes.fromhex(HEADER), 66, "ofdm", 2, 2).stages["repeated"]
        edmg[224:] = wlan.scramble(edmg[224:], 127)
        flawed = CODED ^ (np.arange(1248) == 700)
        slips = [
            (HT, pack(CODED, "big"), "octets are mirrored"),
            (HT, pack(flawed, "big"), "octets are mirrored"),
            (LONG, pack(coded(seed=64)), "seed is reversed: 64 for 1"),
            (LONG, pack(coded(seed=64), "big"), "seed is reversed.*octets are mirrored"),
            (LONG, pack(coded(seed=127)), "started from 127"),
            (LONG, pack(coded(mirrored_psdu)), "input's octets were mirrored"),
            (HT, pack(CODED).hex("\n", 4), "32-bit word are swapped"),
            (HT, pack(CODED, "big").hex("\n", 4), "--width 32 --bit-order msb"),
            (HT, lines("{:024b}", words_of(CODED, 24)), "--width 24"),
            (HT, pack(CODED ^ 1), "inverted"),
            (HT, b"\xff\xff" + pack(CODED), "16 bits ahead"),
            (HT, pack(CODED[8:]), "lacks the first 8 bits"),
            (EDMG, pack(edmg), r"mask is x\^7 \+ x\^4 \+ 1"),
            (MAC_FEC, FEC["published_plain"], "CRC octets are mirrored"),
            (MAC_FEC, FEC["computed_precoded"], "frame is precoded"),
        ]
        for encoding, content, cause in slips:
            with self.subTest(cause):
                found = self.difference(*encoding, self.dump(content))
                self.assertEqual(found["stage"], "coded")
                self.assertRegex(found["cause"], cause)
        found = self.difference(*HT, f"encoded={self.dump(pack(CODED))}")
        self.assertEqual(found["cause"], "the dump is the stage coded")

    def test_a_dump_that_cannot_be_read_is_refused_with_its_line(self):
        faults = {
            "": "empty",
            "// nothing\n": "no bits",
            "00\n0g\n": "line 2: '0g'",
            "@0 00\n@5 01\n": "line 2: the address",
            "1\n-1\n1\n": "line 2: '-1'",
            "136 130 0 128": "--radix 10",
            '{"coded": [0, 1': "not JSON",
            '{"stages": {}}': "holds no stage",
            '{"coded": ' + "[" * 100_000: "nested too deeply",
            '{"a": [0], "b": [1]}': "no stage 'a'",
            "// gr-wlan-vectors version=2 width=8 bit_order=lsb align=false\n00": "version 2",
            npy(np.array([1, -1])): "item 1 is -1",
            npy(CODED)[:200]: "numpy cannot load",
        }
        for content, cause in faults.items():
            with self.subTest(cause):
                self.refuses(cause, "compare", *HT, self.dump(content))
        self.refuses("line 1: 1ff", "compare", *HT, self.dump("1ff"), "--width", 8)
        self.refuses("no stage 'parity'", "compare", *HT, "parity=dump")
        self.refuses("named after a stage", "compare", *HT, self.folder)


if __name__ == "__main__":
    gr_unittest.main()
