// SPDX-License-Identifier: GPL-3.0-or-later

#include "coding/sum_product.h"

#include <algorithm>
#include <cmath>

namespace gr::wlan {
namespace {

//! Keeps a message's odds finite: its log-likelihood ratio stays within about +-35.
constexpr double surest_check = 1 - 1e-15;
//! Far more than all checks together can undo in any code of ordinary degree.
constexpr double surest_odds = 1e290;
constexpr double surest_ratio = 600;

} // namespace

sum_product_decoder::sum_product_decoder(const ldpc_code& code)
    : d_k(code.k()), d_channel(code.n())
{
    const int z = code.z();
    for (int row = 0; row < code.block_rows(); ++row) {
        for (int check = 0; check < z; ++check) {
            d_first_one.push_back(d_bit_of.size());
            for (int column = 0; column < code.block_columns(); ++column) {
                if (const int shift = code.shift(row, column); shift >= 0) {
                    d_bit_of.push_back(column * z + (check + shift) % z);
                }
            }
        }
    }
    d_first_one.push_back(d_bit_of.size());
}

bool sum_product_decoder::is_codeword() const
{
    for (std::size_t check = 0; check + 1 < d_first_one.size(); ++check) {
        bool odd = false;
        for (std::size_t i = d_first_one[check]; i < d_first_one[check + 1]; ++i) {
            odd ^= d_beliefs[d_bit_of[i]] < 1;
        }
        if (odd) {
            return false;
        }
    }
    return std::count(d_beliefs.begin(), d_beliefs.end(), 1.0) == 0;
}

//! The tanh rule: P(0) - P(1) of a sum of bits is the product of theirs.
void sum_product_decoder::update_check(std::size_t first, std::size_t end)
{
    double lean[ldpc_code::max_block_columns];
    double of_earlier[ldpc_code::max_block_columns];
    double product = surest_check;
    for (std::size_t i = first; i < end; ++i) {
        const double belief = d_beliefs[d_bit_of[i]];
        lean[i - first] = (belief - d_messages[i]) / (belief + d_messages[i]);
        of_earlier[i - first] = product;
        product *= lean[i - first];
    }
    double of_later = 1;
    for (std::size_t i = end; i-- > first;) {
        const double others = of_earlier[i - first] * of_later;
        of_later *= lean[i - first];
        d_messages[i] = (1 + others) / (1 - others);
        double& next = d_next_beliefs[d_bit_of[i]];
        next = std::min(std::max(next * d_messages[i], 1 / surest_odds), surest_odds);
    }
}

ldpc_status
sum_product_decoder::decode(const float* ratios, int max_iterations, std::uint8_t* bits)
{
    for (std::size_t i = 0; i < d_channel.size(); ++i) {
        const double ratio = std::isnan(ratios[i]) ? 0 : ratios[i];
        d_channel[i] = std::exp(-std::clamp(ratio, -surest_ratio, surest_ratio));
    }
    d_beliefs = d_channel;
    d_messages.assign(d_bit_of.size(), 1);

    ldpc_status status{ is_codeword(), 0 };
    while (!status.ok && status.iterations < max_iterations) {
        d_next_beliefs = d_channel;
        for (std::size_t check = 0; check + 1 < d_first_one.size(); ++check) {
            update_check(d_first_one[check], d_first_one[check + 1]);
        }
        d_beliefs.swap(d_next_beliefs);
        status = { is_codeword(), status.iterations + 1 };
    }
    for (std::size_t i = 0; i < d_k; ++i) {
        bits[i] = d_beliefs[i] < 1 ? 1 : 0;
    }
    return status;
}

void sum_product_decoder::beliefs(float* ratios) const
{
    std::transform(d_beliefs.begin(), d_beliefs.end(), ratios, [](double odds) {
        return static_cast<float>(-std::log(odds));
    });
}

} // namespace gr::wlan
