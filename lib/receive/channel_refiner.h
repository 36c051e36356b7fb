// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receive/channel_learner.h"

#include <gnuradio/wlan/formats/data_decoder.h>
#include <gnuradio/wlan/formats/data_encoder.h>

namespace gr::wlan {

/*!
 * Improves a channel estimate with a data field that was decoded with errors.
 *
 * Such a field is mostly right. It is modulated again, and each symbol that then matches
 * what arrived serves as training.
 */
class channel_refiner
{
public:
    //! Nothing if too few \p symbols match.
    std::optional<channel_estimate> refine(const user_plan& user,
                                           const decoded_data& data,
                                           span<const tracked_symbol> symbols,
                                           const channel_estimate& channel);

private:
    data_encoder d_encoder;
    channel_learner d_learner;
};

} // namespace gr::wlan
