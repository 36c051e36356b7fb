// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/simulation/link_simulation.h>

#include "base/checks.h"
#include "formats/framing.h"
#include "formats/packet_plan.h"
#include "formats/single_carrier_format.h"
#include "kernels/noise.h"
#include "simulation/channels.h"
#include "simulation/packet_channel.h"

#include <gnuradio/wlan/coding/crc.h>
#include <gnuradio/wlan/formats/data_decoder.h>
#include <gnuradio/wlan/formats/data_encoder.h>
#include <gnuradio/wlan/receive/stream_receiver.h>
#include <gnuradio/wlan/transmit/ppdu_modulator.h>
#include <volk/volk.h>

#include <algorithm>
#include <bitset>
#include <cmath>
#include <cstring>

namespace gr::wlan {
namespace {

//! The random numbers of one frame. Its noise does not depend on what else is drawn.
class frame_dice
{
public:
    frame_dice(const frame_batch& batch, std::size_t index)
        : d_random(mixed(mixed(batch.seed) + batch.first + index)),
          d_noise_key(d_random())
    {
    }

    std::uint64_t noise_key() const { return d_noise_key; }
    std::uint64_t next() { return d_random(); }
    int scrambler_seed() { return 1 + static_cast<int>(d_random() % 127); }

    void fill(span<std::uint8_t> octets)
    {
        std::size_t done = 0;
        for (; done + 8 <= octets.size(); done += 8) {
            const std::uint64_t word = d_random();
            std::memcpy(&octets[done], &word, 8);
        }
        for (std::uint64_t word = d_random(); done < octets.size(); word >>= 8) {
            octets[done++] = word & 0xff;
        }
    }

private:
    static std::uint64_t mixed(std::uint64_t value)
    {
        return kernels::splitmix64(value)();
    }

    kernels::splitmix64 d_random;
    std::uint64_t d_noise_key;
};

double noise_power_of(const frame_batch& batch)
{
    constexpr int limit = frame_batch::snr_limit;
    if (!(std::abs(batch.snr) <= limit)) {
        refuse("snr is ", batch.snr, " dB, but must be ", -limit, " to ", limit);
    }
    return std::pow(10, -batch.snr / 10);
}

//! The spare bits of the last octet must be equal.
frame_outcome compare_frames(bit_view sent, const std::uint8_t* found)
{
    frame_outcome outcome;
    outcome.bits = sent.size;
    const span<const std::uint8_t> octets = sent.octets();
    if (!std::equal(octets.begin(), octets.end(), found)) {
        for (std::size_t i = 0; i < octets.size(); ++i) {
            if (octets[i] != found[i]) {
                outcome.bit_errors += std::bitset<8>(octets[i] ^ found[i]).count();
            }
        }
    }
    return outcome;
}

//! \param first Where the frame starts in the \p decoded PSDU.
frame_outcome compare_frames(span<const std::uint8_t> sent,
                             span<const std::uint8_t> decoded,
                             std::size_t first = 0)
{
    if (decoded.size() < first + sent.size()) {
        return {};
    }
    return compare_frames({ sent.data(), 8 * sent.size() }, &decoded[first]);
}

void add_iterations(span<const ldpc_status> codewords, frame_outcome& outcome)
{
    outcome.codewords = codewords.size();
    for (const ldpc_status& codeword : codewords) {
        outcome.iterations += codeword.iterations;
    }
}

constexpr waveform_options unwindowed{ false, 1 };

receiver_options options_for(const waveform_link& link)
{
    receiver_options options;
    options.bandwidth = link.mode.bandwidth;
    options.bad_fcs = true;
    options.split_ampdu = false;
    options.max_iterations = link.max_iterations;
    options.antennas = link.antennas;
    options.validate();
    return options;
}

void check_link(const waveform_link& link)
{
    link.mode.validate(link.length);
    check_range("length", link.length, fcs_size + 1, link.mode.max_length());
    check_range("antennas", link.antennas, 1, max_antennas);
    if (link.mode.n_ss() > link.antennas) {
        refuse("the mode has ",
               link.mode.n_ss(),
               " spatial streams, but the receiver has ",
               link.antennas == 1 ? "one antenna"
                                  : std::to_string(link.antennas) + " antennas");
    }
    const bool is_slow = link.clock_divider == 2 || link.clock_divider == 4;
    if (link.clock_divider != 1 && !(is_slow && link.mode.bandwidth == 20)) {
        refuse("clock_divider is ",
               link.clock_divider,
               ", but must be 1, or 2 or 4 for a mode of 20 MHz");
    }
    if (!(std::abs(link.cfo) <= link.sample_rate() / 2)) {
        refuse("cfo is ", link.cfo, " Hz, but must be within half the sample rate");
    }
}

//! Sends the packets of a waveform_link, each on its own between stretches of noise.
class packet_trial
{
public:
    packet_trial(const waveform_link& link, double noise_power)
        : d_link(link),
          d_sizes(data_field_sizes(link.length, link.mode)),
          d_noise_power(noise_power),
          d_margin(16 * std::min(link.mode.bandwidth, 320)),
          d_channel(channel_of(link)),
          d_options(options_for(link)),
          d_sent(link.mode.n_sts() * waveform_size(link.length, link.mode, unwindowed)),
          d_row(d_sent.size() / link.mode.n_sts() + 2 * d_margin),
          d_received(link.antennas * d_row)
    {
        if (link.cfo != 0 && !link.ideal) {
            const auto step = std::polar(1.0, 2 * M_PI * link.cfo / link.sample_rate());
            std::complex<double> phasor = 1;
            for (std::size_t i = 0; i < d_row; ++i, phasor *= step) {
                d_carrier.emplace_back(phasor);
            }
        }
    }

