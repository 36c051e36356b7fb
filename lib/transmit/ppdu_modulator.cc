// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/transmit/ppdu_modulator.h>

#include "base/checks.h"
#include "ofdm/mapper.h"
#include "transmit/symbol_writer.h"

#include <gnuradio/wlan/formats/data_encoder.h>
#include <gnuradio/wlan/formats/signal_fields.h>

#include <algorithm>
#include <cmath>
#include <optional>

namespace gr::wlan {
namespace {

//! What one antenna's packet is made from.
struct chain_job {
    const phy_mode& mode;
    const ppdu_timing& timing;
    bit_view headers; //!< L-SIG and HT-SIG, coded.
    bit_view coded;
    int chain;

    //! The gain that gives all chains together a power of 1.
    float gain(int n_tone, int spectrum_size) const
    {
        const int copies = 64 * mode.bandwidth / 20 / spectrum_size;
        return 1 / std::sqrt(static_cast<float>(n_tone * copies * mode.n_sts()));
    }
};

void write_legacy_fields(const chain_job& job, symbol_writer& out)
{
    const int shift = legacy_cyclic_shift(job.mode.n_sts(), job.chain);
    out.set_field(job.gain(12, 64), shift);
    out.write(stf_sequence(), 0, 160);
    out.set_field(job.gain(52, 64), shift);
    out.write(l_ltf_sequence(), 32, 160);

    // HT-SIG is BPSK on the imaginary axis, by which a receiver tells it from data.
    static const constellation turned = { gr_complex(0, -1), gr_complex(0, 1) };
    stream_mapper mapper(job.headers, phy_mode::non_ht(0), 0);
    std::array<gr_complex, 64> tones{};
    for (int symbol = 0; symbol < (job.mode.is_ht() ? 3 : 1); ++symbol) {
        mapper.map(symbol, symbol == 0 ? constellation_for(1) : turned, tones.data());
        set_pilots(legacy_plan(), legacy_pilots(symbol), tones.data());
        out.write(tones, 16, 80);
    }
}

void write_ht_training(const chain_job& job, symbol_writer& out)
{
    const int shift = ht_cyclic_shift(job.chain);
    const tone_plan& plan = ht_plan(job.mode.bandwidth);
    out.set_field(job.gain(12, 64), shift);
    out.write(stf_sequence(), 16, 80);
    for (int index = 0; index < job.timing.n_ltf; ++index) {
        const auto sign = static_cast<float>(ht_ltf_sign(job.chain, index));
        out.set_field(sign * job.gain(plan.n_tone(), plan.size), shift);
        out.write(ht_ltf_sequence(job.mode.bandwidth), 16, 80);
    }
}

void write_data(const chain_job& job, symbol_writer& out)
{
    const phy_mode& mode = job.mode;
    const tone_plan& plan = data_plan(mode);
    out.set_field(job.gain(plan.n_tone(), plan.size), ht_cyclic_shift(job.chain));

    // With STBC, each of the first streams takes two chains. Where the stream holds a
    // and then b, the second of them sends -conj(b) and then conj(a).
    const bool paired = job.chain < 2 * mode.stbc;
    const int swap = paired ? job.chain % 2 : 0;
    constellation points[] = { constellation_for(mode.n_bpsc()),
                               constellation_for(mode.n_bpsc()) };
    for (std::size_t i = 0; swap == 1 && i < points[0].size(); ++i) {
        points[1][i] = std::conj(points[1][i]);
        points[0][i] = -points[1][i];
    }

    stream_mapper mapper(job.coded, mode, paired ? job.chain / 2 : job.chain - mode.stbc);
    const int guard = mode.short_gi ? 8 : 16;
    alignas(64) std::array<gr_complex, 128> tones{};
    for (int symbol = 0; symbol < job.timing.n_sym; ++symbol) {
        mapper.map(symbol ^ swap, points[symbol % 2], tones.data());
        set_pilots(plan, data_pilots(mode, job.chain, symbol), tones.data());
        out.write(span<gr_complex>(tones).first(plan.size), guard, guard + 64);
    }
}

} // namespace

void waveform_options::validate() const
{
    if (oversample != 1 && oversample != 2 && oversample != 4) {
        refuse("oversample is ", oversample, ", but must be 1, 2 or 4");
    }
}

std::size_t
waveform_size(std::int64_t length, const phy_mode& mode, const waveform_options& options)
{
    options.validate();
    const int n_samples = ppdu_timing::from_mode(length, mode).n_samples;
    return n_samples * options.oversample +
           symbol_writer::window_growth(mode.bandwidth, options);
}

class ppdu_modulator::impl
{
public:
    explicit impl(const waveform_options& chosen)
        : options(chosen), narrow(20, chosen), wide(40, chosen)
    {
    }

