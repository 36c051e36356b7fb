# SPDX-License-Identifier: GPL-3.0-or-later
id: wlan_demapper
label: WLAN Demapper (PDU)
category: '[WLAN]/Coding (PDUs)'
flags: [python, cpp]

parameters:
-   id: noise_variance
    label: Noise Variance
    dtype: real
    default: '1.0'

inputs:
-   domain: message
    id: in

outputs:
-   domain: message
    id: out
    optional: true
-   domain: message
    id: error
    optional: true

asserts:
- ${ 1e-20 <= noise_variance <= 1e20 }

templates:
    imports: from gnuradio import wlan
    make: wlan.demapper(${noise_variance})
    callbacks:
    - set_noise_variance(${noise_variance})

cpp_templates:
    includes: ['#include <gnuradio/wlan/blocks/mapping.h>']
    declarations: wlan::demapper::sptr ${id};
    make: this->${id} = wlan::demapper::make(${noise_variance});
    callbacks:
    - set_noise_variance(${noise_variance})
    link: ['gnuradio::gnuradio-wlan']
    packages: [gnuradio-wlan]

documentation: |-
    Turns a PDU of constellation points into soft values for the LDPC or BCC Decoder: max-log likelihood ratios, positive for 1. It takes the mode from the metadata.

    Noise Variance: of I and Q together, 10^(-SNR/10). It only scales the output, so only the sum-product decoder needs it. The metadata key noise_variance overrides it for one frame.

    Rejected PDUs go to the error port, with the cause in the metadata key "reason".

file_format: 1
