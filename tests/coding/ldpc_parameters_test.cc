// SPDX-License-Identifier: GPL-3.0-or-later

#include "support/testing.h"

#include <gnuradio/wlan/coding/ldpc_parameters.h>

#include <boost/rational.hpp>

#include <array>

namespace gr::wlan::test {
namespace {

std::array<int, 7> sizes_of(const ldpc_parameters& p)
{
    return { p.n_avbits, p.n_cw, p.l_ldpc, p.n_shrt, p.n_punc, p.n_rep, p.n_sym };
}

//! The steps as the standard prints them, in exact fractions.
std::array<int, 7> sizes_by_the_book(int length, const phy_mode& mode)
{
    using fraction = boost::rational<std::int64_t>;
    const auto ceiling = [](fraction x) {
        return static_cast<int>((x.numerator() + x.denominator() - 1) / x.denominator());
    };
    const fraction r(mode.rate().numerator, mode.rate().denominator);
    const int group = mode.n_cbps() * mode.m_stbc();
    const int n_pld = 8 * length + 16;
    int n_avbits = group * ceiling(n_pld / (group * r));
    int n_cw = 1;
    int l = 1944;
    if (n_avbits <= 648) {
        l = n_avbits >= n_pld + 912 * (1 - r) ? 1296 : 648;
    } else if (n_avbits <= 1296) {
        l = n_avbits >= n_pld + 1464 * (1 - r) ? 1944 : 1296;
    } else if (n_avbits > 1944 && n_avbits <= 2592) {
        n_cw = 2;
        l = n_avbits >= n_pld + 2916 * (1 - r) ? 1944 : 1296;
    } else if (n_avbits > 2592) {
        n_cw = ceiling(n_pld / (1944 * r));
    }
    const int n_shrt = std::max(0, ceiling(n_cw * l * r) - n_pld);
    int n_punc = std::max(0, n_cw * l - n_avbits - n_shrt);
    const fraction q = n_cw * l * (1 - r);
    if ((n_punc > q / 10 && n_shrt < fraction(12, 10) * n_punc * r / (1 - r)) ||
        n_punc > 3 * q / 10) {
        n_avbits += group;
        n_punc = std::max(0, n_cw * l - n_avbits - n_shrt);
    }
    const int n_rep = std::max(0, n_avbits - ceiling(q) - n_pld);
    return { n_avbits, n_cw, l, n_shrt, n_punc, n_rep, n_avbits / mode.n_cbps() };
}

TEST(LdpcParameters, ExtraSymbolRemainderAndWrapAround)
{
    const auto extra = ldpc_parameters::from_mode(14, phy_mode::ht(0));
    EXPECT_EQ(sizes_of(extra), (std::array{ 312, 1, 648, 196, 140, 0, 6 }));
    EXPECT_TRUE(extra.extra_symbol);

    const auto shared = ldpc_parameters::from_mode(481, phy_mode::ht(2));
    EXPECT_EQ(sizes_of(shared), (std::array{ 5200, 3, 1944, 510, 122, 0, 50 }));
    EXPECT_EQ(shared.codeword(1).n_parity, 486 - 41);
    EXPECT_EQ(shared.codeword(2).n_parity, 486 - 40);

    phy_mode wide = phy_mode::ht(7, fec_coding::ldpc, 40);
    wide.stbc = 1;
    EXPECT_EQ(sizes_of(ldpc_parameters::from_mode(4, wide)),
              (std::array{ 1296, 1, 1944, 1572, 0, 924, 2 }));
}

TEST(LdpcParameters, EveryModeEqualsExactFractions)
{
    for (const phy_mode& mode : ht_modes(fec_coding::ldpc)) {
        for (int length = 1; length <= 65535; length += length < 700 ? 1 : 997) {
            ASSERT_EQ(sizes_of(ldpc_parameters::from_mode(length, mode)),
                      sizes_by_the_book(length, mode))
                << label(mode) << ", " << length << " octets";
        }
    }
}

bool keeps_invariants(const ldpc_parameters& p, int length, const phy_mode& mode)
{
    const int k = p.l_ldpc * p.rate.numerator / p.rate.denominator;
    const int n_parity = p.n_cw * (p.l_ldpc - k);
    const int least = p.n_sym - (p.extra_symbol ? mode.m_stbc() : 0);
    const ldpc_codeword_layout first = p.codeword(0);
    return p.n_pld == 8 * length + 16 && p.n_pld + p.n_shrt == p.n_cw * k &&
           p.n_pld + n_parity - p.n_punc + p.n_rep == p.n_avbits &&
           p.n_avbits == p.n_sym * mode.n_cbps() && p.n_sym % mode.m_stbc() == 0 &&
           least * mode.n_dbps() >= p.n_pld &&
           (least - mode.m_stbc()) * mode.n_dbps() < p.n_pld && p.n_shrt >= 0 &&
           std::min(p.n_punc, p.n_rep) == 0 && first.n_data > 0 && first.n_parity > 0;
}

TEST(LdpcParameters, InvariantsForEveryLengthAndMode)
{
    for (const phy_mode& mode : ht_modes(fec_coding::ldpc)) {
        for (int length = 1; length <= 65535; ++length) {
            if (!keeps_invariants(
                    ldpc_parameters::from_mode(length, mode), length, mode)) {
                FAIL() << label(mode) << ", " << length << " octets";
            }
        }
    }
}

TEST(LdpcParameters, RefusesWithTheReason)
{
    const auto refused = [](std::int64_t length,
                            const phy_mode& mode,
                            const char* words) {
        EXPECT_TRUE(refuses([&] { ldpc_parameters::from_mode(length, mode); }, words));
    };
    refused(0, {}, "empty");
    refused(65536, {}, "65536");
    refused(-1, {}, "-1");
    refused(1, phy_mode::non_ht(0), "bcc");
    refused(1, { ppdu_format::ht, 32 }, "mcs is 32");
    refused(1, { ppdu_format::ht, 0, 80 }, "bandwidth is 80");
    refused(1, { ppdu_format::ht, 24, 20, fec_coding::ldpc, 1 }, "stbc is 1");
    EXPECT_TRUE(refuses([] { ldpc_parameters::from_sizes({ 1, 2 }, 51, 100); }, "n_pld"));
    ldpc_parameters edited = ldpc_parameters::from_mode(100, {});
    ++edited.n_punc;
    EXPECT_TRUE(refuses([&] { edited.validate(); }, "n_punc"));
}

} // namespace
} // namespace gr::wlan::test
