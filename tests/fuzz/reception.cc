// SPDX-License-Identifier: GPL-3.0-or-later

#include "fuzz/reception.h"

#include <gnuradio/gr_complex.h>
#include <gnuradio/wlan/coding/crc.h>

#include <cmath>
#include <map>

namespace gr::wlan::test {
namespace {

//! Making a receiver takes longer than most inputs do, and flush() leaves it as new.
stream_receiver& kept_receiver(const receiver_options& o, int oversample)
{
    constexpr std::size_t most_kept = 32;
    static std::map<std::vector<int>, stream_receiver> receivers;
    const std::vector<int> key = { o.bandwidth,   o.bad_fcs,        o.constellation,
                                   o.split_ampdu, o.max_iterations, o.antennas,
                                   o.header_only, o.threads,        oversample };
    if (receivers.size() == most_kept && receivers.count(key) == 0) {
        receivers.clear();
    }
    return receivers.try_emplace(key, o, oversample).first->second;
}

struct reception {
    std::vector<received_packet> packets; //!< Their starts count from this recording's.
    std::map<std::string, std::uint64_t> counts;
};

reception receive_in_pieces(stream_receiver& receiver,
                            const std::vector<samples>& air,
                            std::size_t piece)
{
    const std::int64_t origin = receiver.position();
    const receiver_counts before = receiver.counts();
    reception result;
    const auto keep = [&](std::vector<received_packet> found) {
        for (received_packet& packet : found) {
            packet.start -= origin;
            result.packets.push_back(std::move(packet));
        }
    };
    std::vector<const gr_complex*> rows(air.size());
    for (std::size_t at = 0; at < air[0].size(); at += piece) {
        std::transform(air.begin(), air.end(), rows.begin(), [&](const samples& row) {
            return &row[at];
        });
        keep(receiver.process(rows, std::min(piece, air[0].size() - at)));
    }
    keep(receiver.flush());
    for (const auto& [name, count] : receiver.counts().named()) {
        result.counts[name] = count;
    }
    for (const auto& [name, count] : before.named()) {
        result.counts[name] -= count;
    }
    return result;
}

void check_packet(const received_packet& packet, const receiver_options& options)
{
    ASSERT_NO_THROW(packet.mode.validate());
    ASSERT_LE(packet.mode.bandwidth, options.bandwidth);
    if (packet.psdu.empty()) {
        ASSERT_TRUE(options.header_only);
    } else {
        ASSERT_LE(packet.mode.n_ss(), options.antennas);
        ASSERT_LE(packet.psdu.size(), static_cast<std::size_t>(packet.mode.max_length()));
        ASSERT_TRUE(packet.fcs_ok || options.bad_fcs);
    }
    if (!packet.mode.aggregation) {
        ASSERT_EQ(packet.fcs_ok, fcs_ok(packet.psdu));
    }
    for (const double value :
         { packet.power, packet.snr, packet.evm, packet.cfo, packet.iterations }) {
        ASSERT_TRUE(std::isfinite(value)) << value;
    }
    ASSERT_EQ(packet.csi.size(), packet.csi_tones.size() * packet.mode.n_sts());
    ASSERT_EQ(packet.csi_raw.size(), packet.csi.size() * options.antennas);
    for (const samples* values : { &packet.csi,
                                   &packet.csi_raw,
                                   &packet.impulse_response,
                                   &packet.constellation }) {
        for (const gr_complex value : *values) {
            ASSERT_TRUE(std::isfinite(value.real()) && std::isfinite(value.imag()));
        }
    }
}

//! A packet's frames share its start. One that failed may succeed when timed afresh.
bool may_follow(const received_packet& earlier, const received_packet& later)
{
    const std::int64_t step = later.start - earlier.start;
    const int preamble = std::min(5 * earlier.mode.bandwidth, 1000);
    return step == 0 || step >= preamble ||
           (step > -preamble && !earlier.fcs_ok && later.fcs_ok);
}

void check_reception(const reception& found, const receiver_options& options)
{
    const std::vector<received_packet>& packets = found.packets;
    std::uint64_t good = 0;
    for (std::size_t i = 0; i < packets.size(); ++i) {
        ASSERT_NO_FATAL_FAILURE(check_packet(packets[i], options));
        ASSERT_TRUE(i == 0 || may_follow(packets[i - 1], packets[i]))
            << "a packet is delivered twice, or out of order";
        good += packets[i].fcs_ok ? 1 : 0;
    }
    ASSERT_TRUE(!options.split_ampdu || found.counts.at("frames") == good);
}

bool is_same_packet(const received_packet& a, const received_packet& b)
{
    return a.psdu == b.psdu && a.mode == b.mode && a.start == b.start && a.snr == b.snr;
}

} // namespace

std::vector<received_packet> checked_reception(const std::vector<samples>& air,
                                               const receiver_options& options,
                                               int oversample,
                                               std::size_t piece)
{
    receiver_options one_thread = options;
    one_thread.threads = 1;
    const reception whole =
        receive_in_pieces(kept_receiver(one_thread, oversample), air, air[0].size());
    check_reception(whole, options);

    const reception cut =
        receive_in_pieces(kept_receiver(options, oversample), air, piece);
    EXPECT_EQ(cut.counts, whole.counts);
    EXPECT_TRUE(std::equal(whole.packets.begin(),
                           whole.packets.end(),
                           cut.packets.begin(),
                           cut.packets.end(),
                           is_same_packet))
        << "the result depends on how the stream is cut";
    return whole.packets;
}

} // namespace gr::wlan::test
