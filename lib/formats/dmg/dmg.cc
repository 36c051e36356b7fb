// SPDX-License-Identifier: GPL-3.0-or-later
#include "formats/dmg/dmg.h"

#include "base/checks.h"
#include "formats/dmg/dmg_encoder.h"
#include "formats/dmg/dmg_limits.h"
#include "formats/dmg/dmg_modulator.h"
#include "formats/dmg/dmg_reader.h"
#include "formats/dmg/dmg_receiver.h"
#include "formats/dmg/edmg_layout.h"
#include "formats/dmg/unconfirmed.h"

#include <numeric>

namespace gr::wlan {
namespace dmg {
namespace {

std::vector<int> numbers(int first, int last)
{
    std::vector<int> all(last - first + 1);
    std::iota(all.begin(), all.end(), first);
    return all;
}

//! What DMG and EDMG share. A block is their symbol, and in a control packet 8 bits.
class common_rules : public single_carrier_format
{
public:
    using single_carrier_format::single_carrier_format;

    double sample_rate(const phy_mode&) const override { return chip_rate; }

    void validate_length(int length, const phy_mode& mode) const override
    {
        if (is_control(mode)) {
            check_range("DMG control (mcs 0) PSDU length",
                        length,
                        min_control_length,
                        max_control_length);
        }
        const ppdu part{ mode, length };
        check_duration({ &part, 1 });
    }

    int max_length(const phy_mode& mode) const override
    {
        return is_control(mode) ? max_control_length : info().max_length;
    }

    mode_rates rates(const phy_mode& mode) const override
    {
        constexpr double chip_ns = 1e9 / chip_rate;
        if (is_control(mode)) {
            constexpr int size = despreader::group_symbols;
            return { 1, { 1, 2 }, size, size, 1, 1, size * spreading_chips * chip_ns };
        }
        const sc_coding coding(mode);
        const int size = coding.n_symbols;
        mode_rates all{ coding.n_bpsc, coding.rate, size, size };
        all.symbol_ns = block_chips * chip_ns;
        all.repetition = coding.repeated ? 2 : 1;
        return all;
    }

    data_sizes sizes(int length, const phy_mode& mode) const override
    {
        ldpc_parameters p;
        p.n_cbps = rates(mode).n_cbps();
        p.n_pld = 8 * length;
        if (is_control(mode)) {
            const control_coding coding(length);
            p.n_cw = coding.n_codewords;
            p.n_sym = coding.n_coded() / p.n_cbps;
            p.n_avbits = coding.n_coded();
            p.rate = edmg::code().rate();
            p.l_ldpc = edmg::code_n;
            p.n_shrt = p.n_cw * edmg::code_k - coding.n_bits;
            p.n_first_data = control_coding::first_bits;
        } else {
            const sc_coding coding(mode);
            p.n_sym = coding.n_blocks(length);
            p.n_cw = coding.n_codewords(length);
            p.n_avbits = p.n_sym * p.n_cbps;
            p.rate = coding.code().rate();
            p.l_ldpc = coding.n;
            p.n_shrt = p.n_rep = p.n_cw * (coding.k - coding.n_data);
            p.n_punc = p.n_cw * coding.n_punctured;
        }
        return { fec_coding::ldpc, length, p.n_cbps, p.n_sym, p, {}, {} };
    }

    ppdu_timing timing(int length, const phy_mode& mode) const override
    {
        const ppdu part{ mode, length };
        ppdu_timing all;
        all.n_sym = sizes(length, mode).n_sym;
        all.n_samples = static_cast<int>(packet_chips({ &part, 1 }));
        return all;
    }

    void encode(span<const std::uint8_t> psdu,
                const phy_mode& mode,
                int seed,
                packed_bits& coded,
                data_stages* trace) const override
    {
        const ppdu part{ mode, static_cast<int>(psdu.size()) };
        const std::uint8_t* const octets = psdu.data();
        encode_packet({ &part, 1 }, { &octets, 1 }, seed, coded, trace);
    }

    decoded_data decode(span<const float> soft,
                        int length,
                        const phy_mode& mode,
                        const ldpc_decoder_options& options) const override
    {
        return part_decoder(options).packet(soft, { mode, length });
    }

