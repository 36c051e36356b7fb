// SPDX-License-Identifier: GPL-3.0-or-later

#include "module.h"

#include <gnuradio/wlan/coding/ldpc_code.h>
#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

namespace gr::wlan::python {
namespace {

py::module_ matrices() { return py::module_::import("gnuradio.wlan.files.matrices"); }

ldpc_code code_from_file(const std::filesystem::path& path, std::optional<int> z)
{
    return matrices().attr("read_code")(path, z).cast<ldpc_code>();
}

const binding code_files(stage::algorithms, [](py::module_& module) {
    py::class_<ldpc_code>(module.attr("LdpcCode"))
        .def_static(
            "from_file",
            &code_from_file,
            py::arg("path"),
            py::arg("z") = py::none(),
            R"(A code from a file: alist, .qc, or rows of shifts as text, .npy or .mat.

Rows of shifts need z, the size of a block. The other formats tell it themselves.)")
        .def(
            "parity_check_matrix",
            [](const ldpc_code& code) { return matrices().attr("sparse_matrix")(code); },
            "H, of n - k rows and n columns, as a scipy.sparse.csr_matrix of uint8.");
});

} // namespace
} // namespace gr::wlan::python
