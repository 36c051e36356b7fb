// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/stream_rate.h"

#include "base/checks.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

#include <cmath>

namespace gr::wlan {

void check_hertz(const char* name, double value)
{
    if (!(value >= 0 && std::isfinite(value))) {
        refuse(name, " is ", value, ", but must be 0 or a positive number of Hz");
    }
}

double rate_ratio_since(const tag_t& tag, const gr::block& reader)
{
    const std::string maker =
        tag.srcid && pmt::is_symbol(tag.srcid) ? pmt::symbol_to_string(tag.srcid) : "";
    double ratio = 1;
    for (block_detail_sptr ports = reader.detail();;) {
        const block_sptr before = ports->input(0)->buffer()->link();
        ports = before->detail();
        // A block that passes no tags on must have made this one.
        if (!ports || ports->ninputs() == 0 || maker == before->alias() ||
            maker == before->identifier() ||
            before->tag_propagation_policy() == block::TPP_DONT) {
            return ratio;
        }
        ratio *= before->relative_rate();
    }
}

} // namespace gr::wlan
