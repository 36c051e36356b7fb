// SPDX-License-Identifier: GPL-3.0-or-later

#include "fuzz/reception.h"
#include "fuzz/targets.h"

#include "support/blocks.h"

#include <gnuradio/wlan/analysis/transmitter_analyzer.h>
#include <gnuradio/wlan/formats/dmg/edmg_packet.h>
#include <gnuradio/wlan/formats/registry.h>
#include <gnuradio/wlan/transmit/ofdma.h>

#include <cmath>

// A packet in any mode of any format, on up to four antennas, with damage anywhere in it.
// If the damage spares the headers, it reaches the data field.

namespace gr::wlan::test {
namespace {

constexpr int longest_data_field =
    12000; // Samples, unless the shortest frame takes more.

enum reception_bit : std::uint8_t {
    bad_fcs_bit = 1,
    constellation_bit = 2,
    unsplit_bit = 4,
    headers_bit = 8,
    threads_bit = 16,
    double_rate_bit = 32, //!< A receiver of twice the width, or at two samples a chip.
    several_bit = 64,     //!< OFDMA users, an A-PPDU or an A-MPDU.
    analyzer_bit = 128
};

enum damage_kind : std::uint8_t {
    scaled,
    turned,
    echoed,
    with_tone,
    with_noise,
    overwritten,
    slipped,
    repeated,
    n_damage_kinds
};

bool is_at_60_ghz(const phy_mode& mode) { return mode.bandwidth > 320; }

struct sent_packet {
    samples chains; //!< As [chain][sample].
    int n_chains = 1;
    std::vector<octets> frames;
};

//! One user in each RU of the \p allocation code, each with the MCS after the last's.
sent_packet
ofdma_users(const phy_mode& mode, int code, int length, const waveform_options& options)
{
    sent_packet sent;
    std::vector<ofdma_user> users;
    for (const auto& [size, index] : allocated_units(mode.bandwidth, { code })) {
        const int number = static_cast<int>(users.size());
        phy_mode own = mode;
        own.ru_size = size;
        own.ru_index = index;
        own.sta_id = number;
        own.mcs = mode.dcm ? mode.mcs : (mode.mcs + number) % 10;
        sent.frames.push_back(numbered_frame(number + 1, 36 + length / 20));
        users.push_back({ sent.frames.back(), own });
    }
    const ofdma_packet packet(users);
    sent.chains = transmit(packet, options);
    sent.n_chains = packet.mode().n_sts();
    return sent;
}

sent_packet
several_frames(phy_mode mode, int code, int length, const waveform_options& options)
{
    if (mode.format == ppdu_format::he) {
        return ofdma_users(mode, code, length, options);
    }
    sent_packet sent{ {},
                      mode.n_sts(),
                      { numbered_frame(1, length), numbered_frame(2, 37) } };
    if (mode.format == ppdu_format::edmg) {
        sent.chains = transmit_a_ppdu(
            sent.frames, { &mode, 1 }, default_seed, options.window, options.oversample);
        return sent;
    }
    ampdu_builder builder(code, max_ampdu_size, describe(mode.format).ampdu);
    builder.add(sent.frames[0]);
    builder.add(sent.frames[1]);
    mode.aggregation = true;
    sent.chains = transmit(builder.take(), mode, default_seed, options);
    return sent;
}

sent_packet one_frame(int number, int length, const phy_mode& mode, int oversample)
{
    const octets frame = numbered_frame(number, length);
    return { transmit(frame, mode, default_seed, { oversample > 1, oversample }),
             mode.n_sts(),
             { frame } };
}

sent_packet
chosen_packet(fuzz_input& input, const phy_mode& mode, bool several, int oversample)
{
    const int wanted = 36 + 3 * input.below(256);
    const int code = input.below(256);
    const double octets_a_sample = mode.data_rate() * 1e6 / 8 / mode.sample_rate();
    const auto most = static_cast<int>(octets_a_sample * longest_data_field / oversample);
    const int length = std::max(36, std::min(wanted, most));
    if (several) {
        try {
            return several_frames(mode, code, length, { oversample > 1, oversample });
        } catch (const std::invalid_argument&) {
            // This mode or allocation holds only one frame.
        }
    }
    return one_frame(1, length, mode, oversample);
}

//! Each antenna hears one chain, and a little of the others.
std::vector<samples> heard_on(int antennas, const sent_packet& sent, double turn)
{
    const std::size_t size = sent.chains.size() / sent.n_chains;
    std::vector<samples> air(antennas, samples(size));
    for (int antenna = 0; antenna < antennas; ++antenna) {
        samples& row = air[antenna];
        for (int chain = 0; chain < sent.n_chains; ++chain) {
            const gr_complex gain =
                chain == antenna % sent.n_chains ? 1 : gr_complex(0, 0.125);
            for (std::size_t i = 0; i < size; ++i) {
                row[i] += gain * sent.chains[chain * size + i];
            }
        }
        for (std::size_t i = 0; i < size && turn != 0; ++i) {
            row[i] *= gr_complex(std::polar(1.0, turn * static_cast<double>(i)));
        }
    }
    return air;
}

void damage(fuzz_input& input, std::vector<samples>& air)
{
    const int kind = input.below(n_damage_kinds);
    const std::size_t size = air[0].size();
    const std::size_t first = size * input.below(256) / 256;
    const std::size_t count = (size - first) * (1 + input.below(256)) / 256;
    const std::size_t spared = input.below(2 * air.size());
    const auto amount = input.next<std::int8_t>();
    const auto value = input.next<float>();
    const std::size_t delay = static_cast<std::uint8_t>(amount);
    const float level = std::exp2(static_cast<float>(amount) / 8);
    std::minstd_rand random(1);
    const auto noise = [&] { return static_cast<float>(random() % 1024) / 512 - 1; };

    for (std::size_t antenna = 0; antenna < air.size(); ++antenna) {
        samples& row = air[antenna];
        const auto begin = row.begin() + static_cast<std::ptrdiff_t>(first);
        const auto end = begin + static_cast<std::ptrdiff_t>(count);
        if (kind == slipped) {
            row.erase(begin, end);
            continue;
        }
        if (kind == repeated) {
            const samples again(row.begin(), row.begin() + (end - begin));
            row.insert(begin, again.begin(), again.end());
            continue;
        }
        for (std::size_t i = first + count; i-- > first && antenna != spared;) {
            const auto time = static_cast<float>(i - first);
            if (kind == scaled) {
                row[i] *= std::ldexp(1.0F, amount);
            } else if (kind == turned) {
                row[i] *= std::polar(1.0F, time * static_cast<float>(amount) / 4096);
            } else if (kind == echoed && i >= delay) {
                row[i] += row[i - delay] * 0.9F;
            } else if (kind == with_tone) {
                row[i] += std::polar(level, time * 0.7F);
            } else if (kind == with_noise) {
                row[i] += level * gr_complex{ noise(), noise() };
            } else if (kind == overwritten) {
                row[i] = value;
            }
        }
    }
}

void check_figures(const transmitter_figures& f)
{
    for (const auto& figure : { f.power,
                                f.evm,
                                f.peak_evm,
                                f.iq_gain,
                                f.iq_skew,
                                f.leakage,
                                f.cfo,
                                f.clock_ppm,
                                f.papr,
                                f.mask_margin,
                                f.ramp_us }) {
        ASSERT_TRUE(std::isfinite(figure.value_or(0))) << label(f.mode);
    }
    for (const auto* trace :
         { &f.evm_streams, &f.evm_symbols, &f.evm_tones, &f.flatness, &f.spectrum }) {
        for (const double value : *trace) {
            ASSERT_FALSE(std::isinf(value)) << label(f.mode);
        }
    }
}

void check_analysis(const std::vector<samples>& air, int bandwidth, int oversample)
{
    analyzer_options options{ bandwidth, static_cast<int>(air.size()) };
    options.rates.sample_rate = oversample * stream_rates::usual_channel_rate(bandwidth);
    samples all;
    for (const samples& row : air) {
        all.insert(all.end(), row.begin(), row.end());
    }
    transmitter_analyzer analyzer(options);
    for (const auto& packets : { analyzer.process(all), analyzer.flush() }) {
        std::for_each(packets.begin(), packets.end(), check_figures);
    }
    const transmitter_report report = analyzer.report();
    std::for_each(report.groups.begin(), report.groups.end(), check_figures);
    check_figures(report.overall);
}

/*!
 * Whether \p packet holds the \p frame that begins at \p start. Or else it must be a good
 * packet that lost only its last samples, in whose announced time nothing is sought.
 */
bool accounts_for(const received_packet& packet, const octets& frame, std::int64_t start)
{
    const octets& psdu = packet.psdu;
    const bool is_earlier = packet.start + packet.n_samples / 2 < start;
    return packet.fcs_ok &&
           (is_earlier
                ? packet.start + packet.n_samples > start
                : std::search(psdu.begin(), psdu.end(), frame.begin(), frame.end()) !=
                      psdu.end());
}

//! \returns what was received.
std::vector<received_packet> receive_damaged(fuzz_input input)
{
    const int bits = input.below(256);
    const auto has = [&](reception_bit bit) { return (bits & bit) != 0; };
    const int antennas = 1 + input.below(4);
    const std::size_t piece = 31 + 16 * input.below(256);
    const phy_mode mode = input.any_mode(4);
    SCOPED_TRACE(label(mode));
    // 802.11b is found only at its own width.
    const bool doubled =
        has(double_rate_bit) && mode.format != ppdu_format::dsss && mode.bandwidth != 320;
    const bool wider = doubled && !is_at_60_ghz(mode);
    receiver_options options{ wider ? 2 * mode.bandwidth : mode.bandwidth,
                              has(bad_fcs_bit),
                              has(constellation_bit),
                              !has(unsplit_bit),
                              5,
                              is_at_60_ghz(mode) ? 1 : antennas };
    options.header_only = has(headers_bit);
    options.threads = has(threads_bit) ? 2 : 1;
    const int oversample = doubled ? 2 : 1;
    const double turn = wider ? M_PI / 2 : 0;

    const sent_packet sent = chosen_packet(input, mode, has(several_bit), oversample);
    std::vector<samples> air = heard_on(options.antennas, sent, turn);
    const bool is_whole = input.empty();
    for (int count = 0; count < 3 && !input.empty(); ++count) {
        damage(input, air);
    }

    phy_mode last_mode = describe(mode.format).defaults;
    last_mode.bandwidth = mode.bandwidth;
    last_mode.mcs = 3;
    const sent_packet last = one_frame(0, 36, last_mode, oversample);
    const std::vector<samples> last_air = heard_on(options.antennas, last, turn);
    const std::size_t gap = is_at_60_ghz(mode) ? 2000 : 20 * options.bandwidth;
    for (int antenna = 0; antenna < options.antennas; ++antenna) {
        samples& row = air[antenna];
        row.resize(row.size() + gap);
        row.insert(row.end(), last_air[antenna].begin(), last_air[antenna].end());
    }

    const int per_chip = wider ? 1 : oversample;
    std::vector<received_packet> packets =
        checked_reception(air, options, per_chip, piece);
    const auto last_start = static_cast<std::int64_t>(air[0].size() - last_air[0].size());
    EXPECT_TRUE(!packets.empty() &&
                accounts_for(packets.back(), last.frames[0], last_start))
        << "the clean frame that follows the input is lost";
    if (is_whole && options.split_ampdu && sent.n_chains <= options.antennas) {
        std::vector<octets> frames;
        for (std::size_t i = 0; i + 1 < packets.size(); ++i) {
            frames.push_back(packets[i].psdu);
        }
        EXPECT_TRUE(frames == sent.frames) << "an undamaged packet is lost";
    }
    if (has(analyzer_bit)) {
        check_analysis(air, options.bandwidth, per_chip);
    }
    return packets;
}

void fuzz_formats(fuzz_input input) { receive_damaged(input); }

//! Each format whole, and with noise in its data field that only the FCS shows.
std::vector<octets> format_seeds()
{
    const octets late_noise = { with_noise, 170, 60, 7, 16, 0, 0, 0, 0 };
    std::vector<octets> seeds;
    for (std::size_t format = 0; format < ppdu_formats().size(); ++format) {
        const auto seed = [&](int bits, std::uint8_t antennas, const octets& faults) {
            return joined({ low_octets(bits, 1),
                            { antennas, 50 },
                            low_octets(format, 1),
                            { 3, 0, 0, 200, 96 },
                            faults });
        };
        seeds.push_back(seed(several_bit | double_rate_bit | analyzer_bit, 1, {}));
        seeds.push_back(seed(bad_fcs_bit | constellation_bit, 0, late_noise));
        const received_packet first = receive_damaged(fuzz_input(seeds.back())).at(0);
        EXPECT_TRUE(first.mode.format == ppdu_formats()[format] && !first.fcs_ok)
            << "no damage reaches the data field of "
            << to_string(ppdu_formats()[format]);
    }
    return seeds;
}

} // namespace

const fuzz_target formats_target = { "formats", fuzz_formats, format_seeds };

} // namespace gr::wlan::test
