// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/mac/ampdu.h>

#include "base/checks.h"

#include <boost/crc.hpp>
#include <gnuradio/wlan/coding/crc.h>

#include <algorithm>
#include <array>
#include <optional>
#include <utility>

namespace gr::wlan {
namespace {

constexpr std::uint8_t delimiter_signature = 0x4e;
constexpr int longest_frame = 16383; //!< That 14 bits can announce.

constexpr std::size_t word_aligned(std::size_t size) { return (size + 3) / 4 * 4; }

//! The CRC of HT-SIG, over the delimiter's first 16 bits.
std::uint8_t delimiter_crc(const std::uint8_t* delimiter)
{
    return boost::crc<8, 0x07, 0xff, 0xff, true, true>(delimiter, 2);
}

//! Two flags, the two high bits of the length, its twelve low ones, CRC and signature.
void append_delimiter(std::vector<std::uint8_t>& psdu,
                      std::size_t length,
                      bool eof = false)
{
    const std::array<std::uint8_t, 2> field = {
        static_cast<std::uint8_t>(length << 4 | length >> 12 << 2 | (eof ? 1 : 0)),
        static_cast<std::uint8_t>(length >> 4)
    };
    psdu.insert(psdu.end(),
                { field[0], field[1], delimiter_crc(field.data()), delimiter_signature });
}

bool is_sound(const std::uint8_t* delimiter)
{
    return delimiter[3] == delimiter_signature &&
           delimiter[2] == delimiter_crc(delimiter);
}

//! The frame that a sound delimiter at \p at announces. It is empty for padding.
std::optional<ampdu_frame>
frame_at(span<const std::uint8_t> psdu, std::size_t at, const ampdu_limits& limits)
{
    const std::uint8_t* delimiter = &psdu[at];
    if (!is_sound(delimiter)) {
        return std::nullopt;
    }
    // HT reserves the two high bits.
    const unsigned high =
        limits.max_frame_size > max_ampdu_frame_size ? delimiter[0] >> 2 & 3 : 0;
    const std::size_t length = delimiter[0] >> 4 | delimiter[1] << 4 | high << 12;
    const span<const std::uint8_t> rest = psdu.subspan(at + ampdu_delimiter_size);
    if (length > rest.size()) {
        return std::nullopt;
    }
    return ampdu_frame{ rest.first(length), fcs_ok(rest.first(length)) };
}

//! Where the first delimiter from \p at on stands whose frame is whole, or the end.
std::size_t next_whole_frame(span<const std::uint8_t> psdu,
                             std::size_t at,
                             const ampdu_limits& limits)
{
    for (; at + ampdu_delimiter_size <= psdu.size(); at += ampdu_delimiter_size) {
        if (const auto frame = frame_at(psdu, at, limits); frame && frame->fcs_ok) {
            return at;
        }
    }
    return psdu.size();
}

//! Adds the frame in \p subframe, whose delimiter is damaged, if the frame is whole.
void salvage(span<const std::uint8_t> subframe,
             const ampdu_limits& limits,
             std::vector<ampdu_frame>& frames)
{
    const span<const std::uint8_t> padded = subframe.subspan(ampdu_delimiter_size);
    for (std::size_t pad = 0; pad < std::min<std::size_t>(4, padded.size()); ++pad) {
        const span<const std::uint8_t> frame = padded.first(padded.size() - pad);
        if (frame.size() <= limits.max_frame_size && fcs_ok(frame)) {
            frames.push_back({ frame, true });
            return;
        }
    }
}

} // namespace

ampdu_builder::ampdu_builder(int min_spacing, int max_length, const ampdu_limits& limits)
    : d_min_spacing(min_spacing),
      d_max_length(max_length),
      d_max_frame_size(limits.max_frame_size)
{
    check_range("max_frame_size", limits.max_frame_size, 1, longest_frame);
    check_range("min_spacing", min_spacing, 0, limits.max_size);
    check_range("max_length", max_length, ampdu_delimiter_size + 1, limits.max_size);
}

bool ampdu_builder::fits(std::size_t size) const
{
    check_range("the length of a frame in this A-MPDU",
                size,
                1,
                std::min(d_max_frame_size, d_max_length - ampdu_delimiter_size));
    return d_next + ampdu_delimiter_size + size <= d_max_length;
}

void ampdu_builder::add(span<const std::uint8_t> frame)
{
    if (!fits(frame.size())) {
        refuse("frame ",
               d_count + 1,
               " would take the A-MPDU to ",
               d_next + ampdu_delimiter_size + frame.size(),
               " octets, but max_length is ",
               d_max_length);
    }
    d_psdu.resize(word_aligned(d_psdu.size()));
    while (d_psdu.size() < d_next) {
        append_delimiter(d_psdu, 0);
    }
    append_delimiter(d_psdu, frame.size());
    d_psdu.insert(d_psdu.end(), frame.begin(), frame.end());
    d_next = word_aligned(std::max(d_psdu.size(), d_next + d_min_spacing));
    ++d_count;
}

std::vector<std::uint8_t> ampdu_builder::take()
{
    d_next = 0;
    d_count = 0;
    return std::exchange(d_psdu, {});
}

void make_single_mpdu(span<const std::uint8_t> frame, std::vector<std::uint8_t>& psdu)
{
    check_range("the length of the frame", frame.size(), 1, longest_frame);
    psdu.clear();
    append_delimiter(psdu, frame.size(), true);
    psdu.insert(psdu.end(), frame.begin(), frame.end());
}

void add_eof_padding(std::vector<std::uint8_t>& psdu, std::size_t size)
{
    check_range("the length of the A-MPDU", psdu.size(), 0, size);
    psdu.resize(std::min(word_aligned(psdu.size()), size));
    while (psdu.size() + ampdu_delimiter_size <= size) {
        append_delimiter(psdu, 0, true);
    }
    psdu.resize(size);
}

bool starts_with_eof(span<const std::uint8_t> octets)
{
    return octets.size() >= ampdu_delimiter_size && (octets[0] & 1) != 0 &&
           is_sound(octets.data());
}

std::vector<ampdu_frame> split_ampdu(span<const std::uint8_t> psdu)
{
    return split_ampdu(psdu, {});
}

std::vector<ampdu_frame> split_ampdu(span<const std::uint8_t> psdu,
                                     const ampdu_limits& limits)
{
    std::vector<ampdu_frame> frames;
    // After a damaged delimiter, one payload word in 65536 looks like a sound one. So
    // that such a word cannot swallow a good frame, nothing found by searching may reach
    // past `limit`, where the next frame with a good FCS starts.
    std::size_t limit = 0;
    std::size_t subframe = 0; // Where the last delimiter was due.
    std::size_t at = 0;
    while (at + ampdu_delimiter_size <= psdu.size()) {
        const auto frame = frame_at(at < limit ? psdu.first(limit) : psdu, at, limits);
        if (!frame) {
            limit = at < limit ? limit : next_whole_frame(psdu, at, limits);
            at += ampdu_delimiter_size;
            continue;
        }
        if (at > subframe) {
            salvage(psdu.subspan(subframe, at - subframe), limits, frames);
        }
        if (!frame->octets.empty()) {
            frames.push_back(*frame);
        } else if (limits.eof && at == subframe && starts_with_eof(psdu.subspan(at))) {
            return frames; // Only padding follows.
        }
        at += ampdu_delimiter_size + word_aligned(frame->octets.size());
        subframe = at;
    }
    if (at > subframe) {
        salvage(psdu.subspan(subframe), limits, frames);
    }
    return frames;
}

} // namespace gr::wlan
