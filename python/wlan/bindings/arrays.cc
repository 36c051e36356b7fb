// SPDX-License-Identifier: GPL-3.0-or-later

#include "arrays.h"

#include "base/checks.h"

namespace gr::wlan::python {

py::object
whole_number(py::handle value, bool convert, std::int64_t low, std::uint64_t high)
{
    if (PyIndex_Check(value.ptr()) == 0 &&
        !(convert && py::hasattr(value, "__float__"))) {
        return {};
    }
    auto number = py::reinterpret_steal<py::object>(PyNumber_Long(value.ptr()));
    PyErr_Clear();
    if (!number && py::isinstance<py::sequence>(value)) {
        return {}; // An array offers both methods, however many values it holds.
    }
    if (!number || !number.equal(value)) {
        refuse("an argument is ", std::string(py::str(value)), ", but must be whole");
    }
    if (number < py::int_(low) || number > py::int_(high)) {
        refuse("an argument is ",
               std::string(py::str(number)),
               ", which is out of range for it");
    }
    return number;
}

array<std::uint8_t> as_octet_array(const py::handle& values, const char* name)
{
    if (py::isinstance<array<std::uint8_t>>(values)) {
        return py::reinterpret_borrow<array<std::uint8_t>>(values);
    }
    const py::module_ numpy = py::module_::import("numpy");
    if (py::isinstance<py::bytes>(values)) {
        return numpy.attr("frombuffer")(values, "uint8");
    }
    if (py::hasattr(py::type::of(values), "__bytes__")) { // Such as a scapy packet.
        return numpy.attr("frombuffer")(values.attr("__bytes__")(), "uint8");
    }
    if (py::isinstance<py::str>(values)) {
        refuse(name, " is text, but must be bytes: use .encode() or bytes.fromhex()");
    }
    const py::array given = numpy.attr("asarray")(values);
    if (std::string_view("buif").find(given.dtype().kind()) == std::string_view::npos) {
        refuse(name,
               " is ",
               Py_TYPE(values.ptr())->tp_name,
               " holding ",
               py::str(given.dtype()).cast<std::string>(),
               ", but must be bytes or an array of whole numbers");
    }
    array<std::uint8_t> octets =
        numpy.attr("nan_to_num")(given).attr("clip")(0, 255).attr("astype")("uint8");
    const py::array changed =
        numpy.attr("flatnonzero")(numpy.attr("not_equal")(octets, given));
    if (changed.size() > 0) {
        const py::object index = changed.attr("item")(0);
        refuse(name,
               " has the value ",
               py::str(given.attr("item")(index)).cast<std::string>(),
               " at index ",
               index.cast<std::size_t>(),
               ", but octets are 0 to 255 and bits are 0 or 1");
    }
    return octets;
}

array<std::uint8_t> as_octets(const py::handle& values, const char* name)
{
    array<std::uint8_t> octets = as_octet_array(values, name);
    if (octets.ndim() != 1) {
        refuse(name, " has ", octets.ndim(), " axes, but must have 1");
    }
    return octets;
}

packed_bits as_bits(const py::handle& values, const char* name)
{
    return pack_bits(view(as_octets(values, name)));
}

shape with_last_axis(const py::array& words, const char* name, int from, int to)
{
    shape axes(words.shape(), words.shape() + words.ndim());
    if (axes.empty() || axes.back() != from) {
        refuse(name,
               " has the shape ",
               py::str(words.attr("shape")).cast<std::string>(),
               ", but its last axis must be ",
               from);
    }
    axes.back() = to;
    return axes;
}

py::array_t<std::uint8_t> unpacked(bit_view bits)
{
    return to_array(unpack_bits(bits), { static_cast<py::ssize_t>(bits.size) });
}

} // namespace gr::wlan::python
