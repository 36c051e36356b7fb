// SPDX-License-Identifier: GPL-3.0-or-later

#include "receive/channel_smoother.h"

#include "base/shared_table.h"
#include "kernels/estimate.h"

#include <volk/volk.h>

#include <algorithm>
#include <numeric>

namespace gr::wlan {
namespace {

//! The widest piece that is smoothed at once. Its basis repeats after this many tones.
constexpr int piece_size = 128;
//! The tones that a piece may span, so that its two ends are free of each other.
constexpr int piece_span = 104;

//! Above this ratio of power to noise, paths that are fitted singly are too inexact.
constexpr float most_snr_for_paths = 30;
//! The expected error, in units of the noise, from choosing and fitting one more path.
constexpr float risk_of_path = 4;

//! Whether the paths are few and far apart, so that fitting each may beat the smooth fit.
bool is_sparse(const delay_profile& profile, double scale)
{
    return std::any_of(profile.paths.begin(), profile.paths.end(), [&](const auto& path) {
        const double spread = 2 * scale * (path.delay - profile.midpoint());
        return 2 * spread > risk_of_path * static_cast<double>(profile.paths.size());
    });
}

//! Replaces \p values by the closest sequence that never rises: pool adjacent violators.
void fit_falling(span<float> values)
{
    struct pool {
        float sum;
        float count;
    };
    std::array<pool, piece_size> pools;
    std::size_t n_pools = 0;
    for (const float* next = values.begin(); next != values.end();) {
        // Far from the centre, four at a time are fine enough.
        const auto count = next - values.begin() < 12
                               ? 1
                               : std::min<std::ptrdiff_t>(4, values.end() - next);
        pool last{ std::accumulate(next, next + count, 0.0F), static_cast<float>(count) };
        next += count;
        for (; n_pools > 0; --n_pools) {
            const pool& before = pools[n_pools - 1];
            if (before.sum * last.count > last.sum * before.count) {
                break;
            }
            last = { last.sum + before.sum, last.count + before.count };
        }
        pools[n_pools++] = last;
    }
    float* next = values.data();
    for (const pool& p : span<pool>(pools).first(n_pools)) {
        next = std::fill_n(next, static_cast<int>(p.count), p.sum / p.count);
    }
}

//! Makes \p function a unit vector orthogonal to the \p earlier ones.
void orthonormalise(std::vector<double>& function,
                    const std::vector<std::vector<double>>& earlier)
{
    const auto dot = [&](const std::vector<double>& other) {
        return std::inner_product(other.begin(), other.end(), function.begin(), 0.0);
    };
    // The last functions are nearly dependent, so one pass leaves too much.
    for (int pass = 0; pass < 2; ++pass) {
        for (const std::vector<double>& other : earlier) {
            const double share = dot(other);
            for (std::size_t i = 0; i < function.size(); ++i) {
                function[i] -= share * other[i];
            }
        }
        const double length = std::sqrt(dot(function));
        for (double& value : function) {
            value /= length;
        }
    }
}

//! The basis and the fits for one piece.
class channel_smoother
{
public:
    channel_smoother(int size, const std::vector<int>& tones);

    void smooth(gr_complex* response,
                float noise,
                const delay_profile& profile,
                int fft_size) const;

private:
    struct fit {
        tone_row ramp;
        tone_row coefficients; //!< Shrunk.
        int kept;              //!< The others are 0.
        float risk;            //!< The expected squared error, but for a constant.
    };

    fit fit_around(const gr_complex* response, float noise, double delay) const;
    //! Adds to \p sum the paths that stand out near \p profile's. \returns the risk.
    float fit_paths(const gr_complex* response,
                    float noise,
                    delay_profile profile,
                    double scale,
                    tone_row& sum) const;

