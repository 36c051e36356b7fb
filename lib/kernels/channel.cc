// SPDX-License-Identifier: GPL-3.0-or-later

#include "kernels/channel.h"

#include "kernels/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/channel.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#if WLAN_VECTOR_TARGET
HWY_BEFORE_NAMESPACE();
namespace gr::wlan::kernels::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

//! The likelihood ratio of the first bit of \p y, which is then folded for the next.
template <int Levels, typename Vector>
HWY_INLINE Vector first_bit_ratio(Vector& y, Vector gain)
{
    const hn::DFromV<Vector> d;
    const Vector size = hn::Abs(y);
    Vector sum = size;
    for (int level = 1; level < Levels; ++level) {
        sum = hn::Add(sum, hn::Max(hn::Sub(size, hn::Set(d, 2 * level)), hn::Zero(d)));
    }
    const Vector ratio = hn::CopySignToAbs(hn::Mul(sum, gain), y);
    y = hn::Sub(hn::Set(d, Levels), size);
    return ratio;
}

void max_log_ratios(
    const float* axes, int axis_bits, float noise_power, float* ratios, std::size_t count)
{
    const hn::ScalableTag<float> d;
    constexpr std::size_t width = hn::MaxLanes(d);
    const auto scale = hn::Set(d, std::sqrt(odd_level_power(axis_bits)));
    const auto gain = hn::Set(d, 4 / (noise_power * odd_level_power(axis_bits)));
    std::size_t i = 0;
    // Denser constellations are left to the plain twin.
    for (; axis_bits <= 3 && i + width <= count;
         i += width, ratios += axis_bits * width) {
        auto y = hn::Mul(hn::LoadU(d, axes + i), scale);
        const auto first = axis_bits == 3 ? first_bit_ratio<4>(y, gain) : y;
        const auto next = first_bit_ratio<2>(y, gain);
        const auto last = first_bit_ratio<1>(y, gain);
        if (axis_bits == 3) {
            hn::StoreInterleaved3(first, next, last, d, ratios);
        } else {
            hn::StoreInterleaved2(next, last, d, ratios);
        }
    }
    plain::max_log_ratios(axes + i, axis_bits, noise_power, ratios, count - i);
}

//! A sum of complex samples times complex factors.
struct product_sum {
    using tag = hn::ScalableTag<float>;
    using vector = hn::Vec<tag>;

    HWY_INLINE product_sum() : by_real(hn::Zero(tag())), by_imag(by_real) {}

    HWY_INLINE void add(vector samples, const std::complex<float>& factor)
    {
        by_real = hn::Add(by_real, hn::Mul(samples, hn::Set(tag(), factor.real())));
        by_imag = hn::Add(by_imag, hn::Mul(samples, hn::Set(tag(), factor.imag())));
    }

    HWY_INLINE vector total() const
    {
        const vector swapped = hn::Reverse2(tag(), by_imag);
        return hn::Add(by_real, hn::OddEven(swapped, hn::Neg(swapped)));
    }

    vector by_real;
    vector by_imag;
};

void add_convolution(const std::complex<float>* in,
                     const std::complex<float>* taps,
                     std::size_t n_taps,
                     std::complex<float>* out,
                     std::size_t count)
{
    const hn::ScalableTag<float> d;
    constexpr std::size_t width = hn::MaxLanes(d) / 2;
    std::size_t i = 0;
    for (; i + width <= count; i += width) {
        product_sum sum;
        for (std::size_t delay = 0; delay < n_taps; ++delay) {
            sum.add(hn::LoadU(d, reinterpret_cast<const float*>(in + i - delay)),
                    taps[delay]);
        }
        auto* at = reinterpret_cast<float*>(out + i);
        hn::StoreU(hn::Add(hn::LoadU(d, at), sum.total()), d, at);
    }
    plain::add_convolution(in + i, taps, n_taps, out + i, count - i);
}

void add_moving_convolution(const std::complex<float>* in,
                            const std::complex<float>* taps,
                            const std::complex<float>* slopes,
                            std::size_t n_taps,
                            std::size_t time,
                            std::complex<float>* out,
                            std::size_t count)
{
    const hn::ScalableTag<float> d;
    constexpr std::size_t width = hn::MaxLanes(d) / 2;
    const auto places = hn::Mul(hn::DupEven(hn::Iota(d, 0)), hn::Set(d, 0.5F));
    std::size_t i = 0;
    for (; i + width <= count; i += width) {
        product_sum still;
        product_sum change;
        for (std::size_t delay = 0; delay < n_taps; ++delay) {
            const auto x = hn::LoadU(d, reinterpret_cast<const float*>(in + i - delay));
            still.add(x, taps[delay]);
            change.add(x, slopes[delay]);
        }
        const auto times = hn::Add(places, hn::Set(d, static_cast<float>(time + i)));
        const auto sum = hn::Add(still.total(), hn::Mul(change.total(), times));
        auto* at = reinterpret_cast<float*>(out + i);
        hn::StoreU(hn::Add(hn::LoadU(d, at), sum), d, at);
    }
    plain::add_moving_convolution(
        in + i, taps, slopes, n_taps, time + i, out + i, count - i);
}

} // namespace gr::wlan::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
namespace gr::wlan::kernels {

void max_log_ratios(
    const float* axes, int axis_bits, float noise_power, float* ratios, std::size_t count)
{
    WLAN_DISPATCH(max_log_ratios)(axes, axis_bits, noise_power, ratios, count);
}

void add_convolution(const std::complex<float>* in,
                     const std::complex<float>* taps,
                     std::size_t n_taps,
                     std::complex<float>* out,
                     std::size_t count)
{
    WLAN_DISPATCH(add_convolution)(in, taps, n_taps, out, count);
}

void add_moving_convolution(const std::complex<float>* in,
                            const std::complex<float>* taps,
                            const std::complex<float>* slopes,
                            std::size_t n_taps,
                            std::size_t time,
                            std::complex<float>* out,
                            std::size_t count)
{
    WLAN_DISPATCH(add_moving_convolution)(in, taps, slopes, n_taps, time, out, count);
}

} // namespace gr::wlan::kernels
#endif
