// SPDX-License-Identifier: GPL-3.0-or-later

#include "arrays.h"

#include <gnuradio/wlan/blocks/mac_fec.h>

// The 802.11e MAC FEC: functions and blocks.

namespace gr::wlan::python {
namespace {

using namespace py::literals;

//! Binds \p work(frame, options) as name(frame, precoded, mirrored_crc).
template <typename Work, typename Convert>
void def_mac_fec(
    py::module_& module, const char* name, Work work, Convert convert, const char* help)
{
    module.def(
        name,
        [=](const py::object& frame, bool precoded, bool mirrored_crc) {
            const auto octets = as_octets(frame, "frame");
            return convert(without_gil([&, in = view(octets)] {
                return work(in, mac_fec_options{ precoded, mirrored_crc });
            }));
        },
        "frame"_a,
        "precoded"_a = false,
        "mirrored_crc"_a = false,
        help);
}

py::dict mac_fec_stage_dict(const mac_fec_trace& all)
{
    py::dict named("padded"_a = to_bytes(all.padded));
    if (!all.filtered.empty()) {
        named["filtered"] = to_bytes(all.filtered);
    }
    named["data"] = to_bytes(all.data);
    named["encoded"] = to_bytes(all.encoded);
    named["coded"] = to_bytes(all.coded);
    return named;
}

const binding mac_fec_functions(stage::algorithms, [](py::module_& module) {
    using result = mac_fec_result;
    py::class_<result>(module, "MacFecResult", "What mac_fec_decode() found.")
        .def_readonly("ok", &result::ok, "Whether the frame passed the FEC FCS.")
        .def_property_readonly(
            "frame",
            [](const result& r) { return to_bytes(r.frame); },
            "The frame as it was given to the encoder. Empty on failure.")
        .def_readonly("corrected", &result::corrected, "Octets corrected in all blocks.")
        .def_readonly("reason", &result::reason, "Why decoding failed.")
        .def("__bool__", [](const result& r) { return r.ok; })
        .def("__repr__", [](const result& r) {
            return r.ok ? py::str("MacFecResult(ok=True, corrected={}, {} octets)")
                              .format(r.corrected, r.frame.size())
                        : py::str("MacFecResult(ok=False, reason={!r})").format(r.reason);
        });

    def_mac_fec(module,
                "mac_fec_encode",
                &mac_fec_encode,
                &to_bytes,
                R"(Adds the MAC FEC of the 802.11e draft, and the FCS. Returns bytes.

frame is QoS Data without its FCS, with the FEC bit (bit 15 of Frame Control) set.
precoded selects the variant that survives a wrong scrambler seed; its structure is
inferred from the draft's example. mirrored_crc mirrors each CRC octet as that example
does, which a real card rejects.)");
    def_mac_fec(module,
                "mac_fec_stages",
                &mac_fec_stages,
                &mac_fec_stage_dict,
                R"(Every stage of mac_fec_encode(), in order, as a dict of bytes.

padded    the frame with a header of 32 octets
filtered  precoded only: the same after the filter
data      with the FEC FCS
encoded   each Reed-Solomon block and its parity
coded     after the inverse filter, if precoded, and with the FCS)");
    def_mac_fec(
        module,
        "mac_fec_decode",
        &mac_fec_decode,
        [](result decoded) { return decoded; },
        R"(Corrects up to 8 octets in each block: .ok, .frame, .corrected and .reason.

frame ends in its FCS, which may be wrong. Damage beyond repair gives ok=False. A frame
that is too short raises ValueError, and so does an intact one that is not QoS Data or
lacks the FEC bit.)");
});

const binding mac_fec_blocks(stage::blocks, [](py::module_& module) {
    block_class<mac_fec_encoder>(
        module, "mac_fec_encoder", R"(Turns a QoS Data frame into a PSDU with the MAC FEC.

The frame has no FCS, unless the metadata key crc_included is true.)")
        .def(py::init([](bool precoded, bool mirrored_crc, bool set_fec_bit) {
                 return mac_fec_encoder::make({ precoded, mirrored_crc }, set_fec_bit);
             }),
             "precoded"_a = false,
             "mirrored_crc"_a = false,
             "set_fec_bit"_a = false,
             "See mac_fec_encode(). set_fec_bit sets that bit where a frame lacks it.");

    block_class<mac_fec_decoder>(
        module, "mac_fec_decoder", R"(Corrects a PSDU and takes the MAC FEC off.

The PSDU has its FCS, unless the metadata key crc_included is false. The key "corrected"
counts the octets. A frame beyond repair leaves by the error port.)")
        .def(py::init([](bool precoded, bool mirrored_crc) {
                 return mac_fec_decoder::make({ precoded, mirrored_crc });
             }),
             "precoded"_a = false,
             "mirrored_crc"_a = false,
             "The options are those of the encoder.")
        .def("corrected", &mac_fec_decoder::corrected, "The octets corrected so far.");
});

} // namespace
} // namespace gr::wlan::python
