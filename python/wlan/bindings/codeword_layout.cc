// SPDX-License-Identifier: GPL-3.0-or-later

#include "module.h"

#include <gnuradio/wlan/coding/ldpc_parameters.h>

// LdpcParameters.codewords

namespace gr::wlan::python {
namespace {

const binding codeword_layouts(stage::algorithms, [](py::module_& module) {
    py::class_<ldpc_parameters>(module.attr("LdpcParameters"))
        .def_property_readonly(
            "codewords",
            [](const ldpc_parameters& parameters) {
                py::list all;
                for (int i = 0; i < parameters.n_cw; ++i) {
                    const ldpc_codeword_layout sent = parameters.codeword(i);
                    all.append(py::make_tuple(sent.n_data, sent.n_parity, sent.n_rep));
                }
                return all;
            },
            "What each codeword sends: (payload bits, parity bits, repeated bits).");
});

} // namespace
} // namespace gr::wlan::python
