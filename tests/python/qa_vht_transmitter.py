# SPDX-License-Identifier: GPL-3.0-or-later
"""VHT waveforms, against other people's and against a model."""

import air
import numpy as np
import vht_model
import vht_outside
from gnuradio import gr_unittest, wlan


def vht(mcs=0, bandwidth=20, coding="ldpc", **fields):
    return wlan.Mode("vht", mcs, bandwidth, coding, **fields)


class OutsideWaveforms(gr_unittest.TestCase):
    def difference(self, entry, data, mode):
        theirs = vht_outside.samples_of(entry)[:, entry["start"] :] / entry["gain"]
        theirs = theirs * air.shifted(np.ones(theirs.shape[1]), -entry["cfo_hz"])
        ours = wlan.transmit(data, mode, entry["scrambler_seed"] or 1, entry.get("window", False))
        if len(theirs) < len(ours):
            ours = ours[:1] + (0.45 + 0.2j) * ours[1:]
        times = np.arange(ours.shape[1]) * 1000 / mode.bandwidth
        if entry["sample_rate"] == 100:
            theirs, ours, times = theirs[:, ::5], ours[:, ::4], times[::4]
        self.assertGreaterEqual(theirs.shape[1], ours.shape[1] - 1)
        size = min(theirs.shape[1], ours.shape[1])
        kept = abs((times[:size] + 2000) % 4000 - 2000) > entry.get("skip_ns", -1)
        return abs(theirs[:, :size] - ours[:, :size])[:, kept].max()

    def test_every_packet_matches_within_its_tolerance(self):
        compared = [entry for entry in vht_outside.entries("packets") if "tolerance" in entry]
        self.assertEqual(len(compared), 26)
        for entry in compared:
            with self.subTest(entry["files"][0]):
                psdu, mode = bytes.fromhex(entry["psdu_hex"]), vht_outside.mode_of(entry)
                apep = entry["apep_length"]
                ways = [(psdu, mode.replace(eof_padding=len(psdu) - apep))]
                pads_alike = entry["files"][0].startswith(("ni", "gr-wifi")) and not entry["cfo_hz"]
                if pads_alike:
                    ways.append((psdu[:apep], mode))
                    if [each["eof"] for each in entry["mpdus"]] == [1]:
                        ways.append((psdu[4:apep], mode.replace(aggregation=False)))
                for data, own in ways:
                    self.assertLess(self.difference(entry, data, own), entry["tolerance"])

    def test_points_at_40_and_80_mhz(self):
        for entry in vht_outside.entries("points"):
            with self.subTest(entry["files"][0]):
                mode = vht_outside.mode_of(entry)
                ampdu = bytes.fromhex(entry["psdu_hex"])[: entry["apep_length"]]
                points = wlan.map_points(wlan.encode(ampdu, mode), mode)
                levels = points.ravel() * np.sqrt((2**mode.n_bpsc - 1) * 2 / 3)
                np.testing.assert_allclose(levels, vht_outside.samples_of(entry)[0], atol=1e-5)


