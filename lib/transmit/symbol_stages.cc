// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/transmit/symbol_stages.h>

#include "base/checks.h"
#include "formats/ofdm_format.h"
#include "ofdm/mapper.h"

#include <gnuradio/wlan/transmit/ppdu_modulator.h>

#include <algorithm>
#include <set>

namespace gr::wlan {
namespace {

void trace_bits(bit_view coded, const bit_order& order, symbol_stages& stages)
{
    const std::vector<std::uint8_t> bits = unpack_bits(coded);
    for (const std::vector<std::uint32_t>& table : order.streams) {
        // The stream parser deals the bits out, and keeps their order.
        const std::set<std::uint32_t> share(table.begin(), table.end());
        for (std::size_t first = 0; first < bits.size(); first += order.n_cbps) {
            for (const std::uint32_t bit : share) {
                stages.parsed.push_back(bits[first + bit]);
            }
            for (int place = 0; place < static_cast<int>(table.size()); ++place) {
                const bool flip =
                    order.inverts(place / order.n_bpsc, place % order.n_bpsc);
                stages.interleaved.push_back(bits[first + table[place]] ^ (flip ? 1 : 0));
            }
        }
    }
}

void trace_tones(bit_view coded, const packet_plan& plan, symbol_stages& stages)
{
    const symbol_layout& layout = plan.users[0].layout;
    const int n_tones = samples_in(plan.data_field().period_ns, plan.bandwidth);
    spectrum row(layout.tones->size);
    for (int sts = 0; sts < layout.n_sts(); ++sts) {
        stream_mapper mapper(coded, layout, sts);
        for (int symbol = 0; symbol < stages.n_sym; ++symbol) {
            mapper.map(symbol, row.data());
            layout.pilots.set(*layout.tones, sts, symbol, row.data());
            for (int done = 0; done < n_tones; done += layout.tones->size) {
                stages.tones.insert(stages.tones.end(), row.begin(), row.end());
            }
        }
    }
}

} // namespace

std::optional<symbol_stages>
symbol_stages::of(bit_view coded, std::int64_t length, const phy_mode& mode)
{
    if (rules_of(mode.format).ofdm() == nullptr) {
        return std::nullopt;
    }
    const auto plan = plan_of(length, mode);
    const user_plan& user = plan->users[0];
    check_size("the coded data field", coded.size, user.sizes.n_coded(), "bits");

    symbol_stages stages;
    stages.n_sym = user.sizes.n_sym;
    trace_bits(coded, *user.layout.order, stages);
    stages.points = ppdu_modulator::points(coded, mode);
    trace_tones(coded, *plan, stages);
    for (const packet_field& each : plan->fields) {
        stages.fields.push_back({ each.name, each.n_symbols, each.symbol_ns });
    }
    return stages;
}

} // namespace gr::wlan
