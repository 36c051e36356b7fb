// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/api.h>
#include <gnuradio/wlan/mac/channel_numbers.h>
#include <gnuradio/wlan/span.h>

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

/*! \file
 * Beacons, data frames and QoS data frames. Each comes with its FCS, ready to be a PSDU.
 */

namespace gr::wlan {

struct WLAN_API mac_address {
    std::array<std::uint8_t, 6> octets{};

    /*!
     * Reads "02:00:00:00:00:01", in either case, with colons, hyphens, dots or nothing.
     * \param name What to call it in an error message.
     */
    static mac_address parse(const std::string& text, const char* name = "the address");
    std::string to_string() const;

    //! Whether it names a group of stations, as the broadcast address does.
    bool is_group() const { return (octets[0] & 1) != 0; }

    bool operator==(const mac_address& other) const { return octets == other.octets; }
    bool operator!=(const mac_address& other) const { return octets != other.octets; }
};

inline constexpr mac_address broadcast_address = { { 255, 255, 255, 255, 255, 255 } };
//! A locally administered address, which belongs to no maker.
inline constexpr mac_address default_address = { { 2, 0, 0, 0, 0, 1 } };

//! Sequence numbers run from 0 to this, and then start again.
inline constexpr int max_sequence = 4095;

//! The To DS and From DS bits, which decide the order of the addresses.
enum class frame_direction {
    direct, //!< From station to station.
    to_ap,
    from_ap
};

//! Reads "direct", "to_ap" or "from_ap".
WLAN_API frame_direction parse_direction(const std::string& text);

struct WLAN_API data_frame_fields {
    mac_address destination = broadcast_address;
    mac_address source = default_address;
    mac_address bssid = default_address;
    frame_direction direction = frame_direction::direct;
    int sequence = 0;
    //! The traffic identifier, 0 to 15, makes it a QoS data frame, which asks for no ACK.
    std::optional<int> tid;
    //! Puts an LLC/SNAP header with this type, 0x0600 to 0xffff, ahead of the payload.
    std::optional<int> ethertype;

    void validate() const;
    //! The station that takes the frame off the air: address 1.
    mac_address receiver() const;
};

//! A data or QoS data frame around \p payload, of at most 65535 octets in all.
WLAN_API std::vector<std::uint8_t> data_frame(span<const std::uint8_t> payload,
                                              const data_frame_fields& fields = {});

struct WLAN_API beacon_fields {
    std::string ssid = "gr-wlan"; //!< Up to 32 octets.
    //! The primary channel. Cards go by it, so it must be the radio's.
    int channel = 6;
    mac_address bssid = default_address;
    int sequence = 0;
    int interval = 100;          //!< Between beacons, in units of 1024 us.
    std::uint64_t timestamp = 0; //!< In microseconds.
    double band = 0;             //!< In GHz, as for channel_frequency().
    int bandwidth = 20;          //!< Of the network in MHz: up to 160 at 5 GHz.
    bool vht = false;            //!< An 802.11ac network, as any of 80 or 160 MHz is.

    void validate() const;
};

/*!
 * The beacon of an open 802.11n or 802.11ac network, or at 6 GHz an 802.11ax one. Send it
 * as non-HT at 6 Mb/s.
 * \param elements Further elements, each with its ID and length, to go at the end.
 */
WLAN_API std::vector<std::uint8_t> beacon_frame(const beacon_fields& fields = {},
                                                span<const std::uint8_t> elements = {});

} // namespace gr::wlan
