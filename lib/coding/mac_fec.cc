// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/coding/mac_fec.h>

#include "base/checks.h"

#include <gnuradio/wlan/coding/crc.h>

extern "C" {
#include <gnuradio/fec/rs.h>
}

#include <algorithm>
#include <array>
#include <memory>
#include <optional>

namespace gr::wlan {
namespace {

using fec_octets = std::vector<std::uint8_t>;
using fec_view = span<const std::uint8_t>;

constexpr std::size_t address_4_offset = 24;
constexpr std::size_t address_4_size = 6;

constexpr std::uint8_t mirror_octet(unsigned octet)
{
    octet = (octet >> 4) | ((octet & 0x0F) << 4);
    octet = ((octet & 0xCC) >> 2) | ((octet & 0x33) << 2);
    return ((octet & 0xAA) >> 1) | ((octet & 0x55) << 1);
}

/*!
 * GNU Radio's RS(255,239) codec, shortened by leading zeros. A symbol is the mirrored
 * octet: the first bit on air is its most significant.
 */
class reed_solomon
{
public:
    //! Appends \p data and its parity to \p out.
    static void encode(fec_view data, fec_octets& out)
    {
        word symbols = {};
        std::uint8_t* parity = symbols.data() + symbols.size() - mac_fec_parity_size;
        std::transform(data.begin(), data.end(), parity - data.size(), mirror_octet);
        encode_rs_char(tables(), symbols.data(), parity);
        out.insert(out.end(), data.begin(), data.end());
        std::transform(
            parity, parity + mac_fec_parity_size, std::back_inserter(out), mirror_octet);
    }

    //! Appends the data of \p block to \p out. \returns the octets corrected, or nothing.
    static std::optional<int> decode(fec_view block, fec_octets& out)
    {
        word symbols = {};
        const auto first = symbols.end() - block.size();
        std::transform(block.begin(), block.end(), first, mirror_octet);
        const int count = decode_rs_char(tables(), symbols.data(), nullptr, 0);
        const bool unsent_changed =
            std::any_of(symbols.begin(), first, [](std::uint8_t s) { return s != 0; });
        if (count < 0 || count > int{ mac_fec_parity_size / 2 } || unsent_changed) {
            return std::nullopt;
        }
        std::transform(first,
                       symbols.end() - mac_fec_parity_size,
                       std::back_inserter(out),
                       mirror_octet);
        return count;
    }

private:
    using word = std::array<std::uint8_t, 255>;

