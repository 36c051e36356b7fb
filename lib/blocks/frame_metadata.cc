// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/frame_metadata.h"

#include "base/checks.h"

#include <gnuradio/wlan/coding/bcc.h>
#include <gnuradio/wlan/coding/scrambler.h>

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

} // namespace

phy_mode read_mode(const pdu& frame, const phy_mode& base)
{
    phy_mode mode = base;
    if (const auto format = frame.text("format")) {
        mode.format = parse_format(*format);
        if (!mode.is_ht()) {
            mode = { mode.format, base.mcs, base.bandwidth, fec_coding::bcc };
        }
    }
    if (const auto coding = frame.text("coding")) {
        mode.coding = parse_coding(*coding);
    }
    mode.mcs = frame.integer("mcs").value_or(mode.mcs);
    mode.bandwidth = frame.integer("bandwidth").value_or(mode.bandwidth);
    mode.stbc = frame.integer("stbc").value_or(mode.stbc);
    mode.short_gi = frame.flag("short_gi").value_or(mode.short_gi);
    mode.smoothing = frame.flag("smoothing").value_or(mode.smoothing);
    mode.aggregation = frame.flag("aggregation").value_or(mode.aggregation);
    // A frame that the receiver took out of an A-MPDU is a bare frame again.
    mode.aggregation = mode.aggregation && !frame.find("ampdu_count");
    mode.validate();
    return mode;
}

void write_mode(pdu& frame, const phy_mode& mode)
{
    frame.set_text("format", to_string(mode.format));
    frame.set_text("coding", to_string(mode.coding));
    frame.set_integer("mcs", mode.mcs);
    frame.set_integer("bandwidth", mode.bandwidth);
    frame.set_integer("stbc", mode.stbc);
    frame.set_flag("short_gi", mode.short_gi);
    frame.set_flag("smoothing", mode.smoothing);
    frame.set_flag("aggregation", mode.aggregation);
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

void write_parameters(pdu& frame, std::int64_t length, const phy_mode& mode)
{
    if (mode.coding == fec_coding::ldpc) {
        const ldpc_parameters parameters = ldpc_parameters::from_mode(length, mode);
        erase_all(frame, bcc_keys);
        write_all(frame, ldpc_keys, parameters);
        frame.set_flag("extra_symbol", parameters.extra_symbol);
    } else {
        erase_all(frame, ldpc_keys);
        frame.erase("extra_symbol");
        write_all(frame, bcc_keys, bcc_parameters::from_mode(length, mode));
    }
    frame.set_integer("psdu_length", length);
    frame.set_integer("n_cbps", mode.n_cbps());
    frame.set_text("rate", mode.rate().to_string());
}

frame_seed::frame_seed(const pdu& frame, int setting)
    : d_own(frame.integer("scrambler_seed")), d_setting(setting)
{
    validate_seed(value());
}

int frame_seed::next_setting(bool advance) const
{
    return advance && !d_own ? next_seed(d_setting) : d_setting;
}

} // namespace gr::wlan
