// SPDX-License-Identifier: GPL-3.0-or-later

#include "arrays.h"

#include "base/checks.h"

#include <gnuradio/wlan/formats/aggregation.h>
#include <gnuradio/wlan/transmit/burst_writer.h>
#include <pybind11/complex.h>
#include <pybind11/stl.h>

// What a transmitter keeps from one packet to the next: AmpduBuilder and BurstWriter.

namespace gr::wlan::python {
namespace {

using namespace py::literals;

py::array_t<std::complex<float>>
next_samples(burst_writer& writer, std::int64_t count, int antennas)
{
    check_range("antennas", antennas, 1, 64);
    count = std::clamp<std::int64_t>(count, 0, writer.left());
    py::array_t<std::complex<float>> samples(shape{ antennas, count });
    std::vector<std::complex<float>*> rows(antennas);
    for (int i = 0; i < antennas; ++i) {
        rows[i] = samples.mutable_data() + i * count;
    }
    writer.write(rows, count);
    return samples;
}

void bind_burst_writer(py::module_& module)
{
    const burst_shape usual;
    py::class_<burst_writer>(
        module, "BurstWriter", R"(Turns PSDUs into bursts, as the transmitter block does.

Call begin(), and then take() or skip() the burst's samples in pieces of any size.)")
        .def(py::init([](int seed,
                         bool advance_seed,
                         bool window,
                         int oversample,
                         float level,
                         bool clamp,
                         std::int64_t lead_in,
                         std::int64_t tail,
                         std::int64_t interval,
                         std::optional<double> sample_rate,
                         int degree) {
                 const burst_shape chosen{
                     { window, oversample }, level, clamp, lead_in, tail, interval, 1,
                     sample_rate.value_or(0)
                 };
                 return std::make_unique<burst_writer>(
                     chosen, seed, advance_seed, degree);
             }),
             "seed"_a = default_seed,
             "advance_seed"_a = false,
             "window"_a = usual.waveform.window,
             "oversample"_a = usual.waveform.oversample,
             "level"_a = usual.level,
             "clamp"_a = usual.clamp,
             "lead_in"_a = usual.lead_in,
             "tail"_a = usual.tail,
             "interval"_a = usual.interval,
             "sample_rate"_a = py::none(),
             "degree"_a = legacy_scrambler_degree,
             R"(The arguments are those of the transmitter block.

The tail grows until a burst has at least interval samples. degree 11 allows the seeds of
EHT, up to 2047.)")
        .def(
            "begin",
            [](burst_writer& writer, const py::object& psdu, const phy_mode& mode) {
                writer.begin(view(as_octets(psdu, "psdu")), mode);
            },
            "psdu"_a,
            "mode"_a,
            "Starts the burst of a PSDU, which includes its FCS.")
        .def("take",
             &next_samples,
             "count"_a,
             "antennas"_a = 1,
             "Up to count samples of the burst, as complex64 [antenna, sample].")
        .def("skip", &burst_writer::skip, "count"_a, "Passes over up to count samples.")
        .def_property("seed",
                      &burst_writer::seed,
                      &burst_writer::set_seed,
                      "That of the next packet.")
        .def_property_readonly("packet_size",
                               &burst_writer::packet_size,
                               "The samples of this burst without the zeros around them.")
        .def_property_readonly("left", &burst_writer::left, "The samples still to come.")
        .def_property_readonly(
            "clamped", &burst_writer::clamped, "The I and Q values that were limited.");
}

struct limited_builder : ampdu_builder {
    std::size_t max_frame_size;
};

limited_builder
make_builder(int min_spacing, int max_length, const std::optional<phy_mode>& mode)
{
    const ampdu_limits limits = mode ? ampdu_limits_of(*mode) : ampdu_limits();
    const int most = static_cast<int>(limits.max_size);
    const int length = max_length == 0 ? most
                       : mode          ? std::min(max_length, most)
                                       : max_length;
    return { ampdu_builder(min_spacing, length, limits), limits.max_frame_size };
}

void bind_ampdu_builder(py::module_& module)
{
    py::class_<limited_builder>(
        module, "AmpduBuilder", "Fills A-MPDUs frame by frame. See also aggregate().")
        .def(py::init(&make_builder),
             "min_spacing"_a = 0,
             "max_length"_a = max_ampdu_size,
             "mode"_a = py::none(),
             R"(min_spacing and mode are as for aggregate().

max_length is the most octets in one. 0 is the most that the mode allows.)")
        .def("fits",
             &ampdu_builder::fits,
             "size"_a,
             "Whether a frame of size octets has room. Raises if it never could.")
        .def(
            "add",
            [](limited_builder& ampdu, const py::object& frame) {
                ampdu.add(view(as_octets(frame, "frame")));
            },
            "frame"_a,
            "Adds a frame, which includes its FCS.")
        .def(
            "take",
            [](limited_builder& ampdu) { return to_bytes(ampdu.take()); },
            "Returns the A-MPDU and starts an empty one.")
        .def_property_readonly("count", &ampdu_builder::count, "The frames added.")
        .def_property_readonly(
            "max_frame_size",
            [](const limited_builder& ampdu) { return ampdu.max_frame_size; },
            "The most octets in a frame.");
}

const binding burst_classes(stage::algorithms, [](py::module_& module) {
    bind_burst_writer(module);
    bind_ampdu_builder(module);
});

} // namespace
} // namespace gr::wlan::python
