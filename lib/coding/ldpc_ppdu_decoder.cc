// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/coding/ldpc_ppdu_decoder.h>

#include "base/checks.h"
#include "coding/soft_scale.h"
#include "kernels/bits.h"
#include "kernels/quantize.h"

#include <gnuradio/wlan/coding/soft_bits.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace gr::wlan {
namespace {

//! Codewords restored and decoded in one go.
constexpr int decoding_batch = 16;

//! The arithmetic on each type of soft value, for one codeword.
template <typename Soft>
struct soft_rules;

//! The decoder finds the scale of floats by itself.
template <>
struct soft_rules<float> {
    using sum = float;
    static constexpr float known_zero = -std::numeric_limits<float>::infinity();

    soft_rules(int /*magnitude*/, int /*copies*/) {}
    static void take(const float* sent, int count, float* to)
    {
        std::copy_n(sent, count, to);
    }
    static float term(float value) { return std::isnan(value) ? 0 : value; }
    static float combined(float total) { return total; }
};

//! Scales down from the nominal magnitude to the codeword's best one, but never up.
template <>
struct soft_rules<std::int8_t> {
    using sum = std::int64_t;
    static constexpr std::int8_t known_zero = -127;

    soft_rules(int magnitude, int copies)
        : d_magnitude(std::min(magnitude, nominal_soft_magnitude)), d_copies(copies)
    {
    }
    void take(const std::int8_t* sent, int count, std::int8_t* to) const
    {
        static_assert(nominal_soft_magnitude == 16);
        kernels::scale_down(sent, d_magnitude, max_soft_magnitude, to, count);
    }
    static sum term(std::int8_t value) { return value; }
    std::int8_t combined(sum total) const
    {
        return d_copies == 1 ? scaled<std::int16_t>(total, nominal_soft_magnitude)
                             : scaled<sum>(total, nominal_soft_magnitude * d_copies);
    }

private:
    template <typename Wide>
    std::int8_t scaled(Wide value, Wide divisor) const
    {
        const auto size = static_cast<Wide>(std::abs(value) * d_magnitude + divisor / 2);
        const Wide limited = std::min<Wide>(size / divisor, max_soft_magnitude);
        return static_cast<std::int8_t>(value < 0 ? -limited : limited);
    }

    std::int16_t d_magnitude;
    sum d_copies; //!< Those that every bit has.
};

//! Rebuilds the \p n values of a codeword from those that were \p sent.
template <typename Soft>
void restore(
    const Soft* sent, const ldpc_codeword_layout& layout, int k, int n, Soft* word)
{
    const int n_data = layout.n_data;
    const int period = n_data + layout.n_parity;
    const int n_sent = layout.n_sent();
    const soft_rules<Soft> rules(ldpc_soft_magnitude(n_data, n_data + n - k),
                                 n_sent / std::max(period, 1));
    rules.take(sent, n_data, word);
    std::fill(word + n_data, word + k, rules.known_zero);
    rules.take(sent + n_data, layout.n_parity, word + k);
    std::fill(word + k + layout.n_parity, word + n, 0);

    for (int i = 0; i < std::min(layout.n_rep, period); ++i) {
        typename soft_rules<Soft>::sum total = 0;
        for (int copy = i; copy < n_sent; copy += period) {
            total += rules.term(sent[copy]);
        }
        word[i < n_data ? i : i - n_data + k] = rules.combined(total);
    }
}

} // namespace

ldpc_ppdu_decoder::ldpc_ppdu_decoder(const ldpc_decoder_options& options)
    : d_options(options)
{
    options.validate();
}

ldpc_codeword_decoder& ldpc_ppdu_decoder::decoder_for(const ldpc_parameters& parameters)
{
    const ldpc_code code = ldpc_code::ht(parameters.l_ldpc, parameters.rate);
    for (ldpc_codeword_decoder& decoder : d_decoders) {
        if (decoder.code().n() == code.n() && decoder.code().k() == code.k()) {
            return decoder;
        }
    }
    return d_decoders.emplace_back(code, d_options);
}

template <typename Soft>
void ldpc_ppdu_decoder::decode_words(span<const Soft> soft,
                                     const ldpc_parameters& parameters,
                                     bool may_give_up,
                                     std::vector<Soft>& words,
                                     packed_bits& payload,
                                     std::vector<ldpc_status>& status)
{
    parameters.validate();
    ldpc_codeword_decoder& decoder = decoder_for(parameters);
    const int k = decoder.code().k();
    const int n = decoder.code().n();
    words.resize(std::max<std::size_t>(words.size(),
                                       std::min(decoding_batch, parameters.n_cw) * n));
    d_information.resize(decoding_batch * octets_for(1944));
    payload.resize(parameters.n_pld);
    status.resize(parameters.n_cw);

    const Soft* sent = soft.data();
    std::size_t written = 0;
    std::size_t first = 0;
    std::size_t n_failed = 0;
    while (first < status.size() &&
           !(may_give_up && n_failed >= 2 && 2 * n_failed > first)) {
        // The first two tell whether the rest are worth trying.
        const std::size_t most = may_give_up && first == 0 ? 2 : decoding_batch;
        ldpc_codeword_layout layouts[decoding_batch];
        std::size_t count = 0;
        for (; count < std::min(most, status.size() - first); ++count) {
            layouts[count] = parameters.codeword(first + count);
            if (soft.end() - sent < layouts[count].n_sent()) {
                status.resize(first + count);
                break;
            }
            restore(sent, layouts[count], k, n, &words[count * n]);
            sent += layouts[count].n_sent();
        }
        decoder.decode_packed(span<const Soft>(words.data(), count * n),
                              { d_information.data(), count * octets_for(k) },
                              { status.data() + first, count });
        for (std::size_t i = 0; i < count; ++i) {
            kernels::copy_bits(&d_information[i * octets_for(k)],
                               0,
                               payload.octets.data(),
                               written,
                               layouts[i].n_data);
            written += layouts[i].n_data;
            n_failed += status[first + i].ok ? 0 : 1;
        }
        first += count;
    }
    status.resize(first);
    payload.resize(written);
}

void ldpc_ppdu_decoder::decode_start(span<const std::int8_t> soft,
                                     const ldpc_parameters& parameters,
                                     bool may_give_up,
                                     packed_bits& payload,
                                     std::vector<ldpc_status>& status)
{
    decode_words(soft, parameters, may_give_up, d_int8_words, payload, status);
}

void ldpc_ppdu_decoder::decode(span<const float> soft,
                               const ldpc_parameters& parameters,
                               packed_bits& payload,
                               std::vector<ldpc_status>& status)
{
    parameters.validate();
    check_size("soft", soft.size(), parameters.n_avbits, "values");
    decode_words(soft, parameters, false, d_float_words, payload, status);
}

void ldpc_ppdu_decoder::decode(span<const std::int8_t> soft,
                               const ldpc_parameters& parameters,
                               packed_bits& payload,
                               std::vector<ldpc_status>& status)
{
    parameters.validate();
    check_size("soft", soft.size(), parameters.n_avbits, "values");
    decode_words(soft, parameters, false, d_int8_words, payload, status);
}

} // namespace gr::wlan
