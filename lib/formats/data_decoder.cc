// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/formats/data_decoder.h>

#include "base/checks.h"
#include "coding/soft_scale.h"
#include "kernels/bits.h"

#include <gnuradio/wlan/coding/scrambler.h>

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
    static float alone(float value) { return value; }
    static float term(float value) { return std::isnan(value) ? 0 : value; }
    static float combined(float total) { return total; }
};

//! Goes down from the nominal magnitude to the codeword's. Going up would gain nothing.
template <>
struct soft_rules<std::int8_t> {
    using sum = std::int64_t;
    static constexpr std::int8_t known_zero = -127;

    soft_rules(int magnitude, int copies)
        : d_magnitude(std::min(magnitude, nominal_soft_magnitude)), d_copies(copies)
    {
    }
    std::int8_t alone(std::int8_t value) const
    {
        return scaled<std::int16_t>(value, nominal_soft_magnitude);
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
    const auto alone = [rules](Soft value) { return rules.alone(value); };
    std::transform(sent, sent + n_data, word, alone);
    std::fill(word + n_data, word + k, rules.known_zero);
    std::transform(sent + n_data, sent + period, word + k, alone);
    std::fill(word + k + layout.n_parity, word + n, 0);

    for (int i = 0; i < std::min(layout.n_rep, period); ++i) {
        typename soft_rules<Soft>::sum total = 0;
        for (int copy = i; copy < n_sent; copy += period) {
            total += rules.term(sent[copy]);
        }
        word[i < n_data ? i : i - n_data + k] = rules.combined(total);
    }
}

//! The seed that makes the first seven bits of SERVICE into these, or else 0.
int recover_seed(std::uint8_t first_octet)
{
    int state = 0;
    for (int bit = 0; bit < 7; ++bit) {
        state = state << 1 | ((first_octet >> bit) & 1);
    }
    return state == 0 ? 0 : advance_scrambler(state, -7);
}

//! Moves bit i of an octet to bit 2 i.
unsigned spread_octet(unsigned octet)
{
    octet = (octet | octet << 4) & 0x0f0f;
    octet = (octet | octet << 2) & 0x3333;
    return (octet | octet << 1) & 0x5555;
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
                                     std::vector<Soft>& words,
                                     packed_bits& payload,
                                     std::vector<ldpc_status>& status)
{
    parameters.validate();
    check_size("soft", soft.size(), parameters.n_avbits, "values");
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
    for (int first = 0; first < parameters.n_cw; first += decoding_batch) {
        const std::size_t count = std::min(decoding_batch, parameters.n_cw - first);
        ldpc_codeword_layout layouts[decoding_batch];
        for (std::size_t i = 0; i < count; ++i) {
            layouts[i] = parameters.codeword(first + i);
            restore(sent, layouts[i], k, n, &words[i * n]);
            sent += layouts[i].n_sent();
        }
        decoder.decode_packed(span<const Soft>(words.data(), count * n),
                              { d_information.data(), count * octets_for(k) },
                              { &status[first], count });
        for (std::size_t i = 0; i < count; ++i) {
            kernels::copy_bits(&d_information[i * octets_for(k)],
                               0,
                               payload.octets.data(),
                               written,
                               layouts[i].n_data);
            written += layouts[i].n_data;
        }
    }
}

void ldpc_ppdu_decoder::decode(span<const float> soft,
                               const ldpc_parameters& parameters,
                               packed_bits& payload,
                               std::vector<ldpc_status>& status)
{
    decode_words(soft, parameters, d_float_words, payload, status);
}

void ldpc_ppdu_decoder::decode(span<const std::int8_t> soft,
                               const ldpc_parameters& parameters,
                               packed_bits& payload,
                               std::vector<ldpc_status>& status)
{
    decode_words(soft, parameters, d_int8_words, payload, status);
}

data_decoder::data_decoder(const ldpc_decoder_options& options) : d_ldpc(options) {}

const decoded_data& data_decoder::decode(span<const float> soft,
                                         const ldpc_parameters& parameters)
{
    if (parameters.n_pld <= service_bits || parameters.n_pld % 8 != 0) {
        refuse("n_pld is ",
               parameters.n_pld,
               ", but must be 16 bits of SERVICE and one or more whole octets");
    }
    d_ldpc.decode(soft, parameters, d_scrambled, d_result.codewords);
    return descramble((parameters.n_pld - service_bits) / 8);
}

const decoded_data&
data_decoder::decode(span<const float> soft, std::int64_t length, const phy_mode& mode)
{
    if (mode.coding == fec_coding::ldpc) {
        return decode(soft, ldpc_parameters::from_mode(length, mode));
    }
    d_quantized.resize(soft.size());
    quantize_soft_bits(soft, d_quantized);
    return decode(d_quantized, length, mode);
}

const decoded_data& data_decoder::decode(span<const std::int8_t> soft,
                                         std::int64_t length,
                                         const phy_mode& mode)
{
    if (mode.coding == fec_coding::ldpc) {
        d_ldpc.decode(soft,
                      ldpc_parameters::from_mode(length, mode),
                      d_scrambled,
                      d_result.codewords);
    } else {
        decode_bcc(soft, length, mode);
    }
    return descramble(length);
}

//! Each encoder is in state zero after its tail, so the pad bits have nothing to add.
void data_decoder::decode_bcc(span<const std::int8_t> soft,
                              std::int64_t length,
                              const phy_mode& mode)
{
    const bcc_parameters parameters = bcc_parameters::from_mode(length, mode);
    check_size("soft", soft.size(), parameters.n_avbits, "values");
    d_result.codewords.clear();
    const std::size_t n_bits = parameters.n_pld + parameters.n_tail;
    if (mode.n_es() == 1) {
        return d_viterbi.decode(soft, mode.rate(), n_bits, d_scrambled);
    }
    const std::size_t turn = mode.parser_bits() * mode.n_ss();
    d_one_encoder.resize(soft.size() / 2);
    for (std::size_t encoder = 0; encoder < 2; ++encoder) {
        for (std::size_t done = 0; done < d_one_encoder.size(); done += turn) {
            std::copy_n(&soft[2 * done + encoder * turn], turn, &d_one_encoder[done]);
        }
        d_viterbi.decode(d_one_encoder, mode.rate(), n_bits / 2, d_parts[encoder]);
    }
    d_scrambled.resize(16 * d_parts[0].octets.size());
    for (std::size_t i = 0; i < d_parts[0].octets.size(); ++i) {
        const unsigned both =
            spread_octet(d_parts[0].octets[i]) | spread_octet(d_parts[1].octets[i]) << 1;
        d_scrambled.octets[2 * i] = both & 0xff;
        d_scrambled.octets[2 * i + 1] = both >> 8;
    }
}

const decoded_data& data_decoder::descramble(std::int64_t length)
{
    const std::uint8_t* psdu = &d_scrambled.octets[service_bits / 8];
    d_result.psdu.assign(psdu, psdu + length);
    d_result.scrambler_seed = recover_seed(d_scrambled.octets[0]);
    d_result.ok = d_result.scrambler_seed != 0;
    if (d_result.ok) {
        scramble({ psdu, 8 * d_result.psdu.size() },
                 d_result.psdu.data(),
                 advance_scrambler(d_result.scrambler_seed, service_bits));
    }
    d_result.iterations = 0;
    for (const ldpc_status& codeword : d_result.codewords) {
        d_result.ok = d_result.ok && codeword.ok;
        d_result.iterations += codeword.iterations;
    }
    d_result.iterations /= std::max<std::size_t>(1, d_result.codewords.size());
    return d_result;
}

} // namespace gr::wlan
