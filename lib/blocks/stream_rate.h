// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

namespace gr::wlan {

//! Refuses a rate or a frequency that is not 0 or a positive number.
void check_hertz(const char* name, double value);

/*!
 * The rate at the first input of \p reader, over the rate where \p tag was made. GNU
 * Radio's resamplers pass `rx_rate` on unchanged, so its value needs this factor.
 */
double rate_ratio_since(const tag_t& tag, const gr::block& reader);

} // namespace gr::wlan
