# SPDX-License-Identifier: GPL-3.0-or-later
"""A damaged file is read, or refused in one line, in little time and memory and with no warning.

WLAN_FUZZ_SECONDS, in CPU time, lengthens the run, and WLAN_FUZZ_SEED gives other damage.
"""

import bz2
import contextlib
import functools
import gzip
import itertools
import lzma
import os
import random
import re
import resource
import signal
import struct
import time
import traceback
import warnings
from pathlib import Path

import good_files
import support
from file_cases import InFolder
from gnuradio import gr_unittest, wlan
from gnuradio.wlan import cli
from gnuradio.wlan.cli.commands.compare import findings_for
from gnuradio.wlan.cli.encodings import run_from
from gnuradio.wlan.files.frame_files import Capture, open_frames
from gnuradio.wlan.files.recordings import open_recording
from gnuradio.wlan.golden.comparison import Comparison
from gnuradio.wlan.golden.readings import Options

SECONDS = float(os.environ.get("WLAN_FUZZ_SECONDS", 0))
SEED = os.environ.get("WLAN_FUZZ_SEED", "0")
FINDINGS = support.BUILD / "fuzz" / "findings"
ROUNDS = 12  # For each good file, unless SECONDS asks for more.
MEMORY, CPU_SECONDS = 1 << 30, 5  # For each damaged file.

NUMBERS = [0, 1, 2, 3, 5, 8, 14, 15, 127, 255, 4097, 2**16 - 1, 2**24, 2**31 - 1, 2**32 - 1]
REALS = [-1, 0.5, 1e-320, 2**31, 1e18, 1e39, 1e308, float("inf"), float("nan")]
WORDS = [
    *(str(number).encode() for number in (*NUMBERS, -1, -(2**31), 2**63, 10**30, 10**400)),
    *b'0.5 1e-320 1e39 1e308 1e999 nan inf NaN null true [] {} [[1],2] "" "x" x z'.split(),
    *b", ; : = # % // /* */ * @ 0x 8'h \\x - . e j [ ] { } ( ) \" ' \0 \x1b[1m \xff".split(),
    *(text.encode() for text in (" ", "\t", "\n", "\r", "\u00b2", "\u0663", "\ufeff", "\\ud800")),
]
PACKERS = {
    ".gz": lambda name, data: gzip.compress(data, mtime=0),
    ".xz": lambda name, data: lzma.compress(data, preset=0),
    ".bz2": lambda name, data: bz2.compress(data, 1),
    ".zip": lambda name, data: good_files.zipped({name: data}),
    ".tar": lambda name, data: good_files.tarred({name: data}),
}
#: Python's or numpy's own words, which do not say what is wrong with the file.
NO_CAUSE = re.compile(
    r"^(?!.*choose ).*: *$|\n|MemoryError|Unable to allocate|bad_alloc|Invalid argument|"
    r"^(?!.*cannot (load|be unp))"
    r".*(invalid literal|max_str_digits|could not (broadcast|convert)|reshape|zero-size|codec can|"
    r"empty sequence|values to unpack|inhomogeneous|convert float|null byte|negative dimensions)"
)


def damaged(data, rng):
    """One fault. Most fall near an end, where the headers are."""
    depth = rng.randrange(min(len(data), rng.choice([64, 256, 512, len(data)])) + 1)
    at = len(data) - depth if rng.random() < 0.15 else depth
    word, size = rng.choice(WORDS), rng.choice([1, 1, 2, 4, 16, 200])
    token = re.compile(rb'"[^"]*"(?!:)|-?\b\d[\w.+-]*').search(data, at)
    number = struct.pack(rng.choice(["<I", ">I"]), rng.choice(NUMBERS))
    start, end, new = rng.choice(
        [
            (at, len(data), b""),
            (at, at + size, b""),
            (0, at, b""),
            (at, at + size, rng.randbytes(size)),
            (at, at + 1, bytes(octet ^ 1 << rng.randrange(8) for octet in data[at : at + 1])),
            (at, at + 1, bytes([rng.randrange(20)])),
            (at, at + 4, number),
            (at // 4 * 4, at // 4 * 4 + 4, number),
            (at, at + 8, struct.pack(rng.choice(["<d", ">d"]), rng.choice(REALS))),
            (at, at, word),
            (at, at, data[at : at + size]),
            (at, at, rng.choice([word, data[at : at + size]])[:4] * rng.choice([9, 300, 30000])),
            *3 * [(*token.span(), word) if token else (at, at + 1, word)],
        ]
    )
    return data[:start] + new + data[end:]


def spoiled(name, data, rng):
    """A name and contents, damaged inside or outside any compression."""
    suffix = rng.choice(list(PACKERS)) if rng.random() < 0.2 else ""
    if is_outside := suffix and rng.random() < 0.7:
        data = PACKERS[suffix](name, data)
    for _ in range(rng.choice([1, 1, 1, 2, 4])):
        data = damaged(data, rng)
    return name + suffix, PACKERS[suffix](name, data) if suffix and not is_outside else data


class Overdue(BaseException):
    """No reader catches this."""


@contextlib.contextmanager
def capped():
    def expire(*_):
        raise Overdue

    limits = resource.getrlimit(resource.RLIMIT_AS)
    mapped = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (mapped + MEMORY, limits[1]))
    signal.signal(signal.SIGPROF, expire)
    signal.setitimer(signal.ITIMER_PROF, CPU_SECONDS)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        resource.setrlimit(resource.RLIMIT_AS, limits)


