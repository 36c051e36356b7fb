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

    void update(int layer)
    {
        for (int check = 0; check < d_code.z; ++check) {
            update_check(d_code.first_edge[layer], d_code.first_edge[layer + 1], check);
        }
    }

    bool is_codeword() const
    {
        for (int layer = 0; layer < d_code.layers(); ++layer) {
            for (int check = 0; check < d_code.z; ++check) {
                bool odd = false;
                for (int e = d_code.first_edge[layer]; e < d_code.first_edge[layer + 1];
                     ++e) {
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
        for (int i = 0; i < d_code.k(); ++i) {
            bits[i] = d_beliefs[i] > 0 ? 1 : 0;
        }
    }

private:
    static std::int8_t saturate(int value) { return std::clamp(value, -128, 127); }

    std::int8_t& belief(int e, int check) const
    {
        const int place = check + d_code.edges[e].shift;
        return d_beliefs[d_code.edges[e].column * d_code.z +
                         (place < d_code.z ? place : place - d_code.z)];
    }

    void update_check(int first, int end, int check)
    {
        int least = ldpc_schedule::ceiling;
        int second = ldpc_schedule::ceiling;
        bool odd = false;
        for (int e = first; e < end; ++e) {
            std::int8_t& value = belief(e, check);
            value = saturate(value - d_messages[e * d_code.z + check]);
            second = std::min(second, std::max(least, std::abs(value)));
            least = std::min(least, std::abs(value));
            odd ^= value >= 0;
        }
        for (int e = first; e < end; ++e) {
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
        min_sum_word word(code, batch.soft + i * code.n(), workspace);
        ldpc_status status;
        for (const ldpc_schedule::leg* leg = code.legs.data();;) {
            status.ok = word.is_codeword();
            leg = &code.legs[leg->next];
            const bool new_iteration = leg->first_layer == 0;
            if (status.ok ||
                (new_iteration && status.iterations == batch.max_iterations)) {
                break;
            }
            status.iterations += new_iteration ? 1 : 0;
            for (int layer = leg->first_layer; layer < leg->end_layer; ++layer) {
                word.update(layer);
            }
        }
        word.decide(batch.bits + i * code.k());
        batch.status[i] = status;
    }
}

} // namespace gr::wlan::kernels::plain
