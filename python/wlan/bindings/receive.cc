// SPDX-License-Identifier: GPL-3.0-or-later

#include "arrays.h"
#include "pickling.h"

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
bandwidth       the channel in MHz: 20 or 40, or for 802.11p 10 or 5
bad_fcs         also deliver frames whose FCS is wrong
constellation   also deliver the equalised points
split_ampdu     deliver the frames of an A-MPDU one by one, and not the whole PSDU
max_iterations  of the LDPC decoder)";

constexpr const char* sample_rate_help = R"(
sample_rate     in Hz, from 0.9 to 64 times the bandwidth; by default the bandwidth)";

constexpr const char* counts_help = R"(What became of the packets found, as a dict.

frames        good frames; each of an A-MPDU counts
bad_fcs       frames whose FCS is wrong, delivered or not
bad_header    L-SIG or HT-SIG failed its checks
cut_short     the signal or the stream ended inside the packet
overrun       another packet began inside it
more_streams  it needs more than one antenna
too_wide      HT at 40 MHz, of which half was received
vht           802.11ac
unsupported   802.11ax or later, MCS 32, or sounding)";

//! Lets threads share a receiver, since its calls run without the GIL.
struct guarded_receiver {
    guarded_receiver(const receiver_options& options, const stream_rates& rates)
        : stream(options, rates)
    {
    }

    template <typename Work>
    auto use(const Work& work)
    {
        return without_gil([&] {
            const std::lock_guard lock(guard);
            return work(stream);
        });
    }

    resampling_receiver stream;
    std::mutex guard;
};

array<gr_complex> as_samples(const py::handle& values)
{
    const auto given = py::array::ensure(values);
    if (!given || (given.size() > 0 && given.dtype().kind() != 'c')) {
        refuse("samples has type ",
               std::string(py::str(given ? py::handle(given.dtype())
                                         : py::type::handle_of(values))),
               ", but must be complex; combine I and Q as i + 1j * q");
    }
    if (given.ndim() != 1 && (given.ndim() != 2 || given.shape(0) != 1)) {
        refuse("samples has shape ",
               std::string(py::str(given.attr("shape"))),
               ", but must be those of one antenna: [n] or [1, n]");
    }
    return given;
}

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
    if (taps.ndim() > 2 || (taps.ndim() == 2 ? taps.shape(0) : 1) != mode.n_sts()) {
        refuse("taps has shape ",
               std::string(py::str(taps.attr("shape"))),
               ", but must be [",
               mode.n_sts(),
               ", delay]: a row for each transmit antenna");
    }
    const auto given = as_samples(samples);
    return to_bytes(without_gil([&, in = view(given), channel = view(taps)] {
        return receive_ideal(in, length, mode, channel, max_iterations);
    }));
}

template <typename T>
py::array_t<T> in_rows(const std::vector<T>& values, std::size_t row)
{
    const auto columns = static_cast<py::ssize_t>(row);
    return to_array(values, { static_cast<py::ssize_t>(values.size() / row), columns });
}

