// SPDX-License-Identifier: GPL-3.0-or-later

#include "arrays.h"

#include "base/checks.h"

#include <gnuradio/wlan/blocks/pcap_sink.h>
#include <gnuradio/wlan/capture/resampler.h>
#include <gnuradio/wlan/coding/crc.h>
#include <pybind11/complex.h>
#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

// Captures and recordings: the pcap classes, the block pcap_sink, and Resampler.

namespace gr::wlan::python {
namespace {

using namespace py::literals;

// NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 fixes the signature.
void raise_os_error(std::exception_ptr thrown)
{
    try {
        if (thrown) {
            std::rethrow_exception(thrown);
        }
    } catch (const std::filesystem::filesystem_error& error) {
        errno = error.code().value();
        PyErr_SetFromErrnoWithFilename(PyExc_OSError, error.path1().c_str());
    }
}

captured_frame make_captured_frame(const py::object& octets,
                                   bool has_fcs,
                                   std::int64_t time_ns,
                                   const std::optional<phy_mode>& mode,
                                   double frequency,
                                   std::optional<double> snr,
                                   std::optional<std::uint32_t> ampdu_reference,
                                   bool ampdu_last,
                                   int clock_divider)
{
    const auto given = as_octets(octets, "octets");
    const span<const std::uint8_t> frame = view(given);
    check_range("the frame's length", frame.size(), 1, pcap_writer::max_psdu_size);
    return { { frame.begin(), frame.end() },
             time_ns,
             { has_fcs,
               has_fcs && !fcs_ok(frame),
               false,
               mode,
               clock_divider,
               frequency,
               snr,
               ampdu_reference,
               ampdu_last } };
}

void bind_captured_frame(py::module_& module)
{
    py::class_<captured_frame> frame(
        module, "CapturedFrame", "A frame in a capture, with what radiotap says of it.");
    frame
        .def(py::init(&make_captured_frame),
             "octets"_a,
             "has_fcs"_a = true,
             "time_ns"_a = 0,
             "mode"_a = py::none(),
             "frequency"_a = 0.0,
             "snr"_a = py::none(),
             "ampdu_reference"_a = py::none(),
             "ampdu_last"_a = false,
             "clock_divider"_a = 1,
             "The arguments are the attributes of the same names.")
        .def_property_readonly(
            "octets",
            [](const captured_frame& f) { return to_bytes(f.octets); },
            "The frame as captured, without radiotap header or padding.")
        .def_property_readonly(
            "psdu",
            [](const captured_frame& f) { return to_bytes(f.psdu()); },
            "The frame as it was sent: an FCS that the capture left out is put back.")
        .def_readonly("time_ns", &captured_frame::time_ns, "Nanoseconds since 1970.");

    const auto radio_field = [&](const char* name, auto field, const char* help) {
        frame.def_property_readonly(
            name, [field](const captured_frame& f) { return f.radio.*field; }, help);
    };
    using fields = radiotap_fields;
    radio_field("has_fcs", &fields::has_fcs, "Whether octets ends in the FCS.");
    radio_field("bad_fcs", &fields::bad_fcs, "Whether the frame failed its FCS check.");
    radio_field("mode", &fields::mode, "None if it is unknown, or none of ours.");
    radio_field("frequency", &fields::frequency, "Hz, or 0 if unknown.");
    radio_field("snr", &fields::snr, "dB, or None.");
    radio_field("ampdu_reference",
                &fields::ampdu_reference,
                "A number that the frames of an A-MPDU share, or None.");
    radio_field("ampdu_last", &fields::ampdu_last, "Whether it ends its A-MPDU.");
    radio_field("clock_divider",
                &fields::clock_divider,
                "2 for a channel of 10 MHz, 4 for one of 5 MHz, and otherwise 1.");
}

void bind_pcap_reader(py::module_& module)
{
    py::class_<pcap_reader>(
        module, "PcapReader", R"(Iterates over the CapturedFrames of a pcap or pcapng.

The link type is 802.11: bare, or with radiotap, PPI, Prism or AVS. Records that hold no
whole frame are counted and skipped.)")
        .def(py::init<const std::filesystem::path&>(), "path"_a, "Opens the file.")
        .def("__iter__", [](const py::object& self) { return self; })
        .def("__next__",
             [](pcap_reader& reader) {
                 std::optional<captured_frame> frame = reader.next();
                 if (!frame) {
                     throw py::stop_iteration();
                 }
                 return std::move(*frame);
             })
        .def_property_readonly("records", &pcap_reader::records, "The records read.")
        .def_property_readonly(
            "snapped", &pcap_reader::snapped, "Those cut short by the snapshot length.")
        .def_property_readonly(
            "damaged", &pcap_reader::damaged, "Those with a damaged header, or no frame.")
        .def_property_readonly(
            "foreign", &pcap_reader::foreign, "Those of other networks than 802.11.")
        .def_property_readonly(
            "cut_off", &pcap_reader::cut_off, "Whether the file ended inside a record.");
}

void bind_pcap_writer(py::module_& module)
{
    const py::call_guard<py::gil_scoped_release> released;
    py::class_<pcap_writer>(
        module, "PcapWriter", R"(Writes a pcap with radiotap, to a file or a named pipe.

A file is complete after every write, and needs no closing. A pipe never holds the writer
up: the newest 16 MiB wait for a reader that is absent or slow.)")
        .def(py::init<const std::filesystem::path&>(), "path"_a, "Replaces any file.")
        .def("write", &pcap_writer::write, "frame"_a, "Adds a CapturedFrame.")
        .def("flush",
             &pcap_writer::flush,
             released,
             "Waits until a pipe has taken every frame, or nothing for a second.")
        .def_property_readonly(
            "dropped", &pcap_writer::dropped, "The frames that found no reader.")
        .def_static(
            "header",
            [] { return to_bytes(pcap_writer::header()); },
            "The bytes that start a capture, for a stream of your own.")
        .def_static(
            "record",
            [](const captured_frame& f) { return to_bytes(pcap_writer::record(f)); },
            "frame"_a,
            "The bytes for one CapturedFrame, for a stream of your own.");
}

//! Python threads may share one, and they run side by side without the GIL.
struct guarded_resampler : resampler {
    using resampler::resampler;

