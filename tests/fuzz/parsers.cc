// SPDX-License-Identifier: GPL-3.0-or-later

#include "fuzz/targets.h"

#include "support/blocks.h"

#include <gnuradio/wlan/capture/pcap.h>
#include <gnuradio/wlan/coding/crc.h>
#include <gnuradio/wlan/coding/mac_fec.h>
#include <gnuradio/wlan/formats/registry.h>
#include <gnuradio/wlan/mac/ampdu.h>

#include <numeric>

namespace gr::wlan::test {
namespace {

octets copy_of(span<const std::uint8_t> view) { return { view.begin(), view.end() }; }

//! Nothing if \p parse refuses its input. Any other exception is a fault.
template <typename Parse>
auto unless_refused(const Parse& parse) -> std::optional<decltype(parse())>
{
    try {
        return parse();
    } catch (const std::invalid_argument&) {
        return std::nullopt;
    }
}

void fuzz_ampdu(fuzz_input input)
{
    const ampdu_limits limits = describe(input.one_of(ppdu_formats())).ampdu;
    const span<const std::uint8_t> psdu = input.take(max_ampdu_size);
    const std::vector<ampdu_frame> frames = split_ampdu(psdu, limits);
    ampdu_builder builder(0, static_cast<int>(limits.max_size), limits);
    std::ptrdiff_t taken = 0;
    for (const ampdu_frame& frame : frames) {
        const std::ptrdiff_t start = frame.octets.begin() - psdu.begin();
        ASSERT_GE(start, taken + 4) << "no room for a delimiter";
        ASSERT_EQ(start % 4, 0);
        taken = frame.octets.end() - psdu.begin();
        ASSERT_LE(taken, static_cast<std::ptrdiff_t>(psdu.size()));
        ASSERT_EQ(frame.fcs_ok, fcs_ok(frame.octets));
        builder.add(frame.octets);
    }

    const octets rebuilt = builder.take();
    const std::vector<ampdu_frame> again = split_ampdu(rebuilt, limits);
    ASSERT_EQ(again.size(), frames.size());
    for (std::size_t i = 0; i < frames.size(); ++i) {
        ASSERT_EQ(copy_of(again[i].octets), copy_of(frames[i].octets));
    }
}

std::vector<octets> ampdu_seeds()
{
    std::vector<octets> seeds;
    for (std::size_t format = 0; format < ppdu_formats().size(); ++format) {
        const ampdu_limits limits = describe(ppdu_formats()[format]).ampdu;
        ampdu_builder builder(format % 2 == 0 ? 0 : 64, max_ampdu_size, limits);
        for (int number = 0; number < 4; ++number) {
            builder.add(numbered_frame(number, 36 + number));
        }
        const octets plain = builder.take();
        // Delimiters in a payload mislead the search that follows damage.
        builder.add(plain);
        builder.add(numbered_frame(4, limits.max_frame_size > 4095 ? 4100 : 41));
        octets nested = builder.take();
        add_eof_padding(nested, nested.size() + (limits.eof ? 14 : 0));
        for (const octets& psdu : { plain, nested }) {
            seeds.push_back(joined({ low_octets(format, 1), psdu }));
        }
    }
    return seeds;
}

void fuzz_radiotap(fuzz_input input)
{
    const bool radiotap = input.below(8) != 0;
    const span<const std::uint8_t> record = input.take(65535);
    const auto frame = unless_refused([&] { return parse_record(record, radiotap); });
    if (!frame) {
        return;
    }
    const radiotap_fields& radio = frame->radio;
    ASSERT_LE(frame->octets.size(), record.size());
    ASSERT_EQ(fcs_ok(frame->psdu()), !radio.bad_fcs);

    // Whatever is read can be written, and then reads the same.
    constexpr std::size_t record_header = 16;
    const octets written = pcap_writer::record(*frame);
    const captured_frame again =
        parse_record(span<const std::uint8_t>(written).subspan(record_header), true);
    ASSERT_EQ(again.psdu(), frame->psdu());
    const auto kept = [](const radiotap_fields& f) {
        return std::tie(
            f.bad_fcs, f.clock_divider, f.frequency, f.ampdu_reference, f.ampdu_last);
    };
    ASSERT_TRUE(kept(again.radio) == kept(radio));
    ASSERT_TRUE(again.radio.mode == radio.mode);
    ASSERT_EQ(again.radio.snr.value_or(-1), radio.snr ? std::max(*radio.snr, 0.0) : -1);
}

std::vector<octets> radiotap_seeds()
{
    const octets frame = numbered_frame(0, 40);
    radiotap_fields fields;
    std::vector<octets> seeds = { joined({ { 0 }, frame }),
                                  joined({ { 1 }, build_radiotap(fields), frame }) };
    fields.has_fcs = fields.padded = true;
    fields.frequency = 5180e6;
    fields.snr = 20;
    fields.ampdu_reference = 7;
    for (const ppdu_format format : ppdu_formats()) {
        fields.mode = describe(format).defaults;
        seeds.push_back(joined({ { 1 }, build_radiotap(fields), frame }));
    }
    return seeds;
}

void decode_as_psdu(span<const std::uint8_t> psdu, mac_fec_options options)
{
    const auto result = unless_refused([&] { return mac_fec_decode(psdu, options); });
    if (!result) {
        return;
    }
    ASSERT_EQ(result->reason.empty(), result->ok);
    if (!result->ok) {
        ASSERT_TRUE(result->frame.empty() && result->corrected == 0);
        return;
    }
    const octets sent = mac_fec_encode(result->frame, options);
    ASSERT_EQ(sent.size(), psdu.size());
    const int distance = std::inner_product(sent.begin(),
                                            sent.end() - fcs_size,
                                            psdu.begin(),
                                            0,
                                            std::plus(),
                                            std::not_equal_to());
    ASSERT_TRUE(options.precoded || distance == result->corrected);
}

//! The octets are a frame, and also say where and how to damage it within repair.
void encode_and_damage(span<const std::uint8_t> data, mac_fec_options options)
{
    octets frame = copy_of(data.first(std::min<std::size_t>(data.size(), 1000)));
    frame.resize(std::max(frame.size(), mac_fec_header_size));
    frame[0] = 0x88;
    frame[1] |= 0x80;
    octets psdu = mac_fec_encode(frame, options);
    fuzz_input damage(data);
    // The precoding filter spreads a wrong octet over two.
    for (int count = options.precoded ? 4 : 8; count > 0; --count) {
        const std::size_t place = damage.next<std::uint16_t>() % psdu.size();
        psdu[place] ^= damage.next<std::uint8_t>();
    }
    ASSERT_EQ(mac_fec_decode(psdu, options).frame, frame);
}

mac_fec_options fec_options(int bits) { return { (bits & 1) != 0, (bits & 2) != 0 }; }

void fuzz_mac_fec(fuzz_input input)
{
    const mac_fec_options options = fec_options(input.below(4));
    const span<const std::uint8_t> data = input.rest();
    decode_as_psdu(data, options);
    encode_and_damage(data, options);
}

std::vector<octets> mac_fec_seeds()
{
    std::vector<octets> seeds;
    for (std::uint8_t bits = 0; bits < 4; ++bits) {
        for (const int length : { 36, 230, 231 }) {
            const octets frame = numbered_frame(bits, length);
            seeds.push_back(
                joined({ { bits }, mac_fec_encode(frame, fec_options(bits)) }));
        }
    }
    return seeds;
}

} // namespace

const fuzz_target ampdu_target = { "ampdu", fuzz_ampdu, ampdu_seeds };
const fuzz_target radiotap_target = { "radiotap", fuzz_radiotap, radiotap_seeds };
const fuzz_target mac_fec_target = { "mac_fec", fuzz_mac_fec, mac_fec_seeds };

} // namespace gr::wlan::test
