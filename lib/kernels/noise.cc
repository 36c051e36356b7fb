// SPDX-License-Identifier: GPL-3.0-or-later

#include "kernels/noise.h"

#include "kernels/dispatch.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/noise.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#if WLAN_VECTOR_TARGET
HWY_BEFORE_NAMESPACE();
namespace gr::wlan::kernels::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;
namespace noise {

constexpr hn::CappedTag<float, noise_generators::lanes> df;
constexpr hn::RebindToSigned<decltype(df)> di;
constexpr hn::RebindToUnsigned<decltype(df)> du;
using floats = hn::Vec<decltype(df)>;
using words = hn::Vec<decltype(du)>;

HWY_INLINE words next_xoshiro(words& a, words& b, words& c, words& d)
{
    const words result = hn::Add(hn::RotateRight<32 - 7>(hn::Add(a, d)), a);
    const words shifted = hn::ShiftLeft<9>(b);
    c = hn::Xor(c, a);
    d = hn::Xor(d, b);
    b = hn::Xor(b, c);
    a = hn::Xor(a, d);
    c = hn::Xor(c, shifted);
    d = hn::RotateRight<32 - 11>(d);
    return result;
}

HWY_INLINE floats even_series(const float (&terms)[4], floats x)
{
    const floats square = hn::Mul(x, x);
    floats sum = hn::Set(df, terms[0]);
    for (int i = 1; i < 4; ++i) {
        sum = hn::Add(hn::Mul(sum, square), hn::Set(df, terms[i]));
    }
    return sum;
}

HWY_INLINE floats signed_value(words bits)
{
    return hn::ConvertTo(df, hn::BitCast(di, bits));
}

HWY_INLINE floats exponential_variate(words random)
{
    const auto lowest = hn::Set(di, box_muller::lowest_mantissa);
    const floats value = signed_value(hn::Or(hn::ShiftRight<1>(random), hn::Set(du, 1)));
    const auto bits = hn::Sub(hn::BitCast(di, value), lowest);
    const floats halvings =
        hn::ConvertTo(df, hn::Sub(hn::Set(di, 31), hn::ShiftRight<23>(bits)));
    const floats mantissa =
        hn::BitCast(df, hn::Add(hn::And(bits, hn::Set(di, 0x7fffff)), lowest));
    const floats one = hn::Set(df, 1);
    const floats x = hn::Div(hn::Sub(mantissa, one), hn::Add(mantissa, one));
    return hn::Sub(hn::Mul(halvings, hn::Set(df, box_muller::ln_2)),
                   hn::Mul(x, even_series(box_muller::atanh_series, x)));
}

//! Adds \p term, negated where the highest bit of \p signs is set.
HWY_INLINE void add_with_sign(floats term, words signs, float* values)
{
    const floats flip = hn::And(hn::BitCast(df, signs), hn::SignBit(df));
    hn::StoreU(hn::Add(hn::LoadU(df, values), hn::Xor(term, flip)), df, values);
}

} // namespace noise

void add_noise_blocks(noise_generators& generators,
                      float sigma,
                      float* values,
                      std::size_t blocks)
{
    using namespace noise;
    constexpr std::size_t lanes = noise_generators::lanes;
    auto& state = generators.state;
    for (std::size_t lane = 0; lane < lanes; lane += hn::MaxLanes(df)) {
        words a = hn::LoadU(du, state[0] + lane);
        words b = hn::LoadU(du, state[1] + lane);
        words c = hn::LoadU(du, state[2] + lane);
        words d = hn::LoadU(du, state[3] + lane);
        for (std::size_t block = 0; block < blocks; ++block) {
            const floats radius =
                hn::Mul(hn::Set(df, sigma),
                        hn::Sqrt(exponential_variate(next_xoshiro(a, b, c, d))));
            const words turn = next_xoshiro(a, b, c, d);
            const floats angle = hn::Mul(signed_value(hn::ShiftLeft<2>(turn)),
                                         hn::Set(df, box_muller::angle_unit));
            const floats sine =
                hn::Mul(angle, even_series(box_muller::sine_series, angle));
            const floats cosine = even_series(box_muller::cosine_series, angle);
            float* at = values + 2 * lanes * block + lane;
            add_with_sign(hn::Mul(radius, hn::Sub(cosine, sine)), turn, at);
            add_with_sign(hn::Mul(radius, hn::Add(cosine, sine)),
                          hn::ShiftLeft<1>(turn),
                          at + lanes);
        }
        hn::StoreU(a, du, state[0] + lane);
        hn::StoreU(b, du, state[1] + lane);
        hn::StoreU(c, du, state[2] + lane);
        hn::StoreU(d, du, state[3] + lane);
    }
}

} // namespace gr::wlan::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
namespace gr::wlan::kernels {

void add_noise(std::uint64_t key, float sigma, float* values, std::size_t count)
{
    noise_generators generators;
    splitmix64 seeder(key);
    for (auto& word : generators.state) {
        for (std::size_t lane = 0; lane < noise_generators::lanes; lane += 2) {
            const std::uint64_t both = seeder();
            word[lane] = both & 0xffffffff;
            word[lane + 1] = both >> 32;
        }
    }
    constexpr std::size_t block = noise_generators::block;
    auto* const add_blocks = WLAN_DISPATCH(add_noise_blocks);
    add_blocks(generators, sigma, values, count / block);
    if (const std::size_t left = count % block; left > 0) {
        float last[block] = {};
        std::copy_n(values + count - left, left, last);
        add_blocks(generators, sigma, last, 1);
        std::copy_n(last, left, values + count - left);
    }
}

} // namespace gr::wlan::kernels
#endif
