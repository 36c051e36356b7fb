// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <complex>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

/*! \file
 * Reading the tables and waveforms that the tests compare with.
 */

namespace gr::wlan::test {

using octets = std::vector<std::uint8_t>;
using samples = std::vector<std::complex<float>>;

//! The path of a file in this repository.
std::string source_file(const std::string& relative);

//! The path of a file of other people's, under WLAN_TEST_DATA or ../shared/data.
std::string outside_file(const std::string& relative);

//! Whether that folder exists. If WLAN_REQUIRE_ALL_TESTS is set, its absence throws.
bool have_outside_data();

#define SKIP_WITHOUT_OUTSIDE_DATA()                                    \
    if (!::gr::wlan::test::have_outside_data()) {                      \
        GTEST_SKIP() << "WLAN_TEST_DATA names no folder of test data"; \
    }

//! A value in a JSON file. Asking for a member that is absent throws.
class json
{
public:
    static json load(const std::string& path);

    json operator[](const std::string& key) const;
    bool has(const std::string& key) const;
    std::vector<std::string> keys() const;
    std::vector<json> items() const;

    std::string text() const;
    int integer() const { return std::stoi(text()); }
    float real() const { return std::stof(text()); }
    bool flag() const { return text() == "true"; }
    octets hex() const;  //!< From pairs of hex digits.
    octets bits() const; //!< Unpacked, from the characters 0 and 1.
    std::vector<std::vector<int>> matrix() const;

private:
    struct node;
    explicit json(std::shared_ptr<const node> value) : d_node(std::move(value)) {}

    std::shared_ptr<const node> d_node;
};

//! One of the worked examples of IEEE 802.11-06/1591r3.
json published_example(const std::string& name);

//! A waveform in a .cf32, .cs16, .cs8 or .txt file, unscaled.
samples load_samples(const std::string& path);

} // namespace gr::wlan::test