    frame_outcome run(frame_dice dice)
    {
        d_frame.resize(d_link.length - fcs_size);
        dice.fill(d_frame);
        append_fcs(d_frame);
        d_modulator.modulate(
            d_encoder.encode(d_frame, d_link.mode, dice.scrambler_seed()),
            d_link.length,
            d_link.mode,
            d_sent);

        const auto taps = d_channel->draw(dice.next());
        std::fill(d_received.begin(), d_received.end(), 0);
        d_channel->pass(d_sent, &d_received[d_margin], d_row);
        add_complex_noise(dice.noise_key(), d_noise_power, d_received);

        if (d_link.ideal) {
            return compare_frames(d_frame,
                                  receive_ideal(samples_from(d_margin),
                                                d_link.length,
                                                d_link.mode,
                                                taps,
                                                d_link.max_iterations,
                                                d_link.antennas),
                                  added_delimiter(d_link.mode));
        }
        // The offset comes after the noise, so that both receivers get the same noise.
        for (int antenna = 0; antenna < d_link.antennas && !d_carrier.empty();
             ++antenna) {
            gr_complex* row = &d_received[antenna * d_row];
            volk_32fc_x2_multiply_32fc(row, row, d_carrier.data(), d_row);
        }
        return search(samples_from(dice.next() % (d_margin / 2)));
    }

private:
    //! Drops the samples ahead of \p first at every antenna, and closes up the rest.
    span<const gr_complex> samples_from(std::size_t first)
    {
        const std::size_t kept = d_row - first;
        for (int antenna = 1; antenna < d_link.antennas && first > 0; ++antenna) {
            const gr_complex* row = &d_received[antenna * d_row + first];
            std::copy(row, row + kept, &d_received[first + antenna * kept]);
        }
        return { &d_received[first], d_link.antennas * kept };
    }

    frame_outcome search(span<const gr_complex> samples)
    {
        for (const received_packet& packet : receive(samples, d_options)) {
            const std::size_t size = packet.psdu.size();
            if (size == d_frame.size() ||
                size == static_cast<std::size_t>(d_sizes.psdu_length)) {
                frame_outcome outcome = compare_frames(
                    d_frame,
                    packet.psdu,
                    size > d_frame.size() ? added_delimiter(d_link.mode) : 0);
                if (d_sizes.coding == fec_coding::ldpc) {
                    outcome.codewords = d_sizes.ldpc.n_cw;
                    outcome.iterations =
                        std::lround(packet.iterations * outcome.codewords);
                }
                return outcome;
            }
        }
        return {};
    }

