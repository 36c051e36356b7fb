// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/blocks/receiver.h>

#include "base/checks.h"
#include "base/choices.h"
#include "blocks/buffer_keeper.h"
#include "blocks/received_metadata.h"
#include "blocks/stream_end.h"
#include "blocks/stream_rate.h"
#include "blocks/time_stamp.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/io_signature.h>

#include <array>
#include <cmath>

namespace gr::wlan {
namespace {

//! How long tags are kept, in samples at the channel's rate: longer than any packet.
constexpr std::int64_t tag_memory = 1 << 22;

//! A rate too low to hold the channel is taken for a channel with a slower clock.
double channel_rate_at(double sample_rate, double channel_rate)
{
    const bool is_slower =
        sample_rate != 0 && sample_rate < resampler::min_step * channel_rate;
    if (is_slower && sample_rate < 1) {
        refuse("sample_rate is ", sample_rate, ", but must be 0, or 1 Hz or more");
    }
    return is_slower ? sample_rate : channel_rate;
}

gr::io_signature::sptr antenna_inputs(int antennas)
{
    check_range("antennas", antennas, 1, max_antennas);
    return io_signature::make(antennas, antennas, sizeof(gr_complex));
}

//! The last entry at or ahead of \p sample, or else the first.
template <typename Map>
auto entry_for(Map& by_sample, std::int64_t sample)
{
    const auto after = by_sample.upper_bound(sample);
    return after == by_sample.begin() ? after : std::prev(after);
}

template <typename Map>
void forget_before(Map& by_sample, std::int64_t sample)
{
    by_sample.erase(by_sample.begin(), entry_for(by_sample, sample));
}

bool is_real_number(const pmt::pmt_t& value)
{
    return pmt::is_real(value) || pmt::is_integer(value);
}

} // namespace

metadata_form parse_metadata_form(const std::string& text)
{
    return parse_choice<metadata_form>(
        "metadata",
        text,
        { { "wlan", metadata_form::wlan }, { "ieee802_11", metadata_form::ieee802_11 } });
}

receiver::sptr receiver::make(const receiver_options& options,
                              double frequency,
                              metadata_form metadata,
                              double sample_rate)
{
    return gnuradio::make_block_sptr<receiver>(options, frequency, metadata, sample_rate);
}

receiver::receiver(const receiver_options& options,
                   double frequency,
                   metadata_form metadata,
                   double sample_rate)
    : gr::block(
          "receiver", antenna_inputs(options.antennas), io_signature::make(0, 0, 0)),
      d_channel_rate(channel_rate_at(
          sample_rate, stream_rates::usual_channel_rate(options.bandwidth))),
      d_receiver(options, { sample_rate, 0, d_channel_rate }),
      d_form(metadata),
      d_times{ { 0, { 0, 0 } } },
      d_frequencies{ { 0, frequency } },
      d_keeper(std::make_shared<buffer_keeper>())
{
    if (metadata == metadata_form::ieee802_11 && !options.split_ampdu) {
        refuse("split_ampdu is off, but metadata \"ieee802_11\" is for single frames");
    }
    if (metadata == metadata_form::ieee802_11 && options.header_only) {
        refuse("header_only is on, but metadata \"ieee802_11\" is for frames");
    }
    set_frequency(frequency);
    message_port_register_out(pmt::mp("out"));
    message_port_register_out(pmt::mp("constellation"));
}

receiver_counts receiver::counts()
{
    const std::lock_guard lock(d_shared);
    return d_counts;
}

double receiver::frequency()
{
    const std::lock_guard lock(d_shared);
    return d_frequency;
}

void receiver::set_frequency(double frequency)
{
    check_hertz("frequency", frequency);
    const std::lock_guard lock(d_shared);
    d_frequency = frequency;
}

bool receiver::check_topology(int, int)
{
    d_keeper->save(*this);
    return true;
}

//! A break in the samples is dealt with here, since stop() cannot tell it from lock().
bool receiver::start()
{
    // An input that was connected anew has lost the held sample.
    bool goes_on = d_keeper->restore(*this);
    for (int port = 0; goes_on && port < detail()->ninputs(); ++port) {
        goes_on = detail()->input(port)->items_available() >= d_held;
    }
    if (!goes_on) {
        d_held = 0;
        publish(d_receiver.flush());
    }
    return true;
}

//! Whether a block upstream has ended, and has left no more than \p count samples.
bool receiver::input_ends_within(int count)
{
    for (int port = 0; port < detail()->ninputs(); ++port) {
        const std::optional<int> left = last_items(*detail()->input(port));
        if (left && *left <= count) {
            return true;
        }
    }
    return false;
}

/*!
 * The scheduler ends a block whose input is used up without a last call, and tells those
 * behind it before stop(). So one sample is left unconsumed until the input has ended.
 */
void receiver::forecast(int, gr_vector_int& required)
{
    std::fill(
        required.begin(), required.end(), input_ends_within(d_held) ? 1 : d_held + 1);
}

int receiver::general_work(int,
                           gr_vector_int& ninput_items,
                           gr_vector_const_void_star& input_items,
                           gr_vector_void_star&)
{
    const int count =
        follow_rate(*std::min_element(ninput_items.begin(), ninput_items.end()));
    std::array<const gr_complex*, max_antennas> rows{};
    for (std::size_t antenna = 0; antenna < input_items.size(); ++antenna) {
        rows[antenna] = static_cast<const gr_complex*>(input_items[antenna]) + d_held;
    }
    read_tags(count);
    publish(d_receiver.process({ rows.data(), input_items.size() }, count - d_held));
    d_held = input_ends_within(count) ? 0 : 1;
    if (d_held == 0) {
        publish(d_receiver.flush());
    }
    consume_each(count - d_held);
    return 0;
}

//! Obeys an `rx_rate` tag on the next sample. \returns the count up to the tag after
//! that.
int receiver::follow_rate(int count)
{
    static const pmt::pmt_t rate_key = pmt::mp("rx_rate");
    const std::uint64_t first = nitems_read(0) + d_held;
    get_tags_in_range(d_tags, 0, first, nitems_read(0) + count, rate_key);
    for (const tag_t& tag : d_tags) {
        if (tag.offset > first) {
            count = std::min(count, static_cast<int>(tag.offset - nitems_read(0)));
            continue;
        }
        const double rate = is_real_number(tag.value)
                                ? pmt::to_double(tag.value) * rate_ratio_since(tag, *this)
                                : 0;
        if (!(rate >= 1 && rate <= resampler::max_step * d_channel_rate)) {
            d_logger->warn("ignoring the tag rx_rate, whose value is {}",
                           describe(tag.value));
        } else if (std::abs(rate / d_receiver.rates().sample_rate - 1) > 1e-6) {
            change_rate(rate);
        }
    }
    return count;
}

void receiver::change_rate(double sample_rate)
{
    publish(d_receiver.flush());
    const std::int64_t position = d_receiver.position();
    const time_stamp now = time_of(position);
    d_times = { { position, { now.seconds, now.fraction } } };
    // A slower channel keeps its samples a chip.
    const double channel_rate = channel_rate_at(sample_rate, d_channel_rate);
    const int oversample = channel_rate < d_channel_rate ? d_receiver.oversample() : 1;
    d_receiver.set_rates({ sample_rate, 0, channel_rate / oversample });
}

void receiver::read_tags(int count)
{
    static const pmt::pmt_t time_key = pmt::mp("rx_time");
    static const pmt::pmt_t frequency_key = pmt::mp("rx_freq");
    const std::int64_t position = d_receiver.position();
    const stream_rates& rates = d_receiver.rates();
    const auto memory = std::llround(tag_memory * rates.sample_rate / rates.channel_rate);
    forget_before(d_times, position - memory);
    forget_before(d_frequencies, position - memory);
    const std::uint64_t first = nitems_read(0) + d_held;
    get_tags_in_range(d_tags, 0, first, nitems_read(0) + count);

    const std::lock_guard lock(d_shared);
    if (d_frequency != d_frequencies.rbegin()->second) {
        d_frequencies[position] = d_frequency;
    }
    for (const tag_t& tag : d_tags) {
        const auto sample = position + static_cast<std::int64_t>(tag.offset - first);
        const auto time =
            tag.key == time_key ? time_stamp::from_tuple(tag.value) : std::nullopt;
        if (time && std::abs(time->fraction) < 1e15) {
            d_times[sample] = { time->seconds, time->fraction };
        } else if (tag.key == frequency_key && is_real_number(tag.value) &&
                   std::isfinite(pmt::to_double(tag.value))) {
            d_frequency = d_frequencies[sample] = pmt::to_double(tag.value);
        } else if (tag.key == time_key || tag.key == frequency_key) {
            d_logger->warn("ignoring the tag {}, whose value is {}",
                           pmt::symbol_to_string(tag.key),
                           describe(tag.value));
        }
    }
}

time_stamp receiver::time_of(std::int64_t sample) const
{
    const double rate = d_receiver.rates().sample_rate;
    const auto& [tagged, time] = *entry_for(d_times, sample);
    // Whole seconds are split off first, so that days of samples cost no precision.
    const auto elapsed = static_cast<double>(sample - tagged);
    const double rest = std::fmod(elapsed, rate);
    const double fraction = time.fraction + rest / rate;
    const double carry = std::floor(fraction);
    const auto whole = std::llround((elapsed - rest) / rate + carry);
    if (whole < 0 && static_cast<std::uint64_t>(-whole) > time.seconds) {
        return {};
    }
    const double almost_one = std::nextafter(1.0, 0.0); // A tiny negative rounds up to 1.
    return { time.seconds + whole, std::min(fraction - carry, almost_one) };
}

void receiver::publish(const std::vector<received_packet>& packets)
{
    static const pmt::pmt_t frames_port = pmt::mp("out");
    static const pmt::pmt_t points_port = pmt::mp("constellation");
    {
        const std::lock_guard lock(d_shared);
        d_counts = d_receiver.counts();
    }
    const double clock_scale = d_receiver.clock_scale();
    for (const received_packet& packet : packets) {
        const double tuned = entry_for(d_frequencies, packet.start)->second;
        const double frequency =
            tuned > 0 ? tuned + packet.channel_offset * 1e6 * clock_scale : 0;
        pdu frame;
        if (d_form == metadata_form::ieee802_11) {
            write_as_ieee802_11(frame, packet, frequency);
        } else {
            write_measurements(frame, packet);
            frame.set("rx_time", time_of(packet.start).to_tuple());
            if (frequency > 0) {
                frame.set_real("frequency", frequency);
            }
            if (clock_scale != 1) {
                frame.set_real("sample_rate", d_receiver.rates().channel_rate);
            }
        }
        message_port_pub(frames_port, frame.to_message());
        if (const auto& points = packet.constellation; !points.empty()) {
            message_port_pub(
                points_port,
                pmt::cons(pmt::make_dict(), pmt::init_c32vector(points.size(), points)));
        }
    }
}

} // namespace gr::wlan
