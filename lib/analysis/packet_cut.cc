// SPDX-License-Identifier: GPL-3.0-or-later

#include "analysis/packet_cut.h"

#include "receive/packet_decoder.h"
#include "receive/packet_search.h"

#include <algorithm>
#include <array>

namespace gr::wlan {
namespace {

std::vector<gr_complex> resampled_whole(resampler& filter, span<const gr_complex> samples)
{
    std::vector<gr_complex> output = filter.process(samples);
    const std::vector<gr_complex> end = filter.flush();
    output.insert(output.end(), end.begin(), end.end());
    return output;
}

//! Silence stands in for the data, so the decoder soon comes to its end.
std::shared_ptr<const packet_plan> plan_from(packet_decoder& decoder,
                                             sample_store& samples)
{
    packet_decoder::result result;
    while (std::holds_alternative<std::monostate>(result)) {
        samples.pad_to(decoder.needed());
        result = decoder.step();
    }
    const auto* packet = std::get_if<tracked_packet>(&result);
    return packet != nullptr ? packet->plan : nullptr;
}

} // namespace

double packet_cut::power_of(int input) const
{
    return energy_of(&inputs[input][std::lround(start)], length) /
           static_cast<double>(length);
}

int packet_cut::strongest_input() const
{
    int best = 0;
    for (int input = 1; input < n_inputs(); ++input) {
        best = power_of(input) > power_of(best) ? input : best;
    }
    return best;
}

packet_cut
interpolated(const packet_cut& cut, double rate_out, double offset, double width)
{
    // Kaiser's rule for 80 dB, between the channel's edge and the first image of it.
    const double rate = std::min(cut.rate, rate_out);
    const double length = 5 / std::max(0.04, 1 - width / rate);
    resampler filter(cut.rate, rate_out, { rate, std::max(length, 16.0), 8 }, offset);
    packet_cut result{ {},
                       rate_out,
                       cut.start / filter.step(),
                       static_cast<int>(cut.length / filter.step()),
                       cut.power,
                       cut.before,
                       cut.after };
    for (const std::vector<gr_complex>& samples : cut.inputs) {
        result.inputs.push_back(resampled_whole(filter, samples));
    }
    return result;
}

std::shared_ptr<const packet_plan>
read_plan(const packet_cut& cut, int bandwidth, const stream_rates& rates)
{
    constexpr double longest_headers_us = 400; // With HE-SIG-B for 74 users.
    resampler filter(cut.rate, rates.channel_rate, rates.offset);
    const double wanted = cut.start + longest_headers_us * bandwidth * filter.step();
    const auto count = static_cast<std::size_t>(std::min<double>(wanted, cut.size()));
    std::vector<std::vector<gr_complex>> heads;
    std::array<const gr_complex*, max_antennas> rows{};
    for (int input = 0; input < cut.n_inputs(); ++input) {
        rows[input] = heads
                          .emplace_back(resampled_whole(
                              filter, { cut.inputs[input].data(), count }))
                          .data();
    }

    packet_search search(bandwidth, cut.n_inputs());
    const int margin = 2 * search.reach();
    sample_store samples(cut.n_inputs());
    samples.restart(-2 * margin);
    samples.pad_to(0);
    samples.append({ rows.data(), heads.size() }, heads[0].size());
    samples.pad_to(samples.end() + 4 * margin);
    search.restart(-margin);

    receiver_options options;
    options.bandwidth = bandwidth;
    options.antennas = cut.n_inputs();
    packet_decoder decoder(options);
    const int reach = 2 * bandwidth; // 2 us
    while (const std::optional<search_result> found =
               search.next(samples, samples.end())) {
        const std::optional<packet_lock>& lock = found->lock;
        if (lock && std::abs(lock->time_zero - cut.start / filter.step()) < reach) {
            decoder.begin({ &samples, bandwidth, lock->time_zero, lock->carrier }, false);
            return plan_from(decoder, samples);
        }
    }
    return nullptr;
}

} // namespace gr::wlan