    const waveform_link& d_link;
    data_sizes d_sizes;
    double d_noise_power;
    std::size_t d_margin; //!< Of noise on each side: 16 us, but less at 60 GHz.
    std::unique_ptr<packet_channel> d_channel;
    data_encoder d_encoder;
    ppdu_modulator d_modulator{ unwindowed };
    receiver_options d_options;
    std::vector<std::uint8_t> d_frame;
    std::vector<gr_complex> d_sent;
    std::size_t d_row; //!< The samples that each antenna receives.
    std::vector<gr_complex> d_received;
    std::vector<gr_complex> d_carrier;
};

} // namespace

double data_dft_size(const phy_mode& mode)
{
    if (const auto* rules = rules_of(mode.format).single_carrier()) {
        return rules->samples_per_point(mode) * mode.n_tone();
    }
    const auto plan = plan_of(fcs_size + 1, mode);
    const int copies =
        plan->users[0].layout.order->n_tones() / mode.n_sd(); // 2 with DCM.
    return copies * samples_in(plan->data_field().period_ns, plan->bandwidth);
}

std::vector<frame_outcome> simulate(const code_link& link, const frame_batch& batch)
{
    constexpr std::size_t at_once = 16;
    const std::size_t n = link.code.n();
    const std::size_t k = link.code.k();
    const std::size_t each = octets_for(k);
    const bpsk_channel channel(noise_power_of(batch));
    ldpc_codeword_decoder decoder(link.code, link.decoder);
    std::vector<std::uint8_t> sent(at_once * each);
    std::vector<std::uint8_t> found(at_once * each);
    std::vector<std::uint8_t> coded(at_once * octets_for(n));
    std::vector<float> soft(at_once * n);
    std::uint64_t noise_keys[at_once];
    ldpc_status status[at_once];

    std::vector<frame_outcome> outcomes;
    outcomes.reserve(batch.count);
    while (outcomes.size() < batch.count) {
        const std::size_t count = std::min(at_once, batch.count - outcomes.size());
        for (std::size_t i = 0; i < count; ++i) {
            frame_dice dice(batch, outcomes.size() + i);
            noise_keys[i] = dice.noise_key();
            dice.fill({ &sent[i * each], each });
            sent[(i + 1) * each - 1] &= 0xff >> (8 * each - k);
        }
        link.code.encode_packed({ sent.data(), count * each },
                                { coded.data(), count * octets_for(n) });
        for (std::size_t i = 0; i < count; ++i) {
            channel.pass(&coded[i * octets_for(n)], noise_keys[i], { &soft[i * n], n });
        }
        decoder.decode_packed(span<const float>(soft.data(), count * n),
                              { found.data(), count * each },
                              { status, count });
        for (std::size_t i = 0; i < count; ++i) {
            outcomes.push_back(compare_frames({ &sent[i * each], k }, &found[i * each]));
            add_iterations({ &status[i], 1 }, outcomes.back());
        }
    }
    return outcomes;
}

std::vector<frame_outcome> simulate(const psdu_link& link, const frame_batch& batch)
{
    link.mode.validate(link.length);
    // The headers of a single-carrier format lead its coded bits.
    const int n_data_bits = data_field_sizes(link.length, link.mode).n_coded();
    constellation_channel channel(link.mode, noise_power_of(batch));
    data_encoder encoder;
    data_decoder decoder(link.decoder);
    std::vector<std::uint8_t> psdu(link.length);

    std::vector<frame_outcome> outcomes(batch.count);
    for (std::size_t i = 0; i < batch.count; ++i) {
        frame_dice dice(batch, i);
        dice.fill(psdu);
        const packed_bits& coded = encoder.encode(psdu, link.mode, dice.scrambler_seed());
        const auto soft = channel.pass(coded, dice.noise_key(), coded.size - n_data_bits);
        const decoded_data& found = decoder.decode(soft, link.length, link.mode);
        outcomes[i] = compare_frames(psdu, found.psdu);
        add_iterations(found.codewords, outcomes[i]);
    }
    return outcomes;
}

std::vector<frame_outcome> simulate(const waveform_link& link, const frame_batch& batch)
{
    check_link(link);
    packet_trial trial(link, noise_power_of(batch));
    std::vector<frame_outcome> outcomes(batch.count);
    for (std::size_t i = 0; i < batch.count; ++i) {
        outcomes[i] = trial.run({ batch, i });
    }
    return outcomes;
}

} // namespace gr::wlan
