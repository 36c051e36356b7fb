// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/capture/radiotap.h>

#include "base/checks.h"
#include "capture/little_endian.h"
#include "formats/format.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace gr::wlan {
namespace {

using boost::endian::load_little_u16;
using boost::endian::load_little_u32;

//! The bits of the first presence word, in whose order the fields follow.
enum radiotap_bit {
    flags_bit = radiotap_flags,
    channel_bit = radiotap_channel,
    dbm_signal_bit = 5,
    dbm_noise_bit = 6,
    db_signal_bit = 12,
    db_noise_bit = 13,
    xchannel_bit = 18,
    ampdu_bit = radiotap_ampdu,
    tlv_bit = 28,
    another_word_bit = 31
};

struct field_layout {
    std::size_t alignment;
    std::size_t size;
};

constexpr field_layout field_layouts[tlv_bit + 1] = {
    { 8, 8 },  { 1, 1 }, { 1, 1 }, { 2, 4 }, { 2, 2 }, { 1, 1 },  { 1, 1 },  { 2, 2 },
    { 2, 2 },  { 2, 2 }, { 1, 1 }, { 1, 1 }, { 1, 1 }, { 1, 1 },  { 2, 2 },  { 2, 2 },
    { 1, 1 },  { 1, 1 }, { 4, 8 }, { 1, 3 }, { 4, 8 }, { 2, 12 }, { 8, 12 }, { 2, 12 },
    { 2, 12 }, { 2, 6 }, { 1, 1 }, { 2, 4 }, { 4, 0 }
};

//! Version, padding, length and the first presence word.
constexpr std::size_t fixed_size = 8;

constexpr unsigned flag_fcs = 0x10, flag_padded = 0x20, flag_bad_fcs = 0x40;
constexpr unsigned channel_ofdm = 0x40, channel_2ghz = 0x80, channel_5ghz = 0x100,
                   channel_half = 0x4000, channel_quarter = 0x8000;
constexpr unsigned ampdu_knows_last = 0x04, ampdu_is_last = 0x08;

//! Where each field starts, or null if it is absent.
using field_starts = std::array<const std::uint8_t*, tlv_bit + 1>;

std::size_t aligned_for(int bit, std::size_t position)
{
    const std::size_t alignment = field_layouts[bit].alignment;
    return (position + alignment - 1) / alignment * alignment;
}

field_starts find_fields(span<const std::uint8_t> header)
{
    std::size_t position = fixed_size;
    while (load_little_u32(&header[position - 4]) >> another_word_bit != 0) {
        position += 4;
        if (position > header.size()) {
            refuse("the radiotap header ends inside its presence words");
        }
    }
    const std::uint32_t present = load_little_u32(&header[4]);
    // Behind further presence words, other fields come ahead of the TLVs.
    const int last_bit = position == fixed_size ? tlv_bit : tlv_bit - 1;
    field_starts starts{};
    for (int bit = 0; bit <= last_bit; ++bit) {
        if ((present >> bit & 1) != 0) {
            const std::size_t start = aligned_for(bit, position);
            position = start + field_layouts[bit].size;
            if (position > header.size() && bit > ampdu_bit) {
                break; // The frame is of use without these.
            }
            if (position > header.size()) {
                refuse("the radiotap header ends inside its field ", bit);
            }
            starts[bit] = header.data() + start;
        }
    }
    return starts;
}

//! \param end That of the header.
radiotap_entries entries_of(const field_starts& at, const std::uint8_t* end)
{
    radiotap_entries entries;
    for (int bit = 0; bit < tlv_bit; ++bit) {
        if (at[bit] != nullptr) {
            entries[bit].assign(at[bit], at[bit] + field_layouts[bit].size);
        }
    }
    for (const std::uint8_t* tlv = at[tlv_bit]; tlv != nullptr && end - tlv >= 4;) {
        const int type = load_little_u16(tlv);
        const std::ptrdiff_t size = load_little_u16(tlv + 2);
        tlv += 4;
        if (type >= radiotap_first_tlv && size <= end - tlv) {
            entries[type].assign(tlv, tlv + size);
        }
        tlv += std::min((size + 3) / 4 * 4, end - tlv);
    }
    return entries;
}

std::optional<phy_mode> mode_of(const radiotap_entries& entries, int clock_divider)
{
    for (const ppdu_format format : ppdu_formats()) {
        if (const auto mode = rules_of(format).from_radiotap(entries, clock_divider)) {
            try {
                mode->validate();
                return mode;
            } catch (const std::invalid_argument&) {
                break;
            }
        }
    }
    return std::nullopt;
}

void read_channel(radiotap_fields& fields, int megahertz, unsigned flags)
{
    fields.frequency = megahertz * 1e6;
    if ((flags & (channel_half | channel_quarter)) != 0) {
        fields.clock_divider = (flags & channel_half) != 0 ? 2 : 4;
    }
}

radiotap_fields read_fields(span<const std::uint8_t> header)
{
    const field_starts at = find_fields(header);
    radiotap_fields fields;
    if (const auto* flags = at[flags_bit]) {
        fields.has_fcs = (*flags & flag_fcs) != 0;
        fields.bad_fcs = (*flags & flag_bad_fcs) != 0;
        fields.padded = (*flags & flag_padded) != 0;
    }
    if (const auto* channel = at[channel_bit]) {
        read_channel(fields, load_little_u16(channel), load_little_u16(channel + 2));
    } else if (const auto* extended = at[xchannel_bit]) {
        read_channel(fields, load_little_u16(extended + 4), load_little_u32(extended));
    }
    if (at[dbm_signal_bit] && at[dbm_noise_bit]) {
        fields.snr = static_cast<std::int8_t>(*at[dbm_signal_bit]) -
                     static_cast<std::int8_t>(*at[dbm_noise_bit]);
    } else if (at[db_signal_bit] && at[db_noise_bit]) {
        fields.snr = *at[db_signal_bit] - *at[db_noise_bit];
    }
    if (const auto* ampdu = at[ampdu_bit]) {
        fields.ampdu_reference = load_little_u32(ampdu);
        fields.ampdu_last =
            (ampdu[4] & ampdu_knows_last) != 0 && (ampdu[4] & ampdu_is_last) != 0;
    }
    fields.mode = mode_of(entries_of(at, header.end()), fields.clock_divider);
    return fields;
}

template <typename... Words>
std::vector<std::uint8_t> field_of(Words... words)
{
    std::vector<std::uint8_t> octets;
    (append_little(octets, words), ...);
    return octets;
}

std::vector<std::uint8_t> header_of(const radiotap_entries& entries)
{
    std::vector<std::uint8_t> header(fixed_size);
    std::uint32_t present = 0;
    for (const auto& [number, octets] : entries) {
        const int bit = number < radiotap_first_tlv ? number : tlv_bit;
        header.resize(aligned_for(bit, header.size()));
        if (bit == tlv_bit) {
            append_little(header, static_cast<std::uint16_t>(number));
            append_little(header, static_cast<std::uint16_t>(octets.size()));
        }
        header.insert(header.end(), octets.begin(), octets.end());
        if (bit == tlv_bit) {
            header.resize(aligned_for(bit, header.size()));
        }
        present |= 1U << bit;
    }
    boost::endian::store_little_u16(&header[2], header.size());
    boost::endian::store_little_u32(&header[4], present);
    return header;
}

std::uint16_t channel_flags(unsigned modulation, long megahertz, int clock_divider)
{
    return modulation | (megahertz >= 2300 && megahertz < 2800 ? channel_2ghz : 0) |
           (megahertz >= 4900 && megahertz < 7200 ? channel_5ghz : 0) |
           (clock_divider == 2 ? channel_half : 0) |
           (clock_divider == 4 ? channel_quarter : 0);
}

void check_fields(const radiotap_fields& fields)
{
    if (!(fields.frequency >= 0 && std::isfinite(fields.frequency))) {
        refuse("frequency is ",
               fields.frequency,
               ", but must be 0 or a positive number of Hz");
    }
    const int divider = fields.clock_divider;
    if (divider != 1 && divider != 2 && divider != 4) {
        refuse("clock_divider is ", divider, ", but must be 1, 2 or 4");
    }
    if (fields.mode) {
        fields.mode->validate();
    }
}

} // namespace