void bind_packet(py::module_& module)
{
    using packet = received_packet;
    py::class_<packet>(module, "ReceivedPacket", "A frame, and how it was received.")
        .def_property_readonly(
            "psdu", [](const packet& p) { return to_bytes(p.psdu); }, "With its FCS.")
        .def_readonly("fcs_ok", &packet::fcs_ok, "Of a whole A-MPDU: of all its frames.")
        .def_readonly("mode", &packet::mode, "As the headers give it.")
        .def_readonly("scrambler_seed", &packet::scrambler_seed, "1 to 127; 0 if lost.")
        .def_readonly("ampdu_index", &packet::ampdu_index, "Its place in its A-MPDU.")
        .def_readonly("ampdu_count",
                      &packet::ampdu_count,
                      "The frames found in its A-MPDU; 0 if it was not split from one.")
        .def_readonly("start", &packet::start, "The index of the packet's first sample.")
        .def_readonly("n_samples", &packet::n_samples, "How long the packet lasts.")
        .def_readonly("channel_offset",
                      &packet::channel_offset,
                      "MHz: -10 or 10 in half of a 40 MHz channel, otherwise 0.")
        .def_readonly("power", &packet::power, "dB over a sample of magnitude 1.")
        .def_readonly("snr", &packet::snr, "dB, with the noise of the whole sample rate.")
        .def_readonly("evm", &packet::evm, "dB, from the nearest ideal points.")
        .def_readonly("cfo", &packet::cfo, "The carrier's offset in Hz.")
        .def_readonly("iterations",
                      &packet::iterations,
                      "The mean for an LDPC codeword; 0 for BCC.")
        .def_property_readonly(
            "csi",
            [](const packet& p) { return in_rows(p.csi, p.csi_tones.size()); },
            "The channel's gain: complex64 [space-time stream, tone].")
        .def_property_readonly(
            "csi_tones",
            [](const packet& p) {
                return py::array_t<int>(p.csi_tones.size(), p.csi_tones.data());
            },
            "The tones of csi, in steps of 312.5 kHz from the centre.")
        .def_property_readonly(
            "constellation",
            [](const packet& p) -> py::object {
                if (p.constellation.empty()) {
                    return py::none();
                }
                return in_rows(p.constellation, p.mode.n_sd());
            },
            "complex64 [symbol, data tone] on request, once for an A-MPDU; or None.")
        .def(pickle_members(pickled("psdu", &packet::psdu),
                            pickled("fcs_ok", &packet::fcs_ok),
                            pickled("mode", &packet::mode),
                            pickled("scrambler_seed", &packet::scrambler_seed),
                            pickled("ampdu_index", &packet::ampdu_index),
                            pickled("ampdu_count", &packet::ampdu_count),
                            pickled("start", &packet::start),
                            pickled("n_samples", &packet::n_samples),
                            pickled("channel_offset", &packet::channel_offset),
                            pickled("power", &packet::power),
                            pickled("snr", &packet::snr),
                            pickled("evm", &packet::evm),
                            pickled("cfo", &packet::cfo),
                            pickled("iterations", &packet::iterations),
                            pickled("csi", &packet::csi),
                            pickled("csi_tones", &packet::csi_tones),
                            pickled("constellation", &packet::constellation)))
        .def("__repr__", [](const packet& p) {
            return py::str(
                       "<ReceivedPacket at {}: {} octets, FCS {}, SNR {:.1f} dB, {!r}>")
                .format(p.start, p.psdu.size(), p.fcs_ok ? "good" : "bad", p.snr, p.mode);
        });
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
               std::optional<double> sample_rate) {
                const auto given = as_samples(samples);
                return without_gil([&, in = view(given)] {
                    return receive(in,
                                   { width, bad, points, split, n },
                                   { sample_rate.value_or(0) });
                });
            },
            "samples"_a,
            "bandwidth"_a = 20,
            names...,
            "sample_rate"_a = py::none(),
            ("The frames in one antenna's complex samples, as a list of "
             "ReceivedPacket.\n" +
             receiver_help + sample_rate_help)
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
samples begin with the packet and have no frequency offset. taps is the channel's impulse
response, [delay] or [transmit antenna, delay], and should fit in the guard interval.)");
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
                               double offset) {
                       return std::make_unique<guarded_receiver>(
                           receiver_options{ width, bad, points, split, n },
                           stream_rates{ sample_rate.value_or(0), offset });
                   }),
                   "bandwidth"_a = 20,
                   names...,
                   "sample_rate"_a = py::none(),
                   "offset"_a = 0.0,
                   (receiver_help + sample_rate_help + R"(
offset          from the centre of the stream to that of the channel, in Hz)")
                       .c_str());
    });
    stream
        .def(
            "process",
            [](guarded_receiver& self, const py::object& samples) {
                const auto given = as_samples(samples);
                return self.use([in = view(given)](auto& s) { return s.process(in); });
            },
            "samples"_a,
            "Takes the next samples, and returns the frames that they complete.")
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

Equalised points leave by the port "constellation", on request. The block follows the tags
rx_time, rx_freq and rx_rate.)");
    with_option_names([&](const auto&... names) {
        block.def(py::init([](int width,
                              double frequency,
                              bool bad,
                              bool points,
                              bool split,
                              int n,
                              const std::string& metadata,
                              double sample_rate) {
                      return receiver::make({ width, bad, points, split, n },
                                            frequency,
                                            parse_metadata_form(metadata),
                                            sample_rate);
                  }),
                  "bandwidth"_a = 20,
                  "frequency"_a = 0.0,
                  names...,
                  "metadata"_a = "wlan",
                  "sample_rate"_a = 0.0,
                  (receiver_help + R"(
frequency       the centre of the channel in Hz, for the metadata; 0 if unknown
metadata        "wlan", or "ieee802_11" for that module's keys and no FCS
sample_rate     in Hz, or 0 for the bandwidth. Below 0.9 times that it slows the channel's
                clock, as 10e6 does for 802.11p)")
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

const binding received_packets(stage::algorithms, &bind_packet);
const binding receive_functions(stage::algorithms, &bind_functions);
const binding stream_receivers(stage::algorithms, &bind_stream);
const binding receiver_blocks(stage::blocks, &bind_receiver_block);

} // namespace
} // namespace gr::wlan::python
