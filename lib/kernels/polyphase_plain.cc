// SPDX-License-Identifier: GPL-3.0-or-later

#include "kernels/polyphase.h"

namespace gr::wlan::kernels::plain {

void polyphase(const polyphase_job& job,
               std::int64_t first,
               std::complex<float>* out,
               std::size_t count)
{
    for (std::size_t i = 0; i < count; ++i) {
        const auto at = job.place_of(first + static_cast<std::int64_t>(i));
        float real = 0;
        float imag = 0;
        for (int tap = 0; tap < job.n_taps; ++tap) {
            real += at.taps[tap] * job.real[at.first + tap];
            imag += at.taps[tap] * job.imag[at.first + tap];
        }
        out[i] = { real, imag };
    }
}

} // namespace gr::wlan::kernels::plain
