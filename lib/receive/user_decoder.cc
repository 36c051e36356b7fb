// SPDX-License-Identifier: GPL-3.0-or-later

#include "receive/user_decoder.h"

namespace gr::wlan {

decoded_user user_decoder::decode(const packet_plan& plan,
                                  const user_plan& user,
                                  const tracked_field& field,
                                  const channel_estimate& channel,
                                  bool may_give_up)
{
    const symbol_layout& layout = user.layout;
    const float unit = stream_demapper::unit(layout);
    const int n_points = layout.n_ss() * layout.tones->size;
    const int group = layout.n_pairs > 0 ? 2 : 1;
    const int n_sym = static_cast<int>(field.symbols.size()) / group * group;
    d_equalizer.prepare(layout, channel, unit);
    d_demapper.prepare(layout, d_equalizer.snr());
    if (field.moving) {
        d_tracker.begin(plan, user, channel);
    }
    d_soft.resize(n_sym * user.sizes.n_cbps);
    d_points.resize(group * n_points);

    decoded_user result;
    result.points.reserve(d_keep_points ? d_soft.size() / layout.order->n_bpsc : 0);
    auto midamble = field.midambles.begin();
    for (int first = 0; first < n_sym; first += group) {
        if (midamble != field.midambles.end() && midamble->first == first) {
            d_equalizer.prepare(layout, midamble->second, unit);
            d_demapper.set_weights(d_equalizer.snr());
            if (field.moving) {
                d_tracker.begin(plan, user, midamble->second, first);
            }
            ++midamble;
        }
        std::array<tracked_symbol, 2> symbols{};
        for (int i = 0; i < group; ++i) {
            symbols[i] = field.symbols[first + i];
            symbols[i].turn = field.moving ? d_tracker.turn() : symbols[i].turn;
        }
        for (int i = 0; i < group; ++i) {
            gr_complex* points = &d_points[i * n_points];
            d_equalizer.equalize(symbols, i, points);
            d_demapper.demap(points, &d_soft[(first + i) * user.sizes.n_cbps]);
            for (int row = 0; d_keep_points && row < n_points;
                 row += layout.tones->size) {
                for (const int tone : layout.tones->data) {
                    result.points.push_back(points[row + tone] / unit);
                }
            }
        }
        if (field.moving &&
            d_tracker.add({ symbols.data(), std::size_t(group) }, d_points.data())) {
            d_equalizer.prepare(layout, d_tracker.channel(), unit);
            d_demapper.set_weights(d_equalizer.snr());
        }
    }
    result.error_power = d_demapper.error_power();
    result.data = d_decoder.decode_start(d_soft, user.sizes, may_give_up);
    return result;
}

} // namespace gr::wlan
