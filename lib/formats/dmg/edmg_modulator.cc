// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/formats/dmg/edmg_modulator.h>

#include "base/checks.h"
#include "formats/dmg/golay.h"
#include "ofdm/dft.h"
#include "ofdm/tone_row.h"

#include <gnuradio/gr_complex.h>
#include <volk/volk.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace gr::wlan {
namespace {

using edmg_symbols = std::vector<gr_complex>;

using dmg::powers_of_j;

//! 1/sqrt(10), the scale of a pair of tones.
constexpr float tone_pair_scale = 0.316227766F;

//! The DMG pilots in the first two symbols, where the polarity is -1.
constexpr std::array<float, edmg_ofdm_modulator::n_pilots> stand_in_pilots = {
    1, -1, 1, -1, -1, 1, 1, 1, 1, 1, -1, -1, -1, 1, -1, -1
};

void check_finite_chips(const char* name, span<const gr_complex> values)
{
    for (std::size_t i = 0; i < values.size(); ++i) {
        if (!std::isfinite(values[i].real()) || !std::isfinite(values[i].imag())) {
            refuse(name, " has ", values[i], " at index ", i, ", but must be finite");
        }
    }
}

void check_chip_rows(const char* name, const edmg_chips& rows, std::size_t size, int nsts)
{
    if (rows.size() > 1 && rows.size() < static_cast<std::size_t>(nsts)) {
        refuse(name,
               " has ",
               rows.size(),
               " rows, but must have 1, or one for each of the ",
               nsts,
               " streams");
    }
    for (const edmg_symbols& row : rows) {
        check_size(name, row.size(), size, "chips in a row");
        check_finite_chips(name, row);
    }
}

const edmg_chips& built_in_guards(int ncb)
{
    constexpr int nsts = edmg_mode::max_nsts;
    static const edmg_chips all[] = { edmg_guards(1, nsts),
                                      edmg_guards(2, nsts),
                                      edmg_guards(3, nsts),
                                      edmg_guards(4, nsts) };
    return all[ncb - 1];
}

// Guards and blocks are multiples of 4 long, so the rotation may restart at each.

gr_complex* write_guard(const edmg_chips& rows, int stream, gr_complex* out)
{
    const edmg_symbols& chips = rows[rows.size() == 1 ? 0 : stream];
    for (std::size_t k = 0; k < chips.size(); ++k) {
        *out++ = chips[k] * powers_of_j[k % 4];
    }
    return out;
}

//! The four bits from \p position, which is a multiple of 4.
unsigned nibble_at(bit_view bits, std::size_t position)
{
    return (bits.data[position / 8] >> (position % 8)) & 15;
}

//! pi/2-BPSK, IEEE 802.11-2020 20.6.3.2.4. The length of the trailing guard is left to
//! 30.5.8.2.3 of the 802.11ay draft, which was not seen.
edmg_symbols
modulate_sc(bit_view coded, const edmg_mode& mode, const edmg_guard_options& options)
{
    static const auto chips_by_nibble = [] {
        std::array<std::array<gr_complex, 4>, 16> table;
        for (unsigned bits = 0; bits < 16; ++bits) {
            for (unsigned k = 0; k < 4; ++k) {
                table[bits][k] = powers_of_j[((bits >> k) & 1) != 0 ? k : k ^ 2];
            }
        }
        return table;
    }();
    const edmg_chips& guards =
        options.guards.empty() ? built_in_guards(mode.ncb) : options.guards;
    const edmg_chips& trailing =
        options.trailing_chips.empty() ? guards : options.trailing_chips;

    edmg_symbols symbols(mode.nsts * (1024 * mode.ncb +
                                      (options.trailing_guard ? trailing[0].size() : 0)));
    gr_complex* out = symbols.data();
    const std::size_t size = mode.block_bits();
    for (int block = 0; block < 2 * mode.nsts; ++block) {
        out = write_guard(guards, block / 2, out);
        for (std::size_t bit = block * size; bit < (block + 1) * size; bit += 4) {
            out = std::copy_n(chips_by_nibble[nibble_at(coded, bit)].data(), 4, out);
        }
        if (block % 2 == 1 && options.trailing_guard) {
            out = write_guard(trailing, block / 2, out);
        }
    }
    return symbols;
}

edmg_symbols modulate_tone_pairs(bit_view coded, const edmg_mode& mode)
{
    static const auto pair_by_nibble = [] {
        std::array<std::array<gr_complex, 2>, 16> table;
        for (unsigned bits = 0; bits < 16; ++bits) {
            const auto a = [&](int n) { return ((bits >> n) & 1) != 0 ? 1.0F : -1.0F; };
            const gr_complex x0(a(0), a(2));
            const gr_complex x1(a(1), a(3));
            table[bits] = { (x0 + 2.0F * x1) * tone_pair_scale,
                            (x1 - 2.0F * x0) * tone_pair_scale };
        }
        return table;
    }();
    const std::size_t half = mode.n_sd() / 2;
    edmg_symbols tones(coded.size / 2);
    for (std::size_t first = 0; first < tones.size(); first += 2 * half) {
        for (std::size_t k = 0; k < half; ++k) {
            const auto& pair = pair_by_nibble[nibble_at(coded, 2 * first + 4 * k)];
            tones[first + k] = pair[0];
            tones[first + k + half] = pair[1];
        }
    }
    return tones;
}

void demodulate_sc(span<const gr_complex> symbols, const edmg_mode& mode, float* soft)
{
    const std::size_t stream_size = symbols.size() / mode.nsts;
    if (symbols.size() % mode.nsts != 0 || stream_size < 1024U * mode.ncb) {
        refuse("there are ",
               symbols.size(),
               " chips, but must be ",
               mode.nsts,
               " equal streams of at least ",
               1024 * mode.ncb);
    }
    for (int block = 0; block < 2 * mode.nsts; ++block) {
        const gr_complex* chips =
            &symbols[block / 2 * stream_size + (block % 2 * 512 + 64) * mode.ncb];
        for (const gr_complex* end = chips + mode.block_bits(); chips < end; chips += 4) {
            *soft++ = chips[0].real();
            *soft++ = chips[1].imag();
            *soft++ = -chips[2].real();
            *soft++ = -chips[3].imag();
        }
    }
}

//! The pairing is orthogonal, so undoing it leaves white noise white.
void demodulate_tone_pairs(span<const gr_complex> tones,
                           const edmg_mode& mode,
                           float* soft)
{
    check_size("the header", tones.size(), mode.coded_bits() / 2, "data tones");
    const std::size_t half = mode.n_sd() / 2;
    for (std::size_t first = 0; first < tones.size(); first += 2 * half) {
        for (std::size_t k = first; k < first + half; ++k) {
            const gr_complex low = tones[k] * (2 * tone_pair_scale);
            const gr_complex high = tones[k + half] * (2 * tone_pair_scale);
            const gr_complex x0 = low - 2.0F * high;
            const gr_complex x1 = 2.0F * low + high;
            *soft++ = x0.real();
            *soft++ = x1.real();
            *soft++ = x0.imag();
            *soft++ = x1.imag();
        }
    }
}

} // namespace

