// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/coding/ldpc_parameters.h>

#include "base/checks.h"
#include "coding/shares.h"

#include <algorithm>

// Steps a to e of IEEE 802.11-2020 19.3.11.7.5. Every comparison is multiplied out,
// because floating point tips some of them the wrong way at their boundaries.

namespace gr::wlan {
namespace {

int information_bits(const ldpc_parameters& p)
{
    return p.l_ldpc * p.rate.numerator / p.rate.denominator;
}

//! Step b: the number of codewords and their length.
void choose_codewords(ldpc_parameters& p)
{
    // Whether N_avbits >= N_pld + margin (1 - R)
    const auto has_room = [&](int margin) {
        return (p.n_avbits - p.n_pld) * p.rate.denominator >=
               margin * (p.rate.denominator - p.rate.numerator);
    };
    p.n_cw = 1;
    p.l_ldpc = 1944;
    if (p.n_avbits <= 648) {
        p.l_ldpc = has_room(912) ? 1296 : 648;
    } else if (p.n_avbits <= 1296) {
        p.l_ldpc = has_room(1464) ? 1944 : 1296;
    } else if (p.n_avbits > 2592) {
        p.n_cw = (p.n_pld - 1) / information_bits(p) + 1;
    } else if (p.n_avbits > 1944) {
        p.n_cw = 2;
        p.l_ldpc = has_room(2916) ? 1944 : 1296;
    }
}

//! The test of step d, which adds a symbol if too many parity bits are punctured.
bool punctures_heavily(const ldpc_parameters& p, std::int64_t n_parity)
{
    const std::int64_t n_punc = p.n_punc;
    const std::int64_t n_shrt = p.n_shrt;
    const bool little_shortening = 10 * n_shrt * (p.rate.denominator - p.rate.numerator) <
                                   12 * n_punc * p.rate.numerator;
    return (10 * n_punc > n_parity && little_shortening) || 10 * n_punc > 3 * n_parity;
}

} // namespace

ldpc_parameters
ldpc_parameters::from_sizes(code_rate rate, int n_pld, int n_avbits, int extra_bits)
{
    rate_index(rate, ht_code_rates);
    check_range("n_avbits", n_avbits, 2, max_n_avbits);
    check_range("n_pld", n_pld, 1, n_avbits * rate.numerator / rate.denominator);
    check_range("extra_bits", extra_bits, 0, max_n_avbits - n_avbits);

    ldpc_parameters p;
    p.rate = rate;
    p.n_pld = n_pld;
    p.n_avbits = n_avbits;
    choose_codewords(p);

    const int n_parity = p.n_cw * (p.l_ldpc - information_bits(p));
    p.n_shrt = p.n_cw * information_bits(p) - n_pld;
    p.n_punc = std::max(0, n_pld + n_parity - p.n_avbits);
    p.extra_symbol = punctures_heavily(p, n_parity);
    if (p.extra_symbol) {
        p.n_avbits += extra_bits;
        p.n_punc = std::max(0, n_pld + n_parity - p.n_avbits);
    }
    p.n_rep = std::max(0, p.n_avbits - n_parity - n_pld);
    return p;
}

void ldpc_parameters::validate() const
{
    rate_index(rate, ht_code_rates);
    if (l_ldpc != 648 && l_ldpc != 1296 && l_ldpc != 1944) {
        refuse("l_ldpc is ", l_ldpc, ", but must be 648, 1296 or 1944");
    }
    check_range("n_avbits", n_avbits, 1, max_n_avbits);
    check_range("n_cw", n_cw, 1, 2 * max_n_avbits / l_ldpc);
    const int n_information = n_cw * information_bits(*this);
    check_range("n_pld", n_pld, 1, std::min(n_information, n_avbits));
    const int surplus = n_pld + n_cw * l_ldpc - n_information - n_avbits;
    const auto expect = [](const char* name, int value, int wanted) {
        if (value != wanted) {
            refuse(name, " is ", value, ", but the other parameters make it ", wanted);
        }
    };
    expect("n_shrt", n_shrt, n_information - n_pld);
    expect("n_punc", n_punc, std::max(0, surplus));
    expect("n_rep", n_rep, std::max(0, -surplus));
    expect("n_first_data", n_first_data, 0);
}

ldpc_codeword_layout ldpc_parameters::codeword(int index) const
{
    check_range("codeword index", index, 0, n_cw - 1);
    const auto share = [&](int total) { return shares(total, n_cw).of(index); };
    const int k = information_bits(*this);
    const int n_data =
        n_first_data == 0
            ? k - share(n_shrt)
            : share_with_fixed_first(n_cw * k - n_shrt, n_first_data, n_cw, index);
    return { n_data, l_ldpc - k - share(n_punc), share(n_rep) };
}

} // namespace gr::wlan