    template <typename Work>
    py::array_t<gr_complex> use(const Work& work)
    {
        std::vector<gr_complex> output = without_gil([&] {
            const std::lock_guard lock(guard);
            return work();
        });
        const auto size = static_cast<py::ssize_t>(output.size());
        return to_array(std::move(output), { size });
    }

    std::mutex guard;
};

void bind_resampler(py::module_& module)
{
    py::class_<guarded_resampler>(
        module, "Resampler", R"(Brings one channel of a recording to the receiver's rate.

Output sample n lies at input sample n * step, however the input is cut into pieces.)")
        .def(py::init<double, double, double>(),
             "rate_in"_a,
             "rate_out"_a,
             "offset"_a = 0.0,
             "In hertz. offset is from the recording's centre to the channel's.")
        .def_readonly_static("min_step", &resampler::min_step, "The least step allowed.")
        .def_property_readonly(
            "step",
            [](const guarded_resampler& self) { return self.step(); },
            "rate_in / rate_out.")
        .def(
            "process",
            [](guarded_resampler& self, const array<gr_complex>& samples) {
                if (samples.ndim() != 1) {
                    refuse("samples has ", samples.ndim(), " axes, but must have 1");
                }
                return self.use([&, in = view(samples)] { return self.process(in); });
            },
            "samples"_a,
            "Takes the next complex samples, and returns the output that they complete.")
        .def(
            "flush",
            [](guarded_resampler& self) {
                return self.use([&] { return self.flush(); });
            },
            "Returns the rest of the output, and is then ready for another recording.");
}

void bind_pcap_sink(py::module_& module)
{
    block_class<pcap_sink>(
        module, "pcap_sink", R"(Writes frames for Wireshark, to a file or a named pipe.

The radiotap header comes from the receiver's metadata. A frame's time is its rx_time, or
else the computer's. wall_clock shifts every rx_time so that the first is the computer's
time. A frame that cannot be written, as on a full disk, goes to the error port.)")
        .def(py::init(&pcap_sink::make), "path"_a, "wall_clock"_a = false)
        .def("dropped", &pcap_sink::dropped, "The frames that found no reader.");
}

const binding captures(stage::algorithms, [](py::module_& module) {
    py::register_local_exception_translator(&raise_os_error);
    bind_captured_frame(module);
    bind_pcap_reader(module);
    bind_pcap_writer(module);
    bind_resampler(module);
});
const binding capture_blocks(stage::blocks, &bind_pcap_sink);

} // namespace
} // namespace gr::wlan::python
