// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/receive/stream_receiver.h>

#include "base/checks.h"
#include "base/thread_cache.h"
#include "formats/sample_rows.h"
#include "receive/receiver_bank.h"

#include <gnuradio/wlan/coding/ldpc_decoder.h>

#include <tuple>

namespace gr::wlan {
namespace {

//! The samples that are copied at a time, few enough to be in the cache when read.
constexpr std::size_t receiver_slice = 8192;

} // namespace

void receiver_options::validate() const
{
    formats_to_receive(*this);
    ldpc_decoder_options{ max_iterations }.validate();
    check_range("antennas", antennas, 1, max_antennas);
    check_range("threads", threads, 1, 2);
}

class stream_receiver::impl
{
public:
    impl(const receiver_options& options, int oversample)
        : antennas(options.antennas), bank(options, oversample)
    {
    }

    std::size_t antennas;
    receiver_bank bank;
    std::int64_t position = 0;
};

stream_receiver::stream_receiver(const receiver_options& options)
    : stream_receiver(options, 1)
{
}

stream_receiver::stream_receiver(const receiver_options& options, int oversample)
{
    options.validate();
    d_impl = std::make_unique<impl>(options, oversample);
}

stream_receiver::stream_receiver(stream_receiver&&) noexcept = default;
stream_receiver& stream_receiver::operator=(stream_receiver&&) noexcept = default;
stream_receiver::~stream_receiver() = default;

std::vector<received_packet> stream_receiver::process(span<const gr_complex> samples)
{
    const sample_rows rows = sample_rows::split(samples, d_impl->antennas);
    return process(rows.pointers(), rows.count());
}

std::vector<received_packet>
stream_receiver::process(span<const gr_complex* const> antennas, std::size_t count)
{
    check_size("the input", antennas.size(), d_impl->antennas, "antennas");
    std::vector<received_packet> frames;
    const sample_rows rows(antennas, count);
    for (std::size_t done = 0; done < count; done += receiver_slice) {
        const sample_rows slice = rows.slice(done, receiver_slice);
        d_impl->bank.process(slice.pointers(), slice.count(), frames);
    }
    d_impl->bank.catch_up(frames);
    d_impl->position += static_cast<std::int64_t>(count);
    return frames;
}

std::vector<received_packet> stream_receiver::flush()
{
    std::vector<received_packet> frames;
    d_impl->bank.flush(frames);
    return frames;
}

const receiver_counts& stream_receiver::counts() const { return d_impl->bank.counts(); }

std::int64_t stream_receiver::position() const { return d_impl->position; }

std::vector<received_packet> receive(span<const gr_complex> samples,
                                     const receiver_options& options)
{
    const auto settings = std::tuple(options.bandwidth,
                                     options.bad_fcs,
                                     options.constellation,
                                     options.split_ampdu,
                                     options.max_iterations,
                                     options.antennas,
                                     options.formats,
                                     options.header_only,
                                     options.threads);
    const auto make = [&] { return stream_receiver(options); };
    return with_cached(settings, make, [&](stream_receiver& receiver) {
        const std::int64_t origin = receiver.position();
        std::vector<received_packet> frames = receiver.process(samples);
        for (received_packet& frame : receiver.flush()) {
            frames.push_back(std::move(frame));
        }
        for (received_packet& frame : frames) {
            frame.start -= origin;
        }
        return frames;
    });
}

} // namespace gr::wlan
