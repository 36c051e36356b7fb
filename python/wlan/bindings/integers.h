// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Not pybind11.h, which must find the casters below already in place.
#include <pybind11/cast.h>

#include <cstdint>
#include <limits>

/*! \file
 * Integer arguments. Left alone, pybind11 cuts numpy.float32(4.7) down to 4, and answers
 * 2**40 or 20e6 with a TypeError that lists signatures.
 */

namespace gr::wlan::python {

/*!
 * \returns the int that \p value equals, or null if it is no number, or needs converting
 *          and \p convert is false.
 * \throws std::invalid_argument if it has a fraction or lies outside \p low to \p high.
 */
pybind11::object
whole_number(pybind11::handle value, bool convert, std::int64_t low, std::uint64_t high);

} // namespace gr::wlan::python

namespace PYBIND11_NAMESPACE {
namespace detail {

template <typename Int>
struct whole_number_caster {
    PYBIND11_TYPE_CASTER(Int, const_name("int"));

    bool load(handle source, bool convert)
    {
        using limits = std::numeric_limits<Int>;
        const object number =
            gr::wlan::python::whole_number(source, convert, limits::min(), limits::max());
        if (number) {
            value = reinterpret_borrow<int_>(number);
        }
        return static_cast<bool>(number);
    }

    static handle cast(Int number, return_value_policy /*policy*/, handle /*parent*/)
    {
        return int_(number).release();
    }
};

template <>
class type_caster<int> : public whole_number_caster<int>
{
};
template <>
class type_caster<std::int64_t> : public whole_number_caster<std::int64_t>
{
};
template <>
class type_caster<std::uint64_t> : public whole_number_caster<std::uint64_t>
{
};

} // namespace detail
} // namespace PYBIND11_NAMESPACE
