// SPDX-License-Identifier: GPL-3.0-or-later

/*! \file
 * pcapng, read here because libpcap refuses a file whose interfaces differ in link type
 * or snapshot length, as those of a merged capture do.
 */

#include "base/checks.h"
#include "capture/link_headers.h"
#include "capture/record_input.h"

#include <algorithm>
#include <cmath>
#include <vector>

namespace gr::wlan {
namespace {

class pcapng_input : public record_input
{
public:
    explicit pcapng_input(file input) : d_file(std::move(input))
    {
        while (d_interfaces.empty() || !is_wlan_link(d_interfaces.back().link_type)) {
            if (read_block()) {
                d_early_records += take_block().has_value() ? 1 : 0;
            } else if (d_interfaces.empty()) {
                refuse(
                    "this is not a readable pcap or pcapng: it describes no interface");
            } else {
                refuse_link_type(d_interfaces.front().link_type);
            }
        }
    }

    std::optional<capture_record> next() override
    {
        if (d_early_records > 0) {
            --d_early_records;
            return capture_record{};
        }
        while (read_block()) {
            if (const auto record = take_block()) {
                return record;
            }
        }
        return std::nullopt;
    }

private:
    enum block_type : std::uint32_t {
        interface_block = 1,
        old_packet_block = 2,
        simple_packet_block = 3,
        packet_block = 6,
        section_block = 0x0a0d0d0a
    };
    enum option_code { packet_flags = 2, resolution = 9, fcs_length = 13, offset = 14 };
    static constexpr std::size_t least_block_size = 12, max_block_size = 16 << 20;

    struct interface {
        int link_type = 0;
        std::size_t snapshot_length = 0;
        std::uint64_t ticks_a_second = 1'000'000;
        std::int64_t offset_seconds = 0;
        bool has_fcs = false;
    };

    std::uint64_t number(std::size_t position, std::size_t size) const
    {
        return number_at(d_block, position, size, d_big_endian);
    }

    bool read_up_to(std::size_t size)
    {
        const std::size_t held = d_block.size();
        d_block.resize(size);
        const std::size_t more =
            std::fread(d_block.data() + held, 1, size - held, d_file.get());
        if (std::ferror(d_file.get()) != 0) {
            refuse("the file cannot be read");
        }
        d_cut_off = held + more > 0 && held + more < size;
        return held + more == size;
    }

    //! Puts the next block into d_block, without the size that closes it.
    bool read_block()
    {
        d_block.clear();
        if (!read_up_to(least_block_size)) {
            return false;
        }
        if (number(0, 4) == section_block) {
            d_big_endian = d_block[8] == 0x1a;
            d_in_section = number(8, 4) == 0x1a2b3c4d;
        }
        if (!d_in_section) {
            refuse("this is not a readable pcap or pcapng: a section lacks its header");
        }
        const std::size_t size = number(4, 4);
        if (size < least_block_size || size > max_block_size || size % 4 != 0) {
            refuse("a block claims to have ", size, " octets");
        }
        if (!read_up_to(size)) {
            return false;
        }
        if (number(size - 4, 4) != size) {
            refuse("the sizes at the two ends of a block differ");
        }
        d_block.resize(size - 4);
        return true;
    }

    //! The value of an option among those from \p position on.
    std::optional<std::uint64_t> option(std::size_t position, option_code code) const
    {
        while (position + 4 <= d_block.size() && number(position, 2) != 0) {
            const std::size_t size = number(position + 2, 2);
            if (number(position, 2) == code && size <= 8) {
                return number(position + 4, size);
            }
            position += 4 + (size + 3) / 4 * 4;
        }
        return std::nullopt;
    }

    interface read_interface() const
    {
        constexpr std::size_t options = 16;
        interface result
        {
            static_cast<int>(number(8, 2)), number(12, 4)
        };
        if (const auto given = option(options, resolution)) {
            const bool binary = (*given & 0x80) != 0;
            const int exponent = static_cast<int>(*given & 0x7f);
            check_range("the exponent of the time's unit", exponent, 0, binary ? 63 : 19);
            result.ticks_a_second = 1;
            for (int i = 0; i < exponent; ++i) {
                result.ticks_a_second *= binary ? 2 : 10;
            }
        }
        const auto seconds =
            static_cast<std::int64_t>(option(options, offset).value_or(0));
        result.offset_seconds = std::clamp(seconds, -far_future, far_future);
        result.has_fcs = option(options, fcs_length).value_or(0) != 0;
        return result;
    }

    const interface& interface_numbered(std::size_t index) const
    {
        if (index >= d_interfaces.size()) {
            refuse("a packet is from interface ", index, ", which is not described");
        }
        return d_interfaces[index];
    }

    capture_record record_at(std::size_t position,
                             std::size_t size,
                             std::size_t sent_size,
                             const interface& from) const
    {
        if (position + size > d_block.size()) {
            refuse("a packet of ", size, " octets does not fit its block");
        }
        return { { d_block.data() + position, size },
                 size < sent_size,
                 0,
                 from.link_type,
                 from.has_fcs };
    }

    capture_record read_packet(const interface& from) const
    {
        constexpr std::size_t data = 28;
        const std::size_t size = number(20, 4);
        capture_record record = record_at(data, size, number(24, 4), from);
        const std::uint64_t ticks = number(12, 4) << 32 | number(16, 4);
        const auto seconds = static_cast<std::int64_t>(
            std::min<std::uint64_t>(ticks / from.ticks_a_second, far_future));
        const double fraction = static_cast<double>(ticks % from.ticks_a_second) /
                                static_cast<double>(from.ticks_a_second);
        record.time_ns =
            time_ns(seconds + from.offset_seconds, std::llround(fraction * 1e9));
        constexpr unsigned fcs_length_mask = 0x1e0;
        const auto flags = option(data + (size + 3) / 4 * 4, packet_flags);
        record.has_fcs = record.has_fcs || (flags.value_or(0) & fcs_length_mask) != 0;
        return record;
    }

    capture_record read_simple_packet(const interface& from) const
    {
        const std::size_t sent = number(8, 4);
        const std::size_t most = from.snapshot_length != 0 ? from.snapshot_length : sent;
        return record_at(12, std::min(sent, most), sent, from);
    }

    //! Returns the block's packet if it has one, and keeps whatever else it tells.
    std::optional<capture_record> take_block()
    {
        switch (number(0, 4)) {
        case section_block:
            check_range("the pcapng version", static_cast<int>(number(12, 2)), 1, 1);
            d_interfaces.clear();
            return std::nullopt;
        case interface_block:
            d_interfaces.push_back(read_interface());
            return std::nullopt;
        case packet_block:
            return read_packet(interface_numbered(number(8, 4)));
        case old_packet_block:
            return read_packet(interface_numbered(number(8, 2)));
        case simple_packet_block:
            return read_simple_packet(interface_numbered(0));
        default:
            return std::nullopt;
        }
    }

    static constexpr std::int64_t far_future = std::int64_t{ 1 } << 40; // Seconds.

    file d_file;
    std::vector<std::uint8_t> d_block;
    std::vector<interface> d_interfaces;
    //! The records ahead of the first 802.11 interface, which are still to be counted.
    std::uint64_t d_early_records = 0;
    bool d_big_endian = false;
    bool d_in_section = false;
};

} // namespace

std::unique_ptr<record_input> record_input::open_pcapng(file input)
{
    return std::make_unique<pcapng_input>(std::move(input));
}

} // namespace gr::wlan