    //! L-SIG ends in a tail, so it and HT-SIG can be encoded in one run.
    void encode_headers(std::int64_t length, const phy_mode& mode, int l_length)
    {
        const std::uint64_t l_sig = l_sig_bits(mode.is_ht() ? 0 : mode.mcs, l_length);
        const std::uint64_t ht_sig = mode.is_ht() ? ht_sig_bits(length, mode) : 0;
        const std::uint64_t fields[] = { l_sig | ht_sig << 24, ht_sig >> 40 };
        bcc_encode(
            { reinterpret_cast<const std::uint8_t*>(fields), 72 }, { 1, 2 }, headers);
    }

    waveform_options options;
    symbol_writer narrow;
    symbol_writer wide;
    packed_bits headers;
};

ppdu_modulator::ppdu_modulator(const waveform_options& options)
{
    options.validate();
    d_impl = std::make_unique<impl>(options);
}

ppdu_modulator::ppdu_modulator(ppdu_modulator&&) noexcept = default;
ppdu_modulator& ppdu_modulator::operator=(ppdu_modulator&&) noexcept = default;
ppdu_modulator::~ppdu_modulator() = default;

void ppdu_modulator::modulate(bit_view coded,
                              std::int64_t length,
                              const phy_mode& mode,
                              span<gr_complex> samples)
{
    const ppdu_timing timing = ppdu_timing::from_mode(length, mode);
    check_size("the coded data field", coded.size, timing.n_sym * mode.n_cbps(), "bits");
    const std::size_t size = waveform_size(length, mode, d_impl->options);
    check_size("the output", samples.size(), size * mode.n_sts(), "samples");

    d_impl->encode_headers(length, mode, timing.l_length);
    symbol_writer& out = mode.bandwidth == 40 ? d_impl->wide : d_impl->narrow;
    for (int chain = 0; chain < mode.n_sts(); ++chain) {
        const chain_job job{ mode, timing, d_impl->headers, coded, chain };
        out.begin_packet(&samples[chain * size]);
        write_legacy_fields(job, out);
        if (mode.is_ht()) {
            write_ht_training(job, out);
        }
        write_data(job, out);
        out.end_packet();
    }
}

std::vector<gr_complex> ppdu_modulator::points(bit_view coded, const phy_mode& mode)
{
    mode.validate();
    const int n_sym = static_cast<int>(coded.size / mode.n_cbps());
    if (coded.size % mode.n_cbps() != 0) {
        refuse("the coded data field has ",
               coded.size,
               " bits, but must have whole symbols of ",
               mode.n_cbps());
    }
    std::vector<gr_complex> all;
    std::array<gr_complex, 128> tones{};
    for (int stream = 0; stream < mode.n_ss(); ++stream) {
        stream_mapper mapper(coded, mode, stream);
        for (int symbol = 0; symbol < n_sym; ++symbol) {
            mapper.map(symbol, constellation_for(mode.n_bpsc()), tones.data());
            for (const int tone : data_plan(mode).data) {
                all.push_back(tones[tone]);
            }
        }
    }
    return all;
}

std::vector<gr_complex> transmit(span<const std::uint8_t> psdu,
                                 const phy_mode& mode,
                                 int seed,
                                 const waveform_options& options)
{
    const std::size_t size = waveform_size(psdu.size(), mode, options);
    std::vector<gr_complex> samples(size * mode.n_sts());
    // Planning the transforms takes far longer than a packet, so each thread keeps them.
    thread_local std::optional<ppdu_modulator> modulators[2][3];
    auto& modulator = modulators[options.window ? 1 : 0][options.oversample / 2];
    if (!modulator) {
        modulator.emplace(options);
    }
    modulator->modulate(
        data_encoder().encode(psdu, mode, seed), psdu.size(), mode, samples);
    return samples;
}

} // namespace gr::wlan
