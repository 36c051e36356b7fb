// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "module.h"

#include <pybind11/stl.h>

#include <tuple>

namespace gr::wlan::python {

//! Pickles a struct as its \p members, so that it can be copied and leave a process.
template <typename Struct, typename... Members>
auto pickle_members(Members Struct::*... members)
{
    return py::pickle(
        [=](const Struct& value) { return std::tuple<Members...>(value.*members...); },
        [=](std::tuple<Members...> state) {
            Struct value;
            std::tie(value.*members...) = std::move(state);
            return value;
        });
}

} // namespace gr::wlan::python
