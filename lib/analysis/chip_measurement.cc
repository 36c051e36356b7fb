// SPDX-License-Identifier: GPL-3.0-or-later

#include "analysis/chip_measurement.h"

#include "analysis/chip_reader.h"
#include "analysis/line_fit.h"
#include "analysis/nearest_point.h"
#include "analysis/small_matrix.h"

#include <algorithm>
#include <iterator>

namespace gr::wlan {
namespace {

constexpr int locked_chips = 256;  //!< Between estimates of the carrier's phase.
constexpr int tested_chips = 1000; //!< The block length of the peak EVM test.

//! An IQ modulator with imbalance and leakage: y = own x + image conj(x) + carrier.
struct modulator_model {
    gr_complex own = 1, image, carrier;
    double image_weight = 0; //!< 0 if the chips lie on one axis.

    gr_complex output(gr_complex x) const
    {
        return own * x + image * std::conj(x) + carrier;
    }
    gr_complex input(gr_complex y) const
    {
        y -= carrier;
        return (std::conj(own) * y - image * std::conj(y)) /
               (std::norm(own) - std::norm(image));
    }
};

//! The regressors for a modulator's impairments: a constant for the leakage, and conj(x)
//! for the image, unless the \p ideal chips lie on one axis.
std::vector<std::vector<gr_complex>> faults_of(span<const gr_complex> ideal)
{
    std::vector<std::vector<gr_complex>> faults(2);
    faults[0].assign(ideal.size(), 1);
    gr_complexd squares;
    for (const gr_complex x : ideal) {
        squares += times(x, x);
        faults[1].push_back(std::conj(x));
    }
    faults.resize(std::abs(squares) < 0.9 * static_cast<double>(ideal.size()) ? 2 : 1);
    return faults;
}

//! By least squares over the decided chips.
modulator_model fit_modulator(span<const gr_complex> received,
                              span<const gr_complex> ideal)
{
    const std::vector<std::vector<gr_complex>> faults = faults_of(ideal);
    if (faults.size() == 1) {
        const auto fit = least_squares({ ideal.data(), faults[0].data() }, received);
        return { fit[0], 0, fit[1], 0 };
    }
    const auto fit =
        least_squares({ ideal.data(), faults[1].data(), faults[0].data() }, received);
    return { fit[0], fit[1], fit[2], static_cast<double>(ideal.size()) };
}

/*!
 * Decision-directed timing, carrier and IQ estimation for a single-carrier packet.
 *
 * Correlation with the preamble gives the first timing and gain. Each block of 256 chips
 * then gives a phase and a timing error against its hard decisions. Straight lines
 * through those are the frequency and clock errors. Three passes alternate this with
 * fit_modulator(), since each improves the decisions for the other.
 */
class chip_tracker
{
public:
    chip_tracker(const chip_plan& plan, chip_reader reader, bool trains_on_data)
        : d_plan(plan), d_reader(std::move(reader))
    {
        for (const chip_run& run : plan.runs) {
            d_runs.insert(d_runs.end(), run.count, &run);
        }
        find_timing();
        if (plan.equalizer_reach > 0) {
            const int size = static_cast<int>(plan.training.size());
            follow(size, {}, true);
            train(0, size, plan.equalizer_reach);
        }
        const int size = static_cast<int>(d_runs.size());
        for (int pass = 0; pass < 3; ++pass) {
            follow(size, d_model, pass == 0);
            if (trains_on_data && pass == 1) {
                const int first = static_cast<int>(
                    std::find_if(d_runs.begin(),
                                 d_runs.end(),
                                 [](const chip_run* run) { return run->is_data; }) -
                    d_runs.begin());
                // Too few chips would leave the taps undetermined.
                const int count =
                    std::clamp(size - first, locked_chips, 32 * locked_chips);
                train(std::min(first, size - count), count, 12);
            }
            keep_data();
            d_model = fit_modulator(d_received, d_ideal);
        }
    }

    //! The power at the carrier, on the scale of the cut.
    double leakage() const
    {
        return std::norm(d_model.carrier * first_gain()) /
               std::max(std::norm(d_reader.gain()), 1e-12F);
    }
    const std::vector<gr_complex>& received() const { return d_received; }
    const std::vector<gr_complex>& ideal() const { return d_ideal; }
    const modulator_model& model() const { return d_model; }
    //! The carrier's phase in radians, against the chip number.
    const line_fit& phases() const { return d_phases; }
    //! The delay in chips, likewise, weighted by the energy of the signal's derivative.
    const line_fit& delays() const { return d_delays; }

