// SPDX-License-Identifier: GPL-3.0-or-later

#include "receive/equalizer.h"

namespace gr::wlan {
namespace {

//! A matrix whose every entry is a spectrum, so that loops over the tones vectorise.
struct tone_matrix {
    tone_matrix(tone_row& storage, int rows, int n_columns, int n_tones)
        : columns(n_columns), size(n_tones)
    {
        storage.clear(rows * columns * size);
        values = storage.data();
    }
    gr_complex* operator()(int row, int column) const
    {
        return values + (row * columns + column) * size;
    }

    gr_complex* values;
    int columns;
    int size;
};

//! Gauss-Jordan elimination in place. The matrix is Hermitian, with eigenvalues of 1 or
//! more.
void invert(const tone_matrix& matrix, gr_complex* __restrict scratch)
{
    const int n = matrix.columns;
    const int size = matrix.size;
    for (int pivot = 0; pivot < n; ++pivot) {
        gr_complex* diagonal = matrix(pivot, pivot);
        for (int t = 0; t < size; ++t) {
            scratch[t] = 1 / std::max(diagonal[t].real(), 1.0F);
            diagonal[t] = 1;
        }
        for (int column = 0; column < n; ++column) {
            kernels::multiply_scaled(
                matrix(pivot, column), scratch, 1, matrix(pivot, column), size);
        }
        for (int row = 0; row < n; ++row) {
            if (row != pivot) {
                std::copy_n(matrix(row, pivot), size, scratch);
                std::fill_n(matrix(row, pivot), size, 0);
                for (int column = 0; column < n; ++column) {
                    kernels::multiply_add(
                        matrix(pivot, column), scratch, -1, matrix(row, column), size);
                }
            }
        }
    }
}

void conjugate(gr_complex* values, int count)
{
    std::transform(
        values, values + count, values, [](gr_complex x) { return std::conj(x); });
}

} // namespace

void equalizer::prepare(const symbol_layout& layout,
                        const channel_estimate& channel,
                        float unit)
{
    d_size = layout.tones->size;
    d_n_ss = layout.n_ss();
    d_branches = channel.branches;
    d_n_rows = static_cast<int>(d_branches.size()) * (layout.n_pairs > 0 ? 2 : 1);
    d_factors.clear(d_n_ss * d_n_rows * d_size);
    d_part.resize(d_size);
    d_snr.assign(d_n_ss * d_size, 0);
    if (d_n_ss == 1) {
        prepare_one_stream(channel, layout.n_sts(), unit);
    } else {
        prepare_streams(channel, layout, unit);
    }
}

void equalizer::prepare_one_stream(const channel_estimate& channel, int n_sts, float unit)
{
    const float per_noise = 1 / channel.noise.variance;
    const int size = d_size;
    float* snr = d_snr.data();
    for (const branch& b : d_branches) {
        for (int stream = 0; stream < n_sts; ++stream) {
            const gr_complex* response = channel.at(b, stream);
            for (int tone = 0; tone < size; ++tone) {
                snr[tone] += std::norm(response[tone]) * per_noise;
            }
        }
    }
    gr_complex* row = d_factors.data();
    for (int stream = 0; stream < n_sts; ++stream) {
        for (const branch& b : d_branches) {
            const gr_complex* response = channel.at(b, stream);
            for (int tone = 0; tone < size; ++tone) {
                row[tone] =
                    std::conj(response[tone]) * (unit * per_noise / (snr[tone] + 1e-6F));
            }
            row += size;
        }
    }
}

void equalizer::prepare_streams(const channel_estimate& channel,
                                const symbol_layout& layout,
                                float unit)
{
    // G is the system for noise of power 1. With STBC its unknowns are the first symbol's
    // points a and the conjugates of the second's b, and its rows are h0 a - h1 conj(b)
    // and the conjugate of h0 b + h1 conj(a). Past 55 dB, float would not do for its
    // inverse.
    const int n_branches = static_cast<int>(d_branches.size());
    const int n = d_n_ss * d_n_rows / n_branches;
    const float least_noise =
        3e-6F * channel.response.energy() / static_cast<float>(channel.band.size);
    const float gain = 1 / std::sqrt(std::max(channel.noise.variance, least_noise));
    const tone_matrix adjoint(d_system, n, d_n_rows, d_size);
    for (int row = 0; row < n_branches; ++row) {
        for (int sts = 0; sts < layout.n_sts(); ++sts) {
            const gr_complex* response = channel.at(d_branches[row], sts);
            const int a = layout.source_of(sts);
            const bool twin = layout.is_twin(sts);
            const float signed_gain = twin ? -gain : gain;
            std::transform(response,
                           response + d_size,
                           adjoint(twin ? d_n_ss + a : a, row),
                           [&](gr_complex h) { return std::conj(h) * signed_gain; });
            if (layout.n_pairs > 0) {
                std::transform(response,
                               response + d_size,
                               adjoint(twin ? a : d_n_ss + a, n_branches + row),
                               [&](gr_complex h) { return h * gain; });
            }
        }
    }

    const tone_matrix inverse(d_inverse, n, n, d_size); // Of G^H G + I
    gr_complex* part = d_part.data();
    for (int column = 0; column < n; ++column) {
        std::fill_n(inverse(column, column), d_size, 1);
        for (int row = 0; row < d_n_rows; ++row) {
            std::copy_n(adjoint(column, row), d_size, part);
            conjugate(part, d_size);
            for (int i = 0; i < n; ++i) {
                kernels::multiply_add(
                    adjoint(i, row), part, 1, inverse(i, column), d_size);
            }
        }
    }
    invert(inverse, part);

    for (int stream = 0; stream < d_n_ss; ++stream) {
        const gr_complex* diagonal = inverse(stream, stream);
        float* snr = &d_snr[stream * d_size];
        for (int tone = 0; tone < d_size; ++tone) {
            const float error = std::clamp(diagonal[tone].real(), 1e-9F, 1.0F);
            snr[tone] = (1 - error) / error;
            part[tone] = unit * gain / (1 - error + 1e-6F);
        }
        for (int row = 0; row < d_n_rows; ++row) {
            gr_complex* sum = factors(stream, row);
            for (int i = 0; i < n; ++i) {
                kernels::multiply_add(
                    inverse(stream, i), adjoint(i, row), 1, sum, d_size);
            }
            kernels::multiply_scaled(sum, part, 1, sum, d_size);
            conjugate(sum, row < n_branches ? 0 : d_size);
        }
    }
}

void equalizer::equalize(span<const tracked_symbol> symbols,
                         int index,
                         gr_complex* points)
{
    const int n_branches = static_cast<int>(d_branches.size());
    const auto combine = [&](const tracked_symbol& from,
                             gr_complex turn,
                             const gr_complex* by,
                             gr_complex* to) {
        kernels::multiply_scaled(from.tones + d_branches[0].place, by, turn, to, d_size);
        for (int i = 1; i < n_branches; ++i) {
            kernels::multiply_add(
                from.tones + d_branches[i].place, by + i * d_size, turn, to, d_size);
        }
    };
    for (int stream = 0; stream < d_n_ss; ++stream, points += d_size) {
        combine(symbols[index], symbols[index].turn, factors(stream, 0), points);
        if (d_n_rows > n_branches) {
            // The pair (second, -first) has the same system as (first, second).
            const tracked_symbol& partner = symbols[index ^ 1];
            gr_complex* part = d_part.data();
            combine(partner,
                    index % 2 == 1 ? -partner.turn : partner.turn,
                    factors(stream, n_branches),
                    part);
            for (int tone = 0; tone < d_size; ++tone) {
                points[tone] += std::conj(part[tone]);
            }
        }
    }
}

} // namespace gr::wlan
