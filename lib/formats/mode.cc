// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/formats/mode.h>

#include "base/checks.h"

#include <tuple>

namespace gr::wlan {
namespace {

struct modulation {
    int n_bpsc;
    code_rate rate;
};

constexpr modulation non_ht_modulations[] = { { 1, { 1, 2 } }, { 1, { 3, 4 } },
                                              { 2, { 1, 2 } }, { 2, { 3, 4 } },
                                              { 4, { 1, 2 } }, { 4, { 3, 4 } },
                                              { 6, { 2, 3 } }, { 6, { 3, 4 } } };

constexpr modulation ht_modulations[] = { { 1, { 1, 2 } }, { 2, { 1, 2 } },
                                          { 2, { 3, 4 } }, { 4, { 1, 2 } },
                                          { 4, { 3, 4 } }, { 6, { 2, 3 } },
                                          { 6, { 3, 4 } }, { 6, { 5, 6 } } };

const modulation& modulation_of(const phy_mode& mode)
{
    return (mode.is_ht() ? ht_modulations : non_ht_modulations)[mode.mcs & 7];
}

void validate_non_ht(const phy_mode& mode)
{
    check_range("non-HT mcs (6 to 54 Mb/s)", mode.mcs, 0, 7);
    if (mode.coding != fec_coding::bcc) {
        refuse("coding is \"ldpc\", but format \"non_ht\" has only \"bcc\"");
    }
    if (mode.stbc != 0) {
        refuse("stbc is ", mode.stbc, ", but must be 0 with format \"non_ht\"");
    }
    if (mode.short_gi || mode.aggregation) {
        refuse(mode.short_gi ? "short_gi" : "aggregation",
               " is set, but format \"non_ht\" does not have it");
    }
}

void validate_ht(const phy_mode& mode)
{
    check_range("mcs", mode.mcs, 0, 31);
    constexpr int highest_stbc[] = { 1, 2, 1, 0 };
    const int highest = highest_stbc[mode.n_ss() - 1];
    if (mode.stbc < 0 || mode.stbc > highest) {
        refuse("stbc is ",
               mode.stbc,
               ", but with mcs ",
               mode.mcs,
               highest == 0 ? " it must be " : " it must be 0 to ",
               highest);
    }
}

} // namespace

std::string to_string(ppdu_format format)
{
    return format == ppdu_format::ht ? "ht" : "non_ht";
}

std::string to_string(fec_coding coding)
{
    return coding == fec_coding::ldpc ? "ldpc" : "bcc";
}

ppdu_format parse_format(const std::string& text)
{
    if (text != "ht" && text != "non_ht") {
        refuse("format is \"", text, "\", but must be \"ht\" or \"non_ht\"");
    }
    return text == "ht" ? ppdu_format::ht : ppdu_format::non_ht;
}

fec_coding parse_coding(const std::string& text)
{
    if (text != "ldpc" && text != "bcc") {
        refuse("coding is \"", text, "\", but must be \"ldpc\" or \"bcc\"");
    }
    return text == "ldpc" ? fec_coding::ldpc : fec_coding::bcc;
}

phy_mode phy_mode::ht(int mcs, fec_coding coding, int bandwidth)
{
    const phy_mode mode{ ppdu_format::ht, mcs, bandwidth, coding };
    mode.validate();
    return mode;
}

phy_mode phy_mode::non_ht(int mcs, int bandwidth)
{
    const phy_mode mode{ ppdu_format::non_ht, mcs, bandwidth, fec_coding::bcc };
    mode.validate();
    return mode;
}

void phy_mode::validate() const
{
    if (bandwidth != 20 && bandwidth != 40) {
        refuse("bandwidth is ", bandwidth, ", but must be 20 or 40 (MHz)");
    }
    is_ht() ? validate_ht(*this) : validate_non_ht(*this);
}

void phy_mode::validate(std::int64_t length) const
{
    validate();
    if (length == 0) {
        refuse("the PSDU is empty, but its length must be 1 to ", max_length());
    }
    check_range(is_ht() ? "PSDU length" : "non-HT PSDU length", length, 1, max_length());
}

code_rate phy_mode::rate() const { return modulation_of(*this).rate; }

int phy_mode::n_bpsc() const { return modulation_of(*this).n_bpsc; }

int phy_mode::n_sd() const
{
    if (!is_ht()) {
        return 48;
    }
    return bandwidth == 40 ? 108 : 52;
}

int phy_mode::n_es() const
{
    // One encoder serves up to 300 Mb/s, which is 1080 bits in a short-GI symbol.
    return n_dbps() > 1080 ? 2 : 1;
}

int phy_mode::n_dbps() const { return n_cbps() * rate().numerator / rate().denominator; }

double phy_mode::data_rate() const { return n_dbps() / (short_gi ? 3.6 : 4.0); }

bool operator==(const phy_mode& a, const phy_mode& b)
{
    const auto fields = [](const phy_mode& mode) {
        return std::tie(mode.format,
                        mode.mcs,
                        mode.bandwidth,
                        mode.coding,
                        mode.stbc,
                        mode.short_gi,
                        mode.smoothing,
                        mode.aggregation);
    };
    return fields(a) == fields(b);
}

} // namespace gr::wlan
