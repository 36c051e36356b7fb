// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/running_graph.h"

#include "blocks/frame_metadata.h"
#include "support/heap.h"

#include <gnuradio/blocks/add_blk.h>
#include <gnuradio/wlan/blocks/receiver.h>
#include <gnuradio/wlan/blocks/transmitter.h>

namespace gr::wlan::test {
namespace {

//! What the soak sends as good frame \p number. The check makes it again.
struct soak_frame {
    soak_frame(long number, int bandwidth)
    {
        std::minstd_rand random(static_cast<std::uint32_t>(number) * 2654435761U | 1);
        const auto below = [&](int count) {
            return static_cast<int>(random() / 7 % count);
        };
        mode = phy_mode::non_ht(below(8), bandwidth);
        if (below(3) > 0) {
            mode.format = ppdu_format::ht;
            mode.coding = below(2) == 0 ? fec_coding::bcc : fec_coding::ldpc;
            mode.stbc = below(2);
            mode.short_gi = below(2) == 0;
            mode.smoothing = below(2) == 0;
        }
        seed = 1 + below(127);
        // The first frames are the longest, so that working memory is soon at its
        // largest.
        const int length = number < 32 ? 2000 : 36 + below(below(50) == 0 ? 1964 : 100);
        mode.mcs = number < 32 ? number % 2 * 7 : mode.mcs;
        psdu = numbered_frame(number, length);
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
             { nullptr, pmt::PMT_T, "no PDU" } };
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

//! Sends \p n_good frames, and a bad PDU after every 99.
void soak(long n_good, int bandwidth)
{
    const auto graph = gr::make_top_block("soak");
    const auto tx = transmitter::make();
    const auto air = gr::blocks::add_cc::make();
    const auto rx = receiver::make({ bandwidth });
    tx->set_log_level("error");
    graph->connect(tx, 0, air, 0);
    graph->connect(tx, 1, air, 1);
    graph->connect(air, 0, rx, 0);
    watched_port frames(*graph, rx, "out", [&](const pdu& frame, long number) {
        const soak_frame sent(number, bandwidth);
        ASSERT_TRUE(holds(frame, sent.psdu) && read_mode(frame) == sent.mode &&
                    frame.integer("scrambler_seed") == sent.seed)
            << "frame " << number << " is lost or changed: " << label(sent.mode);
    });
    const std::vector<bad_pdu> bad = bad_pdus();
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
        const soak_frame next(number, bandwidth);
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
    std::cout << bandwidth << " MHz: " << n_good << " frames, " << n_bad
              << " bad PDUs; the heap went from " << heap_floor(heap, 2) << " to "
              << heap_floor(heap, 9) << " octets\n";
}

TEST(RunningGraph, Soak)
{
    const char* setting = std::getenv("WLAN_SOAK_FRAMES");
    const long n_good = std::max(6000L, setting != nullptr ? std::atol(setting) : 0);
    soak(n_good / 2, 20);
    soak(n_good - n_good / 2, 40);
}

} // namespace
} // namespace gr::wlan::test
