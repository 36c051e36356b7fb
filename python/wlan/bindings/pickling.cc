// SPDX-License-Identifier: GPL-3.0-or-later

#include "pickling.h"

namespace gr::wlan::python {
namespace {

//! The module that holds the rule, which the Python classes share.
py::module_ pickling() { return py::module_::import("gnuradio.wlan._pickling"); }

} // namespace

py::dict pickle_state(const py::dict& fields)
{
    return pickling().attr("state_of")(fields);
}

py::dict pickled_fields(const py::object& state, std::initializer_list<const char*> names)
{
    return pickling().attr("fields_of")(state, std::vector<const char*>(names));
}

} // namespace gr::wlan::python
