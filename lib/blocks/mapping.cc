// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/blocks/mapping.h>

#include "base/checks.h"
#include "blocks/frame_metadata.h"
#include "formats/packet_plan.h"
#include "kernels/bits.h"
#include "ofdm/soft_demapper.h"

#include <gnuradio/wlan/transmit/ppdu_modulator.h>

namespace gr::wlan {
namespace {

//! These blocks have no mode of their own, and a default would hide a missing one.
phy_mode stated_mode(const pdu& frame)
{
    read_parameter(frame, "mcs");
    return read_mode(frame);
}

double checked_variance(double variance)
{
    if (!(variance >= 1e-20 && variance <= 1e20)) {
        refuse("noise_variance is ", variance, ", but must be 1e-20 to 1e20");
    }
    return variance;
}

} // namespace

mapper::sptr mapper::make() { return gnuradio::make_block_sptr<mapper>(); }

mapper::mapper() : pdu_block("mapper") {}

void mapper::process(pdu& frame)
{
    const phy_mode mode = stated_mode(frame);
    const bit_view coded = frame.bits();
    if (const std::optional<std::int64_t> n_avbits = coded_size(frame)) {
        check_size("the coded data field", coded.size, *n_avbits, "bits");
    }
    const std::size_t n_cbps = mode.n_cbps();
    packed_bits filled;
    filled.resize((coded.size + n_cbps - 1) / n_cbps * n_cbps);
    kernels::copy_bits(coded.data, 0, filled.octets.data(), 0, coded.size);
    const std::vector<gr_complex> points = ppdu_modulator::points(filled, mode);
    frame.set_data(pmt::init_c32vector(points.size(), points.data()));
    publish(frame);
}

demapper::sptr demapper::make(double noise_variance)
{
    return gnuradio::make_block_sptr<demapper>(noise_variance);
}

demapper::demapper(double noise_variance)
    : pdu_block("demapper"), d_noise_variance(checked_variance(noise_variance))
{
}

double demapper::noise_variance()
{
    const std::lock_guard lock(d_settings);
    return d_noise_variance;
}

void demapper::set_noise_variance(double noise_variance)
{
    const std::lock_guard lock(d_settings);
    d_noise_variance = checked_variance(noise_variance);
}

void demapper::process(pdu& frame)
{
    const bit_order& order = *layout_of(stated_mode(frame)).order;
    const double variance =
        checked_variance(frame.real("noise_variance").value_or(d_noise_variance));
    std::vector<float> soft =
        soft_demap(frame.points(), order, static_cast<float>(variance));
    if (const std::optional<std::int64_t> n_avbits = coded_size(frame)) {
        const auto held = static_cast<std::int64_t>(soft.size());
        if (*n_avbits < 0 || *n_avbits > held || *n_avbits <= held - order.n_cbps) {
            refuse("the points carry ", held, " bits, but n_avbits is ", *n_avbits);
        }
        soft.resize(*n_avbits); // Drops what filled the last symbol.
    }
    frame.set_data(pmt::init_f32vector(soft.size(), soft.data()));
    publish(frame);
}

} // namespace gr::wlan
