// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <complex>

struct fftwf_plan_s;

namespace gr::wlan {

/*!
 * An unscaled DFT whose size is a power of two. It is cheap to make and to copy, may be
 * shared between threads, and reads and writes no file.
 */
class dft
{
public:
    static dft forward(int size);
    static dft inverse(int size);

    //! Both are aligned as a tone_row is, and do not overlap.
    void operator()(const std::complex<float>* in, std::complex<float>* out) const;

private:
    dft(int size, int sign);

    fftwf_plan_s* d_plan;
};

} // namespace gr::wlan
