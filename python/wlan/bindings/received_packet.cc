// SPDX-License-Identifier: GPL-3.0-or-later

#include "arrays.h"
#include "pickling.h"

#include <gnuradio/gr_complex.h>
#include <gnuradio/wlan/formats/received_packet.h>
#include <pybind11/complex.h>

#include <numeric>

// What the receiver reports of a frame.

namespace gr::wlan::python {
namespace {

//! An array with these \p axes, of which the one given as -1 takes what is left.
py::array_t<gr_complex> shaped(const std::vector<gr_complex>& values, shape axes)
{
    const auto others =
        -std::accumulate(axes.begin(), axes.end(), py::ssize_t{ 1 }, std::multiplies());
    const auto size = static_cast<py::ssize_t>(values.size());
    *std::find(axes.begin(), axes.end(), -1) = others > 0 ? size / others : 0;
    return to_array(values, axes);
}

py::ssize_t n_tones(const received_packet& packet)
{
    return static_cast<py::ssize_t>(packet.csi_tones.size());
}

py::object points_of(const received_packet& packet)
{
    if (packet.constellation.empty()) {
        return py::none();
    }
    const int streams = packet.mode.n_ss();
    const int tones = packet.mode.n_sd();
    return shaped(packet.constellation,
                  streams > 1 ? shape{ -1, streams, tones } : shape{ -1, tones });
}

void bind_packet(py::module_& module)
{
    using packet = received_packet;
    py::class_<packet>(module, "ReceivedPacket", "A frame, and how it was received.")
        .def_property_readonly(
            "psdu", [](const packet& p) { return to_bytes(p.psdu); }, "With its FCS.")
        .def_readonly("fcs_ok", &packet::fcs_ok, "Of a whole A-MPDU: of all its frames.")
        .def_readonly("mode", &packet::mode, "As the headers give it.")
        .def_readonly("scrambler_seed",
                      &packet::scrambler_seed,
                      "1 to 127, or in EHT to 2047; 0 if lost.")
        .def_readonly("ampdu_index", &packet::ampdu_index, "Its place in its A-MPDU.")
        .def_readonly("ampdu_count",
                      &packet::ampdu_count,
                      "The frames found in its A-MPDU; 0 if it was not split from one.")
        .def_readonly("start", &packet::start, "The index of the packet's first sample.")
        .def_readonly("n_samples", &packet::n_samples, "How long the packet lasts.")
        .def_readonly("channel_offset",
                      &packet::channel_offset,
                      "MHz from the centre of the channel to that of a narrower packet.")
        .def_readonly("power", &packet::power, "dB over a sample of magnitude 1.")
        .def_readonly("snr", &packet::snr, "dB, with the noise of the whole sample rate.")
        .def_readonly("evm", &packet::evm, "dB, from the nearest ideal points.")
        .def_readonly("cfo", &packet::cfo, "The carrier's offset in Hz.")
        .def_readonly("iterations",
                      &packet::iterations,
                      "The mean for an LDPC codeword; 0 for BCC.")
        .def_property_readonly(
            "csi",
            [](const packet& p) {
                return shaped(p.csi, { -1, n_tones(p) });
            },
            "The first antenna's smoothed channel: complex64 [space-time stream, tone].")
        .def_property_readonly(
            "csi_raw",
            [](const packet& p) {
                return shaped(p.csi_raw, { p.antennas, -1, n_tones(p) });
            },
            "The channel as measured: complex64 [antenna, space-time stream, tone].")
        .def_property_readonly(
            "csi_tones",
            [](const packet& p) {
                return py::array_t<int>(p.csi_tones.size(), p.csi_tones.data());
            },
            "The tones of csi, in steps of tone_spacing from the centre.")
        .def_readonly("tone_spacing", &packet::tone_spacing, "In Hz.")
        .def_readonly("antennas", &packet::antennas, "How many received it.")
        .def_readonly(
            "sta_id", &packet::sta_id, "The user, in a packet for several; or None.")
        .def_readonly("ppdu_index", &packet::ppdu_index, "Its place in its A-PPDU.")
        .def_property_readonly(
            "impulse_response",
            [](const packet& p) { return shaped(p.impulse_response, { -1 }); },
            "complex64, a tap for each chip from start on. It is empty for OFDM.")
        .def_property_readonly(
            "constellation",
            &points_of,
            R"(complex64 [symbol, data tone] on request, once for an A-MPDU; or None.

With several spatial streams it is [symbol, stream, data tone].)")
        .def(pickle_members(pickled("psdu", &packet::psdu),
                            pickled("fcs_ok", &packet::fcs_ok),
                            pickled("mode", &packet::mode),
                            pickled("scrambler_seed", &packet::scrambler_seed),
                            pickled("ampdu_index", &packet::ampdu_index),
                            pickled("ampdu_count", &packet::ampdu_count),
                            pickled("start", &packet::start),
                            pickled("n_samples", &packet::n_samples),
                            pickled("channel_offset", &packet::channel_offset),
                            pickled("power", &packet::power),
                            pickled("snr", &packet::snr),
                            pickled("evm", &packet::evm),
                            pickled("cfo", &packet::cfo),
                            pickled("iterations", &packet::iterations),
                            pickled("csi", &packet::csi),
                            pickled("csi_tones", &packet::csi_tones),
                            pickled("constellation", &packet::constellation),
                            pickled("antennas", &packet::antennas),
                            pickled("csi_raw", &packet::csi_raw),
                            pickled("tone_spacing", &packet::tone_spacing),
                            pickled("sta_id", &packet::sta_id),
                            pickled("ppdu_index", &packet::ppdu_index),
                            pickled("impulse_response", &packet::impulse_response)))
        .def("__repr__", [](const packet& p) {
            return py::str(
                       "<ReceivedPacket at {}: {} octets, FCS {}, SNR {:.1f} dB, {!r}>")
                .format(p.start, p.psdu.size(), p.fcs_ok ? "good" : "bad", p.snr, p.mode);
        });
}

const binding received_packets(stage::types, &bind_packet);

} // namespace
} // namespace gr::wlan::python
