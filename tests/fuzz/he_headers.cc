// SPDX-License-Identifier: GPL-3.0-or-later

#include "fuzz/targets.h"

#include "formats/eht/eht_sig.h"
#include "formats/he/he_mu.h"
#include "formats/he/he_su.h"
#include "formats/signal_symbols.h"
#include "support/he.h"
#include "transmit/plan_modulator.h"

#include <gnuradio/wlan/formats/data_encoder.h>
#include <gnuradio/wlan/formats/he/ofdma_packet.h>
#include <gnuradio/wlan/formats/named_mode.h>
#include <gnuradio/wlan/receive/stream_receiver.h>

#include <cmath>
#include <map>

// HE-SIG-A, HE-SIG-B, U-SIG and EHT-SIG of any content, with right CRCs. Behind them
// comes either the very packet that they describe, which must then be received, or the
// data of another packet. In both cases the next frame must arrive.

namespace gr::wlan::test {
namespace {

constexpr int longest_forgery = 60000; // Samples.

//! The bits of an input's first octet.
enum scene_bit : std::uint8_t {
    two_antennas_bit = 1,
    header_only_bit = 2,
    other_data_bit = 4,
    extended_range_bit = 8
};

//! What every input begins with.
struct forged_start {
    int scene;
    int bandwidth;
    int l_length;       //!< A multiple of 3, to which each format adds its own.
    std::uint64_t bits; //!< HE-SIG-A or U-SIG.

    forged_start(fuzz_input& input, int n_widths)
        : scene(input.below(16)),
          bandwidth(20 << input.below(n_widths)),
          l_length(3 * (1 + input.next<std::uint16_t>() % 1364)),
          bits(input.next<std::uint64_t>())
    {
    }

