// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/packet_plan.h"
#include "receive/legacy_training.h"

namespace gr::wlan {

/*!
 * The channel of a packet's data field.
 *
 * The plan's training symbols are correlated with each stream's factors, and the result
 * is smoothed, and interpolated if they have fewer tones than the data. Where they show
 * the same channel as the legacy fields, all are averaged. A plan without such symbols
 * has the channel of the legacy fields.
 *
 * \param profile The paths of the legacy fields.
 */
channel_estimate estimate_channel(const packet_signal& signal,
                                  const packet_plan& plan,
                                  const legacy_training& legacy,
                                  const delay_profile& profile);

//! The channel of a later run of \p data, from the training just ahead of it.
channel_estimate estimate_midamble(const packet_signal& signal,
                                   const packet_plan& plan,
                                   const packet_field& data,
                                   const channel_estimate& before);

//! Smooths the streams of one user, which must be without their cyclic shifts.
void smooth_user(const user_plan& user, float noise, channel_estimate& channel);

//! Gives a \p channel the cyclic shifts and the rotation of the plan's data field.
void apply_data_shifts(const packet_plan& plan, channel_estimate& channel);

//! The inverse of that, which leaves the channel between the antennas.
void remove_data_shifts(const packet_plan& plan, channel_estimate& channel);

} // namespace gr::wlan