    std::size_t
    waveform_size(int length, const phy_mode& mode, pulse_options options) const override
    {
        const ppdu part{ mode, length };
        return dmg::waveform_size({ &part, 1 }, options);
    }

    void modulate(bit_view coded,
                  int length,
                  const phy_mode& mode,
                  pulse_options options,
                  gr_complex* samples) const override
    {
        const ppdu part{ mode, length };
        modulate_packet(coded, { &part, 1 }, options, samples);
    }

    double echo_ns(const phy_mode& mode) const override
    {
        return static_cast<double>(guard_chips(mode.guard).size()) / chip_rate * 1e9;
    }

    double samples_per_point(const phy_mode& mode) const override
    {
        return is_control(mode) ? spreading_chips : 1;
    }

    int receiver_oversample() const override { return 2; }

    //! One receiver takes both formats.
    std::unique_ptr<packet_receiver> receiver(const receiver_options& options,
                                              int oversample) const override
    {
        const bool is_shared =
            is_edmg(info().defaults) && is_wanted(ppdu_format::dmg, options);
        return is_shared ? nullptr : make_receiver(options, oversample);
    }

    std::vector<std::uint8_t> receive_ideal(span<const gr_complex> samples,
                                            int length,
                                            const phy_mode& mode,
                                            span<const gr_complex> taps,
                                            int max_iterations) const override
    {
        return read_with_channel(samples, { mode, length }, taps, max_iterations);
    }

    chip_plan plan_chips(int length, const phy_mode& mode) const override
    {
        return chip_plan_of({ mode, length });
    }

    //! Radiotap has no field for a 60 GHz mode. The empty channel flags say "not OFDM".
    radiotap_entries to_radiotap(const phy_mode&, int) const override
    {
        return { { radiotap_channel, { 0, 0, 0, 0 } } };
    }
    std::optional<phy_mode> from_radiotap(const radiotap_entries&, int) const override
    {
        return std::nullopt;
    }
};

class dmg_rules final : public common_rules
{
public:
    dmg_rules()
        : common_rules({ "dmg",
                         "DMG",
                         "802.11ad (DMG)",
                         dmg_mode(1), // A control packet holds only 1023 octets.
                         { channel_width },
                         numbers(0, 12),
                         {},
                         max_dmg_length,
                         ampdu_rules })
    {
    }

    void validate(const phy_mode& mode) const override
    {
        check_range("DMG mcs", mode.mcs, 0, 12);
        const int most = mode.mcs == 12 ? 6 : mode.mcs == 9 ? 1 : 0;
        if (mode.extended_mcs < 0 || mode.extended_mcs > most) {
            refuse("extended_mcs is ",
                   mode.extended_mcs,
                   " with mcs ",
                   mode.mcs,
                   ", but the extended MCSs are 9.1 and 12.1 to 12.6");
        }
        if (is_control(mode) && mode.aggregation) {
            refuse(
                "aggregation is set, but a DMG control packet (mcs 0) does not have it");
        }
        validate_common(mode);
    }
};

class edmg_rules final : public common_rules
{
public:
    edmg_rules()
        : common_rules({ "edmg",
                         "EDMG",
                         "802.11ay (EDMG)",
                         edmg_sc_mode(1),
                         { channel_width },
                         numbers(1, 21),
                         {},
                         max_edmg_length })
    {
    }

    void validate(const phy_mode& mode) const override
    {
        check_range("EDMG mcs", mode.mcs, 1, 21);
        check_range("guard", static_cast<int>(mode.guard), 0, 2);
        if (mode.bandwidth > channel_width && mode.bandwidth % channel_width == 0) {
            refuse("bandwidth is ",
                   mode.bandwidth,
                   ", but must be 2160 (MHz): the preamble filter, bandwidth codes and "
                   "guards of bonded EDMG packets are not known");
        }
        if (mode.streams > 1) {
            refuse("streams is ",
                   mode.streams,
                   ", but must be 1: the stream parser and guards of EDMG packets with "
                   "several streams are not known");
        }
        validate_common(mode);
    }
};

} // namespace
} // namespace dmg

const format_rules& dmg_format()
{
    static const dmg::dmg_rules rules;
    return rules;
}

const format_rules& edmg_format()
{
    static const dmg::edmg_rules rules;
    return rules;
}

} // namespace gr::wlan
