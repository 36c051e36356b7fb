// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/buffer_reader.h>

#include <optional>

namespace gr::wlan {

//! The items that are still to be read, once the block upstream has ended.
inline std::optional<int> last_items(buffer_reader& input)
{
    const gr::thread::scoped_lock lock(*input.mutex());
    return input.done() ? std::optional(input.items_available()) : std::nullopt;
}

} // namespace gr::wlan
