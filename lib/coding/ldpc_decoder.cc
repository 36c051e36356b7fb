// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/coding/ldpc_decoder.h>

#include "base/checks.h"
#include "base/choices.h"
#include "coding/soft_scale.h"
#include "coding/sum_product.h"
#include "kernels/bits.h"
#include "kernels/ldpc_decode.h"

#include <algorithm>
#include <optional>

namespace gr::wlan {
namespace {

static_assert(ldpc_code::max_z <= kernels::ldpc_schedule::max_z &&
              ldpc_code::max_block_columns <= kernels::ldpc_schedule::max_columns);

//! The words that are packed in one go.
constexpr std::size_t words_at_once = 16;

struct alignas(64) cache_line {
    std::int8_t octets[64];
};

kernels::ldpc_schedule schedule_for(const ldpc_code& code)
{
    std::vector<int> shifts;
    for (int row = 0; row < code.block_rows(); ++row) {
        for (int column = 0; column < code.block_columns(); ++column) {
            shifts.push_back(code.shift(row, column));
        }
    }
    return kernels::ldpc_schedule(
        { shifts.data(), code.block_rows(), code.block_columns(), code.z() });
}

} // namespace

ldpc_algorithm parse_ldpc_algorithm(const std::string& text)
{
    return parse_choice<ldpc_algorithm>(
        "algorithm",
        text,
        { { "min_sum", ldpc_algorithm::min_sum },
          { "sum_product", ldpc_algorithm::sum_product } });
}

std::string to_string(ldpc_algorithm algorithm)
{
    return algorithm == ldpc_algorithm::min_sum ? "min_sum" : "sum_product";
}

void ldpc_decoder_options::validate() const
{
    check_range("max_iterations", max_iterations, 1, iteration_limit);
}

class ldpc_codeword_decoder::engine
{
public:
    engine(const ldpc_code& code, const ldpc_decoder_options& options)
        : d_code(code),
          d_n(code.n()),
          d_k(code.k()),
          d_max_iterations(options.max_iterations)
    {
        options.validate();
        if (options.algorithm == ldpc_algorithm::sum_product) {
            d_reference.emplace(code);
            return;
        }
        d_schedule = schedule_for(code);
        const std::size_t size = kernels::ldpc_workspace_layout(*d_schedule).size;
        d_workspace.resize(size / sizeof(cache_line) + 1);
    }

    const ldpc_code& code() const { return d_code; }

    template <typename Soft>
    void decode(span<const Soft> soft, span<std::uint8_t> bits, span<ldpc_status> status)
    {
        check_size("the output", bits.size(), count_words(soft, status) * d_k, "bits");
        run(soft.data(), bits.data(), status);
    }

    template <typename Soft>
    void decode_packed(span<const Soft> soft,
                       span<std::uint8_t> octets,
                       span<ldpc_status> status)
    {
        const std::size_t each = octets_for(d_k);
        check_size(
            "the output", octets.size(), count_words(soft, status) * each, "octets");
        d_bits.resize(words_at_once * d_k);
        for (std::size_t done = 0; done < status.size(); done += words_at_once) {
            const std::size_t count = std::min(words_at_once, status.size() - done);
            run(&soft[done * d_n], d_bits.data(), status.subspan(done, count));
            for (std::size_t i = 0; i < count; ++i) {
                kernels::pack_bits(&d_bits[i * d_k], &octets[(done + i) * each], d_k);
            }
        }
    }

    void decode_soft(span<const float> soft,
                     span<std::uint8_t> bits,
                     span<ldpc_status> status,
                     span<float> beliefs)
    {
        check_size("the output", bits.size(), count_words(soft, status) * d_k, "bits");
        check_size("the soft output", beliefs.size(), soft.size(), "values");
        for (std::size_t i = 0; i < status.size(); ++i) {
            status[i] = run_soft(&soft[i * d_n], &bits[i * d_k], &beliefs[i * d_n]);
        }
    }

private:
    ldpc_status run_soft(const float* soft, std::uint8_t* bits, float* beliefs)
    {
        if (d_reference) {
            const ldpc_status status = d_reference->decode(soft, d_max_iterations, bits);
            d_reference->beliefs(beliefs);
            return status;
        }
        d_quantized.resize(d_n);
        std::int8_t* word = d_quantized.data();
        const float gain = quantize_ldpc_word({ soft, d_n }, static_cast<int>(d_k), word);
        const ldpc_status status =
            kernels::plain::ldpc_update_beliefs(*d_schedule, word, d_max_iterations);
        std::transform(word, word + d_k, bits, [](int value) { return value > 0; });
        std::transform(
            word, word + d_n, beliefs, [&](float value) { return value / gain; });
        return status;
    }

