// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/api.h>
#include <gnuradio/wlan/span.h>

#include <cstdint>
#include <vector>

/*! \file
 * A-MPDUs: several frames, each with its FCS, in one PSDU. Each frame follows a
 * delimiter that starts on a multiple of four octets.
 */

namespace gr::wlan {

inline constexpr std::size_t ampdu_delimiter_size = 4;
inline constexpr std::size_t max_ampdu_size = 65535;      //!< In HT.
inline constexpr std::size_t max_ampdu_frame_size = 4095; //!< In HT.

//! What a format allows in an A-MPDU. The defaults are HT's.
struct ampdu_limits {
    std::size_t max_size = max_ampdu_size;
    //! At most 16383. Above 4095, a delimiter's length has 14 bits and not 12.
    std::size_t max_frame_size = max_ampdu_frame_size;
    //! From VHT on, every PSDU is an A-MPDU, and EOF delimiters pad it.
    bool eof = false;
};

//! Joins frames into an A-MPDU. Send it in a mode that has `aggregation` set.
class WLAN_API ampdu_builder
{
public:
    /*!
     * \param min_spacing The least distance in octets from one frame's start to the next,
     *                    which empty delimiters make up. A card asks for up to 16 us.
     * \param max_length The most octets in the A-MPDU. Every HT card takes 8191.
     */
    explicit ampdu_builder(int min_spacing = 0,
                           int max_length = max_ampdu_size,
                           const ampdu_limits& limits = {});

    /*!
     * Whether a frame of \p size octets has room behind those added.
     * \throws std::invalid_argument if it would not fit an empty A-MPDU either.
     */
    bool fits(std::size_t size) const;

    //! Adds a frame, which includes its FCS. \throws std::invalid_argument without room.
    void add(span<const std::uint8_t> frame);

    //! The frames added.
    int count() const { return d_count; }

    //! Hands over the A-MPDU and starts an empty one.
    std::vector<std::uint8_t> take();

private:
    std::size_t d_min_spacing;
    std::size_t d_max_length;
    std::size_t d_max_frame_size;
    std::vector<std::uint8_t> d_psdu;
    std::size_t d_next = 0; //!< Where the next frame's delimiter goes.
    int d_count = 0;
};

//! Starts \p psdu afresh as an A-MPDU of \p frame alone, with EOF set: an S-MPDU.
WLAN_API void make_single_mpdu(span<const std::uint8_t> frame,
                               std::vector<std::uint8_t>& psdu);

//! Pads an A-MPDU to \p size octets: zeros to a multiple of four, EOF delimiters, zeros.
WLAN_API void add_eof_padding(std::vector<std::uint8_t>& psdu, std::size_t size);

//! Whether \p octets begin with a sound delimiter that has EOF set.
WLAN_API bool starts_with_eof(span<const std::uint8_t> octets);

//! A frame found in an A-MPDU.
struct ampdu_frame {
    span<const std::uint8_t> octets; //!< With the FCS; a view of the PSDU.
    bool fcs_ok = false;
};

/*!
 * The frames of an A-MPDU, in order, damaged ones included. Any octets are accepted.
 *
 * After a damaged delimiter the search goes on at every fourth octet. The frame behind
 * that delimiter is returned too, if its FCS shows it to be whole.
 */
WLAN_API std::vector<ampdu_frame> split_ampdu(span<const std::uint8_t> psdu);
WLAN_API std::vector<ampdu_frame> split_ampdu(span<const std::uint8_t> psdu,
                                              const ampdu_limits& limits);

} // namespace gr::wlan