def fault_of(read, *arguments):
    """What is wrong with the way in which a file is read or refused, if anything."""
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always")
        warnings.simplefilter("ignore", DeprecationWarning)  # Users are not shown these.
        try:
            with capped():
                read(*arguments)
        except (ValueError, OSError) as error:
            if NO_CAUSE.search(cause := cli.cause_of(error)) or len(cause) > 600:
                return f"no cause in {cause.partition(': ')[2] or cause!a:.150}"
        except (Exception, Overdue) as error:
            frames = traceback.extract_tb(error.__traceback__)
            place = [frame for frame in frames if frame.filename != __file__][-1]
            return f"{type(error).__name__} in {Path(place.filename).name}, {place.name}"
    return warned and f"{warned[0].message} in {Path(warned[0].filename).name}:{warned[0].lineno}"


def command(*words):
    status, out, errors = support.call_command(*words)
    assert all(line.isprintable() for line in (out + errors).split("\n"))
    if status == 1:
        raise ValueError(errors.splitlines()[-1])


def recording(name, choice, whole):
    with open_recording(Path(name)) as opened:
        for piece in opened.all_antennas():
            assert (piece.dtype, len(piece)) == ("complex64", opened.description.antennas)
    if whole and choice % 4:  # Without --formats, a recording with no frame takes far longer.
        outputs = ["--json", "--pcap", "out.pcapng", "--csi", "out.npz", "--packets", "out.mat"]
        command("rx", name, *outputs, *["--formats", "ht"] * (choice % 32 != 1))
    elif whole:
        command("analyze", name)


def frame(name, choice, whole):
    with contextlib.ExitStack() as files:
        if isinstance(opened := open_frames(Path(name), files), Capture):
            list(opened)
    if whole:
        command("tx", name, "-o", "out.cs8", "--mcs", 7, *["--captured-mode"] * (choice % 2))


def matrix(name, choice, whole):
    z = 4 if name.startswith("shifts") or choice % 4 == 3 else None
    wlan.LdpcCode.from_file(name, z)
    if whole:
        options = ["--prototype", name, *["--z", z] * bool(z)]
        command("vectors", "ldpc", "random", *options, "--ebn0", 3, "--json")


@functools.cache
def expected():
    run = run_from(cli.make_parser("vectors").parse_args(["vectors", *good_files.ENCODING]))
    return run, Comparison(run)


def dump(name, choice, whole):
    option = {1: ("width", 8), 2: ("width", 13), 3: ("radix", 10), 4: ("radix", 2)}.get(choice % 16)
    stage = None if re.match("soft|points|ours|plain|stages", name) else "coded"
    options = Options(**dict([option] if option else []))
    list(findings_for(name, stage, *expected(), options))
    if whole:
        command("compare", *good_files.ENCODING, name, *["--json"] * (choice % 2))


READERS = {
    recording: good_files.recordings,
    frame: good_files.frames,
    matrix: good_files.matrices,
    dump: good_files.dumps,
}


class Damage(InFolder):
    def check(self, read):
        good = {name: Path(name).read_bytes() for name in READERS[read]()}
        for name in good:
            read(name, 0, False)
        end = time.process_time() + SECONDS / len(READERS)
        faults = {}
        for turn in itertools.count():
            if turn >= ROUNDS and time.process_time() > end:
                break
            for original, contents in good.items():
                rng = random.Random(f"{SEED} {turn} {original}")
                name, data = spoiled(original, contents, rng)
                Path(name).write_bytes(data)
                if fault := fault_of(read, name, rng.randrange(64), rng.random() < 0.1):
                    kept = FINDINGS / f"{read.__name__}-{SEED}-{turn}" / name
                    if faults.setdefault(re.sub(r"\b\d+\b(?!$)", "N", fault), kept) == kept:
                        kept.parent.mkdir(parents=True, exist_ok=True)
                        kept.write_bytes(data)
                Path(name).unlink()
                Path(original).write_bytes(contents)
        if SECONDS:
            print(f"{read.__name__}: {turn * len(good)} damaged files")
        if faults:
            self.fail("".join(f"\n{path}: {fault}" for fault, path in faults.items()))

    def test_recordings(self):
        self.check(recording)

    def test_frames(self):
        self.check(frame)

    def test_matrices(self):
        self.check(matrix)

    def test_dumps(self):
        self.check(dump)


