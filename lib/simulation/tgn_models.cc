// SPDX-License-Identifier: GPL-3.0-or-later

#include "simulation/fading_models.h"

#include <algorithm>
#include <map>

// TGn's models A to F (IEEE 802.11-03/940r4), with TGac's paths for wider channels.

namespace gr::wlan {
namespace {

constexpr double degree = M_PI / 180;
constexpr double usual_speed = 1.2;  //!< km/h
constexpr double vehicle_speed = 40; //!< km/h
constexpr double los_angle = 45 * degree;

//! In degrees from broadside.
struct cluster_angles {
    double mean;
    double spread; //!< RMS
};

struct tgn_cluster {
    std::size_t first_tap;
    cluster_angles arrival;
    cluster_angles departure;
    std::vector<double> power_db;
};

struct tgn_table {
    std::vector<double> delay_ns;
    std::vector<tgn_cluster> clusters;
    double los_k_db;
    std::vector<double> lamp_ns = {}; //!< The taps that fluorescent lamps modulate.
    double vehicle_ns = -1;           //!< The tap with a passing vehicle.
};

const tgn_table& tgn_table_of(std::size_t index)
{
    // clang-format off
    static const tgn_table tables[] = {
        // A
        { { 0 },
          {
            { 0, { 45, 40 }, { 45, 40 },
              { 0 } },
          },
          0 },
        // B
        { { 0, 10, 20, 30, 40, 50, 60, 70, 80 },
          {
            { 0, { 4.3, 14.4 }, { 225.1, 14.4 },
              { 0, -5.4, -10.8, -16.2, -21.7 } },
            { 2, { 118.4, 25.2 }, { 106.5, 25.4 },
              { -3.2, -6.3, -9.4, -12.5, -15.6, -18.7, -21.8 } },
          },
          0 },
        // C
        { { 0, 10, 20, 30, 40, 50, 60, 70, 80, 90, 110, 140, 170, 200 },
          {
            { 0, { 290.3, 24.6 }, { 13.5, 24.7 },
              { 0, -2.1, -4.3, -6.5, -8.6, -10.8, -13, -15.2, -17.3, -19.5 } },
            { 6, { 332.3, 22.4 }, { 56.4, 22.5 },
              { -5, -7.2, -9.3, -11.5, -13.7, -15.8, -18, -20.2 } },
          },
          0 },
        // D
        { { 0, 10, 20, 30, 40, 50, 60, 70, 80, 90, 110, 140, 170, 200, 240, 290,
            340, 390 },
          {
            { 0, { 158.9, 27.7 }, { 332.1, 27.4 },
              { 0, -0.9, -1.7, -2.6, -3.5, -4.3, -5.2, -6.1, -6.9, -7.8, -9, -11.1,
                -13.7, -16.3, -19.3, -23.2 } },
            { 10, { 320.2, 31.4 }, { 49.3, 32.1 },
              { -6.6, -9.5, -12.1, -14.7, -17.4, -21.9, -25.5 } },
            { 14, { 276.1, 37.4 }, { 275.9, 36.8 },
              { -18.8, -23.2, -25.2, -26.7 } },
          },
          3, { 140, 200, 290 } },
        // E
        { { 0, 10, 20, 30, 50, 80, 110, 140, 180, 230, 280, 330, 380, 430, 490, 560,
            640, 730 },
          {
            { 0, { 163.7, 35.8 }, { 105.6, 36.1 },
              { -2.6, -3, -3.5, -3.9, -4.5, -5.6, -6.9, -8.2, -9.8, -11.7, -13.9,
                -16.1, -18.3, -20.5, -22.9 } },
            { 4, { 251.8, 41.6 }, { 293.1, 42.5 },
              { -1.8, -3.2, -4.5, -5.8, -7.1, -9.9, -10.3, -14.3, -14.7, -18.7,
                -19.9, -22.4 } },
            { 8, { 80, 37.4 }, { 61.9, 38 },
              { -7.9, -9.6, -14.2, -13.8, -18.6, -18.1, -22.8 } },
            { 14, { 182, 40.3 }, { 275.7, 38.7 },
              { -20.6, -20.5, -20.7, -24.6 } },
          },
          6, { 20, 50, 110 } },
        // F
        { { 0, 10, 20, 30, 50, 80, 110, 140, 180, 230, 280, 330, 400, 490, 600, 730,
            880, 1050 },
          {
            { 0, { 315.1, 48 }, { 56.2, 41.6 },
              { -3.3, -3.6, -3.9, -4.2, -4.6, -5.3, -6.2, -7.1, -8.2, -9.5, -11,
                -12.5, -14.3, -16.7, -19.9 } },
            { 4, { 180.4, 55 }, { 183.7, 55.2 },
              { -1.8, -2.8, -3.5, -4.4, -5.3, -7.4, -7, -10.3, -10.4, -13.8, -15.7,
                -19.9 } },
            { 8, { 74.7, 42 }, { 153, 47.4 },
              { -5.7, -6.7, -10.4, -9.6, -14.1, -12.7, -18.5 } },
            { 12, { 251.5, 28.6 }, { 112.5, 27.2 },
              { -8.8, -13.3, -18.7 } },
            { 14, { 68.5, 30.7 }, { 291, 33 },
              { -12.9, -14.2 } },
            { 16, { 246.2, 38.2 }, { 62.3, 38 },
              { -16.3, -21.2 } },
          },
          6, {}, 20 },
    };
    // clang-format on
    return tables[index];
}

//! The s for which exp(-sqrt(2) |x| / s), cut off at 180 degrees, has this RMS spread.
double laplacian_width(double spread)
{
    double width = spread;
    for (int round = 0; round < 60; ++round) {
        const double edge = std::sqrt(2.0) * M_PI / width;
        width = spread / std::sqrt(1 - (edge + edge * edge / 2) / std::expm1(edge));
    }
    return width;
}

/*!
 * The correlation of a cluster at antennas 0, 1, 2 ... half wavelengths apart. It is not
 * normalised: the cluster's spectrum has a peak of 1, as in TGn's reference program.
 */
complex_matrix cluster_correlation(const cluster_angles& angles, int antennas)
{
    constexpr int points = 720;
    const double width = laplacian_width(angles.spread * degree);
    complex_matrix sums(antennas);
    for (int point = 0; point < points; ++point) {
        const double x = 2 * M_PI * (point + 0.5) / points - M_PI;
        const auto turn = std::polar(1.0, M_PI * std::sin(angles.mean * degree + x));
        std::complex<double> term = std::exp(-std::sqrt(2.0) * std::abs(x) / width);
        for (std::complex<double>& sum : sums) {
            sum += term;
            term *= turn;
        }
    }
    return sums;
}

//! The Cholesky factor of R, where R[m][n] is \p rho[n - m] / \p rho[0].
complex_matrix correlation_root(const complex_matrix& rho)
{
    const std::size_t size = rho.size();
    complex_matrix root(size * size);
    for (std::size_t m = 0; m < size; ++m) {
        for (std::size_t n = 0; n <= m; ++n) {
            std::complex<double> rest = std::conj(rho[m - n]) / rho[0].real();
            for (std::size_t k = 0; k < n; ++k) {
                rest -= root[m * size + k] * std::conj(root[n * size + k]);
            }
            root[m * size + n] =
                n < m ? rest / root[n * size + n] : std::sqrt(rest.real());
        }
    }
    return root;
}

//! The paths that TGac makes of each tap: 1 up to 40 MHz, and twice as many for each
//! doubling.
int paths_per_tap(const fading_options& options)
{
    const double width =
        options.bandwidth > 0 ? options.bandwidth : options.sample_rate / 1e6;
    return width >= 320 ? 8 : width >= 160 ? 4 : width >= 80 ? 2 : 1;
}

//! What the clusters add up to at one delay.
struct tap_sums {
    double power = 0;
    complex_matrix rx;
    complex_matrix tx;
};

void add_weighted(const complex_matrix& terms, double weight, complex_matrix& sums)
{
    sums.resize(terms.size());
    for (std::size_t i = 0; i < terms.size(); ++i) {
        sums[i] += weight * terms[i];
    }
}

std::map<double, tap_sums> taps_by_delay(const tgn_table& table,
                                         const fading_options& options)
{
    const int split = paths_per_tap(options);
    std::map<double, tap_sums> taps;
    for (const tgn_cluster& cluster : table.clusters) {
        const complex_matrix rx = cluster_correlation(cluster.arrival, options.n_rx);
        const complex_matrix tx = cluster_correlation(cluster.departure, options.n_tx);
        const std::vector<double>& levels = cluster.power_db;
        for (std::size_t i = 0; i < levels.size(); ++i) {
            const bool last = i + 1 == levels.size();
            const double* delay = &table.delay_ns[cluster.first_tap + i];
            const double slope =
                last ? 0 : (levels[i + 1] - levels[i]) / (delay[1] - delay[0]);
            for (int part = 0; part < (last ? 1 : split); ++part) {
                const double later = 10.0 * part / split;
                const double power = power_ratio(levels[i] + slope * later);
                tap_sums& tap = taps[*delay + later];
                tap.power += power;
                add_weighted(rx, power, tap.rx);
                add_weighted(tx, power, tap.tx);
            }
        }
    }
    return taps;
}

//! The quantile of 1 / (1 + x^2), cut off at |x| = 15.
double bell_quantile(double share) { return std::tan((2 * share - 1) * std::atan(15.0)); }

//! 1 / (1 + 9 (f / shift)^2), up to 5 times the shift.
doppler_spectrum bell_spectrum(double shift)
{
    return [shift](double share) { return shift / 3 * bell_quantile(share); };
}

//! The bell, plus the spike 0.5 / (1 + 90000 (f / vehicle - 1)^2).
doppler_spectrum spectrum_with_vehicle(double shift, double vehicle)
{
    const double in_bell = shift / 3 / (shift / 3 + 0.5 * vehicle / 300);
    return [=](double share) {
        return share < in_bell
                   ? shift / 3 * bell_quantile(share / in_bell)
                   : vehicle *
                         (1 + bell_quantile((share - in_bell) / (1 - in_bell)) / 300);
    };
}

//! It comes on top of the first tap's scattered power.
void add_line_of_sight(double k_db,
                       double shift,
                       const fading_options& options,
                       fading_path& path)
{
    path.direct_power = power_ratio(k_db) * path.scattered_power;
    path.direct_shift = shift * std::cos(los_angle);
    for (int m = 0; m < options.n_rx; ++m) {
        for (int n = 0; n < options.n_tx; ++n) {
            path.direct_phases.push_back(
                std::polar(1.0, M_PI * (m + n) * std::sin(los_angle)));
        }
    }
}

} // namespace

fading_model tgn_model(std::size_t index, const fading_options& options)
{
    const tgn_table& table = tgn_table_of(index);
    const double shift =
        doppler_shift(options.speed.value_or(usual_speed), options.frequency);
    fading_model model;
    model.spectra.push_back(bell_spectrum(shift));
    for (const auto& [delay_ns, tap] : taps_by_delay(table, options)) {
        fading_path& path = model.paths.emplace_back();
        path.delay_ns = delay_ns;
        path.scattered_power = tap.power;
        path.rx_root = correlation_root(tap.rx);
        path.tx_root = correlation_root(tap.tx);
        path.flickers =
            options.mains > 0 &&
            std::count(table.lamp_ns.begin(), table.lamp_ns.end(), delay_ns) > 0;
        if (delay_ns == table.vehicle_ns && shift > 0) {
            path.spectrum = model.spectra.size();
            model.spectra.push_back(spectrum_with_vehicle(
                shift, doppler_shift(vehicle_speed, options.frequency)));
        }
    }
    if (options.los) {
        add_line_of_sight(table.los_k_db, shift, options, model.paths[0]);
    }
    return model;
}

} // namespace gr::wlan
