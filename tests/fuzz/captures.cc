// SPDX-License-Identifier: GPL-3.0-or-later

#include "fuzz/targets.h"

#include "capture/little_endian.h"
#include "support/blocks.h"

#include <gnuradio/wlan/capture/pcap.h>
#include <gnuradio/wlan/coding/crc.h>
#include <gnuradio/wlan/mac/ethernet.h>
#include <gnuradio/wlan/mac/parsed_frame.h>

#include <cstdio>

namespace gr::wlan::test {
namespace {

//! Reads a capture until it ends or is refused. Returns the number of frames.
std::uint64_t read_capture(span<const std::uint8_t> contents)
{
    const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::tmpfile(),
                                                               &std::fclose);
    if (!file) {
        throw std::runtime_error("there is no room for a temporary file");
    }
    for (const std::uint8_t octet : contents) {
        std::fputc(octet, file.get());
    }
    std::fflush(file.get());

    std::uint64_t frames = 0;
    try {
        pcap_reader reader("/proc/self/fd/" + std::to_string(fileno(file.get())));
        std::size_t size = 0;
        while (const std::optional<captured_frame> frame = reader.next()) {
            ++frames;
            size += frame->octets.size();
            EXPECT_EQ(fcs_ok(frame->psdu()), !frame->radio.bad_fcs);
        }
        EXPECT_LE(size, contents.size());
        EXPECT_EQ(reader.records(),
                  frames + reader.snapped() + reader.damaged() + reader.foreign());
    } catch (const std::invalid_argument&) { // Any other exception is a fault.
        return frames;
    }
    return frames;
}

void fuzz_capture(fuzz_input input) { read_capture(input.rest()); }

octets little_words(std::initializer_list<std::size_t> words)
{
    octets all;
    for (const std::size_t word : words) {
        append_little(all, static_cast<std::uint32_t>(word));
    }
    return all;
}

octets pcapng_block(std::size_t type, const octets& body)
{
    const octets size = little_words({ body.size() + 12 });
    return joined({ little_words({ type }), size, body, size });
}

//! A pcap and a pcapng with one frame, under each kind of header.
std::vector<octets> capture_seeds()
{
    // 6 Mb/s on channel 6.
    const octets ppi = little_words(
        { 32 << 16, 105, 2 | 20 << 16, 0, 0, 1 | 12 << 16, 2437, 0xa0c40000 });
    const octets prism =
        little_words({ 0x44, 48, 0, 0, 0, 0, 0x30044, 4 << 16, 6, 0x80044, 4 << 16, 12 });
    octets avs = { 0x80, 0x21, 0x10, 0x01, 0, 0, 0, 64 };
    avs.resize(64);
    avs[31] = 6;
    avs[35] = 60;
    const octets radiotap = little_words({ 12 << 16, 4, 12 });

    const std::pair<std::size_t, octets> headers[] = {
        { 105, {} }, { 119, prism }, { 127, radiotap }, { 163, avs }, { 192, ppi }
    };
    std::vector<octets> seeds;
    for (const auto& [link_type, header] : headers) {
        const octets record = joined({ header, numbered_frame(0, 40) });
        const octets timed =
            joined({ little_words({ 1, 2, record.size(), record.size() }), record });
        seeds.push_back(
            joined({ little_words({ 0xa1b2c3d4, 2 | 4 << 16, 0, 0, 65535, link_type }),
                     timed }));
        seeds.push_back(joined(
            { pcapng_block(0x0a0d0d0a, little_words({ 0x1a2b3c4d, 1, ~0U, ~0U })),
              pcapng_block(1, little_words({ link_type, 65535, 9 | 1 << 16, 9, 0 })),
              pcapng_block(6, joined({ little_words({ 0 }), timed })) }));
    }
    for (const octets& seed : seeds) {
        EXPECT_EQ(read_capture(seed), 1U);
    }
    return seeds;
}

void fuzz_frame(fuzz_input input)
{
    const bool has_fcs = input.below(2) == 1;
    const span<const std::uint8_t> frame = input.take(2000);
    parsed_frame parsed;
    try {
        parsed = parse_frame(frame, has_fcs);
    } catch (const std::invalid_argument&) {
        constexpr std::size_t longest_header = 36;
        ASSERT_LT(frame.size(), longest_header + fcs_size);
        return;
    }
    ASSERT_EQ(parsed.fcs_ok, has_fcs && fcs_ok(frame));
    ASSERT_EQ(frame.end() - parsed.body.end(), has_fcs ? 4 : 0);
    ASSERT_GE(static_cast<std::size_t>(parsed.body.begin() - frame.begin()),
              2 + 6 * parsed.addresses.size());
    ASSERT_EQ(parsed.payload.size() + (parsed.ethertype ? snap_header_size : 0),
              parsed.body.size());
    if (parsed.ethertype) {
        const mac_address to = parsed.destination.value_or(broadcast_address);
        const msdu again = from_ethernet(to_ethernet(to, default_address, parsed.body));
        ASSERT_TRUE(again.destination == to);
        ASSERT_EQ(snap_ethertype(again.body), parsed.ethertype);
        ASSERT_EQ(octets(again.body.begin() + snap_header_size, again.body.end()),
                  octets(parsed.payload.begin(), parsed.payload.end()));
    }
}

std::vector<octets> frame_seeds()
{
    data_frame_fields fields;
    fields.ethertype = 0x0800;
    std::vector<octets> seeds = { joined({ { 1 }, data_frame(octets(20, 7), fields) }) };
    // A beacon, an Ack, an RTS, and QoS data with four addresses and HT Control.
    for (const octets& control :
         { octets{ 0x80, 0 }, { 0xd4, 0 }, { 0xb4, 0 }, { 0x88, 0x83 } }) {
        seeds.push_back(joined({ { 0 }, control, octets(40) }));
    }
    return seeds;
}

} // namespace

const fuzz_target capture_target = { "capture", fuzz_capture, capture_seeds };
const fuzz_target frame_target = { "frame", fuzz_frame, frame_seeds };

} // namespace gr::wlan::test