radiotap_header parse_radiotap(span<const std::uint8_t> record)
{
    if (record.size() < fixed_size) {
        refuse("the record has ", record.size(), " octets, too few for radiotap");
    }
    if (record[0] != 0) {
        refuse("the radiotap version is ", int{ record[0] }, ", but must be 0");
    }
    const std::size_t size = load_little_u16(&record[2]);
    check_range("the radiotap length", size, fixed_size, record.size());
    return { read_fields(record.first(size)), size };
}

std::vector<std::uint8_t> build_radiotap(const radiotap_fields& fields)
{
    using u8 = std::uint8_t;
    using u16 = std::uint16_t;
    check_fields(fields);

    radiotap_entries entries;
    if (fields.mode) {
        entries =
            rules_of(fields.mode->format).to_radiotap(*fields.mode, fields.clock_divider);
    }
    entries[flags_bit].resize(1);
    entries[flags_bit][0] |= (fields.has_fcs ? flag_fcs : 0) |
                             (fields.padded ? flag_padded : 0) |
                             (fields.bad_fcs ? flag_bad_fcs : 0);
    const auto own_channel = entries.extract(channel_bit);
    const unsigned modulation =
        own_channel ? load_little_u16(&own_channel.mapped()[2]) : channel_ofdm;
    // The field has 16 bits, too few for channels 5 and 6 of the 60 GHz band.
    const long megahertz =
        fields.frequency <= 65535e6 ? std::lround(fields.frequency / 1e6) : 0;
    if (megahertz > 0 || fields.clock_divider > 1) {
        entries[channel_bit] = field_of(
            u16(megahertz), channel_flags(modulation, megahertz, fields.clock_divider));
    }
    // An SDR knows no absolute power, so the noise is the reference of both levels.
    if (fields.snr && !std::isnan(*fields.snr)) {
        entries[db_signal_bit] =
            field_of(u8(std::lround(std::clamp(*fields.snr, 0.0, 255.0))));
        entries[db_noise_bit] = field_of(u8(0));
    }
    if (fields.ampdu_reference) {
        const u16 flags = ampdu_knows_last | (fields.ampdu_last ? ampdu_is_last : 0);
        entries[ampdu_bit] = field_of(*fields.ampdu_reference, flags, u16(0));
    }
    return header_of(entries);
}

} // namespace gr::wlan
