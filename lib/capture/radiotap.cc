// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/capture/radiotap.h>

#include "base/checks.h"
#include "capture/little_endian.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace gr::wlan {
namespace {

using boost::endian::load_little_u16;
using boost::endian::load_little_u32;

//! The bits of the first presence word, in whose order the fields follow.
enum radiotap_bit {
    flags_bit = 1,
    rate_bit = 2,
    channel_bit = 3,
    dbm_signal_bit = 5,
    dbm_noise_bit = 6,
    db_signal_bit = 12,
    db_noise_bit = 13,
    xchannel_bit = 18,
    mcs_bit = 19,
    ampdu_bit = 20,
    another_word_bit = 31
};

struct field_layout {
    std::size_t alignment;
    std::size_t size;
};

constexpr field_layout field_layouts[ampdu_bit + 1] = {
    { 8, 8 }, { 1, 1 }, { 1, 1 }, { 2, 4 }, { 2, 2 }, { 1, 1 }, { 1, 1 },
    { 2, 2 }, { 2, 2 }, { 2, 2 }, { 1, 1 }, { 1, 1 }, { 1, 1 }, { 1, 1 },
    { 2, 2 }, { 2, 2 }, { 1, 1 }, { 1, 1 }, { 4, 8 }, { 1, 3 }, { 4, 8 }
};

//! Version, padding, length and the first presence word.
constexpr std::size_t fixed_size = 8;

constexpr unsigned flag_fcs = 0x10, flag_padded = 0x20, flag_bad_fcs = 0x40;
constexpr unsigned channel_ofdm = 0x40, channel_2ghz = 0x80, channel_5ghz = 0x100,
                   channel_half = 0x4000, channel_quarter = 0x8000;
constexpr unsigned knows_bandwidth = 0x01, knows_index = 0x02, knows_gi = 0x04,
                   knows_format = 0x08, knows_coding = 0x10, knows_stbc = 0x20,
                   knows_ness = 0x40;
constexpr unsigned mcs_bandwidth = 0x03, mcs_40 = 0x01, mcs_short_gi = 0x04,
                   mcs_ldpc = 0x10, mcs_stbc = 0x60, mcs_stbc_shift = 5;
constexpr unsigned ampdu_knows_last = 0x04, ampdu_is_last = 0x08;

//! Where each field starts, or null if it is absent.
using field_starts = std::array<const std::uint8_t*, ampdu_bit + 1>;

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
    field_starts starts{};
    for (int bit = 0; bit <= ampdu_bit; ++bit) {
        if ((present >> bit & 1) != 0) {
            const std::size_t start = aligned_for(bit, position);
            position = start + field_layouts[bit].size;
            if (position > header.size()) {
                refuse("the radiotap header ends inside its field ", bit);
            }
            starts[bit] = &header[start];
        }
    }
    return starts;
}

//! In units of 500 kb/s, rounded up.
int rate_units(const phy_mode& mode, int clock_divider)
{
    return static_cast<int>(std::ceil(2 * mode.data_rate() / clock_divider));
}

std::optional<phy_mode> mode_of_rate(int units, int clock_divider)
{
    for (int mcs = 0; mcs < 8; ++mcs) {
        if (rate_units(phy_mode::non_ht(mcs), clock_divider) == units) {
            return phy_mode::non_ht(mcs);
        }
    }
    return std::nullopt;
}

std::optional<phy_mode> mode_of_mcs(const std::uint8_t* field, bool aggregation)
{
    const auto given = [&](unsigned knows, unsigned mask) {
        return (field[0] & knows) != 0 ? field[1] & mask : 0;
    };
    if ((field[0] & knows_index) == 0) {
        return std::nullopt;
    }
    phy_mode mode;
    mode.mcs = field[2];
    mode.bandwidth = given(knows_bandwidth, mcs_bandwidth) == mcs_40 ? 40 : 20;
    mode.coding = given(knows_coding, mcs_ldpc) != 0 ? fec_coding::ldpc : fec_coding::bcc;
    mode.stbc = static_cast<int>(given(knows_stbc, mcs_stbc) >> mcs_stbc_shift);
    mode.short_gi = given(knows_gi, mcs_short_gi) != 0;
    mode.aggregation = aggregation;
    try {
        mode.validate();
    } catch (const std::invalid_argument&) {
        return std::nullopt;
    }
    return mode;
}

