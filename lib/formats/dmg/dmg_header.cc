// SPDX-License-Identifier: GPL-3.0-or-later
#include "formats/dmg/dmg_header.h"

#include "formats/dmg/unconfirmed.h"
#include "kernels/bit_words.h"

#include <gnuradio/wlan/formats/dmg/edmg_header.h>

#include <algorithm>

namespace gr::wlan::dmg {
namespace {

//! It stands for MCS 9.1, and 7 to 12 for 12.1 to 12.6.
constexpr int lowest_base_mcs = 6;
constexpr int training_unit_chips = 4992;
//! A data field that training follows is padded to this many blocks.
constexpr int least_blocks_before_training = 18;
constexpr header_field spare_in_seed{ 5, 2 };

phy_mode extended_mode(int base_mcs)
{
    return base_mcs == lowest_base_mcs ? dmg_mode(9, 1)
                                       : dmg_mode(12, base_mcs - lowest_base_mcs);
}

} // namespace

std::uint64_t with_hcs(std::uint64_t fields, int n_octets)
{
    fields &= kernels::low_bits(8 * n_octets);
    const span<const std::uint8_t> octets(reinterpret_cast<const std::uint8_t*>(&fields),
                                          n_octets);
    return fields | std::uint64_t{ dmg_hcs(octets) } << (8 * n_octets);
}

std::uint64_t sc_header(const ppdu& part, int seed)
{
    const phy_mode& mode = part.mode;
    int mcs = mode.mcs;
    int length = part.length;
    if (mode.extended_mcs != 0) {
        // A receiver without the extended MCSs must find the same number of blocks.
        const sc_coding coding(mode);
        const int n_blocks = coding.n_blocks(length);
        const int spare = coding.capacity(n_blocks) - length;
        mcs = lowest_base_mcs + (mode.mcs == 9 ? 0 : mode.extended_mcs);
        length = sc_coding(dmg_mode(mcs)).capacity(n_blocks) - spare / 4;
        seed = std::max(1, seed % 32 + static_cast<int>(spare_in_seed(spare % 4)));
    }
    return with_hcs(sc_field::seed(seed) | sc_field::mcs(mcs) | sc_field::length(length) |
                        sc_field::aggregation(mode.aggregation ? 1 : 0) |
                        sc_field::extended(mode.extended_mcs != 0 ? 1 : 0),
                    6);
}

std::uint64_t control_header(int length, int seed)
{
    return with_hcs(control_field::seed(seed % 16 == 0 ? 15 : seed % 16) |
                        control_field::length(length),
                    3);
}

header_reading read_sc_header(std::uint64_t header)
{
    const int mcs = sc_field::mcs.of(header);
    const bool extended = sc_field::extended.of(header) != 0;
    if (with_hcs(header, 6) != header || sc_field::seed.of(header) == 0) {
        return { loss::bad_header };
    }
    if (mcs < (extended ? lowest_base_mcs : 1) || mcs > 12) {
        return { loss::unsupported }; // Such as OFDM and the low-power SC modes.
    }
    header_reading reading{ {}, { dmg_mode(mcs), sc_field::length.of(header) } };
    ppdu& part = reading.part;
    if (extended) {
        const sc_coding base(part.mode);
        const int n_blocks = base.n_blocks(part.length);
        const int spare =
            4 * (base.capacity(n_blocks) - part.length) + spare_in_seed.of(header);
        part.mode = extended_mode(mcs);
        part.length = sc_coding(part.mode).capacity(n_blocks) - spare;
    }
    part.mode.aggregation = sc_field::aggregation.of(header) != 0;
    if (part.length < 1 || part.length > max_dmg_length ||
        packet_chips({ &part, 1 }) > max_packet_chips + 2 * block_chips) {
        return { loss::bad_header }; // An L-Header may claim two blocks too many.
    }
    reading.more = another_header_follows(header);
    // A request for beam tracking asks for training, and has none of its own.
    const bool is_request = sc_field::packet_type.of(header) == 0 &&
                            sc_field::tracking_request.of(header) != 0;
    if (const int n_units = sc_field::training.of(header); n_units > 0 && !is_request) {
        const int n_padding =
            least_blocks_before_training - sc_coding(part.mode).n_blocks(part.length);
        reading.training_chips =
            std::max(0, n_padding) * block_chips + n_units * training_unit_chips;
    }
    return reading;
}

header_reading read_control_header(std::uint64_t header)
{
    const int length = control_field::length.of(header);
    if (with_hcs(header, 3) != header || length < min_control_length) {
        return { loss::bad_header };
    }
    return { {},
             { dmg_mode(0), length },
             training_unit_chips * control_field::training.of(header) };
}

} // namespace gr::wlan::dmg
