// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/receive/stream_receiver.h>

#include "base/thread_cache.h"
#include "receive/ofdm_receiver.h"

#include <algorithm>
#include <tuple>

namespace gr::wlan {
namespace {

//! The samples that are copied at a time, few enough to be in the cache when read.
constexpr std::size_t receiver_slice = 8192;

} // namespace

void receiver_options::validate() const
{
    phy_mode::non_ht(0, bandwidth);
    ldpc_decoder_options{ max_iterations }.validate();
}

class stream_receiver::impl
{
public:
    explicit impl(const receiver_options& options) : ofdm(options) {}

    ofdm_receiver ofdm;
    std::int64_t position = 0;
};

stream_receiver::stream_receiver(const receiver_options& options)
{
    options.validate();
    d_impl = std::make_unique<impl>(options);
}

stream_receiver::stream_receiver(stream_receiver&&) noexcept = default;
stream_receiver& stream_receiver::operator=(stream_receiver&&) noexcept = default;
stream_receiver::~stream_receiver() = default;

std::vector<received_packet> stream_receiver::process(span<const gr_complex> samples)
{
    std::vector<received_packet> frames;
    for (std::size_t done = 0; done < samples.size(); done += receiver_slice) {
        const gr_complex* const slice = &samples[done];
        d_impl->ofdm.process(
            { &slice, 1 }, std::min(receiver_slice, samples.size() - done), frames);
    }
    d_impl->position += static_cast<std::int64_t>(samples.size());
    return frames;
}

std::vector<received_packet> stream_receiver::flush()
{
    std::vector<received_packet> frames;
    d_impl->ofdm.flush(frames);
    return frames;
}

const receiver_counts& stream_receiver::counts() const { return d_impl->ofdm.counts(); }

std::int64_t stream_receiver::position() const { return d_impl->position; }

std::vector<received_packet> receive(span<const gr_complex> samples,
                                     const receiver_options& options)
{
    const auto settings = std::tuple(options.bandwidth,
                                     options.bad_fcs,
                                     options.constellation,
                                     options.split_ampdu,
                                     options.max_iterations);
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
