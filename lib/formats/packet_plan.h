// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "ofdm/symbol_layout.h"

#include <gnuradio/gr_complex.h>
#include <gnuradio/wlan/coding/data_field.h>
#include <gnuradio/wlan/formats/mode.h>
#include <gnuradio/wlan/mac/ampdu.h>

#include <memory>
#include <optional>

/*! \file
 * An OFDM packet as data. A format writes it, and transmitter and receiver walk it.
 */

namespace gr::wlan {

enum class field_kind {
    short_training,
    legacy_training, //!< L-LTF
    signal,
    stream_training, //!< One symbol of those that give the channel of the data field.
    data,
    extension //!< The last symbol goes on, and carries nothing new.
};

//! One symbol of the preamble, or a run of data symbols. Times are in nanoseconds.
struct packet_field {
    const char* name = "";
    field_kind kind = field_kind::data;
    int period_ns = 0; //!< Of the DFT.
    int guard_ns = 0;
    int symbol_ns = 0;         //!< With the guard. The DFT's output repeats to fill it.
    float scale = 1;           //!< The amplitude of a tone on one chain.
    span<const int> shifts_ns; //!< The cyclic shift of each chain.
    span<const gr_complex> rotation; //!< A factor for each 20 MHz, or none.

    //! Outside the data: what is sent. It is repeated if the packet is wider.
    spectrum tones = {};
    //! A factor for each chain, such as a column of the matrix P, or none.
    std::vector<gr_complex> factors = {};

    //! Whether all chains take the first factor on the pilot tones.
    bool shared_pilots = false;
    //! Whether each user's tones take its gain, and are sent on its own chains only.
    bool by_user = false;

    int n_symbols = 1;
    int first_symbol = 0; //!< In the data: how many data symbols came before.
    int start_ns = 0;     //!< Set by packet_plan::add().

    int end_ns() const { return start_ns + n_symbols * symbol_ns; }
    gr_complex factor(int chain) const { return factors.empty() ? 1 : factors[chain]; }
};

//! One PSDU's share of the data field.
struct user_plan {
    phy_mode mode;
    symbol_layout layout;
    data_sizes sizes;
    std::optional<ampdu_limits> ampdu = {}; //!< Set if the PSDU is an A-MPDU.
    std::optional<int> sta_id = {};         //!< Set in a packet for several users.
    float gain = 1;                         //!< See packet_field::by_user.
};

//! The samples in \p ns nanoseconds at \p bandwidth MS/s.
constexpr int samples_in(int ns, int bandwidth)
{
    return static_cast<int>(std::int64_t{ ns } * bandwidth / 1000);
}

struct packet_plan {
    int bandwidth = 20; //!< MHz
    int n_chains = 1;
    int l_length = 0; //!< The LENGTH in L-SIG.
    std::vector<packet_field> fields;
    std::vector<user_plan> users;

    int duration_ns() const { return fields.empty() ? 0 : fields.back().end_ns(); }

    //! Puts \p field at the end.
    packet_field& add(packet_field field)
    {
        field.start_ns = duration_ns();
        return fields.emplace_back(std::move(field));
    }

    //! The first run of data symbols. A sounding packet has one too, with no symbols.
    const packet_field& data_field() const;
};

/*!
 * The plan of a packet for one user.
 * \throws std::invalid_argument for a bad mode or length, or a format that is not OFDM.
 */
std::shared_ptr<const packet_plan> plan_of(std::int64_t length, const phy_mode& mode);

//! The layout of that user's data symbols, which does not depend on the length.
symbol_layout layout_of(const phy_mode& mode);

} // namespace gr::wlan
