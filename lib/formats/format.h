// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/radiotap_entries.h"

#include <gnuradio/wlan/coding/data_field.h>
#include <gnuradio/wlan/formats/registry.h>

#include <algorithm>
#include <optional>

namespace gr::wlan {

//! What follows from a mode, named as in the standard.
struct mode_rates {
    int n_bpsc = 0;
    code_rate rate;
    int n_sd = 0;
    int n_tone = 0; //!< Data and pilot tones, in one copy of the tone plan.
    int n_ss = 1;
    int n_es = 1;
    double symbol_ns = 0; //!< With the guard interval.
    int repetition = 1;   //!< How often the data is sent, beyond what the rate says.

    int n_cbps() const { return n_sd * n_bpsc * n_ss; }
    int n_dbps() const
    {
        return n_cbps() / repetition * rate.numerator / rate.denominator;
    }
    bcc_encoders encoders() const
    {
        return { rate, n_es, std::max(1, n_bpsc / 2) * n_ss, n_cbps() };
    }
};

//! N_BPSC and the code rate of an MCS that counts no streams: 0 to 13, from HT to EHT.
inline std::pair<int, code_rate> mcs_modulation(int mcs)
{
    static constexpr std::pair<int, code_rate> all[] = {
        { 1, { 1, 2 } },  { 2, { 1, 2 } }, { 2, { 3, 4 } },  { 4, { 1, 2 } },
        { 4, { 3, 4 } },  { 6, { 2, 3 } }, { 6, { 3, 4 } },  { 6, { 5, 6 } },
        { 8, { 3, 4 } },  { 8, { 5, 6 } }, { 10, { 3, 4 } }, { 10, { 5, 6 } },
        { 12, { 3, 4 } }, { 12, { 5, 6 } }
    };
    return all[std::clamp(mcs, 0, 13)];
}

class ofdm_format;
class single_carrier_format;

/*!
 * The rules of one packet format. Each has a folder, and one entry in registry.cc.
 * Apart from validate(), the functions take a valid mode and length.
 */
class format_rules
{
public:
    explicit format_rules(format_info info) : d_info(std::move(info)) {}
    virtual ~format_rules() = default;

    const format_info& info() const { return d_info; }

    //! Refuses a mode that the standard does not have.
    virtual void validate(const phy_mode& mode) const = 0;

    //! The most octets that the header of this mode can announce.
    virtual int max_length(const phy_mode& mode) const
    {
        return d_info.ampdu.eof && !mode.aggregation
                   ? static_cast<int>(d_info.ampdu.max_frame_size)
                   : d_info.max_length;
    }

    //! Refuses a length, from 1 to format_info::max_length, that this mode cannot send.
    virtual void validate_length(int /*length*/, const phy_mode&) const {}

    virtual mode_rates rates(const phy_mode& mode) const = 0;

    virtual int scrambler_degree() const { return legacy_scrambler_degree; }

    //! The samples a second of a waveform that is not oversampled.
    virtual double sample_rate(const phy_mode& mode) const
    {
        return 1e6 * mode.bandwidth;
    }

    //! The padding rule: how \p length octets of the caller's are coded. See framing.h.
    virtual data_sizes sizes(int length, const phy_mode& mode) const = 0;

    //! \param clock_divider 2 or 4 for a channel of 10 or 5 MHz, and otherwise 1.
    virtual radiotap_entries to_radiotap(const phy_mode& mode,
                                         int clock_divider) const = 0;

    //! The mode that a capture gives, not yet validated, if it is of this format.
    virtual std::optional<phy_mode> from_radiotap(const radiotap_entries& entries,
                                                  int clock_divider) const = 0;

    //! This, if it is an OFDM format.
    virtual const ofdm_format* ofdm() const { return nullptr; }
    //! This, if it is not.
    virtual const single_carrier_format* single_carrier() const { return nullptr; }

    bool has_bandwidth(int bandwidth) const
    {
        const std::vector<int>& widths = d_info.bandwidths;
        return std::find(widths.begin(), widths.end(), bandwidth) != widths.end();
    }

protected:
    //! Refuses a bandwidth that is not listed, and fields that only other formats have.
    void validate_common(const phy_mode& mode) const;

private:
    format_info d_info;
};

const format_rules& rules_of(ppdu_format format);

//! The sample rate of a channel of \p bandwidth MHz. Refuses one that no format has.
double channel_sample_rate(int bandwidth);

//! Refuses a field that the format lacks, unless it is as in the format's \p defaults.
void check_foreign_fields(const phy_mode& mode, const phy_mode& defaults);

} // namespace gr::wlan
