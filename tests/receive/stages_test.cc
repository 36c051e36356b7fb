// SPDX-License-Identifier: GPL-3.0-or-later

#include "formats/legacy_preamble.h"
#include "receive/channel_estimator.h"
#include "receive/channel_smoother.h"
#include "receive/header_reader.h"
#include "receive/loss_ledger.h"
#include "receive/packet_search.h"
#include "receive/symbol_tracker.h"
#include "simulation/channels.h"
#include "support/testing.h"

#include <gnuradio/wlan/transmit/ppdu_modulator.h>

// Each stage of the receiver alone, given the truth about all that comes before it.

namespace gr::wlan::test {
namespace {

class ReceiverStages : public ::testing::Test
{
protected:
    static constexpr int start = 403;

    //! Sends a packet from sample `start` on, with \p frequency in radians a sample.
    void send(const phy_mode& mode,
              int length,
              const samples& taps,
              double frequency,
              double noise)
    {
        std::mt19937 random(1);
        plan = plan_of(length, mode);
        const samples sent = transmit(random_octets(random, length), mode, 93, { false });
        stream.assign(start + sent.size() + 1000, 0);
        for (std::size_t i = 0; i < sent.size(); ++i) {
            for (std::size_t delay = 0; delay < taps.size(); ++delay) {
                stream[start + i + delay] +=
                    sent[i] * taps[delay] * phasor(frequency * (i + delay));
            }
        }
        add_complex_noise(1, noise, stream);
        keep(mode.bandwidth);
    }

    void keep(int bandwidth)
    {
        const gr_complex* const first = stream.data();
        store.restart(0);
        store.append({ &first, 1 }, stream.size());
        signal = { &store, bandwidth, start, {} };
    }

    channel_estimate estimate() const
    {
        const legacy_training legacy(signal);
        return estimate_channel(signal, *plan, legacy, legacy.estimate().profile);
    }

