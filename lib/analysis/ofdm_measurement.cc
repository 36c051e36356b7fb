// SPDX-License-Identifier: GPL-3.0-or-later

#include "analysis/ofdm_measurement.h"

#include "analysis/impairment_fit.h"
#include "formats/transmit_limits.h"
#include "ofdm/phasors.h"

namespace gr::wlan {
namespace {

//! Accumulates one user's EVM by stream, symbol and tone, against hard decisions.
class error_counter
{
public:
    error_counter(const tone_grid& grid, const user_tones& user, bool counts_pilots)
        : d_user(&user),
          d_counts_pilots(counts_pilots),
          d_streams(user.n_sts),
          d_tones(grid.size)
    {
    }

    void add(const equalized_run& run, trace_sums& traces)
    {
        for (int symbol = 0; symbol < run.n_symbols; ++symbol) {
            mean_value in_symbol;
            for (int stream = 0; stream < d_user->n_sts; ++stream) {
                const gr_complex* points = run.points(symbol, stream);
                mean_value errors;
                for (const int i : d_user->data) {
                    const float error = std::norm(points[i] - d_user->nearest(points[i]));
                    errors.add(error);
                    d_tones[i].add(error);
                    if (traces.constellation.size() < trace_sums::most_points) {
                        traces.constellation.push_back(points[i]);
                    }
                }
                for (const int i : d_user->pilots) {
                    const float error = std::norm(run.points(symbol, 0)[i]);
                    errors.add(error, d_counts_pilots ? 1 : 0);
                    d_tones[i].add(error);
                }
                in_symbol += errors;
                d_streams[stream] += errors;
            }
            traces.evm_symbols.emplace_back().add(in_symbol.value());
        }
    }

    void finish(packet_sums& sums) const
    {
        mean_value all;
        for (const mean_value& errors : d_streams) {
            sums.figures.evm_streams.emplace_back().add(std::sqrt(errors.value()));
            all += errors;
        }
        sums.figures.evm.add(std::sqrt(all.value()));
        sums.traces.evm_tones.resize(d_tones.size());
        for (const int i : d_user->used) {
            sums.traces.evm_tones[i].add(d_tones[i].value());
        }
    }

private:
    const user_tones* d_user;
    bool d_counts_pilots;
    mean_trace d_streams;
    mean_trace d_tones;
};

//! The carrier leakage at each input: tone 0, averaged coherently over the symbols to
//! suppress noise, over the power of all other tones.
void add_leakage(const tone_grid& grid,
                 const tone_block& spectra,
                 const symbol_run& run,
                 const std::vector<gr_complex>& corrections,
                 mean_trace& leakage)
{
    for (int input = 0; input < spectra.rows(); ++input) {
        weighted_mean<gr_complexd> carrier;
        mean_value power;
        for (int symbol = run.first(); symbol < run.end(); ++symbol) {
            const gr_complex* tones = spectra(symbol, input);
            const gr_complex centre = tones[grid.size / 2];
            carrier.add(centre * direction(corrections[symbol - run.first()]));
            power.add(energy_of(tones, grid.size) - std::norm(centre));
        }
        if (power.sum > 0) {
            leakage[input].add(std::norm(carrier.value()) / power.value(),
                               carrier.weight /
                                   static_cast<double>(grid.origins_ns.size()));
        }
    }
}

//! For the flatness: the channel's energy on each tone. Dividing by \p amplitude squared
//! makes it independent of the other users of a packet.
std::vector<mean_trace> tone_energies(const tone_grid& grid,
                                      const user_tones& user,
                                      float amplitude,
                                      const plain_channel& channel,
                                      int n_inputs)
{
    std::vector<mean_trace> energies(n_inputs, mean_trace(grid.size));
    for (int input = 0; input < n_inputs; ++input) {
        for (int chain = 0; chain < user.n_sts; ++chain) {
            for (const int i : user.used) {
                energies[input][i].add(
                    std::norm(channel.response(input, chain)[i] / amplitude));
            }
        }
    }
    return energies;
}

} // namespace

std::vector<packet_sums> measure_ofdm(const packet_cut& cut,
                                      int oversample,
                                      const packet_plan& plan,
                                      const received_packet& packet,
                                      const analyzer_options& options)
{
    const tone_grid grid(plan);
    const double per_hertz = 2 * M_PI / cut.rate;
    tone_reader reader{ &cut, &grid, oversample, { cut.start, packet.cfo * per_hertz } };
    const impairment_fit fit =
        fit_impairments(reader, std::pow(10, std::min(packet.snr, 60.0) / 10));
    reader.clock = fit.clock;

    figure_sums shared;
    shared.n_symbols = static_cast<std::int64_t>(grid.origins_ns.size());
    shared.cfo.add(fit.clock.frequency / per_hertz);
    shared.clock = fit.clock_error;
    shared.images = fit.images;
    shared.leakage.resize(cut.n_inputs());
    iq_images removed(grid.n_chains);
    for (int chain = 0; chain < grid.n_chains && options.remove_iq; ++chain) {
        removed[chain] = fit.images[chain] ? gr_complex(fit.images[chain].value()) : 0;
    }

    const tone_block spectra = reader.read_data();
    std::vector<packet_sums> all(grid.users.size());
    std::vector<error_counter> counters;
    for (std::size_t user = 0; user < all.size(); ++user) {
        const phy_mode& mode = plan.users[user].mode;
        counters.emplace_back(
            grid, grid.users[user], limits_of(mode, 0).evm_counts_pilots);
    }
    for (const symbol_run& run : grid.runs) {
        equalized_run equalized(reader, run, spectra, removed, options.track_amplitude);
        if (options.estimate_from_data) {
            refine_from_data(grid, equalized);
        }
        add_leakage(grid, spectra, run, equalized.corrections, shared.leakage);
        for (std::size_t user = 0; user < all.size(); ++user) {
            trace_sums& traces = all[user].traces;
            counters[user].add(equalized, traces);
            if (traces.tone_energy.empty()) {
                traces.tone_energy =
                    tone_energies(grid,
                                  grid.users[user],
                                  run.data->scale * plan.users[user].gain,
                                  equalized.channel,
                                  cut.n_inputs());
            }
        }
    }
    for (std::size_t user = 0; user < all.size(); ++user) {
        all[user].figures = shared;
        counters[user].finish(all[user]);
        if (const phy_mode& mode = plan.users[user].mode; mode.ru_size != 0) {
            figure_sums& figures = all[user].figures;
            figures.evm_units[{ mode.ru_size, mode.ru_index }] = figures.evm;
        }
    }
    return all;
}

} // namespace gr::wlan
