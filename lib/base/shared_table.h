// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <map>
#include <mutex>

namespace gr::wlan {

/*!
 * What \p make gives for \p key, made once for each call site and kept for all threads.
 * Use it only where the keys are few.
 */
template <typename Key, typename Make>
const auto& shared_table(const Key& key, const Make& make)
{
    static std::mutex guard;
    static auto& tables =
        *new std::map<Key, decltype(make())>; // Threads may outlive exit().
    const std::lock_guard<std::mutex> lock(guard);
    auto found = tables.find(key);
    if (found == tables.end()) {
        found = tables.emplace(key, make()).first;
    }
    return found->second;
}

} // namespace gr::wlan
