// SPDX-License-Identifier: GPL-3.0-or-later

#include "arrays.h"

#include <gnuradio/wlan/blocks/fec_coders.h>
#include <gnuradio/wlan/formats/data_encoder.h>
#include <gnuradio/wlan/simulation/link_simulation.h>
#include <pybind11/complex.h>
#include <pybind11/stl.h>

// What measures error rates: the coder objects for gr-fec, and the core of error_rates().

namespace gr::wlan::python {
namespace {

using namespace py::literals;

//! gr-fec has the types that these return. Few programs need it, so it is loaded late.
void bind_fec_coders(py::module_& module)
{
    module.def(
        "ldpc_fec_encoder",
        [](const ldpc_code& code) {
            py::module_::import("gnuradio.fec");
            return ldpc_fec_encoder(code);
        },
        "code"_a,
        R"(An LdpcCode as an encoder object for the stock blocks of gr-fec.

It turns k bits into n, one to a byte. Only the lowest bit of an input byte counts.)");
    module.def(
        "ldpc_fec_decoder",
        [](const ldpc_code& code, int max_iterations, const std::string& algorithm) {
            py::module_::import("gnuradio.fec");
            return ldpc_fec_decoder(code,
                                    { max_iterations, parse_ldpc_algorithm(algorithm) });
        },
        "code"_a,
        "max_iterations"_a = ldpc_decoder_options().max_iterations,
        "algorithm"_a = "min_sum",
        R"(An LdpcCode as a decoder object for the stock blocks of gr-fec.

It turns n floats, positive for 1, into k bits. "min_sum" takes them at any scale.
"sum_product" needs log-likelihood ratios, which the BER curve generator does not give.)");
}

//! The fields of frame_outcome as [frame, field]. The link is one of simulation/links.py.
template <typename Link>
py::array_t<std::int32_t> outcomes_of(const Link& link, const frame_batch& batch)
{
    const auto fields = [&] {
        std::vector<std::int32_t> all;
        for (const frame_outcome& one : simulate(link, batch)) {
            all.insert(all.end(),
                       { one.bits, one.bit_errors, one.codewords, one.iterations });
        }
        return all;
    };
    return to_array(without_gil(fields), { static_cast<py::ssize_t>(batch.count), 4 });
}

template <typename T>
T field(const py::object& link, const char* name)
{
    const py::object value = link.attr(name);
    try {
        return value.cast<T>();
    } catch (const py::builtin_exception&) {
        throw py::value_error(name +
                              (" cannot be " + py::repr(value).cast<std::string>()));
    }
}

ldpc_decoder_options decoder_of(const py::object& link)
{
    return { field<int>(link, "max_iterations"),
             parse_ldpc_algorithm(field<std::string>(link, "algorithm")) };
}

code_link as_code_link(const py::object& link)
{
    return { field<ldpc_code>(link, "code"), decoder_of(link) };
}

psdu_link as_psdu_link(const py::object& link)
{
    return { field<phy_mode>(link, "mode"),
             field<int>(link, "length"),
             decoder_of(link) };
}

std::optional<fading_options> fading_of(const py::object& link)
{
    if (link.attr("channel").is_none()) {
        return {};
    }
    fading_options options;
    options.model = field<std::string>(link, "channel");
    options.frequency = field<double>(link, "frequency");
    options.speed = field<std::optional<double>>(link, "speed");
    options.los = field<bool>(link, "los");
    return options;
}

waveform_link as_waveform_link(const py::object& link)
{
    return { field<phy_mode>(link, "mode"),
             field<int>(link, "length"),
             field<double>(link, "delay_spread"),
             field<std::vector<std::complex<float>>>(link, "taps"),
             field<double>(link, "cfo"),
             field<bool>(link, "ideal"),
             field<int>(link, "max_iterations"),
             fading_of(link),
             field<int>(link, "antennas"),
             field<int>(link, "clock_divider") };
}

template <typename Link>
void def_simulation(py::module_& module,
                    const char* name,
                    Link (*read)(const py::object&))
{
    module.def(
        name,
        [read](const py::object& link,
               double snr,
               std::uint64_t seed,
               std::uint64_t first,
               std::size_t count) {
            return outcomes_of(read(link), { snr, seed, first, count });
        },
        "link"_a,
        "snr"_a,
        "seed"_a,
        "first"_a,
        "count"_a,
        "Bits, bit errors, codewords and iterations for each of a batch of frames.");
}

const binding error_rates(stage::algorithms, [](py::module_& module) {
    bind_fec_coders(module);
    def_simulation(module, "_simulate_code", &as_code_link);
    def_simulation(module, "_simulate_psdu", &as_psdu_link);
    def_simulation(module, "_simulate_waveform", &as_waveform_link);
    module.def("_dft_size",
               &data_dft_size,
               "mode"_a,
               "The tones in a data symbol, used or not.");
    module.def(
        "_coded_bits",
        [](std::int64_t length, const phy_mode& mode) {
            return data_field_sizes(length, mode).n_coded();
        },
        "length"_a,
        "mode"_a,
        "The coded bits of the data field, without those of any header.");
});

} // namespace
} // namespace gr::wlan::python
