# SPDX-License-Identifier: GPL-3.0-or-later
"""Reading recordings as people save them."""

import json
import re
import tarfile

import numpy as np
import support
from gnuradio import gr_unittest
from gnuradio.wlan.files import sigmf
from gnuradio.wlan.files.description import Segment
from gnuradio.wlan.files.recordings import open_recording

SAMPLES = np.array([1, -1j, 1 - 1j, 0], np.complex64)
PARTS = SAMPLES.view(np.float32)


def read(path, type_name=None, antenna=0):
    with open_recording(path, type_name) as recording:
        pieces = [piece[antenna] for piece in recording.all_antennas()]
        return np.concatenate([SAMPLES[:0], *pieces]), recording


class Recordings(gr_unittest.TestCase):
    def setUp(self):
        self.folder = support.scratch_folder(self)
        self.stem = self.folder / "caf\u00e9 2.4 GHz"
        self.meta = self.folder / f"{self.stem.name}.sigmf-meta"
        self.data = self.meta.with_suffix(".sigmf-data")

    def save(self, data=SAMPLES.tobytes(), captures=(), encoding="utf-8", **fields):
        fields = {"datatype": "cf32_le", "author": "Andr\u00e9", **fields}
        document = {
            "global": {f"core:{key}": value for key, value in fields.items()},
            "captures": [{f"core:{key}": value for key, value in c.items()} for c in captures],
            "annotations": [],
        }
        self.meta.write_text(json.dumps(document, ensure_ascii=False), encoding)
        self.data.write_bytes(data)

    def assert_reads(self, path, tolerance=0, **options):
        samples, recording = read(path, **options)
        np.testing.assert_allclose(samples, SAMPLES, atol=tolerance)
        self.assertEqual(recording.length, len(SAMPLES))
        return recording

    def test_bare_samples_cut_off_anywhere_in_the_last_one(self):
        for suffix, parts in {
            "cf32": PARTS,
            "CS16": (PARTS * 32767).astype("<i2"),
            "cs8": (PARTS * 127).astype("i1"),
        }.items():
            path = self.folder / f"a \u00e9.{suffix}"
            for extra in range(2 * parts.itemsize):
                path.write_bytes(parts.tobytes() + bytes(extra))
                self.assertEqual(self.assert_reads(path, 1e-6).left_over, extra)
            self.assert_reads(path.rename(self.folder / "a.iq"), 1e-6, type_name=suffix)

    def test_sigmf_by_any_of_its_names(self):
        self.save(sample_rate=25e6)
        for path in (self.stem, self.meta, self.data, f"{self.stem}.sigmf", f"{self.stem}.sigmf-"):
            self.assertEqual(self.assert_reads(self.folder / path).description.sample_rate, 25e6)
        with tarfile.open(self.folder / "all.sigmf", "w") as archive:
            archive.add(self.data, "x/x.sigmf-data")
            archive.add(self.data, "x/._x.sigmf-meta")
            archive.add(self.meta, "x/x.sigmf-meta")
        self.assert_reads(self.folder / "all.sigmf")
        self.assert_reads(self.folder / "all")

    def test_metadata_as_editors_save_it(self):
        for encoding in ("utf-8-sig", "utf-16", "cp1252"):
            self.save(encoding=encoding, sample_rate="20e6", datatype="CF32")
            self.assertEqual(self.assert_reads(self.stem).description.sample_rate, 20e6)

    def test_other_datatypes(self):
        for datatype, parts in {
            "cf64_be": PARTS.astype(">f8"),
            "ci16_be": (PARTS * 32767).astype(">i2"),
            "ci32_le": (PARTS.astype(float) * (2**31 - 1)).astype("<i4"),
            "cu8": (PARTS * 127 + 128).astype("u1"),
        }.items():
            self.save(parts.tobytes(), datatype=datatype)
            self.assert_reads(self.stem, 0.006)

    def test_interleaved_antennas_over_several_pieces(self):
        samples = np.arange(300_000, dtype=np.complex64).reshape(-1, 3)
        self.save(samples.tobytes(), num_channels=3)
        np.testing.assert_array_equal(read(self.stem, antenna=2)[0], samples[:, 2])

    def test_segments_and_a_dataset_with_headers(self):
        captures = [
            {"sample_start": 100, "header_bytes": 3, "datetime": "1970-01-02T00:00:00.000000007Z"},
            {"sample_start": 101, "header_bytes": 1, "datetime": "1970-01-01 02:00:01+0200"},
            {"sample_start": 103, "frequency": 2412e6},
        ]
        octets = b"abc" + SAMPLES[:1].tobytes() + b"d" + SAMPLES[1:].tobytes() + b"trailing!"
        self.save(octets, captures, dataset=f"{self.stem.name}.dat", trailing_bytes=9, offset=100)
        self.assert_reads(self.data.rename(f"{self.stem}.dat"))
        segments = [self.assert_reads(self.meta).segment_at(sample) for sample in range(4)]
        self.assertEqual([s.time_ns for s in segments], [86400 * 10**9 + 7, 10**9, 10**9, None])
        self.assertEqual([s.frequency for s in segments], [None, None, None, 2412e6])

    def test_annotations_may_be_of_any_size(self):
        self.save()
        many = '{"core:sample_start": 0},' * (sigmf.MAX_META_SIZE // 20)
        self.meta.write_text(self.meta.read_text().removesuffix("]}") + many + "{}]}")
        self.assert_reads(self.stem)

    def test_odd_metadata_is_read_with_a_note(self):
        captures = [
            {"sample_start": 2, "frequency": "2.412 GHz"},
            {"sample_start": 0, "datetime": "31/05/2024"},
        ]
        self.save(captures=captures, sample_rate="25 MS/s", datatype="complex64")
        described = self.assert_reads(self.stem).description
        self.assertEqual(described.sample_rate, 25e6)
        self.assertEqual(described.segments, [Segment(0), Segment(2, 2412e6)])
        for words in ("'25 MS/s'", "'2.412 GHz'", "in the order", "'31/05/2024'"):
            self.assertIn(words, str(described.notes))
        self.meta.write_text('[{"global": {"datatype": "cf32"}, "captures": {"frequency": 5}}]')
        described = self.assert_reads(self.stem).description
        self.assertEqual((described.segments[0].frequency, len(described.notes)), (5, 4))

    def test_options_override_any_metadata(self):
        self.save(SAMPLES.repeat(2).tobytes(), datatype="float", sample_rate=0, num_channels=2)
        with open_recording(self.stem, "cf32", 25e6) as recording:
            np.testing.assert_array_equal(next(recording.all_antennas()), [SAMPLES] * 2)
            self.assertEqual(recording.description.sample_rate, 25e6)
        self.meta.write_text("{ no JSON")
        with open_recording(self.stem, "cf32", 25e6) as recording:
            self.assertEqual(recording.length, 8)
            self.assertIn("the metadata is ignored: line 1", recording.description.notes[0])

    def test_bad_metadata_is_refused_with_its_cause(self):
        cases = {
            "samples are real": {"datatype": "ri16_le"},
            "not a sample type": {"datatype": "float"},
            "sample_rate is 0": {"sample_rate": 0},
            "sample_rate is 'fast'": {"sample_rate": "fast"},
            "num_channels is 1.5": {"num_channels": 1.5},
            "in this folder": {"dataset": "../a"},
        }
        for words, fields in cases.items():
            self.save(**fields)
            with self.subTest(words), self.assertRaisesRegex(ValueError, re.escape(words)):
                read(self.stem)
        for words, text in {"line 2": "{\n,", "not SigMF": "[]", "deeply": "[" * 10**5}.items():
            self.meta.write_text(text)
            self.assertRaisesRegex(ValueError, f"sigmf-meta: .*{words}", read, self.data)
        self.meta.unlink()
        self.assertRaisesRegex(ValueError, "sigmf-meta file is missing", read, self.data)
        self.assertRaisesRegex(ValueError, "archive", read, self.data.rename(f"{self.stem}.sigmf"))


if __name__ == "__main__":
    gr_unittest.main()
