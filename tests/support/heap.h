// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <functional>

namespace gr::wlan::test {

//! How often \p work calls the allocator, whether by new, by malloc or through VOLK.
long allocations_in(const std::function<void()>& work);

//! The octets that all threads have allocated and not freed.
std::size_t heap_in_use();

} // namespace gr::wlan::test
