// SPDX-License-Identifier: GPL-3.0-or-later

#include "formats/he/he_radiotap.h"

#include "formats/he/he_packet.h"
#include "formats/signal_symbols.h"

#include <boost/endian/conversion.hpp>

namespace gr::wlan {
namespace {

enum packet_kind { su_kind, er_su_kind, mu_kind, trigger_based_kind };

// The bits of the first two words that say what is known.
constexpr unsigned knows_color = 0x0004, knows_uplink = 0x0010, knows_mcs = 0x0020,
                   knows_dcm = 0x0040, knows_fec = 0x0080, knows_space_time = 0x0200,
                   knows_station = 0x0800, knows_size = 0x4000, knows_doppler = 0x8000;
constexpr unsigned knows_guard = 0x0002, knows_period = 0x0080, knows_offset = 0x4000;
//! In the second word of HE-MU.
constexpr unsigned knows_mu_width = 0x0004;

//! Codes 0 to 3 are bandwidths, and the sizes of RUs follow.
constexpr int first_ru_code = 4;
constexpr int coded_sizes[] = { 26, 52, 106, 242, 484, 996, 1992 };

std::vector<std::uint8_t> octets_of(const std::array<unsigned, 6>& words)
{
    std::vector<std::uint8_t> octets(2 * words.size());
    for (std::size_t i = 0; i < words.size(); ++i) {
        boost::endian::store_little_u16(&octets[2 * i], words[i]);
    }
    return octets;
}

unsigned word_of(const std::vector<std::uint8_t>& field, int index)
{
    return boost::endian::load_little_u16(&field[2 * index]);
}

} // namespace

radiotap_entries he_to_radiotap(const phy_mode& mode)
{
    const bool is_mu = mode.ru_size != 0;
    const resource_unit ru = ru_of(mode);
    const unsigned kind = is_mu                      ? mu_kind
                          : mode.extended_range != 0 ? er_su_kind
                                                     : su_kind;
    const auto* size = std::find(std::begin(coded_sizes), std::end(coded_sizes), ru.size);
    const unsigned width = is_mu || mode.extended_range == 106
                               ? first_ru_code + (size - coded_sizes)
                               : width_code(mode.bandwidth);
    // RUs are counted within 80 MHz. The upper half stands for the secondary one.
    const int in_80 = std::max(1, ru_count(80, ru.size));
    const unsigned place = (ru.index - 1) % in_80 << 8 | (ru.index > in_80 ? 0x8000 : 0);
    const auto at = [](int bit, unsigned value) { return value << bit; };

    radiotap_entries entries;
    entries[radiotap_he] = octets_of(
        { kind | knows_color | knows_uplink | knows_mcs | knows_dcm | knows_fec |
              knows_space_time | knows_size | knows_doppler | (is_mu ? knows_station : 0),
          knows_guard | (mode.midamble > 0 ? knows_period : 0) |
              (is_mu ? knows_offset | place : 0),
          at(0, mode.bss_color) | at(7, mode.uplink) | at(8, mode.mcs) |
              at(12, mode.dcm) | at(13, mode.coding == fec_coding::ldpc) |
              at(15, mode.stbc),
          at(4, mode.sta_id),
          width | at(4, mode.guard_ns / 1600) | at(6, mode.ltf / 2 + 1),
          at(0, mode.n_sts()) | at(4, mode.midamble > 0) | at(15, mode.midamble == 20) });
    if (is_mu) {
        entries[radiotap_he_mu] =
            octets_of({ 0, width_code(mode.bandwidth) | knows_mu_width });
    }
    return entries;
}

void set_ltf_and_guard(phy_mode& mode, int ltf_code, std::optional<int> guard_code)
{
    mode.guard_ns = 800 << guard_code.value_or(0);
    mode.ltf = ltf_code > 0 ? 1 << (ltf_code - 1) : mode.guard_ns == 3200 ? 4 : 2;
}

std::optional<phy_mode> he_from_radiotap(const radiotap_entries& entries)
{
    const auto found = entries.find(radiotap_he);
    if (found == entries.end()) {
        return std::nullopt;
    }
    const auto value = [&](int word, int first, int count) {
        return bit_field(word_of(found->second, word), first, count);
    };
    const auto knows = [&](int word, unsigned bit) {
        return (word_of(found->second, word) & bit) != 0;
    };
    const auto given = [&](unsigned bit, int word, int first, int count) {
        return knows(0, bit) ? value(word, first, count) : 0;
    };
    const int kind = value(0, 0, 2);
    phy_mode mode{ ppdu_format::he, knows(0, knows_mcs) ? value(2, 8, 4) : -1 };
    mode.bss_color = given(knows_color, 2, 0, 6);
    mode.uplink = given(knows_uplink, 2, 7, 1) == 1;
    mode.dcm = given(knows_dcm, 2, 12, 1) == 1;
    mode.coding =
        knows(0, knows_fec) && value(2, 13, 1) == 0 ? fec_coding::bcc : fec_coding::ldpc;
    mode.stbc = given(knows_space_time, 2, 15, 1);
    mode.streams = std::max(1, value(5, 0, 4) - mode.stbc);
    mode.midamble = given(knows_doppler, 5, 4, 1) * 10 << value(5, 15, 1);
    mode.aggregation = entries.count(radiotap_ampdu) > 0;
    set_ltf_and_guard(mode,
                      value(4, 6, 2),
                      knows(1, knows_guard) ? std::optional(value(4, 4, 2))
                                            : std::nullopt);

    const int width = given(knows_size, 4, 0, 4);
    if (kind == trigger_based_kind ||
        width >= first_ru_code + static_cast<int>(std::size(coded_sizes))) {
        mode.mcs = -1; // No mode of ours.
        return mode;
    }
    const int size = width < first_ru_code ? whole_band(20 << width).size
                                           : coded_sizes[width - first_ru_code];
    if (kind == er_su_kind) {
        mode.extended_range = size;
        return mode;
    }
    int index = 1;
    if (kind == mu_kind) {
        mode.sta_id = value(3, 4, 11);
        index += knows(1, knows_offset) ? value(1, 8, 6) : 0;
        if (const auto mu = entries.find(radiotap_he_mu);
            mu != entries.end() && (word_of(mu->second, 1) & knows_mu_width) != 0) {
            mode.bandwidth = 20 << bit_field(word_of(mu->second, 1), 0, 2);
        }
        index += mode.bandwidth == 160 ? value(1, 15, 1) * ru_count(80, size) : 0;
        mode.ru_size = size;
        mode.ru_index = index;
    }
    while (mode.bandwidth < 160 && ru_count(mode.bandwidth, size) < index) {
        mode.bandwidth *= 2;
    }
    return mode;
}

} // namespace gr::wlan
