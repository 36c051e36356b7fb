// SPDX-License-Identifier: GPL-3.0-or-later

#include "capture/record_output.h"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <condition_variable>
#include <csignal>
#include <deque>
#include <mutex>
#include <optional>
#include <thread>

namespace gr::wlan {
namespace {

using namespace std::chrono_literals;

class descriptor
{
public:
    descriptor() = default;
    descriptor(const descriptor&) = delete;
    descriptor& operator=(const descriptor&) = delete;
    ~descriptor() { close(); }

    bool open(const std::filesystem::path& path, int flags)
    {
        d_number = ::open(path.c_str(), O_WRONLY | O_CLOEXEC | flags, 0666);
        return is_open();
    }

    void close()
    {
        if (is_open()) {
            ::close(d_number);
        }
        d_number = -1;
    }

    bool is_open() const { return d_number >= 0; }
    int number() const { return d_number; }

private:
    int d_number = -1;
};

class file_output : public record_output
{
public:
    explicit file_output(const std::filesystem::path& path) : d_path(path)
    {
        if (!d_file.open(path, O_CREAT | O_TRUNC | O_APPEND)) {
            throw_file_error("cannot create the capture", path);
        }
    }

    void write(octets record) override
    {
        for (std::size_t done = 0; done < record.size();) {
            const ssize_t count =
                ::write(d_file.number(), &record[done], record.size() - done);
            if (count >= 0) {
                done += count;
            } else if (const int cause = errno; cause != EINTR) {
                // Only a device refuses to be cut back, and it keeps nothing.
                [[maybe_unused]] const int cut = ftruncate(d_file.number(), d_size);
                throw_file_error("cannot write the capture", d_path, cause);
            }
        }
        d_size += static_cast<off_t>(record.size());
    }

private:
    std::filesystem::path d_path;
    descriptor d_file;
    off_t d_size = 0;
};

//! As write(), but a reader that has left gives only EPIPE, whatever the process does
//! with SIGPIPE.
ssize_t write_without_signal(int pipe, const std::uint8_t* data, std::size_t size)
{
    sigset_t broken_pipe;
    sigset_t before;
    sigemptyset(&broken_pipe);
    sigaddset(&broken_pipe, SIGPIPE);
    pthread_sigmask(SIG_BLOCK, &broken_pipe, &before);
    const ssize_t count = ::write(pipe, data, size);
    const int cause = errno;

    sigset_t pending;
    if (sigpending(&pending) == 0 && sigismember(&pending, SIGPIPE) == 1) {
        int taken = 0;
        sigwait(&broken_pipe, &taken);
    }
    pthread_sigmask(SIG_SETMASK, &before, nullptr);
    errno = cause;
    return count;
}

/*!
 * A thread watches the pipe between writes. Without it, a reader that replaced another
 * while the air was quiet would go unnoticed, and would get no header.
 */
class pipe_output : public record_output
{
public:
    pipe_output(const std::filesystem::path& path, octets header, std::size_t max_backlog)
        : d_path(std::filesystem::absolute(path)),
          d_header(std::move(header)),
          d_max_backlog(max_backlog)
    {
        if (!connect() && errno != ENXIO) {
            throw_file_error("cannot open the pipe", path);
        }
        d_watcher = std::thread([this] {
            std::unique_lock lock(d_state);
            while (!d_wake.wait_for(lock, 10ms, [this] { return d_ending; })) {
                pump();
            }
        });
    }

    ~pipe_output() override
    {
        pipe_output::flush();
        {
            const std::lock_guard lock(d_state);
            d_ending = true;
        }
        d_wake.notify_one();
        d_watcher.join();
    }

    void write(octets record) override
    {
        const std::lock_guard lock(d_state);
        d_backlog_size += record.size();
        d_backlog.push_back(std::move(record));
        pump();
        while (d_backlog_size > d_max_backlog) {
            take_oldest();
            ++d_dropped;
        }
    }

    void flush() override
    {
        using clock = std::chrono::steady_clock;
        const std::lock_guard lock(d_state);
        const auto latest = d_limit ? clock::now() + *d_limit : clock::time_point::max();
        for (auto deadline = clock::now() + 1s;
             clock::now() < std::min(deadline, latest);) {
            if (pump()) {
                deadline = clock::now() + 1s;
            }
            if (!d_pipe.is_open() || d_sent == d_current.size()) {
                return;
            }
            pollfd room{ d_pipe.number(), POLLOUT, 0 };
            poll(&room, 1, 100);
        }
        while (d_limit && !d_backlog.empty()) {
            take_oldest();
            ++d_dropped;
        }
    }

    void limit_wait(std::chrono::milliseconds limit) override
    {
        const std::lock_guard lock(d_state);
        d_limit = limit;
    }

    std::uint64_t dropped() override
    {
        const std::lock_guard lock(d_state);
        return d_dropped;
    }

private:
    bool connect()
    {
        if (!d_pipe.open(d_path, O_NONBLOCK)) {
            return false;
        }
        d_current = d_header;
        d_sent = 0;
        return true;
    }

    void disconnect()
    {
        d_dropped += d_sent < d_current.size() && d_current != d_header ? 1 : 0;
        d_pipe.close();
    }

    octets take_oldest()
    {
        octets record = std::move(d_backlog.front());
        d_backlog.pop_front();
        d_backlog_size -= record.size();
        return record;
    }

    //! Sends what the pipe has room for. \returns whether that was anything.
    bool pump()
    {
        if (!d_pipe.is_open() && !connect()) {
            return false;
        }
        pollfd reader{ d_pipe.number(), 0, 0 };
        bool left = poll(&reader, 1, 0) > 0;
        bool moved = false;
        while (!left && (d_sent < d_current.size() || !d_backlog.empty())) {
            if (d_sent == d_current.size()) {
                d_current = take_oldest();
                d_sent = 0;
            }
            const ssize_t count = write_without_signal(
                d_pipe.number(), &d_current[d_sent], d_current.size() - d_sent);
            if (count < 0) {
                left = errno != EAGAIN && errno != EINTR;
                break;
            }
            d_sent += count;
            moved = true;
        }
        if (left) {
            disconnect();
        }
        return moved;
    }

    const std::filesystem::path d_path;
    const octets d_header;
    const std::size_t d_max_backlog;

    std::mutex d_state;
    descriptor d_pipe;
    octets d_current;       //!< The header or record that is on its way.
    std::size_t d_sent = 0; //!< How much of that has gone.
    std::deque<octets> d_backlog;
    std::size_t d_backlog_size = 0;
    std::uint64_t d_dropped = 0;
    std::optional<std::chrono::milliseconds> d_limit;
    bool d_ending = false;

    std::condition_variable d_wake;
    std::thread d_watcher;
};

} // namespace

std::unique_ptr<record_output> record_output::open(const std::filesystem::path& path,
                                                   octets header,
                                                   std::size_t max_backlog)
{
    if (std::error_code unknown; std::filesystem::is_fifo(path, unknown)) {
        return std::make_unique<pipe_output>(path, std::move(header), max_backlog);
    }
    auto file = std::make_unique<file_output>(path);
    file->write(std::move(header));
    return file;
}

} // namespace gr::wlan
