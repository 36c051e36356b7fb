// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "arrays.h"

#include "base/checks.h"

#include <pybind11/complex.h>

/*! \file
 * Samples as numpy has them: [n] for one antenna, or [antenna, n].
 */

namespace gr::wlan::python {

using antenna_rows = array<std::complex<float>>;

inline int antennas_in(const py::array& samples)
{
    return samples.ndim() == 2 ? static_cast<int>(samples.shape(0)) : 1;
}

//! Refuses any but complex values from \p fewest to \p most antennas.
inline antenna_rows as_samples(const py::handle& values, int fewest, int most)
{
    const auto given = py::array::ensure(values);
    if (!given || (given.size() > 0 && given.dtype().kind() != 'c')) {
        refuse("samples has type ",
               std::string(py::str(given ? py::handle(given.dtype())
                                         : py::type::handle_of(values))),
               ", but must be complex; combine I and Q as i + 1j * q");
    }
    const py::ssize_t rows = given.ndim() == 2 ? given.shape(0) : given.ndim() == 1;
    if (rows < fewest || rows > most) {
        const std::string count = std::to_string(most);
        refuse("samples has shape ",
               std::string(py::str(given.attr("shape"))),
               ", but must be ",
               most == 1       ? "those of one antenna: [n] or [1, n]"
               : fewest < most ? "[n] or [antenna, n], with up to " + count + " antennas"
                               : "[" + count + ", n]: a row for each antenna");
    }
    return given;
}

} // namespace gr::wlan::python
