// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/api.h>

#include <string>

/*! \file
 * Channel numbers and centre frequencies. A band is named by its GHz:
 *
 *     band   2.4    4.9       5        5.9       6              60
 *     from   1      182       32       171       1, 5, 9, ...   1
 *     to     14     196       177      184       233, and 2     6
 */

namespace gr::wlan {

//! Where the secondary half of a wide channel lies, beside the half with the primary.
enum class secondary_side { usual, above, below };

//! Reads "above" or "below".
WLAN_API secondary_side parse_secondary(const std::string& text);

/*!
 * The centre in hertz of the channel of \p bandwidth MHz whose primary is \p channel.
 * From 4.9 GHz up, the number of that centre is accepted too, as 38 for 36 and 40.
 *
 * \param band 0 takes the first that has the number, of 2.4, 5, 5.9 and 4.9; or 6 for
 *             320 MHz, and 60 for 2160 MHz.
 * \param secondary A choice for 40 MHz at 2.4 GHz, where the usual side is above for
 *                  channels 1 to 7, and for 320 MHz, where it is that of 320-1.
 */
WLAN_API double channel_frequency(int channel,
                                  int bandwidth = 20,
                                  double band = 0,
                                  secondary_side secondary = secondary_side::usual);

struct channel_number {
    int channel;
    double band;
};

//! The channel whose centre is nearest to \p frequency, in hertz.
WLAN_API channel_number nearest_channel(double frequency);

} // namespace gr::wlan
