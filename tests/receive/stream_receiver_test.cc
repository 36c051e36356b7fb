// SPDX-License-Identifier: GPL-3.0-or-later

#include "formats/legacy_preamble.h"
#include "formats/signal_symbols.h"
#include "support/testing.h"
#include "transmit/symbol_writer.h"

#include <gnuradio/wlan/coding/bcc.h>
#include <gnuradio/wlan/coding/crc.h>
#include <gnuradio/wlan/formats/signal_fields.h>
#include <gnuradio/wlan/mac/ampdu.h>
#include <gnuradio/wlan/receive/stream_receiver.h>

#include <cstring>
#include <map>

// The receiver's modes, counts and streaming. qa_receiver.py has the radio impairments.

namespace gr::wlan::test {
namespace {

using named_counts = std::map<std::string, std::uint64_t>;

class StreamReceiver : public ::testing::Test
{
protected:
    octets frame(std::size_t length)
    {
        octets psdu = random_octets(random, length - fcs_size);
        append_fcs(psdu);
        return psdu;
    }

    //! What one antenna gets of all that send, each with a phase of its own.
    static samples on_air(const octets& psdu, const phy_mode& mode, int seed = 93)
    {
        const samples chains = transmit(psdu, mode, seed, { false });
        samples sum(chains.size() / mode.n_sts());
        for (std::size_t i = 0; i < chains.size(); ++i) {
            const std::size_t chain = i / sum.size();
            sum[i % sum.size()] += chains[i] * std::polar(1.0F, 1.0F + chain);
        }
        return sum;
    }

    //! Appends \p packet and 2 us of silence.
    void send(const samples& packet)
    {
        stream.insert(stream.end(), packet.begin(), packet.end());
        stream.resize(stream.size() + 40);
    }

    void add_noise(float power)
    {
        std::normal_distribution<float> noise(0, std::sqrt(power / 2));
        for (std::complex<float>& sample : stream) {
            sample += std::complex(noise(random), noise(random));
        }
    }

    //! Receives the stream in pieces of \p size() samples. \returns the counts above 0.
    named_counts run(const receiver_options& options = {},
                     const std::function<std::size_t()>& size = nullptr)
    {
        stream_receiver receiver(options);
        packets.clear();
        const auto keep = [&](const std::vector<received_packet>& more) {
            packets.insert(packets.end(), more.begin(), more.end());
        };
        for (span<const gr_complex> rest(stream); !rest.empty();) {
            const std::size_t count = std::min(size ? size() : rest.size(), rest.size());
            keep(receiver.process(rest.first(count)));
            rest = rest.subspan(count);
        }
        keep(receiver.flush());
        named_counts counts;
        for (const auto& [name, count] : receiver.counts().named()) {
            if (count > 0) {
                counts[name] = count;
            }
        }
        return counts;
    }

    //! Checks that \p packet is counted under \p reason and spares the frame behind it.
    void expect_loss(const samples& packet, const std::string& reason)
    {
        const octets next = frame(30);
        stream.clear();
        send(packet);
        send(on_air(next, phy_mode::non_ht(4)));
        add_noise(1e-3F);
        EXPECT_EQ(run(), (named_counts{ { "frames", 1 }, { reason, 1 } }));
        ASSERT_EQ(packets.size(), 1U);
        EXPECT_EQ(packets[0].psdu, next);
    }

    //! Everything about the packets, to be compared bit for bit.
    auto all_facts() const
    {
        std::vector<std::tuple<octets, std::vector<double>, samples, samples>> facts;
        for (const received_packet& p : packets) {
            const auto start = static_cast<double>(p.start);
            facts.push_back({ p.psdu,
                              { start, p.power, p.snr, p.evm, p.cfo, p.iterations },
                              p.csi,
                              p.constellation });
        }
        return facts;
    }

