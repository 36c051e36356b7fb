// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/blocks/ofdma_transmitter.h>

#include "base/checks.h"
#include "blocks/frame_metadata.h"
#include "blocks/psdu.h"

#include <gnuradio/wlan/transmit/resampling_modulator.h>

#include <algorithm>

namespace gr::wlan {
namespace {

//! The mode of each user, with its RU.
std::vector<phy_mode> stations_of(const phy_mode& mode,
                                  const std::vector<int>& allocation,
                                  const std::vector<int>& sta_ids)
{
    auto units =
        allocated_units(mode.bandwidth, allocation, static_cast<int>(sta_ids.size()));
    units.resize(sta_ids.empty() ? units.size() : sta_ids.size());
    std::vector<phy_mode> stations;
    for (std::size_t index = 0; index < units.size(); ++index) {
        const int sta_id = sta_ids.empty() ? static_cast<int>(index) + 1 : sta_ids[index];
        if (sta_id == no_station) {
            continue;
        }
        if (std::count(sta_ids.begin(), sta_ids.end(), sta_id) > 1) {
            refuse("sta_ids has ", sta_id, " more than once");
        }
        phy_mode& station = stations.emplace_back(mode);
        std::tie(station.ru_size, station.ru_index) = units[index];
        station.sta_id = sta_id;
    }
    return stations;
}

} // namespace

ofdma_transmitter::sptr ofdma_transmitter::make(const phy_mode& mode,
                                                const ofdma_options& ofdma,
                                                const std::vector<int>& sta_ids,
                                                int seed,
                                                bool advance_seed,
                                                const burst_options& options)
{
    return gnuradio::make_block_sptr<ofdma_transmitter>(
        mode, ofdma, sta_ids, seed, advance_seed, options);
}

ofdma_transmitter::ofdma_transmitter(const phy_mode& mode,
                                     const ofdma_options& ofdma,
                                     const std::vector<int>& sta_ids,
                                     int seed,
                                     bool advance_seed,
                                     const burst_options& options)
    : burst_source("ofdma_transmitter", mode.n_sts(), options, seed, advance_seed),
      d_ofdma(ofdma),
      d_stations(stations_of(mode, ofdma.allocation, sta_ids))
{
    // A packet for all of them shows whatever is wrong with the settings.
    std::vector<ofdma_user> users;
    users.reserve(d_stations.size());
    for (const phy_mode& station : d_stations) {
        users.push_back({ { 0 }, station });
    }
    resampling_modulator::check_rate(ofdma_packet(users, ofdma).mode(),
                                     options.sample_rate);
}

const phy_mode& ofdma_transmitter::station_of(const pdu& frame) const
{
    const std::optional<int> sta_id = frame.integer("sta_id");
    std::vector<int> known;
    for (const phy_mode& station : d_stations) {
        if (station.sta_id == sta_id) {
            return station;
        }
        known.push_back(station.sta_id);
    }
    refuse("metadata key sta_id is ",
           sta_id ? std::to_string(*sta_id) : "missing",
           ", but must be ",
           alternatives(known));
}

void ofdma_transmitter::process(pdu& frame)
{
    complete_psdu(frame);
    const phy_mode& station = station_of(frame);
    const bool is_last = frame.flag("last_user").value_or(false);
    const std::optional<int> own_seed = frame.integer("scrambler_seed");
    // The block decides the rest, whatever a receiver has noted about the frame's past.
    pdu own;
    for (const char* key :
         { "mcs", "streams", "coding", "dcm", "aggregation", "ampdu_count" }) {
        if (const pmt::pmt_t value = frame.find(key)) {
            own.set(key, value);
        }
    }
    ofdma_user user{ { frame.octets().begin(), frame.octets().end() },
                     read_mode(own, station),
                     own_seed.value_or(writer().seed()) };
    check_antennas(user.mode);

    std::vector<ofdma_user> users = d_held ? d_held->users() : std::vector<ofdma_user>();
    if (std::any_of(users.begin(), users.end(), [&](const ofdma_user& other) {
            return other.mode.sta_id == station.sta_id;
        })) {
        send_held();
        users.clear();
    }
    users.push_back(std::move(user));
    auto packet = std::make_shared<const ofdma_packet>(std::move(users), d_ofdma);
    if (!d_held) {
        check_tags(frame);
        for (const char* key : { "sta_id", "last_user" }) {
            frame.erase(key);
        }
        d_first_message = frame.to_message();
    }
    if (is_last || packet->users().size() == d_stations.size()) {
        enqueue(pdu(d_first_message), std::move(packet));
        d_held.reset();
    } else {
        d_held = std::move(packet);
    }
    if (!own_seed) {
        writer().take_seed();
    }
}

void ofdma_transmitter::send_held()
{
    enqueue(pdu(d_first_message), d_held);
    d_held.reset();
}

void ofdma_transmitter::release_held()
{
    if (d_held) {
        send_held();
    }
}

void ofdma_transmitter::set_sample_rate(double sample_rate)
{
    resampling_modulator::check_rate(d_stations[0], sample_rate);
    burst_source::set_sample_rate(sample_rate);
}

} // namespace gr::wlan
