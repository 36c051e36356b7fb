// SPDX-License-Identifier: GPL-3.0-or-later

#include "receive/tone_canceller.h"

#include "ofdm/dft.h"
#include "ofdm/phasors.h"

#include <algorithm>
#include <numeric>

namespace gr::wlan {
namespace {

//! A tone is mixed down and summed in parts of this many samples.
constexpr int part_size = 64;

/*!
 * A tone's energy over the power of all else. By chance the highest of a few thousand
 * bins reaches 12, and following a known tone tries only a few.
 */
constexpr double least_to_find = 17;
constexpr double least_to_follow = 10;

gr_complexd mean_of(span<const gr_complex> block)
{
    return std::accumulate(block.begin(),
                           block.end(),
                           gr_complexd(),
                           [](gr_complexd sum, gr_complexd x) { return sum + x; }) /
           static_cast<double>(block.size());
}

//! The sum of parts[i] exp(-j step i).
gr_complexd turned_sum(const std::vector<gr_complexd>& parts, double step)
{
    const gr_complexd turn = std::polar(1.0, -step);
    gr_complexd sum;
    for (auto part = parts.rbegin(); part != parts.rend(); ++part) {
        sum = times(sum, turn) + *part;
    }
    return sum;
}

//! The median of the parts' means, which one wild sample cannot move.
gr_complex dc_of(span<const gr_complex> block)
{
    std::vector<double> real, imag;
    for (std::size_t first = 0; first + part_size <= block.size(); first += part_size) {
        const gr_complexd mean = mean_of(block.subspan(first, part_size));
        real.push_back(mean.real());
        imag.push_back(mean.imag());
    }
    const auto median = [](std::vector<double>& values) {
        const auto middle = values.begin() + values.size() / 2;
        std::nth_element(values.begin(), middle, values.end());
        return values.empty() ? 0.0F : static_cast<float>(*middle);
    };
    return { median(real), median(imag) };
}

//! What one part of a block holds, without DC.
struct part_sums {
    double energy = 0;
    double match = 0; //!< Its correlation with the tone.
};

std::vector<part_sums>
sum_parts(span<const gr_complex> block, double frequency, gr_complex amplitude)
{
    const gr_complex mean = dc_of(block);
    tone_row carrier(part_size);
    fill_turns(carrier, amplitude, frequency);
    const gr_complexd step = std::polar(1.0, frequency * part_size);
    gr_complexd turn = 1;
    std::vector<part_sums> parts;
    tone_row part(part_size);
    for (std::size_t first = 0; first + part_size <= block.size(); first += part_size) {
        std::transform(&block[first],
                       &block[first] + part_size,
                       part.begin(),
                       [&](gr_complex x) { return x - mean; });
        const gr_complexd match = inner_product(part.data(), carrier.data(), part_size);
        parts.push_back(
            { energy_of(part.data(), part_size), times_conj(match, turn).real() });
        turn = times(turn, step);
    }
    return parts;
}

/*!
 * Whether a tone goes on where the block is quiet. The lines of a short packet's preamble
 * stand out as a tone does, with a few percent of the power, but end with it.
 */
bool outlasts_packets(const std::vector<part_sums>& parts, double strength)
{
    double agreement = 0;
    double weights = 0;
    double total = 0;
    for (const part_sums& part : parts) {
        const double weight = 1 / (part.energy + part_size * strength);
        agreement += weight * part.match;
        weights += weight * part_size;
        total += part.energy;
    }
    return strength * static_cast<double>(parts.size() * part_size) > 0.06 * total ||
           agreement > 0.4 * weights * strength;
}

/*!
 * The parts in which a tone is on, since subtracting it elsewhere would put one there. It
 * is the likeliest path through the states off and on, where going off costs \p penalty
 * in log likelihood. Coming back costs more, since the next packet may resemble the tone.
 *
 * \param lead How much likelier the best path that ends with on is than that which ends
 *             with off. It carries over from block to block.
 */
std::vector<bool> find_presence(const std::vector<part_sums>& parts,
                                double strength,
                                double penalty,
                                double& lead)
{
    const double return_penalty = 4 * penalty;
    std::vector<double> leads;
    const double own = part_size * strength;
    for (const part_sums& part : parts) {
        const double rest = std::max(part.energy - 2 * part.match + own, 0.0);
        const double gain = std::log((part.energy + 1e-3 * own) / (rest + 1e-3 * own));
        lead = std::clamp(lead, -return_penalty, penalty) +
               (std::isfinite(gain) ? part_size * gain : -2 * return_penalty);
        leads.push_back(lead);
    }
    std::vector<bool> present(parts.size());
    bool is_on = lead >= 0;
    for (std::size_t i = parts.size(); i-- > 0;) {
        is_on = leads[i] > penalty || (is_on && leads[i] >= -return_penalty);
        present[i] = is_on;
    }
    return present;
}

//! A step in DC passes for a slow tone, which must not swamp the side that has no DC.
void subtract_unless_louder(span<gr_complex> part,
                            const std::array<gr_complex, part_size>& carrier,
                            gr_complex turn)
{
    alignas(64) std::array<gr_complex, part_size> before;
    alignas(64) std::array<gr_complex, part_size> after;
    for (std::size_t i = 0; i < part.size(); ++i) {
        before[i] = part[i];
        after[i] = part[i] - times(carrier[i], turn);
    }
    const int count = static_cast<int>(part.size());
    if (energy_of(after.data(), count) <= 4 * energy_of(before.data(), count)) {
        std::copy_n(after.begin(), count, part.begin());
    }
}

void subtract(span<gr_complex> block,
              double frequency,
              gr_complex amplitude,
              double penalty,
              double& lead)
{
    const std::vector<bool> present =
        find_presence(sum_parts(block, frequency, amplitude),
                      std::norm(gr_complexd(amplitude)),
                      penalty,
                      lead);
    std::array<gr_complex, part_size> carrier;
    fill_turns(carrier, amplitude, frequency);
    const gr_complexd step = std::polar(1.0, frequency * part_size);
    gr_complexd turn = 1;
    for (std::size_t first = 0; first < block.size(); first += part_size) {
        const std::size_t count = std::min<std::size_t>(part_size, block.size() - first);
        if (present.empty() || present[std::min(first / part_size, present.size() - 1)]) {
            subtract_unless_louder(
                block.subspan(first, count), carrier, gr_complex(turn));
        }
        turn = times(turn, step);
    }
}

} // namespace

void tone_canceller::restart(std::int64_t position)
{
    d_tones.clear();
    d_cleaned = position;
    d_next_look = position - 40 * d_block;
}

//! The best tone within a DFT bin of \p frequency.
std::optional<tone_canceller::tone> tone_canceller::fit(span<const gr_complex> block,
                                                        double frequency) const
{
    std::vector<gr_complexd> parts(block.size() / part_size);
    if (parts.size() < 2) {
        return std::nullopt;
    }
    const auto count = static_cast<double>(parts.size() * part_size);
    tone_row carrier(part_size);
    fill_turns(carrier, 1, frequency);
    for (std::size_t i = 0; i < parts.size(); ++i) {
        // A copy, because VOLK's rounding depends on the alignment.
        tone_row part;
        std::copy_n(&block[i * part_size], part_size, part.resize(part_size));
        parts[i] = inner_product(part.data(), carrier.data(), part_size);
    }
    // Parabolas through ever closer points climb the peak.
    double step = frequency * part_size;
    for (const double fraction : { 0.4, 0.1, 0.01 }) {
        const double width = fraction * 2 * M_PI / static_cast<double>(parts.size());
        const double below = std::abs(turned_sum(parts, step - width));
        const double above = std::abs(turned_sum(parts, step + width));
        const double bend = 2 * std::abs(turned_sum(parts, step)) - below - above;
        step +=
            bend > 0 ? width * std::clamp((above - below) / (2 * bend), -2.0, 2.0) : 0;
    }
    const double within_part = (step / part_size - frequency) * (part_size - 1) / 2;
    const gr_complexd amplitude =
        turned_sum(parts, step) * std::polar(1 / count, -within_part);
    return tone{ step / part_size, gr_complex(amplitude) };
}

std::optional<tone_canceller::tone> tone_canceller::search(span<const gr_complex> block)
{
    int size = 2 * part_size;
    while (size < 2 * static_cast<int>(block.size())) {
        size *= 2;
    }
    d_scratch.clear(2 * size);
    const gr_complex mean(mean_of(block)); // DC does no harm, and is left alone.
    std::transform(block.begin(), block.end(), d_scratch.begin(), [&](gr_complex x) {
        return x - mean;
    });
    const gr_complex* bins = &d_scratch[size];
    const double power =
        energy_of(d_scratch.data(), size) / static_cast<double>(block.size());
    dft::forward(size)(d_scratch.data(), &d_scratch[size]);
    int peak = 0;
    float highest = 0;
    for (int bin = 0; bin < size; ++bin) {
        if (std::norm(bins[bin]) > highest) {
            highest = std::norm(bins[bin]);
            peak = bin;
        }
    }
    // A packet in one part of a wide stream is denser than the mean.
    const int reach = size * 4096 / d_block / 16;
    double nearby = 0;
    for (int offset = -reach; offset <= reach; ++offset) {
        nearby += std::abs(offset) > 3
                      ? std::norm(bins[(peak + offset) & (size - 1)]) / (2 * reach + 1)
                      : 0;
    }
    const double floor = std::max(nearby, power * static_cast<double>(block.size()));
    const bool is_tone = std::isfinite(highest) && highest > least_to_find * floor &&
                         power > 1e-10 * std::norm(mean);
    const std::optional<tone> found =
        is_tone ? fit(block, 2 * M_PI * peak / size) : std::nullopt;
    return found && outlasts_packets(sum_parts(block, found->frequency, found->amplitude),
                                     std::norm(gr_complexd(found->amplitude)))
               ? found
               : std::nullopt;
}

//! The \p last block's tone in this one, unless it is gone.
std::optional<tone_canceller::tone> tone_canceller::follow(span<const gr_complex> block,
                                                           const tone& last) const
{
    const auto count = static_cast<double>(block.size());
    if (2 * count < d_block) { // The end of the stream, too short for a fit of its own.
        return tone{ last.frequency, last.amplitude * phasor(last.frequency * d_block) };
    }
    const std::optional<tone> found = fit(block, last.frequency);
    double energy = 0;
    for (const gr_complexd sample : block) {
        energy += std::norm(sample);
    }
    const double strength = std::norm(gr_complexd(found->amplitude) * count);
    return std::isfinite(strength) && strength > least_to_follow * energy ? found
                                                                          : std::nullopt;
}

bool tone_canceller::suspect(const sample_store& samples,
                             std::int64_t first,
                             std::int64_t end)
{
    first = std::max(first, d_cleaned);
    const std::int64_t count = std::min<std::int64_t>(end - first, d_block);
    if (!d_tones.empty() || end < d_next_look || count < 2 * part_size) {
        return false;
    }
    // A look costs as much as decoding, so after the first few they are spaced out.
    d_next_look = std::max(d_next_look, first - 40 * d_block) + 16 * count;
    bool found = false;
    for (int antenna = 0; antenna < samples.antennas() && !found; ++antenna) {
        found = search({ samples.at(first, antenna), std::size_t(count) }).has_value();
    }
    if (found) {
        d_tones.resize(samples.antennas());
        d_cleaned = first;
    }
    return found;
}

void tone_canceller::clean(sample_store& samples, bool ended)
{
    while (!d_tones.empty()) {
        const int count = std::min<std::int64_t>(samples.end() - d_cleaned, d_block);
        if (count < d_block && !ended) {
            return;
        }
        bool any = false;
        for (int antenna = 0; antenna < samples.antennas() && count > 0; ++antenna) {
            const span<gr_complex> block(samples.at(d_cleaned, antenna), count);
            std::optional<tone>& known = d_tones[antenna];
            // A narrow packet in a wide stream has fewer independent samples.
            const double penalty = 10.0 * d_block / 4096;
            double lead = known ? known->lead : penalty;
            known = known ? follow(block, *known) : search(block);
            if (known) {
                any = true;
                subtract(block, known->frequency, known->amplitude, penalty, lead);
                known->lead = lead;
            }
        }
        d_cleaned += count;
        if (!any) {
            d_tones.clear();
        }
    }
}

} // namespace gr::wlan
