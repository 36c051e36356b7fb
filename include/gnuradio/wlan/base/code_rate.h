// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/api.h>

#include <string>

namespace gr::wlan {

enum class fec_coding { bcc, ldpc };

//! The SERVICE field, ahead of the PSDU.
inline constexpr int service_bits = 16;

//! A code rate R, as a fraction in lowest terms.
struct WLAN_API code_rate {
    int numerator = 1;
    int denominator = 2;

    //! Reads "1/2", "13/16" and so on. \throws std::invalid_argument for anything else.
    static code_rate parse(const std::string& text);
    std::string to_string() const;

    friend constexpr bool operator==(code_rate a, code_rate b)
    {
        return a.numerator == b.numerator && a.denominator == b.denominator;
    }
    friend constexpr bool operator!=(code_rate a, code_rate b) { return !(a == b); }
};

//! The rates of the HT LDPC codes and of the convolutional code.
inline constexpr code_rate ht_code_rates[] = { { 1, 2 }, { 2, 3 }, { 3, 4 }, { 5, 6 } };

//! The rates of the DMG LDPC codes.
inline constexpr code_rate dmg_code_rates[] = {
    { 1, 2 }, { 5, 8 }, { 3, 4 }, { 13, 16 }
};

} // namespace gr::wlan
