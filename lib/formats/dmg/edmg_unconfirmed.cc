// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/formats/dmg/edmg_unconfirmed.h>

#include "base/checks.h"
#include "formats/dmg/edmg_layout.h"
#include "kernels/bit_words.h"

#include <gnuradio/wlan/coding/scrambler.h>

namespace gr::wlan {
namespace {

constexpr edmg_field single_user_fields[] = {
    { "multi_user", 0, 1, 2 },
    { "channel_aggregation", 1, 1, 2 },
    { "bw", 2, 8, 2 },
    { "primary_channel", 10, 3, 1 },
    { "beamformed", 13, 1, 1 },
    { "long_ldpc", 14, 1, 1 },
    { "stbc", 15, 1, 1 },
    { "psdu_length", 16, 22, 1 },
    { "n_ss", 38, 3, 1, 1 },
    { "base_mcs", 41, 5, 1 },
    { "differential_mcs_1", 46, 2, 0 },
    { "differential_mcs_2", 48, 2, 0 },
    { "differential_mcs_3", 50, 2, 0 },
    { "differential_mcs_4", 52, 2, 0 },
    { "differential_mcs_5", 54, 2, 0 },
    { "differential_mcs_6", 56, 2, 0 },
    { "differential_mcs_7", 58, 2, 0 },
    { "differential_mcs_8", 60, 2, 0 },
    { "dcm_bpsk", 62, 1, 0 },
    { "non_uniform_constellation", 63, 1, 0 },
    { "trn_length", 64, 8, 1 },
    { "rx_trn_units", 72, 8, 1 },
    { "trn_unit_p", 80, 2, 1 },
    { "trn_unit_m", 82, 4, 1 },
    { "trn_unit_n", 86, 2, 1 },
    { "trn_sequence_length", 88, 2, 1 },
    { "trn_rx_pattern", 90, 1, 0 },
    { "beam_tracking_request", 91, 1, 0 },
    { "beam_tracking_type", 92, 1, 0 },
    { "phase_hopping", 93, 1, 0 },
    { "open_loop_precoding", 94, 1, 0 },
    { "additional_ppdu", 95, 1, 0 },
    { "superimposed_code", 96, 1, 0 },
    { "pi2_8psk", 97, 1, 0 },
    { "tx_chains", 98, 3, 1 },
    { "dmg_trn", 101, 1, 0 },
    { "tone_pairing", 102, 1, 0 },
    { "first_path_training", 103, 1, 0 },
    { "dual_polarization_training", 104, 1, 0 },
    { "reserved", 105, 7, 0 },
};

const edmg_field& edmg_field_named(const std::string& name)
{
    std::string names;
    for (const edmg_field& field : single_user_fields) {
        if (name == field.name) {
            return field;
        }
        names.append(names.empty() ? "" : ", ").append(field.name);
    }
    refuse("the header has no field \"", name, "\"; its fields are ", names);
}

void check_single_user(bit_view header)
{
    if (header[0]) {
        refuse("multi_user is 1, but only the single-user layout is known");
    }
}

} // namespace

edmg_header_stages edmg_first_header_a(bit_view header, int state)
{
    edmg_header_stages all = edmg_header_a(header, state);
    all.coded = all.repeated;
    for (const int copy : { 1, 3 }) {
        std::uint8_t* second = &all.coded.octets[copy * edmg::copy_size / 8];
        scramble({ second, edmg::copy_size }, second, 127);
    }
    return all;
}

span<const edmg_field> edmg_field_layout() { return single_user_fields; }

packed_bits edmg_pack_fields(const edmg_fields& values)
{
    std::vector<std::uint8_t> bits(edmg_header_bits);
    for (const auto& [name, value] : values) {
        const edmg_field& field = edmg_field_named(name);
        check_range(
            field.name, value, field.lowest, field.lowest + (1 << field.width) - 1);
        for (int i = 0; i < field.width; ++i) {
            bits[field.start + i] = ((value - field.lowest) >> i) & 1;
        }
    }
    packed_bits header = pack_bits(bits);
    check_single_user(header);
    return header;
}

edmg_fields edmg_unpack_fields(bit_view header)
{
    check_size("the header", header.size, edmg_header_bits, "bits");
    check_single_user(header);
    edmg_fields values;
    for (const edmg_field& field : single_user_fields) {
        const std::uint64_t word =
            kernels::load_bits(header.data, header.size / 8, field.start);
        values[field.name] = (word & kernels::low_bits(field.width)) + field.lowest;
    }
    return values;
}

} // namespace gr::wlan