    /*!
     * The chips that a power ramp takes between 10% and 90%, if there is silence beside
     * it. Only at the chips' centres is the power steady.
     * \param outside How many chips the recording has beyond that end of the packet.
     */
    std::optional<int> ramp(bool is_up, int outside) const
    {
        constexpr int least_silence = 4;
        const int size = static_cast<int>(d_runs.size());
        const int inside = std::min(size, 2 * locked_chips);
        std::vector<gr_complex> chips = d_reader.read(
            is_up ? -outside : size - inside, outside + inside, d_delay, d_drift);
        if (!is_up) {
            std::reverse(chips.begin(), chips.end());
        }
        const float full = energy_of(&chips[outside + inside / 2], inside / 2) /
                           (0.5F * static_cast<float>(inside));
        const auto top = std::find_if(chips.begin(), chips.end(), [&](gr_complex chip) {
            return std::norm(chip) >= 0.9F * full;
        });
        const auto first = std::make_reverse_iterator(top);
        const auto foot = std::search_n(
            first,
            chips.rend(),
            least_silence,
            0.1F * full,
            [](gr_complex chip, float most) { return std::norm(chip) < most; });
        return foot != chips.rend() ? std::optional(static_cast<int>(foot - first))
                                    : std::nullopt;
    }

private:
    gr_complex nearest(int k, gr_complex value) const
    {
        static constexpr gr_complex powers_of_j[] = { 1, { 0, 1 }, -1, { 0, -1 } };
        const gr_complex turn =
            times(d_runs[k]->turn, powers_of_j[d_plan.rotates ? k % 4 : 0]);
        return times(nearest_point(times_conj(value, turn), d_runs[k]->n_bpsc), turn);
    }

    //! Sets the equaliser on chips that follow() has decided.
    void train(int first, int count, int reach)
    {
        std::vector<gr_complex> sent(&d_ideal[first], &d_ideal[first] + count);
        std::vector<std::vector<gr_complex>> faults = faults_of(sent);
        // The references get the carrier's phase, so that the taps need not explain it.
        for (int i = 0; i < count; ++i) {
            const gr_complex turn = phasor(d_phases.at(first + i));
            sent[i] *= turn;
            for (std::vector<gr_complex>& fault : faults) {
                fault[i] *= turn;
            }
        }
        d_reader.train(first, sent, faults, reach, d_delay, d_drift);
    }

    //! Searches +-2 chips in steps of 1/12 for the best correlation with the preamble.
    void find_timing()
    {
        const int word = d_plan.word_size;
        const int size =
            std::min(static_cast<int>(d_plan.training.size()), 600) / word * word;
        float best = -1;
        for (int step = -24; step <= 24; ++step) {
            const std::vector<gr_complex> chips = d_reader.read(0, size, step / 12.0, 0);
            float energy = 0;
            for (int k = 0; k < size; k += word) {
                energy += std::norm(inner_product(&chips[k], &d_plan.training[k], word));
            }
            if (energy > best) {
                best = energy;
                d_delay = step / 12.0;
            }
        }
    }

    //! The complex gain of the first chips, up to its sign: squaring removes their data.
    gr_complex first_gain() const
    {
        const int word = d_plan.word_size;
        const int size = locked_chips / word * word;
        const std::vector<gr_complex> chips = d_reader.read(0, size, d_delay, 0);
        gr_complex squares;
        for (int k = 0; k < size; k += word) {
            const gr_complex gain = inner_product(&chips[k], &d_plan.training[k], word);
            squares += gain * gain;
        }
        return std::sqrt(squares / static_cast<float>(size * word));
    }

    //! Takes the line through the delays of the first \p count chips.
    void adopt_timing(int count)
    {
        const bool shows_drift = count >= 8 * locked_chips;
        d_drift = shows_drift ? std::clamp(d_delays.slope(), -500e-6, 500e-6) : 0;
        d_delay = d_delays.at(count / 2.0) - d_drift * count / 2;
    }

    /*!
     * Reads the chips up to \p end, and fits their phases and delays.
     * \param is_first Whether the timing is still unknown, and is followed block by
     * block.
     */
    void follow(int end, const modulator_model& model, bool is_first)
    {
        const double step = d_phases.slope();
        d_phases = d_delays = {};
        d_received.clear();
        d_ideal.clear();
        const gr_complex gain = first_gain();
        const float level = 1 / std::max(std::abs(gain), 1e-6F);
        double phase = std::arg(gain);
        for (int start = 0, count = 0; start < end; start += count) {
            count = end - start < 2 * locked_chips ? end - start : locked_chips;
            const double middle = start + 0.5 * (count - 1);
            std::vector<gr_complex> turns(count);
            for (int i = 0; i < count; ++i) {
                turns[i] = level * phasor(-phase - step * (start + i - middle));
            }
            phase += read_block(start, turns, model);
            d_phases.add(middle, phase, count);
            phase += step * locked_chips;
            if (is_first || start + count == end) {
                adopt_timing(start + count);
            }
        }
    }