    int d_size;
    std::vector<int> d_tones;
    tone_row d_used;               //!< 1 on those tones, and 0 elsewhere.
    volk::vector<float> d_basis;   //!< [function][tone]
    volk::vector<float> d_columns; //!< [tone][function]
};

channel_smoother::channel_smoother(int size, const std::vector<int>& tones)
    : d_size(size),
      d_tones(tones),
      d_used(size),
      d_basis(size * size),
      d_columns(size * size)
{
    const int n_tone = static_cast<int>(tones.size());
    for (const int tone : d_tones) {
        d_used[tone] = 1;
    }
    // 1, then the sine and the cosine of a path one sample off centre, then two, ...
    std::vector<std::vector<double>> functions;
    for (int index = 0; index < n_tone; ++index) {
        std::vector<double> function;
        const int delay = (index + 1) / 2;
        for (const int tone : d_tones) {
            const double angle = 2 * M_PI * delay * (tone - d_size / 2.0) / d_size;
            function.push_back(index % 2 == 1 ? std::sin(angle) : std::cos(angle));
        }
        orthonormalise(function, functions);
        for (int i = 0; i < n_tone; ++i) {
            d_basis[index * d_size + d_tones[i]] =
                d_columns[d_tones[i] * d_size + index] = static_cast<float>(function[i]);
        }
        functions.push_back(std::move(function));
    }
}

channel_smoother::fit
channel_smoother::fit_around(const gr_complex* response, float noise, double delay) const
{
    fit result{ advancing_ramp(d_size, delay), tone_row(d_size), 0, 0 };
    tone_row centred;
    volk_32fc_x2_multiply_32fc(
        centred.resize(d_size), response, result.ramp.data(), d_size);

    const int count = static_cast<int>(d_tones.size());
    std::array<float, piece_size> powers;
    const int first = d_tones.front();
    kernels::weigh_rows(&centred[first],
                        &d_columns[first * d_size],
                        d_tones.back() + 1 - first,
                        result.coefficients.data(),
                        d_size);
    for (int i = 0; i < count; ++i) {
        powers[i] = std::norm(result.coefficients[i]);
    }
    fit_falling(span<float>(powers).first(count));
    // The margin allows for the error in the noise's estimate.
    const float floor = 1.25F * noise;
    for (int i = 0; i < count && powers[i] > floor; ++i, ++result.kept) {
        const float factor = 1 - floor / powers[i];
        result.risk += floor * (1 + factor);
        result.coefficients[i] *= factor;
    }
    result.risk += std::accumulate(&powers[result.kept], &powers[count], 0.0F);
    return result;
}

float channel_smoother::fit_paths(const gr_complex* response,
                                  float noise,
                                  delay_profile profile,
                                  double scale,
                                  tone_row& sum) const
{
    std::sort(profile.paths.begin(), profile.paths.end(), [](auto a, auto b) {
        return a.power > b.power;
    });
    const auto count = static_cast<float>(d_tones.size());
    tone_row left;
    volk_32fc_x2_multiply_32fc(left.resize(d_size), response, d_used.data(), d_size);
    float risk = 0;
    for (const delay_profile::path& path : profile.paths) {
        tone_row best{};
        gr_complex gain;
        for (const double fraction : { 0.0, -0.2, 0.2, -0.4, 0.4 }) {
            const tone_row ramp = advancing_ramp(d_size, -path.delay * scale - fraction);
            const gr_complex match = inner_product(left.data(), ramp.data(), d_size);
            if (std::norm(match / count) > std::norm(gain)) {
                gain = match / count;
                best = ramp;
            }
        }
        if (std::norm(gain) * count > risk_of_path * noise) {
            risk += risk_of_path * noise;
            for (const int tone : d_tones) {
                const gr_complex part = times(gain, best[tone]);
                left[tone] -= part;
                sum[tone] += part;
            }
        }
    }
    return risk + energy_of(left.data(), d_size);
}

void channel_smoother::smooth(gr_complex* response,
                              float noise,
                              const delay_profile& profile,
                              int fft_size) const
{
    const double scale = static_cast<double>(d_size) / fft_size;
    // The paths lie on whole samples. The response's own slope gives the fraction.
    const int lag = d_size / 8;
    const double slope = std::arg(inner_product(response, response + lag, d_size - lag));
    const double rough = profile.centroid() * scale;
    const double centroid = rough + std::remainder(slope * 8 / (2 * M_PI) - rough, 8);
    const double midpoint = profile.midpoint() * scale;
    fit best = fit_around(response, noise, centroid);
    if (std::abs(midpoint - centroid) > 0.75) {
        const fit other = fit_around(response, noise, midpoint);
        best = other.risk < best.risk ? other : best;
    }
    const float all_noise = noise * static_cast<float>(d_tones.size());
    const float energy = energy_of(response, d_size);
    if (energy < most_snr_for_paths * all_noise && is_sparse(profile, scale)) {
        tone_row paths(d_size);
        if (fit_paths(response, noise, profile, scale, paths) < best.risk) {
            std::copy_n(paths.begin(), d_size, response);
            return;
        }
    }
    tone_row total;
    gr_complex* sum = total.resize(d_size);
    kernels::weigh_rows(best.coefficients.data(), d_basis.data(), best.kept, sum, d_size);
    const gr_complex* ramp = best.ramp.data();
    for (const int tone : d_tones) {
        response[tone] = times_conj(sum[tone], ramp[tone]);
    }
}

const channel_smoother& smoother_for(int size, const std::vector<int>& tones)
{
    return shared_table(std::pair(size, tones),
                        [&] { return channel_smoother(size, tones); });
}

//! A part of a tone plan with its smoother.
struct smoothed_piece {
    int offset;              //!< Of the piece in the spectrum.
    std::vector<int> places; //!< Of its tones in the piece.
    const channel_smoother* smoother;
};

std::vector<smoothed_piece> cut_into_pieces(const std::vector<int>& tones)
{
    const int width = tones.back() + 1 - tones.front();
    const int n_pieces = (width - 1) / piece_span + 1;
    std::vector<smoothed_piece> pieces;
    auto next = tones.begin();
    for (int index = 1; index <= n_pieces; ++index) {
        const auto end =
            std::lower_bound(next, tones.end(), tones.front() + width * index / n_pieces);
        if (end == next) {
            continue;
        }
        smoothed_piece& piece = pieces.emplace_back();
        piece.offset = (*next + end[-1] + 1 - piece_size) / 2;
        for (; next != end; ++next) {
            piece.places.push_back(*next - piece.offset);
        }
        piece.smoother = &smoother_for(piece_size, piece.places);
    }
    return pieces;
}

} // namespace

void smooth_response(span<gr_complex> response,
                     const std::vector<int>& tones,
                     float noise,
                     const delay_profile& profile,
                     int dft_size)
{
    const int size = static_cast<int>(response.size());
    if (size <= piece_size) {
        return smoother_for(size, tones)
            .smooth(response.data(), noise, profile, dft_size);
    }
    // Comparing the tones with the last ones is far quicker than looking them up.
    thread_local std::vector<int> last_tones;
    thread_local std::vector<smoothed_piece> pieces;
    if (tones != last_tones) {
        pieces = cut_into_pieces(tones);
        last_tones = tones;
    }
    for (const smoothed_piece& piece : pieces) {
        tone_row row(piece_size);
        gr_complex* values = row.data();
        for (const int place : piece.places) {
            values[place] = response[place + piece.offset];
        }
        piece.smoother->smooth(values, noise, profile, dft_size);
        for (const int place : piece.places) {
            response[place + piece.offset] = values[place];
        }
    }
}

} // namespace gr::wlan
