// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/simulation/fading_channel.h>

#include "base/checks.h"
#include "formats/sample_rows.h"
#include "kernels/channel.h"
#include "simulation/path_fader.h"

#include <gnuradio/gr_complex.h>

#include <algorithm>

namespace gr::wlan {
namespace {

//! A path's share of consecutive taps of the delay line.
struct path_filter {
    std::size_t first = 0;
    std::vector<float> weights;
};

/*!
 * Delays each path by a sinc under a Kaiser window. That reaches 400 ns to each side, but
 * 8 to 32 samples: a longer one would be flatter at the band's edges, but would spill
 * further out of the guard interval.
 */
std::vector<path_filter> path_filters(const std::vector<fading_path>& paths,
                                      double sample_rate)
{
    constexpr double beta = 3.4; // A ripple of 1%.
    const double peak = std::cyl_bessel_i(0, beta);
    const int reach = std::clamp<int>(std::lround(400e-9 * sample_rate), 8, 32);
    std::vector<double> delays;
    bool between_samples = false;
    for (const fading_path& path : paths) {
        delays.push_back(path.delay_ns * sample_rate / 1e9);
        between_samples = between_samples || delays.back() != std::floor(delays.back());
    }
    std::vector<path_filter> filters;
    for (const double delay : delays) {
        const auto whole = static_cast<std::size_t>(delay);
        if (delay == std::floor(delay)) {
            filters.push_back({ whole + (between_samples ? reach - 1 : 0), { 1 } });
            continue;
        }
        path_filter& filter = filters.emplace_back(path_filter{ whole, {} });
        for (int tap = 1 - reach; tap <= reach; ++tap) {
            const double x = tap - (delay - std::floor(delay));
            const double window =
                std::cyl_bessel_i(0, beta * std::sqrt(1 - x * x / (reach * reach))) /
                peak;
            filter.weights.push_back(window * std::sin(M_PI * x) / (M_PI * x));
        }
    }
    return filters;
}

} // namespace

class fading_channel::impl
{
public:
    explicit impl(const fading_options& given)
        : options(given),
          fader(given),
          filters(path_filters(fader.paths(), given.sample_rate)),
          random(given.seed)
    {
        for (const path_filter& filter : filters) {
            d_n_taps = std::max(d_n_taps, filter.first + filter.weights.size());
        }
        d_inputs.resize(options.n_tx);
    }

    void draw()
    {
        for (std::vector<gr_complex>& input : d_inputs) {
            input.resize(d_n_taps - 1 + most_at_once);
            std::fill_n(input.begin(), d_n_taps - 1, 0);
        }
        fader.draw(random);
        look_ahead();
        begin_step();
    }

    void apply(span<const gr_complex* const> sent,
               span<gr_complex* const> received,
               std::size_t count)
    {
        const std::size_t memory = d_n_taps - 1;
        for (std::size_t done = 0; done < count;) {
            const std::size_t size =
                std::min({ count - done, most_at_once, fader.step_size() - d_position });
            for (std::size_t tx = 0; tx < sent.size(); ++tx) {
                std::copy_n(sent[tx] + done, size, &d_inputs[tx][memory]);
            }
            for (std::size_t rx = 0; rx < received.size(); ++rx) {
                receive(rx, received[rx] + done, size);
            }
            for (std::vector<gr_complex>& input : d_inputs) {
                std::copy_n(input.data() + size, memory, input.data());
            }
            done += size;
            d_position += size;
            if (d_position == fader.step_size()) {
                begin_step();
            }
        }
    }

    std::vector<gr_complex> path_gains() const
    {
        const float share = static_cast<float>(d_position) / fader.step_size();
        std::vector<gr_complex> gains = d_gains;
        for (std::size_t i = 0; i < gains.size(); ++i) {
            gains[i] += share * (d_next_gains[i] - gains[i]);
        }
        return gains;
    }

    void to_taps(const std::vector<gr_complex>& gains,
                 std::vector<gr_complex>& taps) const
    {
        const std::size_t pairs = gains.size() / filters.size();
        taps.assign(pairs * d_n_taps, 0);
        const gr_complex* next_gain = gains.data();
        for (std::size_t pair = 0; pair < pairs; ++pair) {
            for (const path_filter& filter : filters) {
                const gr_complex gain = *next_gain++;
                gr_complex* tap = &taps[pair * d_n_taps + filter.first];
                for (const float weight : filter.weights) {
                    *tap++ += weight * gain;
                }
            }
        }
    }

