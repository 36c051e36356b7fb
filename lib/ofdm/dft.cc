// SPDX-License-Identifier: GPL-3.0-or-later

#include "ofdm/dft.h"

#include "base/checks.h"
#include "ofdm/tone_row.h"

#include <fftw3.h>
#include <gnuradio/fft/fft.h>

#include <atomic>
#include <mutex>

namespace gr::wlan {
namespace {

constexpr int most_dft_bits = 20;

fftwf_complex* as_fftw(const std::complex<float>* values)
{
    return reinterpret_cast<fftwf_complex*>(const_cast<std::complex<float>*>(values));
}

} // namespace

dft dft::forward(int size) { return { size, FFTW_FORWARD }; }

dft dft::inverse(int size) { return { size, FFTW_BACKWARD }; }

dft::dft(int size, int sign)
{
    if (size < 1 || size > 1 << most_dft_bits || (size & (size - 1)) != 0) {
        refuse("a DFT has ", size, " points, but must have a power of two");
    }
    static std::atomic<fftwf_plan> plans[2][most_dft_bits + 1];
    std::atomic<fftwf_plan>& plan =
        plans[sign == FFTW_FORWARD ? 0 : 1][__builtin_ctz(size)];
    if (plan == nullptr) {
        // FFTW's planner is not thread-safe, and other blocks use it too. Estimating
        // takes no time, and unlike measuring it rounds alike in every run.
        const std::scoped_lock lock(gr::fft::planner::mutex());
        const tone_row in(size);
        const tone_row out(size);
        if (plan == nullptr) {
            plan = fftwf_plan_dft_1d(
                size, as_fftw(in.data()), as_fftw(out.data()), sign, FFTW_ESTIMATE);
        }
    }
    d_plan = plan;
}

void dft::operator()(const std::complex<float>* in, std::complex<float>* out) const
{
    fftwf_execute_dft(d_plan, as_fftw(in), as_fftw(out));
}

} // namespace gr::wlan
