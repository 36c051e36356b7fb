// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/running_graph.h"

#include <gnuradio/blocks/head.h>
#include <gnuradio/blocks/vector_sink.h>
#include <gnuradio/wlan/blocks/frame_builder.h>
#include <gnuradio/wlan/blocks/pcap_sink.h>
#include <gnuradio/wlan/blocks/receiver.h>
#include <gnuradio/wlan/blocks/transmitter.h>
#include <gnuradio/wlan/coding/crc.h>

#include <filesystem>
#include <thread>

namespace gr::wlan::test {
namespace {

using namespace std::chrono_literals;

long open_files()
{
    return std::distance(std::filesystem::directory_iterator("/proc/self/fd"), {});
}

//! Stops one graph \p rounds times at any moment, and then has it deliver a last frame.
void start_and_stop(int rounds, stream_mode stream, const std::string& capture)
{
    frame_builder_options aggregates;
    aggregates.type = frame_type::qos_data;
    aggregates.aggregate = 2;
    burst_options bursts;
    bursts.stream = stream;
    const auto graph = gr::make_top_block("restarts");
    const auto builder = frame_builder::make(aggregates);
    const auto tx = transmitter::make(phy_mode::ht(7), default_seed, true, bursts);
    const auto rx = receiver::make();
    const auto sink = pcap_sink::make(capture);
    graph->msg_connect(builder, "out", tx, "in");
    graph->connect(tx, 0, rx, 0);
    graph->msg_connect(rx, "out", sink, "in");

    pdu payload;
    payload.set_octets(octets(20));
    for (int round = 0; round < rounds; ++round) {
        graph->start();
        for (int count = round % 4; count > 0; --count) {
            post(builder, payload.to_message());
        }
        std::this_thread::sleep_for(round % 7 * 100us);
        if (round % 10 == 0) {
            graph->lock();
            graph->unlock();
        }
        graph->stop();
        graph->wait();
    }

    const octets last(33, 0xab);
    payload.set_octets(last);
    graph->start();
    post(builder, payload.to_message());
    post_done(builder);
    graph->wait();

    EXPECT_EQ(builder->errors() + tx->errors() + sink->errors(), 0U);
    pcap_reader reader(capture);
    octets newest;
    while (const auto frame = reader.next()) {
        newest = frame->octets;
        ASSERT_TRUE(fcs_ok(newest));
    }
    EXPECT_EQ(reader.records(), rx->counts().frames);
    EXPECT_NE(std::search(newest.begin(), newest.end(), last.begin(), last.end()),
              newest.end());
}

TEST(RunningGraph, StartsAndStopsAThousandTimes)
{
    const std::string capture =
        ::testing::TempDir() + "wlan-restarts-" + std::to_string(getpid()) + ".pcap";
    start_and_stop(100, stream_mode::continuous, capture);
    const long files = open_files();
    for (int graph = 0; graph < 9; ++graph) {
        start_and_stop(100, stream_mode::burst, capture);
    }
    EXPECT_EQ(open_files(), files);
    std::filesystem::remove(capture);
}

TEST(RunningGraph, ANewRunSendsACutBurstAgainFromItsStart)
{
    burst_options long_bursts;
    long_bursts.tail = 10'000'000;
    const auto graph = gr::make_top_block("cut burst");
    const auto tx = transmitter::make({}, default_seed, false, long_bursts);
    const auto head = gr::blocks::head::make(sizeof(gr_complex), 2000);
    const auto sink = gr::blocks::vector_sink_c::make();
    graph->connect(tx, 0, head, 0);
    graph->connect(head, 0, sink, 0);
    post(tx, psdu_in_mode(numbered_frame(0, 50), {}).to_message());
    const auto run = [&] {
        head->reset();
        sink->reset();
        graph->run();
        return std::tuple(sink->data(), sink->tags().size(), tx->max_output_buffer(0));
    };
    const auto first = run();
    EXPECT_GT(std::get<1>(first), 0U);
    EXPECT_TRUE(run() == first);
}

} // namespace
} // namespace gr::wlan::test
