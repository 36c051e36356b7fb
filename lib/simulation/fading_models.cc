// SPDX-License-Identifier: GPL-3.0-or-later

#include "simulation/fading_models.h"

#include "base/checks.h"

#include <gnuradio/wlan/formats/received_packet.h>

#include <algorithm>
#include <cctype>

namespace gr::wlan {
namespace {

constexpr std::size_t n_tgn_models = 6;

struct v2v_tap {
    double delay_ns;
    double power_db;
    double shift; //!< Hz
};

struct v2v_table {
    const char* name;
    std::vector<v2v_tap> taps;
};

//! For 802.11p at 5.9 GHz.
const std::vector<v2v_table>& v2v_tables()
{
    static const std::vector<v2v_table> tables = {
        { "v2v_rural_los", { { 0, 0, 0 }, { 83, -14, 492 }, { 183, -17, -295 } } },
        { "v2v_urban_approaching_los",
          { { 0, 0, 0 }, { 117, -8, 236 }, { 183, -10, -157 }, { 333, -15, 492 } } },
        { "v2v_crossing_nlos",
          { { 0, 0, 0 }, { 267, -3, 295 }, { 400, -5, -98 }, { 533, -10, 591 } } },
        { "v2v_highway_los",
          { { 0, 0, 0 }, { 100, -10, 689 }, { 167, -15, -492 }, { 500, -20, 886 } } },
        { "v2v_highway_nlos",
          { { 0, 0, 0 }, { 200, -2, 689 }, { 433, -5, -492 }, { 700, -7, 886 } } },
    };
    return tables;
}

//! The first tap is static. The others have Jakes's spectrum from 0 to their shift.
fading_model v2v_model(const v2v_table& table, const fading_options& options)
{
    if (options.los && std::string(table.name).find("_nlos") != std::string::npos) {
        refuse("los is set, but ", table.name, " has no line of sight");
    }
    double largest = 0;
    for (const v2v_tap& tap : table.taps) {
        largest = std::max(largest, std::abs(tap.shift));
    }
    const double scale =
        options.speed ? doppler_shift(*options.speed, options.frequency) / largest : 1;

    fading_model model;
    for (const v2v_tap& tap : table.taps) {
        fading_path& path = model.paths.emplace_back();
        path.delay_ns = tap.delay_ns;
        if (tap.shift == 0) {
            path.direct_power = power_ratio(tap.power_db);
            continue;
        }
        path.scattered_power = power_ratio(tap.power_db);
        path.spectrum = model.spectra.size();
        model.spectra.emplace_back([shift = scale * tap.shift](double share) {
            return shift * std::sin(M_PI / 2 * share);
        });
    }
    return model;
}

void check_fading_options(const fading_options& options)
{
    const auto check =
        [](const char* name, double value, double low, double high, const char* unit) {
            if (!(value >= low && value <= high)) {
                refuse(name, " is ", value, unit, ", but must be ", low, " to ", high);
            }
        };
    check("sample_rate", options.sample_rate, 1e3, 4e9, " Hz");
    check_range("n_tx", options.n_tx, 1, max_antennas);
    check_range("n_rx", options.n_rx, 1, max_antennas);
    check("frequency", options.frequency, 1e6, 1e11, " Hz");
    check("speed", options.speed.value_or(0), 0, 2000, " km/h");
    check("mains", options.mains, 0, 400, " Hz");
    const int widths[] = { 0, 5, 10, 20, 40, 80, 160, 320 };
    if (std::count(std::begin(widths), std::end(widths), options.bandwidth) == 0) {
        refuse("bandwidth is ",
               options.bandwidth,
               " MHz, but must be ",
               alternatives(widths));
    }
}

//! Takes "TGn-B" too.
std::size_t index_of_model(const std::string& given)
{
    std::string name = given;
    for (char& letter : name) {
        const auto lower = std::tolower(static_cast<unsigned char>(letter));
        letter = letter == '-' || letter == ' ' ? '_' : static_cast<char>(lower);
    }
    const std::vector<std::string> names = fading_models();
    const auto found = std::find(names.begin(), names.end(), name);
    if (found == names.end()) {
        refuse("the channel model is '", given, "', but must be ", alternatives(names));
    }
    return found - names.begin();
}

} // namespace

std::vector<std::string> fading_models()
{
    std::vector<std::string> names;
    for (std::size_t index = 0; index < n_tgn_models; ++index) {
        names.push_back(std::string("tgn_") + static_cast<char>('a' + index));
    }
    for (const v2v_table& table : v2v_tables()) {
        names.emplace_back(table.name);
    }
    return names;
}

fading_model fading_model_of(const fading_options& options)
{
    const std::size_t index = index_of_model(options.model);
    check_fading_options(options);
    fading_model model = index < n_tgn_models
                             ? tgn_model(index, options)
                             : v2v_model(v2v_tables()[index - n_tgn_models], options);
    double total = 0;
    bool has_lamps = false;
    for (const fading_path& path : model.paths) {
        total += path.power();
        has_lamps = has_lamps || path.flickers;
    }
    if (options.mains > 0 && !has_lamps) {
        refuse("mains is set, but only tgn_d and tgn_e have fluorescent lamps");
    }
    for (fading_path& path : model.paths) {
        path.scattered_power /= total;
        path.direct_power /= total;
    }
    return model;
}

} // namespace gr::wlan
