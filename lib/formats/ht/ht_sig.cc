// SPDX-License-Identifier: GPL-3.0-or-later

#include "formats/ht/ht_sig.h"

#include "base/checks.h"
#include "formats/signal_symbols.h"

#include <gnuradio/wlan/formats/signal_fields.h>

// IEEE 802.11-2020 19.3.9.4.4

namespace gr::wlan {

std::uint8_t ht_sig_crc(std::uint64_t field) { return signal_crc(field, 34); }

// IEEE 802.11-2020 19.3.9.4.3
std::uint64_t ht_sig_bits(std::int64_t length, const phy_mode& mode)
{
    mode.validate(length);
    if (!mode.is_ht()) {
        refuse(
            "format is \"", to_string(mode.format), "\", but only \"ht\" has an HT-SIG");
    }
    const std::uint64_t field =
        at_bit(0, mode.mcs) | at_bit(7, mode.bandwidth == 40) | at_bit(8, length) |
        at_bit(24, mode.smoothing) | at_bit(25, 1) /* not sounding */ |
        at_bit(26, 1) /* reserved */ | at_bit(27, mode.aggregation) |
        at_bit(28, mode.stbc) | at_bit(30, mode.coding == fec_coding::ldpc) |
        at_bit(31, mode.short_gi);
    return field | at_bit(34, ht_sig_crc(field));
}

std::vector<spectrum> ht_sig_symbols(std::uint64_t bits)
{
    // By their axis a receiver tells them from data.
    return signal_symbols(bits, 1, { imaginary_axis, imaginary_axis });
}

header_verdict parse_ht_sig(std::uint64_t bits)
{
    const auto flag = [&](int bit) { return bit_field(bits, bit, 1) == 1; };
    const phy_mode mode{ ppdu_format::ht,
                         bit_field(bits, 0, 7),
                         flag(7) ? 40 : 20,
                         flag(30) ? fec_coding::ldpc : fec_coding::bcc,
                         bit_field(bits, 28, 2),
                         flag(31),
                         flag(24),
                         flag(27) };
    const int length = bit_field(bits, 8, 16);
    if (bit_field(bits, 34, 8) != ht_sig_crc(bits) || !flag(26) || mode.mcs > 76) {
        return { 0, loss::bad_header };
    }
    if (mode.mcs >= 32 || length == 0 || bit_field(bits, 32, 2) != 0) {
        return { 0, loss::unsupported };
    }
    try {
        return { 0, {}, plan_of(length, mode), ht_sig_symbols(bits) };
    } catch (const std::invalid_argument&) {
        return { 0, loss::bad_header }; // No such STBC, or longer than any packet.
    }
}

} // namespace gr::wlan
