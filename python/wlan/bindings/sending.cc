// SPDX-License-Identifier: GPL-3.0-or-later

#include "arrays.h"

#include <gnuradio/wlan/blocks/pdu_block.h>

// Feeding a PDU block from Python.

namespace gr::wlan::python {
namespace {

using namespace py::literals;

pmt::pmt_t contents_to_send(const py::object& data)
{
    if (py::isinstance<py::array>(data)) {
        const char kind = py::array(data).dtype().kind();
        if (kind == 'c') {
            const array<gr_complex> values(data);
            return pmt::init_c32vector(values.size(), values.data());
        }
        if (kind == 'f') {
            const array<float> values(data);
            return pmt::init_f32vector(values.size(), values.data());
        }
    }
    const auto octets = as_octets(data, "data");
    return pmt::init_u8vector(octets.size(), octets.data());
}

void send_pdu(pdu_block& block, const py::object& data, const py::kwargs& metadata)
{
    const py::object to_pmt = py::module_::import("pmt").attr("to_pmt");
    const py::object numpy_scalar = py::module_::import("numpy").attr("generic");
    pmt::pmt_t keys = pmt::make_dict();
    for (const auto& [key, given] : metadata) {
        auto value = py::reinterpret_borrow<py::object>(given);
        if (py::isinstance(value, numpy_scalar)) {
            value = value.attr("item")();
        }
        if (!py::isinstance<pmt::pmt_base>(value)) {
            value = to_pmt(value);
        }
        keys = pmt::dict_add(
            keys, pmt::intern(key.cast<std::string>()), value.cast<pmt::pmt_t>());
    }
    block._post(pmt::intern("in"), pmt::cons(keys, contents_to_send(data)));
}

void finish_input(pdu_block& block)
{
    block._post(pmt::intern("system"), pmt::cons(pmt::intern("done"), pmt::from_long(1)));
}

const binding sending(stage::blocks, [](py::module_& module) {
    block_class<pdu_block, gr::block>(module.attr("pdu_block"))
        .def("send",
             &send_pdu,
             "data"_a,
             R"(Queues a PDU on the port "in", with the keywords as its metadata.

data is octets, or a numpy array of soft values or complex points.)")
        .def("finish",
             &finish_input,
             "Ends the block once it has handled what was sent, so that wait() returns.");
});

} // namespace
} // namespace gr::wlan::python
