// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/base/code_rate.h>
#include <gnuradio/wlan/coding/bits.h>

#include <memory>
#include <string>

namespace gr::wlan {

/*!
 * How the parity is worked out. All methods give the same codeword.
 *
 * The numbered ones are the direct methods of IEEE 802.16-2017 Annex G, and need a
 * parity part with a double diagonal, as the HT codes have.
 */
enum class ldpc_method {
    automatic,       //!< "auto": the fastest that suits the code
    recursive,       //!< "1a": each parity group from the one before
    parallel,        //!< "1b": each parity group on its own
    block_triangular //!< "2": by the partition H = [A B T; C D E]
};

//! Reads "auto", "1a", "1b" or "2".
WLAN_API ldpc_method parse_ldpc_method(const std::string& text);
WLAN_API std::string to_string(ldpc_method method);

/*!
 * A systematic quasi-cyclic LDPC code, and its encoder.
 *
 * A codeword is k information bits and then n - k parity bits. The object is immutable,
 * cheap to copy and safe to share between threads.
 */
class WLAN_API ldpc_code
{
public:
    static constexpr int max_z = 1024;
    static constexpr int max_block_columns = 128;
    static constexpr int max_n = 65536;

    //! An 802.11n code: n = 648, 1296 or 1944, at rate 1/2, 2/3, 3/4 or 5/6.
    static ldpc_code ht(int n, code_rate rate);

    //! An 802.11ad/ay code: n = 672 or 1344, at rate 1/2, 5/8, 3/4 or 13/16.
    static ldpc_code dmg(int n, code_rate rate);

    /*!
     * A code from its prototype matrix, whose last columns are the parity.
     *
     * Entry -1 is a zero block. Entry s is the \p z by \p z identity with its columns
     * shifted right by s: row r of the block has its one in column (r + s) mod z.
     * \throws std::invalid_argument, with the reason, if it cannot be encoded.
     */
    static ldpc_code from_prototype(const std::vector<std::vector<int>>& matrix, int z);

    int n() const;
    int k() const;
    int z() const;
    code_rate rate() const;
    int block_rows() const;
    int block_columns() const;
    //! An entry of the prototype matrix.
    int shift(int row, int column) const;

    /*!
     * Encodes any number of words of unpacked bits: k values in and n out for each.
     * The buffers must not overlap.
     */
    void encode(span<const std::uint8_t> bits,
                span<std::uint8_t> codewords,
                ldpc_method method = ldpc_method::automatic) const;

    /*!
     * Encodes any number of packed words: octets_for(k) octets in and octets_for(n) out
     * for each. The buffers must not overlap. This is the fastest form.
     */
    void encode_packed(span<const std::uint8_t> octets,
                       span<std::uint8_t> codewords,
                       ldpc_method method = ldpc_method::automatic) const;

    //! H times one word of n unpacked bits: n - k values, all zero for a codeword.
    std::vector<std::uint8_t> syndrome(span<const std::uint8_t> word) const;

    //! Whether the two have the same prototype and Z.
    bool operator==(const ldpc_code& other) const;

private:
    struct definition;
    explicit ldpc_code(std::shared_ptr<const definition> code);
    static const ldpc_code& standard(int index);

    std::shared_ptr<const definition> d_code;
};

} // namespace gr::wlan
