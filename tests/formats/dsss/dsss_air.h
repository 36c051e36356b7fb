// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/dsss/dsss_bits.h"
#include "support/testing.h"

#include <gnuradio/gr_complex.h>
#include <gnuradio/wlan/coding/crc.h>
#include <gnuradio/wlan/formats/data_encoder.h>
#include <gnuradio/wlan/receive/stream_receiver.h>
#include <gnuradio/wlan/transmit/resampling_modulator.h>

/*! \file
 * What the tests of 802.11b share.
 */

namespace gr::wlan::test {

using dsss::dsss_mode;

inline std::vector<phy_mode> dsss_modes()
{
    return { dsss_mode(0),       dsss_mode(1),       dsss_mode(2),      dsss_mode(3),
             dsss_mode(1, true), dsss_mode(2, true), dsss_mode(3, true) };
}

//! A packet around \p psdu whose header is \p header, true or not.
inline samples dsss_with_header(const dsss::header_octets& header,
                                const octets& psdu,
                                const phy_mode& mode)
{
    const dsss::preamble_kind preamble = dsss::preamble_of(mode.short_preamble);
    octets bits = dsss::packet_octets(psdu, mode);
    std::copy(header.begin(), header.end(), &bits[preamble.symbols() / 8]);
    dsss::scrambler(preamble.seed).scramble(bits);
    samples packet(waveform_size(psdu.size(), mode, {}));
    ppdu_modulator().modulate(
        { bits.data(), 8 * bits.size() }, psdu.size(), mode, packet);
    return packet;
}

//! \p header with a right CRC, worked out bit by bit.
inline dsss::header_octets with_dsss_crc(dsss::header_octets header)
{
    unsigned crc = 0xffff;
    for (int bit = 0; bit < 32; ++bit) {
        crc = crc >> 1 ^ ((crc ^ header[bit / 8] >> bit % 8) & 1) * 0x8408;
    }
    header[4] = ~crc & 0xff;
    header[5] = ~crc >> 8 & 0xff;
    return header;
}

//! The name of each file of other people's, with what it holds.
inline std::vector<std::pair<std::string, json>> dsss_files(const std::string& prefix)
{
    const json index = json::load(outside_file("dsss/expected.json"));
    std::vector<std::pair<std::string, json>> files;
    for (const std::string& name : index.keys()) {
        if (name.rfind(prefix, 0) == 0) {
            files.emplace_back(outside_file("dsss/" + name), index[name]);
        }
    }
    return files;
}

inline phy_mode dsss_mode_of(const json& packet)
{
    const float rate = packet["rate"].real();
    return dsss_mode(rate == 11 ? 3
                     : rate > 5 ? 2
                                : static_cast<int>(rate) - 1,
                     packet["short_preamble"].flag());
}

} // namespace gr::wlan::test
