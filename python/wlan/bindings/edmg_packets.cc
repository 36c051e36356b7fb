// SPDX-License-Identifier: GPL-3.0-or-later
#include "arrays.h"
#include "base/checks.h"
#include "formats/dmg/dmg_layout.h"
#include "formats/dmg/unconfirmed.h"

#include <gnuradio/wlan/formats/dmg/edmg_packet.h>
#include <pybind11/complex.h>
#include <pybind11/stl.h>

// What EDMG has beyond transmit().

namespace gr::wlan::python {
namespace {

using namespace py::literals;
using chip_array = py::array_t<std::complex<float>>;

chip_array a_ppdu_samples(const py::iterable& psdus,
                          const std::variant<phy_mode, std::vector<phy_mode>>& mode,
                          int seed,
                          bool window,
                          int oversample)
{
    std::vector<std::vector<std::uint8_t>> all;
    std::int64_t fewest_chips = 0; // It bounds what is copied before the exact check.
    for (const py::handle psdu : psdus) {
        if (py::isinstance<py::int_>(psdu)) {
            throw py::type_error("psdus holds numbers, but must be a list of PSDUs");
        }
        const auto octets = as_octets(py::reinterpret_borrow<py::object>(psdu), "psdu");
        fewest_chips += 1024 + octets.size();
        if (fewest_chips > dmg::max_packet_chips) {
            refuse("the packet would last longer than the limit of ",
                   dmg::max_packet_chips / dmg::chip_rate * 1e6,
                   " us: send less");
        }
        all.emplace_back(view(octets).begin(), view(octets).end());
    }
    const auto* one = std::get_if<phy_mode>(&mode);
    const std::vector<phy_mode> modes = one ? std::vector{ *one } : std::get<1>(mode);
    auto samples = without_gil(
        [&] { return transmit_a_ppdu(all, modes, seed, window, oversample); });
    const auto size = static_cast<py::ssize_t>(samples.size());
    return to_array(std::move(samples), { 1, size });
}

template <edmg_chips (*Field)(int, int)>
chip_array training_rows(int ncb, int nsts)
{
    std::vector<std::complex<float>> all;
    for (const auto& row : Field(ncb, nsts)) {
        all.insert(all.end(), row.begin(), row.end());
    }
    const auto size = static_cast<py::ssize_t>(all.size() / nsts);
    return to_array(std::move(all), { nsts, size });
}

const binding edmg_packets(stage::algorithms, [](py::module_& module) {
    module.def(
        "transmit_a_ppdu",
        &a_ppdu_samples,
        "psdus"_a,
        "mode"_a,
        "seed"_a = default_seed,
        "window"_a = true,
        "oversample"_a = 1,
        R"(An EDMG A-PPDU: one preamble, then a Header-A and a data field for each PSDU.

mode is one Mode for all, or a list with one for each; all need the same guard. The other
arguments and the result are those of transmit().)");
    module.def("edmg_stf",
               &training_rows<edmg_stf>,
               "ncb"_a = 1,
               "nsts"_a = 1,
               "The EDMG-STF as [stream, chip], with the pi/2 rotation.");
    module.def("edmg_cef",
               &training_rows<edmg_cef>,
               "ncb"_a = 1,
               "nsts"_a = 1,
               "The EDMG-CEF as [stream, chip], with the pi/2 rotation.");
});

} // namespace
} // namespace gr::wlan::python