    template <typename Soft>
    std::size_t count_words(span<const Soft> soft, span<ldpc_status> status) const
    {
        if (soft.size() % d_n != 0) {
            refuse(
                "soft has ", soft.size(), " values, but must have a multiple of ", d_n);
        }
        check_size("status", status.size(), soft.size() / d_n, "entries");
        return status.size();
    }

    void run(const std::int8_t* soft, std::uint8_t* bits, span<ldpc_status> status)
    {
        if (!d_schedule) {
            refuse("the soft values are int8, but sum_product needs float");
        }
        run({ soft, bits, status.data(), status.size(), d_max_iterations });
    }

    void run(const float* soft, std::uint8_t* bits, span<ldpc_status> status)
    {
        if (d_reference) {
            for (std::size_t i = 0; i < status.size(); ++i) {
                status[i] =
                    d_reference->decode(soft + i * d_n, d_max_iterations, bits + i * d_k);
            }
            return;
        }
        d_quantized.resize(d_n);
        const auto quantize = [this](const float* word) {
            quantize_ldpc_word({ word, d_n }, static_cast<int>(d_k), d_quantized.data());
            return d_quantized.data();
        };
        run({ nullptr,
              bits,
              status.data(),
              status.size(),
              d_max_iterations,
              soft,
              quantize });
    }

    void run(const kernels::ldpc_batch& batch)
    {
        kernels::ldpc_decode(
            *d_schedule, batch, reinterpret_cast<std::int8_t*>(d_workspace.data()));
    }

    ldpc_code d_code;
    std::size_t d_n;
    std::size_t d_k;
    int d_max_iterations;
    std::optional<sum_product_decoder> d_reference;
    std::optional<kernels::ldpc_schedule> d_schedule;
    std::vector<cache_line> d_workspace;
    std::vector<std::int8_t> d_quantized;
    std::vector<std::uint8_t> d_bits;
};

ldpc_codeword_decoder::ldpc_codeword_decoder(const ldpc_code& code,
                                             const ldpc_decoder_options& options)
    : d_engine(std::make_unique<engine>(code, options))
{
}

ldpc_codeword_decoder::ldpc_codeword_decoder(ldpc_codeword_decoder&&) noexcept = default;
ldpc_codeword_decoder&
ldpc_codeword_decoder::operator=(ldpc_codeword_decoder&&) noexcept = default;
ldpc_codeword_decoder::~ldpc_codeword_decoder() = default;

const ldpc_code& ldpc_codeword_decoder::code() const { return d_engine->code(); }

void ldpc_codeword_decoder::decode(span<const float> soft,
                                   span<std::uint8_t> bits,
                                   span<ldpc_status> status)
{
    d_engine->decode(soft, bits, status);
}

void ldpc_codeword_decoder::decode(span<const std::int8_t> soft,
                                   span<std::uint8_t> bits,
                                   span<ldpc_status> status)
{
    d_engine->decode(soft, bits, status);
}

void ldpc_codeword_decoder::decode_soft(span<const float> soft,
                                        span<std::uint8_t> bits,
                                        span<ldpc_status> status,
                                        span<float> beliefs)
{
    d_engine->decode_soft(soft, bits, status, beliefs);
}

void ldpc_codeword_decoder::decode_packed(span<const float> soft,
                                          span<std::uint8_t> octets,
                                          span<ldpc_status> status)
{
    d_engine->decode_packed(soft, octets, status);
}

void ldpc_codeword_decoder::decode_packed(span<const std::int8_t> soft,
                                          span<std::uint8_t> octets,
                                          span<ldpc_status> status)
{
    d_engine->decode_packed(soft, octets, status);
}

} // namespace gr::wlan
