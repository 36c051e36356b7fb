// SPDX-License-Identifier: GPL-3.0-or-later
#include "formats/dsss/dsss_bits.h"

#include <boost/crc.hpp>

namespace gr::wlan::dsss {
namespace {

constexpr unsigned service_pbcc = 0x08;
//! At 11 Mb/s: LENGTH, which is in microseconds, has room for an octet too many.
constexpr unsigned service_extension = 0x80;

//! SIGNAL is the rate in 100 kb/s.
constexpr int signal_of(int mcs) { return 5 * half_megabits(mcs); }

constexpr int octets_within(int microseconds, int mcs)
{
    return microseconds * half_megabits(mcs) / 16;
}

unsigned header_crc(const header_octets& octets)
{
    boost::crc_optimal<16, 0x1021, 0xFFFF, 0xFFFF, true, true> crc;
    crc.process_bytes(octets.data(), 4);
    return crc.checksum();
}

void store_word(unsigned word, std::uint8_t* octets)
{
    octets[0] = word & 0xff;
    octets[1] = word >> 8;
}

unsigned load_word(const std::uint8_t* octets) { return octets[0] | octets[1] << 8; }

} // namespace

header_octets make_header(int length, int mcs)
{
    const int microseconds = (chips_in(length, mcs) + barker_chips - 1) / barker_chips;
    header_octets octets{};
    octets[0] = signal_of(mcs);
    octets[1] = octets_within(microseconds, mcs) > length ? service_extension : 0;
    store_word(microseconds, &octets[2]);
    store_word(header_crc(octets), &octets[4]);
    return octets;
}

header_fields parse_header(const header_octets& octets, bool short_preamble)
{
    if (header_crc(octets) != load_word(&octets[4])) {
        return { loss::bad_header };
    }
    for (int mcs = short_preamble ? 1 : 0; mcs < 4; ++mcs) {
        if (octets[0] != signal_of(mcs) || (octets[1] & service_pbcc) != 0) {
            continue;
        }
        const bool extended = mcs == 3 && (octets[1] & service_extension) != 0;
        const int length = octets_within(static_cast<int>(load_word(&octets[2])), mcs) -
                           (extended ? 1 : 0);
        if (length < 1 || length > max_psdu_length) {
            return { loss::bad_header };
        }
        return { std::nullopt, mcs, length };
    }
    return { loss::unsupported };
}

std::vector<std::uint8_t> packet_octets(span<const std::uint8_t> psdu,
                                        const phy_mode& mode)
{
    const preamble_kind preamble = preamble_of(mode.short_preamble);
    const header_octets header = make_header(static_cast<int>(psdu.size()), mode.mcs);
    std::vector<std::uint8_t> octets(preamble.symbols() / 8, 0xff * preamble.sync_bit);
    store_word(preamble.sfd, &octets[preamble.sync_bits / 8]);
    octets.insert(octets.end(), header.begin(), header.end());
    octets.insert(octets.end(), psdu.begin(), psdu.end());
    return octets;
}

scrambler::scrambler(unsigned seed)
{
    for (int bit = 0; bit < 7; ++bit) {
        d_history |= (seed >> bit & 1) << (6 - bit);
    }
}

void scrambler::scramble(span<std::uint8_t> octets)
{
    // The nearer tap is four bits back, so four bits can go at a time.
    const auto next = [this](unsigned plain) {
        const unsigned sent = (plain ^ d_history ^ d_history >> 3) & 15;
        d_history = d_history >> 4 | sent << 3;
        return sent;
    };
    for (std::uint8_t& octet : octets) {
        const unsigned low = next(octet);
        octet = low | next(octet >> 4) << 4;
    }
}

void scrambler::descramble(span<std::uint8_t> octets)
{
    for (std::uint8_t& octet : octets) {
        const unsigned sent = d_history | octet << 7;
        d_history = octet >> 1;
        octet = (sent ^ sent >> 3 ^ sent >> 7) & 0xff;
    }
}

int scrambler::seed_before(unsigned state, const preamble_kind& preamble)
{
    state &= 127;
    for (int bit = preamble.symbols() - 1; bit >= 0; --bit) {
        const unsigned plain = bit < preamble.sync_bits
                                   ? preamble.sync_bit
                                   : preamble.sfd >> (bit - preamble.sync_bits);
        state = state >> 1 | ((plain ^ state ^ state >> 4) & 1) << 6;
    }
    return static_cast<int>(state);
}

} // namespace gr::wlan::dsss
