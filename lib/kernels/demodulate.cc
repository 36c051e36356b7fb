// SPDX-License-Identifier: GPL-3.0-or-later

#include "kernels/demodulate.h"

#include "kernels/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/demodulate.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#if WLAN_VECTOR_TARGET
HWY_BEFORE_NAMESPACE();
namespace gr::wlan::kernels::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;
namespace {

//! Complex numbers, with I in the even lanes and Q in the odd ones.
using iq_tag = hn::ScalableTag<float>;
using iq_vector = hn::Vec<iq_tag>;
constexpr std::size_t iq_width = hn::MaxLanes(iq_tag()) / 2;

HWY_INLINE iq_vector load_iq(const std::complex<float>* from)
{
    return hn::LoadU(iq_tag(), reinterpret_cast<const float*>(from));
}

HWY_INLINE void store_iq(iq_vector values, std::complex<float>* to)
{
    hn::StoreU(values, iq_tag(), reinterpret_cast<float*>(to));
}

HWY_INLINE iq_vector set_iq(const std::complex<float>& value)
{
    return hn::OddEven(hn::Set(iq_tag(), value.imag()), hn::Set(iq_tag(), value.real()));
}

HWY_INLINE iq_vector multiply_iq(iq_vector a, iq_vector b)
{
    const auto straight = hn::Mul(a, hn::DupEven(b));
    const auto crossed = hn::Mul(hn::Reverse2(iq_tag(), a), hn::DupOdd(b));
    return hn::Add(straight, hn::Xor(crossed, set_iq({ -0.0F, 0.0F })));
}

} // namespace

void load_window(const std::complex<float>* in,
                 const sample_scaling& scaling,
                 const std::complex<float>* turns,
                 std::complex<float>* out,
                 std::size_t count)
{
    const auto dc = set_iq(scaling.dc);
    const auto gain = hn::Set(iq_tag(), scaling.gain);
    const auto limit = hn::Set(iq_tag(), scaling.limit);
    for (std::size_t i = 0; i < count; i += iq_width) {
        const auto scaled = hn::Mul(hn::Sub(load_iq(in + i), dc), gain);
        const auto kept = hn::IfThenElseZero(hn::Lt(hn::Abs(scaled), limit), scaled);
        store_iq(multiply_iq(kept, load_iq(turns + i)), out + i);
    }
}

void multiply_scaled(const std::complex<float>* a,
                     const std::complex<float>* b,
                     const std::complex<float>& factor,
                     std::complex<float>* out,
                     std::size_t count)
{
    const auto factors = set_iq(factor);
    for (std::size_t i = 0; i < count; i += iq_width) {
        const auto product = multiply_iq(load_iq(a + i), load_iq(b + i));
        store_iq(multiply_iq(product, factors), out + i);
    }
}

void weigh_tones(const std::complex<float>* tones,
                 std::size_t width,
                 const std::complex<float>* weights,
                 std::size_t count,
                 std::complex<float>* bins,
                 std::size_t size)
{
    for (std::size_t i = 0; i < count; i += iq_width) {
        store_iq(multiply_iq(load_iq(tones + (i & (width - 1))), load_iq(weights + i)),
                 bins + ((i - count / 2) & (size - 1)));
    }
}

void multiply_add(const std::complex<float>* a,
                  const std::complex<float>* b,
                  const std::complex<float>& factor,
                  std::complex<float>* sum,
                  std::size_t count)
{
    const auto factors = set_iq(factor);
    for (std::size_t i = 0; i < count; i += iq_width) {
        const auto product = multiply_iq(load_iq(a + i), load_iq(b + i));
        store_iq(hn::Add(load_iq(sum + i), multiply_iq(product, factors)), sum + i);
    }
}

void slice(const std::complex<float>* points,
           int highest,
           std::complex<float> scales,
           std::complex<float>* out,
           std::size_t count)
{
    const iq_tag d;
    const auto limit = hn::Set(d, static_cast<float>(highest));
    for (std::size_t i = 0; i < count; i += iq_width) {
        const auto half = hn::Floor(hn::Mul(load_iq(points + i), hn::Set(d, 0.5F)));
        const auto odd = hn::Add(hn::Add(half, half), hn::Set(d, 1.0F));
        store_iq(hn::Mul(hn::Min(hn::Max(odd, hn::Neg(limit)), limit), set_iq(scales)),
                 out + i);
    }
}

void demap(const std::complex<float>* points,
           const float* weights,
           int n_bpsc,
           std::int8_t* soft,
           float* errors,
           std::size_t count)
{
    const iq_tag d;
    const hn::Rebind<std::int8_t, iq_tag> narrow;
    const int n_bits = (n_bpsc + 1) / 2;
    const auto ideal = set_iq({ 1.0F, n_bpsc == 1 ? 0.0F : 1.0F });
    const auto limit = hn::Set(d, 127.0F);
    for (std::size_t i = 0; i < 2 * count; i += 2 * iq_width) {
        auto values = load_iq(points + i / 2);
        const auto weight = hn::LoadU(d, weights + i);
        for (int bit = 0; bit < n_bits; ++bit) {
            if (bit > 0) {
                const auto fold = hn::Set(d, static_cast<float>(1 << (n_bits - bit)));
                values = hn::Sub(fold, hn::Abs(values));
            }
            const auto weighed = hn::Max(hn::Mul(values, weight), hn::Neg(limit));
            const auto whole = hn::NearestInt(hn::Min(weighed, limit));
            hn::StoreU(hn::DemoteTo(narrow, whole), narrow, soft + 2 * count * bit + i);
        }
        const auto error = hn::Sub(hn::Abs(values), ideal);
        const auto sum = hn::Add(hn::LoadU(d, errors + i), hn::Mul(error, error));
        hn::StoreU(sum, d, errors + i);
    }
}

} // namespace gr::wlan::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
namespace gr::wlan::kernels {

void load_window(const std::complex<float>* in,
                 const sample_scaling& scaling,
                 const std::complex<float>* turns,
                 std::complex<float>* out,
                 std::size_t count)
{
    WLAN_DISPATCH(load_window)(in, scaling, turns, out, count);
}

void multiply_scaled(const std::complex<float>* a,
                     const std::complex<float>* b,
                     const std::complex<float>& factor,
                     std::complex<float>* out,
                     std::size_t count)
{
    WLAN_DISPATCH(multiply_scaled)(a, b, factor, out, count);
}

void weigh_tones(const std::complex<float>* tones,
                 std::size_t width,
                 const std::complex<float>* weights,
                 std::size_t count,
                 std::complex<float>* bins,
                 std::size_t size)
{
    WLAN_DISPATCH(weigh_tones)(tones, width, weights, count, bins, size);
}

void multiply_add(const std::complex<float>* a,
                  const std::complex<float>* b,
                  const std::complex<float>& factor,
                  std::complex<float>* sum,
                  std::size_t count)
{
    WLAN_DISPATCH(multiply_add)(a, b, factor, sum, count);
}

void slice(const std::complex<float>* points,
           int highest,
           std::complex<float> scales,
           std::complex<float>* out,
           std::size_t count)
{
    WLAN_DISPATCH(slice)(points, highest, scales, out, count);
}

void demap(const std::complex<float>* points,
           const float* weights,
           int n_bpsc,
           std::int8_t* soft,
           float* errors,
           std::size_t count)
{
    WLAN_DISPATCH(demap)(points, weights, n_bpsc, soft, errors, count);
}

} // namespace gr::wlan::kernels
#endif
