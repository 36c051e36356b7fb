// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/formats/mode.h>

/*! \file
 * The sizes of an 802.11b packet: SYNC, SFD, the header and the PSDU.
 */

namespace gr::wlan::dsss {

inline constexpr double chip_rate = 11e6;
inline constexpr int max_psdu_length = 4095;

inline constexpr int barker_chips = 11;
inline constexpr int cck_chips = 8;
//! At 20 MS/s. A Barker symbol lasts a microsecond.
inline constexpr int barker_samples = 20;
inline constexpr double samples_per_chip = double{ barker_samples } / barker_chips;
//! The samples for which the transmitter's pulse rings at each end of a packet.
inline constexpr int ringing_samples = 15;

inline constexpr int sfd_bits = 16;
inline constexpr int header_length = 6; //!< Octets.

//! An MCS is 0 to 3, for 1, 2, 5.5 and 11 Mb/s.
constexpr bool is_cck(int mcs) { return mcs >= 2; }
constexpr int symbol_bits(int mcs) { return 1 << mcs; }
constexpr int symbol_chips(int mcs) { return is_cck(mcs) ? cck_chips : barker_chips; }
constexpr int symbols_in(int octets, int mcs) { return 8 * octets / symbol_bits(mcs); }
constexpr int chips_in(int octets, int mcs)
{
    return symbols_in(octets, mcs) * symbol_chips(mcs);
}
//! In units of 500 kb/s.
constexpr int half_megabits(int mcs) { return 2 * 8 * barker_chips / chips_in(1, mcs); }

struct preamble_kind {
    int sync_bits;
    unsigned sync_bit; //!< What SYNC repeats, before scrambling.
    unsigned sfd;
    int header_mcs;
    int seed; //!< The one that the standard gives.

    //! The symbols, and so the microseconds, of SYNC and SFD.
    constexpr int symbols() const { return sync_bits + sfd_bits; }
    //! The same with the header.
    constexpr int symbols_to_psdu() const
    {
        return symbols() + symbols_in(header_length, header_mcs);
    }
};

constexpr preamble_kind preamble_of(bool is_short)
{
    return is_short ? preamble_kind{ 56, 0, 0x05CF, 1, 108 }
                    : preamble_kind{ 128, 1, 0xF3A0, 0, 27 };
}

inline phy_mode dsss_mode(int mcs, bool short_preamble = false)
{
    phy_mode mode{ ppdu_format::dsss, mcs, 20, fec_coding::bcc };
    mode.short_preamble = short_preamble;
    return mode;
}

inline int packet_chips(int length, const phy_mode& mode)
{
    return preamble_of(mode.short_preamble).symbols_to_psdu() * barker_chips +
           chips_in(length, mode.mcs);
}

//! At 20 MS/s, without the ringing.
inline int packet_samples(int length, const phy_mode& mode)
{
    return (packet_chips(length, mode) * barker_samples + barker_chips - 1) /
           barker_chips;
}

} // namespace gr::wlan::dsss
