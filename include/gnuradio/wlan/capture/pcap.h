// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/capture/radiotap.h>

#include <chrono>
#include <filesystem>
#include <memory>

/*! \file
 * Packet captures, as Wireshark reads and writes them.
 *
 * What the operating system refuses is thrown as std::filesystem::filesystem_error.
 */

namespace gr::wlan {

struct WLAN_API captured_frame {
    std::vector<std::uint8_t> octets; //!< With the FCS where radio.has_fcs says so.
    std::int64_t time_ns = 0;         //!< Since 1970.
    radiotap_fields radio;

    //! The frame as it was sent. An FCS that the capture left out is put back, and is
    //! made wrong if the frame is marked as bad.
    std::vector<std::uint8_t> psdu() const;
};

/*!
 * Takes a capture's record apart, and removes any padding. A frame that ends in a valid
 * FCS is taken to have one, whatever the header says.
 *
 * \param radiotap Whether the record starts with a radiotap header.
 * \throws std::invalid_argument if that header is damaged, or no frame follows it.
 */
WLAN_API captured_frame parse_record(span<const std::uint8_t> record, bool radiotap);

class record_input;

//! Reads a pcap or pcapng of 802.11 frames: bare, or with radiotap, PPI, Prism or AVS.
class WLAN_API pcap_reader
{
public:
    //! \throws std::invalid_argument if the file is no such capture.
    explicit pcap_reader(const std::filesystem::path& path);
    pcap_reader(pcap_reader&&) noexcept;
    pcap_reader& operator=(pcap_reader&&) noexcept;
    ~pcap_reader();

    /*!
     * The next whole frame, or nothing at the end. Other records are counted and skipped.
     * \throws std::invalid_argument if the file's own structure is damaged.
     */
    std::optional<captured_frame> next();

    //! The records read, which is the last frame's number in Wireshark.
    std::uint64_t records() const { return d_records; }
    //! The records that the capture's snapshot length cut short.
    std::uint64_t snapped() const { return d_snapped; }
    //! The records with a damaged header, or with no frame.
    std::uint64_t damaged() const { return d_damaged; }
    //! The records of other networks, such as Ethernet in a merged capture.
    std::uint64_t foreign() const { return d_foreign; }
    //! Whether the file ended inside a record.
    bool cut_off() const;

private:
    std::unique_ptr<record_input> d_input;
    std::uint64_t d_records = 0;
    std::uint64_t d_snapped = 0;
    std::uint64_t d_damaged = 0;
    std::uint64_t d_foreign = 0;
};

class record_output;

/*!
 * Writes a pcap with radiotap headers and times in nanoseconds.
 *
 * A file is readable after every write(), even one that fails.
 *
 * A named pipe never holds the writer up. Its reader may come late, leave and come
 * again, and gets a capture of its own each time. The newest max_backlog octets wait
 * for a reader that is absent or slow.
 */
class WLAN_API pcap_writer
{
public:
    static constexpr std::size_t max_frame_size = 65535; //!< In HT.
    //! The most that is taken. A record is cut at 262144 octets, radiotap included.
    static constexpr std::size_t max_psdu_size = 16 << 20;
    static constexpr std::size_t max_backlog = 16 << 20;

    explicit pcap_writer(const std::filesystem::path& path);
    pcap_writer(pcap_writer&&) noexcept;
    pcap_writer& operator=(pcap_writer&&) noexcept;
    ~pcap_writer();

    void write(const captured_frame& frame);

    //! Waits until a pipe has taken every frame, or has taken nothing for a second.
    void flush();
    //! From now on flush() and the destructor wait no longer, and give up the rest.
    void limit_wait(std::chrono::milliseconds limit);

    //! The frames that were given up because a pipe's reader was absent or slow.
    std::uint64_t dropped() const;

    //! The octets that start a capture, for those who write to a stream of their own.
    static std::vector<std::uint8_t> header();
    //! The octets for one frame, which must be dated from 1970 to 2106.
    static std::vector<std::uint8_t> record(const captured_frame& frame);

private:
    std::unique_ptr<record_output> d_output;
};

} // namespace gr::wlan
