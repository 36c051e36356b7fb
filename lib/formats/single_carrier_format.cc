// SPDX-License-Identifier: GPL-3.0-or-later
#include "formats/single_carrier_format.h"

#include "base/checks.h"

namespace gr::wlan {

bool is_wanted(ppdu_format format, const receiver_options& options)
{
    const std::vector<ppdu_format>& wanted = options.formats;
    return wanted.empty() || std::count(wanted.begin(), wanted.end(), format) > 0;
}

decoded_data single_carrier_format::decode(span<const float>,
                                           int,
                                           const phy_mode&,
                                           const ldpc_decoder_options&) const
{
    refuse("format \"", info().name, "\" is decoded from samples only");
}

std::vector<std::uint8_t> single_carrier_format::receive_ideal(
    span<const gr_complex>, int, const phy_mode&, span<const gr_complex>, int) const
{
    refuse("format \"", info().name, "\" has no receiver for a known channel");
}

const single_carrier_format* single_carrier_rules(std::int64_t length,
                                                  const phy_mode& mode)
{
    const single_carrier_format* rules = rules_of(mode.format).single_carrier();
    if (rules != nullptr) {
        mode.validate(length);
    }
    return rules;
}

} // namespace gr::wlan
