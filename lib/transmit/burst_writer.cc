// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/transmit/burst_writer.h>

#include "base/checks.h"
#include "kernels/clamp.h"

#include <gnuradio/wlan/formats/data_encoder.h>
#include <gnuradio/wlan/transmit/ofdma.h>
#include <gnuradio/wlan/transmit/resampling_modulator.h>
#include <volk/volk_alloc.hh>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <limits>

namespace gr::wlan {
namespace {

void check_level(float level)
{
    if (!(level > 0 && level <= 1)) {
        refuse("level is ", level, ", but must be above 0 and at most 1");
    }
}

} // namespace

void burst_shape::validate() const
{
    constexpr std::int64_t longest = std::int64_t{ 1 } << 60; // So that sums fit.
    waveform.validate();
    check_level(level);
    check_range("lead_in", lead_in, 0, longest);
    check_range("tail", tail, 0, longest);
    check_range("interval", interval, 0, longest);
    check_range("multiple", multiple, 1, longest);
}

struct burst_writer::state {
    explicit state(const burst_shape& chosen)
        : shape(chosen),
          level(chosen.level),
          modulator(chosen.waveform, chosen.sample_rate)
    {
    }

    const burst_shape shape;
    std::atomic<float> level;
    std::atomic<std::uint64_t> clamped{ 0 };
    int seed = default_seed;
    bool advance_seed = false;
    int degree = legacy_scrambler_degree;
    data_encoder encoder;
    resampling_modulator modulator;

    // The burst under way.
    volk::vector<std::complex<float>> packet; //!< One chain after another.
    std::int64_t packet_size = 0;
    std::size_t chains = 0;
    float gain = 0;
    std::int64_t size = 0;
    std::int64_t position = 0;
};

burst_writer::burst_writer(const burst_shape& shape,
                           int seed,
                           bool advance_seed,
                           int degree)
{
    shape.validate();
    d_state = std::make_unique<state>(shape);
    d_state->advance_seed = advance_seed;
    d_state->degree = degree;
    set_seed(seed);
}

burst_writer::~burst_writer() = default;

float burst_writer::level() const { return d_state->level; }

void burst_writer::set_level(float level)
{
    check_level(level);
    d_state->level = level;
}

std::uint64_t burst_writer::clamped() const { return d_state->clamped; }

void burst_writer::set_sample_rate(double sample_rate)
{
    d_state->modulator.set_sample_rate(sample_rate);
}

int burst_writer::seed() const { return d_state->seed; }

void burst_writer::set_seed(int seed)
{
    validate_seed(seed, d_state->degree);
    d_state->seed = seed;
}

void burst_writer::set_scrambler_degree(int degree)
{
    validate_seed(1, degree);
    d_state->degree = degree;
    d_state->seed = seed_within(d_state->seed, degree);
}

int burst_writer::take_seed()
{
    const int taken = d_state->seed;
    d_state->seed = d_state->advance_seed ? next_seed(taken, d_state->degree) : taken;
    return taken;
}

void burst_writer::begin(span<const std::uint8_t> psdu, const phy_mode& mode)
{
    const int own = seed_within(seed(), mode.scrambler_degree());
    begin(d_state->encoder.encode(psdu, mode, own), psdu.size(), mode);
    take_seed(); // Only now, so that a refused packet uses none up.
}

void burst_writer::begin(bit_view coded, std::int64_t length, const phy_mode& mode)
{
    state& s = *d_state;
    const std::int64_t size =
        waveform_size(length, mode, s.shape.waveform, s.modulator.sample_rate());
    s.modulator.modulate(coded, length, mode, make_room(size, mode.n_sts()));
    start_burst();
}

void burst_writer::begin(const ofdma_packet& packet)
{
    state& s = *d_state;
    const std::int64_t size =
        waveform_size(packet, s.shape.waveform, s.modulator.sample_rate());
    s.modulator.modulate(packet, make_room(size, packet.mode().n_sts()));
    start_burst();
}

span<std::complex<float>> burst_writer::make_room(std::int64_t packet_size, int chains)
{
    state& s = *d_state;
    s.position = s.size;
    s.packet_size = packet_size;
    s.chains = chains;
    const std::size_t total = s.packet_size * s.chains;
    s.packet.resize(std::max(s.packet.size(), total));
    return { s.packet.data(), total };
}

void burst_writer::start_burst()
{
    state& s = *d_state;
    s.gain = s.level * std::sqrt(static_cast<float>(s.chains));

    const std::int64_t least =
        std::max(s.shape.lead_in + s.packet_size + s.shape.tail, s.shape.interval);
    s.size = (least + s.shape.multiple - 1) / s.shape.multiple * s.shape.multiple;
    s.position = 0;
}

std::int64_t burst_writer::size() const { return d_state->size; }
std::int64_t burst_writer::packet_size() const { return d_state->packet_size; }
std::int64_t burst_writer::left() const { return d_state->size - d_state->position; }

std::int64_t burst_writer::write(span<std::complex<float>* const> antennas,
                                 std::int64_t room)
{
    state& s = *d_state;
    if (antennas.size() < s.chains) {
        refuse("the mode needs ", s.chains, " antennas, but there are ", antennas.size());
    }
    const std::int64_t count = std::clamp<std::int64_t>(room, 0, left());
    // These samples are zeros up to `from`, then part of the packet, and zeros from `to`.
    const std::int64_t start = s.shape.lead_in - s.position;
    const std::int64_t from = std::clamp<std::int64_t>(start, 0, count);
    const float limit = s.shape.clamp ? 1 : std::numeric_limits<float>::max();
    for (std::size_t i = 0; i < antennas.size(); ++i) {
        const std::int64_t size = i < s.chains ? s.packet_size : 0;
        const std::int64_t to = std::clamp<std::int64_t>(start + size, 0, count);
        std::complex<float>* out = antennas[i];
        std::fill(out, out + from, std::complex<float>());
        if (to > from) {
            s.clamped += kernels::scale_and_clamp(
                reinterpret_cast<const float*>(&s.packet[i * size + from - start]),
                s.gain,
                limit,
                reinterpret_cast<float*>(out + from),
                2 * (to - from));
        }
        std::fill(out + to, out + count, std::complex<float>());
    }
    s.position += count;
    return count;
}

void burst_writer::skip(std::int64_t count)
{
    d_state->position += std::clamp<std::int64_t>(count, 0, left());
}

} // namespace gr::wlan
