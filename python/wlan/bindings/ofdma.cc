// SPDX-License-Identifier: GPL-3.0-or-later

#include "arrays.h"
#include "burst_arguments.h"

#include <gnuradio/wlan/blocks/ofdma_transmitter.h>
#include <gnuradio/wlan/transmit/ofdma.h>
#include <pybind11/complex.h>

// HE MU packets, for python/wlan/ofdma.py and as a block.

namespace gr::wlan::python {
namespace {

using namespace py::literals;
using allocation_codes = std::variant<int, std::vector<int>>;

std::vector<int> codes_of(const allocation_codes& allocation)
{
    const int* one = std::get_if<int>(&allocation);
    return one != nullptr ? std::vector{ *one } : std::get<1>(allocation);
}

py::array_t<std::complex<float>>
transmit_users(const std::vector<std::tuple<py::object, phy_mode, int>>& users,
               const allocation_codes& allocation,
               int sig_b_mcs,
               bool sig_b_dcm,
               bool window,
               int oversample,
               double sample_rate)
{
    std::vector<ofdma_user> all;
    for (const auto& [psdu, mode, seed] : users) {
        const auto octets = as_octets(psdu, "psdu");
        if (octets.size() > mode.max_length()) {
            mode.validate(octets.size()); // It refuses, before anything is copied.
        }
        all.push_back({ { view(octets).begin(), view(octets).end() }, mode, seed });
    }
    const ofdma_packet packet(std::move(all),
                              { codes_of(allocation), sig_b_mcs, sig_b_dcm });
    auto samples = without_gil([&] {
        return transmit(packet, { window, oversample }, sample_rate);
    });
    const int antennas = packet.mode().n_sts();
    const auto size = static_cast<py::ssize_t>(samples.size() / antennas);
    return to_array(std::move(samples), { antennas, size });
}

const binding ofdma_functions(stage::algorithms, [](py::module_& module) {
    module.def("_transmit_users",
               &transmit_users,
               "users"_a,
               "allocation"_a,
               "sig_b_mcs"_a,
               "sig_b_dcm"_a,
               "window"_a,
               "oversample"_a,
               "sample_rate"_a,
               "transmit_ofdma() for users that are given as (psdu, mode, seed).");
    module.def(
        "resource_units",
        [](const allocation_codes& allocation, int bandwidth, int users) {
            return allocated_units(bandwidth, codes_of(allocation), users);
        },
        "allocation"_a,
        "bandwidth"_a = 20,
        "users"_a = 0,
        R"(The (ru_size, ru_index) of each resource unit of an allocation, lowest first.

allocation is HE-SIG-B's code for each 20 MHz, or one code for them all. The unit of 26
tones at the centre of each 80 MHz has no code, and is included if so many users need it.)");
});

const binding ofdma_block(stage::blocks, [](py::module_& module) {
    block_class<ofdma_transmitter, burst_source> block(
        module,
        "ofdma_transmitter",
        R"(Joins the PSDUs of several users into HE MU packets, as tagged bursts.

allocation is as for resource_units(), and sta_ids has the user of each unit, lowest first:
by default 1, 2, 3 and so on. 2046 leaves a unit empty. A PDU names its user by sta_id, and
may have its own mcs, streams, coding, dcm, aggregation and scrambler_seed.

A packet leaves once every user has a frame in it, when a user's next frame arrives, with a
frame whose key last_user is true, and at the end of the input.)");
    const auto make = [](const phy_mode& mode,
                         const allocation_codes& allocation,
                         const std::vector<int>& sta_ids,
                         int seed,
                         bool advance_seed,
                         int sig_b_mcs,
                         bool sig_b_dcm,
                         const burst_options& options) {
        const ofdma_options ofdma{ codes_of(allocation), sig_b_mcs, sig_b_dcm };
        return ofdma_transmitter::make(mode, ofdma, sta_ids, seed, advance_seed, options);
    };
    def_burst_init<const phy_mode&,
                   const allocation_codes&,
                   const std::vector<int>&,
                   int,
                   bool,
                   int,
                   bool>(block,
                         make,
                         {},
                         "mode"_a,
                         "allocation"_a,
                         "sta_ids"_a = std::vector<int>(),
                         "seed"_a = default_seed,
                         "advance_seed"_a = false,
                         "sig_b_mcs"_a = 0,
                         "sig_b_dcm"_a = false);
});

} // namespace
} // namespace gr::wlan::python
