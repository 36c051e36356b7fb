// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <memory>
#include <utility>

namespace gr::wlan {

/*!
 * Calls \p use with an object that is costly to make. Each thread keeps the last one of
 * each call site, and makes another only when the \p key changes or \p use throws.
 */
template <typename Key, typename Make, typename Use>
auto with_cached(const Key& key, const Make& make, const Use& use)
{
    using entry = std::pair<Key, decltype(make())>;
    thread_local std::unique_ptr<entry> kept;
    std::unique_ptr<entry> held = std::move(kept);
    if (!held || !(held->first == key)) {
        held = std::make_unique<entry>(key, make());
    }
    auto result = use(held->second);
    kept = std::move(held);
    return result;
}

} // namespace gr::wlan
