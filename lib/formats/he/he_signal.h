// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/ofdm_format.h"
#include "formats/signal_symbols.h"

/*! \file
 * The coding of HE-SIG-A, HE-SIG-B, U-SIG and EHT-SIG, on 52 data tones in each 20 MHz.
 * Symbols are numbered from L-SIG, and bit 0 of a field is sent first.
 */

namespace gr::wlan {

//! A block's check: four bits of CRC, and the tail.
inline constexpr int block_check_bits = 4 + bcc_tail_bits;
//! The symbols up to the end of HE-SIG-A or U-SIG.
inline constexpr int common_header_symbols = 4;

//! The first \p count bits of a block, and their CRC behind them.
std::uint64_t with_block_crc(std::uint64_t bits, int count);

//! Blocks that are encoded in one run.
class signal_blocks
{
public:
    signal_blocks() = default;
    explicit signal_blocks(packed_bits bits) : d_bits(std::move(bits)) {}

    //! Appends \p count bits, their CRC and a tail.
    signal_blocks& add(std::uint64_t bits, int count);
    //! The \p count bits from \p first on, unless the CRC behind them is wrong.
    std::optional<std::uint64_t> read(int first, int count) const;

    const packed_bits& bits() const { return d_bits; }

private:
    packed_bits d_bits;
};

//! How a signal field is sent.
struct signal_format {
    int first_symbol = 2;
    int mcs = 0; //!< 0 to 5
    bool dcm = false;
    //! Each symbol is followed by its bits again, not interleaved: in ER SU.
    bool repeated = false;

    int n_dbps() const;
    int symbols_for(int n_bits) const { return (n_bits - 1) / n_dbps() + 1; }
};

//! The spectra of \p n_symbols symbols, of 64 tones each. Zeros pad the \p blocks.
std::vector<spectrum>
encode_blocks(const signal_blocks& blocks, const signal_format& format, int n_symbols);

/*!
 * The first \p n_bits of a field, which must end with a tail.
 * \param channel, n_channels It is read from every \p n_channels th 20 MHz.
 */
signal_blocks decode_blocks(const received_headers& headers,
                            const signal_format& format,
                            int n_bits,
                            int channel = 0,
                            int n_channels = 1);

//! The four tones that L-SIG and RL-SIG have beyond those of L-LTF.
const spectrum& l_sig_extra_tones();

} // namespace gr::wlan
