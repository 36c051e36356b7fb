// SPDX-License-Identifier: GPL-3.0-or-later

#include "kernels/cck.h"

#include "kernels/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/cck.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#if WLAN_VECTOR_TARGET
HWY_BEFORE_NAMESPACE();
namespace gr::wlan::kernels::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;
namespace {

//! Each lane has a symbol.
using cck_tag = hn::CappedTag<float, cck_batch>;
using cck_vector = hn::Vec<cck_tag>;

struct cck_value {
    cck_vector real, imag;
};

//! y plus x, turned back by \p turns.
HWY_INLINE cck_value cck_butterfly(cck_value x, int turns, cck_value y)
{
    const cck_vector real = turns % 2 == 0 ? x.real : x.imag;
    const cck_vector imag = turns % 2 == 0 ? x.imag : x.real;
    return { turns < 2 ? hn::Add(y.real, real) : hn::Sub(y.real, real),
             turns == 0 || turns == 3 ? hn::Add(y.imag, imag) : hn::Sub(y.imag, imag) };
}

HWY_INLINE cck_value cck_choose(hn::Mask<cck_tag> mask, cck_value yes, cck_value no)
{
    return { hn::IfThenElse(mask, yes.real, no.real),
             hn::IfThenElse(mask, yes.imag, no.imag) };
}

HWY_INLINE auto cck_turns_along(cck_value value, hn::Mask<cck_tag> is_imaginary)
{
    const cck_tag d;
    const auto part = hn::IfThenElse(is_imaginary, value.imag, value.real);
    const auto half_turn = hn::IfThenElseZero(hn::Lt(part, hn::Zero(d)), hn::Set(d, 2));
    return hn::ConvertTo(
        hn::RebindToSigned<cck_tag>(),
        hn::Add(half_turn, hn::IfThenElseZero(is_imaginary, hn::Set(d, 1))));
}

template <bool HalfRate>
HWY_INLINE void decide_cck_lanes(const float* parts, std::int32_t* phases)
{
    const cck_tag d;
    const hn::RebindToSigned<cck_tag> ints;
    const auto starts = hn::ShiftLeft<4>(hn::Iota(ints, 0));
    const auto chip = [&](int index) {
        return cck_value{ hn::GatherIndex(d, parts + 2 * index, starts),
                          hn::GatherIndex(d, parts + 2 * index + 1, starts) };
    };
    cck_value y[] = { chip(0), chip(1), chip(2), chip(3),
                      chip(4), chip(5), chip(6), chip(7) };
    y[3] = { hn::Neg(y[3].real), hn::Neg(y[3].imag) };

    auto best = hn::Set(d, -1);
    auto best_pair = hn::Zero(d);
    cck_value best_first = y[0], best_second = y[0];
#pragma GCC unroll 1
    for (int a = HalfRate ? 1 : 0; a < 4; a += HalfRate ? 2 : 1) {
        const cck_value pairs[] = { cck_butterfly(y[0], a, y[1]),
                                    cck_butterfly(y[2], a, y[3]),
                                    cck_butterfly(y[4], a, y[5]),
                                    cck_butterfly(y[6], a ^ 2, y[7]) };
#pragma GCC unroll 4
        for (int b = 0; b < (HalfRate ? 1 : 4); ++b) {
            const cck_value first = cck_butterfly(pairs[0], b, pairs[1]);
            const cck_value second = cck_butterfly(pairs[2], b, pairs[3]);
            const auto r1 = hn::Abs(first.real), i1 = hn::Abs(first.imag);
            const auto r2 = hn::Abs(second.real), i2 = hn::Abs(second.imag);
            const auto score = HalfRate ? hn::Max(hn::Add(r1, r2), hn::Add(i1, i2))
                                        : hn::Add(hn::Max(r1, i1), hn::Max(r2, i2));
            const auto is_better = hn::Gt(score, best);
            best = hn::Max(score, best);
            best_pair = hn::IfThenElse(
                is_better, hn::Set(d, static_cast<float>(a << 2 | b << 4)), best_pair);
            best_first = cck_choose(is_better, first, best_first);
            best_second = cck_choose(is_better, second, best_second);
        }
    }

    const auto r1 = hn::Abs(best_first.real), i1 = hn::Abs(best_first.imag);
    const auto r2 = hn::Abs(best_second.real), i2 = hn::Abs(best_second.imag);
    const auto both = hn::Gt(hn::Add(i1, i2), hn::Add(r1, r2));
    const auto p = cck_turns_along(best_second, HalfRate ? both : hn::Gt(i2, r2));
    const auto c =
        hn::Sub(cck_turns_along(best_first, HalfRate ? both : hn::Gt(i1, r1)), p);
    hn::StoreU(hn::Or(hn::Or(p, hn::ConvertTo(ints, best_pair)),
                      hn::ShiftLeft<6>(hn::And(c, hn::Set(ints, 3)))),
               ints,
               phases);
}

} // namespace

void decide_cck(const std::complex<float>* chips, bool half_rate, std::int32_t* phases)
{
    for (std::size_t i = 0; i < cck_batch; i += hn::MaxLanes(cck_tag())) {
        const auto* parts = reinterpret_cast<const float*>(chips + 8 * i);
        if (half_rate) {
            decide_cck_lanes<true>(parts, phases + i);
        } else {
            decide_cck_lanes<false>(parts, phases + i);
        }
    }
}

} // namespace gr::wlan::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
namespace gr::wlan::kernels {

void decide_cck(const std::complex<float>* chips, bool half_rate, std::int32_t* phases)
{
    WLAN_DISPATCH(decide_cck)(chips, half_rate, phases);
}

} // namespace gr::wlan::kernels
#endif
