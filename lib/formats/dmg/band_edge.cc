// SPDX-License-Identifier: GPL-3.0-or-later

#include "formats/dmg/band_edge.h"

#include "formats/dmg/dmg_layout.h"
#include "ofdm/phasors.h"

namespace gr::wlan::dmg {
namespace {

constexpr float first_error = 0.02F; //!< The error power assumed at the start.
constexpr float response_step = 1.2F;
constexpr float trend_step = 0.6F;
constexpr float trend_memory = 0.9F;
constexpr float error_step = 0.5F;
//! Errors up to this many times the noise are taken for noise.
constexpr float error_margin = 1.5F;
constexpr int error_reach = 3; //!< The bins on either side over which they are averaged.

} // namespace

band_edge::band_edge(float noise) : d_noise(noise)
{
    for (int k = 0; k < size; ++k) {
        const float nearness = 1 - std::abs(2 * static_cast<float>(k) / size - 1);
        d_errors[k] = std::max(noise, first_error * nearness * nearness);
    }
}

// An LMS update of each bin, with a second term that follows a steady drift. The error is
// the received spectrum less the response times the decided chips. The step shrinks to
// zero as the error power, averaged over nearby bins, falls to the noise.
bool band_edge::correct(const gr_complex* received,
                        gr_complex turn,
                        const gr_complex* decided,
                        gr_complex* response)
{
    std::array<gr_complex, size> errors;
    std::array<float, size + 2 * error_reach> powers{};
    for (int k = 0; k < size; ++k) {
        errors[k] = times(received[k], turn) - times(response[k], decided[k]);
        powers[error_reach + k] = std::norm(errors[k]) / block_chips;
    }
    float total = 0;
    for (int k = 0; k < size; ++k) {
        float power = 0;
        for (int i = 0; i <= 2 * error_reach; ++i) {
            power += powers[k + i] / (2 * error_reach + 1);
        }
        total += d_errors[k] + power;
        d_errors[k] = std::max(d_noise, d_errors[k] + error_step * (power - d_errors[k]));
        const float trust = std::max(0.0F, 1 - error_margin * d_noise / d_errors[k]);
        const gr_complex change = times_conj(errors[k], decided[k]) *
                                  (trust / (std::norm(decided[k]) + block_chips));
        d_trends[k] = trend_memory * d_trends[k] + trend_step * change;
        response[k] += response_step * change + d_trends[k];
    }
    return total > 2 * size * 1.25F * d_noise;
}

} // namespace gr::wlan::dmg
