// SPDX-License-Identifier: GPL-3.0-or-later

#include "measure.h"

#include <gnuradio/wlan/coding/mac_fec.h>
#include <gnuradio/wlan/formats/dmg/edmg_header_decoder.h>
#include <gnuradio/wlan/formats/dmg/edmg_modulator.h>

// EDMG-Header-A in headers a second, by NCB and NSTS, and the MAC FEC in frame bits.

namespace gr::wlan::bench {
namespace {

edmg_mode edmg_mode_for(const benchmark::State& state)
{
    return { edmg_phy::sc,
             static_cast<int>(state.range(0)),
             static_cast<int>(state.range(1)) };
}

packed_bits some_edmg_header() { return { random_values(14), edmg_header_bits }; }

void edmg_encode(benchmark::State& state)
{
    const packed_bits header = some_edmg_header();
    measure(state, "header", 1, [&] {
        benchmark::DoNotOptimize(edmg_header_a(header, 1, edmg_mode_for(state)));
    });
}

void edmg_encode_and_modulate(benchmark::State& state)
{
    const packed_bits header = some_edmg_header();
    const edmg_mode mode = edmg_mode_for(state);
    measure(state, "header", 1, [&] {
        benchmark::DoNotOptimize(
            edmg_modulate(edmg_header_a(header, 1, mode).coded, mode));
    });
}

void edmg_decode_clean(benchmark::State& state)
{
    const edmg_mode mode = edmg_mode_for(state);
    const std::vector<float> soft = edmg_demodulate(
        edmg_modulate(edmg_header_a(some_edmg_header(), 1, mode).coded, mode), mode);
    edmg_header_a_decoder decoder;
    measure(state, "header", 1, [&] {
        benchmark::DoNotOptimize(decoder.decode(soft, 1, mode));
    });
}

std::vector<std::uint8_t> some_fec_frame()
{
    std::vector<std::uint8_t> frame = random_values(1500);
    frame[0] = 0x88;
    frame[1] = 0x80;
    return frame;
}

void mac_fec_encode_1500(benchmark::State& state)
{
    const auto frame = some_fec_frame();
    measure(state, "bit", 8.0 * frame.size(), [&] {
        benchmark::DoNotOptimize(mac_fec_encode(frame));
    });
}

void mac_fec_decode_1500(benchmark::State& state)
{
    const auto frame = some_fec_frame();
    const auto psdu = mac_fec_encode(frame);
    measure(state, "bit", 8.0 * frame.size(), [&] {
        benchmark::DoNotOptimize(mac_fec_decode(psdu));
    });
}

BENCHMARK(edmg_encode)->Args({ 1, 1 })->Args({ 4, 8 });
BENCHMARK(edmg_encode_and_modulate)->Args({ 1, 1 })->Args({ 4, 8 });
BENCHMARK(edmg_decode_clean)->Args({ 1, 1 })->Args({ 4, 8 });
BENCHMARK(mac_fec_encode_1500);
BENCHMARK(mac_fec_decode_1500);

} // namespace
} // namespace gr::wlan::bench