def after(data, marker, new, skip=0):
    at = data.index(marker) + len(marker) + skip
    return data[:at] + new + data[at + len(new) :]


class Findings(InFolder):
    """One of each kind that crashed, took all memory, warned or gave no cause."""

    def check(self, read, name, data, cause=None):
        Path(name).write_bytes(data)
        self.assertFalse(fault_of(read, name, 1, True), name)
        with self.assertRaisesRegex(ValueError, cause) if cause else contextlib.nullcontext():
            read(name, 0, False)

    def test_recordings(self):
        good = {name: Path(name).read_bytes() for name in good_files.recordings()}
        most, array = struct.pack("<I", 2**31 - 1), b"\x05\0\0\0\x08\0\0\0"
        for name, marker, new, skip, cause in (
            ("plain.mat", b"XDelta\0\0", b"\0", 0, "type 0, where data belongs"),
            ("struct.mat", array, most, 0, "more than the limit"),
            ("old.mat", b"\0\0\0\0", most, 0, "a variable is cut off"),
            ("inline.dat", b"taps\x0a", most[::-1], 1, None),
            ("plain.npz", b"PK\x05\x06", most, 12, "outside the archive"),
            ("plain.npz", b"PK\x03\x04", b"\xff", 22, "name is damaged"),
            ("archive.zip", b"PK\x01\x02", b"\0", 42, "archive of 2 files"),
            ("pair.sigmf-meta", b'dataset": "', rb"\u0000", 0, "must name a file"),
            ("timed.csv", b"s,V,V\n", b"0,1e39,1e999\n0,0,", 0, None),
        ):
            self.check(recording, name, after(good[name], marker, new, skip), cause)
        late = good["apart.dat.hdr"].replace(struct.pack(">Q", 1717164000), b"\xff" * 8)
        self.check(recording, "apart.dat.hdr", late)
        spaced = good["pair.sigmf-meta"].replace(b"20000000.0", b'"1%sx"' % (b" " * 10**6))
        self.check(recording, "pair.sigmf-meta", spaced, "must be a number")
        self.check(recording, "nan.cf32", struct.pack("<I", 0x7FA00000) * 4000)

    def test_mat_files_that_scipy_would_read_past(self):
        good_files.matrices()
        rows = after(Path("sparse.mat").read_bytes(), b"H\0\0\0", b"\xff\xff\xff\x7f", 8)
        self.check(matrix, "a.mat", rows, "entries outside its size")
        first_starts, wrapping = struct.pack("<2i", 0, 3), struct.pack("<2i", 2**31 - 1, -(2**30))
        starts = after(Path("sparse.mat").read_bytes(), first_starts + b"\6\0\0\0", wrapping)
        self.check(matrix, "a.mat", starts, "entries outside its size")
        is_complex = after(Path("shifts.mat").read_bytes(), b"\x08\0\0\0\x06", b"\x08")
        self.check(matrix, "a.mat", is_complex, "type 14, where data belongs")

    def test_text_that_is_not_unicode(self):
        good_files.frames()
        text = after(Path("text.npy").read_bytes(), b" \n", b"\xff" * 4)
        self.check(frame, "a.npy", text, "not Unicode")

    def test_a_long_name_is_not_quoted_whole(self):
        self.check(frame, "a.csv", b"Sample in Buffer,TRIGGER," + b"d" * 9000, "d{40} has no valid")

    def test_dumps(self):
        self.check(dump, "plain.json", b'{"coded": [[1], 2]}', "differ in length")
        self.check(dump, "plain.json", b'{"coded": 1%s}' % (b"0" * 5000), "digits|must hold bits")
        coe = b"memory_initialization_radix=10;\n1\n" + b"3" * 5000
        self.check(dump, "a.coe", coe, "line 3: 3+ does not fit")
        self.check(dump, "a.txt", b"3" * 5000 + b"'h3", "the word width is")
        zipped = good_files.zipped({"\u00e9": b"0"}).replace(b"\xc3", b"\x8b")
        self.check(dump, "a.zip", zipped, "name is damaged")
        zipped = good_files.zipped({"a\n": b"0", "b": b"0"})
        self.check(dump, "a.zip", zipped, r"from a\\n, b")
        self.check(dump, "soft.txt", b"-1e200\n" * 100)


if __name__ == "__main__":
    gr_unittest.main()
