// SPDX-License-Identifier: GPL-3.0-or-later

#include "formats/dmg/dmg_limits.h"

#include "formats/dmg/dmg_modulator.h"
#include "formats/dmg/golay.h"

namespace gr::wlan::dmg {

transmit_limits dmg_limits(const phy_mode& mode)
{
    static constexpr double evm[] = { -6,  -6,  -7,  -9,  -10, -12, -11,
                                      -12, -13, -15, -19, -20, -21 };
    transmit_limits limits;
    if (!is_edmg(mode) && mode.extended_mcs == 0) {
        limits.evm = { evm[mode.mcs], false };
    }
    limits.least_sample_rate = 1.25 * chip_rate;
    limits.leakage = { -23, false };
    limits.carrier_ppm = limits.clock_ppm = { 20, false };
    limits.mask = { { { 0.94e9, 0 }, { 1.2e9, -17 }, { 2.7e9, -22 }, { 3.06e9, -30 } },
                    !is_edmg(mode),
                    1e6 };
    return limits;
}

chip_plan chip_plan_of(const ppdu& part)
{
    const bool control = is_control(part.mode);
    chip_plan plan;
    plan.rate = chip_rate;
    plan.rotates = true;
    plan.training = control ? control_preamble() : sc_preamble();
    plan.word_size = period_chips;
    plan.matched_pulse = pulse_at;
    plan.equalizer_reach = 12;
    if (control) {
        const auto all = static_cast<int>(packet_chips({ &part, 1 }));
        plan.runs = { { control_preamble_chips },
                      { all - control_preamble_chips, 1, 1, true } };
        return plan;
    }
    const sc_coding coding(part.mode);
    const ppdu_place place(part, first_ppdu_start(part.mode));
    const gr_complex turn =
        level_scale(coding.n_bpsc) * std::sqrt(level_power(coding.n_bpsc));
    plan.runs.push_back({ static_cast<int>(place.data) });
    for (int block = 0; block < place.n_blocks; ++block) {
        plan.runs.push_back({ coding.n_symbols, coding.n_bpsc, turn, true });
        plan.runs.push_back({ block_chips - coding.n_symbols });
    }
    return plan;
}

} // namespace gr::wlan::dmg
