# SPDX-License-Identifier: GPL-3.0-or-later
"""Small good files of each kind that gr-wlan reads. Each function writes them into the cwd."""

import io
import json
import struct
import tarfile
import zipfile
from pathlib import Path

import numpy as np
import pmt
import scipy.io
import scipy.io.wavfile
import scipy.sparse
import support
from file_cases import CASES
from gnuradio import wlan

FRAME = wlan.data_frame(b"hello")
PACKET = np.pad(wlan.transmit(FRAME, wlan.Mode(mcs=7))[0] * np.float32(0.2), 40)
PAIRS = PACKET.view(np.float32).reshape(-1, 2)
#: What the dumps are compared with.
ENCODING = ["ht", FRAME.hex(), "--mcs", "7", "--coding", "ldpc", "--waveform", "--ebn0", "3"]


def _texts(texts):
    for name, text in texts.items():
        Path(name).write_text(text, "utf-16" if "utf16" in name else "utf-8")


def _rows(form, rows):
    return "".join(form.format(*row, n=n, t=n / 20e6) + "\n" for n, row in enumerate(rows))


def _command(*words):
    status, _, errors = support.call_command(*words)
    assert status == 0, errors


def zipped(members):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return file.getvalue()


def tarred(members):
    with tarfile.open(fileobj=(file := io.BytesIO()), mode="w") as archive:
        for name, data in members.items():
            member = tarfile.TarInfo(name)
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    return file.getvalue().rstrip(b"\0") + bytes(2048)


def _save_mat(name, variables, **options):
    """Without the date, so that a run can be repeated."""
    scipy.io.savemat(name, variables, **options)
    if "format" not in options:
        Path(name).write_bytes(b"MATLAB 5.0".ljust(116) + Path(name).read_bytes()[116:])


def _file_meta(data, detached=False):
    extra = pmt.serialize_str(pmt.to_pmt({"rx_freq": 2437e6, "taps": np.ones(2, np.float32)}))
    header = pmt.make_dict()
    for key, value in {
        "version": pmt.from_long(0),
        "rx_rate": pmt.from_double(20e6),
        "rx_time": pmt.make_tuple(pmt.from_uint64(1717164000), pmt.from_double(0.5)),
        "size": pmt.from_long(8),
        "type": pmt.from_long(5),
        "cplx": pmt.PMT_T,
        "bytes": pmt.from_uint64(len(data)),
        "strt": pmt.from_uint64(149 + len(extra)),
    }.items():
        header = pmt.dict_add(header, pmt.intern(key), value)
    return pmt.serialize_str(header) + extra + (b"" if detached else data)


