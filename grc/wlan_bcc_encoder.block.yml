# SPDX-License-Identifier: GPL-3.0-or-later
id: wlan_bcc_encoder
label: WLAN BCC Encoder (PDU)
category: '[WLAN]/Coding (PDUs)'
flags: [python, cpp]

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

templates:
    imports: from gnuradio import wlan
    make: wlan.bcc_encoder()

cpp_templates:
    includes: ['#include <gnuradio/wlan/blocks/encoders.h>']
    declarations: wlan::bcc_encoder::sptr ${id};
    make: this->${id} = wlan::bcc_encoder::make();
    link: ['gnuradio::gnuradio-wlan']
    packages: [gnuradio-wlan]

documentation: |-
    Encodes a scrambled data field with the convolutional code, punctured to rate 1/2, 2/3, 3/4 or 5/6. Put it after the Scrambler and a Parameter Calculator set to BCC or non-HT. The output is packed bits, with their count in the key n_bits.

    Rejected PDUs go to the error port, with the cause in the metadata key "reason".

file_format: 1
