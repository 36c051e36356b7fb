// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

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

} // namespace gr::wlan
