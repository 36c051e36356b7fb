// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/formats/mode.h>

#include "base/checks.h"
#include "base/choices.h"
#include "formats/format.h"

namespace gr::wlan {
namespace {

mode_rates rates_of(const phy_mode& mode) { return rules_of(mode.format).rates(mode); }

} // namespace

std::string to_string(fec_coding coding)
{
    return coding == fec_coding::ldpc ? "ldpc" : "bcc";
}

fec_coding parse_coding(const std::string& text)
{
    return parse_choice<fec_coding>(
        "coding", text, { { "ldpc", fec_coding::ldpc }, { "bcc", fec_coding::bcc } });
}

std::string to_string(guard_type guard)
{
    return guard == guard_type::short_guard  ? "short"
           : guard == guard_type::long_guard ? "long"
                                             : "normal";
}

guard_type parse_guard(const std::string& text)
{
    return parse_choice<guard_type>("guard",
                                    text,
                                    { { "short", guard_type::short_guard },
                                      { "normal", guard_type::normal },
                                      { "long", guard_type::long_guard } });
}

void phy_mode::validate() const { rules_of(format).validate(*this); }

void phy_mode::validate(std::int64_t length) const
{
    const format_rules& rules = rules_of(format);
    rules.validate(*this);
    const format_info& info = rules.info();
    if (length == 0 && !info.sounds) {
        refuse("the PSDU is empty, but its length must be 1 to ", info.max_length);
    }
    if (length < 0 || length > info.max_length) {
        const bool is_default = format == phy_mode().format;
        refuse(is_default ? "" : std::string(info.label) + " ",
               "PSDU length is ",
               length,
               ", but must be 1 to ",
               info.max_length);
    }
    if (info.ampdu.eof && length > rules.max_length(*this)) {
        refuse("the frame has ",
               length,
               " octets, but ",
               info.label,
               " allows ",
               rules.max_length(*this),
               "; set aggregation if it is an A-MPDU");
    }
    rules.validate_length(static_cast<int>(length), *this);
}

int phy_mode::max_length() const { return rules_of(format).max_length(*this); }
code_rate phy_mode::rate() const { return rates_of(*this).rate; }
int phy_mode::n_bpsc() const { return rates_of(*this).n_bpsc; }
int phy_mode::n_sd() const { return rates_of(*this).n_sd; }
int phy_mode::n_tone() const { return rates_of(*this).n_tone; }
int phy_mode::n_es() const { return rates_of(*this).n_es; }
int phy_mode::n_ss() const { return rates_of(*this).n_ss; }
int phy_mode::n_cbps() const { return rates_of(*this).n_cbps(); }
int phy_mode::n_dbps() const { return rates_of(*this).n_dbps(); }
int phy_mode::scrambler_degree() const { return rules_of(format).scrambler_degree(); }
double phy_mode::sample_rate() const { return rules_of(format).sample_rate(*this); }

double phy_mode::data_rate() const
{
    const mode_rates rates = rates_of(*this);
    return rates.n_dbps() / (rates.symbol_ns / 1000);
}

} // namespace gr::wlan
