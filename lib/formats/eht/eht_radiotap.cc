// SPDX-License-Identifier: GPL-3.0-or-later

#include "formats/eht/eht_radiotap.h"

#include "formats/he/he_packet.h"
#include "formats/he/he_radiotap.h"
#include "formats/signal_symbols.h"

#include <boost/endian/conversion.hpp>

namespace gr::wlan {
namespace {

// U-SIG has three words: the common fields, the other bits, and which of those are known.
constexpr std::uint32_t u_knows_version = 0x01, u_knows_width = 0x02,
                        u_knows_uplink = 0x04, u_knows_color = 0x08;
constexpr std::uint32_t type_one_user = 0x40, type_mask = 0xc0;

// EHT has a word of what is known, nine of data, and one for each user.
constexpr std::size_t first_user_word = 10;
constexpr std::uint32_t eht_knows_guard = 0x04;
constexpr std::uint32_t user_knows_station = 0x01, user_knows_mcs = 0x02,
                        user_knows_coding = 0x04, user_knows_streams = 0x10,
                        user_has_data = 0x80;

std::vector<std::uint8_t> tlv_of(const std::vector<std::uint32_t>& words)
{
    std::vector<std::uint8_t> octets(4 * words.size());
    for (std::size_t i = 0; i < words.size(); ++i) {
        boost::endian::store_little_u32(&octets[4 * i], words[i]);
    }
    return octets;
}

//! The words of a TLV, with zeros up to \p least of them.
std::vector<std::uint32_t>
words_of(const radiotap_entries& entries, int type, std::size_t least)
{
    std::vector<std::uint32_t> words;
    if (const auto found = entries.find(type); found != entries.end()) {
        for (std::size_t first = 0; first + 4 <= found->second.size(); first += 4) {
            words.push_back(boost::endian::load_little_u32(&found->second[first]));
        }
    }
    words.resize(std::max(words.size(), least));
    return words;
}

} // namespace

radiotap_entries eht_to_radiotap(const phy_mode& mode)
{
    const auto at = [](int bit, std::uint32_t value) { return value << bit; };
    const std::uint32_t common = u_knows_version | u_knows_width | u_knows_uplink |
                                 u_knows_color | at(15, width_code(mode.bandwidth)) |
                                 at(18, mode.uplink) | at(19, mode.bss_color);
    std::vector<std::uint32_t> words(first_user_word + 1);
    words[0] = eht_knows_guard;
    words[1] = at(7, mode.guard_ns / 1600) | at(9, mode.ltf / 2 + 1);
    words[first_user_word] = user_knows_station | user_knows_mcs | user_knows_coding |
                             user_knows_streams | user_has_data | at(8, mode.sta_id) |
                             at(19, mode.coding == fec_coding::ldpc) | at(20, mode.mcs) |
                             at(24, mode.streams - 1);
    return { { radiotap_u_sig, tlv_of({ common, type_one_user, type_mask }) },
             { radiotap_eht, tlv_of(words) } };
}

std::optional<phy_mode> eht_from_radiotap(const radiotap_entries& entries)
{
    if (entries.count(radiotap_eht) == 0) {
        return std::nullopt;
    }
    const auto given = [](std::uint32_t word, std::uint32_t knows, int first, int count) {
        return (word & knows) != 0 ? bit_field(word, first, count) : 0;
    };
    const std::uint32_t common = words_of(entries, radiotap_u_sig, 1)[0];
    const auto words = words_of(entries, radiotap_eht, first_user_word + 1);
    const std::uint32_t user =
        *std::find_if(words.begin() + first_user_word, words.end() - 1, [](auto word) {
            return (word & user_has_data) != 0;
        });
    phy_mode mode{ ppdu_format::eht,
                   (user & user_knows_mcs) != 0 ? bit_field(user, 20, 4) : -1,
                   20 << std::min(4, given(common, u_knows_width, 15, 3)) };
    mode.uplink = given(common, u_knows_uplink, 18, 1) == 1;
    mode.bss_color = given(common, u_knows_color, 19, 6);
    mode.sta_id = given(user, user_knows_station, 8, 11);
    mode.streams = given(user, user_knows_streams, 24, 4) + 1;
    mode.coding = (user & user_knows_coding) != 0 && bit_field(user, 19, 1) == 0
                      ? fec_coding::bcc
                      : fec_coding::ldpc;
    mode.aggregation = entries.count(radiotap_ampdu) > 0;
    set_ltf_and_guard(mode,
                      bit_field(words[1], 9, 2),
                      (words[0] & eht_knows_guard) != 0
                          ? std::optional(bit_field(words[1], 7, 2))
                          : std::nullopt);
    return mode;
}

} // namespace gr::wlan
