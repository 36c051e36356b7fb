// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "module.h"

#include <gnuradio/wlan/blocks/burst_source.h>
#include <pybind11/stl.h>

/*! \file
 * The arguments and setters that the transmitting blocks share.
 */

namespace gr::wlan::python {

inline constexpr const char* burst_help = R"(
window        fade each symbol into the next over 100 ns
oversample    the oversampling factor: 1, 2 or 4
level         each antenna's RMS amplitude; peaks lie up to 15 dB higher
clamp         limit I and Q to +-1, past which a HackRF wraps round
lead_in       zeros ahead of each packet, inside the tagged length
tail          zeros after each packet, inside the tagged length
gap           if not 0, the exact count of zeros between two packets, those two included
stream        "burst" for a USRP or a file; for a HackRF, "continuous" (zeros while idle)
              or "padded" (each burst fills whole driver buffers)
queue_size    the frames that may wait; more go to the error port
sample_rate   in Hz, from 1 to 64 times the bandwidth, in place of oversample)";

//! Adds a constructor that gives \p make the \p Leading arguments and the burst options.
template <typename... Leading, typename Class, typename Make, typename... Names>
void def_burst_init(Class& block,
                    Make make,
                    const burst_options& usual,
                    const Names&... leading_names)
{
    using namespace py::literals;
    block.def(py::init([make](Leading... leading,
                              bool window,
                              int oversample,
                              float level,
                              bool clamp,
                              int lead_in,
                              int tail,
                              int gap,
                              const std::string& stream,
                              int queue_size,
                              std::optional<double> sample_rate) {
                  return make(leading...,
                              { { window, oversample },
                                level,
                                clamp,
                                lead_in,
                                tail,
                                gap,
                                parse_stream_mode(stream),
                                queue_size,
                                sample_rate.value_or(0) });
              }),
              leading_names...,
              "window"_a = usual.waveform.window,
              "oversample"_a = usual.waveform.oversample,
              "level"_a = usual.level,
              "clamp"_a = usual.clamp,
              "lead_in"_a = usual.lead_in,
              "tail"_a = usual.tail,
              "gap"_a = usual.gap,
              "stream"_a = "burst",
              "queue_size"_a = usual.queue_size,
              "sample_rate"_a = py::none(),
              burst_help);
}

template <typename Class>
void def_mode(Class& block)
{
    block.def("mode", &Class::type::mode, "The mode of frames that bring none.")
        .def("set_mode",
             &Class::type::set_mode,
             py::arg("mode"),
             "Applies to the frames that arrive from now on.");
}

template <typename Class>
void def_seed(Class& block)
{
    block.def("seed", &Class::type::seed, "The scrambler seed of the next frame.")
        .def("set_seed",
             &Class::type::set_seed,
             py::arg("seed"),
             "1 to 127, or in EHT to 2047.");
}

} // namespace gr::wlan::python
