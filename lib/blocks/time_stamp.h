// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <pmt/pmt.h>

#include <optional>

namespace gr::wlan {

//! The value of `rx_time` or `tx_time`. Readers check the fraction's range themselves.
struct time_stamp {
    std::uint64_t seconds = 0;
    double fraction = 0;

    //! From UHD's form: a tuple that starts with whole seconds from 0 up and a fraction.
    static std::optional<time_stamp> from_tuple(const pmt::pmt_t& value);
    //! From that, from a pair as gr-pdu writes it, or from plain seconds.
    static std::optional<time_stamp> from_any(const pmt::pmt_t& value);

    //! As the USRP sink needs it, and does not check: a uint64 and a double.
    pmt::pmt_t to_tuple() const;
};

} // namespace gr::wlan
