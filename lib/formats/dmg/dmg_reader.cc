// SPDX-License-Identifier: GPL-3.0-or-later
#include "formats/dmg/dmg_reader.h"

#include "base/checks.h"
#include "base/decibels.h"
#include "base/thread_cache.h"
#include "formats/dmg/dmg_modulator.h"
#include "formats/dmg/unconfirmed.h"
#include "ofdm/dft.h"

#include <numeric>
#include <utility>

namespace gr::wlan::dmg {
namespace {

//! The level below which the signal has ended.
constexpr float faded_level = 0.3F;

//! One of \p taps for each chip, with the delay \p first as time zero.
tone_row chip_taps(const tone_row& taps, int first, float gain)
{
    tone_row row(block_chips);
    for (int chip = -period_chips; chip <= period_chips; ++chip) {
        const int delay = first + chip * taps.size() / block_chips;
        row[chip & (block_chips - 1)] = taps[delay & (taps.size() - 1)] / gain;
    }
    return row;
}

//! The spectrum of \p taps, lowest frequency first.
chips centred_spectrum(const tone_row& taps)
{
    tone_row spectrum(block_chips);
    dft::forward(block_chips)(taps.data(), spectrum.data());
    chips all(block_chips);
    std::rotate_copy(spectrum.begin(),
                     spectrum.begin() + block_chips / 2,
                     spectrum.end(),
                     all.begin());
    return all;
}

//! The measurements that the preamble gives.
received_packet measurements(const locked_signal& signal, const channel_estimate& channel)
{
    received_packet packet;
    const double gain = signal.gain();
    packet.power = in_decibels(channel.power() / (gain * gain));
    packet.snr = in_decibels(channel.power() / std::max(channel.noise, 1e-10F));
    packet.cfo = signal.lock().frequency * signal.oversample() / (2 * M_PI) * chip_rate;

    const int arrival = channel.arrival();
    const tone_row taps = chip_taps(channel.taps, arrival, signal.gain());
    packet.impulse_response.assign(taps.begin(), taps.begin() + period_chips);
    packet.csi = centred_spectrum(taps);
    packet.csi_raw =
        centred_spectrum(chip_taps(channel.raw_taps, arrival, signal.gain()));
    packet.tone_spacing = chip_rate / block_chips;
    packet.csi_tones.resize(block_chips);
    std::iota(packet.csi_tones.begin(), packet.csi_tones.end(), -block_chips / 2);
    return packet;
}

void append_real(span<const gr_complex> points, std::vector<float>& soft)
{
    for (const gr_complex point : points) {
        soft.push_back(point.real());
    }
}

} // namespace

packet_reader::packet_reader(const sample_store& samples,
                             const preamble_lock& lock,
                             int oversample,
                             const receiver_options& options,
                             part_decoder& decoder,
                             block_demapper& demapper)
    : d_options(options),
      d_decoder(decoder),
      d_demapper(demapper),
      d_signal(samples, lock, oversample),
      d_channel(estimate_channel(d_signal)),
      d_chip(lock.control ? control_preamble_chips
                          : sc_preamble_chips + header_guard_chips)
{
    if (lock.control) {
        d_despreader.emplace(d_signal, d_channel);
    } else {
        d_equalizer.emplace(d_signal, d_channel);
    }
}

std::int64_t packet_reader::sample_of(std::int64_t chip) const
{
    return start() + chip * d_signal.oversample() +
           (d_equalizer ? d_equalizer->slip() : d_despreader->slip());
}

guard_type packet_reader::next_guard() const
{
    return d_stage == stage::data ? d_reading.part.mode.guard : guard_type::normal;
}

std::int64_t packet_reader::needed() const
{
    return d_equalizer ? d_equalizer->needed(d_chip, next_guard())
                       : d_despreader->needed();
}

read_step packet_reader::step()
{
    if (d_despreader) {
        return read_control();
    }
    return d_stage == stage::data ? read_data_block() : read_header_block();
}

//! Averages \p level in with this \p weight.
bool packet_reader::has_faded(float level, float weight)
{
    d_level += weight * (level - d_level);
    return !(d_level >= faded_level);
}

read_step packet_reader::read_control()
{
    d_despreader->read_group();
    d_chip += despreader::group_symbols * spreading_chips;
    if (has_faded(d_despreader->level(), 1.0F / 8)) {
        return { {}, loss::cut_short, true };
    }
    const chips& points = d_despreader->points();
    const ppdu& part = d_reading.part;
    if (points.size() == control_coding::first_bits + control_coding::parity_bits) {
        d_reading = read_control_header(d_decoder.control_header(d_despreader->soft()));
        if (d_reading.refusal) {
            return { {}, d_reading.refusal, true };
        }
        d_has_header = true;
        d_claimed_end = packet_chips({ &part, 1 }) + d_reading.training_chips;
        if (!is_wanted(part.mode.format, d_options)) {
            return { {}, loss::unsupported, true };
        }
    }
    if (!d_has_header || points.size() < coded_size({ &part, 1 })) {
        return {};
    }
    // A product has the noise of two symbols.
    double errors = 0;
    for (const gr_complex point : points) {
        errors += std::norm(point - std::copysign(1.0F, point.real())) / 2;
    }
    d_points = d_options.constellation ? points : chips();
    return { finish_ppdu(d_decoder.control(d_despreader->soft(), part.length),
                         errors / static_cast<double>(points.size())),
             {},
             true };
}

read_step packet_reader::read_header_block()
{
    append_real(d_equalizer->equalize(d_chip, guard_type::normal, 1), d_header);
    d_chip += block_chips;
    if (d_header.size() < 2 * header_symbols) {
        return {};
    }
    std::optional<loss> refusal =
        d_stage == stage::header ? take_sc_header() : take_header_a();
    d_header.clear();
    if (refusal == loss::bad_header && d_equalizer->guard_level() < faded_level) {
        refusal = loss::cut_short;
    }
    return { {}, refusal, refusal.has_value() };
}

std::optional<loss> packet_reader::take_sc_header()
{
    const std::uint64_t header = d_decoder.sc_header(d_header);
    const header_reading reading = read_sc_header(header);
    d_has_header = d_has_header || with_hcs(header, 6) == header;
    if (reading.refusal) {
        return reading.refusal;
    }
    const std::int64_t start = d_chip - header_chips - header_guard_chips;
    d_claimed_end = ppdu_place(reading.part, start).end + reading.training_chips;
    if (!is_wanted(announces_edmg(header) ? ppdu_format::edmg : ppdu_format::dmg,
                   d_options)) {
        return loss::unsupported;
    }
    if (!announces_edmg(header)) {
        return begin_data(reading);
    }
    const auto [guard, refusal] = read_l_header(header);
    d_edmg_guard = guard;
    d_stage = stage::header_a;
    return refusal;
}

std::optional<loss> packet_reader::take_header_a()
{
    const edmg_header_result header = d_decoder.header_a(d_header, d_ppdu_index == 0);
    if (!header.ok) {
        return loss::bad_header;
    }
    const header_reading reading = read_header_a(header.bits, d_edmg_guard);
    return reading.refusal ? reading.refusal : begin_data(reading);
}

std::optional<loss> packet_reader::begin_data(const header_reading& reading)
{
    d_place.emplace(reading.part, d_chip - header_chips - header_guard_chips);
    if (d_place->end > std::min(d_claimed_end, max_packet_chips)) {
        return loss::bad_header;
    }
    const sc_coding coding(reading.part.mode);
    d_reading = reading;
    d_n_bpsc = coding.n_bpsc;
    d_demapper.begin(coding);
    d_chip = d_place->data;
    d_stage = stage::data;
    return std::nullopt;
}

read_step packet_reader::read_data_block()
{
    const span<const gr_complex> symbols =
        d_equalizer->equalize(d_chip, next_guard(), d_n_bpsc);
    d_demapper.add(symbols);
    for (std::size_t i = 0; d_options.constellation && i < symbols.size(); ++i) {
        d_points.push_back(symbols[i] * level_scale(d_n_bpsc));
    }
    d_chip += block_chips;
    if (has_faded(d_equalizer->guard_level(), 1.0F / 4)) {
        return { {}, loss::cut_short, true };
    }
    if (d_chip < d_place->end) {
        return {};
    }
    checked_psdu psdu = finish_ppdu(d_decoder.data(d_demapper.soft(), d_reading.part),
                                    d_demapper.error_power());
    if (psdu.n_good() == 0 && !d_codewords_ok &&
        d_equalizer->guard_level() < faded_level) {
        return { {}, loss::cut_short, true };
    }
    if (d_reading.more) {
        ++d_ppdu_index;
        d_chip = d_place->next + header_guard_chips;
        d_stage = is_edmg(d_reading.part.mode) ? stage::header_a : stage::header;
    }
    return { std::move(psdu), {}, !d_reading.more };
}

checked_psdu packet_reader::finish_ppdu(decoded_data data, double error_power)
{
    received_packet packet = measurements(d_signal, d_channel);
    packet.psdu = std::move(data.psdu);
    packet.mode = d_reading.part.mode;
    packet.scrambler_seed = data.scrambler_seed;
    packet.iterations = data.iterations;
    packet.ppdu_index = d_ppdu_index;
    packet.start = start();
    packet.n_samples = static_cast<int>(d_chip * d_signal.oversample());
    packet.evm = in_decibels(error_power);
    packet.cfo += d_equalizer ? d_equalizer->frequency() / (2 * M_PI) * chip_rate : 0;
    packet.constellation = std::exchange(d_points, {});
    d_codewords_ok = data.ok;
    return { std::move(packet),
             d_reading.part.mode.aggregation ? std::optional(ampdu_rules)
                                             : std::nullopt };
}

std::vector<std::uint8_t> read_with_channel(span<const gr_complex> samples,
                                            const ppdu& part,
                                            span<const gr_complex> taps,
                                            int max_iterations)
{
    check_range("the number of taps", std::int64_t(taps.size()), 1, period_chips + 1);
    const bool control = is_control(part.mode);
    const std::int64_t size = packet_chips({ &part, 1 });
    sample_store store;
    const gr_complex* const first = samples.data();
    store.append({ &first, 1 },
                 std::min<std::size_t>(samples.size(), size + block_chips));
    store.pad_to(size + block_chips);
    const int cef = (control ? control_preamble_chips : sc_preamble_chips) - cef_chips;
    locked_signal signal(store, { cef, control, 0 }, 1);

    // Only the noise is measured.
    channel_estimate channel = estimate_channel(signal);
    channel.taps.clear(block_chips);
    channel.first = 0;
    channel.last = static_cast<int>(taps.size()) - 1;
    for (int delay = 0; delay <= channel.last; ++delay) {
        channel.taps[delay] = taps[delay] * signal.gain();
    }

    const auto make = [&] { return part_decoder({ max_iterations }); };
    return with_cached(max_iterations, make, [&](part_decoder& decoder) {
        if (control) {
            despreader reader(signal, channel, false);
            while (reader.points().size() < coded_size({ &part, 1 })) {
                reader.read_group();
            }
            return decoder.control(reader.soft(), part.length).psdu;
        }
        block_equalizer equalizer(signal, channel, false);
        const auto header_at = [&](int start) {
            std::vector<float> soft;
            for (const int block : { 0, 1 }) {
                const int chip = start + header_guard_chips + block * block_chips;
                append_real(equalizer.equalize(chip, guard_type::normal, 1), soft);
            }
            return soft;
        };
        decoder.sc_header(header_at(sc_preamble_chips));
        if (is_edmg(part.mode)) {
            decoder.header_a(header_at(first_ppdu_start(part.mode)), true);
        }
        const sc_coding coding(part.mode);
        const ppdu_place place(part, first_ppdu_start(part.mode));
        block_demapper demapper;
        demapper.begin(coding);
        for (std::int64_t chip = place.data; chip < place.end; chip += block_chips) {
            demapper.add(equalizer.equalize(chip, part.mode.guard, coding.n_bpsc));
        }
        return decoder.data(demapper.soft(), part).psdu;
    });
}

} // namespace gr::wlan::dmg
