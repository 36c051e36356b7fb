// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/formats/dmg/edmg_header.h>

#include "base/checks.h"
#include "base/choices.h"
#include "formats/dmg/edmg_layout.h"
#include "kernels/bits.h"

#include <boost/crc.hpp>
#include <gnuradio/wlan/coding/scrambler.h>

#include <algorithm>
#include <array>

namespace gr::wlan {
namespace {

constexpr std::array<int, edmg_mode::max_ncb> edmg_data_tones = { 336, 734, 1134, 1532 };

//! p[first:last] of the submission, which counts from 1 and includes both ends.
constexpr edmg::run parity_run(int first, int last)
{
    return { edmg::code_k + first - 1, last - first + 1 };
}

constexpr edmg::run half_run = { 0, edmg::half_bits };

// clang-format off
constexpr edmg::run sc_copy_runs[] = {
    half_run, parity_run(1, 160),
    half_run, parity_run(1, 152), parity_run(161, 168)
};
constexpr edmg::run ofdm_copy_runs[] = {
    half_run, parity_run(9, 168),
    half_run, parity_run(1, 84), parity_run(93, 168),
    half_run, parity_run(1, 160)
};
// clang-format on

void encode_halves(edmg_header_stages& all)
{
    constexpr int half_octets = edmg::half_bits / 8;
    all.shortened.resize(2 * edmg::code_k);
    for (int half = 0; half < 2; ++half) {
        std::copy_n(&all.scrambled.octets[half * half_octets],
                    half_octets,
                    &all.shortened.octets[half * edmg::code_k / 8]);
    }
    all.encoded.resize(2 * edmg::code_n);
    edmg::code().encode_packed(all.shortened.octets, all.encoded.octets);
}

void append_bits(const packed_bits& from, int first, int count, packed_bits& to)
{
    const std::size_t position = to.size;
    to.resize(position + count);
    kernels::copy_bits(from.octets.data(), first, to.octets.data(), position, count);
}

void spread_halves(const edmg_mode& mode, edmg_header_stages& all)
{
    all.copies.octets.reserve(all.encoded.octets.size());
    for (int half = 0; half < 2; ++half) {
        for (const edmg::run& run : edmg::copy_runs(mode.phy)) {
            append_bits(
                all.encoded, half * edmg::code_n + run.first, run.count, all.copies);
        }
    }

    const int size = static_cast<int>(all.copies.size / 2);
    all.blocks.octets.reserve(octets_for(2 * mode.block_bits()));
    for (int half = 0; half < 2; ++half) {
        for (int left = mode.block_bits(); left > 0; left -= size) {
            append_bits(all.copies, half * size, std::min(size, left), all.blocks);
        }
    }

    // Two blocks always make whole octets.
    all.repeated.resize(mode.coded_bits());
    auto next = all.repeated.octets.begin();
    for (int stream = 0; stream < mode.nsts; ++stream) {
        next = std::copy(all.blocks.octets.begin(), all.blocks.octets.end(), next);
    }
}

} // namespace

span<const edmg::run> edmg::copy_runs(edmg_phy phy)
{
    return phy == edmg_phy::sc ? span<const run>(sc_copy_runs) : ofdm_copy_runs;
}

bit_view edmg::mask(const edmg_mode& mode)
{
    static const std::vector<std::uint8_t> longest = [] {
        const edmg_mode widest{ edmg_phy::ofdm, edmg_mode::max_ncb, edmg_mode::max_nsts };
        std::vector<std::uint8_t> octets = edmg_pn_sequence(widest.coded_bits()).octets;
        octets.insert(octets.begin(), copy_size / 8, 0);
        return octets;
    }();
    return { longest.data(), static_cast<std::size_t>(mode.coded_bits()) };
}

std::string to_string(edmg_phy phy) { return phy == edmg_phy::sc ? "sc" : "ofdm"; }

edmg_phy parse_edmg_phy(const std::string& text)
{
    return parse_choice<edmg_phy>(
        "phy", text, { { "sc", edmg_phy::sc }, { "ofdm", edmg_phy::ofdm } });
}

void edmg_mode::validate() const
{
    check_range("ncb", ncb, 1, max_ncb);
    check_range("nsts", nsts, 1, max_nsts);
}

int edmg_mode::n_sd() const { return edmg_data_tones.at(ncb - 1); }

int edmg_mode::block_bits() const { return phy == edmg_phy::sc ? 448 * ncb : 2 * n_sd(); }

std::vector<std::pair<const char*, bit_view>> edmg_header_stages::named() const
{
    return { { "data", data },           { "scrambled", scrambled },
             { "shortened", shortened }, { "encoded", encoded },
             { "copies", copies },       { "blocks", blocks },
             { "repeated", repeated },   { "coded", coded } };
}

// IEEE 802.11-2020 20.3.7
std::uint16_t dmg_hcs(span<const std::uint8_t> header)
{
    // x^16 + x^12 + x^5 + 1, preset to ones and complemented, on bits in air order.
    boost::crc_optimal<16, 0x1021, 0xFFFF, 0xFFFF, true, true> crc;
    crc.process_bytes(header.data(), header.size());
    return crc.checksum();
}

// 802.11ay draft 30.5.8.3.2. The clause was not seen: this is the sequence of Header-B.
packed_bits edmg_pn_sequence(std::size_t n_bits)
{
    packed_bits sequence;
    sequence.resize(n_bits);
    unsigned state = 127; // x1 is bit 0.
    for (std::size_t i = 0; i < n_bits; ++i) {
        const unsigned output = ((state >> 6) ^ state) & 1;
        state = ((state << 1) | output) & 127;
        sequence.octets[i / 8] |= output << (i % 8);
    }
    return sequence;
}

edmg_header_stages edmg_header_a(bit_view header, int state, const edmg_mode& mode)
{
    check_size("the header", header.size, edmg_header_bits, "bits");
    check_range("the scrambler state", state, 1, 127);
    mode.validate();

    edmg_header_stages all;
    all.data.resize(edmg_header_bits + dmg_hcs_bits);
    const std::uint16_t hcs = dmg_hcs(header.octets());
    const auto end = std::copy_n(header.data, header.size / 8, all.data.octets.begin());
    end[0] = hcs & 0xFF;
    end[1] = hcs >> 8;

    all.scrambled.resize(all.data.size);
    all.state = scramble(all.data, all.scrambled.octets.data(), state);
    encode_halves(all);
    spread_halves(mode, all);

    all.coded.resize(mode.coded_bits());
    kernels::xor_octets(all.repeated.octets.data(),
                        edmg::mask(mode).data,
                        all.coded.octets.data(),
                        all.coded.octets.size());
    return all;
}

} // namespace gr::wlan
