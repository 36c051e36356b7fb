// SPDX-License-Identifier: GPL-3.0-or-later
#include "formats/dsss/dsss.h"

#include "base/checks.h"
#include "formats/dsss/dsss_bits.h"
#include "formats/dsss/dsss_pulse.h"
#include "formats/dsss/dsss_receiver.h"
#include "formats/dsss/dsss_symbols.h"
#include "formats/single_carrier_format.h"

namespace gr::wlan {
namespace dsss {
namespace {

/*!
 * The standard gives each preamble its seed, so that takes the place of the default. It
 * also stands in for 127, which would leave the long SYNC unscrambled, and which a
 * transmitter that advances its seed comes to.
 */
int seed_to_send(int seed, bool short_preamble)
{
    validate_seed(seed);
    const bool is_stuck = seed == 127 && !short_preamble;
    return seed == default_seed || is_stuck ? preamble_of(short_preamble).seed : seed;
}

//! Writes the chips of the scrambled \p octets of a whole packet.
void spread_packet(const std::uint8_t* octets,
                   int length,
                   const phy_mode& mode,
                   gr_complex* chips)
{
    const preamble_kind preamble = preamble_of(mode.short_preamble);
    const std::pair<int, int> fields[] = { { preamble.symbols() / 8, 0 },
                                           { header_length, preamble.header_mcs },
                                           { length, mode.mcs } };
    symbol_coder coder;
    for (const auto& [size, mcs] : fields) {
        const int n_bits = symbol_bits(mcs);
        for (int bit = 0; bit < 8 * size; bit += n_bits) {
            const unsigned bits = octets[bit / 8] >> bit % 8 & ((1U << n_bits) - 1);
            chips = spread(coder.encode(bits, mcs), mcs, chips);
        }
        octets += size;
    }
}

//! Above 1 Mb/s the chips are QPSK, but lie on the axes.
chip_run run_of(int octets, int mcs, bool is_data)
{
    const gr_complex turn = mcs == 0 ? 1 : std::polar(1.0F, static_cast<float>(M_PI_4));
    return { chips_in(octets, mcs), mcs == 0 ? 1 : 2, turn, is_data };
}

class dsss_rules final : public single_carrier_format
{
public:
    dsss_rules()
        : single_carrier_format({ "dsss",
                                  "DSSS",
                                  "802.11b (DSSS)",
                                  dsss_mode(0),
                                  { 20 },
                                  { 0, 1, 2, 3 },
                                  { "1 Mb/s", "2 Mb/s", "5.5 Mb/s", "11 Mb/s" },
                                  max_psdu_length })
    {
    }

    void validate(const phy_mode& mode) const override
    {
        check_range("DSSS mcs (1, 2, 5.5 or 11 Mb/s)", mode.mcs, 0, 3);
        if (mode.short_preamble && mode.mcs == 0) {
            refuse("short_preamble is set, but 1 Mb/s (mcs 0) has only the long one");
        }
        validate_common(mode);
    }

    //! A symbol counts as one tone, and nothing is coded.
    mode_rates rates(const phy_mode& mode) const override
    {
        const int mcs = mode.mcs & 3;
        mode_rates all{ symbol_bits(mcs), { 1, 1 }, 1, 1 };
        all.symbol_ns = 1000.0 * symbol_chips(mcs) / barker_chips;
        return all;
    }

    data_sizes sizes(int length, const phy_mode& mode) const override
    {
        bcc_parameters p;
        p.n_pld = p.n_avbits = 8 * length;
        p.n_sym = symbols_in(length, mode.mcs);
        return { fec_coding::bcc, length, symbol_bits(mode.mcs), p.n_sym, {}, p, {} };
    }

    ppdu_timing timing(int length, const phy_mode& mode) const override
    {
        ppdu_timing all;
        all.n_sym = symbols_in(length, mode.mcs);
        all.n_samples = packet_samples(length, mode);
        return all;
    }

