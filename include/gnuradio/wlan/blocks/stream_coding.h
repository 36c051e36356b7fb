// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/sync_block.h>
#include <gnuradio/wlan/coding/ldpc_decoder.h>
#include <gnuradio/wlan/coding/scrambler.h>

#include <mutex>

/*! \file
 * The scrambler and the LDPC codes on streams.
 *
 * An unpacked item is one bit. A packed stream is one unbroken run of bits, eight to an
 * item, with the first in the least significant position. A stream goes on unbroken over
 * lock() and unlock(), unless it is rewired.
 */

namespace gr::wlan {

class buffer_keeper;
class stream_coder;

//! XORs a stream with the x^7 + x^4 + 1 sequence, which also descrambles it.
class WLAN_API scrambler_bb : public gr::sync_block
{
public:
    using sptr = std::shared_ptr<scrambler_bb>;
    //! \param length_tag If not empty, the sequence restarts at each tag with this key.
    //! \param degree 11 for x^11 + x^9 + 1, the sequence of EHT, with seeds up to 2047.
    static sptr make(int seed = default_seed,
                     bool packed = false,
                     const std::string& length_tag = "",
                     int degree = legacy_scrambler_degree);
    scrambler_bb(int seed,
                 bool packed,
                 const std::string& length_tag,
                 int degree = legacy_scrambler_degree);

    int seed();
    //! A new seed applies from the next tag, or at once if no tag is named.
    void set_seed(int seed);

    bool check_topology(int ninputs, int noutputs) override;
    bool start() override;
    int work(int noutput_items,
             gr_vector_const_void_star& input_items,
             gr_vector_void_star& output_items) override;

private:
    void run_on(const std::uint8_t* in, std::uint8_t* out, std::size_t count);

    bool d_packed;
    int d_degree;
    pmt::pmt_t d_length_tag; //!< Null if none is named.
    std::vector<tag_t> d_tags;
    std::shared_ptr<buffer_keeper> d_keeper;

    std::mutex d_settings; //!< Guards the two members below.
    int d_seed;
    int d_state;
};

/*!
 * The base of the blocks that code a stream word by word. Each word leaves as soon as it
 * is whole, and an unfinished one at the stream's end is dropped with a warning.
 *
 * A tag stays with its information bit, and one on a parity bit moves to its word's last
 * information bit. The length tag's value becomes its packet's length in the output.
 */
class WLAN_API codeword_block : public gr::block
{
public:
    ~codeword_block() override;

    bool check_topology(int ninputs, int noutputs) override;
    bool start() override;
    bool stop() override;
    void forecast(int noutput_items, gr_vector_int& required) override;
    int general_work(int noutput_items,
                     gr_vector_int& ninput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override;

protected:
    codeword_block(const std::string& name,
                   int input_item_size,
                   std::unique_ptr<stream_coder> coder,
                   const std::string& length_tag);

    const stream_coder& coder() const { return *d_coder; }

private:
    void move_tags(std::int64_t words);

    std::unique_ptr<stream_coder> d_coder;
    pmt::pmt_t d_length_tag;
    std::vector<tag_t> d_tags;
    std::shared_ptr<buffer_keeper> d_keeper;
};

//! From k bits to n, again and again. Of an unpacked item, only the lowest bit counts.
class WLAN_API ldpc_encoder_bb : public codeword_block
{
public:
    using sptr = std::shared_ptr<ldpc_encoder_bb>;
    static sptr make(const ldpc_code& code,
                     bool packed = false,
                     const std::string& length_tag = "packet_len");
    ldpc_encoder_bb(const ldpc_code& code, bool packed, const std::string& length_tag);

    int general_work(int noutput_items,
                     gr_vector_int& ninput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override;

private:
    bool d_warned = false;
};

//! From n floats, positive for 1, to k bits. Where decoding fails they are the best
//! guess.
class WLAN_API ldpc_decoder_fb : public codeword_block
{
public:
    using sptr = std::shared_ptr<ldpc_decoder_fb>;
    static sptr make(const ldpc_code& code,
                     bool packed = false,
                     const ldpc_decoder_options& options = {},
                     const std::string& length_tag = "packet_len");
    ldpc_decoder_fb(const ldpc_code& code,
                    bool packed,
                    const ldpc_decoder_options& options,
                    const std::string& length_tag);

    std::uint64_t codewords() const; //!< The words decoded so far.
    std::uint64_t failures() const;  //!< Those for which no codeword was found.
};

} // namespace gr::wlan
