// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "module.h"

#include <gnuradio/wlan/coding/bits.h>
#include <pybind11/numpy.h>

#include <memory>

/*! \file
 * Between numpy and the library's buffers. No value is ever wrapped or rounded quietly.
 */

namespace gr::wlan::python {

template <typename T>
using array = py::array_t<T, py::array::c_style | py::array::forcecast>;
using shape = std::vector<py::ssize_t>;

//! Bytes, or any array or sequence of whole numbers 0 to 255, of any shape.
array<std::uint8_t> as_octet_array(const py::handle& values, const char* name);

//! As as_octet_array(), with one axis.
array<std::uint8_t> as_octets(const py::handle& values, const char* name);

//! Unpacked bits with one axis, packed.
packed_bits as_bits(const py::handle& values, const char* name);

//! The shape of \p words, whose last axis must be \p from, with that axis made \p to.
shape with_last_axis(const py::array& words, const char* name, int from, int to);

py::array_t<std::uint8_t> unpacked(bit_view bits);

inline py::bytes to_bytes(span<const std::uint8_t> octets)
{
    return { reinterpret_cast<const char*>(octets.data()), octets.size() };
}

template <typename T, int Flags>
span<const T> view(const py::array_t<T, Flags>& values)
{
    return { values.data(), static_cast<std::size_t>(values.size()) };
}

template <typename T, int Flags>
span<T> writable(py::array_t<T, Flags>& values)
{
    return { values.mutable_data(), static_cast<std::size_t>(values.size()) };
}

//! An array that takes over a vector's storage.
template <typename T>
py::array_t<T> to_array(std::vector<T> values, const shape& axes)
{
    auto owned = std::make_unique<std::vector<T>>(std::move(values));
    const py::capsule owner(
        owned.get(), [](void* held) { delete static_cast<std::vector<T>*>(held); });
    return py::array_t<T>(axes, owned.release()->data(), owner);
}

//! Runs \p work, which must touch no Python object, while other threads run.
template <typename Work>
auto without_gil(const Work& work)
{
    const py::gil_scoped_release released;
    return work();
}

} // namespace gr::wlan::python
