// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <atomic>
#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <utility>

namespace gr::wlan {

//! A thread that runs one job at a time for its owner.
class worker
{
public:
    worker() : d_thread([this] { run(); }) {}
    worker(const worker&) = delete;
    worker& operator=(const worker&) = delete;
    ~worker()
    {
        await(false);
        start(nullptr);
        d_thread.join();
    }

    //! The last job must have been waited for.
    void start(std::function<void()> job)
    {
        d_job = std::move(job);
        announce(true);
    }

    //! Returns once the job is done, or throws what it threw.
    void wait()
    {
        await(false);
        if (d_error) {
            std::rethrow_exception(std::exchange(d_error, nullptr));
        }
    }

private:
    void announce(bool busy)
    {
        const std::lock_guard<std::mutex> lock(d_guard);
        d_busy = busy;
        d_changed.notify_one();
    }

    void await(bool busy)
    {
        // Waking from sleep takes about as long as a short job, so it yields for a while
        // first.
        for (int tries = 0; tries < 200 && d_busy != busy; ++tries) {
            std::this_thread::yield();
        }
        if (d_busy != busy) {
            std::unique_lock<std::mutex> lock(d_guard);
            d_changed.wait(lock, [&] { return d_busy == busy; });
        }
    }

    void run()
    {
        for (await(true); d_job; await(true)) {
            try {
                d_job();
            } catch (...) {
                d_error = std::current_exception();
            }
            announce(false);
        }
    }

    std::function<void()> d_job;
    std::exception_ptr d_error;
    std::atomic<bool> d_busy{ false };
    std::mutex d_guard;
    std::condition_variable d_changed;
    std::thread d_thread;
};

} // namespace gr::wlan
