// SPDX-License-Identifier: GPL-3.0-or-later

#include "base/checks.h"

namespace gr::wlan {

int rate_index(code_rate rate, span<const code_rate> allowed)
{
    for (std::size_t i = 0; i < allowed.size(); ++i) {
        if (rate == allowed[i]) {
            return static_cast<int>(i);
        }
    }
    std::string list;
    for (const code_rate other : allowed) {
        list += (list.empty() ? "" : ", ") + other.to_string();
    }
    refuse("code rate is ", rate.to_string(), ", but must be one of ", list);
}

void check_bits(span<const std::uint8_t> bits)
{
    for (std::size_t i = 0; i < bits.size(); ++i) {
        if (bits[i] > 1) {
            refuse("bit ", i, " is ", int{ bits[i] }, ", but must be 0 or 1");
        }
    }
}

} // namespace gr::wlan
