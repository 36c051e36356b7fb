// SPDX-License-Identifier: GPL-3.0-or-later
#include "edmg_arguments.h"

#include "base/checks.h"

#include <gnuradio/wlan/coding/scrambler.h>

// Encoding and modulating EDMG-Header-A.

namespace gr::wlan::python {
namespace {

using namespace py::literals;

//! What edmg_header_a() returns.
struct encoded_header {
    edmg_header_stages all;
    py::array bits;
    py::array symbols;
};

encoded_header with_symbols(edmg_header_stages all,
                            const edmg_mode& mode,
                            const edmg_guard_options& guards)
{
    const bool sc = mode.phy == edmg_phy::sc;
    if (!sc && (guards.trailing_guard || !guards.guards.empty())) {
        refuse("guards and trailing_guard are for phy=\"sc\"; OFDM has a cyclic prefix");
    }
    std::vector<gr_complex> symbols = edmg_modulate(all.coded, mode, guards);
    const shape axes =
        sc ? shape{ mode.nsts, static_cast<py::ssize_t>(symbols.size() / mode.nsts) }
           : shape{ mode.nsts, 2, mode.n_sd() };
    auto bits = to_array(unpack_bits(all.coded), { mode.nsts, 2, mode.block_bits() });
    return { std::move(all), std::move(bits), to_array(std::move(symbols), axes) };
}

py::dict edmg_stage_dict(const encoded_header& header)
{
    py::dict named;
    for (const auto& [name, bits] : header.all.named()) {
        named[name] = unpacked(bits);
    }
    return named;
}

py::array ofdm_samples(const py::object& tones, const py::object& pilots, int prefix)
{
    const auto given = as_complex(tones, "tones", 3);
    if (given.ndim() != 3 || given.shape(1) != 2 ||
        given.shape(2) != edmg_ofdm_modulator::n_data_tones) {
        refuse(
            "tones must have the shape [nsts, 2, 336]: samples are known for ncb=1 only");
    }
    const edmg_mode mode{ edmg_phy::ofdm, 1, static_cast<int>(given.shape(0)) };
    auto samples = without_gil([&, in = view(given), values = as_pilots(pilots)] {
        return edmg_ofdm_modulator(values, prefix).modulate(in, mode);
    });
    const auto size = static_cast<py::ssize_t>(samples.size() / mode.nsts);
    return to_array(std::move(samples), { mode.nsts, size });
}

py::array guard_array(int ncb, int nsts)
{
    std::vector<gr_complex> chips;
    for (const auto& row : edmg_guards(ncb, nsts)) {
        chips.insert(chips.end(), row.begin(), row.end());
    }
    return to_array(std::move(chips), { nsts, 64 * ncb });
}

const binding edmg_encoding(stage::algorithms, [](py::module_& module) {
    py::class_<encoded_header>(module, "EdmgHeader", "An encoded EDMG-Header-A.")
        .def_readonly("bits", &encoded_header::bits, "Coded bits: [nsts, 2, block size].")
        .def_readonly("symbols",
                      &encoded_header::symbols,
                      "SC: [nsts, chips], guards included. OFDM: tones [nsts, 2, NSD].")
        .def_property_readonly(
            "state",
            [](const encoded_header& h) { return h.all.state; },
            "The data scrambler's state after the header.")
        .def_property_readonly("stages",
                               &edmg_stage_dict,
                               R"(Every stage, in order, as a dict of unpacked bits.

data       the header and its HCS
scrambled  the same after the data scrambler: bq
shortened  for each half, its 64 bits and 440 zeros
encoded    for each half, a codeword of 672 bits
copies     c1 and c2
blocks     cb1 and cb2
repeated   cb1 and cb2 for each stream
coded      the same after the mask)")
        .def("__repr__", [](const encoded_header& h) {
            return py::str("EdmgHeader(bits {}, symbols {}, state={})")
                .format(h.bits.attr("shape"), h.symbols.attr("shape"), h.all.state);
        });

    module.def(
        "edmg_header_a",
        [](const py::object& bits,
           int state,
           const std::string& phy,
           int ncb,
           int nsts,
           const py::object& guards,
           const py::object& trailing_guard) {
            const edmg_mode mode = make_edmg_mode(phy, ncb, nsts);
            return with_symbols(edmg_header_a(as_header(bits), state, mode),
                                mode,
                                as_guard_options(guards, trailing_guard));
        },
        "bits"_a,
        "state"_a,
        "phy"_a = "sc",
        "ncb"_a = 1,
        "nsts"_a = 1,
        "guards"_a = py::none(),
        "trailing_guard"_a = false,
        R"(EDMG-Header-A for the second or a later PPDU of an A-PPDU (IEEE 802.11-17/1678r0).

bits            112 bits, or 14 bytes; the HCS is added
state           the data scrambler's, 1 to 127, after the data field before
phy, ncb, nsts  "sc" or "ofdm", 1 to 4 bonded channels, 1 to 8 streams
guards          SC: chips before the pi/2 rotation, [64 ncb] or [nsts, 64 ncb]
trailing_guard  SC: True to close each stream with its guard, or chips of any length

Returns .bits, .symbols, .state and .stages. Unconfirmed: whether 802.11ay-2021 kept this
procedure, the trailing guard's length, and the guards that edmg_guards() names. The
mask's polynomial and start are those of Header-B.

The 1.76 GHz chip rate exceeds the bandwidth of a USRP or a HackRF: the X440 samples that
fast, but passes 1.6 GHz. The symbols serve simulation, FPGA checks and time-scaled sending.)");

    module.def(
        "edmg_first_header_a",
        [](const py::object& bits, int state, const py::object& trailing_guard) {
            return with_symbols(edmg_first_header_a(as_header(bits), state),
                                {},
                                as_guard_options(py::none(), trailing_guard));
        },
        "bits"_a,
        "state"_a,
        "trailing_guard"_a = false,
        R"(EDMG-Header-A for the first PPDU. The whole procedure is unconfirmed.

state is the scrambler's after the legacy header. The result is like edmg_header_a()'s,
with one SC stream for one 2.16 GHz channel. Multi-user, OFDM, bonded and multi-stream
PPDUs have the trailing guard.)");
    module.def(
        "edmg_ofdm_samples",
        &ofdm_samples,
        "tones"_a,
        "pilots"_a = py::none(),
        "prefix"_a = edmg_ofdm_modulator::short_prefix,
        R"(The .symbols of an OFDM header at NCB 1 in time: [nsts, 2 (prefix + 512)].

pilots is [16], [2, 16] or [nsts, 2, 16], lowest frequency first. The EDMG values are not
known, so by default the DMG pilots stand in. prefix is 48, 96 or 192 samples at
2.64 GS/s; that the header takes the data field's is unconfirmed.)");
    module.def("edmg_guards",
               &guard_array,
               "ncb"_a = 1,
               "nsts"_a = 1,
               R"(The built-in SC guards before the pi/2 rotation: [nsts, 64 ncb].

The chips are unconfirmed for streams 5 to 8 at NCB 1 and for all at NCB 3, and so is the
use of these Golay sequences as the guard at any NCB above 1.)");
    module.def(
        "edmg_pn_sequence",
        [](int n_bits) {
            check_range("n_bits", n_bits, 0, 1 << 24);
            return unpacked(edmg_pn_sequence(n_bits));
        },
        "n_bits"_a,
        "The x^7 + x + 1 sequence from all ones, which masks a header from its 225th "
        "bit.");
    module.def("advance_scrambler",
               &advance_scrambler,
               "state"_a,
               "n_bits"_a,
               "degree"_a = legacy_scrambler_degree,
               "The data scrambler's state after n_bits more bits. Negative steps back.");
});

} // namespace
} // namespace gr::wlan::python
