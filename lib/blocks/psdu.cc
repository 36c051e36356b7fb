// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/psdu.h"

#include "base/checks.h"
#include "blocks/frame_metadata.h"

#include <gnuradio/wlan/coding/crc.h>
#include <gnuradio/wlan/formats/registry.h>

namespace gr::wlan {

void complete_psdu(pdu& frame)
{
    if (!frame.find("format") && !frame.find("mcs")) {
        if (const std::optional<int> encoding = frame.integer("encoding")) {
            check_range("encoding", *encoding, 0, 7);
            frame.set_text("format", to_string(ppdu_format::non_ht));
            frame.set_integer("mcs", *encoding);
        }
    }
    if (includes_fcs(frame).value_or(true)) {
        return;
    }
    if (frame.flag("fcs_ok") == false) {
        refuse("fcs_ok is false and the FCS is gone; a new one would hide the damage");
    }
    std::vector<std::uint8_t> psdu(frame.octets().begin(), frame.octets().end());
    append_fcs(psdu);
    forget_sizes(frame);
    frame.set_octets(psdu);
    frame.set_flag("crc_included", true);
}

void forget_frame(pdu& frame)
{
    forget_sizes(frame);
    for (const char* key :
         { "crc_included", "aggregation", "ampdu_index", "ampdu_count", "dlt" }) {
        frame.erase(key);
    }
}

ampdu_limits stated_limits(const pdu& frame)
{
    const std::optional<std::string> name = frame.text("format");
    for (const ppdu_format format : ppdu_formats()) {
        if (name == describe(format).name) {
            return describe(format).ampdu;
        }
    }
    return {};
}

} // namespace gr::wlan
