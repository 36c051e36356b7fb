// SPDX-License-Identifier: GPL-3.0-or-later

#include "analysis/plain_channel.h"

#include "analysis/small_matrix.h"
#include "ofdm/phasors.h"

#include <algorithm>

namespace gr::wlan {

template <typename Visit>
void plain_channel::each_pair(int chain, Visit visit) const
{
    for (const user_tones& user : d_grid->users) {
        for (const int i : user.used) {
            const int next = i + d_stride;
            if (chain < user.n_sts && next <= user.used.back() && d_measured[i] &&
                d_measured[next]) {
                visit(i, next);
            }
        }
    }
}

plain_channel::plain_channel(const tone_reader& reader,
                             span<const packet_field> training,
                             iq_images images)
    : d_grid(reader.grid),
      d_images(std::move(images)),
      d_inputs(reader.cut->n_inputs()),
      d_sent(d_grid->size),
      d_measured(d_grid->size),
      d_summed(d_grid->size),
      d_response(d_inputs, d_grid->n_chains, d_grid->size),
      d_pilot_response(d_response)
{
    const tone_grid& grid = *d_grid;
    const packet_field& first = training[0];
    const int data_period_ns = grid.plan->data_field().period_ns;
    d_stride = data_period_ns / first.period_ns;
    for (int i = 0; i < grid.size; i += d_stride) {
        d_sent[i] = first.tones[i / d_stride % first.tones.size()];
        d_measured[i] = d_sent[i] != gr_complex();
    }
    for (const packet_field& field : training) {
        measure(reader, field, 1 / static_cast<float>(training.size()));
    }
    const tone_block as_measured = d_response;
    for (const user_tones& user : grid.users) {
        for (const int i : user.pilots) {
            d_summed[i] = d_measured[i] && first.shared_pilots && user.n_sts > 1;
            d_measured[i] = d_measured[i] && !d_summed[i];
        }
    }

    gr_complexd steps;
    for (int input = 0; input < d_inputs; ++input) {
        for (int chain = 0; chain < grid.n_chains; ++chain) {
            const gr_complex* h = response(input, chain);
            each_pair(chain, [&](int a, int b) { steps += times_conj(h[b], h[a]); });
        }
    }
    d_slope = std::arg(steps) / d_stride;
    for (const user_tones& user : grid.users) {
        interpolate(user);
    }

    for (int input = 0; input < d_inputs; ++input) {
        for (int chain = 0; chain < grid.n_chains; ++chain) {
            for (int i = 0; i < grid.size; ++i) {
                const gr_complex sum = chain == 0 ? as_measured(input, 0)[i] : 0;
                d_pilot_response(input, chain)[i] =
                    times(d_summed[i] ? sum : response(input, chain)[i],
                          grid.turns(0, chain)[i]);
            }
        }
    }
}

void plain_channel::measure(const tone_reader& reader,
                            const packet_field& field,
                            float share)
{
    const tone_grid& grid = *d_grid;
    const int period_ns = field.period_ns;
    const int n_periods = (field.symbol_ns - field.guard_ns) / period_ns;
    const float gain = share / static_cast<float>(n_periods) *
                       grid.plan->data_field().scale / field.scale;
    tone_block spectra(1, d_inputs, grid.size);
    for (int period = 0; period < n_periods; ++period) {
        const int origin_ns = field.start_ns + field.guard_ns + period * period_ns;
        reader.read(origin_ns, field.guard_ns, period_ns, spectra, 0);
        for (int chain = 0; chain < grid.n_chains; ++chain) {
            const gr_complex factor = field.factor(chain);
            for (int i = 0; i < grid.size; ++i) {
                if (!d_measured[i]) {
                    continue;
                }
                const gr_complex image = d_images[chain] * grid.mirror_factor(chain, i) *
                                         std::conj(factor * d_sent[grid.mirror(i)]);
                const gr_complex sent =
                    grid.turns(0, chain)[i] * (factor * d_sent[i] + image);
                const gr_complex weight = std::conj(sent) * (gain / std::norm(sent));
                for (int input = 0; input < d_inputs; ++input) {
                    d_response(input, chain)[i] += times(spectra(0, input)[i], weight);
                }
            }
        }
    }
}

//! Draws a straight line through the two nearest measured tones, without the mean delay.
void plain_channel::interpolate(const user_tones& user)
{
    std::vector<int> known;
    std::copy_if(user.used.begin(),
                 user.used.end(),
                 std::back_inserter(known),
                 [&](int i) { return d_measured[i]; });
    std::size_t pair = 0;
    for (const int i : user.used) {
        if (d_measured[i] || known.size() < 2) {
            continue;
        }
        while (pair + 2 < known.size() && known[pair + 2] - i < i - known[pair]) {
            ++pair;
        }
        const int a = known[pair];
        const int b = known[pair + 1];
        const float part = static_cast<float>(i - a) / static_cast<float>(b - a);
        const gr_complex of_a = (1 - part) * phasor(d_slope * (i - a));
        const gr_complex of_b = part * phasor(d_slope * (i - b));
        for (int input = 0; input < d_inputs; ++input) {
            for (int chain = 0; chain < user.n_sts; ++chain) {
                gr_complex* h = d_response(input, chain);
                h[i] = of_a * h[a] + of_b * h[b];
            }
        }
    }
}

void plain_channel::predict_pilots(int symbol, tone_block& expected) const
{
    const tone_grid& grid = *d_grid;
    spectrum pilots(grid.size);
    for (int chain = 0; chain < grid.n_chains; ++chain) {
        grid.set_pilots(symbol, chain, pilots.data());
        for (const user_tones& user : grid.users) {
            for (const int i : user.pilots) {
                const gr_complex sent = pilots[i] + d_images[chain] *
                                                        grid.mirror_factor(chain, i) *
                                                        pilots[grid.mirror(i)];
                for (int input = 0; input < d_inputs; ++input) {
                    gr_complex& sum = expected(0, input)[i];
                    sum =
                        (chain == 0 ? 0 : sum) + d_pilot_response(input, chain)[i] * sent;
                }
            }
        }
    }
}

gr_complex plain_channel::image_left(int chain) const
{
    // The training shows H (1 + image m), where m follows from the sequence.
    const auto m = [&](int i) {
        return d_grid->mirror_factor(chain, i) *
               std::conj(d_sent[d_grid->mirror(i)] * d_sent[i]);
    };
    const gr_complex back = phasor(-d_slope * d_stride);
    gr_complexd sum;
    double weight = 0;
    for (int input = 0; input < d_inputs; ++input) {
        const gr_complex* h = response(input, chain);
        each_pair(chain, [&](int a, int b) {
            const gr_complex effect = (m(b) - m(a)) * (back * h[b] + h[a]) / 2.0F;
            sum += times_conj(back * h[b] - h[a], effect);
            weight += std::norm(effect);
        });
    }
    return weight > 1e-9 ? gr_complex(sum / weight) : 0;
}

tone_block plain_channel::inverse() const
{
    tone_block weights(d_grid->n_chains, d_inputs, d_grid->size);
    for (const user_tones& user : d_grid->users) {
        const int n = user.n_sts;
        const int width = n + d_inputs;
        std::vector<gr_complexd> matrix(std::size_t(n) * width);
        for (const int i : user.data) {
            // [H'H H']
            std::fill(matrix.begin(), matrix.end(), 0);
            for (int row = 0; row < n; ++row) {
                for (int input = 0; input < d_inputs; ++input) {
                    const gr_complexd own = std::conj(response(input, row)[i]);
                    matrix[row * width + n + input] = own;
                    for (int column = 0; column < n; ++column) {
                        matrix[row * width + column] +=
                            times(own, gr_complexd(response(input, column)[i]));
                    }
                }
            }
            reduce_rows(matrix, n);
            for (int row = 0; row < n; ++row) {
                for (int input = 0; input < d_inputs; ++input) {
                    weights(row, input)[i] =
                        times_conj(gr_complex(matrix[row * width + n + input]),
                                   d_grid->turns(0, row)[i]);
                }
            }
        }
    }
    return weights;
}

equalized_run::equalized_run(const tone_reader& reader,
                             const symbol_run& run,
                             const tone_block& spectra,
                             const iq_images& images,
                             bool track_amplitude)
    : n_symbols(run.data->n_symbols),
      channel(reader, run.training, images),
      points(n_symbols, reader.grid->n_chains, reader.grid->size)
{
    const tone_grid& grid = *reader.grid;
    const int n_inputs = spectra.rows();
    const tone_block weights = channel.inverse();
    tone_block expected(1, n_inputs, grid.size);
    for (int index = 0; index < n_symbols; ++index) {
        const int symbol = run.first() + index;
        channel.predict_pilots(symbol, expected);
        const int count = n_inputs * grid.size;
        const gr_complex match = inner_product(expected(0, 0), spectra(symbol, 0), count);
        gr_complex correction = direction(match);
        if (track_amplitude && std::abs(match) > 0) {
            correction *= energy_of(expected(0, 0), count) / std::abs(match);
        }
        corrections.push_back(correction);

        for (int stream = 0; stream < grid.n_chains; ++stream) {
            gr_complex* to = points(index, stream);
            for (int input = 0; input < n_inputs; ++input) {
                const gr_complex* from = spectra(symbol, input);
                const gr_complex* weight = weights(stream, input);
                for (int i = 0; i < grid.size; ++i) {
                    to[i] += times(times(from[i], weight[i]), correction);
                }
            }
            if (images[stream] != gr_complex()) {
                grid.add_image(
                    stream, -images[stream], 1 / (1 - std::norm(images[stream])), to);
            }
        }
        for (const user_tones& user : grid.users) {
            for (const int i : user.pilots) {
                float error = 0;
                float energy = 1e-12F;
                for (int input = 0; input < n_inputs; ++input) {
                    error += std::norm(spectra(symbol, input)[i] * correction -
                                       expected(0, input)[i]);
                    energy += std::norm(expected(0, input)[i]);
                }
                points(index, 0)[i] = std::sqrt(error / energy);
            }
        }
    }
}

} // namespace gr::wlan
