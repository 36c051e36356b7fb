// SPDX-License-Identifier: GPL-3.0-or-later

#include "antennas.h"

#include <gnuradio/wlan/blocks/fading_block.h>
#include <pybind11/stl.h>

// The fading channels: for numpy arrays, and as a block.

namespace gr::wlan::python {
namespace {

using namespace py::literals;

const std::string fading_help = R"(
model        "tgn_a" to "tgn_f", or a "v2v_..." model for 802.11p: see fading_models()
sample_rate  in Hz
n_tx, n_rx   antennas, 1 to 8. TGn's are half a wavelength apart; V2V's fade independently.
frequency    of the carrier in Hz, which turns a speed into a Doppler shift
speed        in km/h; 0 holds the channel still. By default 1.2 for TGn, and the V2V models
             have their tabled shifts.
los          add TGn's line of sight to the first path
seed         the same seed gives the same channels
bandwidth    of the signal in MHz; from 80 on, TGac adds paths. If 0, the sample rate's.
mains        50 or 60 Hz turns on the fluorescent lamps of TGn D and E)";

//! Lets threads share a channel, since apply() runs without the GIL.
struct guarded_channel {
    explicit guarded_channel(const fading_options& options) : channel(options) {}

    template <typename Work>
    auto use(const Work& work)
    {
        return without_gil([&] {
            const std::lock_guard lock(guard);
            return work(channel);
        });
    }

    //! What \p read returns, as [n_rx, n_tx, n].
    py::array_t<gr_complex> matrices(std::vector<gr_complex> (fading_channel::*read)()
                                         const)
    {
        auto values = use([read](const fading_channel& c) { return (c.*read)(); });
        const py::ssize_t n_rx = channel.options().n_rx;
        const py::ssize_t n_tx = channel.options().n_tx;
        const auto size = static_cast<py::ssize_t>(values.size());
        return to_array(std::move(values), { n_rx, n_tx, size / (n_rx * n_tx) });
    }

    fading_channel channel;
    std::mutex guard;
};

//! Defines a constructor that calls \p make with the options and any \p Extra arguments.
template <typename... Extra, typename Class, typename Make, typename... Names>
void def_fading_init(Class& type,
                     Make make,
                     const std::string& help,
                     const Names&... names)
{
    const fading_options usual;
    type.def(py::init([make](const std::string& model,
                             double sample_rate,
                             int n_tx,
                             int n_rx,
                             double frequency,
                             std::optional<double> speed,
                             bool los,
                             std::uint64_t seed,
                             int bandwidth,
                             double mains,
                             Extra... extra) {
                 return make(fading_options{ model,
                                             sample_rate,
                                             n_tx,
                                             n_rx,
                                             frequency,
                                             speed,
                                             los,
                                             seed,
                                             bandwidth,
                                             mains },
                             extra...);
             }),
             "model"_a,
             "sample_rate"_a = usual.sample_rate,
             "n_tx"_a = usual.n_tx,
             "n_rx"_a = usual.n_rx,
             "frequency"_a = usual.frequency,
             "speed"_a = py::none(),
             "los"_a = usual.los,
             "seed"_a = usual.seed,
             "bandwidth"_a = usual.bandwidth,
             "mains"_a = usual.mains,
             names...,
             help.c_str());
}

py::array_t<gr_complex> apply_fading(guarded_channel& self, const py::object& samples)
{
    const fading_options& options = self.channel.options();
    const antenna_rows sent = as_samples(samples, options.n_tx, options.n_tx);
    return to_array(self.use([in = view(sent)](auto& c) { return c.apply(in); }),
                    { options.n_rx, sent.size() / options.n_tx });
}

py::array_t<double> as_row(const std::vector<double>& values)
{
    return py::array_t<double>(values.size(), values.data());
}

constexpr const char* delay_help =
    "The samples by which the first path is late, to interpolate between samples.";

void bind_fading_channel(py::module_& module)
{
    module.def("fading_models", &fading_models, "The names that FadingChannel takes.");

    using self = guarded_channel;
    py::class_<self> type(
        module,
        "FadingChannel",
        "A standard fading channel, with a mean power gain of 1 and no noise.");
    def_fading_init(
        type,
        [](const fading_options& o) { return std::make_unique<self>(o); },
        fading_help);
    type.def("apply",
             &apply_fading,
             "samples"_a,
             R"(From complex [n_tx, n] to complex64 [n_rx, n], continuing in time.

The result is the same however the samples are cut into calls. The end of a packet comes out
with the next call, so follow the last one with some zeros.)")
        .def(
            "reset",
            [](self& s, std::optional<std::uint64_t> seed) {
                s.use([seed](auto& c) { seed ? c.reset(*seed) : c.reset(); });
            },
            "seed"_a = py::none(),
            "Draws an independent channel, or the first of this seed, and clears the "
            "echoes.")
        .def_property_readonly(
            "n_tx",
            [](self& s) { return s.channel.options().n_tx; },
            "Transmit antennas.")
        .def_property_readonly(
            "n_rx", [](self& s) { return s.channel.options().n_rx; }, "Receive antennas.")
        .def_property_readonly(
            "delay", [](self& s) { return s.channel.delay(); }, delay_help)
        .def_property_readonly(
            "impulse_response",
            [](self& s) { return s.matrices(&fading_channel::impulse_response); },
            "What the next sample meets: complex64 [n_rx, n_tx, sample], with the delay.")
        .def_property_readonly(
            "path_gains",
            [](self& s) { return s.matrices(&fading_channel::path_gains); },
            "What the next sample meets: complex64 [n_rx, n_tx, path].")
        .def_property_readonly(
            "path_delays",
            [](self& s) { return as_row(s.channel.path_delays()); },
            "In seconds.")
        .def_property_readonly(
            "path_powers",
            [](self& s) { return as_row(s.channel.path_powers()); },
            "Their means, which sum to 1.")
        .def("__repr__", [](self& s) {
            const fading_options& o = s.channel.options();
            return py::str("<FadingChannel {}: {} to {} antennas, {:g} MS/s>")
                .format(o.model, o.n_tx, o.n_rx, o.sample_rate / 1e6);
        });
}

void bind_fading_block(py::module_& module)
{
    block_class<fading_block, gr::sync_block> type(
        module, "fading_channel", R"(A FadingChannel with a stream for each antenna.

The tags of the first input go to every output.)");
    def_fading_init<const std::string&>(
        type,
        &fading_block::make,
        fading_help +
            "\nreset_tag    if not empty, each tag with this key draws a new channel",
        "reset_tag"_a = "");
    type.def("reset", &fading_block::reset, "Draws an independent channel.")
        .def("delay", &fading_block::delay, delay_help);
}

const binding fading_channels(stage::algorithms, &bind_fading_channel);
const binding fading_blocks(stage::blocks, &bind_fading_block);

} // namespace
} // namespace gr::wlan::python
