// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>

namespace gr::wlan {

//! A count dealt out evenly to codewords. The first ones take the remainder.
class shares
{
public:
    shares(int total, int n_cw) : d_each(total / n_cw), d_remainder(total % n_cw) {}
    int of(int index) const { return d_each + (index < d_remainder ? 1 : 0); }

private:
    int d_each;
    int d_remainder;
};

/*!
 * The share of codeword \p index, where the first takes \p n_first of \p total. The
 * others take equal shares of the rest, rounded up, and the last takes what is left.
 */
inline int share_with_fixed_first(int total, int n_first, int n_cw, int index)
{
    if (index == 0) {
        return n_first;
    }
    const int rest = total - n_first;
    const int each = (rest + n_cw - 2) / (n_cw - 1);
    return std::min(each, rest - (index - 1) * each);
}

} // namespace gr::wlan
