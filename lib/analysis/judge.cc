// SPDX-License-Identifier: GPL-3.0-or-later

#include "analysis/figures.h"

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <sstream>

namespace gr::wlan {
namespace {

template <typename... Parts>
std::string in_words(const Parts&... parts)
{
    std::ostringstream text;
    text.imbue(std::locale::classic());
    ((text << std::setprecision(4)) << ... << parts);
    return text.str();
}

void decline(transmitter_test& test, std::string reason)
{
    test.outcome = test_outcome::not_made;
    test.margin.reset();
    test.note = std::move(reason);
}

void set_margin(transmitter_test& test, double margin)
{
    test.margin = margin;
    test.outcome = margin >= 0 ? test_outcome::pass : test_outcome::fail;
}

//! A limit in ppm applies to the magnitude. \param missing The note if there is no value.
transmitter_test at_most(const char* name,
                         const std::string& unit,
                         const std::optional<double>& value,
                         const std::optional<upper_limit>& limit,
                         const char* missing = "it could not be measured")
{
    transmitter_test test{ name, unit, test_outcome::not_made, value, {}, {}, false, {} };
    if (limit) {
        test.limit = limit->value;
        test.confirmed = limit->confirmed;
    }
    if (value && limit) {
        set_margin(test, limit->value - (unit == "ppm" ? std::abs(*value) : *value));
    } else {
        test.note = value ? "no limit is known" : missing;
    }
    return test;
}

transmitter_test evm_test(const figure_sums& sums,
                          const transmitter_figures& figures,
                          const test_conditions& conditions)
{
    const transmit_limits& limits = conditions.limits;
    transmitter_test test = limits.peak_evm
                                ? at_most("peak_evm",
                                          "dB",
                                          figures.peak_evm,
                                          limits.peak_evm,
                                          "no packet has 1000 chips of data")
                                : at_most("evm", "dB", figures.evm, limits.evm);
    if (test.limit && sums.evm_units.size() > 1) {
        // The mean would let the other users hide a bad one.
        const auto& [unit, root] =
            *std::max_element(sums.evm_units.begin(),
                              sums.evm_units.end(),
                              [](const auto& a, const auto& b) {
                                  return a.second.value() < b.second.value();
                              });
        test = at_most("evm", "dB", level_of_root(root.value()), limits.evm);
        test.note = in_words("worst in ", unit.first, "-tone RU ", unit.second);
    }
    if (test.outcome == test_outcome::fail &&
        conditions.sample_rate < limits.least_sample_rate) {
        test.note = in_words(
            "below ", limits.least_sample_rate / 1e6, " MS/s, aliasing may be the cause");
    }
    if (test.outcome == test_outcome::pass && figures.mode.n_bpsc() == 12 &&
        test.margin < 1) {
        test.note = "4096-QAM EVM is up to 1 dB optimistic here";
    }
    if (!conditions.standard_evm && test.outcome == test_outcome::pass) {
        decline(test, "the standard does not allow the corrections that were chosen");
    }
    return test;
}

transmitter_test flatness_test(const transmitter_figures& figures,
                               const std::optional<flatness_limits>& limits)
{
    transmitter_test test = at_most("flatness", "dB", {}, {}, "no limit is known");
    for (std::size_t i = 0; limits && i < figures.flatness.size(); ++i) {
        const double value = figures.flatness[i];
        const double limit =
            value > 0 ? figures.flatness_upper[i] : figures.flatness_lower[i];
        if (const double margin = std::abs(limit) - std::abs(value);
            !test.margin || margin < *test.margin) {
            set_margin(test, margin);
            test.value = value;
            test.limit = limit;
            test.confirmed = limits->confirmed;
            test.note = in_words("worst at tone ", figures.tones[i]);
        }
    }
    return test;
}

//! Not made if the limit lies within three standard deviations of the estimate.
transmitter_test clock_test(const figure_sums& sums,
                            const transmitter_figures& figures,
                            const std::optional<upper_limit>& limit)
{
    transmitter_test test =
        at_most("clock", "ppm", figures.clock_ppm, limit, "the packets are too short");
    if (test.margin) {
        const double doubt = 3e6 / std::sqrt(sums.clock.weight);
        test.note = doubt > 1 ? in_words("uncertain by ", std::ceil(doubt), " ppm") : "";
        if (doubt > 1 && doubt > std::abs(*test.margin)) {
            decline(test, test.note + "; it needs longer packets");
        }
    }
    return test;
}

//! A part of the mask is enough to fail, but not to pass.
transmitter_test mask_test(const transmitter_figures& figures,
                           const test_conditions& conditions)
{
    const std::optional<spectral_mask>& mask = conditions.limits.mask;
    transmitter_test test = at_most(
        "mask", "dB", {}, {}, mask ? "the packets are too short" : "no limit is known");
    if (!mask || figures.mask.empty()) {
        return test;
    }
    test.confirmed = mask->confirmed;
    const double needed = 2 * (mask->corners.back().first + std::abs(conditions.offset));
    const bool is_whole = conditions.sample_rate >= needed;
    // The edges of a narrow recording hold aliases of what lies beyond it.
    const bool is_useful = conditions.sample_rate >= 3 * mask->corners[0].first;
    const double reach = (is_whole ? 0.5 : is_useful ? 0.45 : 0) * conditions.sample_rate;
    for (std::size_t bin = 0; bin < figures.mask.size(); ++bin) {
        const double margin = figures.mask[bin] - figures.spectrum[bin];
        // Beyond half the sample rate lies an alias of the channel's other side.
        const double hertz = figures.frequencies[bin];
        if (figures.mask[bin] < 0 && std::abs(hertz + conditions.offset) < reach &&
            2 * std::abs(hertz) < conditions.sample_rate &&
            (!test.margin || margin < *test.margin)) {
            set_margin(test, margin);
            test.value = figures.spectrum[bin];
            test.limit = figures.mask[bin];
            test.note = in_words("worst at ", std::round(hertz / 1e5) / 10, " MHz");
        }
    }
    if (!is_whole && test.outcome != test_outcome::fail) {
        decline(test,
                in_words("it needs a sample rate of ", needed / 1e6, " MS/s or more"));
        test.value = test.limit = std::nullopt;
    }
    return test;
}

} // namespace

void judge(const figure_sums& sums,
           const test_conditions& conditions,
           transmitter_figures& figures)
{
    const transmit_limits& limits = conditions.limits;
    std::vector<transmitter_test>& tests = figures.tests;
    tests.push_back(evm_test(sums, figures, conditions));
    if (!figures.tones.empty()) {
        tests.push_back(flatness_test(figures, limits.flatness));
    }
    tests.push_back(at_most("leakage", "dB", figures.leakage, limits.leakage));
    std::optional<double> carrier_ppm;
    if (conditions.frequency > 0 && figures.cfo) {
        carrier_ppm = 1e6 * *figures.cfo / conditions.frequency;
    }
    tests.push_back(at_most("carrier",
                            "ppm",
                            carrier_ppm,
                            limits.carrier_ppm,
                            "the channel's frequency is not given"));
    tests.push_back(clock_test(sums, figures, limits.clock_ppm));
    if (limits.ramp_us) {
        tests.push_back(at_most("ramps",
                                "us",
                                figures.ramp_us,
                                limits.ramp_us,
                                "it needs silence before and after a packet"));
    }
    figures.mask_margin = tests.emplace_back(mask_test(figures, conditions)).margin;
}

} // namespace gr::wlan
