// SPDX-License-Identifier: GPL-3.0-or-later

#include "analysis/tone_grid.h"

#include "kernels/demodulate.h"
#include "ofdm/dft.h"
#include "ofdm/phasors.h"

#include <algorithm>

namespace gr::wlan {
namespace {

std::vector<int> in_every_copy(const std::vector<int>& tones, int width, int size)
{
    std::vector<int> all;
    for (int first = 0; first < size; first += width) {
        for (const int tone : tones) {
            all.push_back(first + tone);
        }
    }
    return all;
}

//! Multiplies value i by exp(j (phase + step i)).
void turn_along(span<gr_complex> values, double phase, double step)
{
    tone_row turns;
    turns.resize(static_cast<int>(values.size()));
    fill_turns(turns, phasor(phase), step);
    kernels::multiply_scaled(values.data(), turns.data(), 1, values.data(), turns.size());
}

/*!
 * With a clock error, tones are no longer quite orthogonal over a DFT's samples. That
 * matters without oversampling, where the lowest and the highest are neighbours. This
 * subtracts the inter-carrier interference, which is a convolution over the tones.
 */
void remove_crosstalk(tone_row& tones, double error)
{
    const int size = tones.size();
    tone_row numerators(size);
    tone_row denominators(size);
    fill_turns(numerators, 1, M_PI * error);
    fill_turns(denominators, 1, -2 * M_PI * (1 + error) / size);
    tone_row row(2 * size);
    for (int distance = 1; distance < size; ++distance) {
        const gr_complex below = denominators[distance] - 1.0F;
        const float scale = numerators[distance].imag() / std::norm(below) /
                            (static_cast<float>(size) * static_cast<float>(size));
        row[distance] = times_conj(gr_complex(0, -scale), below);
        row[2 * size - distance] = std::conj(row[distance]);
    }
    const dft forward = dft::forward(2 * size);
    tone_row kernel(2 * size);
    tone_row bins(2 * size);
    forward(row.data(), kernel.data());
    std::fill_n(std::copy_n(tones.data(), size, row.data()), size, gr_complex());
    forward(row.data(), bins.data());
    kernels::multiply_scaled(bins.data(), kernel.data(), 1, bins.data(), bins.size());
    dft::inverse(2 * size)(bins.data(), row.data());
    for (int i = 0; i < size; ++i) {
        tones[i] -= row[i];
    }
}

} // namespace

tone_grid::tone_grid(const packet_plan& of_plan)
    : plan(&of_plan),
      size(samples_in(plan->data_field().period_ns, plan->bandwidth)),
      n_chains(plan->n_chains),
      turns(1, n_chains, size)
{
    const packet_field& data = plan->data_field();
    for (int chain = 0; chain < n_chains; ++chain) {
        std::fill_n(turns(0, chain), size, data.factor(chain));
        shift_and_rotate({ turns(0, chain), std::size_t(size) },
                         data.shifts_ns[chain] * plan->bandwidth / 1000.0,
                         data.rotation);
    }
    for (const user_plan& user : plan->users) {
        const tone_plan& tones = *user.layout.tones;
        users.push_back({ &user.layout,
                          in_every_copy(tones.data, tones.size, size),
                          in_every_copy(tones.pilots, tones.size, size),
                          in_every_copy(tones.used, tones.size, size),
                          user.layout.n_sts() });
    }
    span<const packet_field> training;
    for (const packet_field& field : plan->fields) {
        if (field.kind == field_kind::legacy_training ||
            field.kind == field_kind::stream_training) {
            const bool goes_on =
                training.end() == &field && training[0].kind == field.kind;
            training = { goes_on ? training.data() : &field,
                         goes_on ? training.size() + 1 : 1 };
        } else if (field.kind == field_kind::data && field.n_symbols > 0) {
            runs.push_back({ training, &field });
            for (int symbol = 0; symbol < field.n_symbols; ++symbol) {
                origins_ns.push_back(field.start_ns + symbol * field.symbol_ns +
                                     field.guard_ns);
            }
        }
    }
}

void tone_grid::add_image(int chain,
                          gr_complex image,
                          float gain,
                          gr_complex* points) const
{
    const spectrum before(points, points + size);
    for (const user_tones& user : users) {
        for (const int i : user.data) {
            const gr_complex factor = times(image, mirror_factor(chain, i));
            points[i] = gain * (before[i] + times_conj(factor, before[mirror(i)]));
        }
    }
}

void tone_grid::set_pilots(int symbol, int chain, gr_complex* tones) const
{
    std::fill_n(tones, size, gr_complex());
    for (const user_tones& user : users) {
        const tone_plan& copy = *user.layout->tones;
        for (int first = 0; first < size && chain < user.n_sts; first += copy.size) {
            user.layout->pilots.set(copy, chain, symbol, tones + first);
        }
    }
}

void tone_reader::read(
    int origin_ns, int guard_ns, int period_ns, tone_block& spectra, int layer) const
{
    const int size = static_cast<int>(samples_in(period_ns));
    const int n_tones = size / oversample;
    const int stride = grid->size / n_tones;
    const double origin = clock.start + samples_in(origin_ns) / (1 + clock.error);
    const int first =
        std::clamp<int>(static_cast<int>(std::lround(origin - samples_in(guard_ns) / 2)),
                        0,
                        cut->size() - size);
    // The clock's error moves tone k to k (1 + error). The DFT at those frequencies is a
    // power series in the error, whose terms are DFTs of the samples times t^n.
    const double largest_turn = M_PI * std::abs(clock.error) * n_tones / 2;
    const double lead = (first - origin) * (1 + clock.error) + clock.error * size / 2;
    const dft forward = dft::forward(size);
    tone_row window(size);
    tone_row bins(size);
    for (int input = 0; input < cut->n_inputs(); ++input) {
        std::copy_n(&cut->inputs[input][first], size, window.data());
        turn_along(window, -clock.frequency * first, -clock.frequency);
        tone_row tones(n_tones);
        std::vector<gr_complex> factors(n_tones, 1.0F / static_cast<float>(size));
        double term = 1;
        for (int order = 1;; ++order) {
            forward(window.data(), bins.data());
            for (int i = 0; i < n_tones; ++i) {
                tones[i] += times(bins[(i - n_tones / 2) & (size - 1)], factors[i]);
            }
            term *= largest_turn / order;
            if (!(term >= 2e-4)) { // NaN ends it too.
                break;
            }
            for (int i = 0; i < n_tones; ++i) {
                const double turn = -2 * M_PI * clock.error * (i - 0.5 * n_tones) / order;
                factors[i] = times(factors[i], gr_complex(0, static_cast<float>(turn)));
            }
            for (int i = 0; i < size; ++i) {
                window[i] *= static_cast<float>(i) / static_cast<float>(size) - 0.5F;
            }
        }
        if (oversample == 1 && largest_turn > 3e-3 && largest_turn < 0.8) {
            remove_crosstalk(tones, clock.error);
        }
        turn_along(tones, M_PI * lead / oversample, -2 * M_PI * lead / size);
        gr_complex* to = spectra(layer, input);
        for (int i = 0; i < n_tones; ++i, to += stride) {
            *to = tones[i];
        }
    }
}

tone_block tone_reader::read_data() const
{
    const int n_symbols = static_cast<int>(grid->origins_ns.size());
    const packet_field& data = grid->plan->data_field();
    tone_block spectra(n_symbols, cut->n_inputs(), grid->size);
    for (int symbol = 0; symbol < n_symbols; ++symbol) {
        read(grid->origins_ns[symbol], data.guard_ns, data.period_ns, spectra, symbol);
    }
    return spectra;
}

} // namespace gr::wlan
