// SPDX-License-Identifier: GPL-3.0-or-later
#include "formats/dmg/dmg_modulator.h"

#include "base/checks.h"
#include "base/shared_table.h"
#include "formats/dmg/unconfirmed.h"
#include "kernels/bit_words.h"
#include "kernels/channel.h"

#include <algorithm>
#include <cmath>

namespace gr::wlan::dmg {
namespace {

constexpr double roll_off = 0.25;
constexpr int pulse_tail = 8; //!< Chips on either side of the peak.

//! The Gray-coded level of \p count bits, the first being the sign.
float level_of(unsigned bits, int count)
{
    const float sign = (bits & 1) != 0 ? 1 : -1;
    return count == 1 ? sign
                      : sign * (static_cast<float>(1 << (count - 1)) -
                                level_of(bits >> 1, count - 1));
}

//! The point for each value of a symbol's bits, at each of the four rotations. For
//! pi/2-BPSK this is IEEE 802.11-2020 20.6.3.2.4.
template <int Bits>
const auto& rotated_points()
{
    static const auto table = [] {
        std::array<std::array<gr_complex, 1 << Bits>, 4> points;
        for (unsigned bits = 0; bits < 1 << Bits; ++bits) {
            const gr_complex levels =
                Bits == 1 ? level_of(bits, 1)
                          : gr_complex(level_of(bits, Bits / 2),
                                       level_of(bits >> Bits / 2, Bits / 2));
            for (int k = 0; k < 4; ++k) {
                points[k][bits] = levels * level_scale(Bits) * powers_of_j[k];
            }
        }
        return points;
    }();
    return table;
}

//! Maps \p count symbols, a multiple of 8. \returns the octet after their bits.
template <int Bits>
const std::uint8_t* map_symbols(const std::uint8_t* octets, int count, gr_complex* out)
{
    const auto& points = rotated_points<Bits>();
    for (const gr_complex* end = out + count; out < end; out += 8, octets += Bits) {
        const std::uint64_t bits = kernels::load_bits(octets, Bits, 0);
        for (int k = 0; k < 8; ++k) {
            out[k] = points[k % 4][(bits >> (k * Bits)) % (1 << Bits)];
        }
    }
    return octets;
}

const std::uint8_t*
map_interleaved(const std::uint8_t* octets, span<const int> places, gr_complex* out)
{
    const auto& points = rotated_points<6>();
    for (std::size_t first = 0; first < places.size(); first += 4, octets += 3) {
        const std::uint64_t bits = kernels::load_bits(octets, 3, 0);
        for (int k = 0; k < 4; ++k) {
            const int place = places[first + k];
            out[place] = points[place & 3][(bits >> (6 * k)) % 64];
        }
    }
    return octets;
}

gr_complex* put(const chips& field, gr_complex* out)
{
    return std::copy(field.begin(), field.end(), out);
}

const std::uint8_t* write_header(const std::uint8_t* octets, gr_complex* out)
{
    for (int block = 0; block < 2; ++block) {
        gr_complex* symbols =
            put(guard_chips(guard_type::normal), out + block * block_chips);
        octets = map_symbols<1>(octets, header_symbols, symbols);
    }
    return octets;
}

const std::uint8_t* write_data(const std::uint8_t* octets,
                               const phy_mode& mode,
                               int n_blocks,
                               gr_complex* out)
{
    const sc_coding coding(mode);
    constexpr std::array mappers = {
        map_symbols<1>, map_symbols<2>, map_symbols<4>, map_symbols<6>
    };
    std::vector<int> places(coding.interleaver_rows > 1 ? coding.n_symbols : 0);
    for (std::size_t symbol = 0; symbol < places.size(); ++symbol) {
        places[symbol] = coding.place_of(static_cast<int>(symbol));
    }
    const chips& opening = opening_guard(mode.guard);
    put(opening, out - opening.size());
    for (int block = 0; block < n_blocks; ++block) {
        octets = places.empty()
                     ? mappers[coding.n_bpsc / 2](octets, coding.n_symbols, out)
                     : map_interleaved(octets, places, out);
        out = put(guard_chips(mode.guard), out + coding.n_symbols);
    }
    return octets;
}

void write_sc(bit_view coded, span<const ppdu> packet, gr_complex* out)
{
    const std::uint8_t* octets = write_header(coded.data, put(sc_preamble(), out));
    std::int64_t start = first_ppdu_start(packet[0].mode);
    for (const ppdu& part : packet) {
        if (is_edmg(part.mode)) {
            octets = write_header(octets, out + start);
        }
        const ppdu_place place(part, start);
        octets = write_data(octets, part.mode, place.n_blocks, out + place.data);
        start = place.next;
    }
}

void write_control(bit_view coded, gr_complex* out)
{
    static const chips both_signs = [] {
        chips field;
        append_pattern(golay_32(), "Aa", field);
        return field;
    }();
    out = put(control_preamble(), out);
    bool negative = false;
    for (std::size_t bit = 0; bit < coded.size; ++bit) {
        negative = negative == coded[bit]; // A zero changes the sign.
        out = std::copy_n(
            &both_signs[negative ? spreading_chips : 0], spreading_chips, out);
    }
}

void write_chips(bit_view coded, span<const ppdu> packet, gr_complex* out)
{
    if (is_control(packet[0].mode)) {
        write_control(coded, out);
    } else {
        write_sc(coded, packet, out);
    }
}

//! The taps for each of the samples in a chip.
std::vector<chips> pulse_phases(int oversample)
{
    std::vector<chips> phases(oversample);
    for (int phase = 0; phase < oversample; ++phase) {
        for (int delay = -pulse_tail; delay <= pulse_tail; ++delay) {
            phases[phase].emplace_back(pulse_at(delay + 1.0 * phase / oversample));
        }
    }
    return phases;
}

} // namespace

double pulse_at(double t)
{
    t = std::abs(t) + 1e-7; // Steps off the points where the formula is 0/0.
    const double x = 4 * roll_off * t;
    return (std::sin(M_PI * t * (1 - roll_off)) +
            x * std::cos(M_PI * t * (1 + roll_off))) /
           (M_PI * t * (1 - x * x));
}

gr_complex level_scale(int n_bpsc)
{
    // QPSK is turned onto the axes.
    return n_bpsc == 2 ? gr_complex(0.5F, -0.5F) : 1 / std::sqrt(level_power(n_bpsc));
}

std::size_t waveform_size(span<const ppdu> packet, pulse_options options)
{
    const bool has_tails = options.window && options.oversample > 1;
    return (packet_chips(packet) + (has_tails ? 2 * pulse_tail : 0)) * options.oversample;
}

void modulate_packet(bit_view coded,
                     span<const ppdu> packet,
                     pulse_options options,
                     gr_complex* samples)
{
    check_size("the coded packet", coded.size, coded_size(packet), "bits");
    const int oversample = options.oversample;
    if (oversample == 1) {
        write_chips(coded, packet, samples);
        return;
    }
    chips padded(packet_chips(packet) + 4 * pulse_tail);
    write_chips(coded, packet, &padded[2 * pulse_tail]);
    const gr_complex* in = &padded[(options.window ? 2 : 3) * pulse_tail];
    const auto& phases =
        shared_table(oversample, [&] { return pulse_phases(oversample); });
    const std::size_t size = waveform_size(packet, options) / oversample;
    std::array<gr_complex, 1024> row;
    for (std::size_t done = 0; done < size; done += row.size()) {
        const std::size_t count = std::min(row.size(), size - done);
        for (int phase = 0; phase < oversample; ++phase) {
            row.fill({});
            const chips& taps = phases[phase];
            kernels::add_convolution(
                in + done, taps.data(), taps.size(), row.data(), count);
            for (std::size_t i = 0; i < count; ++i) {
                samples[(done + i) * oversample + phase] = row[i];
            }
        }
    }
}

} // namespace gr::wlan::dmg
