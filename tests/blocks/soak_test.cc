// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/running_graph.h"

#include "blocks/frame_metadata.h"
#include "support/heap.h"

#include <gnuradio/blocks/add_blk.h>
#include <gnuradio/blocks/sub.h>
#include <gnuradio/wlan/blocks/ofdma_transmitter.h>
#include <gnuradio/wlan/blocks/receiver.h>
#include <gnuradio/wlan/blocks/transmitter.h>
#include <gnuradio/wlan/formats/mode_fields.h>
#include <gnuradio/wlan/formats/registry.h>

#include <cmath>
#include <map>

namespace gr::wlan::test {
namespace {

using field_changes = std::map<std::string, mode_value>;

//! \p mode with each of \p changes, or as it was if there is no such mode.
phy_mode
changed_if_valid(const phy_mode& mode, const field_changes& changes, int antennas)
{
    phy_mode changed = mode;
    for (const auto& [name, value] : changes) {
        const mode_field& field = find_mode_field(name);
        if (field.belongs_to(mode.format)) {
            field.set(changed, value);
        }
    }
    try {
        changed.validate();
    } catch (const std::invalid_argument&) {
        return mode;
    }
    return changed.n_sts() <= antennas ? changed : mode;
}

//! \p mode with about a third of the \p options.
phy_mode with_some_options(phy_mode mode,
                           const std::vector<field_changes>& options,
                           int antennas,
                           std::minstd_rand& random)
{
    for (const field_changes& option : options) {
        if (random() / 7 % 3 == 0) {
            mode = changed_if_valid(mode, option, antennas);
        }
    }
    return mode;
}

//! As many random modes of each format that has this \p bandwidth, the formats in turn.
std::vector<phy_mode> soak_modes(int bandwidth, int antennas)
{
    const std::vector<field_changes> options = {
        { { "coding", std::string("bcc") } },
        { { "streams", 2 } },
        { { "stbc", 1 } },
        { { "short_gi", true } },
        { { "smoothing", false } },
        { { "guard_ns", 1600 } },
        { { "guard_ns", 3200 }, { "ltf", 4 } },
        { { "ltf", 1 } },
        { { "dcm", true } },
        { { "extended_range", 242 } },
        { { "midamble", 10 } },
        { { "short_preamble", true } },
        { { "guard", std::string("long") } },
        { { "long_ldpc", true } },
    };
    std::minstd_rand random(bandwidth);
    std::vector<phy_mode> modes;
    while (modes.size() < 600) {
        for (const ppdu_format format : ppdu_formats()) {
            const format_info& info = describe(format);
            if (std::count(info.bandwidths.begin(), info.bandwidths.end(), bandwidth) ==
                0) {
                continue;
            }
            phy_mode mode = info.defaults;
            mode.bandwidth = bandwidth;
            const int mcs = info.mcs[random() / 7 % info.mcs.size()];
            mode = changed_if_valid(mode, { { "mcs", mcs } }, antennas);
            modes.push_back(with_some_options(mode, options, antennas, random));
        }
    }
    return modes;
}

//! At least \p count modes: those of each packet's users in turn, lowest RU first.
std::vector<phy_mode>
ofdma_modes(const phy_mode& common, const std::vector<int>& allocation, std::size_t count)
{
    std::minstd_rand random(1);
    std::vector<phy_mode> modes;
    while (modes.size() < count) {
        int sta_id = 0;
        for (const auto& [size, index] : allocated_units(common.bandwidth, allocation)) {
            phy_mode mode = common;
            mode.ru_size = size;
            mode.ru_index = index;
            mode.sta_id = ++sta_id;
            mode = changed_if_valid(
                mode, { { "mcs", static_cast<int>(random() / 7 % 12) } }, 2);
            modes.push_back(with_some_options(mode,
                                              { { { "coding", std::string("bcc") } },
                                                { { "streams", 2 } },
                                                { { "dcm", true } } },
                                              2,
                                              random));
        }
    }
    return modes;
}

phy_mode slowest_of(ppdu_format format, const std::vector<phy_mode>& modes)
{
    const auto rate = [&](const phy_mode& mode) {
        return mode.format == format ? mode.data_rate() : INFINITY;
    };
    return *std::min_element(
        modes.begin(), modes.end(), [&](auto& a, auto& b) { return rate(a) < rate(b); });
}

//! What the soak sends as good frame \p number. The check makes it again.
struct soak_frame {
    soak_frame(long number, const std::vector<phy_mode>& modes)
    {
        std::minstd_rand random(static_cast<std::uint32_t>(number) * 2654435761U | 1);
        const auto below = [&](int count) {
            return static_cast<int>(random() / 7 % count);
        };
        mode = modes[below(static_cast<int>(modes.size()))];
        if (mode.ru_size != 0) {
            mode = modes[number % modes.size()];
        } else if (number < 16) {
            mode = slowest_of(modes[number].format, modes);
        }
        // DMG's control header has four bits of the seed, and 802.11b replaces the
        // default.
        seed = 1 + below(mode.format == ppdu_format::dmg ? 15
                         : mode.format == ppdu_format::dsss
                             ? default_seed - 1
                             : (1 << mode.scrambler_degree()) - 1);
        // The receivers' sample buffers grow to the longest packet plus whatever the
        // scheduler hands over with it. So the first packets are far the longest.
        const int length = number < 64 ? 2000 : 36 + below(below(50) == 0 ? 964 : 60);
        const int most_us = number < 64 ? 4500 : 1000; // For one user of OFDMA.
        const int most = mode.ru_size != 0
                             ? static_cast<int>(mode.data_rate() * most_us / 8)
                             : mode.max_length();
        psdu = numbered_frame(number, std::min(length, most));
    }

