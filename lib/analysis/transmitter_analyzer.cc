// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/analysis/transmitter_analyzer.h>

#include "analysis/chip_measurement.h"
#include "analysis/envelope.h"
#include "analysis/ofdm_measurement.h"
#include "analysis/packet_totals.h"
#include "base/checks.h"
#include "formats/sample_rows.h"
#include "formats/sample_store.h"
#include "formats/single_carrier_format.h"

#include <gnuradio/wlan/mac/ampdu.h>

#include <algorithm>
#include <deque>
#include <limits>

namespace gr::wlan {
namespace {

constexpr std::size_t analyzer_slice = 65536;

//! Over the packet's mean. Only a sample beside the packet can exceed it, and is then set
//! to zero, so that the filters cannot spread it into the packet.
constexpr float most_cut_power = 1e10F;

receiver_options options_to_find(const analyzer_options& options)
{
    if (!(options.frequency == 0 ||
          (options.frequency >= 1e6 && options.frequency <= 1e12))) {
        refuse("frequency is ", options.frequency, ", but must be in Hz, as in 2437e6");
    }
    receiver_options result;
    result.bandwidth = options.bandwidth;
    result.antennas = options.antennas;
    result.formats = options.formats;
    result.bad_fcs = true; // To leave them out would flatter the transmitter.
    result.split_ampdu = false;
    return result;
}

bool is_sent_by(const received_packet& packet, const mac_address& address)
{
    const auto has_address = [&](span<const std::uint8_t> frame) {
        constexpr std::size_t second_address = 10;
        return frame.size() >= second_address + address.octets.size() &&
               std::equal(
                   address.octets.begin(), address.octets.end(), &frame[second_address]);
    };
    const std::vector<ampdu_frame> frames =
        split_ampdu(packet.psdu, describe(packet.mode.format).ampdu);
    return has_address(packet.psdu) ||
           std::any_of(frames.begin(), frames.end(), [&](const ampdu_frame& frame) {
               return has_address(frame.octets);
           });
}

transmitter_figures without_long_traces(transmitter_figures figures)
{
    for (auto* trace :
         { &figures.frequencies, &figures.spectrum, &figures.mask, &figures.ccdf }) {
        *trace = std::vector<double>();
    }
    figures.constellation = std::vector<gr_complex>();
    return figures;
}

} // namespace

class transmitter_analyzer::impl
{
public:
    explicit impl(const analyzer_options& options)
        : d_options(options),
          d_receiver(options_to_find(options), options.rates),
          d_rates(d_receiver.rates()),
          d_samples(options.antennas)
    {
        // The receiver may hold a packet back while it reads a longer one.
        const double step = d_rates.sample_rate / d_rates.channel_rate;
        d_history = std::llround(std::min(0.05 * d_rates.sample_rate, 4e6 * step));
        d_margin = static_cast<int>(
            step * std::clamp(d_rates.channel_rate * 4e-6, 160.0, 1280.0));
        d_samples.restart(-2 * d_margin);
        d_samples.pad_to(0);
    }

    std::vector<transmitter_figures> process(span<const gr_complex> samples)
    {
        const sample_rows rows = sample_rows::split(samples, d_options.antennas);
        std::vector<transmitter_figures> packets;
        for (std::size_t done = 0; done < rows.count(); done += analyzer_slice) {
            const sample_rows slice = rows.slice(done, analyzer_slice);
            d_first = std::max(d_first, d_samples.end() - d_history);
            d_samples.release(d_first);
            d_samples.append(slice.pointers(), slice.count());
            take(d_receiver.process(slice.pointers(), slice.count()), false, packets);
        }
        return packets;
    }

    std::vector<transmitter_figures> flush()
    {
        std::vector<transmitter_figures> packets;
        take(d_receiver.flush(), true, packets);
        return packets;
    }

