// SPDX-License-Identifier: GPL-3.0-or-later
#include "edmg_arguments.h"

#include <gnuradio/wlan/blocks/edmg.h>

// The blocks for EDMG-Header-A.

namespace gr::wlan::python {
namespace {

using namespace py::literals;

//! For a block, where None leaves a field to its default.
edmg_fields as_edmg_settings(const py::dict& fields)
{
    const py::dict named;
    for (const auto& [key, value] : fields) {
        if (!value.is_none()) {
            named[key] = value;
        }
    }
    return as_edmg_fields(named);
}

edmg_header_encoder::sptr make_header_encoder(int state,
                                              const std::string& phy,
                                              int ncb,
                                              int nsts,
                                              const std::string& output,
                                              bool chain,
                                              bool stages,
                                              const py::object& guards,
                                              const py::object& trailing_guard,
                                              const py::object& pilots,
                                              int prefix,
                                              const std::optional<py::dict>& fields,
                                              bool psdu_input)
{
    return edmg_header_encoder::make(
        state,
        make_edmg_mode(phy, ncb, nsts),
        { parse_edmg_output(output),
          chain,
          stages,
          as_guard_options(guards, trailing_guard),
          as_pilots(pilots),
          prefix,
          fields ? std::optional(as_edmg_settings(*fields)) : std::nullopt,
          psdu_input });
}

const binding edmg_blocks(stage::blocks, [](py::module_& module) {
    block_class<edmg_header_block>(module, "edmg_header_block", R"(An EDMG-Header-A block.

The metadata keys phy, ncb, nsts and scrambler_seed override the settings for one header.
On the way out, scrambler_state holds the state after it. With chain, the state runs on to
the next header, over the n_data_bits scrambled bits that the metadata puts between.)")
        .def("state", &edmg_header_block::state, "The state at the next header.")
        .def("set_state", &edmg_header_block::set_state, "state"_a, "1 to 127.");

    block_class<edmg_header_encoder, edmg_header_block>(
        module,
        "edmg_header_encoder",
        "Encodes a header as edmg_header_a() does. One PDU holds the streams in turn.")
        .def(py::init(&make_header_encoder),
             "state"_a = default_seed,
             "phy"_a = "sc",
             "ncb"_a = 1,
             "nsts"_a = 1,
             "output"_a = "bits",
             "chain"_a = false,
             "stages"_a = false,
             "guards"_a = py::none(),
             "trailing_guard"_a = false,
             "pilots"_a = py::none(),
             "prefix"_a = edmg_ofdm_modulator::short_prefix,
             "fields"_a = py::none(),
             "psdu_input"_a = false,
             R"(
output      "bits" (packed), "symbols", or "samples": for OFDM, as from edmg_ofdm_samples()
stages      add each stage to the metadata, packed, as stage_data and so on
fields      a dict as for edmg_pack_fields(); an empty PDU then asks for this header, and
            metadata keys override its fields. A PDU of 14 octets is a packed header.
psdu_input  each PDU is instead the PSDU that follows the header, and gives psdu_length)")
        .def(
            "set_fields",
            [](edmg_header_encoder& block, const py::dict& fields) {
                block.set_fields(as_edmg_settings(fields));
            },
            "fields"_a,
            "Replaces all the fields, from the next header on.");

    block_class<edmg_header_decoder, edmg_header_block>(
        module,
        "edmg_header_decoder",
        "Decodes soft bits or symbols to 14 octets. A failure leaves by the error port.")
        .def(py::init(
                 [](int state, const std::string& phy, int ncb, int nsts, bool chain) {
                     return edmg_header_decoder::make(
                         state, make_edmg_mode(phy, ncb, nsts), chain);
                 }),
             "state"_a = default_seed,
             "phy"_a = "sc",
             "ncb"_a = 1,
             "nsts"_a = 1,
             "chain"_a = false,
             "The arguments are the encoder's.");
});

} // namespace
} // namespace gr::wlan::python
