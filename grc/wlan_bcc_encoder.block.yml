# SPDX-License-Identifier: GPL-3.0-or-later
id: wlan_bcc_encoder
label: WLAN BCC Encoder
category: '[WLAN]'
flags: [python]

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

documentation: |-
    Encodes a scrambled data field with the convolutional code and punctures it to rate 1/2, 2/3, 3/4 or 5/6. Put it after the Scrambler and a Parameter Calculator that is set to BCC or non-HT: it takes the mode from the metadata. The bits come out packed, with their count under n_bits.

    A frame that is refused goes to the error port, with the cause under the key "reason".

file_format: 1
