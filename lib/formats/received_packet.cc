// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/formats/received_packet.h>

namespace gr::wlan {
namespace {

//! In the order of `loss`.
constexpr std::pair<const char*, std::uint64_t receiver_counts::*> loss_counts[] = {
    { "bad_fcs", &receiver_counts::bad_fcs },
    { "bad_header", &receiver_counts::bad_header },
    { "cut_short", &receiver_counts::cut_short },
    { "overrun", &receiver_counts::overrun },
    { "more_streams", &receiver_counts::more_streams },
    { "too_wide", &receiver_counts::too_wide },
    { "vht", &receiver_counts::vht },
    { "unsupported", &receiver_counts::unsupported },
    { "soundings", &receiver_counts::soundings },
};

} // namespace

std::uint64_t& receiver_counts::operator[](loss reason)
{
    return this->*loss_counts[static_cast<int>(reason)].second;
}

std::vector<std::pair<const char*, std::uint64_t>> receiver_counts::named() const
{
    std::vector<std::pair<const char*, std::uint64_t>> all{ { "frames", frames } };
    for (const auto& [name, member] : loss_counts) {
        all.emplace_back(name, this->*member);
    }
    return all;
}

} // namespace gr::wlan
