// SPDX-License-Identifier: GPL-3.0-or-later

#include "fuzz/reception.h"
#include "fuzz/targets.h"

#include "support/blocks.h"

#include <gnuradio/wlan/coding/bcc.h>
#include <gnuradio/wlan/coding/crc.h>
#include <gnuradio/wlan/formats/signal_fields.h>
#include <gnuradio/wlan/mac/ampdu.h>
#include <gnuradio/wlan/transmit/ppdu_modulator.h>

#include <cmath>

// Changing samples at random never gets past a header's CRC. So the input is a list of
// steps that make a recording, and the fuzzer can change what is sent as well.

namespace gr::wlan::test {
namespace {

enum air_step : std::uint8_t {
    add_silence,
    add_octets,
    add_floats,
    add_packet,
    add_forged_packet,
    add_vht_packet,
    add_forged_vht_packet,
    cut_end,
    scale_end,
    turn_end,
    echo_end,
    n_air_steps
};

constexpr std::size_t longest_recording = 12000;
constexpr waveform_options no_window = { false };

//! A packet as one antenna hears it, at the receiver's sample rate.
samples heard(const octets& psdu, phy_mode mode, int bandwidth, int seed = default_seed)
{
    mode.bandwidth = std::min(mode.bandwidth, bandwidth);
    const samples sent =
        transmit(psdu, mode, seed, { false, bandwidth / mode.bandwidth });
    samples sum(sent.size() / mode.n_sts());
    for (std::size_t i = 0; i < sent.size(); ++i) {
        sum[i % sum.size()] += sent[i];
    }
    // A narrow packet lies at the upper edge of a wide channel.
    const double step = M_PI * (bandwidth - mode.bandwidth) / bandwidth;
    for (std::size_t i = 0; i < sum.size() && mode.bandwidth < bandwidth; ++i) {
        sum[i] *= gr_complex(std::polar(1.0, step * static_cast<double>(i)));
    }
    return sum;
}

//! Of any width, with one or two streams.
phy_mode as_vht(const phy_mode& other)
{
    phy_mode mode = other;
    mode.format = ppdu_format::vht;
    mode.mcs = other.mcs % 9;
    mode.bandwidth = other.smoothing ? 2 * other.bandwidth : other.bandwidth;
    mode.streams = other.mcs < 16 ? 1 : 2;
    mode.stbc = other.stbc > 0 ? mode.streams : 0;
    return mode;
}

samples any_packet(fuzz_input& input, int bandwidth, bool vht)
{
    const phy_mode mode = vht ? as_vht(input.mode()) : input.mode();
    const int seed = 1 + input.below(127);
    const auto payload = input.take(input.below(256));
    octets psdu(payload.begin(), payload.end());
    append_fcs(psdu);
    return heard(psdu, mode, bandwidth, seed);
}

//! Gives \p packet an HT-SIG or VHT-SIG-A of any 34 bits, with their right CRC.
void forge_header(samples& packet, std::uint64_t bits, int bandwidth, bool vht)
{
    bits &= (std::uint64_t{ 1 } << 34) - 1;
    bits |= std::uint64_t{ ht_sig_crc(bits) } << 34;
    packed_bits coded;
    bcc_encode({ reinterpret_cast<const std::uint8_t*>(&bits), 48 }, { 1, 2 }, coded);

    // HT-SIG is two symbols of 6 Mb/s with the data tones turned, but not the pilots.
    // VHT-SIG-A has only its second symbol turned.
    // Inverting the bits negates only the data tones, which tells the two apart.
    const phy_mode mode = phy_mode::non_ht(0, bandwidth);
    static ppdu_modulator modulator(no_window);
    samples plain(waveform_size(1, mode, no_window));
    samples inverted(plain.size());
    modulator.modulate(coded, 1, mode, plain);
    for (std::uint8_t& octet : coded.octets) {
        octet = ~octet;
    }
    modulator.modulate(coded, 1, mode, inverted);
    packet.resize(std::max(packet.size(), plain.size()));
    for (std::size_t i = 20 * bandwidth; i < plain.size(); ++i) {
        const gr_complex data = (plain[i] - inverted[i]) / 2.0F;
        const bool turned = !vht || i >= 24U * bandwidth;
        packet[i] = turned ? plain[i] - data + data * gr_complex(0, 1) : plain[i];
    }
}

samples new_samples(air_step step, fuzz_input& input, int bandwidth)
{
    if (step >= add_packet) {
        const bool vht = step >= add_vht_packet;
        samples packet = any_packet(input, bandwidth, vht);
        if (step == add_forged_packet || step == add_forged_vht_packet) {
            forge_header(packet, input.next<std::uint64_t>(), bandwidth, vht);
        }
        return packet;
    }
    samples added(input.next<std::uint16_t>() % (step == add_floats ? 64 : 2048));
    for (gr_complex& sample : added) {
        if (step == add_octets) {
            sample.real(input.next<std::int8_t>());
            sample.imag(input.next<std::int8_t>());
            sample /= 32;
        } else if (step == add_floats) {
            sample = input.next<gr_complex>();
        }
    }
    return added;
}

void change_end(air_step step, fuzz_input& input, samples& air)
{
    const std::size_t count =
        std::min<std::size_t>(input.next<std::uint16_t>(), air.size());
    const std::size_t first = air.size() - count;
    const auto amount = input.next<std::int8_t>();
    const std::size_t delay = static_cast<std::uint8_t>(amount);
    for (std::size_t i = air.size(); i-- > first;) {
        if (step == scale_end) {
            air[i] *= std::ldexp(1.0F, amount);
        } else if (step == turn_end) {
            air[i] *= std::polar(1.0F, static_cast<float>(i) * amount / 512);
        } else if (step == echo_end && i >= delay) {
            air[i] += air[i - delay] * 0.9F;
        }
    }
    air.resize(step == cut_end ? first : air.size());
}

samples any_recording(fuzz_input& input, int bandwidth)
{
    samples air;
    for (int steps = 0; steps < 16 && !input.empty(); ++steps) {
        const auto step = static_cast<air_step>(input.below(n_air_steps));
        if (step >= cut_end) {
            change_end(step, input, air);
        } else {
            const samples added = new_samples(step, input, bandwidth);
            air.insert(air.end(), added.begin(), added.end());
            air.resize(std::min(air.size(), longest_recording));
        }
    }
    return air;
}

void fuzz_receiver(fuzz_input input)
{
    const int bits = input.below(32);
    const receiver_options options = { (bits & 16) != 0  ? 80
                                       : (bits & 1) != 0 ? 40
                                                         : 20,
                                       (bits & 2) != 0,
                                       (bits & 4) != 0,
                                       (bits & 8) == 0,
                                       3 };
    const std::size_t piece = 7 + 4 * input.below(256);
    samples air = any_recording(input, options.bandwidth);
    const octets last_frame = numbered_frame(0, 36);
    const samples last = heard(last_frame, phy_mode::non_ht(7), options.bandwidth);
    air.resize(air.size() + 40 * options.bandwidth);
    air.insert(air.end(), last.begin(), last.end());
    const auto packets = checked_reception({ air }, options, 1, piece);
    ASSERT_TRUE(!packets.empty() && packets.back().psdu == last_frame)
        << "the clean frame that follows the input is lost";
}

std::vector<octets> receiver_seeds()
{
    ampdu_builder builder;
    builder.add(numbered_frame(1, 36));
    builder.add(numbered_frame(2, 37));
    const octets ampdu = builder.take();
    const auto packet = [&](air_step step, std::uint8_t mcs, int mode_bits) {
        return joined({ { step, mcs },
                        low_octets(mode_bits, 1),
                        { 92 },
                        low_octets(ampdu.size(), 1),
                        ampdu });
    };
    constexpr int ht_ldpc = ht_bit | ldpc_bit | smoothing_bit;

    const samples waveform = heard(numbered_frame(3, 36), phy_mode::non_ht(4), 20);
    octets recorded = joined({ { add_octets }, low_octets(waveform.size(), 2) });
    for (const gr_complex sample : waveform) {
        recorded.push_back(static_cast<std::int8_t>(32 * sample.real()));
        recorded.push_back(static_cast<std::int8_t>(32 * sample.imag()));
    }
    const octets not_numbers = joined({ { add_floats, 4, 0 }, octets(32, 0xff) });

    const octets scripts[] = {
        recorded,
        joined({ packet(add_packet, 0, 0), { turn_end, 255, 255, 20 } }),
        joined({ packet(add_packet, 5, wide_bit), { echo_end, 255, 255, 5 } }),
        joined({ packet(add_packet, 3, ht_bit | short_gi_bit | aggregation_bit),
                 { scale_end, 200, 0, 250 } }),
        joined(
            { packet(add_packet, 7, ht_ldpc | wide_bit), { scale_end, 255, 255, 30 } }),
        joined({ packet(add_packet, 2, ht_ldpc | stbc_bit),
                 { cut_end, 100, 0, 0 },
                 packet(add_packet, 4, 0) }),
        joined({ packet(add_packet, 4, ht_ldpc), { cut_end, 40, 0, 0 }, not_numbers }),
        joined({ packet(add_packet, 9, ht_ldpc), { add_silence, 100, 0 } }),
        joined({ packet(add_forged_packet, 4, ht_ldpc),
                 low_octets(ht_sig_bits(300, phy_mode::ht(4)), 8) }),
        packet(add_vht_packet, 8, ht_ldpc | wide_bit | aggregation_bit),
        packet(add_vht_packet, 2, ht_bit | stbc_bit | short_gi_bit),
        // 20 MHz, group 63, one stream, BCC and MCS 3.
        joined({ packet(add_forged_vht_packet, 0, ht_bit), low_octets(0x2308003f4, 8) })
    };
    std::vector<octets> seeds;
    for (const octets& script : scripts) {
        seeds.push_back(joined({ { 6, 30 }, script }));
        seeds.push_back(joined({ { 11, 200 }, script }));
    }
    seeds.push_back(
        joined({ { 18, 100 }, packet(add_vht_packet, 7, ht_ldpc | wide_bit) }));
    return seeds;
}

} // namespace

const fuzz_target receiver_target = { "receiver", fuzz_receiver, receiver_seeds };

} // namespace gr::wlan::test