void read_channel(radiotap_fields& fields, int megahertz, unsigned flags)
{
    fields.frequency = megahertz * 1e6;
    if ((flags & (channel_half | channel_quarter)) != 0) {
        fields.clock_divider = (flags & channel_half) != 0 ? 2 : 4;
    }
}

radiotap_fields read_fields(const field_starts& at)
{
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
    if (at[mcs_bit]) {
        fields.mode = mode_of_mcs(at[mcs_bit], fields.ampdu_reference.has_value());
    } else if (at[rate_bit]) {
        fields.mode = mode_of_rate(*at[rate_bit], fields.clock_divider);
    }
    return fields;
}

//! Takes fields in the order of their bits.
class radiotap_builder
{
public:
    template <typename... Words>
    void add(radiotap_bit bit, Words... words)
    {
        d_octets.resize(aligned_for(bit, d_octets.size()));
        (append_little(d_octets, words), ...);
        d_present |= 1U << bit;
    }

    std::vector<std::uint8_t> finish()
    {
        boost::endian::store_little_u16(&d_octets[2], d_octets.size());
        boost::endian::store_little_u32(&d_octets[4], d_present);
        return std::move(d_octets);
    }

private:
    std::vector<std::uint8_t> d_octets = std::vector<std::uint8_t>(fixed_size);
    std::uint32_t d_present = 0;
};

std::uint16_t channel_flags(long megahertz, int clock_divider)
{
    return channel_ofdm | (megahertz >= 2300 && megahertz < 2800 ? channel_2ghz : 0) |
           (megahertz >= 4900 && megahertz < 7200 ? channel_5ghz : 0) |
           (clock_divider == 2 ? channel_half : 0) |
           (clock_divider == 4 ? channel_quarter : 0);
}

std::uint8_t mcs_flags(const phy_mode& mode)
{
    return (mode.bandwidth == 40 ? mcs_40 : 0) | (mode.short_gi ? mcs_short_gi : 0) |
           (mode.coding == fec_coding::ldpc ? mcs_ldpc : 0) | mode.stbc << mcs_stbc_shift;
}

void check_fields(const radiotap_fields& fields)
{
    if (!(fields.frequency >= 0 && fields.frequency <= 65535e6)) {
        refuse("frequency is ", fields.frequency, " Hz, but must be 0 to 65535 MHz");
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
    return { read_fields(find_fields(record.first(size))), size };
}

std::vector<std::uint8_t> build_radiotap(const radiotap_fields& fields)
{
    using u8 = std::uint8_t;
    using u16 = std::uint16_t;
    check_fields(fields);

    radiotap_builder header;
    header.add(flags_bit,
               u8((fields.has_fcs ? flag_fcs : 0) | (fields.padded ? flag_padded : 0) |
                  (fields.bad_fcs ? flag_bad_fcs : 0)));
    if (fields.mode && !fields.mode->is_ht()) {
        header.add(rate_bit, u8(rate_units(*fields.mode, fields.clock_divider)));
    }
    const long megahertz = std::lround(fields.frequency / 1e6);
    if (megahertz > 0 || fields.clock_divider > 1) {
        header.add(
            channel_bit, u16(megahertz), channel_flags(megahertz, fields.clock_divider));
    }
    // An SDR knows no absolute power, so the noise is the reference of both levels.
    if (fields.snr && !std::isnan(*fields.snr)) {
        header.add(db_signal_bit, u8(std::lround(std::clamp(*fields.snr, 0.0, 255.0))));
        header.add(db_noise_bit, u8(0));
    }
    if (fields.mode && fields.mode->is_ht()) {
        const u8 known = knows_bandwidth | knows_index | knows_gi | knows_format |
                         knows_coding | knows_stbc | knows_ness;
        header.add(mcs_bit, known, mcs_flags(*fields.mode), u8(fields.mode->mcs));
    }
    if (fields.ampdu_reference) {
        const u16 flags = ampdu_knows_last | (fields.ampdu_last ? ampdu_is_last : 0);
        header.add(ampdu_bit, *fields.ampdu_reference, flags, u16(0));
    }
    return header.finish();
}

} // namespace gr::wlan