void edmg_guard_options::validate(const edmg_mode& mode) const
{
    mode.validate();
    check_chip_rows("guards", guards, 64 * mode.ncb, mode.nsts);
    if (!trailing_chips.empty()) {
        check_chip_rows(
            "trailing_guard", trailing_chips, trailing_chips[0].size(), mode.nsts);
    }
}

edmg_symbols
edmg_modulate(bit_view coded, const edmg_mode& mode, const edmg_guard_options& options)
{
    mode.validate();
    check_size("the coded header", coded.size, mode.coded_bits(), "bits");
    if (mode.phy == edmg_phy::ofdm) {
        return modulate_tone_pairs(coded, mode);
    }
    options.validate(mode);
    return modulate_sc(coded, mode, options);
}

std::vector<float> edmg_demodulate(span<const gr_complex> symbols, const edmg_mode& mode)
{
    mode.validate();
    std::vector<float> soft(mode.coded_bits());
    if (mode.phy == edmg_phy::sc) {
        demodulate_sc(symbols, mode, soft.data());
    } else {
        demodulate_tone_pairs(symbols, mode, soft.data());
    }
    return soft;
}

edmg_ofdm_modulator::edmg_ofdm_modulator(edmg_symbols pilots, int prefix)
    : d_pilots(std::move(pilots)), d_prefix(prefix)
{
    if (prefix != short_prefix && prefix != 2 * short_prefix &&
        prefix != 4 * short_prefix) {
        refuse("prefix is ", prefix, ", but must be 48, 96 or 192");
    }
    if (d_pilots.empty()) {
        d_pilots.assign(stand_in_pilots.begin(), stand_in_pilots.end());
    }
    check_finite_chips("pilots", d_pilots);
}

void edmg_ofdm_modulator::validate(const edmg_mode& mode) const
{
    mode.validate();
    if (mode.ncb != 1) {
        refuse("ncb is ",
               mode.ncb,
               ", but must be 1 for OFDM samples: the pilot positions of bonded channels "
               "are not known");
    }
    const std::size_t count = d_pilots.size();
    const std::size_t each = 2 * n_pilots;
    if (count != n_pilots && count != each && count != each * mode.nsts) {
        refuse(
            "pilots has ", count, " values, but must have 16, 32, or 32 for each stream");
    }
}

edmg_symbols edmg_ofdm_modulator::modulate(span<const gr_complex> tones,
                                           const edmg_mode& mode)
{
    validate(mode);
    const int n_symbols = 2 * mode.nsts;
    check_size("the header", tones.size(), n_symbols * n_data_tones, "data tones");
    const dft inverse = dft::inverse(dft_size);
    tone_row buffers(2 * dft_size);
    gr_complex* bins = buffers.data();
    gr_complex* body = bins + dft_size;
    const float scale = 1 / std::sqrt(float{ n_data_tones + n_pilots });

    edmg_symbols samples;
    samples.reserve(n_symbols * (d_prefix + dft_size));
    const gr_complex* data = tones.data();
    for (int symbol = 0; symbol < n_symbols; ++symbol) {
        const gr_complex* pilot = &d_pilots[symbol * n_pilots % d_pilots.size()];
        std::fill_n(bins, dft_size, gr_complex());
        for (int tone = -177; tone <= 177; ++tone) {
            const int distance = std::abs(tone);
            if (distance > 1) {
                const bool is_pilot = distance <= 150 && distance % 20 == 10;
                bins[(tone + dft_size) % dft_size] = is_pilot ? *pilot++ : *data++;
            }
        }
        inverse(bins, body);
        auto* parts = reinterpret_cast<float*>(body);
        volk_32f_s32f_multiply_32f(parts, parts, scale, 2 * dft_size);
        samples.insert(samples.end(), body + dft_size - d_prefix, body + dft_size);
        samples.insert(samples.end(), body, body + dft_size);
    }
    return samples;
}

} // namespace gr::wlan