class Model(gr_unittest.TestCase):
    def test_the_310_modes_match_and_the_other_10_are_refused(self):
        rng = np.random.default_rng(1)
        refused = 0
        for bandwidth, streams, mcs in vht_model.combinations():
            if not vht_model.n_es(bandwidth, streams, mcs):
                with self.assertRaisesRegex(ValueError, f"no mcs {mcs} at {bandwidth} MHz.*: "):
                    vht(mcs, bandwidth, streams=streams)
                refused += 1
                continue
            for coding in ("bcc", "ldpc"):
                mode = vht(mcs, bandwidth, coding, streams=streams, aggregation=True).replace(
                    stbc=streams * int(streams <= 4 and rng.integers(2)),
                    short_gi=bool(rng.integers(2)),
                    partial_aid=int(rng.integers(512)),
                )
                data = rng.bytes(rng.integers(1, mode.n_dbps // 4 + 9))
                seed = int(rng.integers(1, 128))
                with self.subTest(mode=mode, length=len(data)):
                    np.testing.assert_array_equal(
                        wlan.stages(data, mode, seed)["scrambled"],
                        vht_model.scrambled(data, mode, seed),
                    )
                    ours = wlan.transmit(data, mode, seed, window=False)
                    self.assertLess(abs(ours - vht_model.transmit(data, mode, seed)).max(), 1e-5)
                    soft = 2.0 * wlan.encode(data, mode, seed) - 1
                    self.assertEqual(wlan.decode(soft, len(data), mode).psdu, data)
        self.assertEqual(refused, 10)

    def test_non_ht_duplicate_is_the_20_mhz_packet_in_each_part(self):
        psdu = bytes(range(60))
        narrow = wlan.transmit(psdu, wlan.Mode("non_ht", 3), window=False)[0]
        tones = np.fft.fftshift(np.fft.fft(narrow[320:].reshape(-1, 80)[:, 16:]), 1)
        for bandwidth in (80, 160):
            u = bandwidth // 20
            wide = wlan.transmit(psdu, wlan.Mode("non_ht", 3, bandwidth), window=False)[0]
            seen = np.fft.fftshift(np.fft.fft(wide[320 * u :].reshape(-1, 80 * u)[:, 16 * u :]), 1)
            wanted = np.tile(tones, u) * np.repeat(vht_model.ROTATIONS[bandwidth], 64) * np.sqrt(u)
            np.testing.assert_allclose(seen, wanted, atol=1e-3)


class Framing(gr_unittest.TestCase):
    def psdu_of(self, data, mode):
        bits = wlan.stages(data, mode)["data"][16:]
        return np.packbits(bits[: len(bits) // 8 * 8], bitorder="little").tobytes()

    def test_a_frame_gains_a_delimiter_with_eof_and_then_padding(self):
        frame = bytes([7]) * 4130
        padding = bytes(2) + bytes.fromhex("0100794e") * 60
        psdu = self.psdu_of(frame, vht(9, 80))
        self.assertEqual(len(psdu), 4288)
        self.assertEqual(psdu, (bytes.fromhex("2502c54e") + frame + padding)[:4288])

    def test_decode_gives_back_the_frame_alone(self):
        frame = np.random.default_rng(2).bytes(101)
        for coding in ("bcc", "ldpc"):
            mode = vht(4, 40, coding)
            self.assertEqual(wlan.decode(2.0 * wlan.encode(frame, mode) - 1, 101, mode).psdu, frame)

    def test_ldpc_adds_a_symbol_but_no_octets(self):
        sizes = wlan.ldpc_parameters(20, vht(4, 40, aggregation=True))
        self.assertEqual((sizes.n_sym, sizes.extra_symbol, sizes.n_pld), (2, True, 324))

    def test_empty_data_is_a_sounding_packet(self):
        sounding = wlan.transmit(b"", vht(0, 80, streams=3), window=False)
        self.assertEqual(sounding.shape, (3, 52 * 80))
        self.assertEqual(len(wlan.encode(b"", vht())), 0)
        with self.assertRaisesRegex(ValueError, "sounding packet has no data field"):
            wlan.decode([], 0, vht())

    def test_what_cannot_be_sent_is_refused_with_the_reason(self):
        padded = vht(0, 20, "bcc", aggregation=True, eof_padding=2)
        refusals = {
            "mcs is 10": lambda: vht(10),
            "streams is 9": lambda: vht(streams=9),
            "must be 0 or 2": lambda: vht(streams=2, stbc=1),
            "more than 4 streams": lambda: vht(streams=5, stbc=5),
            "0 or 63": lambda: vht(group_id=5),
            "partial_aid is 512": lambda: vht(partial_aid=512),
            "needs aggregation": lambda: vht(eof_padding=1),
            "A-MPDU of 100 is padded to 101": lambda: wlan.encode(bytes(102), padded),
            "VHT allows 11454": lambda: wlan.encode(bytes(11455), vht(7)),
            "at most 5484 us": lambda: wlan.transmit(bytes(4500), vht()),
            "streams is 2, but must be 1": lambda: wlan.Mode("ht", streams=2),
        }
        for words, work in refusals.items():
            with self.subTest(words), self.assertRaisesRegex(ValueError, words):
                work()


if __name__ == "__main__":
    gr_unittest.main()
