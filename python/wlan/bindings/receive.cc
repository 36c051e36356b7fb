// SPDX-License-Identifier: GPL-3.0-or-later

#include "antennas.h"

#include "base/checks.h"

#include <gnuradio/wlan/blocks/receiver.h>
#include <gnuradio/wlan/receive/resampling_receiver.h>
#include <pybind11/complex.h>
#include <pybind11/stl.h>

// The receiver: for numpy arrays, for a stream in pieces, and as a block.

namespace gr::wlan::python {
namespace {

using namespace py::literals;

const std::string receiver_help = R"(
bandwidth       the channel in MHz: 20 to 320; 10 or 5 for 802.11p; 2160 for 60 GHz
bad_fcs         also deliver frames whose FCS is wrong
constellation   also deliver the equalised points
split_ampdu     deliver the frames of an A-MPDU one by one, and not the whole PSDU
max_iterations  of the LDPC decoder)";

constexpr const char* sample_rate_help = R"(
sample_rate     in Hz, from 0.9 to 64 times the bandwidth; by default the bandwidth)";

const std::string search_help = R"(
formats         the names of those to look for, as in ["non_ht", "ht"]; by default all
header_only     also deliver the mode and channel, with an empty psdu, of soundings and of
                packets with more streams than there are antennas
threads         1, or 2 to decode one OFDM packet while searching for the next)";

constexpr const char* counts_help = R"(What became of the packets found, as a dict.

frames        good frames; each of an A-MPDU counts
bad_fcs       frames whose FCS is wrong, delivered or not
bad_header    a signal field or header failed its checks
cut_short     the signal or the stream ended inside the packet
overrun       another packet began inside it
more_streams  it has more spatial streams than there are antennas
too_wide      it is wider than the receiver
vht           802.11ac that was not decoded
unsupported   of another kind that is not decoded
soundings     it has training and no data)";

//! A list of names, or one name.
using format_names = std::optional<std::variant<std::string, std::vector<std::string>>>;

std::vector<ppdu_format> parse_formats(const format_names& names)
{
    if (!names) {
        return {};
    }
    if (const auto* name = std::get_if<std::string>(&*names)) {
        return { parse_format(*name) };
    }
    std::vector<ppdu_format> formats;
    for (const std::string& name : std::get<1>(*names)) {
        formats.push_back(parse_format(name));
    }
    if (formats.empty()) {
        refuse("formats is empty; None looks for all");
    }
    return formats;
}

//! Lets threads share a receiver, since its calls run without the GIL.
class guarded_receiver
{
public:
    //! Without \p antennas, the first samples tell how many there are.
    guarded_receiver(receiver_options options,
                     const stream_rates& rates,
                     std::optional<int> antennas)
        : d_options(std::move(options)), d_is_open(!antennas), d_stream(d_options, rates)
    {
    }

    template <typename Work>
    auto use(const Work& work)
    {
        return without_gil([&] {
            const std::lock_guard lock(d_guard);
            return work(d_stream);
        });
    }

    std::vector<received_packet> process(const py::object& samples)
    {
        const antenna_rows given = as_samples(samples, 1, max_antennas);
        return use([this, in = view(given), rows = antennas_in(given)](auto& stream) {
            if (rows != d_options.antennas && !in.empty()) {
                if (!d_is_open || stream.position() > 0) {
                    refuse("samples must be [",
                           d_options.antennas,
                           ", n], a row for each of the receiver's antennas, but is [",
                           rows,
                           ", n]");
                }
                d_options.antennas = rows;
                stream = resampling_receiver(d_options, stream.rates());
            }
            return stream.process(in);
        });
    }

private:
    receiver_options d_options;
    bool d_is_open; //!< To another number of antennas.
    resampling_receiver d_stream;
    std::mutex d_guard;
};

py::dict counts_dict(const receiver_counts& counts)
{
    py::dict named;
    for (const auto& [name, count] : counts.named()) {
        named[name] = count;
    }
    return named;
}

py::bytes receive_known(const py::object& samples,
                        std::int64_t length,
                        const phy_mode& mode,
                        const array<gr_complex>& taps,
                        int max_iterations)
{
    const antenna_rows given = as_samples(samples, 1, max_antennas);
    const int antennas = antennas_in(given);
    const auto axis = [&](int back) {
        return taps.ndim() < back ? 1 : taps.shape(taps.ndim() - back);
    };
    if (taps.ndim() > 3 || axis(3) != antennas || axis(2) != mode.n_sts()) {
        refuse("taps has shape ",
               std::string(py::str(taps.attr("shape"))),
               ", but must be [",
               antennas > 1 ? std::to_string(antennas) + ", " : "",
               mode.n_sts(),
               ", delay]: a row for each transmit antenna",
               antennas > 1 ? ", at each receive antenna" : "");
    }
    return to_bytes(without_gil([&, in = view(given), channel = view(taps)] {
        return receive_ideal(in, length, mode, channel, max_iterations, antennas);
    }));
}

//! Calls \p define with the names and defaults of the options after the bandwidth.
template <typename Define>
void with_option_names(const Define& define)
{
    const receiver_options usual;
    define("bad_fcs"_a = usual.bad_fcs,
           "constellation"_a = usual.constellation,
           "split_ampdu"_a = usual.split_ampdu,
           "max_iterations"_a = usual.max_iterations);
}