    //! GF(256) by 0x11D, with the roots alpha^1 to alpha^16. The codec only reads them.
    static void* tables()
    {
        static const std::unique_ptr<void, void (*)(void*)> codec(
            init_rs_char(8, 0x11D, 1, 1, mac_fec_parity_size), free_rs_char);
        return codec.get();
    }
};

// Both filters start at zero and run in air order, an octet at a time.

//! y[n] = x[n] + x[n-4] + x[n-7], which cancels any sequence of the data scrambler.
void precoding_filter(fec_octets& octets)
{
    unsigned last = 0;
    for (std::uint8_t& octet : octets) {
        const unsigned x = octet;
        octet = x ^ (x << 4) ^ (x << 7) ^ (last >> 4) ^ (last >> 1);
        last = x;
    }
}

//! y[n] = x[n] + y[n-4] + y[n-7]. Within one octet, 1 + D^4 + D^7 is its own inverse.
void inverse_precoding_filter(fec_octets& octets)
{
    unsigned last = 0;
    for (std::uint8_t& octet : octets) {
        const unsigned x = octet ^ (last >> 4) ^ (last >> 1);
        octet = x ^ (x << 4) ^ (x << 7);
        last = octet;
    }
}

using crc_octets = std::array<std::uint8_t, fcs_size>;

crc_octets crc_as_sent(fec_view covered, mac_fec_options options)
{
    const std::uint32_t crc = crc32(covered);
    crc_octets octets;
    for (std::size_t i = 0; i < fcs_size; ++i) {
        const std::uint8_t octet = crc >> (8 * i);
        octets[i] = options.mirrored_crc ? mirror_octet(octet) : octet;
    }
    return octets;
}

void append_crc(fec_view covered, mac_fec_options options, fec_octets& out)
{
    const crc_octets crc = crc_as_sent(covered, options);
    out.insert(out.end(), crc.begin(), crc.end());
}

bool ends_in_crc(fec_view frame, mac_fec_options options)
{
    const crc_octets crc = crc_as_sent(frame.first(frame.size() - fcs_size), options);
    return std::equal(crc.begin(), crc.end(), frame.end() - fcs_size);
}

bool has_address_4(fec_view frame) { return (frame[1] & 3) == 3; } // To DS and From DS.

//! Why Frame Control is not that of an FEC frame. Empty if it is.
std::string frame_control_fault(fec_view frame)
{
    // Version 0, type 2, and subtypes 8 to 11: with or without CF-Ack and CF-Poll.
    if ((frame[0] & 0xCF) != 0x88) {
        return "the frame is not QoS Data: it has version " +
               std::to_string(frame[0] & 3) + ", type " +
               std::to_string((frame[0] >> 2) & 3) + " and subtype " +
               std::to_string(frame[0] >> 4) + ", but must have 0, 2 and 8 to 11";
    }
    if ((frame[1] & mac_fec_bit) == 0) {
        return "the frame lacks the FEC bit: bit 15 of Frame Control (0x80 in the second "
               "octet) must be set";
    }
    return {};
}

void check_frame_control(fec_view frame)
{
    if (const std::string fault = frame_control_fault(frame); !fault.empty()) {
        refuse(fault);
    }
}

//! The size of the PSDU for a frame body of \p body octets.
constexpr std::size_t fec_psdu_size(std::size_t body)
{
    const std::size_t rest = body + fcs_size;
    const std::size_t blocks = 1 + (rest + mac_fec_block_size - 1) / mac_fec_block_size;
    return mac_fec_header_size + rest + blocks * mac_fec_parity_size + fcs_size;
}

void check_shortest(fec_view frame, std::size_t least, const char* whose)
{
    if (frame.size() < least) {
        refuse("the frame is too short: it has ",
               frame.size(),
               " octets, but ",
               whose,
               least);
    }
}

void check_longest(std::size_t psdu_size)
{
    if (psdu_size > mac_fec_max_size) {
        refuse("the frame is too long: encoded, it has ",
               psdu_size,
               " octets, but must have at most ",
               mac_fec_max_size);
    }
}

fec_octets pad_header(fec_view frame)
{
    check_shortest(frame, mac_fec_header_size - address_4_size, "a QoS Data header has ");
    check_frame_control(frame);
    const std::size_t padding = has_address_4(frame) ? 0 : address_4_size;
    check_shortest(frame, mac_fec_header_size - padding, "a header with Address 4 has ");
    check_longest(fec_psdu_size(frame.size() + padding - mac_fec_header_size));
    fec_octets padded(frame.begin(), frame.end());
    padded.insert(padded.begin() + address_4_offset, padding, 0xFF);
    return padded;
}

//! The data octets of the full block that starts at \p offset.
constexpr std::size_t block_size_at(std::size_t offset)
{
    return offset == 0 ? mac_fec_header_size : mac_fec_block_size;
}

mac_fec_result fec_failure(std::string reason)
{
    return { false, {}, 0, std::move(reason) };
}

//! Leaves the data of all blocks in the result's frame.
mac_fec_result correct_blocks(fec_view blocks)
{
    mac_fec_result result{ true, {}, 0, {} };
    result.frame.reserve(blocks.size());
    for (std::size_t offset = 0, index = 0; offset < blocks.size(); ++index) {
        const std::size_t size =
            std::min(block_size_at(offset) + mac_fec_parity_size, blocks.size() - offset);
        if (size <= mac_fec_parity_size) {
            return fec_failure(
                "no encoded frame has this length: the last block is only " +
                std::to_string(size) + " octets");
        }
        const auto count =
            reed_solomon::decode(blocks.subspan(offset, size), result.frame);
        if (!count) {
            return fec_failure((index == 0 ? std::string("the header block")
                                           : "body block " + std::to_string(index)) +
                               " has more than 8 wrong octets");
        }
        result.corrected += *count;
        offset += size;
    }
    return result;
}

mac_fec_result repair_frame(fec_view psdu, mac_fec_options options)
{
    fec_octets blocks(psdu.begin(), psdu.end() - fcs_size);
    if (options.precoded) {
        precoding_filter(blocks);
    }
    mac_fec_result result = correct_blocks(blocks);
    if (!result.ok) {
        return result;
    }

    fec_octets& frame = result.frame;
    crc_octets fec_fcs;
    std::copy(frame.end() - fcs_size, frame.end(), fec_fcs.begin());
    frame.resize(frame.size() - fcs_size);
    if (options.precoded) {
        inverse_precoding_filter(frame);
    }
    if (fec_fcs != crc_as_sent(frame, options)) {
        return fec_failure("the FEC FCS is wrong after correction");
    }
    if (std::string fault = frame_control_fault(frame); !fault.empty()) {
        return fec_failure(std::move(fault));
    }
    if (!has_address_4(frame)) {
        const auto padding = frame.begin() + address_4_offset;
        frame.erase(padding, padding + address_4_size);
    }
    return result;
}

} // namespace

mac_fec_trace mac_fec_stages(fec_view frame, mac_fec_options options)
{
    mac_fec_trace all;
    all.padded = pad_header(frame);
    if (options.precoded) {
        all.filtered = all.padded;
        precoding_filter(all.filtered);
    }
    all.data = options.precoded ? all.filtered : all.padded;
    append_crc(all.padded, options, all.data);

    all.encoded.reserve(fec_psdu_size(all.padded.size() - mac_fec_header_size));
    for (std::size_t offset = 0; offset < all.data.size();
         offset += block_size_at(offset)) {
        const std::size_t size =
            std::min(block_size_at(offset), all.data.size() - offset);
        reed_solomon::encode({ &all.data[offset], size }, all.encoded);
    }

    all.coded = all.encoded;
    if (options.precoded) {
        inverse_precoding_filter(all.coded);
    }
    append_crc(all.coded, options, all.coded);
    return all;
}

fec_octets mac_fec_encode(fec_view frame, mac_fec_options options)
{
    return mac_fec_stages(frame, options).coded;
}

mac_fec_result mac_fec_decode(fec_view frame, mac_fec_options options)
{
    check_shortest(frame, fec_psdu_size(0), "an encoded frame has at least ");
    check_longest(frame.size());
    mac_fec_result result = repair_frame(frame, options);
    if (result.ok) {
        return result;
    }

    // An FCS that is right shows that the channel is not to blame.
    const bool intact = ends_in_crc(frame, options);
    if (intact || ends_in_crc(frame, { options.precoded, !options.mirrored_crc })) {
        check_frame_control(frame);
        result.reason += intact
                             ? "; the FCS is right, so check the setting of precoded"
                             : "; the FCS is right once mirrored, so check the setting "
                               "of mirrored_crc";
    } else if (const std::string fault = frame_control_fault(frame); !fault.empty()) {
        result.reason += "; as received, " + fault;
    }
    return result;
}

} // namespace gr::wlan
