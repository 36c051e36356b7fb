// SPDX-License-Identifier: GPL-3.0-or-later

#include "formats/he/he_training.h"

#include "base/shared_table.h"
#include "formats/he/he_tones.h"

namespace gr::wlan {
namespace {

// One row for each bandwidth, from 20 MHz up. A row has a bit for each tone that is in
// use, lowest tone first and highest bit first, which is 1 where the sign is negative.
// clang-format off
// NOLINTBEGIN(bugprone-suspicious-missing-comma)
constexpr std::string_view stf_signs[] = {
    "e248",
    "e2243bb4",
    "e2241dda3bb43bb4",
    "e2241dda3bb43bb4776f8890eed0eed",
    "e2241dda3bb43bb788907768eed0eed1ddbe225c44bc448776f8897112f112",
};
constexpr std::string_view ltf_1x_signs[] = {
    "9431d9b607ddb5f",
    "09ab46013568c2b9a04d05cef65f460",
    "c1cd7e6be6a0caf7e32819426a0caf5ccca0650657cd42d8ca06509a832bd70",
    "c1cd7e6be6a0caf7e32819426a0caf5ccca0650657cd42d8ca06509a832bd730735f9af9a832bdf8"
    "ca06509a832bd6ccd7e6be6a0caf49cd7e6bd95f350a3",
};
constexpr std::string_view ltf_2x_signs[] = {
    "e5eb20acbd1bee3249a14df4cbd1be8",
    "7cd7e14f9a83d416b06503d7f3507afcd7e940657d280caf9afd29f3505a8",
    "221d91e116e7692ef647a21c625ee93ba4625a21d91e3dd1897ba49b85de1c32e11789b6885b9d10"
    "e1d91ee96e7688a5de918e11789bdd25b9da21e26e110",
    "221d91e116e7692ef647a21c625ee93ba4625a21d91e3dd1897ba49b85de1c32e11789b6885b9d10"
    "e1d91ee96e7688a5de918e11789bdd25b9da21e26e110887647845b9da4bbd91e8871897ba5116e7"
    "697789b8708b9da116d91e88770cb845e26da216e744387647ba5b9da236885b9c7ba1d908b69189"
    "7787647bb",
    "1a14df5342e417c98cbd6416685c82e1a10df4342e41451a3421beb97a37d37f2f590565e8df5f4c"
    "e5eb20b342e4140d086fa1a1720a63ae5ef208342e41068537d4d0b905f2632f59059a1720bf97bc"
    "82f2f46faeb972f79051a1720b3fcbd641597a37d7d3397ac82cd0b9057cbde41797a37d67146843"
    "7df2f46fb1a14df5342e417c98cbd6416685c82fe5ef20bcbd1bebae5cbde414685c82c80d0a6fa9"
    "a1720a0b31a14df4cbd1bea0d086fa1a1720a63ae5ef208342e41068537d4d0b905f2632f59059a1"
    "720b868437d0d0b9051468d086fae5e8df4c03429bea685c8282cc68537d32f46fafcbde41797a37"
    "d671468437df2f46fb",
};
constexpr std::string_view ltf_4x_signs[] = {
    "d446f9e50b21b84f65ebf3ec457c74548da88df3f5e9bc809ecbd61827750",
    "7b2a5cfecbe8c613568c7b2fa3009a0b9feca973fb2fa31fb2a5ce134173a13568c04d05ce7b2a5c"
    "e134173bd952e77b2a5cfecbe8c5eca97384d05cf",
    "2bb9061591bc7e044eb28313a4b0c13ba9511be7a9b90e10113aca0c4e92d511be7a9b90e17eec53"
    "5f3b16d0304eea5446f9ea6e4386044eb28313a4baf19fa6535c880b68dcfbe7d88af8f626bf9d8b"
    "68b28ddfd25c8c179f622be3d89a8b28ddfd25c8c10609dd41c27657e762daaca377f4972305e7d8"
    "8af8f626a",
    "2bb9061591bc7e044eb28313a4b0c13ba9511be7a9b90e10113aca0c4e92d511be7a9b90e17eec53"
    "5f3b16d0304eea5446f9ea6e4386044eb28313a4baf19fa6535c880b68dcfbe7d88af8f626bf9d8b"
    "68b28ddfd25c8c179f622be3d89a8b28ddfd25c8c10609dd41c27657e762daaca377f4972305e7d8"
    "8af8f626a2bb9061591bc7e044eb28313a4b0c13ba9511be7a9b90e10113aca0c4e92d511be7a9b9"
    "0e17eec535f3b16d0304eea5446f9ea6e4386044eb28313a4baf1a059aca377f4972304182775070"
    "9d9406274974d72202da373e8609dd41c276574d72202da373ef9f622be3d89a8189d25535c880b6"
    "8dcfa1827750709d95",
    "7b73b457835cdc6694503aec0a5561fed8b89b840b582624cf0415bee57c2ce0ac412bef866dcdf2"
    "97ef13715d5da73d281bae0514b31d9d60f516e76f4ef40f6e768af06b9b8cd28a075d814bce5bab"
    "a8ec8f7e94fb3b661f7d48235073fc1588257df0cdb9be52fde26e2e4807955afc8a3f5d699c4c53"
    "e15d231217b73b457835cdc6694503aec0a5561fed8b89b840b582624cf0415bee57c2ce0ac412be"
    "f866dcdf297ef13715d5da73d281bae0514b31d9d60f516e76f4ecbf09189750f9464732d75f8a27"
    "eb431a454571370816b04c499e082b7dcaf8c03ea77da820f324641ad021d91d1b7f86aa50375c0a"
    "29663b3ac1ea2dcede848c4ba87ca323996bafc513f5aa9e012747647bf4a7d9db30fbea411a83d3"
    "1f53bed4107992320d6810ec8ea2a258c2d7e451faeb4ce2629f0ae91890b10bf09189750f946473"
    "2d75f8a27eb431a454571370816b04c499e082b7dcaf8c03ea77da820f324641ad021d91d1b7f86a"
    "a50375c0a29663b3ac1ea2dcede848c4ba87ca323996bafc513f5aa9e012747647bf4a7d9db30fbe"
    "a411a83d31f53bed4107992320d6810ec8ea2a258c2d7e451faeb4ce2629f0ae91890b1340f6e768"
    "af06b9b8cd28a075d814bce5baba8ec8f7e94fb3b661f7d48235073fc1588257df0cdb9be52fde26"
    "e2e4807955afc8a3f5d699c4c53e15d23121",
};
// NOLINTEND(bugprone-suspicious-missing-comma)
// clang-format on

//! Puts \p signs on every \p step th tone of the whole band.
spectrum
expand(span<const std::string_view> signs, int bandwidth, int step, gr_complex unit)
{
    const std::string_view digits = signs[__builtin_ctz(bandwidth / 20)];
    const tone_plan& band = ru_tones(bandwidth, whole_band(bandwidth));
    spectrum tones(band.size);
    int count = 0;
    for (const int tone : band.used) {
        if (tone % step == 0) {
            const char digit = digits.at(count / 4);
            const int bits = digit <= '9' ? digit - '0' : digit - 'a' + 10;
            tones[tone] = (bits >> (3 - count % 4) & 1) != 0 ? -unit : unit;
            ++count;
        }
    }
    return tones;
}

} // namespace

const spectrum& he_stf_sequence(int bandwidth)
{
    return shared_table(bandwidth, [&] {
        return expand(stf_signs, bandwidth, 16, gr_complex(M_SQRT1_2, M_SQRT1_2));
    });
}

const spectrum& he_ltf_sequence(int bandwidth, int size)
{
    return shared_table(std::pair(bandwidth, size), [&] {
        using rows = span<const std::string_view>;
        const rows signs = size == 1   ? rows(ltf_1x_signs)
                           : size == 2 ? rows(ltf_2x_signs)
                                       : rows(ltf_4x_signs);
        return expand(signs, bandwidth, 4 / size, 1);
    });
}

} // namespace gr::wlan
