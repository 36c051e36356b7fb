// SPDX-License-Identifier: GPL-3.0-or-later

#include "support/testing.h"

#include <gnuradio/wlan/formats/data_encoder.h>

namespace gr::wlan::test {
namespace {

TEST(DataEncoder, PublishedLdpcExamplesAtEveryStage)
{
    for (const char* name : { "ldpc_example_1", "ldpc_example_2" }) {
        SCOPED_TRACE(name);
        const json table = published_example(name);
        const octets psdu = table["psdu_hex"].hex();
        phy_mode mode = phy_mode::ht(
            table["mcs"].integer(), fec_coding::ldpc, table["bandwidth"].integer());
        mode.stbc = table["stbc"].flag() ? 1 : 0;

        const auto p = ldpc_parameters::from_mode(psdu.size(), mode);
        const std::pair<const char*, int> parameters[] = {
            { "n_cw", p.n_cw },         { "l_ldpc", p.l_ldpc }, { "n_cbps", p.n_cbps },
            { "n_avbits", p.n_avbits }, { "n_shrt", p.n_shrt }, { "n_punc", p.n_punc },
            { "n_sym", p.n_sym },       { "n_rep", p.n_rep }
        };
        for (const auto& [key, value] : parameters) {
            EXPECT_EQ(value, table["parameters"][key].integer()) << key;
        }
        on_every_path([&] {
            for (const char* method : { "auto", "1a", "1b", "2" }) {
                data_encoder encoder(parse_ldpc_method(method));
                const data_stages ours = encoder.stages(psdu, mode);
                EXPECT_EQ(unpack_bits(ours.scrambled), table["scrambled"].bits());
                EXPECT_EQ(unpack_bits(ours.shortened), table["shortened"].bits());
                EXPECT_EQ(unpack_bits(ours.encoded), table["encoded"].bits());
                EXPECT_EQ(unpack_bits(ours.coded), table["coded"].bits());
                EXPECT_EQ(unpack_bits(encoder.encode(psdu, mode)), table["coded"].bits());
            }
        });
    }
}

TEST(DataEncoder, PublishedBccExample)
{
    const json table = published_example("bcc_example");
    on_every_path([&] {
        const data_stages ours =
            data_encoder().stages(table["psdu_hex"].hex(), phy_mode::non_ht(5));
        EXPECT_EQ(unpack_bits(ours.scrambled), table["scrambled"].bits());
        EXPECT_EQ(unpack_bits({ ours.coded.octets.data(), 1088 }),
                  table["coded_first_1088"].bits());
        EXPECT_EQ(unpack_bits(ours.coded), table["coded"].bits());
    });
}

TEST(DataEncoder, NationalInstrumentsHeCodewords)
{
    SKIP_WITHOUT_OUTSIDE_DATA();
    const json file = json::load(outside_file("ofdm/ni/he80_mcs11_ldpc.json"));
    const octets payload = file["scrambled_hex"].hex();
    const auto p = ldpc_parameters::from_sizes(code_rate::parse(file["rate"].text()),
                                               file["n_pld"].integer(),
                                               file["n_avbits"].integer());
    EXPECT_EQ(p.n_cw, file["n_cw"].integer());
    EXPECT_EQ(p.n_shrt, file["n_shrt"].integer());
    EXPECT_EQ(p.n_punc, file["n_punc"].integer());
    on_every_path([&] {
        packed_bits coded;
        ldpc_ppdu_encoder().encode({ payload.data(), 8 * payload.size() }, p, coded);
        EXPECT_EQ(coded.octets, file["coded_hex"].hex());
    });
}

//! Steps c to f of the PPDU process, one bit at a time.
octets ldpc_bit_by_bit(const octets& payload, const ldpc_parameters& p)
{
    const ldpc_code code = ldpc_code::ht(p.l_ldpc, p.rate);
    octets sent;
    auto next = payload.begin();
    for (int i = 0; i < p.n_cw; ++i) {
        const auto share = [&](int all) { return (all + p.n_cw - 1 - i) / p.n_cw; };
        const int n_data = code.k() - share(p.n_shrt);
        octets information(next, next + n_data);
        next += n_data;
        information.resize(code.k());
        octets word(code.n());
        code.encode(information, word);
        word.erase(word.begin() + n_data, word.begin() + code.k());
        const std::size_t count = word.size() - share(p.n_punc) + share(p.n_rep);
        for (std::size_t t = 0; t < count; ++t) {
            sent.push_back(word[t % word.size()]);
        }
    }
    return sent;
}

TEST(DataEncoder, LdpcEqualsBitByBitInEveryMode)
{
    std::mt19937 random(8);
    data_encoder encoder;
    int wrapped = 0;
    int extra = 0;
    for (const phy_mode& mode : ht_modes(fec_coding::ldpc)) {
        for (const unsigned longest : { 8, 60, 330, 330, 1500, 7000 }) {
            const octets psdu = random_octets(random, 1 + random() % longest);
            const int seed = 1 + static_cast<int>(random() % 127);
            const auto p = ldpc_parameters::from_mode(psdu.size(), mode);
            wrapped += 2 * p.n_rep > p.n_avbits ? 1 : 0;
            extra += p.extra_symbol ? 1 : 0;
            octets payload(2);
            payload.insert(payload.end(), psdu.begin(), psdu.end());
            const bit_view bits{ payload.data(), 8 * payload.size() };
            scramble(bits, payload.data(), seed);
            const auto expected = pack_bits(ldpc_bit_by_bit(unpack_bits(bits), p));
            on_every_path([&] {
                const packed_bits& coded = encoder.encode(psdu, mode, seed);
                ASSERT_EQ(coded.size, expected.size);
                ASSERT_EQ(coded.octets, expected.octets) << label(mode) << psdu.size();
            });
        }
    }
    EXPECT_GT(wrapped, 10);
    EXPECT_GT(extra, 10);
}

TEST(DataEncoder, BccEqualsTheShiftRegisterAtAnyLength)
{
    std::mt19937 random(9);
    const std::string patterns[] = { "11", "1110", "111001", "1110011001" };
    for (std::size_t count = 0; count < 800; ++count) {
        const octets bits = random_bits(random, count / 4);
        const std::string& kept = patterns[count % 4];
        const auto x = [&](std::size_t i, std::size_t age) {
            return i >= age ? bits[i - age] : 0;
        };
        octets expected;
        for (std::size_t i = 0; i < bits.size(); ++i) {
            if (kept[2 * i % kept.size()] == '1') {
                expected.push_back(x(i, 0) ^ x(i, 2) ^ x(i, 3) ^ x(i, 5) ^ x(i, 6));
            }
            if (kept[(2 * i + 1) % kept.size()] == '1') {
                expected.push_back(x(i, 0) ^ x(i, 1) ^ x(i, 2) ^ x(i, 3) ^ x(i, 6));
            }
        }
        packed_bits coded;
        bcc_encode(pack_bits(bits), ht_code_rates[count % 4], coded);
        ASSERT_EQ(unpack_bits(coded), expected) << count;
    }
}

TEST(DataEncoder, TwoBccEncodersOnlyAbove300Mbps)
{
    for (const phy_mode& mode : ht_modes(fec_coding::bcc)) {
        const bool fast = (mode.mcs >= 21 && mode.mcs <= 23) || mode.mcs >= 28;
        EXPECT_EQ(mode.n_es(), fast && mode.bandwidth == 40 ? 2 : 1) << label(mode);
    }
}

TEST(DataEncoder, RefusesWithTheReasonAndGoesOn)
{
    data_encoder encoder;
    const octets before = encoder.encode(octets(9), {}).octets;
    EXPECT_TRUE(refuses([&] { encoder.encode(octets(), {}); }, "empty"));
    EXPECT_TRUE(refuses([&] { encoder.encode(octets(65536), {}); }, "65536"));
    EXPECT_TRUE(
        refuses([&] { encoder.encode(octets(4096), phy_mode::non_ht(7)); }, "4095"));
    EXPECT_TRUE(refuses([&] { encoder.encode(octets(9), {}, 0); }, "seed is 0"));
    EXPECT_EQ(encoder.encode(octets(9), {}).octets, before);
}

} // namespace
} // namespace gr::wlan::test
