// SPDX-License-Identifier: GPL-3.0-or-later

#include "burst_arguments.h"

#include <gnuradio/wlan/blocks/encoders.h>
#include <gnuradio/wlan/blocks/transmitter.h>
#include <pybind11/stl.h>

// The blocks from a PSDU to its waveform, and their base classes.

namespace gr::wlan::python {
namespace {

using namespace py::literals;

void bind_bases(py::module_& module)
{
    block_class<pdu_block, gr::block>(module, "pdu_block", R"(A block that takes PDUs.

A bad message is logged, counted, and sent out of the port "error" as it came, with the
cause under the metadata key "reason".)")
        .def("frames", &pdu_block::frames, "The PDUs accepted.")
        .def("errors", &pdu_block::errors, "The messages refused.");

    block_class<burst_source>(
        module, "burst_source", R"(A block that turns PDUs into bursts.

It has one output for each antenna. A burst's first sample has the tags packet_len and
tx_sob and one for each metadata key, such as tx_time. Its last has tx_eob.)")
        .def("level", &burst_source::level, "Each antenna's RMS amplitude.")
        .def("set_level", &burst_source::set_level, "level"_a, "From the next burst on.")
        .def("sample_rate",
             &burst_source::sample_rate,
             "In Hz, or 0 if oversample sets it.")
        .def("set_sample_rate",
             &burst_source::set_sample_rate,
             "sample_rate"_a,
             "Applies to the frames that arrive from now on.")
        .def("clamped", &burst_source::clamped, "The I and Q values that were limited.")
        .def("overflows", &burst_source::overflows, "The frames refused by a full queue.")
        .def("queued", &burst_source::queued, "The frames that wait.");
}

void bind_encoders(py::module_& module)
{
    block_class<parameter_calculator> calculator(
        module,
        "parameter_calculator",
        R"(Adds the mode and the coding parameters to a PSDU's metadata.

A metadata key named like a field of Mode overrides that field for the frame.)");
    calculator.def(py::init(&parameter_calculator::make), "mode"_a = phy_mode());
    def_mode(calculator);

    block_class<scrambler> scrambling(
        module, "scrambler", R"(Turns a PSDU into the scrambled data field, packed.

With advance_seed each frame takes the next seed. The key scrambler_seed overrides it.
A PDU that has n_bits is scrambled bit for bit, with nothing added.
degree 11 allows the seeds of EHT, up to 2047, and gives such a PDU the sequence of EHT.)");
    scrambling.def(py::init(&scrambler::make),
                   "seed"_a = default_seed,
                   "advance_seed"_a = false,
                   "degree"_a = legacy_scrambler_degree);
    def_seed(scrambling);

    block_class<ldpc_encoder>(
        module, "ldpc_encoder", R"(Shortens, encodes, punctures and repeats a data field.

It follows the parameters in the metadata. method is "auto", "1a", "1b" or "2"; all give
the same bits. Given an HT code, it instead shares any PDU's bits among as few of its
codewords as hold them, only shortens those, and writes the parameters to the metadata.)")
        .def(
            py::init([](const std::string& method, const std::optional<ldpc_code>& code) {
                return code ? ldpc_encoder::make(parse_ldpc_method(method), *code)
                            : ldpc_encoder::make(parse_ldpc_method(method));
            }),
            "method"_a = "auto",
            "code"_a = py::none());

    block_class<bcc_encoder>(
        module,
        "bcc_encoder",
        "Encodes a data field with the convolutional code, by the mode in the metadata.")
        .def(py::init(&bcc_encoder::make));
}

void bind_modulators(py::module_& module)
{
    block_class<ofdm_modulator, burst_source> modulator(
        module,
        "ofdm_modulator",
        "Turns coded bits from ldpc_encoder or bcc_encoder into tagged bursts.");
    def_burst_init<>(modulator, &ofdm_modulator::make, {});

    block_class<transmitter, burst_source> whole(
        module,
        "transmitter",
        R"(Turns PSDUs, which include their FCS, into tagged bursts.

A metadata key named like a field of Mode, or scrambler_seed, overrides the block's
setting for that frame. With advance_seed each frame takes the next seed.)");
    def_burst_init<const phy_mode&, int, bool>(whole,
                                               &transmitter::make,
                                               {},
                                               "mode"_a = phy_mode(),
                                               "seed"_a = default_seed,
                                               "advance_seed"_a = false);
    def_mode(whole);
    def_seed(whole);
}

const binding bases(stage::base_blocks, &bind_bases);
const binding encoders(stage::blocks, &bind_encoders);
const binding modulators(stage::blocks, &bind_modulators);

} // namespace
} // namespace gr::wlan::python
