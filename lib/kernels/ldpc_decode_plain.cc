// SPDX-License-Identifier: GPL-3.0-or-later

#include "kernels/ldpc_decode.h"

#include <algorithm>
#include <cstdlib>

namespace gr::wlan::kernels::plain {
namespace {

//! One word, with a belief for each bit and a message for each one in the matrix.
class min_sum_word
{
public:
    min_sum_word(const ldpc_schedule& code, const std::int8_t* soft, std::int8_t* memory)
        : d_code(code), d_beliefs(memory), d_messages(memory + code.n())
    {
        std::copy_n(soft, code.n(), d_beliefs);
        std::fill_n(d_messages, code.edges.size() * code.z, 0);
    }

    ldpc_status decode(int max_iterations)
    {
        ldpc_status status{ is_codeword(), 0 };
        while (!status.ok && status.iterations < max_iterations) {
            for (const ldpc_schedule::layer& layer : d_code.layers) {
                update(layer);
            }
            status = { is_codeword(), status.iterations + 1 };
        }
        return status;
    }

    const std::int8_t* beliefs() const { return d_beliefs; }

    void update(const ldpc_schedule::layer& layer)
    {
        for (std::size_t check = 0; check < d_code.z; ++check) {
            update_check(layer.first_edge, layer.first_edge + layer.degree, check);
        }
    }

    bool is_codeword() const
    {
        for (const auto& [first_edge, degree] : d_code.layers) {
            for (std::size_t check = 0; check < d_code.z; ++check) {
                bool odd = false;
                for (std::size_t e = first_edge; e < first_edge + degree; ++e) {
                    odd ^= belief(e, check) >= 0;
                }
                if (odd) {
                    return false;
                }
            }
        }
        return std::count(d_beliefs, d_beliefs + d_code.n(), 0) == 0;
    }

    void decide(std::uint8_t* bits) const
    {
        std::transform(d_beliefs, d_beliefs + d_code.k(), bits, [](std::int8_t value) {
            return value > 0;
        });
    }

private:
    static std::int8_t saturate(int value) { return std::clamp(value, -128, 127); }

    std::int8_t& belief(std::size_t e, std::size_t check) const
    {
        const std::size_t place = check + d_code.edges[e].shift;
        return d_beliefs[d_code.edges[e].column * d_code.z +
                         (place < d_code.z ? place : place - d_code.z)];
    }

    void update_check(std::size_t first, std::size_t end, std::size_t check)
    {
        int least = 128;
        int second = 128;
        bool odd = false;
        for (std::size_t e = first; e < end; ++e) {
            std::int8_t& value = belief(e, check);
            value = saturate(value - d_messages[e * d_code.z + check]);
            second = std::min(second, std::max(least, std::abs(value)));
            least = std::min(least, std::abs(value));
            odd ^= value >= 0;
        }
        for (std::size_t e = first; e < end; ++e) {
            std::int8_t& value = belief(e, check);
            const int others = std::abs(value) == least ? second : least;
            const int size = others - d_code.correction[std::min(others, 15)];
            const std::int8_t sum =
                saturate(value + (odd != (value >= 0) ? size : -size));
            d_messages[e * d_code.z + check] = static_cast<std::int8_t>(sum - value);
            value = sum;
        }
    }

    const ldpc_schedule& d_code;
    std::int8_t* d_beliefs;
    std::int8_t* d_messages;
};

} // namespace

void ldpc_decode(const ldpc_schedule& code,
                 const ldpc_batch& batch,
                 std::int8_t* workspace)
{
    for (std::size_t i = 0; i < batch.count; ++i) {
        min_sum_word word(code, batch.word(i, code.n()), workspace);
        batch.status[i] = word.decode(batch.max_iterations);
        word.decide(batch.bits + i * code.k());
    }
}

ldpc_status
ldpc_update_beliefs(const ldpc_schedule& code, std::int8_t* soft, int max_iterations)
{
    std::vector<std::int8_t> memory(code.n() + code.edges.size() * code.z);
    min_sum_word word(code, soft, memory.data());
    const ldpc_status status = word.decode(max_iterations);
    std::copy_n(word.beliefs(), code.n(), soft);
    return status;
}

} // namespace gr::wlan::kernels::plain
