// SPDX-License-Identifier: GPL-3.0-or-later

#include "arrays.h"

#include <gnuradio/wlan/formats/data_encoder.h>
#include <gnuradio/wlan/transmit/resampling_modulator.h>
#include <gnuradio/wlan/vector_path.h>
#include <pybind11/complex.h>
#include <pybind11/stl.h>

// The numpy functions from a PSDU to its waveform.

namespace gr::wlan::python {
namespace {

using namespace py::literals;
using bit_array = py::array_t<std::uint8_t>;
using sample_array = py::array_t<std::complex<float>>;

bit_array scramble_bits(const py::object& bits, int seed, int degree)
{
    const auto given = as_octets(bits, "bits");
    const auto scrambled = [&, in = view(given)] {
        packed_bits packed = pack_bits(in);
        scramble(packed, packed.octets.data(), seed, degree);
        return unpack_bits(packed);
    };
    return to_array(without_gil(scrambled), { given.size() });
}

bit_array convolve(const py::object& bits, const std::string& rate)
{
    const packed_bits input = as_bits(bits, "bits");
    packed_bits coded;
    without_gil([&] { bcc_encode(input, code_rate::parse(rate), coded); });
    return unpacked(coded);
}

bit_array encode(const py::object& psdu, const phy_mode& mode, int seed)
{
    const auto octets = as_octets(psdu, "psdu");
    data_encoder encoder;
    return unpacked(without_gil(
        [&, in = view(octets)]() -> bit_view { return encoder.encode(in, mode, seed); }));
}

py::dict stages(const py::object& psdu, const phy_mode& mode, int seed)
{
    const auto octets = as_octets(psdu, "psdu");
    const data_stages all = without_gil(
        [&, in = view(octets)] { return data_encoder().stages(in, mode, seed); });
    py::dict named("data"_a = unpacked(all.data),
                   "scrambled"_a = unpacked(all.scrambled));
    if (mode.coding == fec_coding::ldpc) {
        named["shortened"] = unpacked(all.shortened);
    }
    named["encoded"] = unpacked(all.encoded);
    named["coded"] = unpacked(all.coded);
    return named;
}

sample_array map_points(const py::object& coded, const phy_mode& mode)
{
    const packed_bits bits = as_bits(coded, "coded");
    const auto n_sym = static_cast<py::ssize_t>(bits.size / mode.n_cbps());
    auto points = ppdu_modulator::points(bits, mode);
    // DCM has two tones for each of its N_SD points.
    const auto in_row = static_cast<py::ssize_t>(points.size()) / mode.n_ss();
    const py::ssize_t n_tones = n_sym == 0 ? mode.n_sd() : in_row / n_sym;
    return to_array(std::move(points), { mode.n_ss(), n_sym, n_tones });
}

sample_array transmit_psdu(const py::object& psdu,
                           const phy_mode& mode,
                           int seed,
                           bool window,
                           int oversample,
                           std::optional<double> sample_rate)
{
    const auto octets = as_octets(psdu, "psdu");
    auto samples = without_gil([&, in = view(octets)] {
        return transmit(in, mode, seed, { window, oversample }, sample_rate.value_or(0));
    });
    const auto size = static_cast<py::ssize_t>(samples.size() / mode.n_sts());
    return to_array(std::move(samples), { mode.n_sts(), size });
}

void bind_coding(py::module_& module)
{
    module.def(
        "scramble",
        &scramble_bits,
        "bits"_a,
        "seed"_a = default_seed,
        "degree"_a = legacy_scrambler_degree,
        R"(Scrambles or descrambles unpacked bits. seed is 1 to 127, bit 0 being x1.

With degree 11 it is the scrambler of EHT, x^11 + x^9 + 1, whose seeds go up to 2047.)");
    module.def(
        "bcc_encode",
        &convolve,
        "bits"_a,
        "rate"_a = "1/2",
        "The convolutional code on unpacked bits, from state zero. No tail is added.");
    module.def("ldpc_parameters",
               &ldpc_parameters::from_mode,
               "length"_a,
               "mode"_a,
               "The LDPC parameters for a PSDU of length octets.");
    module.def("encode",
               &encode,
               "psdu"_a,
               "mode"_a,
               "seed"_a = default_seed,
               R"(The data field's coded bits, unpacked, before stream parsing.

The PSDU includes its FCS. Where BCC has two encoders, their bits alternate in the turns
in which the stream parser takes them.)");
    module.def("stages",
               &stages,
               "psdu"_a,
               "mode"_a,
               "seed"_a = default_seed,
               R"(Every stage of encode(), in order, as a dict of unpacked bits.

data       SERVICE and the PSDU; with BCC also tail and pad bits
scrambled  the same after the scrambler, the BCC tail cleared
shortened  LDPC only: k bits for each codeword, shortening zeros included
encoded    n bits for each codeword, or each BCC encoder's output at rate 1/2
coded      after puncturing and repetition, and in HE and EHT post-FEC padding)");
}

void bind_waveform(py::module_& module)
{
    module.def("map_points",
               &map_points,
               "coded"_a,
               "mode"_a,
               R"(The constellation points for the result of encode().

The shape is [stream, symbol, data tone], after stream parsing and interleaving.)");
    module.def(
        "transmit",
        &transmit_psdu,
        "psdu"_a,
        "mode"_a,
        "seed"_a = default_seed,
        "window"_a = true,
        "oversample"_a = 1,
        "sample_rate"_a = py::none(),
        R"(The waveform of a PSDU: complex64 [antenna, sample], of total mean power 1.

The PSDU includes its FCS. The sample rate is mode.bandwidth times oversample (1, 2 or 4)
MS/s, or else sample_rate: any rate in Hz from 1 to 64 times the bandwidth. window fades
each symbol into the next over 100 ns, which adds one sample at 20 MS/s.
Peaks lie up to 15 dB above the mean, so scale down for a radio.)");
    module.def(
        "waveform_size",
        [](std::int64_t length,
           const phy_mode& mode,
           bool window,
           int oversample,
           std::optional<double> sample_rate) {
            return waveform_size(
                length, mode, { window, oversample }, sample_rate.value_or(0));
        },
        "length"_a,
        "mode"_a,
        "window"_a = true,
        "oversample"_a = 1,
        "sample_rate"_a = py::none(),
        R"(The samples that transmit() gives each antenna for a PSDU of length octets.

Like transmit(), it refuses a packet that outlasts the 5484 us that L-SIG can announce.)");
}

const binding functions(stage::algorithms, [](py::module_& module) {
    bind_coding(module);
    bind_waveform(module);
    module.def(
        "vector_path",
        &vector_path,
        R"(The instruction set in use: "avx512", "avx2", "sse4", "neon" or "plain".)");
    module.def(
        "vector_paths", &vector_paths, "The paths that this CPU runs, best first.");
    module.def("set_vector_path",
               &set_vector_path,
               "name"_a,
               "Chooses one of vector_paths() for the process. All give the same bits.");
});

} // namespace
} // namespace gr::wlan::python
