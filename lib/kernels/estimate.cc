// SPDX-License-Identifier: GPL-3.0-or-later

#include "kernels/estimate.h"

#include "kernels/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/estimate.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#if WLAN_VECTOR_TARGET
HWY_BEFORE_NAMESPACE();
namespace gr::wlan::kernels::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

void copy_finite(const float* in, float* out, std::size_t count)
{
    const hn::ScalableTag<float> d;
    std::size_t i = 0;
    for (; i + hn::Lanes(d) <= count; i += hn::Lanes(d)) {
        const auto values = hn::LoadU(d, in + i);
        hn::StoreU(hn::IfThenElseZero(hn::IsFinite(values), values), d, out + i);
    }
    plain::copy_finite(in + i, out + i, count - i);
}

lagged_sums sum_lagged(const std::complex<float>* samples, std::size_t count)
{
    // I is in the even lanes, and Q in the odd ones.
    const hn::CappedTag<double, 4> d;
    const hn::Rebind<float, decltype(d)> narrow;
    const auto* parts = reinterpret_cast<const float*>(samples);
    auto sum = hn::Zero(d);
    auto straight = sum;
    auto crossed = sum;
    auto energy = sum;
    for (std::size_t i = 0; i < 2 * count; i += hn::Lanes(d)) {
        const auto now = hn::PromoteTo(d, hn::LoadU(narrow, parts + i));
        const auto later = hn::PromoteTo(d, hn::LoadU(narrow, parts + 2 * count + i));
        sum = hn::Add(sum, now);
        energy = hn::MulAdd(now, now, energy);
        straight = hn::MulAdd(later, now, straight);
        crossed = hn::MulAdd(hn::Reverse2(d, later), now, crossed);
    }
    alignas(32) double lanes[4][4] = {};
    hn::Store(sum, d, lanes[0]);
    hn::Store(straight, d, lanes[1]);
    hn::Store(crossed, d, lanes[2]);
    hn::Store(energy, d, lanes[3]);
    const auto even = [&](int row) { return lanes[row][0] + lanes[row][2]; };
    const auto odd = [&](int row) { return lanes[row][1] + lanes[row][3]; };
    return { { even(0), odd(0) },
             { even(1) + odd(1), even(2) - odd(2) },
             even(3) + odd(3) };
}

void weigh_rows(const std::complex<float>* weights,
                const float* rows,
                std::size_t n_rows,
                std::complex<float>* out,
                std::size_t count)
{
    const hn::ScalableTag<float> d;
    constexpr std::size_t width = hn::MaxLanes(hn::ScalableTag<float>());
    for (std::size_t first = 0; first < count; first += 4 * width) {
        hn::Vec<decltype(d)> real[4];
        hn::Vec<decltype(d)> imag[4];
        for (int i = 0; i < 4; ++i) {
            real[i] = imag[i] = hn::Zero(d);
        }
        for (std::size_t row = 0; row < n_rows; ++row) {
            const auto by_real = hn::Set(d, weights[row].real());
            const auto by_imag = hn::Set(d, weights[row].imag());
            for (int i = 0; i < 4; ++i) {
                const auto values = hn::LoadU(d, rows + row * count + first + i * width);
                real[i] = hn::Add(real[i], hn::Mul(by_real, values));
                imag[i] = hn::Add(imag[i], hn::Mul(by_imag, values));
            }
        }
        for (int i = 0; i < 4; ++i) {
            hn::StoreInterleaved2(
                real[i], imag[i], d, reinterpret_cast<float*>(out + first + i * width));
        }
    }
}

void extend_turns(std::complex<float>* turns,
                  std::complex<double> leap,
                  std::size_t done,
                  std::size_t count)
{
    const hn::ScalableTag<float> d;
    auto* parts = reinterpret_cast<float*>(turns);
    for (; done < count; done *= 2) {
        const auto real = hn::Set(d, static_cast<float>(leap.real()));
        const auto imag = hn::Set(d, static_cast<float>(leap.imag()));
        const auto signed_imag = hn::OddEven(imag, hn::Neg(imag));
        for (std::size_t i = 0; i < 2 * done; i += hn::Lanes(d)) {
            const auto values = hn::LoadU(d, parts + i);
            const auto crossed = hn::Mul(hn::Reverse2(d, values), signed_imag);
            hn::StoreU(hn::Add(hn::Mul(values, real), crossed), d, parts + 2 * done + i);
        }
        leap = { leap.real() * leap.real() - leap.imag() * leap.imag(),
                 2 * leap.real() * leap.imag() };
    }
}

} // namespace gr::wlan::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
namespace gr::wlan::kernels {

void copy_finite(const float* in, float* out, std::size_t count)
{
    WLAN_DISPATCH(copy_finite)(in, out, count);
}

lagged_sums sum_lagged(const std::complex<float>* samples, std::size_t count)
{
    return WLAN_DISPATCH(sum_lagged)(samples, count);
}

void weigh_rows(const std::complex<float>* weights,
                const float* rows,
                std::size_t n_rows,
                std::complex<float>* out,
                std::size_t count)
{
    WLAN_DISPATCH(weigh_rows)(weights, rows, n_rows, out, count);
}

void extend_turns(std::complex<float>* turns,
                  std::complex<double> leap,
                  std::size_t done,
                  std::size_t count)
{
    WLAN_DISPATCH(extend_turns)(turns, leap, done, count);
}

} // namespace gr::wlan::kernels
#endif
