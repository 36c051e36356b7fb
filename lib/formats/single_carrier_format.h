// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "formats/chip_plan.h"
#include "formats/format.h"
#include "formats/packet_receiver.h"

#include <gnuradio/wlan/formats/data_decoder.h>
#include <gnuradio/wlan/formats/data_encoder.h>
#include <gnuradio/wlan/formats/signal_fields.h>

#include <memory>

namespace gr::wlan {

//! The waveform_options of the transmitter.
struct pulse_options {
    bool window = true; //!< The packet may grow by ramps or a filter's tails.
    int oversample = 1; //!< 1, 2 or 4 times format_rules::sample_rate().
};

/*!
 * A format that is not OFDM, and so brings its own coder, modulator and receiver.
 *
 * Its headers share the scrambler or the code with its data. So its coded bits are all
 * that the modulator needs: those of the headers, and then those of the data field.
 * format_rules::sizes() only reports.
 */
class single_carrier_format : public format_rules
{
public:
    using format_rules::format_rules;

    const single_carrier_format* single_carrier() const final { return this; }

    virtual ppdu_timing timing(int length, const phy_mode& mode) const = 0;

    //! \param trace If given, starts empty and receives every stage but the last.
    virtual void encode(span<const std::uint8_t> psdu,
                        const phy_mode& mode,
                        int seed,
                        packed_bits& coded,
                        data_stages* trace) const = 0;

    //! Undoes encode(). Refuses \p soft if its size is wrong.
    virtual decoded_data decode(span<const float> soft,
                                int length,
                                const phy_mode& mode,
                                const ldpc_decoder_options& options) const;

    virtual std::size_t
    waveform_size(int length, const phy_mode& mode, pulse_options options) const = 0;

    //! Writes waveform_size() samples of unit power. Refuses \p coded if its size is
    //! wrong.
    virtual void modulate(bit_view coded,
                          int length,
                          const phy_mode& mode,
                          pulse_options options,
                          gr_complex* samples) const = 0;

    //! For simulations: the latest echo that the receiver is made for, in ns,
    virtual double echo_ns(const phy_mode&) const { return 800; }
    //! and the samples whose energy makes one constellation point.
    virtual double samples_per_point(const phy_mode& mode) const
    {
        return sample_rate(mode) * rates(mode).symbol_ns * 1e-9 / rates(mode).n_tone;
    }

    //! For the analyser.
    virtual chip_plan plan_chips(int length, const phy_mode& mode) const = 0;

    //! The highest `oversample` that receiver() takes, and gains by.
    virtual int receiver_oversample() const { return 1; }

    /*!
     * A receiver for \p options, which ask for this format at one of its bandwidths. It
     * is null if that of another format takes these packets too.
     * \param oversample The stream's rate over sample_rate().
     */
    virtual std::unique_ptr<packet_receiver> receiver(const receiver_options& options,
                                                      int oversample) const = 0;

    //! As gr::wlan::receive_ideal(), for one antenna. There are enough \p samples, and
    //! the \p taps have a finite energy above 0.
    virtual std::vector<std::uint8_t> receive_ideal(span<const gr_complex> samples,
                                                    int length,
                                                    const phy_mode& mode,
                                                    span<const gr_complex> taps,
                                                    int max_iterations) const;
};

//! Validates \p mode and \p length if the format is of this kind, and otherwise is null.
const single_carrier_format* single_carrier_rules(std::int64_t length,
                                                  const phy_mode& mode);

} // namespace gr::wlan
