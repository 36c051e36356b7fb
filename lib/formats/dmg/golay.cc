// SPDX-License-Identifier: GPL-3.0-or-later
#include "formats/dmg/golay.h"

#include <gnuradio/wlan/formats/dmg/edmg_modulator.h>

#include <algorithm>
#include <string_view>

namespace gr::wlan {
namespace dmg {
namespace {

//! The delays D of a Golay family, and the signs of the weights W for each stream.
struct golay_family {
    int size;
    std::array<int, 9> delays;
    std::array<std::string_view, edmg_mode::max_nsts> weights;
};

// clang-format off
constexpr golay_family golay_families[] = {
    { 32, { 1, 4, 8, 2, 16 }, { "-+-+-" } },
    { 64, { 2, 1, 4, 8, 16, 32 },
      { "++--+-", "-+--+-", "------", "+-----",
        "----+-", "+---+-", "---+--", "+--+--" } },
    { 128, { 1, 8, 2, 4, 16, 32, 64 },
      { "----+--", "+---+--", "---+--+", "+--+--+",
        "---+-++", "+--+-++", "---+++-", "+--+++-" } },
    { 192, { 3, 24, 6, 12, 48, 96 },
      { "----++", "----++", "---+-+", "---+-+",
        "--+--+", "--+--+", "--++-+", "--++-+" } },
    { 256, { 1, 8, 2, 4, 16, 32, 64, 128 },
      { "----+--+", "+---+--+", "---+--+-", "+--+--+-",
        "---+-++-", "+--+-++-", "---+++--", "+--+++--" } },
    { 384, { 3, 24, 6, 12, 48, 96, 192 },
      { "----+--", "----+--", "---+--+", "---+--+",
        "---+-++", "---+-++", "---+++-", "---+++-" } },
    { 512, { 1, 8, 2, 4, 16, 32, 64, 128, 256 },
      { "----+--++", "+---+--++", "---+--+-+", "+--+--+-+",
        "---+-++-+", "+--+-++-+", "---+++--+", "+--+++--+" } }
};
// clang-format on

//! The pair that the recursion starts from. Three channels need a complex one.
golay_pair golay_start(int size, int stream)
{
    constexpr gr_complex j(0, 1);
    if (size % 3 != 0) {
        return { { 1 }, { 1 } };
    }
    if (stream % 2 == 0) {
        return { { -1, 1, 1 }, { 1, -j, 1 } };
    }
    return { { 1, j, 1 }, { -1, -1, 1 } };
}

//! A, B = w A(n) + B(n - d), w A(n) - B(n - d) for each step. Then both are reversed.
golay_pair golay(int size, int stream)
{
    const golay_family& family =
        *std::find_if(std::begin(golay_families),
                      std::end(golay_families),
                      [&](const golay_family& each) { return each.size == size; });
    golay_pair pair = golay_start(size, stream);
    auto& [a, b] = pair;
    a.resize(size);
    b.resize(size);
    for (std::size_t step = 0; step < family.weights[stream].size(); ++step) {
        const float weight = family.weights[stream][step] == '+' ? 1 : -1;
        const int delay = family.delays[step];
        for (int n = size - 1; n >= 0; --n) {
            const gr_complex delayed = n >= delay ? b[n - delay] : 0;
            b[n] = weight * a[n] - delayed;
            a[n] = weight * a[n] + delayed;
        }
    }
    std::reverse(a.begin(), a.end());
    std::reverse(b.begin(), b.end());
    return pair;
}

chips preamble(const std::string& stf_pattern)
{
    chips field;
    append_pattern(training_pair(), stf_pattern + cef_pattern, field);
    return field;
}

} // namespace

golay_pair golay_32() { return golay(32, 0); }
golay_pair guard_pair(int ncb, int stream) { return golay(64 * ncb, stream); }
golay_pair training_pair(int ncb, int stream) { return golay(128 * ncb, stream); }

void append_pattern(const golay_pair& pair, const std::string& pattern, chips& field)
{
    for (const char letter : pattern) {
        const chips& sequence = letter == 'A' || letter == 'a' ? pair.a : pair.b;
        const std::size_t turn = letter == 'a' || letter == 'b' ? 2 : 0;
        for (std::size_t k = 0; k < sequence.size(); ++k) {
            field.push_back(sequence[k] * powers_of_j[(k + turn) % 4]);
        }
    }
}

const chips& sc_preamble()
{
    static const chips field = preamble(std::string(16, 'A') + "a");
    return field;
}

const chips& control_preamble()
{
    static const chips field = preamble(std::string(48, 'B') + "ba");
    return field;
}

} // namespace dmg

edmg_chips edmg_guards(int ncb, int nsts)
{
    edmg_mode{ edmg_phy::sc, ncb, nsts }.validate();
    edmg_chips rows;
    for (int stream = 0; stream < nsts; ++stream) {
        rows.push_back(dmg::guard_pair(ncb, stream).a);
    }
    return rows;
}

} // namespace gr::wlan
