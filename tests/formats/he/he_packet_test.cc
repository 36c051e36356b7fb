// SPDX-License-Identifier: GPL-3.0-or-later

#include "formats/he/he_mu.h"
#include "formats/he/he_su.h"
#include "formats/legacy_preamble.h"
#include "formats/signal_symbols.h"
#include "support/he.h"

#include <gnuradio/wlan/formats/data_encoder.h>
#include <gnuradio/wlan/formats/he/ofdma_packet.h>
#include <gnuradio/wlan/formats/signal_fields.h>

namespace gr::wlan::test {
namespace {

phy_mode he_mode(int mcs, int bandwidth = 20, fec_coding coding = fec_coding::ldpc)
{
    phy_mode mode{ ppdu_format::he, mcs, bandwidth, coding };
    mode.aggregation = true;
    return mode;
}

template <typename Value>
phy_mode with(phy_mode mode, Value phy_mode::*field, Value value)
{
    mode.*field = value;
    return mode;
}

//! N_SYM, a, the PSDU's octets and the post-FEC bits of a symbol; and with LDPC N_pld,
//! N_avbits, N_CW, N_shrt, N_punc and N_rep.
std::vector<int> padded(int apep, const phy_mode& mode)
{
    const data_sizes s = data_field_sizes(apep, mode);
    std::vector<int> all = { s.n_sym,
                             he_packet::for_data({ mode }, { &apep, 1 }).extent.a,
                             s.psdu_length,
                             s.post_fec.n_bits };
    if (const ldpc_parameters& p = s.ldpc; mode.coding == fec_coding::ldpc) {
        all.insert(all.end(),
                   { p.n_pld, p.n_avbits, p.n_cw, p.n_shrt, p.n_punc, p.n_rep });
    }
    return all;
}

TEST(he_packet, padding_has_the_worked_out_sizes)
{
    using row = std::vector<int>;
    const phy_mode bcc = he_mode(0, 20, fec_coding::bcc);
    EXPECT_EQ(padded(100, bcc), (row{ 8, 1, 103, 174 }));
    EXPECT_EQ(padded(88, with(bcc, &phy_mode::dcm, true)), (row{ 13, 2, 88, 57 }));
    EXPECT_EQ(padded(100, he_mode(3)), (row{ 2, 4, 101, 0, 828, 1872, 1, 144, 0, 72 }));
    EXPECT_EQ(padded(1000, with(he_mode(7, 40), &phy_mode::stbc, 1)),
              (row{ 4, 4, 1033, 0, 8280, 11232, 6, 1440, 0, 1008 }));
    EXPECT_EQ(padded(4134, he_mode(11, 80)),
              (row{ 5, 1, 4331, 7400, 34664, 41600, 22, 976, 192, 0 }));
    EXPECT_EQ(padded(20000, with(he_mode(11, 160), &phy_mode::streams, 2)),
              (row{ 5, 4, 20414, 0, 163330, 196000, 101, 290, 54, 0 }));
    EXPECT_EQ(he_mode(11, 80).n_dbps(), 8166);
    EXPECT_EQ(with(bcc, &phy_mode::dcm, true).n_dbps(), 58);
}

std::string text_of(bit_view bits)
{
    std::string text;
    for (const std::uint8_t bit : unpack_bits(bits)) {
        text += bit == 1 ? '1' : '0';
    }
    return text;
}

TEST(he_packet, sig_a_has_the_worked_out_bits)
{
    phy_mode mode = he_mode(11, 80);
    mode.ltf = 4;
    mode.guard_ns = 3200;
    mode.bss_color = 63;
    const int apep = 4134;
    const std::uint64_t bits = su_sig_a_bits(he_packet::for_data({ mode }, { &apep, 1 }));
    EXPECT_EQ(text_of(signal_blocks().add(bits, 42).bits()),
              "1101101011111110000011100011111111000100101101000000");
}

TEST(he_packet, the_eht_scrambler_has_the_known_sequence)
{
    packed_bits bits;
    bits.resize(3 * 2047 * 16);
    EXPECT_EQ(scramble(bits, bits.octets.data(), 2047, 11), 2047);
    const std::string text = text_of(bits);
    EXPECT_EQ(text.substr(0, 24), "000000000110000000111100");
    EXPECT_EQ(text.substr(2047), text.substr(0, text.size() - 2047));
    for (int seed = 1; seed <= 2047; ++seed) {
        std::uint8_t service[2] = {};
        scramble({ service, 16 }, service, seed, 11);
        ASSERT_EQ(recover_seed({ service, 16 }, 11), seed);
    }
    EXPECT_TRUE(refuses([] { validate_seed(2048, 11); }, "1 to 2047"));
}

TEST(he_packet, free_bits_are_the_scramblers_sequence_and_a_zero)
{
    // With STBC, each of the last two symbols is filled afresh.
    const phy_mode paired = with(he_mode(1), &phy_mode::stbc, 1);
    const octets psdu(12, 0x5a);
    const std::string coded = text_of(data_encoder().encode(psdu, paired, 71));
    packed_bits fill;
    fill.resize(data_field_sizes(psdu.size(), paired).post_fec.n_bits);
    ASSERT_GT(fill.size, 0);
    scramble(fill, fill.octets.data(), 71);
    ASSERT_EQ(coded.size(), 2 * 468);
    EXPECT_EQ(coded.substr(468 - fill.size, fill.size), text_of(fill));
    EXPECT_EQ(coded.substr(2 * 468 - fill.size), text_of(fill));

    const phy_mode odd = with(he_mode(0, 20, fec_coding::bcc), &phy_mode::dcm, true);
    const data_stages stages = data_encoder().stages(octets(88, 0x5a), odd);
    const std::string encoded = text_of(stages.encoded);
    for (std::size_t symbol = 0; symbol < 12; ++symbol) {
        EXPECT_EQ(text_of(stages.coded).substr(117 * symbol, 117),
                  encoded.substr(116 * symbol, 116) + "0");
    }
}

void expect_read_back(const packet_plan& plan)
{
    const header_verdict verdict = verdict_on(plan);
    ASSERT_TRUE(verdict.plan);
    EXPECT_EQ(verdict.plan->duration_ns(), plan.duration_ns());
    ASSERT_EQ(verdict.plan->users.size(), plan.users.size());
    for (std::size_t i = 0; i < plan.users.size(); ++i) {
        const user_plan& read = verdict.plan->users[i];
        const user_plan& sent = plan.users[i];
        EXPECT_TRUE(with(read.mode, &phy_mode::padding_us, sent.mode.padding_us) ==
                    sent.mode);
        EXPECT_EQ(read.sizes.psdu_length, sent.sizes.psdu_length);
        EXPECT_EQ(read.sizes.n_avbits(), sent.sizes.n_avbits());
        EXPECT_EQ(read.layout.pilots.first_polarity, sent.layout.pilots.first_polarity);
    }
}

TEST(he_packet, headers_give_the_plan_back)
{
    std::mt19937 random(17);
    const auto pick = [&](std::initializer_list<int> values) {
        return values.begin()[random() % values.size()];
    };
    for (int done = 0; done < 600;) {
        phy_mode mode =
            he_mode(static_cast<int>(random() % 16), pick({ 20, 20, 20, 40, 80 }));
        mode.format = random() % 8 == 0 ? ppdu_format::eht : ppdu_format::he;
        mode.coding = random() % 3 == 0 ? fec_coding::bcc : fec_coding::ldpc;
        mode.streams = pick({ 1, 1, 1, 2, 3, 5, 8 });
        mode.stbc = pick({ 0, 0, 1 });
        mode.dcm = random() % 4 == 0;
        std::tie(mode.ltf, mode.guard_ns) = su_ltf_and_guard[random() % 5];
        mode.extended_range = pick({ 0, 0, 0, 106, 242 });
        mode.midamble = pick({ 0, 0, 10, 20 });
        mode.padding_us = pick({ 0, 8, 16, 20 });
        mode.ru_size = pick({ 0, 0, 0, 0, 26, 106, 242 });
        const int length =
            1 + static_cast<int>(random() % (random() % 2 == 0 ? 100 : 4000));
        std::shared_ptr<const packet_plan> plan;
        try {
            plan = plan_of(length, mode);
        } catch (const std::invalid_argument&) {
            continue;
        }
        SCOPED_TRACE(label(mode) + ", length " + std::to_string(length));
        expect_read_back(*plan);
        ++done;
    }
}

TEST(he_packet, every_allocation_is_read_back_at_every_width)
{
    int n_allocations = 0;
    for (const int bandwidth : { 20, 40, 80, 160 }) {
        for (int code = 0; code < 256; ++code) {
            std::vector<ofdma_user> users;
            try {
                const int count =
                    static_cast<int>(allocated_units(bandwidth, { code }).size());
                const int centres = code == 208 ? 0 : bandwidth / 80;
                for (const auto& unit :
                     allocated_units(bandwidth, { code }, count + centres)) {
                    phy_mode mode =
                        he_mode(static_cast<int>(users.size()) % 12, bandwidth);
                    std::tie(mode.ru_size, mode.ru_index) = unit;
                    mode.sta_id = static_cast<int>(users.size());
                    users.push_back({ octets(9), mode });
                }
            } catch (const std::invalid_argument&) {
                continue;
            }
            if (!users.empty()) {
                SCOPED_TRACE(std::to_string(bandwidth) + " MHz, code " +
                             std::to_string(code));
                const int mcs = (code + bandwidth / 20 - 1) % 6;
                expect_read_back(
                    ofdma_packet(users, { { code }, mcs, code % 4 == 1 && mcs % 3 != 2 })
                        .plan());
                expect_read_back(ofdma_packet({ users.back() }).plan());
                ++n_allocations;
            }
        }
    }
    // 30 ways to cut 20 MHz, the wider RUs, and the centre RUs alone under 3 empty codes.
    EXPECT_EQ(n_allocations, 4 * 30 + (1 + 2 + 2) + 2 * 3);
}

TEST(he_packet, mu_mimo_puncturing_and_other_kinds_are_unsupported)
{
    const auto refusal = [](int l_length, std::uint64_t bits, const signal_blocks& rest) {
        std::vector<spectrum> sent(
            2, signal_symbols(l_sig_bits(0, l_length), 0, { real_axis })[0]);
        for (const auto& field : { encode_blocks(signal_blocks().add(bits, 42), {}, 2),
                                   encode_blocks(rest, { common_header_symbols }, 4) }) {
            sent.insert(sent.end(), field.begin(), field.end());
        }
        return verdict_on(sent, l_length, 80).refusal;
    };
    const auto with_code = [](int code) {
        signal_blocks blocks;
        add_common_block({ { code } }, 0, blocks);
        return blocks.add(0, code == 192 ? 21 : 42);
    };
    constexpr std::uint64_t mu = 0x3fc8c0000; // 20 MHz, four symbols of HE-SIG-B.
    EXPECT_EQ(refusal(302, mu, with_code(192)), std::nullopt);
    EXPECT_EQ(refusal(302, mu, with_code(193)), loss::unsupported); // Two users on an RU.
    EXPECT_EQ(refusal(302, mu | at_bit(22, 1), {}), loss::unsupported); // And compressed.
    EXPECT_EQ(refusal(302, mu | at_bit(15, 4), {}), loss::unsupported); // Punctured.
    EXPECT_EQ(refusal(302, mu, with_code(116)), loss::bad_header);      // Reserved.
    EXPECT_EQ(refusal(301, at_bit(23, 1), {}), loss::unsupported);      // Trigger-based.

    constexpr std::uint64_t eht = 0x2417f00000;
    const signal_blocks ldpc = signal_blocks().add(at_bit(41, 1), 42);
    EXPECT_EQ(refusal(300, eht, ldpc), std::nullopt);
    EXPECT_EQ(refusal(300, eht ^ at_bit(26, 1), ldpc), loss::unsupported); // OFDMA
    EXPECT_EQ(refusal(300, eht ^ at_bit(26, 3), ldpc), loss::unsupported); // MU-MIMO
    EXPECT_EQ(refusal(300, eht | at_bit(3, 2) | at_bit(29, 1), ldpc), loss::unsupported);
    EXPECT_EQ(refusal(300, eht | 1, ldpc), loss::unsupported); // A later version.
    EXPECT_EQ(refusal(300, eht, signal_blocks().add(at_bit(41, 1) | at_bit(31, 14), 42)),
              loss::unsupported);
}

//! Random fields with good CRCs, most of whose bits are those of a real packet.
TEST(he_packet, any_header_is_survived)
{
    std::mt19937_64 random(18);
    const auto mutated = [&](std::uint64_t bits) {
        const std::uint64_t half = random();
        return bits ^ (half & random() & (random() % 4 == 0 ? ~0ULL : random()));
    };
    // HE SU, HE MU with two symbols of HE-SIG-B, and U-SIG.
    constexpr std::uint64_t models[] = { 0x10200204003, 0x3fc8c0000, 0x2417f00000 };
    std::array<int, 3> accepted{};
    for (int round = 0; round < 4500; ++round) {
        const int kind = round % 3;
        const int l_length =
            3 * static_cast<int>(random() % (round % 7 == 0 ? 1364 : 60) + 1) +
            (kind + 1) % 3;
        signal_format format;
        format.repeated = kind == 1 && round % 5 == 0;
        const std::uint64_t bits = mutated(models[format.repeated ? 0 : kind]);
        std::vector<spectrum> sent(
            2, signal_symbols(l_sig_bits(0, l_length), 0, { real_axis })[0]);
        for (spectrum& tones : encode_blocks(
                 signal_blocks().add(bits, 42), format, format.repeated ? 4 : 2)) {
            sent.push_back(std::move(tones));
        }
        signal_blocks rest;
        if (kind == 1) {
            add_common_block({ { static_cast<int>(mutated(192) % 256) } }, 0, rest);
            rest.add(mutated(0), round % 2 == 0 ? 21 : 42);
        }
        for (int block = 0; block < 5; ++block) {
            rest.add(mutated(at_bit(41, 1)), 42);
        }
        for (spectrum& tones : encode_blocks(rest, { common_header_symbols }, 13)) {
            sent.push_back(std::move(tones));
        }
        const header_verdict verdict = verdict_on(sent, l_length, 20 << round % 2);
        ASSERT_NE(verdict.refusal.has_value(), verdict.plan != nullptr);
        if (verdict.plan) {
            ++accepted.at(kind);
            ASSERT_EQ(verdict.plan->l_length, l_length);
            for (const user_plan& user : verdict.plan->users) {
                ASSERT_NO_THROW(user.mode.validate());
                ASSERT_LE(user.sizes.n_avbits(), user.sizes.n_coded());
                ASSERT_LE(user.layout.n_sts(), verdict.plan->n_chains);
                if (user.sizes.coding == fec_coding::ldpc && user.sizes.n_sym > 0) {
                    ASSERT_NO_THROW(user.sizes.ldpc.validate());
                }
            }
        }
    }
    for (const int count : accepted) {
        EXPECT_GT(count, 10);
    }
}

} // namespace
} // namespace gr::wlan::test
