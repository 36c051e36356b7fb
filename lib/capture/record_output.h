// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cerrno>
#include <chrono>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <vector>

/*! \file
 * Getting whole records into a file or a pipe. libpcap's own writer goes through stdio,
 * which blocks on a pipe and leaves half a record on a full disk.
 */

namespace gr::wlan {

[[noreturn]] inline void
throw_file_error(const char* what, const std::filesystem::path& path, int cause = errno)
{
    throw std::filesystem::filesystem_error(
        what, path, std::error_code(cause, std::generic_category()));
}

//! The methods do what those of pcap_writer promise.
class record_output
{
public:
    using octets = std::vector<std::uint8_t>;

    //! \param header What every reader must get ahead of its first record.
    static std::unique_ptr<record_output>
    open(const std::filesystem::path& path, octets header, std::size_t max_backlog);

    record_output() = default;
    record_output(const record_output&) = delete;
    record_output& operator=(const record_output&) = delete;
    virtual ~record_output() = default;

    virtual void write(octets record) = 0;
    virtual void flush() {}
    virtual void limit_wait(std::chrono::milliseconds) {}
    virtual std::uint64_t dropped() { return 0; }
};

} // namespace gr::wlan
