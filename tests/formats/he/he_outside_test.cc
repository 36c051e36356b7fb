// SPDX-License-Identifier: GPL-3.0-or-later

#include "formats/eht/eht_sig.h"
#include "formats/he/he_mu.h"
#include "formats/he/he_su.h"
#include "formats/he/he_training.h"
#include "kernels/bits.h"
#include "support/testing.h"
#include "transmit/plan_modulator.h"

#include <gnuradio/wlan/formats/data_encoder.h>

// HE and EHT against the standards' tables and other people's waveforms.

namespace gr::wlan::test {
namespace {

std::vector<json> he_files(const std::string& prefix)
{
    static const json all = json::load(outside_file("he/expected.json"));
    std::vector<json> chosen;
    for (const json& file : all.items()) {
        if (file["file"].text().rfind(prefix, 0) == 0) {
            chosen.push_back(file);
        }
    }
    return chosen;
}

phy_mode stated_mode(const json& packet)
{
    const bool is_eht = packet.has("u_sig");
    phy_mode mode{ is_eht ? ppdu_format::eht : ppdu_format::he,
                   packet["mcs"].integer(),
                   packet["bandwidth"].integer() };
    mode.streams = packet["n_ss"].integer();
    mode.guard_ns = packet["guard_ns"].integer();
    mode.ltf = packet["ltf"].integer();
    mode.midamble = is_eht ? 0 : packet["midamble"].integer();
    mode.bss_color = packet["bss_color"].integer();
    mode.uplink = packet["uplink"].integer() == 1;
    mode.padding_us = packet["pe_us"].integer() == 0 ? 0 : is_eht ? 20 : 16;
    mode.aggregation = true;
    return mode;
}

octets block_bits(std::uint64_t bits)
{
    return unpack_bits(signal_blocks().add(bits, 42).bits());
}

//! Those samples that the sender's window and free choices do not touch.
std::vector<bool> comparable(const packet_plan& plan, int oversample, int window_reach)
{
    const auto at = [&](int ns) { return samples_in(ns, plan.bandwidth * oversample); };
    std::vector<bool> kept(at(plan.duration_ns()) + window_reach, true);
    const auto drop = [&](int first, int end) {
        std::fill(kept.begin() + std::max(0, first), kept.begin() + end, false);
    };
    int end_ns = plan.duration_ns();
    for (const packet_field& field : plan.fields) {
        for (int symbol = 0; symbol < field.n_symbols && window_reach > 0; ++symbol) {
            const int start = at(field.start_ns + symbol * field.symbol_ns);
            drop(start - window_reach + 1, start + window_reach);
        }
        if (std::string(field.name) == "EHT-SIG") { // Half of it is free.
            drop(at(field.start_ns), at(field.end_ns()));
        }
        end_ns = field.kind == field_kind::extension ? field.start_ns : end_ns;
    }
    drop(0, at(200));
    kept.resize(at(end_ns - 100));
    return kept;
}

void expect_same_waveform(const json& file)
{
    SCOPED_TRACE(file["file"].text());
    const json stated = file["packets"].items().at(0);
    const phy_mode mode = stated_mode(stated);
    const octets psdu = stated["psdu_hex"].hex();
    const int length =
        stated[stated.has("apep_length") ? "apep_length" : "length"].integer();
    he_packet packet = he_packet::for_data({ mode }, { &length, 1 });
    packet.txop = stated["txop"].integer();
    EXPECT_EQ(packet.extension_ns, 1000 * stated["pe_us"].integer());
    const bool is_eht = mode.format == ppdu_format::eht;
    if (is_eht) {
        EXPECT_EQ(block_bits(u_sig_bits(packet, 2)), stated["u_sig"].bits());
        EXPECT_EQ(block_bits(eht_sig_bits(packet)), stated["eht_sig"].bits());
    } else {
        EXPECT_EQ(block_bits(su_sig_a_bits(packet)), stated["sig_a"].bits());
    }
    const packet_plan plan = is_eht ? eht_plan(packet, 2) : su_plan(packet);
    EXPECT_EQ(plan.l_length, stated["l_length"].integer());
    const data_sizes& sizes = plan.users[0].sizes;
    ASSERT_EQ(sizes.psdu_length, stated["length"].integer());
    ASSERT_EQ(sizes.post_fec.n_bits, stated["post_fec_bits"].integer());

    packed_bits coded =
        data_encoder().encode_field(psdu, sizes, stated["scrambler_seed"].integer());
    if (const octets fill = stated["post_fec_hex"].hex(); !fill.empty()) {
        kernels::copy_bits(
            fill.data(), 0, coded.octets.data(), sizes.n_avbits(), sizes.post_fec.n_bits);
    }
    // Their window has two samples, as ours has at 20 MHz only.
    const int oversample = file["sample_rate_msps"].integer() / mode.bandwidth;
    const bool windowed = file["window"].flag();
    const waveform_options options{ windowed && mode.bandwidth == 20, oversample };
    const std::size_t each = plan_modulator::size(plan, options);
    samples ours(each * plan.n_chains);
    const bit_view view = coded;
    plan_modulator(options).modulate(plan, { &view, 1 }, ours);

    const auto kept =
        comparable(plan, oversample, windowed && !options.window ? oversample : 0);
    const double step =
        -2 * M_PI * stated["cfo_hz"].real() / (1e6 * file["sample_rate_msps"].integer());
    const double gain = std::stod(file["gain"].text());
    for (int chain = 0; chain < plan.n_chains; ++chain) {
        const json name = chain == 0 ? file["file"] : file["other_chains"].items().at(0);
        const samples theirs = load_samples(outside_file("he/" + name.text()));
        double worst = 0;
        for (std::size_t i = 0; i < kept.size(); ++i) {
            const gr_complexd wanted =
                gr_complexd(theirs.at(i)) *
                std::polar(1 / gain, step * static_cast<double>(i));
            const double error = std::abs(gr_complexd(ours[chain * each + i]) - wanted);
            worst = std::max(worst, kept[i] ? error : 0);
        }
        EXPECT_LT(worst, file["tolerance"].real());
    }
}

TEST(he_outside, waveforms_match_sample_for_sample)
{
    SKIP_WITHOUT_OUTSIDE_DATA();
    int count = 0;
    for (const char* folder : { "ni/", "generated/" }) {
        for (const json& file : he_files(folder)) {
            expect_same_waveform(file);
            ++count;
        }
    }
    EXPECT_EQ(count, 8);
}

TEST(he_outside, sig_b_has_the_bits_of_libcrafter)
{
    SKIP_WITHOUT_OUTSIDE_DATA();
    const std::vector<json> files = he_files("libcrafter/he-mu");
    ASSERT_EQ(files.size(), 3);
    for (const json& file : files) {
        const json packet = file["packets"].items().at(0);
        std::vector<std::uint32_t> fields;
        for (const json& user : packet["users"].items()) {
            phy_mode mode{ ppdu_format::he,
                           user["mcs"].integer(),
                           20,
                           parse_coding(user["coding"].text()) };
            mode.dcm = user["dcm"].flag();
            mode.sta_id = user["sta_id"].integer();
            fields.push_back(user_field(mode));
        }
        signal_blocks blocks;
        add_common_block({ { packet["allocation"].integer() } }, 0, blocks);
        add_user_blocks(fields, blocks);
        octets theirs = packet["sig_b"].bits();
        theirs.resize(blocks.bits().size); // Without the padding.
        EXPECT_EQ(unpack_bits(blocks.bits()), theirs);
    }
}

spectrum listed_sequence(const json& entry, int size, gr_complex unit)
{
    spectrum tones(size);
    int tone = entry["first"].integer() + size / 2;
    for (const char sign : entry["signs"].text()) {
        tones.at(tone) = sign == '0' ? 0 : sign == '+' ? unit : -unit;
        tone += entry["step"].integer();
    }
    return tones;
}

TEST(he_outside, training_is_that_of_the_tables)
{
    SKIP_WITHOUT_OUTSIDE_DATA();
    const json tables = json::load(outside_file("he/training.json"));
    for (const int bandwidth : { 20, 40, 80, 160, 320 }) {
        const std::string width = std::to_string(bandwidth);
        const int size = 256 * bandwidth / 20;
        EXPECT_EQ(he_stf_sequence(bandwidth),
                  listed_sequence(
                      tables["stf"][width], size, gr_complex(M_SQRT1_2, M_SQRT1_2)));
        for (int ltf = bandwidth == 320 ? 2 : 1; ltf <= 4; ltf *= 2) {
            EXPECT_EQ(he_ltf_sequence(bandwidth, ltf),
                      listed_sequence(
                          tables["ltf"][width][std::to_string(ltf) + "x"], size, 1));
        }
    }
}

void expect_listed_tones(const tone_plan& ours, const json& listed)
{
    std::vector<int> tones;
    for (const std::vector<int>& range : listed["tones"].matrix()) {
        for (int tone = range[0]; tone <= range[1]; ++tone) {
            tones.push_back(tone + ours.size / 2);
        }
    }
    std::vector<int> pilots;
    for (const json& pilot : listed["pilots"].items()) {
        pilots.push_back(pilot.integer() + ours.size / 2);
    }
    EXPECT_EQ(ours.used, tones);
    EXPECT_EQ(ours.pilots, pilots);
}

TEST(he_outside, resource_units_are_those_of_the_tables)
{
    SKIP_WITHOUT_OUTSIDE_DATA();
    const json tables = json::load(outside_file("he/ru.json"));
    for (const int bandwidth : { 20, 40, 80, 160 }) {
        const json plans = tables["plans"][std::to_string(bandwidth)];
        for (const int size : { 26, 52, 106, 242, 484, 996, 1992 }) {
            const std::string name = std::to_string(size);
            const auto listed =
                plans.has(name) ? plans[name].items() : std::vector<json>();
            ASSERT_EQ(ru_count(bandwidth, size), listed.size());
            for (int index = 1; index <= ru_count(bandwidth, size); ++index) {
                SCOPED_TRACE(std::to_string(bandwidth) + " " + name + " " +
                             std::to_string(index));
                expect_listed_tones(ru_tones(bandwidth, { size, index }),
                                    listed[index - 1]);
            }
        }
    }
    constexpr int empty = 113;
    for (int code = 0; code < 256; ++code) {
        const auto ours = user_fields({ { code, empty, empty, empty } }, 0);
        // The table leaves reserved codes out, or gives them an RU of no tones.
        const bool is_defined =
            tables["allocation"].has(std::to_string(code)) &&
            tables["allocation"][std::to_string(code)].matrix()[0][0] != 0;
        ASSERT_EQ(ours.has_value(), is_defined) << code;
        if (ours) {
            std::vector<resource_unit> listed;
            for (const auto& row : tables["allocation"][std::to_string(code)].matrix()) {
                listed.insert(listed.end(), row[2], { row[0], row[1] });
            }
            EXPECT_TRUE(*ours == listed) << code;
        }
    }
}

} // namespace
} // namespace gr::wlan::test