def recordings():
    scipy.io.wavfile.write("float.wav", 20_000_000, PAIRS)
    scipy.io.wavfile.write("pcm_2437000000Hz.wav", 20_000_000, (PAIRS * 32767).astype("i2"))
    data = (PAIRS * 2**31).astype("<i4").view("u1").reshape(-1, 4)[:, 1:].tobytes()
    Path("large.wav").write_bytes(
        b"RF64\xff\xff\xff\xffWAVEds64"
        + struct.pack("<IQQQI4sI", 28, 0, len(data), 0, 0, b"fmt ", 40)
        + struct.pack("<HHIIHHHHII12x", 0xFFFE, 2, 20_000_000, 0, 6, 24, 22, 24, 3, 1)
        + b"data\xff\xff\xff\xff"
        + data
    )
    data = PACKET.tobytes()
    Path("inline.dat").write_bytes(_file_meta(data[:80]) + _file_meta(data[80:]))
    Path("apart.dat.hdr").write_bytes(_file_meta(data[:80], True) + _file_meta(data[80:], True))
    Path("bare.cf32").write_bytes(data)
    capture = {"core:frequency": 2437e6, "core:datetime": "2024-05-31T14:00:00.25Z"}
    fields = {"datatype": "cf32_le", "sample_rate": 20e6, "num_channels": 1, "trailing_bytes": 8}
    meta = {
        "global": {f"core:{key}": value for key, value in fields.items()}
        | {"core:dataset": "apart.dat", "wlan:bandwidth": 20, "wlan:oversample": 1},
        "captures": [
            {"core:sample_start": 0, **capture},
            {"core:sample_start": 10, "core:header_bytes": 8, **capture},
        ],
    }
    Path("pair.sigmf-meta").write_text(json.dumps(meta, indent=1))
    members = {"a/a.sigmf-meta": json.dumps(meta).encode(), "a/a.sigmf-data": data}
    Path("archive.sigmf").write_bytes(tarred(members))
    Path("archive.zip").write_bytes(zipped(members))
    np.save("complex.npy", [PACKET, PACKET])
    np.save("fields.npy", (PAIRS * 32767).astype(">i2").view([("re", ">i2"), ("im", ">i2")]))
    np.savez("plain.npz", fs=20e6, wlan_bandwidth=20, i=PACKET.real, q=PACKET.imag)
    _save_mat("plain.mat", {"by": "me", "XDelta": 5e-8, "c": np.array([1, "a"], "O"), "Y": PACKET})
    _save_mat("struct.mat", {"capture": {"fs": 20e6, "fc": 2437e6, "data": PACKET}})
    _save_mat("packed.mat", {"fs": 20e6, "rx": PACKET}, do_compression=True)
    _save_mat("old.mat", {"fs": 20e6, "rx": PACKET}, format="4")
    _texts(
        {
            "timed.csv": "Time (s),I,Q\ns,V,V\n" + _rows("{t:.3e},{0:.3f},{1:.3f}", PAIRS),
            "utf16.csv": "Level;-20 dBm\nI;Q\n" + _rows("{0:.3f};{1:.3f}", PAIRS).replace(".", ","),
            "complex.txt": "# from MATLAB\n" + _rows("{0:.3f}{1:+.3f}i", PAIRS),
        }
    )
    names = sorted(path.name for path in Path().iterdir())
    Path("apart.dat").write_bytes(data)
    return names


def _analyser_tables(octets):
    rows = [[octet] for octet in octets]
    return {
        "ila.csv": "Sample in Buffer,TRIGGER,u0/tdata[7:0],u0/tvalid\n"
        + "Radix - UNSIGNED,UNSIGNED,HEX,HEX\n"
        + _rows("{n},0,{0:02x},1", rows),
        "saleae.csv": "Time [s],Packet ID,MOSI\n" + _rows('{t:.9f},0,"0x{0:02X}"', rows),
    }


def frames():
    lines = [FRAME[start : start + 16] for start in range(0, len(FRAME), 16)]
    shown = ["".join(chr(n) if 32 <= n < 127 else "." for n in line) for line in lines]
    dump = [(16 * n, line.hex(" "), line.hex(" ", -2), shown[n]) for n, line in enumerate(lines)]
    _texts(
        {
            "plain.hex": f"# a frame\n{FRAME.hex(' ')}\n",
            "utf16.txt": FRAME.hex(":"),
            "array.c": f"/* a */ char a[{len(FRAME)}] = {{ {', '.join(map(hex, FRAME))} }};\n",
            "python.txt": repr(FRAME),
            "wireshark.txt": _rows("{0:04x}   {1:47}   {3}", dump),
            "xxd.txt": _rows("{0:08x}: {2:39}  {3}", dump),
            "hexdump.txt": f"00000000  {bytes(16).hex(' ')}\n*\n00000040  01 02  |..|\n00000042\n",
            **_analyser_tables(FRAME),
        }
    )
    Path("frame.bin").write_bytes(FRAME)
    octets = np.frombuffer(FRAME, np.uint8)
    np.save("octets.npy", octets)
    np.save("text.npy", FRAME.hex())
    _save_mat("bits.mat", {"psdu": np.unpackbits(octets, bitorder="little") * 1.0})
    _save_mat("text.mat", {"psdu": FRAME.hex()})
    for name in ("merged.pcapng", "ppi.pcap", "false_fcs_flag.pcap"):
        Path(name).write_bytes((CASES / name).read_bytes())
    return sorted(path.name for path in Path().iterdir())


