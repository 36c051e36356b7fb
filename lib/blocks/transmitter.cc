// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/blocks/transmitter.h>

#include "base/checks.h"
#include "blocks/frame_metadata.h"

#include "blocks/psdu.h"
#include "formats/packet_plan.h"
#include <gnuradio/wlan/transmit/resampling_modulator.h>

namespace gr::wlan {
namespace {

int antennas_of(const phy_mode& mode)
{
    mode.validate();
    return mode.n_sts();
}

} // namespace

ofdm_modulator::sptr ofdm_modulator::make(const burst_options& options)
{
    return gnuradio::make_block_sptr<ofdm_modulator>(options);
}

ofdm_modulator::ofdm_modulator(const burst_options& options)
    : burst_source("ofdm_modulator", 1, options)
{
}

void ofdm_modulator::process(pdu& frame)
{
    const int length = read_parameter(frame, "psdu_length");
    const phy_mode mode = read_mode(frame);
    layout_of(mode); // It refuses a format that is not OFDM.
    const int n_avbits = data_symbols(length, mode) * mode.n_cbps();
    check_size("the coded data field", frame.bits().size, n_avbits, "bits");
    enqueue(frame, mode, length, default_seed);
}

transmitter::sptr transmitter::make(const phy_mode& mode,
                                    int seed,
                                    bool advance_seed,
                                    const burst_options& options)
{
    return gnuradio::make_block_sptr<transmitter>(mode, seed, advance_seed, options);
}

transmitter::transmitter(const phy_mode& mode,
                         int seed,
                         bool advance_seed,
                         const burst_options& options)
    : transmitter("transmitter", mode, seed, advance_seed, options)
{
}

transmitter::transmitter(const std::string& name,
                         const phy_mode& mode,
                         int seed,
                         bool advance_seed,
                         const burst_options& options)
    : burst_source(
          name, antennas_of(mode), options, seed, advance_seed, mode.scrambler_degree()),
      d_mode(mode)
{
    resampling_modulator::check_rate(mode, options.sample_rate);
}

phy_mode transmitter::mode()
{
    const std::lock_guard lock(d_settings);
    return d_mode;
}

void transmitter::check_mode(const phy_mode& mode) const
{
    mode.validate();
    check_antennas(mode);
}

void transmitter::set_mode(const phy_mode& mode)
{
    check_mode(mode);
    const std::lock_guard lock(d_settings);
    d_mode = mode;
    writer().set_scrambler_degree(mode.scrambler_degree());
}

void transmitter::set_sample_rate(double sample_rate)
{
    resampling_modulator::check_rate(mode(), sample_rate);
    burst_source::set_sample_rate(sample_rate);
}

int transmitter::seed()
{
    const std::lock_guard lock(d_settings);
    return writer().seed();
}

void transmitter::set_seed(int seed)
{
    const std::lock_guard lock(d_settings);
    writer().set_seed(seed);
}

void transmitter::process(pdu& frame)
{
    complete_psdu(frame);
    const std::optional<int> own = frame.integer("scrambler_seed");
    const phy_mode mode = read_mode(frame, d_mode);
    const int seed = own.value_or(seed_within(writer().seed(), mode.scrambler_degree()));
    validate_seed(seed, mode.scrambler_degree());
    enqueue(frame, mode, frame.octets().size(), seed);
    if (!own) {
        writer().take_seed();
    }
}

bit_view transmitter::coded_bits(const pdu& frame, const phy_mode& mode, int seed)
{
    return d_encoder.encode(frame.octets(), mode, seed);
}

} // namespace gr::wlan