    std::mt19937 random{ 1 };
    samples stream;
    std::vector<received_packet> packets;
};

/*!
 * Replaces header symbols of a packet from on_air(), L-SIG being number 0.
 * \param axes For each symbol, the point that stands for a 1.
 */
samples with_header(samples packet,
                    int first,
                    std::uint64_t bits,
                    std::initializer_list<gr_complex> axes)
{
    symbol_writer writer({ false });
    samples symbols(80 * axes.size());
    writer.begin_packet(20, symbols.data());
    writer.begin_field(legacy_symbol({}, "", field_kind::signal), 0);
    for (const spectrum& tones : signal_symbols(bits, first, axes)) {
        writer.write(tones);
    }
    for (std::size_t i = 0; i < symbols.size(); ++i) {
        packet[320 + 80 * first + i] = symbols[i] * std::polar(1.0F, 1.0F);
    }
    return packet;
}

std::vector<phy_mode> one_stream_modes(int bandwidth)
{
    std::vector<phy_mode> modes;
    for (int mcs = 0; mcs < 8; ++mcs) {
        modes.push_back(phy_mode::non_ht(mcs, bandwidth));
        for (int variant = 0; variant < 8; ++variant) {
            const auto coding = variant % 2 == 0 ? fec_coding::bcc : fec_coding::ldpc;
            phy_mode& mode = modes.emplace_back(phy_mode::ht(mcs, coding, bandwidth));
            mode.short_gi = (variant & 2) != 0;
            mode.stbc = variant / 4;
            mode.smoothing = mcs % 2 == 0;
        }
    }
    return modes;
}

TEST_F(StreamReceiver, EveryModeOnEveryPath)
{
    for (const int bandwidth : { 20, 40 }) {
        const std::vector<phy_mode> modes = one_stream_modes(bandwidth);
        std::vector<received_packet> sent;
        stream.clear();
        for (const phy_mode& mode : modes) {
            received_packet& packet = sent.emplace_back();
            packet.psdu = frame(5 + random() % 120);
            packet.scrambler_seed = static_cast<int>(1 + random() % 127);
            packet.start = static_cast<std::int64_t>(stream.size());
            send(on_air(packet.psdu, mode, packet.scrambler_seed));
            packet.n_samples = static_cast<int>(stream.size() - 40 - packet.start);
        }
        add_noise(1e-3F);
        on_every_path([&] {
            ASSERT_EQ(run({ bandwidth }), (named_counts{ { "frames", modes.size() } }));
            for (std::size_t i = 0; i < modes.size(); ++i) {
                SCOPED_TRACE(label(modes[i]));
                EXPECT_EQ(packets[i].psdu, sent[i].psdu);
                EXPECT_TRUE(packets[i].mode == modes[i]);
                EXPECT_EQ(packets[i].scrambler_seed, sent[i].scrambler_seed);
                EXPECT_EQ(packets[i].start, sent[i].start);
                EXPECT_EQ(packets[i].n_samples, sent[i].n_samples);
            }
        });
    }
}

TEST_F(StreamReceiver, GivesTheSameHoweverTheInputIsCut)
{
    const std::vector<phy_mode> modes = one_stream_modes(20);
    for (int i = 0; i < 30; ++i) {
        samples packet =
            on_air(frame(20 + random() % 200), modes[random() % modes.size()]);
        packet.resize(i % 5 == 4 ? random() % packet.size() : packet.size());
        send(packet);
        stream.resize(stream.size() + random() % 300);
    }
    add_noise(0.05F); // The fast modes fail.
    const receiver_options everything{ 20, true, true };
    const named_counts counts = run(everything);
    const auto facts = all_facts();
    EXPECT_GE(counts.size(), 3U);
    for (const std::size_t most : { 1, 17, 700, 20000 }) {
        EXPECT_EQ(run(everything, [&] { return random() % (most + 1); }), counts) << most;
        EXPECT_TRUE(all_facts() == facts) << most;
    }
}

TEST_F(StreamReceiver, TwoThreadsGiveWhatOneDoesHoweverTheInputIsCut)
{
    // The search runs ahead of the second thread, and must go back when a packet fails.
    const std::vector<phy_mode> modes = one_stream_modes(20);
    for (int i = 0; i < 60; ++i) {
        const octets psdu = i % 7 == 6 ? random_octets(random, 90) : frame(30 + 3 * i);
        samples packet = on_air(psdu, modes[random() % modes.size()]);
        packet.resize(i % 5 == 4 ? random() % packet.size() : packet.size());
        send(packet);
        stream.resize(stream.size() + (i % 3 == 0 ? random() % 300 : 0));
    }
    for (std::size_t i = stream.size() * 3 / 4; i < stream.size(); ++i) {
        stream[i] += gr_complex(std::polar(0.5, 0.7 * static_cast<double>(i)));
    }
    add_noise(0.02F);
    receiver_options options{ 20, true, true };
    const named_counts counts = run(options);
    const auto facts = all_facts();
    EXPECT_GE(counts.at("frames"), 25U);
    EXPECT_GE(counts.at("bad_fcs"), 5U);
    EXPECT_GE(counts.at("overrun"), 3U);
    options.threads = 2;
    for (const std::size_t most : { 17, 700, 5000, 20000, 1000000 }) {
        EXPECT_EQ(run(options, [&] { return random() % (most + 1); }), counts) << most;
        EXPECT_TRUE(all_facts() == facts) << most;
    }
}

TEST_F(StreamReceiver, FlushLeavesNoTraceButTheNumbering)
{
    send(on_air(frame(100), phy_mode::ht(3)));
    stream.resize(stream.size() + 7);
    add_noise(0.05F);
    run();
    const auto facts = all_facts();
    ASSERT_EQ(facts.size(), 1U);
    stream_receiver receiver;
    receiver.process(span<const gr_complex>(stream).first(1001));
    EXPECT_TRUE(receiver.flush().empty());
    packets = receiver.process(stream);
    ASSERT_EQ(packets.size(), 1U);
    packets[0].start -= 1001;
    EXPECT_TRUE(all_facts() == facts);
    EXPECT_EQ(receiver.counts().cut_short, 1U);
    EXPECT_EQ(receiver.position(), 1001 + static_cast<std::int64_t>(stream.size()));
}

TEST_F(StreamReceiver, DeliversAFrameWithItsLastSample)
{
    receiver_options options;
    for (const int threads : { 1, 2 }) {
        options.threads = threads;
        for (const phy_mode& mode : { phy_mode::non_ht(7), phy_mode::ht(0) }) {
            EXPECT_EQ(stream_receiver(options).process(on_air(frame(14), mode)).size(),
                      1U);
        }
    }
}

TEST_F(StreamReceiver, CountsWhatItCannotDecodeAndSparesTheNextFrame)
{
    for (const int mcs : { 8, 23, 31 }) {
        expect_loss(on_air(frame(200), phy_mode::ht(mcs)), "more_streams");
    }
    expect_loss(on_air(random_octets(random, 200), phy_mode::ht(1)), "bad_fcs");

    const samples legacy = on_air(frame(100), phy_mode::non_ht(0));
    const std::uint32_t l_sig = l_sig_bits(0, 100);
    const gr_complex j(0, 1);
    expect_loss(with_header(legacy, 0, l_sig ^ 1U << 17, { 1 }), "bad_header");
    expect_loss(with_header(legacy, 1, 0x2345678, { 1, j }), "vht");
    expect_loss(with_header(legacy, 1, l_sig, { 1 }), "bad_header"); // No HE-SIG-A.

    const samples ht = on_air(frame(100), phy_mode::ht(0));
    const std::uint64_t ht_sig = ht_sig_bits(100, phy_mode::ht(0));
    const auto changed = [&](std::uint64_t flips) {
        const std::uint64_t field = (ht_sig ^ flips) & ((1ULL << 34) - 1);
        return with_header(
            ht, 1, field | std::uint64_t{ ht_sig_crc(field) } << 34, { j, j });
    };
    expect_loss(with_header(ht, 1, ht_sig ^ 1ULL << 35, { j, j }), "bad_header");
    expect_loss(changed(127), "bad_header");       // No such MCS.
    expect_loss(changed(2U << 28), "bad_header");  // No such STBC.
    expect_loss(changed(0xf00000), "bad_header");  // Too long.
    expect_loss(changed(32), "unsupported");       // MCS 32
    expect_loss(changed(100 << 8), "unsupported"); // No data.
    expect_loss(changed(1ULL << 32), "unsupported");
    expect_loss(changed(1 << 7), "too_wide");

    samples cut(legacy.begin(), legacy.begin() + 1000);
    expect_loss(cut, "overrun");
    cut.resize(1300);
    expect_loss(cut, "cut_short");
}

TEST_F(StreamReceiver, CountsAPacketThatTheStreamCutsShort)
{
    const samples packet = on_air(frame(100), phy_mode::ht(1, fec_coding::bcc));
    for (std::size_t size = 330; size + 80 < packet.size(); size += 53) {
        stream.assign(packet.data(), packet.data() + size);
        add_noise(1e-3F);
        EXPECT_EQ(run({ 20, true }), (named_counts{ { "cut_short", 1 } })) << size;
        EXPECT_TRUE(packets.empty());
    }
}

TEST_F(StreamReceiver, FindsAStrongFrameWhereverItOverrunsAWeakOne)
{
    const samples weak = on_air(frame(100), phy_mode::ht(1));
    const octets psdu = frame(40);
    const samples strong = on_air(psdu, phy_mode::non_ht(2));
    for (std::size_t offset = 0; offset + 200 < weak.size(); offset += 37) {
        stream = weak;
        stream.resize(weak.size() + strong.size());
        for (std::size_t i = 0; i < strong.size(); ++i) {
            stream[offset + i] += 10.0F * strong[i];
        }
        add_noise(1e-2F);
        named_counts counts = run();
        ASSERT_EQ(packets.size(), 1U) << offset;
        EXPECT_EQ(packets[0].psdu, psdu);
        if (offset >= 400) {
            EXPECT_EQ(counts, (named_counts{ { "frames", 1 }, { "overrun", 1 } }))
                << offset;
        }
    }
}

TEST_F(StreamReceiver, JudgesEachFrameOfAnAggregate)
{
    std::vector<octets> frames = { frame(50), frame(101), frame(302) };
    frames[0][20] ^= 1;
    ampdu_builder builder;
    for (const octets& part : frames) {
        builder.add(part);
    }
    const octets whole = builder.take();
    phy_mode mode = phy_mode::ht(4);
    mode.aggregation = true;
    send(on_air(whole, mode));

    const named_counts counts{ { "frames", 2 }, { "bad_fcs", 1 } };
    EXPECT_EQ(run({ 20, true }), counts);
    ASSERT_EQ(packets.size(), 3U);
    for (int i = 0; i < 3; ++i) {
        EXPECT_EQ(packets[i].psdu, frames[i]);
        EXPECT_EQ(packets[i].fcs_ok, i != 0);
        EXPECT_EQ(packets[i].ampdu_index, i);
        EXPECT_EQ(packets[i].ampdu_count, 3);
    }
    EXPECT_EQ(run({ 20, false, true }), counts);
    ASSERT_EQ(packets.size(), 2U);
    EXPECT_FALSE(packets[0].constellation.empty());
    EXPECT_TRUE(packets[1].constellation.empty());
    EXPECT_EQ(run({ 20, true, false, false }), counts);
    ASSERT_EQ(packets.size(), 1U);
    EXPECT_EQ(packets[0].psdu, whole);
    EXPECT_FALSE(packets[0].fcs_ok);

    // The frames ahead of a cut are saved.
    stream.resize(stream.size() - 500);
    EXPECT_EQ(run(), (named_counts{ { "frames", 1 }, { "cut_short", 1 } }));
}

TEST_F(StreamReceiver, SurvivesAnyBitPatternInItsInput)
{
    const octets last = frame(60);
    for (int round = 0; round < 40; ++round) {
        const int bandwidth = round % 2 == 0 ? 20 : 40;
        const std::vector<phy_mode> modes = one_stream_modes(bandwidth);
        stream = on_air(frame(150), modes[random() % modes.size()]);
        const std::size_t first = random() % stream.size();
        const octets junk = random_octets(
            random, std::min(random() % 300 + 1, stream.size() - first) * 8);
        std::memcpy(static_cast<void*>(&stream[first]), junk.data(), junk.size());
        send({});
        send(on_air(last, phy_mode::non_ht(0, bandwidth)));
        run({ bandwidth, true, true });
        ASSERT_FALSE(packets.empty()) << round;
        EXPECT_EQ(packets.back().psdu, last) << round;
        for (const received_packet& p : packets) {
            EXPECT_TRUE(std::isfinite(p.power + p.snr + p.evm + p.cfo)) << round;
        }
    }
}

TEST_F(StreamReceiver, IdealReceiverUsesTheChannelThatItIsGiven)
{
    for (const int bandwidth : { 20, 40 }) {
        for (const phy_mode& mode : one_stream_modes(bandwidth)) {
            const octets psdu = frame(40);
            samples taps = { 0, std::polar(1.0F, 1.0F), 0, std::polar(1.0F, 2.0F) };
            taps.resize(2 * mode.n_sts());
            samples delayed = on_air(psdu, mode);
            delayed.insert(delayed.begin(), 0);
            EXPECT_EQ(receive_ideal(delayed, 40, mode, taps), psdu) << label(mode);
            taps[1] *= -1;
            EXPECT_NE(receive_ideal(delayed, 40, mode, taps), psdu) << label(mode);
        }
    }
}

TEST_F(StreamReceiver, RefusesBadArguments)
{
    EXPECT_TRUE(refuses([] { stream_receiver({ 60 }); }, "bandwidth is 60"));
    EXPECT_TRUE(refuses(
        [] {
            receive({}, { 20, false, false, true, 0 });
        },
        "iterations"));
    const samples packet(2000);
    const samples tap{ 1 };
    EXPECT_TRUE(refuses([&] { receive_ideal(packet, 900, {}, tap); }, "2000 samples"));
    EXPECT_TRUE(refuses([&] { receive_ideal(packet, 9, {}, {}); }, "0 taps"));
    EXPECT_TRUE(refuses([&] { receive_ideal(packet, 9, {}, samples(1)); }, "energy"));
    EXPECT_TRUE(refuses([&] { receive_ideal(packet, 9, phy_mode::ht(8), tap); }, "mcs"));
}

} // namespace
} // namespace gr::wlan::test