def matrices():
    shifts = [[1, 2, 0, 1, 0, -1], [0, -1, 3, 0, 0, 0], [2, 1, -1, 1, -1, 0]]
    h = wlan.LdpcCode.from_prototype(shifts, 4).parity_check_matrix().toarray()
    lists = [np.flatnonzero(line) + 1 for line in (*h.T, *h)]
    alist = [h.shape[::-1], (h.sum(0).max(), h.sum(1).max()), h.sum(0), h.sum(1), *lists]
    _texts(
        {
            "code.alist": "".join(" ".join(map(str, line)) + "\n" for line in alist),
            "code.qc": "6 3 4\n\n" + _rows("{} " * 6, shifts) + "\n1 1 1 1 1 1\n",
            "shifts.csv": _rows("{},{},{},{},{},{}", shifts),
            "shifts.py": f"# rate 1/2\nH = {shifts}\n",
            "shifts_utf16.m": "H = [" + _rows("{} " * 6 + ";", shifts) + "];",
        }
    )
    np.save("ones.npy", h)
    _save_mat("shifts.mat", {"P": np.array(shifts, float), "Z": 4})
    _save_mat("sparse.mat", {"H": scipy.sparse.csc_matrix(h * 1.0)})
    _save_mat("old_sparse.mat", {"H": scipy.sparse.csc_matrix(h * 1.0)}, format="4")
    return sorted(path.name for path in Path().iterdir())


def dumps():
    _command("vectors", *ENCODING, "--npy", "-o", "all")
    bits, soft, points = (np.load(f"all/{name}.npy") for name in ("coded", "soft", "points"))
    Path("coded.npy").write_bytes(Path("all/coded.npy").read_bytes())
    _command("vectors", *ENCODING, "--width", "32", "-o", "all")
    for name in ("coded.mem", "soft.mem", "points.mem"):
        Path(name).write_bytes(Path("all", name).read_bytes())
    octets = np.packbits(bits, bitorder="little")
    rows = octets[:, None]
    pairs = np.rint(4096 * np.stack([points.real.ravel(), points.imag.ravel()], 1)).astype(int)
    stages = {"coded": {"bits": "".join(map(str, bits))}, "soft": {"values": soft.tolist()}}
    _texts(
        {
            "ours.json": json.dumps({"format": "gr-wlan-vectors", "version": 1, "stages": stages}),
            "plain.json": json.dumps({"coded": octets.tolist(), "points": pairs.tolist()}),
            "bits.txt": "Simulation of coded\n" + _rows("{}", bits[:, None]),
            "memory.hex": "// dumped\n@0\n" + _rows("{:02x}", rows) + "xx\n",
            "verilog.txt": _rows("8'b{:08b},", rows),
            "vhdl.txt": "constant a : t := (" + _rows('x"{:02X}",', rows) + ")",
            "rom.coe": "memory_initialization_radix=10;\nmemory_initialization_vector=\n"
            + _rows("{},", rows),
            "soft.txt": _rows("{}", soft[:, None]),
            "points.csv": "I,Q\n" + _rows("{},{}", pairs),
            **_analyser_tables(octets),
        }
    )
    octets.tofile("coded.bin")
    pairs.astype("<i2").tofile("points.bin")
    np.save("points.npy", points)
    np.savez("stages.npz", coded=bits, soft=soft)
    _save_mat("stages.mat", {"coded": bits * 1.0, "points": points.ravel()})
    return sorted(path.name for path in Path().iterdir() if path.is_file())
