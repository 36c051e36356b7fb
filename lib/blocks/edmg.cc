// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/blocks/edmg.h>

#include "base/checks.h"
#include "base/choices.h"
#include "blocks/pdu.h"

namespace gr::wlan {
namespace {

void override_edmg_fields(edmg_fields& fields, const pdu& frame)
{
    for (const edmg_field& field : edmg_field_layout()) {
        if (const pmt::pmt_t value = frame.find(field.name)) {
            fields[field.name] = field.width == 1 && pmt::is_bool(value)
                                     ? static_cast<int>(pmt::to_bool(value))
                                     : frame.integer(field.name).value_or(0);
        }
    }
}

//! Fills in the fields that the mode implies, unless they are named.
void complete_edmg_fields(edmg_fields& fields, const edmg_mode& mode)
{
    fields.emplace("bw", (1 << mode.ncb) - 1);
    fields.emplace("n_ss", fields["stbc"] != 0 ? (mode.nsts + 1) / 2 : mode.nsts);
}

} // namespace

edmg_header_block::edmg_header_block(const std::string& name,
                                     int state,
                                     const edmg_mode& mode,
                                     bool chain)
    : pdu_block(name), d_state(state), d_mode(mode), d_chain(chain)
{
    validate_seed(state);
    mode.validate();
}

int edmg_header_block::state()
{
    const std::lock_guard lock(d_settings);
    return d_state;
}

void edmg_header_block::set_state(int state)
{
    validate_seed(state);
    const std::lock_guard lock(d_settings);
    d_state = state;
}

void edmg_header_block::process(pdu& frame)
{
    const std::optional<std::string> phy = frame.text("phy");
    const edmg_mode mode{ phy ? parse_edmg_phy(*phy) : d_mode.phy,
                          frame.integer("ncb").value_or(d_mode.ncb),
                          frame.integer("nsts").value_or(d_mode.nsts) };
    const int state = frame.integer("scrambler_seed").value_or(d_state);
    const int n_data_bits = frame.integer("n_data_bits").value_or(0);
    if (n_data_bits < 0) {
        refuse("n_data_bits is ", n_data_bits, ", but must not be negative");
    }

    const bool ok = convert(frame, state, mode);
    const int state_after = advance_scrambler(state, edmg_header_bits + dmg_hcs_bits);
    if (d_chain) {
        d_state = advance_scrambler(state_after, n_data_bits);
    }
    if (!ok) {
        refuse("the header fails its HCS check with scrambler state ", state);
    }
    frame.set_text("phy", to_string(mode.phy));
    frame.set_integer("ncb", mode.ncb);
    frame.set_integer("nsts", mode.nsts);
    frame.set_integer("scrambler_seed", state);
    frame.set_integer("scrambler_state", state_after);
    publish(frame);
}

edmg_output parse_edmg_output(const std::string& text)
{
    return parse_choice<edmg_output>("output",
                                     text,
                                     { { "bits", edmg_output::bits },
                                       { "symbols", edmg_output::symbols },
                                       { "samples", edmg_output::samples } });
}

edmg_header_encoder::sptr edmg_header_encoder::make(int state,
                                                    const edmg_mode& mode,
                                                    const edmg_encoder_options& options)
{
    return gnuradio::make_block_sptr<edmg_header_encoder>(state, mode, options);
}

edmg_header_encoder::edmg_header_encoder(int state,
                                         const edmg_mode& mode,
                                         const edmg_encoder_options& options)
    : edmg_header_block("edmg_header_encoder", state, mode, options.chain),
      d_options(options),
      d_ofdm(options.pilots, options.prefix)
{
    options.guards.validate(mode);
    if (wants_ofdm_samples(mode)) {
        d_ofdm.validate(mode);
    }
    if (options.fields || options.psdu_input) {
        set_fields(options.fields.value_or(edmg_fields()));
    }
}

void edmg_header_encoder::set_fields(const edmg_fields& fields)
{
    edmg_pack_fields(fields); // It refuses what does not fit.
    const std::lock_guard lock(d_settings);
    d_options.fields = fields;
}

packed_bits edmg_header_encoder::header_for(const pdu& frame, const edmg_mode& mode) const
{
    const span<const std::uint8_t> octets = frame.octets();
    if (d_options.fields && (octets.empty() || d_options.psdu_input)) {
        mode.validate();
        edmg_fields fields = *d_options.fields;
        override_edmg_fields(fields, frame);
        if (d_options.psdu_input) {
            fields["psdu_length"] = static_cast<std::int64_t>(octets.size());
        }
        complete_edmg_fields(fields, mode);
        return edmg_pack_fields(fields);
    }
    if (octets.size() != edmg_header_bits / 8) {
        refuse("the header PDU has ",
               octets.size(),
               " octets, but must have 14",
               d_options.fields ? ", or none to use the block's fields" : "");
    }
    return { { octets.begin(), octets.end() }, frame.bits().size };
}

bool edmg_header_encoder::wants_ofdm_samples(const edmg_mode& mode) const
{
    return d_options.output == edmg_output::samples && mode.phy == edmg_phy::ofdm;
}

bool edmg_header_encoder::convert(pdu& frame, int state, const edmg_mode& mode)
{
    const edmg_header_stages all = edmg_header_a(header_for(frame, mode), state, mode);
    if (d_options.output == edmg_output::bits) {
        frame.set_bits(all.coded);
    } else {
        std::vector<gr_complex> values = edmg_modulate(all.coded, mode, d_options.guards);
        if (wants_ofdm_samples(mode)) {
            values = d_ofdm.modulate(values, mode);
        }
        frame.set_data(pmt::init_c32vector(values.size(), values.data()));
    }
    if (d_options.stages) {
        for (const auto& [name, bits] : all.named()) {
            frame.set(std::string("stage_") + name,
                      pmt::init_u8vector(bits.octets().size(), bits.data));
        }
    }
    return true;
}

edmg_header_decoder::sptr
edmg_header_decoder::make(int state, const edmg_mode& mode, bool chain)
{
    return gnuradio::make_block_sptr<edmg_header_decoder>(state, mode, chain);
}

edmg_header_decoder::edmg_header_decoder(int state, const edmg_mode& mode, bool chain)
    : edmg_header_block("edmg_header_decoder", state, mode, chain)
{
}

bool edmg_header_decoder::convert(pdu& frame, int state, const edmg_mode& mode)
{
    std::vector<float> demodulated;
    const pmt::pmt_t data = pmt::cdr(frame.to_message());
    if (pmt::is_c32vector(data)) {
        std::size_t size = 0;
        const gr_complex* symbols = pmt::c32vector_elements(data, size);
        demodulated = edmg_demodulate({ symbols, size }, mode);
    }
    const edmg_header_result result =
        d_decoder.decode(demodulated.empty() ? frame.floats() : demodulated, state, mode);
    frame.set_octets(result.bits.octets);
    return result.ok;
}

} // namespace gr::wlan
