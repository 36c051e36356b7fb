// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/coding/ldpc_decoder.h>

namespace gr::wlan {

//! Belief propagation in floating point, with the flooding schedule: the reference.
class sum_product_decoder
{
public:
    explicit sum_product_decoder(const ldpc_code& code);

    //! From n log-likelihood ratios to k unpacked bits.
    ldpc_status decode(const float* ratios, int max_iterations, std::uint8_t* bits);

    //! The n a posteriori log-likelihood ratios of the last word.
    void beliefs(float* ratios) const;

private:
    bool is_codeword() const;
    void update_check(std::size_t first, std::size_t end);

    std::size_t d_k;
    std::vector<std::uint32_t> d_bit_of;  //!< For each one in H, check after check.
    std::vector<std::size_t> d_first_one; //!< Of each check, and then their number.

    // These hold P(0) / P(1), which turns the sums into products and needs no logarithm.
    std::vector<double> d_channel;
    std::vector<double> d_beliefs;
    std::vector<double> d_next_beliefs;
    std::vector<double> d_messages;
};

} // namespace gr::wlan
