// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/frame_metadata.h"

#include "base/checks.h"

#include <gnuradio/wlan/coding/bcc.h>
#include <gnuradio/wlan/formats/data_encoder.h>
#include <gnuradio/wlan/formats/mode_fields.h>

namespace gr::wlan {
namespace {

constexpr std::pair<const char*, int ldpc_parameters::*> ldpc_keys[] = {
    { "n_pld", &ldpc_parameters::n_pld },   { "n_avbits", &ldpc_parameters::n_avbits },
    { "n_cw", &ldpc_parameters::n_cw },     { "l_ldpc", &ldpc_parameters::l_ldpc },
    { "n_shrt", &ldpc_parameters::n_shrt }, { "n_punc", &ldpc_parameters::n_punc },
    { "n_rep", &ldpc_parameters::n_rep }
};

constexpr std::pair<const char*, int bcc_parameters::*> bcc_keys[] = {
    { "n_pld", &bcc_parameters::n_pld },
    { "n_avbits", &bcc_parameters::n_avbits },
    { "n_tail", &bcc_parameters::n_tail },
    { "n_pad", &bcc_parameters::n_pad }
};

template <typename Keys>
void erase_all(pdu& frame, const Keys& keys)
{
    for (const auto& key : keys) {
        frame.erase(key.first);
    }
}

template <typename Keys, typename Parameters>
void write_all(pdu& frame, const Keys& keys, const Parameters& parameters)
{
    for (const auto& [key, field] : keys) {
        frame.set_integer(key, parameters.*field);
    }
    frame.set_integer("n_sym", parameters.n_sym);
}

template <typename Value>
Value required(const std::optional<Value>& value, std::string_view key)
{
    if (!value) {
        refuse("metadata key ", key, " is missing; parameter_calculator adds it");
    }
    return *value;
}

//! The metadata's value for \p field, which must be of that field's type.
std::optional<mode_value> read_field(const pdu& frame, const mode_field& field)
{
    if (!frame.find(field.name)) {
        return std::nullopt;
    }
    const mode_value usual = field.get({});
    if (std::holds_alternative<bool>(usual)) {
        return frame.flag(field.name);
    }
    if (std::holds_alternative<int>(usual)) {
        return frame.integer(field.name);
    }
    return frame.text(field.name);
}

void write_field(pdu& frame, const char* name, const mode_value& value)
{
    if (const auto* flag = std::get_if<bool>(&value)) {
        frame.set_flag(name, *flag);
    } else if (const auto* number = std::get_if<int>(&value)) {
        frame.set_integer(name, *number);
    } else {
        frame.set_text(name, std::get<std::string>(value));
    }
}

} // namespace

phy_mode read_mode(const pdu& frame, const phy_mode& base)
{
    // A run of like frames shares one dictionary, whose mode need be read only once.
    thread_local struct {
        pmt::pmt_t metadata;
        phy_mode base;
        phy_mode mode;
    } last;
    const pmt::pmt_t& metadata = frame.unchanged_metadata();
    if (metadata && metadata == last.metadata && base == last.base) {
        return last.mode;
    }
    phy_mode mode = override_mode(
        base, [&](const mode_field& field) { return read_field(frame, field); });
    // A frame that the receiver took out of an A-MPDU is a bare frame again.
    mode.aggregation = mode.aggregation && !frame.find("ampdu_count");
    mode.validate();
    last = { metadata, base, mode };
    return mode;
}

void write_mode(pdu& frame, const phy_mode& mode)
{
    for (const mode_field& field : mode_fields()) {
        if (field.listed_for(mode.format)) {
            write_field(frame, field.name, field.get(mode));
        }
    }
}

std::optional<bool> includes_fcs(const pdu& frame)
{
    const std::optional<bool> stated = frame.flag("crc_included");
    return stated || !frame.find("frame bytes") ? stated : false;
}

int read_parameter(const pdu& frame, std::string_view key)
{
    return required(frame.integer(key), key);
}

ldpc_parameters read_ldpc_parameters(const pdu& frame)
{
    if (frame.text("coding") == "bcc") {
        refuse("coding is \"bcc\", but this block needs \"ldpc\"");
    }
    ldpc_parameters parameters;
    for (const auto& [key, field] : ldpc_keys) {
        parameters.*field = read_parameter(frame, key);
    }
    parameters.rate = code_rate::parse(required(frame.text("rate"), "rate"));
    parameters.validate();
    return parameters;
}

std::optional<std::int64_t> coded_size(const pdu& frame)
{
    const std::optional<std::int64_t> n_avbits = frame.integer("n_avbits");
    return n_avbits ? *n_avbits + frame.integer("n_post_fec").value_or(0) : n_avbits;
}

void write_parameters(pdu& frame, std::int64_t length, const phy_mode& mode)
{
    const data_sizes sizes = data_field_sizes(length, mode);
    if (mode.coding == fec_coding::ldpc) {
        erase_all(frame, bcc_keys);
        write_all(frame, ldpc_keys, sizes.ldpc);
        frame.set_flag("extra_symbol", sizes.ldpc.extra_symbol);
    } else {
        erase_all(frame, ldpc_keys);
        frame.erase("extra_symbol");
        write_all(frame, bcc_keys, sizes.bcc);
    }
    if (sizes.post_fec.any()) {
        frame.set_integer("n_post_fec", sizes.n_coded() - sizes.n_avbits());
    } else {
        frame.erase("n_post_fec");
    }
    frame.set_integer("psdu_length", length);
    frame.set_integer("n_cbps", mode.n_cbps());
    frame.set_text("rate", mode.rate().to_string());
}

void write_ldpc_parameters(pdu& frame, const ldpc_parameters& parameters)
{
    erase_all(frame, bcc_keys);
    write_all(frame, ldpc_keys, parameters);
    for (const char* key : { "n_sym", "n_cbps", "extra_symbol", "n_post_fec" }) {
        frame.erase(key);
    }
    frame.set_text("coding", to_string(fec_coding::ldpc));
    frame.set_text("rate", parameters.rate.to_string());
}

void forget_sizes(pdu& frame)
{
    erase_all(frame, ldpc_keys);
    erase_all(frame, bcc_keys);
    for (const char* key :
         { "psdu_length", "rate", "n_cbps", "n_sym", "extra_symbol", "n_post_fec" }) {
        frame.erase(key);
    }
}

} // namespace gr::wlan
