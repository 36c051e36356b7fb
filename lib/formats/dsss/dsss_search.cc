// SPDX-License-Identifier: GPL-3.0-or-later
#include "formats/dsss/dsss_search.h"

#include "formats/dsss/dsss_pulse.h"
#include "formats/dsss/dsss_symbols.h"
#include "ofdm/phasors.h"

#include <algorithm>
#include <numeric>

namespace gr::wlan::dsss {
namespace {

//! A probe hears a short preamble in time, even if its first 16 us are lost.
constexpr int probe_period = 72 * barker_samples;
//! After one that heard Barker symbols but no preamble: SYNC may only just have begun.
constexpr int retry_period = 36 * barker_samples;
//! Of the best offset's power over the mean. Noise passes less than 1% of probes.
constexpr float least_peak = 2.2F;
//! Of a path's excess power over that of the strongest. A weaker one is ignored.
constexpr float least_weight = 0.2F;
//! How far ahead of the strongest path others are looked for, in samples.
constexpr int early_paths = 6;
//! The bits of SYNC that must be heard ahead of the SFD.
constexpr int least_sync = 16;
//! How far a reading may go. A payload can look like SYNC for much longer.
constexpr int longest_reading = 160 * barker_samples;

//! Its mean is taken out, so that it is deaf to DC.
const std::array<float, barker_samples>& shaped_barker_word()
{
    static const auto taps = [] {
        std::array<float, barker_samples> all{};
        for (int i = 0; i < barker_samples; ++i) {
            for (int chip = 0; chip < barker_chips; ++chip) {
                const double time = i / samples_per_chip - chip - 0.5;
                all[i] += barker_word[chip] * static_cast<float>(chip_pulse(time));
            }
        }
        const float mean = std::reduce(all.begin(), all.end()) / barker_samples;
        for (float& tap : all) {
            tap -= mean;
        }
        return all;
    }();
    return taps;
}

//! The power of the correlation with the Barker word, at each offset within a symbol.
struct offset_powers {
    std::array<float, barker_samples> each;
    float mean;