void bind_functions(py::module_& module)
{
    with_option_names([&](const auto&... names) {
        module.def(
            "receive",
            [](const py::object& samples,
               int width,
               bool bad,
               bool points,
               bool split,
               int n,
               std::optional<double> sample_rate,
               const format_names& formats,
               bool header_only,
               int threads) {
                const antenna_rows given = as_samples(samples, 1, max_antennas);
                const receiver_options options{ width,
                                                bad,
                                                points,
                                                split,
                                                n,
                                                antennas_in(given),
                                                parse_formats(formats),
                                                header_only,
                                                threads };
                return without_gil([&, in = view(given)] {
                    return receive(in, options, { sample_rate.value_or(0) });
                });
            },
            "samples"_a,
            "bandwidth"_a = 20,
            names...,
            "sample_rate"_a = py::none(),
            "formats"_a = py::none(),
            "header_only"_a = false,
            "threads"_a = 1,
            ("The frames in complex samples, [n] or [antenna, n], as a list of "
             "ReceivedPacket.\n" +
             receiver_help + sample_rate_help + search_help)
                .c_str());
    });
    module.def("receive_ideal",
               &receive_known,
               "samples"_a,
               "length"_a,
               "mode"_a,
               "taps"_a,
               "max_iterations"_a = receiver_options().max_iterations,
               R"(The PSDU as decoded with perfect timing, frequency and channel.

It is the yardstick for the receiver's sensitivity, and has the same demapper and decoders.
samples are [n] or [antenna, n], begin with the packet and have no frequency offset. taps is
the channel's impulse response: [delay], [transmit antenna, delay] or, as FadingChannel gives
it, [receive antenna, transmit antenna, delay].)");
}

void bind_stream(py::module_& module)
{
    py::class_<guarded_receiver> stream(module,
                                        "StreamReceiver",
                                        "Receives a stream in pieces of any size, with "
                                        "the same result however it is cut.");
    with_option_names([&](const auto&... names) {
        stream.def(py::init([](int width,
                               bool bad,
                               bool points,
                               bool split,
                               int n,
                               std::optional<double> sample_rate,
                               double offset,
                               std::optional<int> antennas,
                               const format_names& formats,
                               bool header_only,
                               int threads) {
                       return std::make_unique<guarded_receiver>(
                           receiver_options{ width,
                                             bad,
                                             points,
                                             split,
                                             n,
                                             antennas.value_or(1),
                                             parse_formats(formats),
                                             header_only,
                                             threads },
                           stream_rates{ sample_rate.value_or(0), offset },
                           antennas);
                   }),
                   "bandwidth"_a = 20,
                   names...,
                   "sample_rate"_a = py::none(),
                   "offset"_a = 0.0,
                   "antennas"_a = py::none(),
                   "formats"_a = py::none(),
                   "header_only"_a = false,
                   "threads"_a = 1,
                   (receiver_help + sample_rate_help + R"(
offset          from the centre of the stream to that of the channel, in Hz
antennas        1 to 8; by default as many as the first samples have)" +
                    search_help)
                       .c_str());
    });
    stream
        .def("process",
             &guarded_receiver::process,
             "samples"_a,
             "Takes the next [n] or [antenna, n], and returns the frames that they "
             "complete.")
        .def(
            "flush",
            [](guarded_receiver& self) {
                return self.use([](auto& s) { return s.flush(); });
            },
            "Ends the stream, or marks a break in it, and returns the frames still held.")
        .def_property_readonly(
            "position",
            [](guarded_receiver& self) {
                return self.use([](auto& s) { return s.position(); });
            },
            "The samples taken so far.")
        .def_property_readonly(
            "counts",
            [](guarded_receiver& self) {
                return counts_dict(self.use([](auto& s) { return s.counts(); }));
            },
            counts_help);
}

void bind_receiver_block(py::module_& module)
{
    block_class<receiver, gr::block> block(
        module, "receiver", R"(Turns samples into PDUs on the port "out".

There is an input for each antenna. Equalised points leave by the port "constellation", on
request. The block follows the tags rx_time, rx_freq and rx_rate of its first input.)");
    with_option_names([&](const auto&... names) {
        block.def(py::init([](int width,
                              double frequency,
                              bool bad,
                              bool points,
                              bool split,
                              int n,
                              const std::string& metadata,
                              double sample_rate,
                              int antennas,
                              const format_names& formats,
                              bool header_only,
                              int threads) {
                      return receiver::make({ width,
                                              bad,
                                              points,
                                              split,
                                              n,
                                              antennas,
                                              parse_formats(formats),
                                              header_only,
                                              threads },
                                            frequency,
                                            parse_metadata_form(metadata),
                                            sample_rate);
                  }),
                  "bandwidth"_a = 20,
                  "frequency"_a = 0.0,
                  names...,
                  "metadata"_a = "wlan",
                  "sample_rate"_a = 0.0,
                  "antennas"_a = 1,
                  "formats"_a = py::none(),
                  "header_only"_a = false,
                  "threads"_a = 1,
                  (receiver_help + R"(
frequency       the centre of the channel in Hz, for the metadata; 0 if unknown
metadata        "wlan", or "ieee802_11" for that module's keys and no FCS
sample_rate     in Hz, or 0 for the bandwidth. Below 0.9 times that it slows the channel's
                clock, as 10e6 does for 802.11p
antennas        1 to 8)" +
                   search_help)
                      .c_str());
    });
    block
        .def(
            "counts",
            [](receiver& self) { return counts_dict(self.counts()); },
            counts_help)
        .def("frequency", &receiver::frequency, "The centre of the channel in Hz.")
        .def("set_frequency",
             &receiver::set_frequency,
             "frequency"_a,
             "Applies to the samples that arrive from now on.");
}

const binding receive_functions(stage::algorithms, &bind_functions);
const binding stream_receivers(stage::algorithms, &bind_stream);
const binding receiver_blocks(stage::blocks, &bind_receiver_block);

} // namespace
} // namespace gr::wlan::python