    void encode(span<const std::uint8_t> psdu,
                const phy_mode& mode,
                int seed,
                packed_bits& coded,
                data_stages* trace) const override
    {
        scrambler sender(seed_to_send(seed, mode.short_preamble));
        coded.octets = packet_octets(psdu, mode);
        coded.size = 8 * coded.octets.size();
        if (trace != nullptr) {
            trace->data = coded;
        }
        sender.scramble(coded.octets);
        if (trace != nullptr) {
            trace->scrambled = trace->encoded = coded;
        }
    }

    std::size_t
    waveform_size(int length, const phy_mode& mode, pulse_options options) const override
    {
        const int ringing = options.window ? 2 * ringing_samples : 0;
        return (packet_samples(length, mode) + ringing) * options.oversample;
    }

    void modulate(bit_view coded,
                  int length,
                  const phy_mode& mode,
                  pulse_options options,
                  gr_complex* samples) const override
    {
        const int n_bits =
            preamble_of(mode.short_preamble).symbols() + 8 * (header_length + length);
        check_size("the coded packet", coded.size, n_bits, "bits");
        constexpr int silent_chips = 20;
        std::vector<gr_complex> chips(packet_chips(length, mode) + 2 * silent_chips);
        spread_packet(coded.data, length, mode, &chips[silent_chips]);
        // A packet starts half a chip ahead of the centre of its first.
        const double ringing = options.window ? ringing_samples / samples_per_chip : 0;
        shaping_filter().read(chips.data(),
                              silent_chips - 0.5 - ringing,
                              1 / (samples_per_chip * options.oversample),
                              samples,
                              waveform_size(length, mode, options));
    }

    chip_plan plan_chips(int length, const phy_mode& mode) const override
    {
        const preamble_kind preamble = preamble_of(mode.short_preamble);
        chip_plan plan;
        plan.rate = chip_rate;
        plan.first_chip = 0.5;
        plan.runs = { run_of(preamble.symbols() / 8, 0, false),
                      run_of(header_length, preamble.header_mcs, false),
                      run_of(length, mode.mcs, true) };
        plan.word_size = barker_chips;
        for (int i = 0; i < preamble.symbols(); ++i) {
            plan.training.insert(
                plan.training.end(), barker_word.begin(), barker_word.end());
        }
        return plan;
    }

    std::unique_ptr<packet_receiver> receiver(const receiver_options& options,
                                              int) const override
    {
        return make_receiver(options);
    }

    radiotap_entries to_radiotap(const phy_mode& mode, int clock_divider) const override
    {
        using u8 = std::uint8_t;
        const int rate = (half_megabits(mode.mcs) + clock_divider - 1) / clock_divider;
        return { { radiotap_flags,
                   { mode.short_preamble ? short_preamble_flag : u8(0) } },
                 { radiotap_rate, { u8(rate) } },
                 { radiotap_channel, { 0, 0, channel_cck, 0 } } };
    }

    std::optional<phy_mode> from_radiotap(const radiotap_entries& entries,
                                          int clock_divider) const override
    {
        const auto rate = entries.find(radiotap_rate);
        const auto flags = entries.find(radiotap_flags);
        if (rate == entries.end() || clock_divider != 1) {
            return std::nullopt;
        }
        const bool is_short =
            flags != entries.end() && (flags->second[0] & short_preamble_flag) != 0;
        for (const int mcs : info().mcs) {
            if (rate->second[0] == half_megabits(mcs)) {
                return dsss_mode(mcs, is_short && mcs > 0);
            }
        }
        return std::nullopt;
    }

private:
    static constexpr std::uint8_t short_preamble_flag = 0x02;
    static constexpr std::uint8_t channel_cck = 0x20;
};

} // namespace
} // namespace dsss

const format_rules& dsss_format()
{
    static const dsss::dsss_rules rules;
    return rules;
}

} // namespace gr::wlan
