// SPDX-License-Identifier: GPL-3.0-or-later

#include "receive/user_decoder.h"

namespace gr::wlan {

decoded_user user_decoder::decode(const user_plan& user,
                                  span<const tracked_symbol> symbols,
                                  const channel_estimate& channel)
{
    const symbol_layout& layout = user.layout;
    const float unit = stream_demapper::unit(layout);
    d_equalizer.prepare(layout, channel, unit);
    d_demapper.prepare(layout);
    d_demapper.set_weights(d_equalizer.snr());
    d_soft.resize(user.sizes.n_coded());
    gr_complex* points = d_points.resize(layout.n_ss() * layout.tones->size);

    decoded_user result;
    result.points.reserve(d_keep_points ? user.sizes.n_coded() / layout.order->n_bpsc
                                        : 0);
    for (int index = 0; index < user.sizes.n_sym; ++index) {
        d_equalizer.equalize(symbols, index, points);
        d_demapper.demap(points, &d_soft[index * user.sizes.n_cbps]);
        for (int stream = 0; d_keep_points && stream < layout.n_ss(); ++stream) {
            for (const int tone : layout.tones->data) {
                result.points.push_back(points[stream * layout.tones->size + tone] /
                                        unit);
            }
        }
    }
    result.error_power = d_demapper.error_power();
    result.data = d_decoder.decode_field(d_soft, user.sizes);
    return result;
}

} // namespace gr::wlan