    const fading_options options;
    path_fader fader;
    const std::vector<path_filter> filters;
    kernels::splitmix64 random;

private:
    static constexpr std::size_t most_at_once = 1024;

    void look_ahead()
    {
        fader.step(d_next_gains);
        to_taps(d_next_gains, d_next_taps);
    }

    void begin_step()
    {
        d_position = 0;
        d_gains = d_next_gains;
        d_taps = d_next_taps;
        if (fader.moves()) {
            look_ahead();
            const float per_sample = 1.0F / fader.step_size();
            d_slopes.resize(d_taps.size());
            for (std::size_t i = 0; i < d_taps.size(); ++i) {
                d_slopes[i] = (d_next_taps[i] - d_taps[i]) * per_sample;
            }
        }
    }

    void receive(std::size_t rx, gr_complex* out, std::size_t count) const
    {
        std::fill_n(out, count, 0);
        for (std::size_t tx = 0; tx < d_inputs.size(); ++tx) {
            const gr_complex* in = &d_inputs[tx][d_n_taps - 1];
            const std::size_t first = (rx * d_inputs.size() + tx) * d_n_taps;
            if (fader.moves()) {
                kernels::add_moving_convolution(in,
                                                &d_taps[first],
                                                &d_slopes[first],
                                                d_n_taps,
                                                d_position,
                                                out,
                                                count);
            } else {
                kernels::add_convolution(in, &d_taps[first], d_n_taps, out, count);
            }
        }
    }

    std::size_t d_n_taps = 0;
    std::size_t d_position = 0; //!< In the fader's step.
    //! At the start and the end of the step, as [n_rx][n_tx][path or tap].
    std::vector<gr_complex> d_gains, d_next_gains, d_taps, d_next_taps;
    std::vector<gr_complex> d_slopes; //!< Of the taps, for each sample.
    //! For each antenna: the samples still on their way, then room for new ones.
    std::vector<std::vector<gr_complex>> d_inputs;
};

fading_channel::fading_channel(const fading_options& options)
    : d_impl(std::make_unique<impl>(options))
{
    reset(options.seed);
}

fading_channel::fading_channel(fading_channel&&) noexcept = default;
fading_channel& fading_channel::operator=(fading_channel&&) noexcept = default;
fading_channel::~fading_channel() = default;

const fading_options& fading_channel::options() const { return d_impl->options; }

void fading_channel::apply(span<const gr_complex* const> sent,
                           span<gr_complex* const> received,
                           std::size_t count)
{
    check_size("the input", sent.size(), options().n_tx, "antennas");
    check_size("the output", received.size(), options().n_rx, "antennas");
    d_impl->apply(sent, received, count);
}

std::vector<gr_complex> fading_channel::apply(span<const gr_complex> sent)
{
    const sample_rows inputs = sample_rows::split(sent, options().n_tx);
    const std::size_t count = inputs.count();
    std::vector<gr_complex*> outputs(options().n_rx);
    std::vector<gr_complex> received(outputs.size() * count);
    for (std::size_t rx = 0; rx < outputs.size(); ++rx) {
        outputs[rx] = received.data() + rx * count;
    }
    apply(inputs.pointers(), outputs, count);
    return received;
}

void fading_channel::reset() { d_impl->draw(); }

void fading_channel::reset(std::uint64_t seed)
{
    // Mixed first, so that no two seeds give shifted copies of one sequence.
    d_impl->random = kernels::splitmix64(kernels::splitmix64(seed)());
    reset();
}

int fading_channel::delay() const { return static_cast<int>(d_impl->filters[0].first); }

std::vector<gr_complex> fading_channel::impulse_response() const
{
    std::vector<gr_complex> taps;
    d_impl->to_taps(path_gains(), taps);
    return taps;
}

std::vector<double> fading_channel::path_delays() const
{
    std::vector<double> delays;
    for (const fading_path& path : d_impl->fader.paths()) {
        delays.push_back(path.delay_ns / 1e9);
    }
    return delays;
}

std::vector<double> fading_channel::path_powers() const
{
    std::vector<double> powers;
    for (const fading_path& path : d_impl->fader.paths()) {
        powers.push_back(path.power());
    }
    return powers;
}

std::vector<gr_complex> fading_channel::path_gains() const
{
    return d_impl->path_gains();
}

} // namespace gr::wlan
