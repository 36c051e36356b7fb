// SPDX-License-Identifier: GPL-3.0-or-later

#include "receive/legacy_training.h"

#include "formats/legacy_preamble.h"
#include "receive/channel_smoother.h"

#include <limits>

namespace gr::wlan {
namespace {

//! The sum over all antennas of a conj(b) in a \p band.
float band_product(const tone_row& a, const tone_row& b, tone_band band, int dft_size)
{
    float sum = 0;
    for (int first = band.first; first < a.size(); first += dft_size) {
        sum += inner_product(&a[first], &b[first], band.size).real();
    }
    return sum;
}

//! Whether \p half holds more of the packet whose strongest 20 MHz has the match \p best.
bool is_occupied(
    const tone_row& first, const tone_row& second, tone_band half, int size, float best)
{
    const float match = band_product(first, second, half, size);
    const int n_tones = half.size * (first.size() / size);
    const float by_chance = band_product(first, first, half, size) /
                            std::sqrt(2 * static_cast<float>(n_tones));
    // Where the whole packet is faint, the half need only be nearer to it than to noise.
    const float if_flat = best * static_cast<float>(half.size) / legacy_size;
    return match >= std::max(0.03F * best, std::min(3.3F * by_chance, 0.5F * if_flat));
}

//! The narrowest aligned band outside which the two symbols of L-LTF do not agree.
tone_band occupied_band(const tone_row& first, const tone_row& second, int dft_size)
{
    tone_band band{ 0, legacy_size };
    if (dft_size == legacy_size) {
        return band;
    }
    float best = std::numeric_limits<float>::lowest();
    for (int tone = 0; tone < dft_size; tone += legacy_size) {
        const float match = band_product(first, second, { tone, legacy_size }, dft_size);
        if (match > best) {
            best = match;
            band.first = tone;
        }
    }
    for (tone_band own = band; own.size < dft_size;) {
        const tone_band other{ own.first ^ own.size, own.size };
        own = { std::min(own.first, other.first), 2 * own.size };
        band = is_occupied(first, second, other, dft_size, best) ? own : band;
    }
    return band;
}

} // namespace

legacy_training::legacy_training(const packet_signal& signal)
    : d_antennas(signal.antennas()), d_size(signal.samples_in(legacy_period_ns))
{
    // The double guard holds every path within 0.8 us of the strongest, on either side.
    symbol_reader reader(signal, legacy_period_ns);
    const int time = signal.samples_in(l_ltf_start_ns + 2 * legacy_guard_ns);
    const int advance = signal.samples_in(legacy_guard_ns);
    const tone_row first = reader.read(time, advance);
    const tone_row second = reader.read(time + d_size, advance);
    d_band = occupied_band(first, second, d_size);
    d_rotation = legacy_rotation(20 * d_band.size / legacy_size);
    d_sum = response_to(first, l_ltf_sequence());
    d_mean_time = time + d_size / 2.0;
    add(second, l_ltf_sequence(), d_mean_time + d_size);
}

tone_row legacy_training::response_to(const tone_row& received,
                                      span<const gr_complex> sent) const
{
    tone_row response(received.size());
    for (int first = d_band.first; first < received.size(); first += d_size) {
        const gr_complex* in = &received[first];
        gr_complex* out = &response[first];
        for (int copy = 0; copy < d_band.size; copy += legacy_size) {
            for (int i = 0; i < legacy_size; ++i) {
                out[copy + i] = times_conj(in[copy + i], sent[i]);
            }
        }
        unshift_and_unrotate({ out, std::size_t(d_band.size) }, 0, d_rotation);
    }
    return response;
}

void legacy_training::add(const tone_row& received,
                          span<const gr_complex> sent,
                          double time)
{
    tone_row response = response_to(received, sent);
    const int size = response.size();
    gr_complex* seen = response.data();
    gr_complex* sum = d_sum.data();
    const gr_complex turn = direction(inner_product(seen, sum, size));
    const auto earlier = static_cast<float>(d_count++);
    for (int i = 0; i < size; ++i) {
        const gr_complex turned = times(sum[i], turn);
        sum[i] = turned + seen[i];
        seen[i] -= turned * (1 / earlier);
    }
    const int n_tone = legacy_tones().n_tone() * d_antennas * d_band.size / legacy_size;
    d_noise.add(energy_of(seen, size) * earlier / (earlier + 1), n_tone);
    d_mean_time += (time - d_mean_time) / d_count;
}

channel_estimate legacy_training::estimate(const delay_profile* profile) const
{
    channel_estimate channel{ { d_antennas, 1, d_size },
                              d_band,
                              branches_in(d_band, legacy_size, d_antennas, d_size),
                              profile != nullptr ? *profile : delay_profile(),
                              d_noise,
                              d_mean_time };
    const float share = 1 / static_cast<float>(d_count);
    std::transform(d_sum.begin(),
                   d_sum.end(),
                   channel.response.all().begin(),
                   [&](gr_complex tone) { return tone * share; });
    channel.raw = channel.response;
    const float noise = d_noise.variance * share;
    for (int antenna = 0; profile == nullptr && antenna < d_antennas; ++antenna) {
        find_paths(
            channel.response.row(antenna, 0), noise, path_reach(d_size), channel.profile);
    }
    for (const branch& b : channel.branches) {
        smooth_response({ channel.at(b, 0), legacy_size },
                        legacy_tones().used,
                        noise,
                        channel.profile,
                        d_size);
    }
    for (int antenna = 0; antenna < d_antennas; ++antenna) {
        shift_and_rotate(d_band.of(channel.response.row(antenna, 0)), 0, d_rotation);
    }
    return channel;
}

tone_band legacy_training::strongest_band(int size) const
{
    tone_band best{ 0, size };
    float most = -1;
    for (int first = 0; size < d_size && first < d_size; first += size) {
        if (const float energy = band_product(d_sum, d_sum, { first, size }, d_size);
            energy > most) {
            most = energy;
            best.first = first;
        }
    }
    return best;
}

} // namespace gr::wlan
