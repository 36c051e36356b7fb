// SPDX-License-Identifier: GPL-3.0-or-later

#include "arrays.h"

#include <gnuradio/wlan/transmit/symbol_stages.h>
#include <pybind11/complex.h>

namespace gr::wlan::python {
namespace {

using namespace py::literals;

py::dict
stages_after_coding(const py::object& coded, std::int64_t length, const phy_mode& mode)
{
    const packed_bits bits = as_bits(coded, "coded");
    auto found = without_gil([&] { return symbol_stages::of(bits, length, mode); });
    if (!found) {
        return {};
    }
    symbol_stages& all = *found;
    const auto by_symbol = [&](auto& values, py::ssize_t streams) {
        const auto size = static_cast<py::ssize_t>(values.size());
        const py::ssize_t each = all.n_sym > 0 ? size / streams / all.n_sym : 0;
        return to_array(std::move(values), { streams, all.n_sym, each });
    };
    py::list fields;
    for (const auto& [name, n_symbols, symbol_ns] : all.fields) {
        fields.append(py::make_tuple(name, n_symbols, symbol_ns));
    }
    return py::dict("parsed"_a = by_symbol(all.parsed, mode.n_ss()),
                    "interleaved"_a = by_symbol(all.interleaved, mode.n_ss()),
                    "points"_a = by_symbol(all.points, mode.n_ss()),
                    "tones"_a = by_symbol(all.tones, mode.n_sts()),
                    "fields"_a = fields);
}

const binding symbol_stage_functions(stage::algorithms, [](py::module_& module) {
    module.def(
        "symbol_stages",
        &stages_after_coding,
        "coded"_a,
        "length"_a,
        "mode"_a,
        R"(The stages of an OFDM packet after encode(), for a PSDU of length octets.

parsed       [stream, symbol, bit] after the stream parser
interleaved  the same in the order of the data tones: after the interleaver or tone mapper
points       [stream, symbol, data tone], as from map_points()
tones        [space-time stream, symbol, tone -N/2 to N/2 - 1] after STBC, with the pilots
fields       the whole packet, as a list of (name, symbols, nanoseconds a symbol)

The dict is empty for a format that is not OFDM.)");
});

} // namespace
} // namespace gr::wlan::python