    void check(const pdu& frame) const
    {
        // Only its effect on the packet extension is signalled.
        phy_mode found = read_mode(frame);
        found.padding_us = mode.padding_us;
        for (const mode_field& field : mode_fields()) {
            EXPECT_EQ(field.get(found), field.get(mode)) << field.name;
        }
        EXPECT_TRUE(holds(frame, psdu));
        EXPECT_EQ(frame.integer("scrambler_seed"), seed);
    }

    phy_mode mode;
    int seed;
    octets psdu;
};

struct bad_pdu {
    const char* key; //!< The metadata to spoil, or null for the data.
    pmt::pmt_t value;
    const char* words; //!< Of the reason.
};

std::vector<bad_pdu> bad_pdus()
{
    return { { "mcs", pmt::from_long(99), "mcs is 99" },
             { "mcs", pmt::from_long(31), "antennas" },
             { "coding", pmt::mp("turbo"), "turbo" },
             { "short_gi", pmt::from_double(0.4), "short_gi" },
             { "scrambler_seed", pmt::from_long(0), "seed" },
             { "tx_time", pmt::mp("soon"), "tx_time" },
             { nullptr, pmt::make_u8vector(0, 0), "length" },
             { nullptr, pmt::make_u8vector(65536, 0), "65536" },
             { nullptr, pmt::make_f32vector(50, 0), "f32vector" },
             { nullptr, pmt::PMT_T, "not a PDU" } };
}

pmt::pmt_t bad_message(const bad_pdu& kind, long number)
{
    pdu frame = psdu_in_mode(numbered_frame(0, 50), phy_mode::ht(0));
    frame.set_integer("number", number);
    if (kind.key != nullptr) {
        frame.set(kind.key, kind.value);
    } else {
        frame.set_data(kind.value);
    }
    return frame.to_message();
}

void check_soak_error(const pdu& refused, long number, const bad_pdu& kind)
{
    const std::string reason = refused.text("reason").value();
    ASSERT_NE(reason.find(kind.words), std::string::npos) << reason;
    const pmt::pmt_t no_pdu = refused.find("message");
    const pmt::pmt_t metadata = pmt::car(no_pdu ? no_pdu : refused.to_message());
    ASSERT_EQ(pmt::to_long(pmt::dict_ref(metadata, pmt::mp("number"), pmt::PMT_NIL)),
              number);
}

//! The heap's least size over a tenth of the run, which leaves out what is in flight.
std::size_t heap_floor(const std::vector<std::size_t>& sizes, int tenth)
{
    return *std::min_element(sizes.begin() + sizes.size() * tenth / 10,
                             sizes.begin() + sizes.size() * (tenth + 1) / 10);
}

//! Sends \p n_good frames, and a bad PDU after every 99. Two antennas hear the sum and
//! the difference of the two that send.
void soak(const std::shared_ptr<burst_source>& tx,
          const std::vector<phy_mode>& modes,
          const std::vector<bad_pdu>& bad,
          long n_good,
          int antennas)
{
    const int bandwidth = modes[0].bandwidth;
    const auto graph = gr::make_top_block("soak");
    receiver_options options{ bandwidth };
    options.antennas = antennas;
    const auto rx = receiver::make(options);
    tx->set_log_level("error");
    const gr::basic_block_sptr air[] = { gr::blocks::add_cc::make(),
                                         gr::blocks::sub_cc::make() };
    for (int to = 0; to < antennas; ++to) {
        graph->connect(tx, 0, air[to], 0);
        graph->connect(tx, 1, air[to], 1);
        graph->connect(air[to], 0, rx, to);
    }
    watched_port frames(*graph, rx, "out", [&](const pdu& frame, long number) {
        const soak_frame sent(number, modes);
        sent.check(frame);
        ASSERT_FALSE(::testing::Test::HasFailure())
            << "frame " << number << " is lost or changed: " << label(sent.mode);
    });
    watched_port errors(*graph, tx, "error", [&](const pdu& refused, long number) {
        check_soak_error(refused, number, bad[number % bad.size()]);
    });

    constexpr long batch = 33;
    std::vector<std::size_t> heap;
    heap.reserve(1000);
    const long heap_period = (n_good / batch / 1000 + 1) * batch;
    long n_bad = 0;
    graph->start();
    for (long number = 0; number < n_good; ++number) {
        if (number % batch == 0 && !frames.reaches(number - batch)) {
            break;
        }
        if (number % heap_period == 0) {
            heap.push_back(heap_in_use());
        }
        const soak_frame next(number, modes);
        pdu frame = psdu_in_mode(next.psdu, next.mode);
        frame.set_integer("scrambler_seed", next.seed);
        post(tx, frame.to_message());
        if (number % 99 == 50) {
            post(tx, bad_message(bad[n_bad % bad.size()], n_bad));
            ++n_bad;
        }
    }
    post_done(tx);
    graph->wait();

    ASSERT_EQ(frames.count(), n_good);
    EXPECT_EQ(errors.count(), n_bad);
    EXPECT_EQ(tx->frames(), static_cast<std::uint64_t>(n_good));
    EXPECT_EQ(tx->errors(), static_cast<std::uint64_t>(n_bad));
    for (const auto& [name, count] : rx->counts().named()) {
        EXPECT_EQ(static_cast<long>(count), name == std::string("frames") ? n_good : 0)
            << name;
    }
    EXPECT_LT(heap_floor(heap, 9), heap_floor(heap, 2) + 400'000);
    std::cout << bandwidth << (modes[0].ru_size != 0 ? " MHz OFDMA: " : " MHz: ")
              << n_good << " frames, " << n_bad << " bad PDUs; the heap went from "
              << heap_floor(heap, 2) << " to " << heap_floor(heap, 9) << " octets\n";
}

long soak_frames()
{
    const char* setting = std::getenv("WLAN_SOAK_FRAMES");
    return std::max(6000L, setting != nullptr ? std::atol(setting) : 0);
}

TEST(RunningGraph, Soak)
{
    const long n_good = soak_frames();
    const auto single_user = [](long count, int bandwidth, int antennas) {
        soak(transmitter::make(),
             soak_modes(bandwidth, antennas),
             bad_pdus(),
             count,
             antennas);
    };
    single_user(n_good / 2, 20, 2);
    single_user(n_good / 4, 40, 2);
    single_user(n_good - n_good / 2 - n_good / 4, 80, 2);
    // The 60 GHz receiver has one antenna.
    single_user(n_good / 6, 2160, 1);
}

TEST(RunningGraph, SoakOfOfdma)
{
    const phy_mode common{ ppdu_format::he, 0, 40 };
    const std::vector<int> allocation = { 15, 128 }; // RUs of 26, 52 and 106 tones.
    // Each mode comes early, and makes its tables before the heap is first measured.
    const long n_good = soak_frames() / 3;
    soak(ofdma_transmitter::make(common, { allocation }),
         ofdma_modes(common, allocation, n_good / 8),
         { { "sta_id", pmt::from_long(99), "sta_id is 99" }, bad_pdus().back() },
         n_good,
         2);
}

} // namespace
} // namespace gr::wlan::test
