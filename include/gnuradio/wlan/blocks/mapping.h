// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/blocks/pdu_block.h>

/*! \file
 * Between coded bits and constellation points, by the mode in the metadata:
 * ldpc_encoder or bcc_encoder -> mapper -> demapper -> ldpc_decoder or bcc_decoder.
 *
 * The points have unit mean power, and lie as [spatial stream][symbol][data tone].
 */

namespace gr::wlan {

//! Parses, interleaves and maps coded bits. Zeros fill the last symbol if it is short.
class WLAN_API mapper : public pdu_block
{
public:
    using sptr = std::shared_ptr<mapper>;
    static sptr make();
    mapper();

private:
    void process(pdu& frame) override;
};

//! Turns points into max-log likelihood ratios, positive for 1, in the encoder's order.
class WLAN_API demapper : public pdu_block
{
public:
    using sptr = std::shared_ptr<demapper>;
    /*!
     * \param noise_variance Of I and Q together. It only scales the output, which matters
     *        to the sum-product decoder alone. A metadata key of this name overrides it.
     */
    static sptr make(double noise_variance = 1);
    explicit demapper(double noise_variance);

    double noise_variance();
    void set_noise_variance(double noise_variance);

private:
    void process(pdu& frame) override;

    double d_noise_variance;
};

} // namespace gr::wlan
