// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/receive/resampling_receiver.h>

#include "base/checks.h"
#include "formats/sample_rows.h"
#include "formats/single_carrier_format.h"
#include "receive/receiver_bank.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace gr::wlan {
namespace {

//! The samples that are resampled at a time, few enough to stay in the cache.
constexpr std::size_t resampling_slice = 16384;

bool is_slow_channel(int bandwidth) { return bandwidth == 5 || bandwidth == 10; }

receiver_options at_full_clock(receiver_options options)
{
    options.bandwidth = is_slow_channel(options.bandwidth) ? 20 : options.bandwidth;
    return options;
}

stream_rates filled_in(stream_rates rates, int bandwidth)
{
    if (rates.channel_rate == 0) {
        rates.channel_rate = stream_rates::usual_channel_rate(bandwidth);
    }
    rates.sample_rate = rates.sample_rate == 0 ? rates.channel_rate : rates.sample_rate;
    return rates;
}

//! A fractionally spaced equaliser loses nothing, wherever in a chip the samples fall.
int oversample_for(const receiver_options& options, const stream_rates& rates)
{
    int most = rates.sample_rate > 1.1 * rates.channel_rate ? 2 : 1;
    for (const format_rules* rules : formats_to_receive(at_full_clock(options))) {
        const single_carrier_format* own = rules->single_carrier();
        most = std::min(most, own != nullptr ? own->receiver_oversample() : 1);
    }
    return most;
}

resampler resampler_for(const stream_rates& rates, int oversample = 1)
{
    if (oversample > 1) {
        resampler_for(rates); // The limits are the same.
        const double rate = oversample * rates.channel_rate;
        const double given =
            std::abs(rates.sample_rate / rate - 1) < 1e-6 ? rate : rates.sample_rate;
        return { given, rate, { std::min(given, rate), 38, 5.1 }, rates.offset };
    }
    // The receiver tracks 40 ppm between two clocks, so a rounding error needs no filter.
    const bool is_near = std::abs(rates.sample_rate / rates.channel_rate - 1) < 1e-6;
    return { is_near ? rates.channel_rate : rates.sample_rate,
             rates.channel_rate,
             rates.offset };
}

double clock_scale_of(const stream_rates& rates, int bandwidth)
{
    const int width = at_full_clock({ bandwidth }).bandwidth;
    return rates.channel_rate / stream_rates::usual_channel_rate(width);
}

//! From the channel's samples and clock to the stream's.
void rescale(received_packet& packet, double step, double clock_scale)
{
    packet.start = std::llround(static_cast<double>(packet.start) * step);
    packet.n_samples = static_cast<int>(std::lround(packet.n_samples * step));
    packet.cfo *= clock_scale;
    packet.tone_spacing *= clock_scale;
}

} // namespace

double stream_rates::usual_channel_rate(int bandwidth)
{
    return is_slow_channel(bandwidth) ? bandwidth * 1e6 : channel_sample_rate(bandwidth);
}

resampling_receiver::resampling_receiver(const receiver_options& options,
                                         const stream_rates& rates)
    : d_bandwidth(options.bandwidth),
      d_oversample(oversample_for(options, filled_in(rates, d_bandwidth))),
      d_receiver(at_full_clock(options), d_oversample),
      d_rates(filled_in(rates, d_bandwidth)),
      d_resamplers(options.antennas, resampler_for(d_rates, d_oversample))
{
}

double resampling_receiver::clock_scale() const
{
    return clock_scale_of(d_rates, d_bandwidth);
}

void resampling_receiver::collect(std::vector<received_packet> found,
                                  std::vector<received_packet>& all)
{
    for (received_packet& packet : found) {
        packet.start -= d_resampled_break;
        rescale(packet, d_resamplers[0].step(), clock_scale());
        packet.start += d_break;
        all.push_back(std::move(packet));
    }
}

//! Gives the receiver the output that \p next_of_antenna takes from each resampler.
template <typename Step>
void resampling_receiver::feed(const Step& next_of_antenna,
                               std::vector<received_packet>& all)
{
    std::array<std::vector<std::complex<float>>, max_antennas> outputs;
    std::array<const std::complex<float>*, max_antennas> rows{};
    for (std::size_t antenna = 0; antenna < d_resamplers.size(); ++antenna) {
        outputs[antenna] = next_of_antenna(antenna);
        rows[antenna] = outputs[antenna].data();
    }
    collect(d_receiver.process({ rows.data(), d_resamplers.size() }, outputs[0].size()),
            all);
}

std::vector<received_packet>
resampling_receiver::process(span<const std::complex<float>> samples)
{
    const sample_rows rows = sample_rows::split(samples, d_resamplers.size());
    return process(rows.pointers(), rows.count());
}

std::vector<received_packet>
resampling_receiver::process(span<const std::complex<float>* const> antennas,
                             std::size_t count)
{
    check_size("the input", antennas.size(), d_resamplers.size(), "antennas");
    std::vector<received_packet> packets;
    d_position += static_cast<std::int64_t>(count);
    if (d_resamplers[0].step() == 1 && d_rates.offset == 0) {
        collect(d_receiver.process(antennas, count), packets);
        return packets;
    }
    const sample_rows rows(antennas, count);
    for (std::size_t done = 0; done < count; done += resampling_slice) {
        const sample_rows slice = rows.slice(done, resampling_slice);
        const auto next_slice = [&](std::size_t antenna) {
            return d_resamplers[antenna].process(slice[antenna]);
        };
        feed(next_slice, packets);
    }
    return packets;
}

std::vector<received_packet> resampling_receiver::flush()
{
    std::vector<received_packet> packets;
    feed([&](std::size_t antenna) { return d_resamplers[antenna].flush(); }, packets);
    collect(d_receiver.flush(), packets);
    d_break = d_position;
    d_resampled_break = d_receiver.position();
    return packets;
}

std::vector<received_packet> resampling_receiver::set_rates(const stream_rates& rates)
{
    const stream_rates next = filled_in(rates, d_bandwidth);
    const resampler filter =
        resampler_for(next, d_oversample); // A refusal leaves everything as it was.
    std::vector<received_packet> packets = flush();
    d_rates = next;
    d_resamplers.assign(d_resamplers.size(), filter);
    return packets;
}

std::vector<received_packet> receive(span<const std::complex<float>> samples,
                                     const receiver_options& options,
                                     const stream_rates& rates)
{
    const stream_rates given = filled_in(rates, options.bandwidth);
    if (oversample_for(options, given) > 1) {
        resampling_receiver receiver(options, rates);
        std::vector<received_packet> packets = receiver.process(samples);
        for (received_packet& packet : receiver.flush()) {
            packets.push_back(std::move(packet));
        }
        return packets;
    }
    resampler filter = resampler_for(given);
    std::vector<std::complex<float>> resampled;
    if (filter.step() != 1 || given.offset != 0) {
        at_full_clock(options).validate();
        const sample_rows rows = sample_rows::split(samples, options.antennas);
        for (int antenna = 0; antenna < options.antennas; ++antenna) {
            const auto body = filter.process(rows[antenna]);
            const auto end = filter.flush();
            resampled.insert(resampled.end(), body.begin(), body.end());
            resampled.insert(resampled.end(), end.begin(), end.end());
        }
        samples = resampled;
    }
    // This keeps its receiver from call to call, which a resampling_receiver would not.
    std::vector<received_packet> packets = receive(samples, at_full_clock(options));
    for (received_packet& packet : packets) {
        rescale(packet, filter.step(), clock_scale_of(given, options.bandwidth));
    }
    return packets;
}

} // namespace gr::wlan
