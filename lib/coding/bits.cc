// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/coding/bits.h>

#include "base/checks.h"
#include "kernels/bits.h"

namespace gr::wlan {

packed_bits pack_bits(span<const std::uint8_t> bits)
{
    packed_bits packed;
    packed.resize(bits.size());
    if (!kernels::pack_bits(bits.data(), packed.octets.data(), bits.size())) {
        check_bits(bits);
    }
    return packed;
}

std::vector<std::uint8_t> unpack_bits(bit_view bits)
{
    std::vector<std::uint8_t> unpacked(bits.size);
    kernels::unpack_bits(bits.data, unpacked.data(), bits.size);
    return unpacked;
}

} // namespace gr::wlan
