// SPDX-License-Identifier: GPL-3.0-or-later

#include "module.h"

#include <map>

namespace gr::wlan::python {
namespace {

auto& bindings()
{
    static std::multimap<stage, void (*)(py::module_&)> all;
    return all;
}

} // namespace

binding::binding(stage when, void (*bind)(py::module_&)) noexcept
{
    bindings().emplace(when, bind);
}

} // namespace gr::wlan::python

PYBIND11_MODULE(wlan_python, module)
{
    py::module_::import("gnuradio.gr"); // It has the base classes of the blocks.
    module.attr("__version__") = WLAN_VERSION;
    for (const auto& part : gr::wlan::python::bindings()) {
        part.second(module);
    }
}
