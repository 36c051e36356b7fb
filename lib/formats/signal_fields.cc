// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/formats/signal_fields.h>

#include "base/checks.h"

#include <boost/crc.hpp>
#include <gnuradio/wlan/formats/data_encoder.h>

namespace gr::wlan {

ppdu_timing ppdu_timing::from_mode(std::int64_t length, const phy_mode& mode)
{
    ppdu_timing timing;
    timing.n_sym = data_symbols(length, mode);
    const int per_microsecond = mode.bandwidth;
    const int data_samples =
        timing.n_sym * (mode.short_gi ? 72 : 80) * mode.bandwidth / 20;
    if (!mode.is_ht()) {
        timing.l_length = static_cast<int>(length);
        timing.n_samples = 20 * per_microsecond + data_samples;
        return timing;
    }
    timing.n_ltf = mode.n_sts() == 3 ? 4 : mode.n_sts();
    timing.n_samples = (32 + 4 * timing.n_ltf) * per_microsecond + data_samples;
    // L-SIG covers the packet with symbols of 4 us, which hold 3 octets at 6 Mb/s.
    const int long_symbols = mode.short_gi ? (9 * timing.n_sym + 9) / 10 : timing.n_sym;
    timing.l_length = 3 * (3 + timing.n_ltf + long_symbols) - 3;
    if (timing.l_length > 4095) {
        refuse("PSDU length is ",
               length,
               ", which at mcs ",
               mode.mcs,
               " lasts ",
               (timing.n_samples + per_microsecond - 1) / per_microsecond,
               " us, but L-SIG can announce at most 5484 us");
    }
    return timing;
}

std::uint32_t l_sig_bits(int mcs, int length)
{
    phy_mode::non_ht(mcs).validate(length);
    constexpr std::uint32_t rate_bits[] = { 0b1011, 0b1111, 0b1010, 0b1110,
                                            0b1001, 0b1101, 0b1000, 0b1100 };
    const std::uint32_t field = rate_bits[mcs] | length << 5;
    return field | __builtin_parity(field) << 17;
}

std::uint8_t ht_sig_crc(std::uint64_t field)
{
    // The remainder is reflected because its highest bit is sent first.
    boost::crc_basic<8> crc(0x07, 0xff, 0xff, false, true);
    for (int bit = 0; bit < 34; ++bit) {
        crc.process_bit(((field >> bit) & 1) != 0);
    }
    return crc.checksum();
}

std::uint64_t ht_sig_bits(std::int64_t length, const phy_mode& mode)
{
    mode.validate(length);
    if (!mode.is_ht()) {
        refuse("format is \"non_ht\", but only \"ht\" has an HT-SIG");
    }
    const auto at = [](int bit, std::uint64_t value) { return value << bit; };
    const std::uint64_t field =
        at(0, mode.mcs) | at(7, mode.bandwidth == 40) | at(8, length) |
        at(24, mode.smoothing) | at(25, 1) /* not sounding */ | at(26, 1) /* reserved */ |
        at(27, mode.aggregation) | at(28, mode.stbc) |
        at(30, mode.coding == fec_coding::ldpc) | at(31, mode.short_gi);
    return field | at(34, ht_sig_crc(field));
}

} // namespace gr::wlan
