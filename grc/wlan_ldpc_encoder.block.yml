# SPDX-License-Identifier: GPL-3.0-or-later
id: wlan_ldpc_encoder
label: WLAN LDPC Encoder
category: '[WLAN]'
flags: [python]

parameters:
-   id: method
    label: Method
    dtype: enum
    default: auto
    options: [auto, 1a, 1b, '2']
    option_labels: [Fastest, 1a (recursive), 1b (parallel), 2 (block triangular)]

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
    make: wlan.ldpc_encoder("${method}")

documentation: |-
    Shortens, encodes, punctures and repeats a scrambled data field, as 802.11n prescribes. Put it after the Parameter Calculator and the Scrambler: it takes the code and the sizes from the metadata. The bits come out packed, with their count under n_bits.

    Method: the direct encoding methods of 802.16 Annex G. All give the same bits.

    A frame that is refused goes to the error port, with the cause under the key "reason".

file_format: 1
