// SPDX-License-Identifier: GPL-3.0-or-later

#include "addresses.h"
#include "arrays.h"

#include "base/checks.h"

#include <gnuradio/wlan/blocks/frame_builder.h>
#include <gnuradio/wlan/coding/crc.h>
#include <gnuradio/wlan/formats/aggregation.h>
#include <gnuradio/wlan/formats/registry.h>
#include <pybind11/stl.h>

// MAC frames and A-MPDUs: the functions, and the block frame_builder.

namespace gr::wlan::python {

namespace {

using namespace py::literals;
using text = const std::string&;

void bind_fcs(py::module_& module)
{
    module.def(
        "append_fcs",
        [](const py::object& frame) {
            const auto given = as_octets(frame, "frame");
            std::vector<std::uint8_t> octets(given.data(), given.data() + given.size());
            append_fcs(octets);
            return to_bytes(octets);
        },
        "frame"_a,
        "The frame with the four octets of its FCS added.");
    module.def(
        "fcs_ok",
        [](const py::object& frame) { return fcs_ok(view(as_octets(frame, "frame"))); },
        "frame"_a,
        "Whether the frame ends in its FCS.");
}

void bind_frames(py::module_& module)
{
    const beacon_fields usual;
    module.def(
        "data_frame",
        [](const py::object& payload,
           address destination,
           address source,
           address bssid,
           text direction,
           int sequence,
           std::optional<int> tid,
           std::optional<int> ethertype) {
            return to_bytes(data_frame(
                view(as_octets(payload, "payload")),
                make_data_fields(
                    destination, source, bssid, direction, sequence, tid, ethertype)));
        },
        "payload"_a,
        "destination"_a = broadcast_address.to_string(),
        "source"_a = default_address.to_string(),
        "bssid"_a = default_address.to_string(),
        "direction"_a = "direct",
        "sequence"_a = 0,
        "tid"_a = py::none(),
        "ethertype"_a = py::none(),
        R"(A data frame around the payload, with its FCS.

An address is text or six octets. direction is "direct", "to_ap" or "from_ap". sequence is
0 to 4095. A tid, 0 to 15, makes it a QoS data frame that asks for no ACK. An ethertype
puts an LLC/SNAP header ahead of the payload; 0x88b5 is the one for experiments.)");
    module.def(
        "beacon_frame",
        [](text ssid,
           int channel,
           address bssid,
           int sequence,
           int interval,
           std::uint64_t timestamp,
           const py::object& elements,
           std::optional<double> band,
           int bandwidth,
           bool vht) {
            const mac_address sender = as_address(bssid, "bssid");
            return to_bytes(beacon_frame({ ssid,
                                           channel,
                                           sender,
                                           sequence,
                                           interval,
                                           timestamp,
                                           band.value_or(0),
                                           bandwidth,
                                           vht },
                                         view(as_octets(elements, "elements"))));
        },
        "ssid"_a = usual.ssid,
        "channel"_a = usual.channel,
        "bssid"_a = usual.bssid.to_string(),
        "sequence"_a = 0,
        "interval"_a = usual.interval,
        "timestamp"_a = 0,
        "elements"_a = py::bytes(),
        "band"_a = py::none(),
        "bandwidth"_a = usual.bandwidth,
        "vht"_a = usual.vht,
        R"(The beacon of an open 802.11n or 802.11ac network, with its FCS.

Send it in Mode(format="non_ht", mcs=0), on the channel that it names. ssid is text or
bytes, up to 32 octets. interval is in units of 1024 us, and timestamp in us. elements
holds further elements, each with its ID and length. band is as for channel_frequency();
at 6 GHz the network is 802.11ax. bandwidth is the network's, in MHz. vht adds the elements
of 802.11ac, which 80 and 160 MHz always have.)");
}

void bind_ampdu(py::module_& module)
{
    module.def(
        "aggregate",
        [](const py::iterable& frames,
           int min_spacing,
           const std::optional<phy_mode>& mode) {
            if (py::isinstance<py::bytes>(frames) ||
                py::isinstance<py::bytearray>(frames)) {
                throw py::value_error("frames is bytes, but must be a list of frames");
            }
            const ampdu_limits limits = mode ? ampdu_limits_of(*mode) : ampdu_limits();
            ampdu_builder ampdu(min_spacing, static_cast<int>(limits.max_size), limits);
            for (const py::handle frame : frames) {
                ampdu.add(view(as_octets(frame, "a frame")));
            }
            if (ampdu.count() == 0) {
                throw py::value_error("frames is empty, but an A-MPDU needs one or more");
            }
            return to_bytes(ampdu.take());
        },
        "frames"_a,
        "min_spacing"_a = 0,
        "mode"_a = py::none(),
        R"(An A-MPDU of frames that include their FCS. Send it with aggregation=True.

min_spacing is the least distance in octets from one frame's start to the next, which empty
delimiters make up. With a mode, the A-MPDU must fit one packet of that mode. Without, the
limits are HT's: 4095 octets for a frame and 65535 for the whole.)");
    module.def(
        "split_ampdu",
        [](const py::object& psdu, const std::optional<phy_mode>& mode) {
            const auto octets = as_octets(psdu, "psdu");
            const ampdu_limits limits =
                mode ? describe(mode->format).ampdu : ampdu_limits();
            py::list frames;
            for (const ampdu_frame& frame : split_ampdu(view(octets), limits)) {
                frames.append(to_bytes(frame.octets));
            }
            return frames;
        },
        "psdu"_a,
        "mode"_a = py::none(),
        R"(The frames of an A-MPDU, each with its FCS. fcs_ok() tells the damaged ones.

The search goes on past a damaged delimiter, and the frame behind it is kept if whole. Frames
above 4095 octets are found only if the packet's mode is given.)");
}

void bind_frame_builder(py::module_& module)
{
    const frame_builder_options usual;
    block_class<frame_builder>(
        module, "frame_builder", R"(Turns each PDU into a frame with its FCS.

frame_type is "data", "qos_data" or "beacon". For data the PDU, or a PMT string, is the
payload; for a beacon any message is the signal to send one. The metadata keys destination,
source, bssid, tid, ssid and sequence override the settings for one frame, and elements
adds to a beacon.)")
        .def(py::init([](text type,
                         address destination,
                         address source,
                         address bssid,
                         text direction,
                         int sequence,
                         int tid,
                         std::optional<int> ethertype,
                         text ssid,
                         int channel,
                         int interval,
                         bool basic_rate,
                         int aggregate,
                         int min_spacing,
                         int max_length,
                         double max_delay,
                         std::optional<double> band,
                         bool ethernet,
                         const std::optional<phy_mode>& mode,
                         int bandwidth,
                         bool vht) {
                 const data_frame_fields data = make_data_fields(
                     destination, source, bssid, direction, sequence, tid, ethertype);
                 return frame_builder::make({ parse_frame_type(type),
                                              data,
                                              { ssid,
                                                channel,
                                                data.bssid,
                                                sequence,
                                                interval,
                                                0,
                                                band.value_or(0),
                                                bandwidth,
                                                vht },
                                              basic_rate,
                                              aggregate,
                                              min_spacing,
                                              max_length,
                                              max_delay,
                                              ethernet,
                                              mode });
             }),
             "frame_type"_a = "data",
             "destination"_a = broadcast_address.to_string(),
             "source"_a = default_address.to_string(),
             "bssid"_a = default_address.to_string(),
             "direction"_a = "direct",
             "sequence"_a = 0,
             "tid"_a = 0,
             "ethertype"_a = py::none(),
             "ssid"_a = usual.beacon.ssid,
             "channel"_a = usual.beacon.channel,
             "interval"_a = usual.beacon.interval,
             "basic_rate"_a = usual.basic_rate,
             "aggregate"_a = usual.aggregate,
             "min_spacing"_a = usual.min_spacing,
             "max_length"_a = usual.max_length,
             "max_delay"_a = usual.max_delay,
             "band"_a = py::none(),
             "ethernet"_a = usual.ethernet,
             "mode"_a = py::none(),
             "bandwidth"_a = usual.beacon.bandwidth,
             "vht"_a = usual.beacon.vht,
             R"(
The fields are those of data_frame() and beacon_frame(). Besides:
basic_rate    beacons carry the keys that send them as non-HT at 6 Mb/s
aggregate     above 1, QoS data leaves in A-MPDUs of up to this many frames, at most 64
min_spacing   the least distance in octets from one frame's start to the next in one
max_length    the most octets in one; 0 is the most that the mode allows
max_delay     the seconds that a frame waits for its A-MPDU to fill; 0 sets no limit
ethernet      each PDU is an Ethernet frame, which brings its addresses and EtherType
mode          the transmitter's: A-MPDUs then keep to its limits and fit one packet. Without it
              the limits are those of the format that the metadata names, or HT's.)")
        .def("sequence", &frame_builder::sequence, "The number of the next frame.")
        .def("set_ssid", &frame_builder::set_ssid, "ssid"_a, "From the next beacon on.")
        .def("set_channel",
             &frame_builder::set_channel,
             "channel"_a,
             "From the next beacon on.");
}

const binding frame_functions(stage::algorithms, [](py::module_& module) {
    bind_fcs(module);
    bind_frames(module);
    bind_ampdu(module);
});
const binding frame_blocks(stage::blocks, &bind_frame_builder);

} // namespace
} // namespace gr::wlan::python
