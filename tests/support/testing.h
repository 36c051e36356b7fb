// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/data.h"

#include <gnuradio/wlan/formats/mode.h>
#include <gnuradio/wlan/vector_path.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <functional>
#include <random>

/*! \file
 * What the C++ tests share.
 */

namespace gr::wlan::test {

//! Runs \p check once on each vector path that this CPU has, the plain twins included.
void on_every_path(const std::function<void()>& check);

//! What \p work returns on the plain twins.
template <typename Work>
auto on_plain_path(const Work& work)
{
    const std::string before = vector_path();
    set_vector_path("plain");
    auto result = work();
    set_vector_path(before);
    return result;
}

octets random_octets(std::mt19937& random, std::size_t count);
octets random_bits(std::mt19937& random, std::size_t count); //!< Unpacked.

//! Every HT mode with this coding, by MCS, bandwidth and STBC.
std::vector<phy_mode> ht_modes(fec_coding coding);

//! Names a mode, for SCOPED_TRACE.
std::string label(const phy_mode& mode);

//! Succeeds if \p work throws std::invalid_argument with \p words in its message.
::testing::AssertionResult refuses(const std::function<void()>& work,
                                   const std::string& words);

} // namespace gr::wlan::test
