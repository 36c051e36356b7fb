# SPDX-License-Identifier: GPL-3.0-or-later
id: wlan_ldpc_encoder
label: WLAN LDPC Encoder (PDU)
category: '[WLAN]/Coding (PDUs)'
flags: [python, cpp]

parameters:
-   id: family
    label: Code
    dtype: enum
    default: metadata
    options: [metadata, ht]
    option_labels: [From the metadata, Fixed]
-   id: ht_n
    label: Length
    dtype: int
    default: '1944'
    options: ['648', '1296', '1944']
    hide: ${ 'none' if family == 'ht' else 'all' }
-   id: ht_rate
    label: Rate
    dtype: string
    default: 1/2
    options: [1/2, 2/3, 3/4, 5/6]
    hide: ${ 'none' if family == 'ht' else 'all' }
-   id: method
    label: Method
    dtype: enum
    default: auto
    options: [auto, 1a, 1b, '2']
    option_labels: [Fastest, 1a (recursive), 1b (parallel), 2 (block triangular)]
    hide: ${ 'part' if method == 'auto' else 'none' }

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
- ${ family != 'ht' or (ht_n in (648, 1296, 1944) and ht_rate in ('1/2', '2/3', '3/4', '5/6')) }

templates:
    imports: from gnuradio import wlan
    make: |-
        wlan.ldpc_encoder("${method}"\
        % if family == 'ht':
        , wlan.LdpcCode.ht(${ht_n}, ${ht_rate})\
        % endif
        )

cpp_templates:
    includes: ['#include <gnuradio/wlan/blocks/encoders.h>']
    declarations: wlan::ldpc_encoder::sptr ${id};
    make: |-
        <%! from gnuradio.wlan.companion import cpp %>\
        this->${id} = wlan::ldpc_encoder::make(
            wlan::parse_ldpc_method("${method}")\
        % if family == 'ht':
        , wlan::ldpc_code::ht(${ht_n}, wlan::code_rate::parse(${cpp(ht_rate)}))\
        % endif
        );
    link: ['gnuradio::gnuradio-wlan']
    packages: [gnuradio-wlan]

documentation: |-
    LDPC-encodes the bits of each PDU. The output is packed bits, with their count in the key n_bits. For a stream, use WLAN LDPC Encoder (Stream).

    Code: "From the metadata" shortens, encodes, punctures and repeats as the standard prescribes. Put the block after the Parameter Calculator, where you choose the MCS, and the Scrambler.

    "Fixed" accepts any PDU, and splits it over the fewest codewords of the chosen length and rate. They are shortened but not punctured or repeated, so the result is not a standard packet. The sizes are added to the metadata for WLAN LDPC Decoder (PDU).

    Method: the direct encoding methods of 802.16 Annex G. All give the same bits, and differ only in speed.

    Rejected PDUs go to the error port, with the cause in the metadata key "reason".

file_format: 1
