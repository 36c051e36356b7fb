// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <complex>
#include <string_view>
#include <vector>

/*! \file
 * A spectrum of N tones is held lowest first, so tone k is at index k + N/2.
 */

namespace gr::wlan {

using spectrum = std::vector<std::complex<float>>;

//! Where data and pilots lie, as indices into a spectrum, lowest first.
struct tone_plan {
    //! The \p tones, of which \p pilot_tones are pilots. Both count from the centre.
    tone_plan(int dft_size,
              const std::vector<int>& tones,
              const std::vector<int>& pilot_tones);

    //! Tones \p lowest to \p highest with their \p pilot_tones, and their mirror images.
    static tone_plan
    symmetric(int dft_size, int lowest, int highest, const std::vector<int>& pilot_tones);

    int n_tone() const { return static_cast<int>(used.size()); }

    int size; //!< Of the spectrum. A plan that is narrower than its packet is repeated.
    std::vector<int> data;
    std::vector<int> pilots;
    std::vector<int> used; //!< Both.
};

//! A spectrum with \p signs ("+", "-" or "0") on every \p step th tone, centred on tone
//! 0.
spectrum centred_signs(int size,
                       std::string_view signs,
                       int step = 1,
                       std::complex<float> unit = 1);

} // namespace gr::wlan
