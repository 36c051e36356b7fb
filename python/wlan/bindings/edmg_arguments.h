// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "arrays.h"

#include <gnuradio/wlan/formats/dmg/edmg_modulator.h>
#include <gnuradio/wlan/formats/dmg/edmg_unconfirmed.h>
#include <pybind11/complex.h>
#include <pybind11/stl.h>

/*! \file
 * The arguments that the functions and the blocks for EDMG-Header-A share.
 */

namespace gr::wlan::python {

edmg_mode make_edmg_mode(const std::string& phy, int ncb, int nsts);

//! 112 unpacked bits, or a bytes object of 14.
packed_bits as_header(const py::object& bits);

array<gr_complex> as_complex(const py::object& values, const char* name, int max_axes);

//! \param trailing A flag, or the trailing guard's chips.
edmg_guard_options as_guard_options(const py::object& guards, const py::object& trailing);

//! Empty for None.
std::vector<gr_complex> as_pilots(const py::object& values);

edmg_fields as_edmg_fields(const py::dict& fields);

} // namespace gr::wlan::python
