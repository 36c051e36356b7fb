// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/blocks/fec_coders.h>

#include <algorithm>
#include <atomic>
#include <mutex>

namespace gr::wlan {
namespace {

/*!
 * What the two coders share. Several blocks may hold one coder, and then take turns.
 *
 * The input of generic_work() is `void*` up to GNU Radio 3.10.10 and `const void*` from
 * 3.10.11. Both are defined, and so neither can say `override`.
 */
template <typename Generic>
class codeword_coder : public Generic
{
public:
    codeword_coder(const char* name, int input_size, int output_size)
        : Generic(name), d_input_size(input_size), d_output_size(output_size)
    {
    }

    // NOLINTBEGIN(modernize-use-override)
    void generic_work(void* in, void* out) { work_in_turn(in, out); }
    void generic_work(const void* in, void* out) { work_in_turn(in, out); }
    // NOLINTEND(modernize-use-override)

    double rate() override { return static_cast<double>(d_output_size) / d_input_size; }
    int get_input_size() override { return d_input_size; }
    int get_output_size() override { return d_output_size; }
    bool set_frame_size(unsigned /*frame_size*/) override { return false; }

private:
    virtual void work(const void* in, span<std::uint8_t> out) = 0;

    void work_in_turn(const void* in, void* out)
    {
        const std::lock_guard turn(d_mutex);
        work(in, span<std::uint8_t>(static_cast<std::uint8_t*>(out), d_output_size));
    }

    int d_input_size;
    int d_output_size;
    std::mutex d_mutex;
};

class generic_ldpc_encoder final : public codeword_coder<fec::generic_encoder>
{
public:
    explicit generic_ldpc_encoder(const ldpc_code& code)
        : codeword_coder("ldpc_fec_encoder", code.k(), code.n()),
          d_code(code),
          d_bits(code.k())
    {
    }

private:
    // A stream has no way to refuse an octet: an exception would end the block's thread.
    void work(const void* in, span<std::uint8_t> out) override
    {
        const auto* octets = static_cast<const std::uint8_t*>(in);
        std::transform(octets, octets + d_bits.size(), d_bits.begin(), [](auto octet) {
            return octet & 1;
        });
        d_code.encode(d_bits, out);
    }

    ldpc_code d_code;
    std::vector<std::uint8_t> d_bits;
};

class generic_ldpc_decoder final : public codeword_coder<fec::generic_decoder>
{
public:
    generic_ldpc_decoder(const ldpc_code& code, const ldpc_decoder_options& options)
        : codeword_coder("ldpc_fec_decoder", code.n(), code.k()), d_decoder(code, options)
    {
    }

    float get_iterations() override { return d_iterations; }

private:
    void work(const void* in, span<std::uint8_t> out) override
    {
        const span<const float> soft(static_cast<const float*>(in), d_decoder.code().n());
        ldpc_status status;
        d_decoder.decode(soft, out, { &status, 1 });
        d_iterations.store(status.iterations, std::memory_order_relaxed);
    }

    ldpc_codeword_decoder d_decoder;
    std::atomic<int> d_iterations = 0;
};

} // namespace

fec::generic_encoder::sptr ldpc_fec_encoder(const ldpc_code& code)
{
    return std::make_shared<generic_ldpc_encoder>(code);
}

fec::generic_decoder::sptr ldpc_fec_decoder(const ldpc_code& code,
                                            const ldpc_decoder_options& options)
{
    return std::make_shared<generic_ldpc_decoder>(code, options);
}

} // namespace gr::wlan
