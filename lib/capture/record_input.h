// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/span.h>

#include <cstdint>
#include <cstdio>
#include <memory>
#include <optional>

namespace gr::wlan {

struct capture_record {
    span<const std::uint8_t> octets; //!< Valid until the next record is read.
    bool snapped = false;            //!< The snapshot length cut it short.
    std::int64_t time_ns = 0;
    int link_type = -1;
    bool has_fcs = false; //!< The file says that the frame ends in its FCS.
};

//! The records of a capture file. Damage to the file throws std::invalid_argument.
class record_input
{
public:
    using file = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

    //! Each refuses a file that has no 802.11 interface.
    static std::unique_ptr<record_input> open_pcap(file input);
    static std::unique_ptr<record_input> open_pcapng(file input);

    virtual ~record_input() = default;
    virtual std::optional<capture_record> next() = 0;

    //! Whether the file ended inside a record.
    bool cut_off() const { return d_cut_off; }

protected:
    [[noreturn]] static void refuse_link_type(int link_type);
    //! A file may claim any time, so it is held to what 64 bits of nanoseconds can count.
    static std::int64_t time_ns(std::int64_t seconds, std::int64_t nanoseconds);

    bool d_cut_off = false;
};

} // namespace gr::wlan
