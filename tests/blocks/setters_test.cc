// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/running_graph.h"

#include "blocks/frame_metadata.h"

#include <gnuradio/wlan/blocks/edmg.h>
#include <gnuradio/wlan/blocks/encoders.h>
#include <gnuradio/wlan/blocks/frame_builder.h>
#include <gnuradio/wlan/blocks/receiver.h>
#include <gnuradio/wlan/blocks/transmitter.h>

#include <cmath>
#include <set>
#include <thread>

namespace gr::wlan::test {
namespace {

using namespace std::chrono_literals;

//! Calls \p set from two threads, each with its own choice, until \p work returns.
void while_setting(const std::function<void(int choice)>& set,
                   const std::function<void()>& work)
{
    std::atomic<bool> done = false;
    const auto keep_setting = [&](int choice) {
        while (!done) {
            set(choice);
            std::this_thread::sleep_for(20us);
        }
    };
    std::thread first(keep_setting, 0);
    std::thread second(keep_setting, 1);
    work();
    done = true;
    first.join();
    second.join();
}

//! Posts \p message until each setter must have met many, and runs the graph to its end.
void feed(gr::top_block& graph,
          const gr::block_sptr& first,
          const pdu& message,
          watched_port& last)
{
    constexpr long count = 600;
    graph.start();
    for (long number = 0; number < count && last.reaches(number - 4); ++number) {
        post(first, message.to_message());
    }
    post_done(first);
    graph.wait();
    EXPECT_EQ(last.count(), count);
}

// Two of every setting. The modes differ in so much that a mixture of them is neither.
const phy_mode set_modes[] = {
    phy_mode::ht(3, fec_coding::bcc),
    { ppdu_format::ht, 6, 20, fec_coding::bcc, 0, true, false }
};
constexpr int set_seeds[] = { 1, 126 };
constexpr float set_levels[] = { 0.2F, 0.02F };
constexpr double set_frequencies[] = { 2412e6, 5180e6 };
constexpr int set_channels[] = { 1, 36 };
const std::string set_ssids[] = { "a", std::string(32, 'b') };

burst_options spaced_bursts()
{
    burst_options options;
    options.gap = 320;
    return options;
}

//! The values that each setting has been seen to have: 0, 1, or -1 for any other.
class seen_choices
{
public:
    void note(const char* setting, bool first, bool second)
    {
        d_seen[setting].insert(first ? 0 : second ? 1 : -1);
    }

    void note_packet(const pdu& frame)
    {
        const phy_mode mode = read_mode(frame);
        note("mode", mode == set_modes[0], mode == set_modes[1]);
        const auto seed = frame.integer("scrambler_seed");
        note("seed", seed == set_seeds[0], seed == set_seeds[1]);
        const double level = std::pow(10, pmt::to_double(frame.find("power")) / 20);
        note("level",
             std::abs(level / set_levels[0] - 1) < 0.2,
             std::abs(level / set_levels[1] - 1) < 0.2);
        const double frequency = pmt::to_double(frame.find("frequency"));
        note("frequency",
             frequency == set_frequencies[0],
             frequency == set_frequencies[1]);
    }

    void expect_both_and_no_other() const
    {
        EXPECT_FALSE(d_seen.empty());
        for (const auto& [setting, choices] : d_seen) {
            EXPECT_EQ(choices, (std::set{ 0, 1 })) << setting;
        }
    }

private:
    std::map<std::string, std::set<int>> d_seen;
};

TEST(RunningGraph, SettersOfTransmitterAndReceiver)
{
    const auto graph = gr::make_top_block("setters");
    const auto tx = transmitter::make({}, default_seed, false, spaced_bursts());
    const auto rx = receiver::make();
    graph->connect(tx, 0, rx, 0);
    const auto set = [&](int choice) {
        tx->set_mode(set_modes[choice]);
        tx->set_seed(set_seeds[choice]);
        tx->set_level(set_levels[choice]);
        rx->set_frequency(set_frequencies[choice]);
        const std::uint64_t received = rx->counts().frames;
        EXPECT_TRUE(tx->mode().mcs % 3 == 0 && received <= tx->frames() + 1);
    };
    set(0);
    seen_choices seen;
    watched_port out(
        *graph, rx, "out", [&](const pdu& frame, long) { seen.note_packet(frame); });
    pdu psdu;
    psdu.set_octets(numbered_frame(0, 100));
    while_setting(set, [&] { feed(*graph, tx, psdu, out); });
    seen.expect_both_and_no_other();
}

TEST(RunningGraph, SettersOfTheStages)
{
    frame_builder_options beacons;
    beacons.type = frame_type::beacon;
    beacons.basic_rate = false;
    const auto graph = gr::make_top_block("setters");
    const auto builder = frame_builder::make(beacons);
    const auto calculator = parameter_calculator::make();
    const auto scramble = scrambler::make();
    const auto encoder = bcc_encoder::make();
    const auto modulator = ofdm_modulator::make(spaced_bursts());
    const auto rx = receiver::make();
    graph->msg_connect(builder, "out", calculator, "in");
    graph->msg_connect(calculator, "out", scramble, "in");
    graph->msg_connect(scramble, "out", encoder, "in");
    graph->msg_connect(encoder, "out", modulator, "in");
    graph->connect(modulator, 0, rx, 0);
    const auto set = [&](int choice) {
        builder->set_ssid(set_ssids[choice]);
        builder->set_channel(set_channels[choice]);
        calculator->set_mode(set_modes[choice]);
        scramble->set_seed(set_seeds[choice]);
        modulator->set_level(set_levels[choice]);
        rx->set_frequency(set_frequencies[choice]);
    };
    set(0);
    seen_choices seen;
    watched_port out(*graph, rx, "out", [&](const pdu& frame, long number) {
        seen.note_packet(frame);
        const auto is_beacon = [&](int ssid, int channel) {
            beacon_fields fields{ set_ssids[ssid], set_channels[channel] };
            fields.sequence = static_cast<int>(number);
            fields.timestamp = number * 1024 * fields.interval;
            return holds(frame, beacon_frame(fields));
        };
        seen.note("ssid",
                  is_beacon(0, 0) || is_beacon(0, 1),
                  is_beacon(1, 0) || is_beacon(1, 1));
        seen.note("channel",
                  is_beacon(0, 0) || is_beacon(1, 0),
                  is_beacon(0, 1) || is_beacon(1, 1));
    });
    while_setting(set, [&] { feed(*graph, builder, {}, out); });
    seen.expect_both_and_no_other();
}

TEST(RunningGraph, SettersOfTheEdmgBlocks)
{
    edmg_encoder_options symbols;
    symbols.output = edmg_output::symbols;
    const auto graph = gr::make_top_block("setters");
    const auto encoder = edmg_header_encoder::make(set_seeds[0], {}, symbols);
    const auto decoder = edmg_header_decoder::make();
    graph->msg_connect(encoder, "out", decoder, "in");
    const octets header(edmg_header_bits / 8, 0x5a);
    seen_choices seen;
    watched_port out(*graph, decoder, "out", [&](const pdu& frame, long) {
        ASSERT_TRUE(holds(frame, header));
        const auto state = frame.integer("scrambler_seed");
        seen.note("state", state == set_seeds[0], state == set_seeds[1]);
    });
    pdu message;
    message.set_octets(header);
    const auto set = [&](int choice) {
        encoder->set_state(set_seeds[choice]);
        decoder->set_state(set_seeds[choice]);
    };
    while_setting(set, [&] { feed(*graph, encoder, message, out); });
    seen.expect_both_and_no_other();
}

} // namespace
} // namespace gr::wlan::test
