// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "ofdm/pilots.h"

/*! \file
 * The resource units (RUs) of HE: their tones and pilots.
 */

namespace gr::wlan {

struct resource_unit {
    int size = 0;  //!< Tones
    int index = 1; //!< Among those of its size in the packet, from 1 for the lowest.

    bool operator==(const resource_unit& other) const
    {
        return size == other.size && index == other.index;
    }
};

//! The one RU that fills \p bandwidth MHz.
resource_unit whole_band(int bandwidth);

//! How many RUs of \p size tones there are in \p bandwidth MHz; 0 if that is no size.
int ru_count(int bandwidth, int size);

const tone_plan& ru_tones(int bandwidth, resource_unit ru);

//! The whole band with the pilots of EHT, which differ from 80 MHz on.
const tone_plan& eht_tones(int bandwidth);

//! \param first The number of the first data symbol's polarity.
pilot_rule ru_pilots(int size, int first);

//! What depends on an RU's size, and on DCM.
struct ru_numbers {
    int n_sd;
    int n_sd_short; //!< In one of the four segments of the last symbol.
    int distance;   //!< Of the LDPC tone mapper.
    int n_col;      //!< Of the BCC interleaver, as is the next.
    int n_rot;
};

ru_numbers numbers_of_ru(int size, bool dcm);

} // namespace gr::wlan
