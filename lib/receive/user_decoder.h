// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "receive/channel_tracker.h"
#include "receive/demapper.h"
#include "receive/equalizer.h"

#include <gnuradio/wlan/formats/data_decoder.h>

namespace gr::wlan {

//! One user's data field, decoded.
struct decoded_user {
    decoded_data data;
    double error_power = 0; //!< Of the points, from the nearest ideal ones.
    std::vector<gr_complex>
        points; //!< As [symbol][spatial stream][data tone], on request.
};

//! Equalises, demaps and decodes. It keeps only its buffers from call to call.
class user_decoder
{
public:
    explicit user_decoder(int max_iterations, bool keep_points = false)
        : d_keep_points(keep_points), d_decoder({ max_iterations })
    {
    }

    //! \param may_give_up Leave the rest of the PSDU out once it is sure to be wrong.
    decoded_user decode(const packet_plan& plan,
                        const user_plan& user,
                        const tracked_field& field,
                        const channel_estimate& channel,
                        bool may_give_up = false);

private:
    bool d_keep_points;
    equalizer d_equalizer;
    stream_demapper d_demapper;
    channel_tracker d_tracker;
    tone_row d_points;
    std::vector<std::int8_t> d_soft;
    data_decoder d_decoder;
};

} // namespace gr::wlan