    transmitter_report report() const
    {
        transmitter_report report = d_totals.report();
        report.skipped = d_skipped;
        report.counts = d_receiver.counts();
        return report;
    }

private:
    //! Measures the packets whose samples have all arrived.
    void take(std::vector<received_packet> found,
              bool at_end,
              std::vector<transmitter_figures>& out)
    {
        for (received_packet& packet : found) {
            if (packet.ppdu_index > 0) {
                ++d_skipped["behind the first of an A-PPDU"];
            } else {
                d_waiting.push_back(std::move(packet));
            }
        }
        while (!d_waiting.empty() &&
               (at_end || d_waiting[0].start + d_waiting[0].n_samples + d_margin <=
                              d_samples.end())) {
            // Each user of a packet comes as a frame of its own.
            const auto end =
                std::find_if(d_waiting.begin(), d_waiting.end(), [&](const auto& next) {
                    return next.start != d_waiting[0].start;
                });
            if (const char* reason = measure({ d_waiting.begin(), end }, out)) {
                ++d_skipped[reason];
            }
            d_waiting.erase(d_waiting.begin(), end);
        }
    }

    packet_cut cut_out(const received_packet& packet) const
    {
        packet_cut cut{
            {}, d_rates.sample_rate, static_cast<double>(d_margin), packet.n_samples
        };
        const std::int64_t first = packet.start - d_margin;
        const int size = packet.n_samples + 2 * d_margin;
        // The filters fade towards the cut's ends, which would look like silence.
        const auto seconds_of = [&](std::int64_t count) {
            return std::min(static_cast<double>(count), 0.75 * d_margin) / cut.rate;
        };
        cut.before = seconds_of(packet.start);
        cut.after = seconds_of(d_samples.end() - packet.start - packet.n_samples);
        mean_value power;
        for (int input = 0; input < d_options.antennas; ++input) {
            std::vector<gr_complex>& samples = cut.inputs.emplace_back(size);
            std::copy_n(d_samples.at(first, input),
                        std::min<std::int64_t>(size, d_samples.end() - first),
                        samples.begin());
            for (int i = 0; i < cut.length; ++i) {
                power.add(std::norm(gr_complexd(samples[d_margin + i])));
            }
        }
        cut.power = std::max(power.value(), 1e-70);
        const auto gain = static_cast<float>(1 / std::sqrt(cut.power));
        for (std::vector<gr_complex>& samples : cut.inputs) {
            for (gr_complex& sample : samples) {
                sample *= gain;
                sample = std::norm(sample) < most_cut_power ? sample : 0;
            }
        }
        return cut;
    }

    test_conditions conditions_for(const phy_mode& mode, int channel_offset) const
    {
        const double scale = d_receiver.clock_scale();
        const double shift = channel_offset * 1e6 * scale;
        const double frequency =
            d_options.frequency > 0 ? d_options.frequency + shift : 0;
        test_conditions conditions{ limits_of(mode, frequency),
                                    d_rates.sample_rate,
                                    d_rates.offset + shift,
                                    frequency,
                                    !(d_options.track_amplitude ||
                                      d_options.estimate_from_data ||
                                      d_options.remove_iq) };
        if (std::optional<spectral_mask>& mask = conditions.limits.mask;
            mask && scale != 1) {
            mask->confirmed = false;
            for (auto& corner : mask->corners) {
                corner.first *= scale;
            }
        }
        return conditions;
    }

    //! The cut at 1, 2 or 4 times the packet's own rate, and that factor.
    std::pair<packet_cut, int> centred(const packet_cut& cut,
                                       const received_packet& packet,
                                       int most_oversample) const
    {
        const double rate = packet.mode.sample_rate() * d_receiver.clock_scale();
        const int oversample = cut.rate == rate       ? 1
                               : cut.rate <= 2 * rate ? 2
                                                      : most_oversample;
        const double offset = conditions_for(packet.mode, packet.channel_offset).offset;
        return { interpolated(cut, oversample * rate, offset, 0.97 * rate), oversample };
    }

