// SPDX-License-Identifier: GPL-3.0-or-later

#include "pickling.h"

#include <gnuradio/wlan/formats/mode_fields.h>
#include <gnuradio/wlan/formats/registry.h>
#include <pybind11/operators.h>

// Mode, and the tables of fields and formats from which it is built.

namespace gr::wlan::python {
namespace {

using namespace py::literals;

//! \p given, as the type of \p field.
mode_value value_for(const mode_field& field, const py::handle& given)
{
    return std::visit(
        [&](const auto& usual) -> mode_value {
            try {
                return given.cast<std::decay_t<decltype(usual)>>();
            } catch (const py::cast_error&) {
                throw py::type_error(
                    py::str("{} is {!r}, but must be of type {}")
                        .format(field.name,
                                given,
                                py::type::of(py::cast(usual)).attr("__name__")));
            }
        },
        field.get({}));
}

//! Whether \p field takes None, which leaves it as it is. Text fields do.
bool takes_none(const mode_field& field)
{
    return &field != &mode_fields().front() &&
           std::holds_alternative<std::string>(field.get({}));
}

phy_mode changed_mode(const phy_mode& base, const py::dict& changes)
{
    py::dict unused = changes.attr("copy")();
    const phy_mode mode =
        override_mode(base, [&](const mode_field& field) -> std::optional<mode_value> {
            if (!unused.contains(field.name)) {
                return std::nullopt;
            }
            const py::object given = unused.attr("pop")(field.name);
            if (given.is_none() && takes_none(field)) {
                return std::nullopt;
            }
            return value_for(field, given);
        });
    if (!unused.empty()) {
        throw py::type_error(
            py::str("a Mode has no field {!r}").format(unused.begin()->first));
    }
    mode.validate();
    return mode;
}

phy_mode mode_from_dict(const py::dict& fields)
{
    phy_mode named;
    if (const mode_field& format = mode_fields().front(); fields.contains(format.name)) {
        format.set(named, value_for(format, fields[format.name]));
    }
    return changed_mode(describe(named.format).defaults, fields);
}

phy_mode mode_from_call(const py::args& positional, const py::kwargs& keywords)
{
    if (positional.size() > mode_fields().size()) {
        throw py::type_error(py::str("Mode() takes at most {} arguments, but got {}")
                                 .format(mode_fields().size(), positional.size()));
    }
    py::dict fields = keywords.attr("copy")();
    for (std::size_t i = 0; i < positional.size(); ++i) {
        const char* name = mode_fields()[i].name;
        if (fields.contains(name)) {
            throw py::type_error(py::str("Mode() got {} twice").format(name));
        }
        fields[name] = positional[i];
    }
    return mode_from_dict(fields);
}

py::dict mode_as_dict(const phy_mode& mode)
{
    py::dict fields;
    for (const mode_field& field : mode_fields()) {
        if (field.listed_for(mode.format)) {
            fields[field.name] = field.get(mode);
        }
    }
    return fields;
}

std::string mode_repr(const phy_mode& mode)
{
    std::string text;
    for (const auto& [name, value] : mode_as_dict(mode)) {
        text += text.empty() ? "Mode(" : ", ";
        text += py::str("{}={!r}").format(name, value).cast<std::string>();
    }
    return text + ")";
}

//! As pybind11 would write it.
std::string constructor_signature()
{
    std::string text = "__init__(self";
    for (const mode_field& field : mode_fields()) {
        const py::object usual = py::cast(field.get({}));
        text += py::str(takes_none(field) ? ", {}: {} | None = None" : ", {}: {} = {!r}")
                    .format(field.name, py::type::of(usual).attr("__name__"), usual)
                    .cast<std::string>();
    }
    return text + ") -> None";
}

void add_mode_fields(py::class_<phy_mode>& kind)
{
    for (const mode_field& field : mode_fields()) {
        std::visit(
            [&](const auto& usual) {
                using type = std::decay_t<decltype(usual)>;
                kind.def_property_readonly(
                    field.name,
                    [&field](const phy_mode& m) { return std::get<type>(field.get(m)); },
                    field.help);
            },
            field.get({}));
    }
    py::options options;
    options.disable_function_signatures();
    kind.def(py::init(&mode_from_call), constructor_signature().c_str());
}

void bind_mode(py::module_& module)
{
    py::class_<phy_mode> kind(
        module, "Mode", R"(How a frame is sent. A Mode cannot be changed.

A field that is left out takes the default of the format. mode_formats() lists each
format's defaults, MCS values and bandwidths. A mode that the standard lacks raises
ValueError.)");
    add_mode_fields(kind);
    kind.def_property_readonly(
            "rate", [](const phy_mode& m) { return m.rate().to_string(); }, "Code rate.")
        .def_property_readonly("data_rate", &phy_mode::data_rate, "Mb/s.")
        .def_property_readonly(
            "sample_rate", &phy_mode::sample_rate, "Hz, without oversampling.")
        .def_property_readonly(
            "n_bpsc", &phy_mode::n_bpsc, "Coded bits per tone and stream.")
        .def_property_readonly("n_cbps", &phy_mode::n_cbps, "Coded bits per symbol.")
        .def_property_readonly("n_dbps", &phy_mode::n_dbps, "Data bits per symbol.")
        .def_property_readonly("n_ss", &phy_mode::n_ss, "Spatial streams.")
        .def_property_readonly("n_sts", &phy_mode::n_sts, "Space-time streams: antennas.")
        .def_property_readonly("scrambler_degree",
                               &phy_mode::scrambler_degree,
                               "The bits of a seed: 7, or 11 in EHT.")
        .def_property_readonly("n_tone",
                               &phy_mode::n_tone,
                               "Data and pilot tones; of one copy in non-HT duplicate.")
        .def("as_dict",
             &mode_as_dict,
             "The constructor's arguments, which are also the metadata keys.")
        .def(
            "replace",
            [](const phy_mode& m, const py::kwargs& changes) {
                return changed_mode(m, changes);
            },
            R"(A copy with these fields changed, as a frame's metadata changes a block's mode.

If the format changes, the fields that it lacks go back to its defaults.)")
        .def(py::self == py::self) // NOLINT(misc-redundant-expression)
        .def("__repr__", &mode_repr)
        .def("__hash__",
             [](const phy_mode& m) { return py::hash(py::str(mode_repr(m))); })
        .def(py::pickle(
            [](const phy_mode& m) { return pickle_state(mode_as_dict(m)); },
            [](const py::dict& state) { return mode_from_dict(pickled_fields(state)); }))
        // Without this, pybind11 supports only protocol 2 and later.
        .def("__reduce__", [](const py::object& self) {
            return py::make_tuple(py::module_::import("copyreg").attr("__newobj__"),
                                  py::make_tuple(py::type::of(self)),
                                  self.attr("__getstate__")());
        });
}

void bind_mode_tables(py::module_& module)
{
    py::class_<mode_field>(module, "ModeField", "A field of Mode, from mode_fields().")
        .def_readonly("name", &mode_field::name, "The argument and metadata key.")
        .def_readonly("label", &mode_field::label, "For forms.")
        .def_readonly("help", &mode_field::help, "What it means.")
        .def_readonly("choices",
                      &mode_field::choices,
                      "Its values, if they are few and the same in every format.")
        .def_property_readonly(
            "formats",
            [](const mode_field& field) {
                std::vector<std::string> names;
                for (const ppdu_format format : field.formats) {
                    names.push_back(to_string(format));
                }
                return names;
            },
            "The names of the formats that have it.");

    py::class_<format_info>(module, "ModeFormat", "A packet format, from mode_formats().")
        .def_readonly("name", &format_info::name, "As in Mode.format.")
        .def_readonly("label", &format_info::label, "For legends.")
        .def_readonly("title", &format_info::title, "For menus.")
        .def_readonly("defaults", &format_info::defaults, "The same as Mode(name).")
        .def_readonly("bandwidths", &format_info::bandwidths, "MHz.")
        .def_readonly("mcs", &format_info::mcs, "Every MCS.")
        .def_readonly("mcs_labels",
                      &format_info::mcs_labels,
                      "The rate of each MCS if the format goes by rates, or else empty.")
        .def_readonly("max_length", &format_info::max_length, "Of a PSDU, in octets.");

    module.def(
        "mode_fields",
        [] {
            py::dict all;
            for (const mode_field& field : mode_fields()) {
                all[field.name] = py::cast(&field, py::return_value_policy::reference);
            }
            return all;
        },
        "The fields of Mode by name, in the order of its arguments.");
    module.def(
        "mode_formats",
        [] {
            py::dict all;
            for (const ppdu_format format : ppdu_formats()) {
                const format_info& info = describe(format);
                all[info.name] = py::cast(&info, py::return_value_policy::reference);
            }
            return all;
        },
        "The packet formats by name.");
}

const binding modes(stage::types, [](py::module_& module) {
    bind_mode(module);
    bind_mode_tables(module);
});

} // namespace
} // namespace gr::wlan::python
