// SPDX-License-Identifier: GPL-3.0-or-later
#include "edmg_arguments.h"

#include "base/checks.h"

namespace gr::wlan::python {
namespace {

edmg_chips as_chips(const py::object& values, const char* name)
{
    const auto chips = as_complex(values, name, 2);
    const py::ssize_t size = chips.shape(chips.ndim() - 1);
    edmg_chips rows;
    for (py::ssize_t first = 0; first < chips.size(); first += size) {
        rows.emplace_back(chips.data() + first, chips.data() + first + size);
    }
    return rows;
}

} // namespace

edmg_mode make_edmg_mode(const std::string& phy, int ncb, int nsts)
{
    const edmg_mode mode{ parse_edmg_phy(phy), ncb, nsts };
    mode.validate();
    return mode;
}

packed_bits as_header(const py::object& bits)
{
    const auto given = as_octets(bits, "bits");
    const bool is_bytes =
        py::isinstance<py::bytes>(bits) || py::isinstance<py::bytearray>(bits);
    if (is_bytes && given.size() == edmg_header_bits / 8) {
        return { { given.data(), given.data() + given.size() }, edmg_header_bits };
    }
    if (given.size() != edmg_header_bits) {
        refuse("the header has ",
               given.size(),
               " values, but must be 112 bits, or a bytes object of 14");
    }
    return pack_bits(view(given));
}

array<gr_complex> as_complex(const py::object& values, const char* name, int max_axes)
{
    auto converted = array<gr_complex>::ensure(values);
    if (!converted || converted.size() == 0 || converted.ndim() < 1 ||
        converted.ndim() > max_axes) {
        refuse(name, " must be an array of numbers with 1 to ", max_axes, " axes");
    }
    return converted;
}

edmg_guard_options as_guard_options(const py::object& guards, const py::object& trailing)
{
    edmg_guard_options options;
    if (!guards.is_none()) {
        options.guards = as_chips(guards, "guards");
    }
    if (py::isinstance<py::sequence>(trailing)) {
        options.trailing_chips = as_chips(trailing, "trailing_guard");
    } else if (!trailing.is_none() && !trailing.equal(py::bool_(py::bool_(trailing)))) {
        refuse("trailing_guard must be True, False or the guard's chips");
    }
    options.trailing_guard = !options.trailing_chips.empty() || py::bool_(trailing);
    return options;
}

std::vector<gr_complex> as_pilots(const py::object& values)
{
    if (values.is_none()) {
        return {};
    }
    const auto pilots = as_complex(values, "pilots", 3);
    const py::ssize_t axes = pilots.ndim();
    if (axes > 1 && (pilots.shape(axes - 1) != edmg_ofdm_modulator::n_pilots ||
                     pilots.shape(axes - 2) != 2)) {
        refuse("pilots must have the shape [16], [2, 16] or [nsts, 2, 16]");
    }
    return { pilots.data(), pilots.data() + pilots.size() };
}

edmg_fields as_edmg_fields(const py::dict& fields)
{
    edmg_fields values;
    for (const auto& [key, value] : fields) {
        const auto name = key.cast<std::string>();
        try {
            values[name] = value.cast<std::int64_t>();
        } catch (const std::exception&) {
            refuse(name,
                   " is ",
                   std::string(py::repr(value)),
                   ", but must be a whole number that fits its field");
        }
    }
    return values;
}

} // namespace gr::wlan::python
