// SPDX-License-Identifier: GPL-3.0-or-later

#include "formats/framing.h"

#include <gnuradio/wlan/formats/registry.h>

namespace gr::wlan {
int added_delimiter(const phy_mode& mode)
{
    return describe(mode.format).ampdu.eof && !mode.aggregation ? ampdu_delimiter_size
                                                                : 0;
}

int apep_length(int length, const phy_mode& mode)
{
    return length == 0 ? 0 : added_delimiter(mode) + length - mode.eof_padding;
}

span<const std::uint8_t> framed_psdu(span<const std::uint8_t> data,
                                     const phy_mode& mode,
                                     const data_sizes& sizes,
                                     std::vector<std::uint8_t>& buffer)
{
    if (data.empty() || !describe(mode.format).ampdu.eof) {
        return data;
    }
    buffer.reserve(sizes.psdu_length);
    if (mode.aggregation) {
        buffer.assign(data.begin(), data.end());
    } else {
        make_single_mpdu(data, buffer);
    }
    add_eof_padding(buffer, sizes.psdu_length);
    return buffer;
}

void unframe_psdu(std::vector<std::uint8_t>& psdu, int length, const phy_mode& mode)
{
    const int first = added_delimiter(mode);
    psdu.resize(first + length);
    psdu.erase(psdu.begin(), psdu.begin() + first);
}

} // namespace gr::wlan
