// SPDX-License-Identifier: GPL-3.0-or-later

#include "kernels/cck.h"

#include <algorithm>
#include <cmath>

namespace gr::wlan::kernels::plain {
namespace {

std::complex<float> turned_back(std::complex<float> value, int turns)
{
    value = turns % 2 == 0 ? value : std::complex(value.imag(), -value.real());
    return turns < 2 ? value : -value;
}

//! The turns from 1 to the nearest point on the real or the imaginary axis.
int turns_along(std::complex<float> value, bool is_imaginary)
{
    return is_imaginary ? (value.imag() < 0 ? 3 : 1) : (value.real() < 0 ? 2 : 0);
}

} // namespace

void decide_cck(const std::complex<float>* chips, bool half_rate, std::int32_t* phases)
{
    for (int i = 0; i < cck_batch; ++i) {
        const std::complex<float>* y = chips + 8 * i;
        float best = -1;
        for (int a = half_rate ? 1 : 0; a < 4; a += half_rate ? 2 : 1) {
            for (int b = 0; b < (half_rate ? 1 : 4); ++b) {
                const auto first = turned_back(turned_back(y[0], a) + y[1], b) +
                                   (turned_back(y[2], a) - y[3]);
                const auto second = turned_back(turned_back(y[4], a) + y[5], b) +
                                    (y[7] - turned_back(y[6], a));
                const float r1 = std::abs(first.real()), i1 = std::abs(first.imag());
                const float r2 = std::abs(second.real()), i2 = std::abs(second.imag());
                const float score = half_rate ? std::max(r1 + r2, i1 + i2)
                                              : std::max(r1, i1) + std::max(r2, i2);
                if (score > best) {
                    best = score;
                    const bool both = i1 + i2 > r1 + r2;
                    const int p = turns_along(second, half_rate ? both : i2 > r2);
                    const int c = turns_along(first, half_rate ? both : i1 > r1) - p;
                    phases[i] = p | a << 2 | b << 4 | (c & 3) << 6;
                }
            }
        }
    }
}

} // namespace gr::wlan::kernels::plain