    offset_powers(const gr_complex* window, int size)
    {
        alignas(64) std::array<float, 4 * barker_samples> squares{};
        kernels::fold_filtered(window, shaped_barker_word().data(), squares.data(), size);
        const float* later = &squares[2 * barker_samples];
        for (int i = 0; i < barker_samples; ++i) {
            each[i] =
                squares[2 * i] + squares[2 * i + 1] + later[2 * i] + later[2 * i + 1];
        }
        mean = std::reduce(each.begin(), each.end()) / barker_samples;
    }
};

gr_complex unit_or_zero(gr_complex value)
{
    const float power = value.real() * value.real() + value.imag() * value.imag();
    return power > 0 ? value / std::sqrt(power) : 0;
}

} // namespace

void preamble_search::restart(std::int64_t position)
{
    d_first = d_probe = position;
    d_reading.reset();
}

std::optional<found_preamble> preamble_search::next(const sample_store& samples,
                                                    std::int64_t end)
{
    for (;;) {
        if (!d_reading) {
            if (settled() > end) {
                return std::nullopt;
            }
            if (!start_reading(samples)) {
                d_probe += probe_period;
                continue;
            }
        }
        if (d_reading->position + window_reach > end) {
            return std::nullopt;
        }
        if (auto found = read_window(samples)) {
            // A reading can run on from one packet into the next, with the wrong timing.
            const std::int64_t in_sfd = found->end - window_reach;
            if (in_sfd > d_probe && is_mistimed(samples, in_sfd, found->end)) {
                d_probe = in_sfd;
                d_reading.reset();
                continue;
            }
            // The probe never moves back: the samples ahead of it may be gone.
            d_first = found->end + barker_samples;
            d_probe = std::max(d_probe, d_first);
            d_reading.reset();
            return found;
        }
        // Only a preamble is worth waiting for samples beyond those of the probe.
        const std::int64_t ahead = d_reading->position - d_probe;
        if (ahead > 0 && (d_reading->since_sync >= sfd_bits || ahead > longest_reading)) {
            d_reading.reset();
            d_probe += retry_period;
        }
    }
}

void preamble_search::skip_quiet(span<const gr_complex* const> antennas,
                                 std::int64_t first,
                                 std::size_t count)
{
    const std::int64_t end = first + static_cast<std::int64_t>(count);
    for (; !d_reading && d_probe >= first && settled() <= end; d_probe += probe_period) {
        std::array<const gr_complex*, max_antennas> windows{};
        for (std::size_t antenna = 0; antenna < antennas.size(); ++antenna) {
            windows[antenna] = antennas[antenna] + (d_probe - first);
            // The processor does not foresee the jump to the next window.
            const int ahead = settled() + probe_period <= end ? window_reach : 0;
            for (int i = 0; i < ahead; i += 64 / sizeof(gr_complex)) {
                __builtin_prefetch(windows[antenna] + probe_period + i);
            }
        }
        // Once stored, a NaN is 0, and the probe may yet hear something.
        if (probe({ windows.data(), antennas.size() }) != hearing::nothing) {
            return;
        }
    }
}

void preamble_search::correlate(const gr_complex* samples, int antenna)
{
    static_assert(kernels::n_real_taps == barker_samples);
    d_levels[antenna].apply(samples, window_reach, loose_limit, d_window.data());
    kernels::filter_real(
        d_window.data(), shaped_barker_word().data(), d_correlation.data(), window_size);
}

preamble_search::hearing preamble_search::probe(span<const gr_complex* const> antennas)
{
    bool is_finite = true;
    d_excess = {};
    for (const gr_complex* window : antennas) {
        offset_powers powers(window, window_size);
        if (!(powers.mean > 1e-25F && powers.mean < 1e30F)) {
            is_finite &= std::isfinite(powers.mean);
            antenna_level::of(window, window_size)
                .apply(window, window_reach, loose_limit, d_window.data());
            powers = offset_powers(d_window.data(), window_size);
        }
        const float scale = std::isnormal(powers.mean) ? 1 / powers.mean : 0;
        for (int offset = 0; offset < barker_samples; ++offset) {
            d_excess[offset] += scale * powers.each[offset];
        }
    }
    const float mean = std::reduce(d_excess.begin(), d_excess.end()) / barker_samples;
    int standing_out = 0;
    for (float& excess : d_excess) {
        excess -= mean;
        standing_out += excess > (least_peak - 1) * mean ? 1 : 0;
    }
    return standing_out > 0 ? hearing::barker
           : is_finite      ? hearing::nothing
                            : hearing::wild_values;
}

bool preamble_search::hears_barker(const sample_store& samples, std::int64_t position)
{
    std::array<const gr_complex*, max_antennas> windows{};
    const auto n_antennas = static_cast<std::size_t>(samples.antennas());
    for (int antenna = 0; antenna < samples.antennas(); ++antenna) {
        windows[antenna] = samples.at(position, antenna);
    }
    return probe({ windows.data(), n_antennas }) == hearing::barker;
}

//! Whether a probe at \p position hears symbols, but no path that starts one at \p
//! symbol.
bool preamble_search::is_mistimed(const sample_store& samples,
                                  std::int64_t position,
                                  std::int64_t symbol)
{
    return hears_barker(samples, position) &&
           d_excess[(symbol - position) % barker_samples] <=
               least_weight * *std::max_element(d_excess.begin(), d_excess.end());
}

//! \returns false if the probe hears nothing.
bool preamble_search::start_reading(const sample_store& samples)
{
    if (!hears_barker(samples, d_probe)) {
        return false;
    }
    for (int antenna = 0; antenna < samples.antennas(); ++antenna) {
        d_levels[antenna] = antenna_level::of(samples.at(d_probe, antenna), window_size);
    }
    const auto best =
        std::max_element(d_excess.begin(), d_excess.end()) - d_excess.begin();
    d_reading = reading();
    d_reading->position = d_probe + best - early_paths - earlier_symbols * barker_samples;
    for (int path = 0; path < barker_samples; ++path) {
        const auto offset = (best + path - early_paths + barker_samples) % barker_samples;
        const float weight = d_excess[offset] / d_excess[best];
        d_reading->weights[path] = weight > least_weight ? weight : 0;
    }
    return true;
}

std::optional<found_preamble> preamble_search::read_window(const sample_store& samples)
{
    // The step from symbol to symbol, summed over paths and antennas.
    std::array<gr_complex, window_symbols> steps{};
    for (int antenna = 0; antenna < samples.antennas(); ++antenna) {
        correlate(samples.at(d_reading->position, antenna), antenna);
        for (int path = 0; path < barker_samples; ++path) {
            const float weight = d_reading->weights[path];
            gr_complex& last = d_reading->last[antenna][path];
            for (int i = 0; i < window_symbols && weight > 0; ++i) {
                const gr_complex value = d_correlation[i * barker_samples + path];
                steps[i] += weight * times_conj(value, last);
                last = value;
            }
        }
    }
    for (const gr_complex step : steps) {
        d_reading->position += barker_samples;
        if (auto found = take_symbol(unit_or_zero(step))) {
            return found;
        }
    }
    return std::nullopt;
}

//! Decides one DBPSK bit from the phase \p step between two symbols, after removing the
//! carrier offset. It then descrambles the bit, and looks for SYNC followed by an SFD.
std::optional<found_preamble> preamble_search::take_symbol(gr_complex step)
{
    reading& r = *d_reading;
    // The squared step has no data, and twice the carrier's angle. Adding 1 to a unit
    // vector halves its angle.
    r.squared_step = 0.9F * r.squared_step + times(step, step);
    const gr_complex turn = unit_or_zero(r.squared_step) + 1.0F;
    r.sent = r.sent << 1 | (times_conj(step, turn).real() < 0 ? 1 : 0);

    const std::uint32_t bit = (r.sent ^ r.sent >> 4 ^ r.sent >> 7) & 1;
    // Silence and carriers descramble to a run too, but are not scrambled.
    const bool is_stuck = (r.sent & 0xff) == 0 || (r.sent & 0xff) == 0xff;
    r.run = bit == r.plain >> 31 && !(is_stuck && r.run >= 7) ? r.run + 1 : 1;
    r.plain = r.plain >> 1 | bit << 31;
    ++r.since_sync;
    if (r.run >= least_sync) {
        r.sync_run = r.run;
        r.since_sync = 0;
    }

    for (const bool is_short : { false, true }) {
        const preamble_kind kind = preamble_of(is_short);
        if (r.since_sync == sfd_bits &&
            r.plain == (kind.sfd << 16 | 0xffff * kind.sync_bit)) {
            // A plain bit vouches for the seven before it. A radio's gain control may
            // still be settling in the first 16 us of a short SYNC.
            const int n_known = std::min(r.sync_run + sfd_bits + 4, 56);
            const found_preamble found{
                is_short, r.position + early_paths, r.sent, n_known, d_levels
            };
            if (found.end > d_first && found.header_end() >= settled()) {
                return found;
            }
        }
    }
    return std::nullopt;
}

} // namespace gr::wlan::dsss
