// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/formats/dmg/edmg_unconfirmed.h>

#include "base/checks.h"
#include "formats/dmg/edmg_layout.h"
#include "formats/dmg/unconfirmed.h"
#include "kernels/bit_words.h"

#include <gnuradio/wlan/coding/scrambler.h>

#include <algorithm>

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

// 802.11ay draft 30.3.3.3.2.4, which was not seen.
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

namespace gr::wlan::dmg {
namespace {

//! The fields of the DMG header to which the L-Header gives a new meaning.
namespace l_field {
constexpr header_field bandwidth{ 12, 5 }, single_carrier{ 39, 1 }, one_stream{ 40, 1 },
    guard{ 41, 2 }, edmg{ 46, 1 };
} // namespace l_field

//! By their numbers in the L-Header.
constexpr guard_type announced_guards[] = { guard_type::short_guard,
                                            guard_type::normal,
                                            guard_type::long_guard };

} // namespace

const chips& guard_chips(guard_type guard)
{
    static const std::array<chips, 3> by_type = [] {
        chips both;
        append_pattern(guard_pair(), "AB", both);
        const auto middle = both.begin() + header_guard_chips;
        return std::array{ chips(both.begin(), middle),
                           chips(middle - 32, middle),
                           both };
    }();
    return by_type.at(static_cast<int>(guard));
}

const chips& opening_guard(guard_type guard)
{
    return guard_chips(guard == guard_type::short_guard ? guard_type::normal : guard);
}

int shared_guard_chips(guard_type guard)
{
    return guard == guard_type::normal ? header_guard_chips : 0;
}

std::uint64_t l_header(span<const ppdu> packet, int seed)
{
    const std::int64_t rest =
        packet_chips(packet) - sc_preamble_chips - header_chips - header_guard_chips;
    const int n_blocks = static_cast<int>((rest + block_chips - 1) / block_chips);
    // BPSK cannot make 3n + 1 blocks. QPSK can, until Length overflows.
    int mcs = n_blocks % 3 == 1 ? 6 : 2;
    int length = sc_coding(dmg_mode(mcs)).capacity(n_blocks);
    if (length > max_dmg_length) {
        mcs = 2;
        length = sc_coding(dmg_mode(mcs)).capacity(n_blocks + 1);
    }
    const auto* guard = std::find(
        std::begin(announced_guards), std::end(announced_guards), packet[0].mode.guard);
    return with_hcs(sc_field::seed(seed) | sc_field::mcs(mcs) |
                        sc_field::length(length - length % 32) | l_field::bandwidth(0) |
                        l_field::single_carrier(1) | l_field::one_stream(1) |
                        l_field::guard(static_cast<int>(guard - announced_guards)) |
                        l_field::edmg(1),
                    6);
}

bool announces_edmg(std::uint64_t header) { return l_field::edmg.of(header) != 0; }

std::pair<guard_type, std::optional<loss>> read_l_header(std::uint64_t header)
{
    const std::size_t guard = l_field::guard.of(header);
    if (l_field::bandwidth.of(header) != 0) {
        return { {}, loss::too_wide };
    }
    if (l_field::single_carrier.of(header) == 0 || guard >= std::size(announced_guards)) {
        return { {}, loss::unsupported };
    }
    if (l_field::one_stream.of(header) == 0) {
        return { {}, loss::more_streams };
    }
    return { announced_guards[guard], std::nullopt };
}

packed_bits header_a(const ppdu& part, bool more)
{
    // A mode has no channel number, so the packet says that it is on the first.
    return edmg_pack_fields({ { "bw", 1 },
                              { "long_ldpc", part.mode.long_ldpc ? 1 : 0 },
                              { "psdu_length", part.length },
                              { "base_mcs", part.mode.mcs },
                              { "additional_ppdu", more ? 1 : 0 } });
}

header_reading read_header_a(bit_view header, guard_type guard)
{
    if (header[0]) {
        return { loss::unsupported }; // Multi-user.
    }
    const edmg_fields fields = edmg_unpack_fields(header);
    const auto value = [&](const char* name) {
        return static_cast<int>(fields.at(name));
    };
    if (value("channel_aggregation") != 0 || __builtin_popcount(value("bw")) > 1) {
        return { loss::too_wide };
    }
    if (value("n_ss") > 1) {
        return { loss::more_streams };
    }
    for (const char* name : { "stbc",
                              "differential_mcs_1",
                              "dcm_bpsk",
                              "non_uniform_constellation",
                              "superimposed_code",
                              "pi2_8psk" }) {
        if (value(name) != 0) {
            return { loss::unsupported };
        }
    }
    if (value("base_mcs") < 1 || value("base_mcs") > 21) {
        return { loss::unsupported };
    }
    if (value("psdu_length") == 0) {
        return { loss::bad_header };
    }
    header_reading reading{ {},
                            { edmg_sc_mode(value("base_mcs")), value("psdu_length") } };
    reading.part.mode.guard = guard;
    reading.part.mode.long_ldpc = value("long_ldpc") != 0;
    reading.more = value("additional_ppdu") != 0;
    return reading;
}

void recast_first_header_a(span<float> soft)
{
    // The two differ by a mask, which does not depend on the header.
    static const auto masks = [] {
        const packed_bits any = edmg_pack_fields({});
        return std::pair(edmg_first_header_a(any, 1).coded, edmg_header_a(any, 1).coded);
    }();
    for (std::size_t i = 0; i < soft.size(); ++i) {
        soft[i] *= bit_view(masks.first)[i] == bit_view(masks.second)[i] ? 1 : -1;
    }
}

} // namespace gr::wlan::dmg
