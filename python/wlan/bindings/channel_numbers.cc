// SPDX-License-Identifier: GPL-3.0-or-later

#include "module.h"

#include <gnuradio/wlan/mac/channel_numbers.h>
#include <pybind11/stl.h>

namespace gr::wlan::python {
namespace {

using namespace py::literals;

const binding channel_numbers(stage::algorithms, [](py::module_& module) {
    module.def(
        "channel_frequency",
        [](int channel,
           int bandwidth,
           std::optional<double> band,
           const std::optional<std::string>& secondary) {
            const auto side =
                secondary ? parse_secondary(*secondary) : secondary_side::usual;
            return channel_frequency(channel, bandwidth, band.value_or(0), side);
        },
        "channel"_a,
        "bandwidth"_a = 20,
        "band"_a = py::none(),
        "secondary"_a = py::none(),
        R"(The centre in hertz of the channel of bandwidth MHz with this primary channel.

band is 2.4, 4.9, 5, 5.9, 6 or 60, in GHz. Without it, 1 to 14 are at 2.4 GHz, 32 to 184 at
5 and 5.9 GHz, and 185 to 196 at 4.9 GHz. secondary, "above" or "below", places the other
half of a 40 MHz channel at 2.4 GHz, or of a 320 MHz channel.)");
    module.def(
        "nearest_channel",
        [](double frequency) {
            const auto [channel, band] = nearest_channel(frequency);
            return std::pair(channel, band);
        },
        "frequency"_a,
        "The number and the band, in GHz, of the channel nearest to a frequency in "
        "hertz.");
});

} // namespace
} // namespace gr::wlan::python
