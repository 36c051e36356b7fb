// SPDX-License-Identifier: GPL-3.0-or-later
#include "edmg_arguments.h"

// The fields of a single-user EDMG-Header-A.

namespace gr::wlan::python {
namespace {

using namespace py::literals;

py::array pack_named_fields(const py::kwargs& fields)
{
    return unpacked(edmg_pack_fields(as_edmg_fields(fields)));
}

py::dict unpack_named_fields(const py::object& bits)
{
    const edmg_fields values = edmg_unpack_fields(as_header(bits));
    py::dict named;
    for (const edmg_field& field : edmg_field_layout()) {
        named[field.name] = values.at(field.name);
    }
    return named;
}

const binding edmg_field_packing(stage::algorithms, [](py::module_& module) {
    module.def("edmg_pack_fields",
               &pack_named_fields,
               R"(The 112 bits of a single-user header, from fields given by keyword.

Each value is sent as it is, except n_ss, which counts streams from 1. Fields left out
are sent as zero. edmg_field_layout() has the names, and marks the unconfirmed ones.)");
    module.def(
        "edmg_unpack_fields",
        &unpack_named_fields,
        "bits"_a,
        "The fields of a single-user header as a dict: edmg_pack_fields() undone.");
    module.def(
        "edmg_field_layout",
        [] {
            py::dict layout;
            for (const edmg_field& field : edmg_field_layout()) {
                layout[field.name] = py::dict("start"_a = field.start,
                                              "width"_a = field.width,
                                              "sources"_a = field.sources);
            }
            return layout;
        },
        R"(For each single-user field, a dict of its start, width and sources.

sources counts the independent sources for its position: 0 means unconfirmed.)");
});

} // namespace
} // namespace gr::wlan::python
