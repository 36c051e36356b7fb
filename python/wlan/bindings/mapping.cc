// SPDX-License-Identifier: GPL-3.0-or-later

#include "module.h"

#include <gnuradio/wlan/blocks/mapping.h>

// The blocks between coded bits and constellation points.

namespace gr::wlan::python {
namespace {

using namespace py::literals;

const binding mapping_blocks(stage::blocks, [](py::module_& module) {
    block_class<mapper>(
        module, "mapper", R"(Turns coded bits into points, by the mode in the metadata.

They are those of map_points(), in one vector. Zeros fill the last symbol if it is short.)")
        .def(py::init(&mapper::make));

    block_class<demapper>(
        module,
        "demapper",
        R"(Turns mapper's points into log-likelihood ratios, positive for 1.

noise_variance, of I and Q together, only scales them, which matters to the sum-product
decoder alone. A metadata key of that name overrides it.)")
        .def(py::init(&demapper::make), "noise_variance"_a = 1.0)
        .def("noise_variance", &demapper::noise_variance, "For PDUs that bring none.")
        .def("set_noise_variance",
             &demapper::set_noise_variance,
             "noise_variance"_a,
             "From the next PDU on.");
});

} // namespace
} // namespace gr::wlan::python
