// SPDX-License-Identifier: GPL-3.0-or-later

#include "formats/he/he.h"

#include "base/checks.h"
#include "base/thread_cache.h"
#include "formats/he/he_mu.h"
#include "formats/he/he_radiotap.h"
#include "formats/he/he_reception.h"
#include "formats/he/he_su.h"

namespace gr::wlan {
namespace {

//! The standard's longest frame has 11454 octets, but instruments fill the delimiter.
constexpr ampdu_limits he_ampdu{ 6500631, 16383, true };

void validate_resource_unit(const phy_mode& mode)
{
    if (mode.ru_size == 0) {
        if (mode.ru_index != 1 || mode.sta_id != 0) {
            refuse(mode.sta_id != 0 ? "sta_id is " : "ru_index is ",
                   mode.sta_id != 0 ? mode.sta_id : mode.ru_index,
                   ", which needs ru_size: only an OFDMA packet names its users");
        }
        check_ltf_and_guard(mode, su_ltf_and_guard);
        if (mode.ltf == 4 && mode.guard_ns == 800 && (mode.dcm || mode.stbc > 0)) {
            refuse("ltf 4 with guard_ns 800 allows neither dcm nor stbc");
        }
        return;
    }
    const int count = ru_count(mode.bandwidth, mode.ru_size);
    if (count == 0) {
        std::vector<int> sizes = { 0, 26, 52, 106, 242, 484, 996, 1992 };
        sizes.resize(5 + width_code(mode.bandwidth));
        refuse("ru_size is ",
               mode.ru_size,
               ", but at ",
               mode.bandwidth,
               " MHz it must be ",
               alternatives(sizes));
    }
    check_range("ru_index", mode.ru_index, 1, count);
    check_ltf_and_guard(mode, mu_ltf_and_guard);
    if (mode.sta_id == no_station) {
        refuse("sta_id is 2046, which marks a resource unit as empty");
    }
}

void validate_extended_range(const phy_mode& mode)
{
    if (mode.extended_range != 106 && mode.extended_range != 242) {
        refuse("extended_range is ", mode.extended_range, ", but must be 0, 106 or 242");
    }
    if (mode.bandwidth != 20 || mode.streams != 1 || mode.ru_size != 0) {
        refuse("extended_range needs bandwidth 20, streams 1 and ru_size 0");
    }
    if (mode.mcs > (mode.extended_range == 106 ? 0 : 2)) {
        refuse("mcs is ",
               mode.mcs,
               ", but with extended_range ",
               mode.extended_range,
               mode.extended_range == 106 ? " it must be 0" : " it must be 0 to 2");
    }
}

void validate_options(const phy_mode& mode)
{
    check_range("stbc", mode.stbc, 0, 1);
    if (mode.stbc > 0 && (mode.streams > 1 || mode.dcm)) {
        refuse("stbc is 1, which in HE needs one stream and no dcm");
    }
    if (mode.dcm && (mode.mcs > 4 || mode.mcs == 2 || mode.streams > 2)) {
        refuse("dcm is set, which needs mcs 0, 1, 3 or 4, and 1 or 2 streams");
    }
    if (mode.midamble != 0 && mode.midamble != 10 && mode.midamble != 20) {
        refuse("midamble is ", mode.midamble, ", but must be 0, 10 or 20");
    }
    if (mode.midamble != 0 && mode.streams > 4) {
        refuse("midamble is ", mode.midamble, ", which allows at most 4 streams");
    }
    if (mode.padding_us != 0 && mode.padding_us != 8 && mode.padding_us != 16) {
        refuse("padding_us is ", mode.padding_us, ", but must be 0, 8 or 16");
    }
}

header_verdict
read_sig_a(const received_headers& headers, std::uint64_t bits, bool extended_range)
{
    if (headers.l_length % 3 == 2 && !extended_range) {
        return read_mu_headers(headers, bits);
    }
    return with_cached(
        std::pair(bits, headers.l_length),
        [&] { return read_su_header(bits, headers.l_length, extended_range); },
        [](const header_verdict& verdict) { return verdict; });
}

class he_rules final : public ofdm_format
{
public:
    he_rules()
        : ofdm_format({ "he",
                        "HE",
                        "802.11ax (HE)",
                        { ppdu_format::he },
                        { 20, 40, 80, 160 },
                        { 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11 },
                        {},
                        static_cast<int>(he_ampdu.max_size),
                        he_ampdu,
                        true })
    {
    }

    void validate(const phy_mode& mode) const override
    {
        validate_common(mode);
        check_range("HE mcs", mode.mcs, 0, 11);
        validate_resource_unit(mode);
        validate_he_user(mode);
        validate_options(mode);
        if (mode.extended_range != 0) {
            validate_extended_range(mode);
        }
    }

    void validate_length(int length, const phy_mode& mode) const override
    {
        if (length == 0 && (mode.ru_size != 0 || mode.extended_range != 0)) {
            refuse("the PSDU is empty, but a sounding packet has neither a resource unit "
                   "nor extended range");
        }
    }

    mode_rates rates(const phy_mode& mode) const override { return he_rates(mode); }

    data_sizes sizes(int length, const phy_mode& mode) const override
    {
        const he_packet packet = he_packet::for_data({ mode }, { &length, 1 });
        return he_sizes(packet.extent, packet.extra_segment, mode);
    }

    //! The pilots of OFDMA depend on the length of HE-SIG-B, which only a plan knows.
    symbol_layout layout(const phy_mode& mode) const override
    {
        return mode.ru_size != 0 ? plan(1, mode).users[0].layout
                                 : he_layout(mode,
                                             common_header_symbols +
                                                 (mode.extended_range != 0 ? 2 : 0));
    }

    packet_plan plan(int length, const phy_mode& mode) const override
    {
        const he_packet packet = he_packet::for_data({ mode }, { &length, 1 });
        return mode.ru_size != 0 ? mu_plan(packet) : su_plan(packet);
    }

    std::optional<header_verdict>
    read_headers(const received_headers& headers) const override
    {
        return headers.l_length % 3 == 0 ? std::nullopt
                                         : read_he_headers(headers, read_sig_a);
    }

    radiotap_entries to_radiotap(const phy_mode& mode,
                                 int /*clock_divider*/) const override
    {
        return he_to_radiotap(mode);
    }

    std::optional<phy_mode> from_radiotap(const radiotap_entries& entries,
                                          int /*clock_divider*/) const override
    {
        return he_from_radiotap(entries);
    }
};

} // namespace

const format_rules& he_format()
{
    static const he_rules rules;
    return rules;
}

} // namespace gr::wlan