    std::shared_ptr<const packet_plan> plan;
    samples stream;
    sample_store store;
    packet_signal signal;
};

TEST_F(ReceiverStages, DetectorFindsTheShortTrainingAndItsFrequency)
{
    send(phy_mode::non_ht(0), 20, { 0.5F }, 0.04, 0.01);
    detector search(20);
    const auto found = search.find(store, store.end());
    ASSERT_TRUE(found);
    EXPECT_NEAR(found->start, start, 16);
    EXPECT_NEAR(found->frequency, 0.04, 0.003);
    EXPECT_NEAR(found->antennas[0].similarity, 0.25 / 0.26, 0.03);
    EXPECT_NEAR(found->antennas[0].power, 0.26, 0.02);
}

TEST_F(ReceiverStages, DetectorKnowsACarrierUnderDc)
{
    stream.resize(4000);
    for (std::size_t i = 0; i < stream.size(); ++i) {
        stream[i] = phasor(0.3 * i) + 5.0F;
    }
    keep(20);
    detector search(20);
    int carriers = 0;
    while (const auto found = search.find(store, store.end())) {
        EXPECT_TRUE(found->steady);
        ++carriers;
    }
    EXPECT_GT(carriers, 0);
}

TEST_F(ReceiverStages, SynchronizerRefinesARoughDetection)
{
    send(phy_mode::ht(0), 20, { 0.3F, 0, 2 }, -0.05, 0.04);
    for (gr_complex& sample : stream) {
        sample += gr_complex(1, -1);
    }
    keep(20);
    for (const int error : { -20, 0, 20 }) {
        const auto lock = synchronizer(20).lock(
            store, { start + error, -0.045, { { { 0.9, 4, { 1, -1 } } } } });
        ASSERT_TRUE(lock);
        EXPECT_EQ(lock->time_zero, start + 2);
        EXPECT_NEAR(lock->carrier.frequency, -0.05, 5e-4);
    }
    EXPECT_FALSE(
        synchronizer(20).lock(store, { start + 400, 0, { { { 0.9, 4, { 1, -1 } } } } }));
}

TEST_F(ReceiverStages, EstimatorGivesTheChannelAndTheNoise)
{
    for (const phy_mode& mode : { phy_mode::non_ht(0, 40),
                                  phy_mode::ht(0),
                                  phy_mode::ht(0, fec_coding::bcc, 40) }) {
        send(mode, 20, { 1, 0, 0, { 0, 0.5F } }, 0, 1e-3);
        channel_estimate channel = estimate();
        remove_data_shifts(*plan, channel);
        const int size = channel.response.size();
        EXPECT_NEAR(channel.noise.variance * size, 1e-3, 3e-4);
        for (const branch& b : channel.branches) {
            for (const int tone : plan->users[0].layout.tones->used) {
                const double turn = -2 * M_PI * 3 * (b.first + tone - size / 2.0) / size;
                const gr_complex truth = 1.0F + gr_complex(0, 0.5F) * phasor(turn);
                EXPECT_LT(
                    std::abs(channel.at(b, 0)[tone] / plan->data_field().scale - truth),
                    0.06)
                    << label(mode);
            }
        }
    }
}

TEST_F(ReceiverStages, HeaderReaderFindsTheAxisAndCorrectsTheCarrier)
{
    send(phy_mode::ht(0), 20, { 1 }, 0.001, 1e-4);
    const channel_estimate channel = legacy_training(signal).estimate();
    const header_reading l_sig = read_header_symbol(signal, channel, 0, 4);
    EXPECT_FALSE(l_sig.symbol.turned);
    EXPECT_NEAR(l_sig.carrier.frequency, 0.001, 4e-4);
    EXPECT_TRUE(read_header_symbol(signal, channel, 1, 4).symbol.turned);
}

TEST_F(ReceiverStages, PhaseTrackerMeasuresWhatIsLeftOfTheCarrier)
{
    send(phy_mode::ht(1), 500, { 1 }, 3e-4, 0.01);
    symbol_tracker tracker;
    const tracked_field field = tracker.track(signal, *plan, estimate());
    EXPECT_NEAR(field.frequency, 3e-4, 1e-5);
    EXPECT_NEAR(field.noise.variance * 64, 0.01, 0.002);
}

TEST_F(ReceiverStages, ClockTrackerFindsTheDriftOfThePilots)
{
    send(phy_mode::ht(0), 2000, { 1 }, 0, 1e-4);
    const channel_estimate channel = estimate();
    expected_pilots pilots;
    pilots.prepare(*plan, channel);
    pilots.extend(plan->users[0].sizes.n_sym);
    clock_tracker clock(pilots, channel);
    constexpr double rate = -35e-6;
    for (int symbol = 0; symbol < plan->users[0].sizes.n_sym; ++symbol) {
        const double elapsed = 80.0 * (symbol + 1);
        const tone_row late = advancing_ramp(64, -rate * elapsed);
        tone_row tones(64);
        for (int i = 0; i < 4; ++i) {
            const int tone = pilots.tones()[i];
            tones[tone] = pilots.values(symbol)[i] * late[tone] * phasor(symbol);
        }
        const double time = channel.mean_time + elapsed;
        clock.add(tones.data(), symbol, 1, advancing_ramp(64, clock.delay(time)), time);
    }
    EXPECT_NEAR(clock.delay(channel.mean_time + 1e6), -35, 0.1);
}

TEST(LossLedger, BlamesAHeaderInsideAFailedPacket)
{
    const auto counts_after = [](loss reason, std::int64_t header) {
        loss_ledger ledger(20);
        ledger.hold({ reason, 3, 1000, 3000 });
        ledger.note_header(header);
        const receiver_counts& counts = ledger.counts();
        return std::vector{ counts.bad_fcs, counts.vht, counts.overrun };
    };
    using numbers = std::vector<std::uint64_t>;
    EXPECT_EQ(counts_after(loss::bad_fcs, 1050), (numbers{ 0, 0, 0 }));
    EXPECT_EQ(counts_after(loss::bad_fcs, 2000), (numbers{ 0, 0, 1 }));
    EXPECT_EQ(counts_after(loss::bad_fcs, 3000), (numbers{ 3, 0, 0 }));
    EXPECT_EQ(counts_after(loss::vht, 2000), (numbers{ 0, 3, 0 }));
}

TEST(Smoothing, TakesAWideResponseInPieces)
{
    const tone_plan plan = tone_plan::symmetric(1024, 3, 500, {});
    const tone_row truth = advancing_ramp(1024, -5.5);
    tone_row response = truth;
    add_complex_noise(1, 0.1, response);
    smooth_response(response, plan.used, 0.1F, { { { 5, 1 }, { 6, 1 } } }, 1024);
    double error = 0;
    for (const int tone : plan.used) {
        error += std::norm(response[tone] - truth[tone]) / plan.n_tone();
    }
    EXPECT_LT(error, 0.01);
}

} // namespace
} // namespace gr::wlan::test
