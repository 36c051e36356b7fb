// SPDX-License-Identifier: GPL-3.0-or-later

#include "arrays.h"

#include "base/checks.h"

#include <gnuradio/wlan/blocks/edmg.h>
#include <gnuradio/wlan/formats/dmg/edmg_unconfirmed.h>
#include <pybind11/complex.h>
#include <pybind11/stl.h>

// EDMG-Header-A: functions and blocks.

namespace gr::wlan::python {
namespace {

using namespace py::literals;

//! What edmg_header_a() returns.
struct encoded_header {
    edmg_header_stages all;
    py::array bits;
    py::array symbols;
};

edmg_mode make_edmg_mode(const std::string& phy, int ncb, int nsts)
{
    const edmg_mode mode{ parse_edmg_phy(phy), ncb, nsts };
    mode.validate();
    return mode;
}

packed_bits as_header(const py::object& bits)
{
    const auto given = as_octets(bits, "bits");
    const bool is_bytes =
        py::isinstance<py::bytes>(bits) || py::isinstance<py::bytearray>(bits);
    if (is_bytes && given.size() == edmg_header_bits / 8) {
        return { { given.data(), given.data() + given.size() }, edmg_header_bits };
    }
    if (given.size() != edmg_header_bits) {
        refuse("the header has ",
               given.size(),
               " values, but must be 112 bits, or a bytes object of 14");
    }
    return pack_bits(view(given));
}

array<gr_complex> as_complex(const py::object& values, const char* name, int max_axes)
{
    auto converted = array<gr_complex>::ensure(values);
    if (!converted || converted.size() == 0 || converted.ndim() < 1 ||
        converted.ndim() > max_axes) {
        refuse(name, " must be an array of numbers with 1 to ", max_axes, " axes");
    }
    return converted;
}

edmg_chips as_chips(const py::object& values, const char* name)
{
    const auto chips = as_complex(values, name, 2);
    const py::ssize_t size = chips.shape(chips.ndim() - 1);
    edmg_chips rows;
    for (py::ssize_t first = 0; first < chips.size(); first += size) {
        rows.emplace_back(chips.data() + first, chips.data() + first + size);
    }
    return rows;
}

edmg_guard_options as_guard_options(const py::object& guards, const py::object& trailing)
{
    edmg_guard_options options;
    if (!guards.is_none()) {
        options.guards = as_chips(guards, "guards");
    }
    if (py::isinstance<py::sequence>(trailing)) {
        options.trailing_chips = as_chips(trailing, "trailing_guard");
    } else if (!trailing.is_none() && !trailing.equal(py::bool_(py::bool_(trailing)))) {
        refuse("trailing_guard must be True, False or the guard's chips");
    }
    options.trailing_guard = !options.trailing_chips.empty() || py::bool_(trailing);
    return options;
}

std::vector<gr_complex> as_pilots(const py::object& values)
{
    if (values.is_none()) {
        return {};
    }
    const auto pilots = as_complex(values, "pilots", 3);
    const py::ssize_t axes = pilots.ndim();
    if (axes > 1 && (pilots.shape(axes - 1) != edmg_ofdm_modulator::n_pilots ||
                     pilots.shape(axes - 2) != 2)) {
        refuse("pilots must have the shape [16], [2, 16] or [nsts, 2, 16]");
    }
    return { pilots.data(), pilots.data() + pilots.size() };
}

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

edmg_fields as_edmg_fields(const py::dict& fields)
{
    edmg_fields values;
    for (const auto& [key, value] : fields) {
        const auto name = key.cast<std::string>();
        try {
            values[name] = value.cast<std::int64_t>();
        } catch (const std::exception&) {
            refuse(name, " is ", std::string(py::repr(value)), ", which fits no field");
        }
    }
    return values;
}

py::array pack_named_fields(const py::kwargs& fields)
{
    return unpacked(edmg_pack_fields(as_edmg_fields(fields)));
}

//! For a block, where None leaves a field to its default.
edmg_fields as_edmg_settings(const py::dict& fields)
{
    const py::dict named;
    for (const auto& [key, value] : fields) {
        if (!value.is_none()) {
            named[key] = value;
        }
    }
    return as_edmg_fields(named);
}

py::dict unpack_named_fields(const py::object& bits)
{
    const edmg_fields values = edmg_unpack_fields(as_header(bits));
    py::dict named;
    for (const edmg_field& field : edmg_field_layout()) {
        named[field.name] = values.at(field.name);
    }
    return named;
}

std::vector<float> as_header_soft_bits(const py::object& values, const edmg_mode& mode)
{
    const py::array given = py::array::ensure(values);
    const char kind = given ? given.dtype().kind() : 'O';
    if (kind == 'c') {
        return edmg_demodulate(view(array<gr_complex>(given)), mode);
    }
    if (std::string_view("buif").find(kind) == std::string_view::npos) {
        refuse("values must be an array of soft bits, hard bits or complex symbols");
    }
    const array<float> reals(given);
    std::vector<float> soft(reals.data(), reals.data() + reals.size());
    if (kind == 'b' || kind == 'u') {
        for (float& value : soft) {
            if (value > 1) {
                refuse(
                    "values holds ", value, ", but unsigned values must be bits, 0 or 1");
            }
            value = 2 * value - 1;
        }
    }
    return soft;
}

void bind_edmg_decoding(py::module_& module)
{
    using result = edmg_header_result;
    py::class_<result>(module, "EdmgHeaderResult", "What edmg_header_a_decode() found.")
        .def_readonly("ok", &result::ok, "Whether the HCS is right.")
        .def_property_readonly(
            "bits",
            [](const result& r) { return unpacked(r.bits); },
            "The 112 bits. On failure, the best guess.")
        .def_readonly("state", &result::state, "The data scrambler's, after the header.")
        .def("__bool__", [](const result& r) { return r.ok; })
        .def("__repr__", [](const result& r) {
            return py::str("EdmgHeaderResult(ok={}, state={})").format(r.ok, r.state);
        });

    module.def(
        "edmg_header_a_decode",
        [](const py::object& values,
           int state,
           const std::string& phy,
           int ncb,
           int nsts,
           int max_iterations,
           const std::string& algorithm) {
            const edmg_mode mode = make_edmg_mode(phy, ncb, nsts);
            return without_gil([&, soft = as_header_soft_bits(values, mode)] {
                return edmg_header_a_decoder(
                           { max_iterations, parse_ldpc_algorithm(algorithm) })
                    .decode(soft, state, mode);
            });
        },
        "values"_a,
        "state"_a,
        "phy"_a = "sc",
        "ncb"_a = 1,
        "nsts"_a = 1,
        "max_iterations"_a = ldpc_decoder_options{}.max_iterations,
        "algorithm"_a = "min_sum",
        R"(Undoes edmg_header_a(), adding up all copies and streams: .ok, .bits and .state.

values is shaped like its .symbols if complex, and they must be equalised. Otherwise it is
shaped like its .bits: soft values, positive for 1, or hard bits if uint8 or bool. state
is the one that the encoder was given. The last two are as for LdpcCode.decode().)");
}

void bind_edmg_encoding(py::module_& module)
{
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
mask's polynomial and start are those of Header-B. No USRP or HackRF reaches the 1.76 GHz
chip rate: the symbols serve simulation, FPGA checks and time-scaled transmission.)");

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
}

void bind_edmg_unconfirmed(py::module_& module)
{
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
    module.def("edmg_pack_fields",
               &pack_named_fields,
               R"(The 112 bits of a single-user header, from fields given by keyword.

Each value is sent as it is, except n_ss, which counts streams from 1. Fields left out
are sent as zero. edmg_field_layout() has the names, and marks the unconfirmed ones.)");
    module.def(
        "edmg_unpack_fields",
        &unpack_named_fields,
        "bits"_a,
        "The fields of a single-user header as a dict: edmg_pack_fields() undone.");
    module.def(
        "edmg_field_layout",
        [] {
            py::dict layout;
            for (const edmg_field& field : edmg_field_layout()) {
                layout[field.name] = py::dict("start"_a = field.start,
                                              "width"_a = field.width,
                                              "sources"_a = field.sources);
            }
            return layout;
        },
        R"(For each single-user field, a dict of its start, width and sources.

sources counts the independent sources for its position: 0 means unconfirmed.)");
}

const binding edmg_functions(stage::algorithms, [](py::module_& module) {
    bind_edmg_encoding(module);
    bind_edmg_decoding(module);
    bind_edmg_unconfirmed(module);
});

edmg_header_encoder::sptr make_header_encoder(int state,
                                              const std::string& phy,
                                              int ncb,
                                              int nsts,
                                              const std::string& output,
                                              bool chain,
                                              bool stages,
                                              const py::object& guards,
                                              const py::object& trailing_guard,
                                              const py::object& pilots,
                                              int prefix,
                                              const std::optional<py::dict>& fields,
                                              bool psdu_input)
{
    return edmg_header_encoder::make(
        state,
        make_edmg_mode(phy, ncb, nsts),
        { parse_edmg_output(output),
          chain,
          stages,
          as_guard_options(guards, trailing_guard),
          as_pilots(pilots),
          prefix,
          fields ? std::optional(as_edmg_settings(*fields)) : std::nullopt,
          psdu_input });
}

const binding edmg_blocks(stage::blocks, [](py::module_& module) {
    block_class<edmg_header_block>(module, "edmg_header_block", R"(An EDMG-Header-A block.

The metadata keys phy, ncb, nsts and scrambler_seed override the settings for one header.
On the way out, scrambler_state holds the state after it. With chain, the state runs on to
the next header, over the n_data_bits scrambled bits that the metadata puts between.)")
        .def("state", &edmg_header_block::state, "The state at the next header.")
        .def("set_state", &edmg_header_block::set_state, "state"_a, "1 to 127.");

    block_class<edmg_header_encoder, edmg_header_block>(
        module,
        "edmg_header_encoder",
        "Encodes a header as edmg_header_a() does. One PDU holds the streams in turn.")
        .def(py::init(&make_header_encoder),
             "state"_a = default_seed,
             "phy"_a = "sc",
             "ncb"_a = 1,
             "nsts"_a = 1,
             "output"_a = "bits",
             "chain"_a = false,
             "stages"_a = false,
             "guards"_a = py::none(),
             "trailing_guard"_a = false,
             "pilots"_a = py::none(),
             "prefix"_a = edmg_ofdm_modulator::short_prefix,
             "fields"_a = py::none(),
             "psdu_input"_a = false,
             R"(
output      "bits" (packed), "symbols", or "samples": for OFDM, as from edmg_ofdm_samples()
stages      add each stage to the metadata, packed, as stage_data and so on
fields      a dict as for edmg_pack_fields(); an empty PDU then asks for this header, and
            metadata keys override its fields. A PDU of 14 octets is a packed header.
psdu_input  each PDU is instead the PSDU that follows the header, and gives psdu_length)")
        .def(
            "set_fields",
            [](edmg_header_encoder& block, const py::dict& fields) {
                block.set_fields(as_edmg_settings(fields));
            },
            "fields"_a,
            "Replaces all the fields, from the next header on.");

    block_class<edmg_header_decoder, edmg_header_block>(
        module,
        "edmg_header_decoder",
        "Decodes soft bits or symbols to 14 octets. A failure leaves by the error port.")
        .def(py::init(
                 [](int state, const std::string& phy, int ncb, int nsts, bool chain) {
                     return edmg_header_decoder::make(
                         state, make_edmg_mode(phy, ncb, nsts), chain);
                 }),
             "state"_a = default_seed,
             "phy"_a = "sc",
             "ncb"_a = 1,
             "nsts"_a = 1,
             "chain"_a = false,
             "The arguments are the encoder's.");
});

} // namespace
} // namespace gr::wlan::python
