// SPDX-License-Identifier: GPL-3.0-or-later

#include "addresses.h"
#include "antennas.h"

#include <gnuradio/wlan/analysis/transmitter_analyzer.h>
#include <pybind11/stl.h>

#include <mutex>

// The transmitter analyser. It gives dicts, of which wlan.analysis makes its classes.

namespace gr::wlan::python {
namespace {

using namespace py::literals;

template <typename T>
py::array_t<T> as_trace(const std::vector<T>& values)
{
    return py::array_t<T>(static_cast<py::ssize_t>(values.size()), values.data());
}

py::dict test_as_dict(const transmitter_test& test)
{
    static constexpr const char* outcomes[] = { "pass", "fail", "not made" };
    return py::dict("name"_a = test.name,
                    "unit"_a = test.unit,
                    "outcome"_a = outcomes[static_cast<int>(test.outcome)],
                    "value"_a = test.value,
                    "limit"_a = test.limit,
                    "margin"_a = test.margin,
                    "confirmed"_a = test.confirmed,
                    "note"_a = test.note);
}

py::dict figures_as_dict(const transmitter_figures& figures)
{
    py::dict all;
    const auto put = [&](const char* name, const auto& value) { all[name] = value; };
    put("mode", figures.n_packets > 0 ? std::optional(figures.mode) : std::nullopt);
    put("start", figures.start);
    put("n_packets", figures.n_packets);
    put("n_bad_fcs", figures.n_bad_fcs);
    put("n_symbols", figures.n_symbols);
    put("power", figures.power);
    put("evm", figures.evm);
    put("peak_evm", figures.peak_evm);
    put("iq_gain", figures.iq_gain);
    put("iq_skew", figures.iq_skew);
    put("leakage", figures.leakage);
    put("cfo", figures.cfo);
    put("clock_ppm", figures.clock_ppm);
    put("papr", figures.papr);
    put("mask_margin", figures.mask_margin);
    put("ramp_us", figures.ramp_us);
    put("evm_streams", as_trace(figures.evm_streams));
    put("evm_symbols", as_trace(figures.evm_symbols));
    put("tones", as_trace(figures.tones));
    put("evm_tones", as_trace(figures.evm_tones));
    put("flatness", as_trace(figures.flatness));
    put("flatness_lower", as_trace(figures.flatness_lower));
    put("flatness_upper", as_trace(figures.flatness_upper));
    put("frequencies", as_trace(figures.frequencies));
    put("spectrum", as_trace(figures.spectrum));
    put("mask", as_trace(figures.mask));
    put("ccdf", as_trace(figures.ccdf));
    put("constellation", as_trace(figures.constellation));
    py::list tests;
    for (const transmitter_test& test : figures.tests) {
        tests.append(test_as_dict(test));
    }
    put("tests", tests);
    return all;
}

py::list figures_as_list(const std::vector<transmitter_figures>& many)
{
    py::list all;
    for (const transmitter_figures& figures : many) {
        all.append(figures_as_dict(figures));
    }
    return all;
}

//! Lets threads share an analyser, since its calls run without the GIL.
class guarded_analyzer
{
public:
    explicit guarded_analyzer(const analyzer_options& options)
        : d_analyzer(options), d_antennas(options.antennas)
    {
    }

    py::list process(const py::object& samples)
    {
        const antenna_rows given = as_samples(samples, d_antennas, d_antennas);
        return figures_as_list(
            locked([in = view(given)](auto& analyzer) { return analyzer.process(in); }));
    }

    py::list flush()
    {
        return figures_as_list(locked([](auto& analyzer) { return analyzer.flush(); }));
    }

    py::dict report()
    {
        const transmitter_report all =
            locked([](auto& analyzer) { return analyzer.report(); });
        py::dict fields = figures_as_dict(all.overall);
        fields["groups"] = figures_as_list(all.groups);
        fields["skipped"] = all.skipped;
        fields["counts"] = py::dict(py::cast(all.counts.named()));
        return fields;
    }

private:
    template <typename Work>
    std::invoke_result_t<Work, transmitter_analyzer&> locked(const Work& work)
    {
        const py::gil_scoped_release released;
        const std::scoped_lock lock(d_mutex);
        return work(d_analyzer);
    }

    transmitter_analyzer d_analyzer;
    int d_antennas;
    std::mutex d_mutex;
};

std::unique_ptr<guarded_analyzer> make_analyzer(int bandwidth,
                                                double sample_rate,
                                                double offset,
                                                int antennas,
                                                double frequency,
                                                const std::vector<std::string>& formats,
                                                address sender,
                                                bool track_amplitude,
                                                bool estimate_from_data,
                                                bool remove_iq)
{
    analyzer_options options{ bandwidth, antennas, { sample_rate, offset }, frequency };
    for (const std::string& name : formats) {
        options.formats.push_back(parse_format(name));
    }
    if (!sender.is_none()) {
        options.address = as_address(sender, "address");
    }
    options.track_amplitude = track_amplitude;
    options.estimate_from_data = estimate_from_data;
    options.remove_iq = remove_iq;
    return std::make_unique<guarded_analyzer>(options);
}

const binding analysis_binding(stage::algorithms, [](py::module_& module) {
    py::class_<guarded_analyzer>(module, "_Analyzer", "The engine of wlan.Analyzer.")
        .def(py::init(&make_analyzer),
             "bandwidth"_a,
             "sample_rate"_a,
             "offset"_a,
             "antennas"_a,
             "frequency"_a,
             "formats"_a,
             "address"_a,
             "track_amplitude"_a,
             "estimate_from_data"_a,
             "remove_iq"_a)
        .def("process", &guarded_analyzer::process, "samples"_a, "The packets completed.")
        .def("flush", &guarded_analyzer::flush, "The packets still held.")
        .def("report", &guarded_analyzer::report, "The figures of all packets so far.");
});

} // namespace
} // namespace gr::wlan::python
