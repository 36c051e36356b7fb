// SPDX-License-Identifier: GPL-3.0-or-later

#include "addresses.h"
#include "arrays.h"
#include "burst_arguments.h"

#include <gnuradio/wlan/blocks/frame_parser.h>
#include <gnuradio/wlan/blocks/transmitter_bc.h>
#include <pybind11/stl.h>

// The two ends of a data link: transmitter_bc, and parse_frame with frame_parser.

namespace gr::wlan::python {
namespace {

using namespace py::literals;

//! A parsed frame with the octets that its spans view.
struct held_frame {
    held_frame(span<const std::uint8_t> frame, bool with_fcs)
        : octets(frame.begin(), frame.end()),
          has_fcs(with_fcs),
          parsed(parse_frame(octets, has_fcs))
    {
    }
    held_frame(const held_frame&) = delete;
    held_frame& operator=(const held_frame&) = delete;

    std::vector<std::uint8_t> octets;
    bool has_fcs;
    parsed_frame parsed;
};

template <typename Value>
Value for_python(Value value)
{
    return value;
}

py::bytes for_python(span<const std::uint8_t> octets) { return to_bytes(octets); }

std::optional<std::string> for_python(std::optional<mac_address> value)
{
    return value ? std::optional(value->to_string()) : std::nullopt;
}

std::vector<std::string> for_python(const std::vector<mac_address>& addresses)
{
    std::vector<std::string> texts;
    texts.reserve(addresses.size());
    for (const mac_address& each : addresses) {
        texts.push_back(each.to_string());
    }
    return texts;
}

void bind_parse_frame(py::module_& module)
{
    py::class_<held_frame> frame(module, "ParsedFrame", "What parse_frame() found.");
    const auto field = [&](const char* name, auto member, const char* help) {
        frame.def_property_readonly(
            name,
            [member](const held_frame& held) { return for_python(held.parsed.*member); },
            help);
    };
    using parsed = parsed_frame;
    field("kind", &parsed::kind, R"("data", "qos_data", "beacon", "ack" and so on.)");
    field("type", &parsed::type, "0 management, 1 control, 2 data, 3 extension.");
    field("subtype", &parsed::subtype, "0 to 15.");
    field("addresses", &parsed::addresses, "In the header's order, the receiver first.");
    field("destination", &parsed::destination, "None in a control frame.");
    field("source", &parsed::source, "None in a control frame.");
    field("bssid", &parsed::bssid, "None in a control frame, and with four addresses.");
    field("sequence", &parsed::sequence, "0 to 4095; None in a control frame.");
    field("tid", &parsed::tid, "The traffic identifier of QoS data, or None.");
    field("retry", &parsed::retry, "Whether it has been sent before.");
    field("encrypted", &parsed::encrypted, "Whether the body is encrypted.");
    field("fragmented", &parsed::fragmented, "Whether the body is a piece of an MSDU.");
    field("amsdu", &parsed::amsdu, "Whether the body holds several MSDUs.");
    field("body", &parsed::body, "All between the header and the FCS.");
    field("ethertype", &parsed::ethertype, "From the LLC/SNAP header, or None.");
    field("payload", &parsed::payload, "The body without an LLC/SNAP header.");
    field("fcs_ok", &parsed::fcs_ok, "Whether the frame ends in its FCS.");
    frame.def("__repr__", [](const held_frame& held) {
        return py::str(
                   "<ParsedFrame {}, addresses {}, sequence {}, {} octets, fcs_ok {}>")
            .format(held.parsed.kind,
                    for_python(held.parsed.addresses),
                    held.parsed.sequence,
                    held.parsed.payload.size(),
                    held.parsed.fcs_ok);
    });
    // A pickle holds the octets, so it opens whatever fields a later release has.
    frame.def("__reduce__", [](const held_frame& held) {
        return py::make_tuple(py::type::of<held_frame>(),
                              py::make_tuple(to_bytes(held.octets), held.has_fcs));
    });

    const auto parse = [](const py::object& octets, bool has_fcs) {
        return std::make_unique<held_frame>(view(as_octets(octets, "frame")), has_fcs);
    };
    frame.def(py::init(parse), "frame"_a, "has_fcs"_a = true, "As parse_frame().");
    module.def("parse_frame",
               parse,
               "frame"_a,
               "has_fcs"_a = true,
               R"(Takes a frame apart: undoes data_frame(), and reads any other's header.

A damaged frame is read too, so look at fcs_ok. One too short for its header raises.)");
}

void bind_frame_parser(py::module_& module)
{
    block_class<frame_parser>(
        module, "frame_parser", R"(Turns data frames and A-MPDUs into their payloads.

They leave the port "out" as PDUs, and also the byte stream if that is connected. Other
frames are ignored, and damaged ones go to the port "error".)")
        .def(py::init([](const std::string& output,
                         address destination,
                         address source,
                         address bssid) {
                 const auto wanted = [](address value, const char* name) {
                     if (py::isinstance<py::str>(value)) {
                         return parse_address_filter(py::str(value), name);
                     }
                     return value.is_none() ? std::nullopt
                                            : std::optional(as_address(value, name));
                 };
                 return frame_parser::make({ parse_parser_output(output),
                                             wanted(destination, "destination"),
                                             wanted(source, "source"),
                                             wanted(bssid, "bssid") });
             }),
             "output"_a = "payload",
             "destination"_a = py::none(),
             "source"_a = py::none(),
             "bssid"_a = py::none(),
             R"(
output        "payload" (without an LLC/SNAP header), "body" (with it) or "ethernet"
destination   if given, only frames to this station or to a group pass
source        if given, only frames from this station pass
bssid         if given, only frames of this network pass)")
        .def("ignored",
             &frame_parser::ignored,
             "The frames without data, encrypted, or kept out by an address.")
        .def("missed",
             &frame_parser::missed,
             "The frames missing from the byte stream, by their sequence numbers.");
}

//! Takes the header's fields one by one, as Python gives them.
transmitter_bc::sptr make_transmitter_bc(const phy_mode& mode,
                                         int payload_size,
                                         address destination,
                                         address source,
                                         address bssid,
                                         std::optional<int> ethertype,
                                         double max_delay,
                                         int seed,
                                         bool advance_seed,
                                         const burst_options& options)
{
    const data_frame_fields fields =
        make_data_fields(destination, source, bssid, "direct", 0, {}, ethertype);
    return transmitter_bc::make(
        mode, payload_size, fields, max_delay, seed, advance_seed, options);
}

void bind_transmitter_bc(py::module_& module)
{
    block_class<transmitter_bc, burst_source> block(
        module, "transmitter_bc", R"(Cuts a byte stream into data frames, and sends them.

It reads only as fast as its output is taken, so nothing is lost. Each frame has
payload_size octets, and the last one the rest. The header's fields are those of
data_frame(). For a live source, max_delay is the seconds that an octet waits for its frame
to fill; 0 sets no limit. frame_parser gives the stream back.)");
    def_burst_init<const phy_mode&,
                   int,
                   address,
                   address,
                   address,
                   std::optional<int>,
                   double,
                   int,
                   bool>(block,
                         &make_transmitter_bc,
                         transmitter_bc::default_options(),
                         "mode"_a = phy_mode(),
                         "payload_size"_a = 1500,
                         "destination"_a = broadcast_address.to_string(),
                         "source"_a = default_address.to_string(),
                         "bssid"_a = default_address.to_string(),
                         "ethertype"_a = py::none(),
                         "max_delay"_a = 0.0,
                         "seed"_a = default_seed,
                         "advance_seed"_a = false);
    def_mode(block);
    def_seed(block);
}

const binding frame_parsing(stage::algorithms, &bind_parse_frame);
const binding payload_blocks(stage::blocks, [](py::module_& module) {
    bind_frame_parser(module);
    bind_transmitter_bc(module);
});

} // namespace
} // namespace gr::wlan::python
