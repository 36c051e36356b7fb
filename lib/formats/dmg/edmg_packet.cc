// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/wlan/formats/dmg/edmg_packet.h>

#include "base/checks.h"
#include "formats/dmg/dmg_encoder.h"
#include "formats/dmg/dmg_modulator.h"

namespace gr::wlan {

std::vector<gr_complex> transmit_a_ppdu(span<const std::vector<std::uint8_t>> psdus,
                                        span<const phy_mode> modes,
                                        int seed,
                                        bool window,
                                        int oversample)
{
    if (psdus.empty()) {
        refuse("there is no PSDU, but an A-PPDU needs at least one");
    }
    if (modes.size() != 1 && modes.size() != psdus.size()) {
        refuse("there are ",
               modes.size(),
               " modes, but must be 1, or one for each of the ",
               psdus.size(),
               " PSDUs");
    }
    if (oversample != 1 && oversample != 2 && oversample != 4) {
        refuse("oversample is ", oversample, ", but must be 1, 2 or 4");
    }
    std::vector<dmg::ppdu> packet;
    std::vector<const std::uint8_t*> octets;
    for (const std::vector<std::uint8_t>& psdu : psdus) {
        const phy_mode& mode = modes[packet.size() % modes.size()];
        if (!dmg::is_edmg(mode)) {
            refuse("format is \"",
                   to_string(mode.format),
                   "\", but an A-PPDU needs \"edmg\"");
        }
        mode.validate(static_cast<std::int64_t>(psdu.size()));
        if (mode.guard != modes[0].guard) {
            refuse("guard is both \"",
                   to_string(modes[0].guard),
                   "\" and \"",
                   to_string(mode.guard),
                   "\", but must be the same throughout an A-PPDU");
        }
        packet.push_back({ mode, static_cast<int>(psdu.size()) });
        octets.push_back(psdu.data());
    }
    dmg::check_duration(packet);
    packed_bits coded;
    dmg::encode_packet(packet, octets, seed, coded);
    std::vector<gr_complex> samples(dmg::waveform_size(packet, { window, oversample }));
    dmg::modulate_packet(coded, packet, { window, oversample }, samples.data());
    return samples;
}

edmg_chips edmg_stf(int ncb, int nsts)
{
    edmg_mode{ edmg_phy::sc, ncb, nsts }.validate();
    edmg_chips rows(nsts);
    for (int stream = 0; stream < nsts; ++stream) {
        dmg::append_pattern(
            dmg::training_pair(ncb, stream), std::string(18, 'A') + "a", rows[stream]);
    }
    return rows;
}

edmg_chips edmg_cef(int ncb, int nsts)
{
    edmg_mode{ edmg_phy::sc, ncb, nsts }.validate();
    const int n_subfields = nsts <= 2 ? 1 : nsts <= 4 ? 2 : 4;
    edmg_chips rows(nsts);
    for (int stream = 0; stream < nsts; ++stream) {
        const dmg::golay_pair pair = dmg::training_pair(ncb, stream);
        for (int subfield = 0; subfield < n_subfields; ++subfield) {
            dmg::chips part;
            dmg::append_pattern(pair, subfield == 0 ? "" : "a", part);
            dmg::append_pattern(pair, dmg::cef_pattern, part);
            // Each pair of streams has a row of the Hadamard matrix for its signs.
            const float sign = __builtin_parity(stream / 2 & subfield) != 0 ? -1 : 1;
            for (const gr_complex chip : part) {
                rows[stream].push_back(sign * chip);
            }
        }
    }
    return rows;
}

} // namespace gr::wlan
