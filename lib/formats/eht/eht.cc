// SPDX-License-Identifier: GPL-3.0-or-later

#include "formats/eht/eht.h"

#include "base/checks.h"
#include "formats/eht/eht_radiotap.h"
#include "formats/eht/eht_sig.h"
#include "formats/he/he_reception.h"

#include <gnuradio/wlan/coding/scrambler.h>

namespace gr::wlan {
namespace {

constexpr ampdu_limits eht_ampdu{ 15523200, 16383, true };

class eht_rules final : public ofdm_format
{
public:
    eht_rules()
        : ofdm_format({ "eht",
                        "EHT",
                        "802.11be (EHT)",
                        { ppdu_format::eht },
                        { 20, 40, 80, 160, 320 },
                        { 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, eht_dcm_mcs },
                        {},
                        static_cast<int>(eht_ampdu.max_size),
                        eht_ampdu,
                        true })
    {
    }

    void validate(const phy_mode& mode) const override
    {
        validate_common(mode);
        if (mode.mcs < 0 || (mode.mcs > 13 && mode.mcs != eht_dcm_mcs)) {
            refuse("EHT mcs is ", mode.mcs, ", but must be 0 to 13, or 15");
        }
        validate_he_user(mode);
        if (mode.mcs == eht_dcm_mcs && mode.streams > 1) {
            refuse("streams is ", mode.streams, ", but must be 1 with mcs 15");
        }
        check_ltf_and_guard(mode, eht_ltf_and_guard);
        const int padding = mode.padding_us;
        if (padding != 0 && padding != 8 && padding != 16 && padding != 20) {
            refuse("padding_us is ", padding, ", but must be 0, 8, 16 or 20");
        }
    }

    int scrambler_degree() const override { return eht_scrambler_degree; }

    mode_rates rates(const phy_mode& mode) const override { return he_rates(mode); }

    data_sizes sizes(int length, const phy_mode& mode) const override
    {
        const he_packet packet = he_packet::for_data({ mode }, { &length, 1 });
        return he_sizes(packet.extent, packet.extra_segment, mode);
    }

    //! EHT-SIG is sent as two symbols.
    symbol_layout layout(const phy_mode& mode) const override
    {
        return he_layout(mode, common_header_symbols + 2);
    }

    packet_plan plan(int length, const phy_mode& mode) const override
    {
        return eht_plan(he_packet::for_data({ mode }, { &length, 1 }));
    }

    std::optional<header_verdict>
    read_headers(const received_headers& headers) const override
    {
        const auto read = [](const received_headers& all, std::uint64_t u_sig, bool) {
            return read_eht_headers(all, u_sig);
        };
        return headers.l_length % 3 == 0 ? read_he_headers(headers, read) : std::nullopt;
    }

    radiotap_entries to_radiotap(const phy_mode& mode,
                                 int /*clock_divider*/) const override
    {
        return eht_to_radiotap(mode);
    }

    std::optional<phy_mode> from_radiotap(const radiotap_entries& entries,
                                          int /*clock_divider*/) const override
    {
        return eht_from_radiotap(entries);
    }
};

} // namespace

const format_rules& eht_format()
{
    static const eht_rules rules;
    return rules;
}

} // namespace gr::wlan
