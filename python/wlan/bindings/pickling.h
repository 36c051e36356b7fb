// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "module.h"

#include <pybind11/stl.h>

/*! \file
 * A pickle's state is a dict of named fields and a version. A field that is added later
 * keeps its default when an older pickle loads, so adding one needs no new version.
 */

namespace gr::wlan::python {

//! \p fields, with the version added.
py::dict pickle_state(const py::dict& fields);

/*!
 * The fields of a state. Release 0.1 stored tuples, whose items have these \p names.
 * \throws std::invalid_argument if the version is later than ours.
 */
py::dict pickled_fields(const py::object& state,
                        std::initializer_list<const char*> names = {});

template <typename Struct, typename Value>
struct pickled {
    pickled(const char* key, Value Struct::*pointer) : name(key), member(pointer) {}

    void store(const Struct& from, py::dict& fields) const
    {
        fields[name] = from.*member;
    }

    void load(const py::dict& fields, Struct& to) const
    {
        if (fields.contains(name)) {
            to.*member = fields[name].template cast<Value>();
        }
    }

    const char* name;
    Value Struct::*member;
};

//! Pickles a struct as its \p members. New ones go at the end.
template <typename Struct, typename... Values>
auto pickle_members(pickled<Struct, Values>... members)
{
    return py::pickle(
        [=](const Struct& value) -> py::object {
            py::dict fields;
            (members.store(value, fields), ...);
            return pickle_state(fields);
        },
        [=](const py::object& state) {
            const py::dict fields = pickled_fields(state, { members.name... });
            Struct value;
            (members.load(fields, value), ...);
            return value;
        });
}

} // namespace gr::wlan::python