    bool has(scene_bit bit) const { return (scene & bit) != 0; }
    int antennas() const { return has(two_antennas_bit) ? 2 : 1; }
};

std::vector<spectrum> common_symbols(std::uint64_t bits, bool repeated = false)
{
    signal_format format;
    format.repeated = repeated;
    return encode_blocks(signal_blocks().add(bits, 42), format, repeated ? 4 : 2);
}

std::vector<spectrum> all_symbols(const signal_blocks& blocks,
                                  const signal_format& format)
{
    return encode_blocks(
        blocks, format, format.symbols_for(static_cast<int>(blocks.bits().size)));
}

//! An ordinary packet, but for its LENGTH and the fields behind RL-SIG.
packet_plan
plan_with_forgery(int bandwidth, int l_length, std::vector<named_symbols> signal_fields)
{
    const int length = 5 * bandwidth;
    const phy_mode mode{ ppdu_format::eht, 0, bandwidth };
    packet_plan plan = he_plan(
        he_packet::for_data({ mode }, { &length, 1 }), std::move(signal_fields), 0);
    set_l_sig(plan, 0, l_length);
    for (int tone = 0; tone < legacy_size; ++tone) {
        plan.fields[2].tones[tone] += l_sig_extra_tones()[tone];
    }
    plan.fields[3].tones = plan.fields[2].tones;
    return plan;
}

//! Appends a packet with random PSDUs to what each antenna hears. \returns the PSDUs.
std::vector<octets> send_plan(const packet_plan& plan, std::vector<samples>& air)
{
    std::mt19937 random(plan.l_length);
    std::vector<octets> psdus;
    std::vector<packed_bits> coded;
    for (const user_plan& user : plan.users) {
        octets& psdu = psdus.emplace_back(user.sizes.psdu_length);
        std::generate(psdu.begin(), psdu.end(), [&] { return random() % 256; });
        coded.push_back(psdu.empty() ? packed_bits()
                                     : data_encoder().encode_field(psdu, user.sizes, 93));
    }
    const waveform_options options{ false };
    const std::size_t each = plan_modulator::size(plan, options);
    samples chains(each * plan.n_chains);
    plan_modulator(options).modulate(
        plan, std::vector<bit_view>(coded.begin(), coded.end()), chains);
    for (std::size_t antenna = 0; antenna < air.size(); ++antenna) {
        const std::size_t first = air[antenna].size();
        air[antenna].resize(first + each + 40 * plan.bandwidth);
        for (std::size_t i = 0; i < chains.size(); ++i) {
            air[antenna][first + i % each] +=
                chains[i] * (i / each == antenna ? 1 : gr_complex(0, 0.125));
        }
    }
    return psdus;
}

//! A header may deny the extra segment to codewords that cannot do without it.
bool is_receivable(const packet_plan& plan, int antennas)
{
    return plan.n_chains <= 2 &&
           std::all_of(plan.users.begin(), plan.users.end(), [&](const user_plan& user) {
               const ldpc_parameters& p = user.sizes.ldpc;
               return user.sizes.n_sym > 0 && user.mode.n_ss() <= antennas &&
                      (user.mode.coding == fec_coding::bcc || p.extra_symbol ||
                       !ldpc_parameters::from_sizes(user.mode.rate(), p.n_pld, p.n_avbits)
                            .extra_symbol);
           });
}

std::vector<received_packet> receive_scene(const forged_start& start,
                                           const std::vector<samples>& air)
{
    receiver_options options{ start.bandwidth, true };
    options.split_ampdu = false;
    options.max_iterations = 8;
    options.antennas = start.antennas();
    options.header_only = start.has(header_only_bit);
    // Making a receiver takes longer than most inputs do, and flush() leaves it as new.
    static std::map<std::tuple<int, int, bool>, stream_receiver> receivers;
    stream_receiver& receiver =
        receivers
            .try_emplace({ options.bandwidth, options.antennas, options.header_only },
                         options)
            .first->second;
    const gr_complex* rows[] = { air.front().data(), air.back().data() };
    std::vector<received_packet> packets =
        receiver.process({ rows, air.size() }, air[0].size());
    for (received_packet& packet : receiver.flush()) {
        packets.push_back(std::move(packet));
    }
    return packets;
}

void try_headers(const forged_start& start,
                 int l_length,
                 std::vector<named_symbols> signal_fields)
{
    const packet_plan forged =
        plan_with_forgery(start.bandwidth, l_length, std::move(signal_fields));
    const header_verdict verdict = verdict_on(forged);
    ASSERT_NE(verdict.refusal.has_value(), verdict.plan != nullptr);
    const bool as_described =
        verdict.plan && !start.has(other_data_bit) &&
        verdict.plan->bandwidth == start.bandwidth &&
        samples_in(verdict.plan->duration_ns(), start.bandwidth) <= longest_forgery;

    std::vector<samples> air(start.antennas(), samples(10 * start.bandwidth));
    const std::vector<octets> sent =
        send_plan(as_described ? *verdict.plan : forged, air);
    const std::vector<octets> after =
        send_plan(*plan_of(36, { ppdu_format::eht, 3, start.bandwidth }), air);

    const std::vector<received_packet> packets = receive_scene(start, air);
    ASSERT_TRUE(!packets.empty() && packets.back().psdu == after[0])
        << "the packet that follows the input is lost";
    for (const received_packet& packet : packets) {
        ASSERT_NO_THROW(packet.mode.validate());
        for (const double value : { packet.power, packet.snr, packet.cfo }) {
            ASSERT_TRUE(std::isfinite(value)) << value;
        }
    }
    if (as_described && is_receivable(*verdict.plan, start.antennas())) {
        ASSERT_GT(packets.size(), sent.size());
        for (std::size_t user = 0; user < sent.size(); ++user) {
            ASSERT_TRUE(packets[user].mode == verdict.plan->users[user].mode);
            ASSERT_TRUE(packets[user].psdu == sent[user]) << "user " << user;
        }
    }
}

void fuzz_he_sig_a(fuzz_input input)
{
    const forged_start start(input, 4);
    const bool extended = start.has(extended_range_bit);
    try_headers(start,
                start.l_length + (extended ? 2 : 1),
                { { "HE-SIG-A", common_symbols(start.bits, extended) } });
}

//! Each content channel has as many user fields as its allocation codes ask for.
void fuzz_he_sig_b(fuzz_input input)
{
    const forged_start start(input, 4);
    const bool compressed = bit_field(start.bits, 22, 1) == 1;
    const signal_format format{ common_header_symbols,
                                bit_field(start.bits, 1, 3) % 6,
                                bit_field(start.bits, 4, 1) == 1 };
    ru_allocation allocation{ std::vector<int>(start.bandwidth / 20) };
    std::generate(allocation.codes.begin(), allocation.codes.end(), [&] {
        return input.below(256);
    });
    allocation.centre = { input.below(2) == 1, input.below(2) == 1 };

    std::vector<signal_blocks> channels(content_channels(start.bandwidth));
    int n_symbols = 1;
    for (int channel = 0; channel < content_channels(start.bandwidth); ++channel) {
        const auto units = user_fields(allocation, channel);
        std::vector<std::uint32_t> fields(units && !compressed ? units->size() : 1);
        for (std::uint32_t& field : fields) {
            field = input.next<std::uint32_t>() % (1 << 21);
        }
        if (!compressed) {
            add_common_block(allocation, channel, channels[channel]);
        }
        add_user_blocks(fields, channels[channel]);
        n_symbols =
            std::max(n_symbols,
                     format.symbols_for(static_cast<int>(channels[channel].bits().size)));
    }
    try_headers(start,
                start.l_length + 2,
                { { "HE-SIG-A", common_symbols(start.bits) },
                  { "HE-SIG-B", sig_b_symbols(channels, format, n_symbols) } });
}

void fuzz_u_sig(fuzz_input input)
{
    const forged_start start(input, 5);
    const int rate = bit_field(start.bits, 35, 2);
    const bool is_sounding = bit_field(start.bits, 35, 7) == 0;
    signal_blocks eht_sig;
    eht_sig.add(input.next<std::uint64_t>(), is_sounding ? 16 : 42);
    try_headers(start,
                start.l_length,
                { { "U-SIG", common_symbols(start.bits) },
                  { "EHT-SIG", all_symbols(eht_sig, eht_sig_format(rate)) } });
}

template <typename Number>
octets octets_of_number(Number number)
{
    const auto* first = reinterpret_cast<const std::uint8_t*>(&number);
    return { first, first + sizeof number };
}

//! Adds the input for a real packet, and the same with other data behind its headers.
void add_seeds(const packet_plan& plan,
               std::uint64_t bits,
               const octets& rest,
               std::vector<octets>& seeds)
{
    const int scene = (plan.n_chains > 1 ? two_antennas_bit : header_only_bit) |
                      (plan.users[0].mode.extended_range != 0 ? extended_range_bit : 0);
    for (const int other : { 0, int{ other_data_bit } }) {
        seeds.push_back(
            joined({ octets_of_number<std::uint8_t>(scene | other),
                     octets_of_number<std::uint8_t>(width_code(plan.bandwidth)),
                     octets_of_number<std::uint16_t>(plan.l_length / 3 - 1),
                     octets_of_number(bits),
                     rest }));
    }
}

using field_values = std::map<std::string, mode_value>;

he_packet packet_in(const char* format, const field_values& fields, int length)
{
    return he_packet::for_data({ named_mode(format, fields) }, { &length, 1 });
}

std::vector<octets> he_sig_a_seeds()
{
    const std::pair<field_values, int> cases[] = {
        { { { "mcs", 11 }, { "bandwidth", 40 }, { "ltf", 1 } }, 300 },
        { { { "mcs", 0 }, { "coding", "bcc" }, { "dcm", true } }, 30 },
        { { { "mcs", 3 }, { "stbc", 1 }, { "guard_ns", 1600 } }, 100 },
        { { { "mcs", 0 }, { "streams", 2 }, { "midamble", 10 } }, 400 },
        { { { "extended_range", 106 }, { "ltf", 4 } }, 20 },
        { { { "streams", 3 } }, 0 }
    };
    std::vector<octets> seeds;
    for (const auto& [fields, length] : cases) {
        const he_packet packet = packet_in("he", fields, length);
        add_seeds(su_plan(packet), su_sig_a_bits(packet), {}, seeds);
    }
    return seeds;
}

std::vector<octets> he_sig_b_seeds()
{
    std::vector<octets> seeds;
    for (const std::vector<int>& codes :
         { std::vector{ 0 }, { 128 }, { 192, 24 }, { 200, 114, 112, 96 } }) {
        const ru_allocation allocation{ codes };
        octets rest(codes.begin(), codes.end());
        rest.resize(rest.size() + 2); // The centre RUs are not in use.
        std::vector<phy_mode> users;
        for (int channel = 0; channel < content_channels(allocation.bandwidth());
             ++channel) {
            const auto units = user_fields(allocation, channel).value();
            for (const resource_unit ru : units) {
                const int number = static_cast<int>(users.size());
                users.push_back(
                    named_mode("he",
                               { { "bandwidth", allocation.bandwidth() },
                                 { "ru_size", ru.size },
                                 { "ru_index", ru.index },
                                 { "sta_id", number },
                                 { "mcs", 1 + number },
                                 { "streams", number == 2 && ru.size > 26 ? 2 : 1 },
                                 { "coding", number % 2 == 1 ? "bcc" : "ldpc" } }));
                rest = joined({ rest, octets_of_number(user_field(users.back())) });
            }
        }
        const he_packet packet =
            he_packet::for_data(users, std::vector<int>(users.size(), 12));
        const signal_format format{ common_header_symbols,
                                    static_cast<int>(codes.size()) - 1 };
        const packet_plan plan = mu_plan(packet, { allocation, format.mcs });
        const auto count =
            std::count_if(plan.fields.begin(), plan.fields.end(), [](const auto& field) {
                return std::string(field.name) == "HE-SIG-B";
            });
        add_seeds(plan,
                  mu_sig_a_bits(packet, format, false, static_cast<int>(count)),
                  rest,
                  seeds);
    }
    return seeds;
}

std::vector<octets> u_sig_seeds()
{
    const field_values cases[] = { { { "mcs", 13 }, { "bandwidth", 80 } },
                                   { { "mcs", 15 }, { "coding", "bcc" }, { "ltf", 4 } },
                                   { { "mcs", 5 }, { "streams", 2 } },
                                   { { "mcs", 9 }, { "padding_us", 20 } } };
    std::vector<octets> seeds;
    for (int rate = 0; rate < 4; ++rate) {
        const he_packet packet = packet_in("eht", cases[rate], 50);
        add_seeds(eht_plan(packet, rate),
                  u_sig_bits(packet, rate),
                  octets_of_number(eht_sig_bits(packet)),
                  seeds);
    }
    return seeds;
}

} // namespace

const fuzz_target he_sig_a_target{ "he_sig_a", fuzz_he_sig_a, he_sig_a_seeds };
const fuzz_target he_sig_b_target{ "he_sig_b", fuzz_he_sig_b, he_sig_b_seeds };
const fuzz_target u_sig_target{ "u_sig", fuzz_u_sig, u_sig_seeds };

} // namespace gr::wlan::test
