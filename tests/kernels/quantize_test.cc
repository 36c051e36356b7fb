// SPDX-License-Identifier: GPL-3.0-or-later

#include "kernels/quantize.h"
#include "support/testing.h"

#include <algorithm>
#include <cmath>

namespace gr::wlan::test {
namespace {

TEST(ScaleDown, RoundsEveryValueAtEveryScale)
{
    for (const std::size_t count : { 0, 15, 33, 256, 301 }) {
        for (int sixteenths = 0; sixteenths <= 16; ++sixteenths) {
            std::vector<std::int8_t> in(count);
            std::vector<std::int8_t> wanted(count);
            for (std::size_t i = 0; i < count; ++i) {
                in[i] = static_cast<std::int8_t>(37 * i);
                wanted[i] = static_cast<std::int8_t>(
                    std::clamp(std::lround(in[i] * sixteenths / 16.0), -63L, 63L));
            }
            on_every_path([&] {
                std::vector<std::int8_t> out(count);
                kernels::scale_down(in.data(), sixteenths, 63, out.data(), count);
                ASSERT_EQ(out, wanted) << sixteenths;
            });
        }
    }
}

} // namespace
} // namespace gr::wlan::test