    //! \returns why the packet cannot be measured, or null.
    const char* measure(const std::vector<received_packet>& users,
                        std::vector<transmitter_figures>& out)
    {
        const received_packet& packet = users[0];
        if (d_options.address &&
            std::none_of(users.begin(), users.end(), [&](const auto& user) {
                return is_sent_by(user, *d_options.address);
            })) {
            return "without the transmitter's address";
        }
        const int slack = d_margin / 16;
        if (packet.start < -slack ||
            packet.start + packet.n_samples > d_samples.end() + slack) {
            return "cut off by the recording";
        }
        if (packet.start - d_margin < d_first) {
            return "too long to hold";
        }
        const packet_cut cut = cut_out(packet);
        if (const auto* format = rules_of(packet.mode.format).single_carrier()) {
            const chip_plan chips =
                format->plan_chips(static_cast<int>(packet.psdu.size()), packet.mode);
            // No DFT follows, so out-of-band noise adds to the EVM: keep the rate low.
            const packet_cut at_rate = centred(cut, packet, 2).first;
            const bool has_ramps = limits_of(packet.mode, 0).ramp_us.has_value();
            return record(cut,
                          users,
                          { packet.mode },
                          { measure_chips(at_rate,
                                          chips,
                                          d_receiver.clock_scale(),
                                          packet.cfo,
                                          has_ramps,
                                          d_options) },
                          out);
        }
        const std::shared_ptr<const packet_plan> plan =
            read_plan(cut, std::max(20, d_options.bandwidth), d_rates);
        if (!plan || plan->data_field().n_symbols == 0 ||
            plan->users[0].mode.sample_rate() != packet.mode.sample_rate()) {
            return "with a disturbed preamble";
        }
        if (plan->n_chains > d_options.antennas) {
            return "with more transmit chains than the recording has inputs";
        }
        std::vector<phy_mode> modes;
        modes.reserve(plan->users.size());
        for (const user_plan& user : plan->users) {
            modes.push_back(user.mode);
        }
        const auto [at_rate, oversample] = centred(cut, packet, 4);
        return record(cut,
                      users,
                      modes,
                      measure_ofdm(at_rate, oversample, *plan, packet, d_options),
                      out);
    }

    //! Adds one packet's users to \p out and the totals. \returns as measure().
    const char* record(const packet_cut& cut,
                       const std::vector<received_packet>& frames,
                       const std::vector<phy_mode>& modes,
                       std::vector<packet_sums> users,
                       std::vector<transmitter_figures>& out)
    {
        if (!std::all_of(users.begin(), users.end(), [](const packet_sums& user) {
                return user.figures.is_finite();
            })) {
            return "with samples far out of range";
        }
        const received_packet& packet = frames[0];
        packet_sums shared;
        shared.figures.n_packets = 1;
        const spectral_mask mask = limits_of(modes[0], 0).mask.value_or(spectral_mask());
        measure_envelope(cut, mask.resolution, shared);

        std::vector<packet_group> measured;
        for (std::size_t user = 0; user < users.size(); ++user) {
            packet_group& own = measured.emplace_back(
                packet_group{ modes[user],
                              packet.channel_offset,
                              packet.start,
                              conditions_for(modes[user], packet.channel_offset),
                              std::move(users[user]) });
            own.sums += shared;
            own.sums.figures.n_bad_fcs =
                frames[frames.size() == users.size() ? user : 0].fcs_ok ? 0 : 1;
            out.push_back(without_long_traces(own.judged()));
        }
        d_totals.add(std::move(measured));
        return nullptr;
    }

    analyzer_options d_options;
    resampling_receiver d_receiver;
    stream_rates d_rates;
    sample_store d_samples;
    std::int64_t d_history = 0; //!< The samples that are kept.
    int d_margin = 0;           //!< Those that a cut has to each side of its packet.
    std::int64_t d_first = std::numeric_limits<std::int64_t>::min(); //!< The oldest kept.
    std::deque<received_packet> d_waiting;
    packet_totals d_totals;
    std::map<std::string, std::int64_t> d_skipped;
};

transmitter_analyzer::transmitter_analyzer(const analyzer_options& options)
    : d_impl(std::make_unique<impl>(options))
{
}

transmitter_analyzer::transmitter_analyzer(transmitter_analyzer&&) noexcept = default;
transmitter_analyzer&
transmitter_analyzer::operator=(transmitter_analyzer&&) noexcept = default;
transmitter_analyzer::~transmitter_analyzer() = default;

std::vector<transmitter_figures>
transmitter_analyzer::process(span<const gr_complex> samples)
{
    return d_impl->process(samples);
}

std::vector<transmitter_figures> transmitter_analyzer::flush() { return d_impl->flush(); }

transmitter_report transmitter_analyzer::report() const { return d_impl->report(); }

} // namespace gr::wlan
