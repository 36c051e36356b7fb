// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/formats/dmg/edmg_modulator.h>

#include <algorithm>
#include <array>
#include <string_view>

namespace gr::wlan {
namespace {

using golay_chips = std::vector<std::complex<float>>;

//! The delays D of a Golay family, and the signs of the weights W for each stream.
struct golay_family {
    std::array<int, 8> delays;
    std::array<std::string_view, edmg_mode::max_nsts> weights;
};

// clang-format off
constexpr golay_family golay_families[edmg_mode::max_ncb] = {
    { { 2, 1, 4, 8, 16, 32 },
      { "++--+-", "-+--+-", "------", "+-----",
        "----+-", "+---+-", "---+--", "+--+--" } },
    { { 1, 8, 2, 4, 16, 32, 64 },
      { "----+--", "+---+--", "---+--+", "+--+--+",
        "---+-++", "+--+-++", "---+++-", "+--+++-" } },
    { { 3, 24, 6, 12, 48, 96 },
      { "----++", "----++", "---+-+", "---+-+",
        "--+--+", "--+--+", "--++-+", "--++-+" } },
    { { 1, 8, 2, 4, 16, 32, 64, 128 },
      { "----+--+", "+---+--+", "---+--+-", "+--+--+-",
        "---+-++-", "+--+-++-", "---+++--", "+--+++--" } }
};
// clang-format on

//! The pair that the recursion starts from. Three channels need a complex one.
std::pair<golay_chips, golay_chips> golay_start(int ncb, int stream)
{
    constexpr std::complex<float> j(0, 1);
    if (ncb != 3) {
        return { { 1 }, { 1 } };
    }
    if (stream % 2 == 0) {
        return { { -1, 1, 1 }, { 1, -j, 1 } };
    }
    return { { 1, j, 1 }, { -1, -1, 1 } };
}

//! A, B = w A(n) + B(n - d), w A(n) - B(n - d) for each step. Ga is the last A reversed.
golay_chips golay_ga(int ncb, int stream)
{
    const golay_family& family = golay_families[ncb - 1];
    auto [a, b] = golay_start(ncb, stream);
    const int size = 64 * ncb;
    a.resize(size);
    b.resize(size);
    for (std::size_t step = 0; step < family.weights[stream].size(); ++step) {
        const float weight = family.weights[stream][step] == '+' ? 1 : -1;
        const int delay = family.delays[step];
        for (int n = size - 1; n >= 0; --n) {
            const std::complex<float> delayed = n >= delay ? b[n - delay] : 0;
            b[n] = weight * a[n] - delayed;
            a[n] = weight * a[n] + delayed;
        }
    }
    std::reverse(a.begin(), a.end());
    return a;
}

} // namespace

edmg_chips edmg_guards(int ncb, int nsts)
{
    edmg_mode{ edmg_phy::sc, ncb, nsts }.validate();
    edmg_chips rows;
    for (int stream = 0; stream < nsts; ++stream) {
        rows.push_back(golay_ga(ncb, stream));
    }
    return rows;
}

} // namespace gr::wlan
