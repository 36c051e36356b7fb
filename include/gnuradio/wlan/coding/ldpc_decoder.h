// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/coding/ldpc_code.h>
#include <gnuradio/wlan/coding/soft_bits.h>
#include <gnuradio/wlan/ldpc_status.h>

namespace gr::wlan {

enum class ldpc_algorithm {
    min_sum,    //!< "min_sum": layered, on 8 bits, vectorised
    sum_product //!< "sum_product": flooding, in floating point; the slow reference
};

//! Reads "min_sum" or "sum_product".
WLAN_API ldpc_algorithm parse_ldpc_algorithm(const std::string& text);
WLAN_API std::string to_string(ldpc_algorithm algorithm);

struct WLAN_API ldpc_decoder_options {
    static constexpr int iteration_limit = 10000;

    int max_iterations = 20;
    /*!
     * Sum-product alone depends on the scale of its input, which must be log-likelihood
     * ratios as float: 2 y / sigma^2 for BPSK. It is usually given 50 iterations.
     */
    ldpc_algorithm algorithm = ldpc_algorithm::min_sum;

    //! \throws std::invalid_argument unless max_iterations is 1 to iteration_limit.
    void validate() const;
};

/*!
 * Decodes whole codewords of one code. Use one object for each thread.
 *
 * Each call takes any number of words: n soft values in, and k bits and one status out,
 * for each. A word's result does not depend on the other words or on the vector path.
 * Where decoding fails, the bits are the best guess.
 */
class WLAN_API ldpc_codeword_decoder
{
public:
    explicit ldpc_codeword_decoder(const ldpc_code& code,
                                   const ldpc_decoder_options& options = {});
    ldpc_codeword_decoder(ldpc_codeword_decoder&&) noexcept;
    ldpc_codeword_decoder& operator=(ldpc_codeword_decoder&&) noexcept;
    ~ldpc_codeword_decoder();

    const ldpc_code& code() const;

    //! To unpacked bits. Each word is scaled on its own.
    void
    decode(span<const float> soft, span<std::uint8_t> bits, span<ldpc_status> status);
    void decode(span<const std::int8_t> soft,
                span<std::uint8_t> bits,
                span<ldpc_status> status);

    /*!
     * The same bits and status, and in \p beliefs the a posteriori values of all n bits
     * of each word, on the scale of \p soft. Min-sum runs in plain C++ here, and so is
     * much slower.
     */
    void decode_soft(span<const float> soft,
                     span<std::uint8_t> bits,
                     span<ldpc_status> status,
                     span<float> beliefs);

    //! To octets_for(k) octets for each word.
    void decode_packed(span<const float> soft,
                       span<std::uint8_t> octets,
                       span<ldpc_status> status);
    void decode_packed(span<const std::int8_t> soft,
                       span<std::uint8_t> octets,
                       span<ldpc_status> status);

private:
    class engine;
    std::unique_ptr<engine> d_engine;
};

} // namespace gr::wlan