    //! Appends the chips, multiplied by \p turns. \returns the phase that they still had.
    double read_block(int start,
                      const std::vector<gr_complex>& turns,
                      const modulator_model& model)
    {
        const int count = static_cast<int>(turns.size());
        const auto read = [&](double later) {
            std::vector<gr_complex> chips =
                d_reader.read(start, count, d_delay + later, d_drift);
            std::transform(
                chips.begin(), chips.end(), turns.begin(), chips.begin(), times<float>);
            return chips;
        };
        const std::vector<gr_complex> chips = read(0);
        std::vector<gr_complex> expected(count);
        gr_complex back = 1;
        d_ideal.resize(start + count);
        for (int round = 0; round < 2; ++round) {
            for (int i = 0; i < count; ++i) {
                d_ideal[start + i] = nearest(start + i, model.input(chips[i] * back));
                expected[i] = model.output(d_ideal[start + i]);
            }
            back = direction(inner_product(expected.data(), chips.data(), count));
        }

        // The timing error is the projection of the chips' error on their derivative.
        constexpr float nudge = 1.0F / 16;
        const std::vector<gr_complex> late = read(nudge);
        const std::vector<gr_complex> early = read(-nudge);
        double along = 0;
        double energy = 1e-9;
        for (int i = 0; i < count; ++i) {
            const gr_complex slope = (late[i] - early[i]) * back / (2 * nudge);
            d_received.push_back(chips[i] * back);
            along += times_conj(expected[i] - d_received.back(), slope).real();
            energy += std::norm(slope);
        }
        const double middle = start + 0.5 * (count - 1);
        const double missed = std::clamp(along / energy, -0.5, 0.5);
        d_delays.add(middle, d_delay + d_drift * middle + missed, energy);
        return -std::arg(back);
    }

    void keep_data()
    {
        std::size_t kept = 0;
        for (std::size_t k = 0; k < d_runs.size(); ++k) {
            if (d_runs[k]->is_data) {
                d_received[kept] = d_received[k];
                d_ideal[kept++] = d_ideal[k];
            }
        }
        d_received.resize(kept);
        d_ideal.resize(kept);
    }

    const chip_plan& d_plan;
    chip_reader d_reader;
    std::vector<const chip_run*> d_runs; //!< Of each chip.
    double d_delay = 0, d_drift = 0;     //!< As for chip_reader::read().
    line_fit d_phases, d_delays;
    modulator_model d_model;
    std::vector<gr_complex> d_received, d_ideal;
};

} // namespace

packet_sums measure_chips(const packet_cut& cut,
                          const chip_plan& plan,
                          double clock_scale,
                          double cfo,
                          bool with_ramps,
                          const analyzer_options& options)
{
    const int input = cut.strongest_input();
    const double rate = plan.rate * clock_scale;
    const chip_tracker tracker(
        plan, chip_reader(cut, input, plan, rate, cfo), options.estimate_from_data);
    const modulator_model& model = tracker.model();
    const gr_complex gain = std::abs(model.own) > 1e-6F ? model.own : 1;
    const bool removes_image =
        options.remove_iq && 2 * std::abs(model.image) < std::abs(gain);
    const modulator_model shown{ gain, removes_image ? model.image : 0, model.carrier };

    packet_sums sums;
    figure_sums& figures = sums.figures;
    mean_value errors;
    double unexplained = 1e-9;
    const std::size_t count = tracker.ideal().size();
    for (std::size_t first = 0; first < count; first += tested_chips) {
        const int size =
            static_cast<int>(std::min<std::size_t>(count - first, tested_chips));
        const gr_complex* ideal = &tracker.ideal()[first];
        std::vector<gr_complex> points(size);
        for (int i = 0; i < size; ++i) {
            const gr_complex chip = tracker.received()[first + i];
            points[i] = shown.input(chip);
            unexplained += std::norm(chip - model.output(ideal[i]));
        }
        const float match = inner_product(points.data(), ideal, size).real();
        const float level =
            options.track_amplitude && match > 0 ? energy_of(ideal, size) / match : 1;
        mean_value in_block;
        float peak = 0;
        for (int i = 0; i < size; ++i) {
            const float error = std::norm(level * points[i] - ideal[i]);
            in_block.add(error);
            peak = std::max(peak, error);
            if (first + i < trace_sums::most_points) {
                sums.traces.constellation.push_back(level * points[i]);
            }
        }
        figures.peak_evm.add(std::sqrt(peak), in_block.weight == tested_chips ? 1 : 0);
        sums.traces.evm_symbols.push_back(in_block);
        errors += in_block;
    }
    figures.n_symbols = static_cast<std::int64_t>(count);
    figures.evm.add(std::sqrt(errors.value()));
    figures.evm_streams = { figures.evm };
    figures.images.emplace_back().add(model.image / gain, model.image_weight);
    figures.leakage.resize(cut.n_inputs());
    const double carrier = tracker.leakage();
    figures.leakage[input].add(carrier / std::max(cut.power_of(input) - carrier, 1e-3));
    figures.cfo.add(cfo + tracker.phases().slope() * rate / (2 * M_PI));
    const line_fit& delays = tracker.delays();
    figures.clock.add(1 / (1 + delays.slope()) - 1,
                      2 * delays.weight() * delays.variance() * errors.weight /
                          unexplained);
    for (const bool is_up : { true, false }) {
        const auto outside = static_cast<int>((is_up ? cut.before : cut.after) * rate);
        if (const std::optional<int> chips =
                with_ramps ? tracker.ramp(is_up, std::max(outside, 0)) : std::nullopt) {
            (is_up ? figures.ramp_up : figures.ramp_down).add(*chips / rate);
        }
    }
    return sums;
}

} // namespace gr::wlan
