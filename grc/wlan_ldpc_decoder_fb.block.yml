# SPDX-License-Identifier: GPL-3.0-or-later
id: wlan_ldpc_decoder_fb
label: WLAN LDPC Decoder (Stream)
category: '[WLAN]/Coding (Streams)'
flags: [python, cpp]

parameters:
-   id: family
    label: Code
    dtype: enum
    default: ht
    options: [ht, dmg, prototype]
    option_labels: [HT (802.11n), DMG (802.11ad/ay), Prototype matrix]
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
-   id: dmg_n
    label: Length
    dtype: int
    default: '672'
    options: ['672', '1344']
    hide: ${ 'none' if family == 'dmg' else 'all' }
-   id: dmg_rate
    label: Rate
    dtype: string
    default: 1/2
    options: [1/2, 5/8, 3/4, 13/16]
    hide: ${ 'none' if family == 'dmg' else 'all' }
-   id: matrix
    label: Matrix
    dtype: raw
    default: '[[0, 1, 2, 1, 0, -1], [3, 0, 5, 0, 0, 0], [4, 6, 0, 1, -1, 0]]'
    hide: ${ 'part' if family == 'prototype' else 'all' }
-   id: z
    label: Z
    dtype: int
    default: '8'
    hide: ${ 'none' if family == 'prototype' else 'all' }
-   id: packed
    label: Output
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: [1 bit per byte, 'Packed, LSB first']
-   id: max_iterations
    label: Max Iterations
    dtype: int
    default: '20'
-   id: algorithm
    label: Algorithm
    dtype: enum
    default: min_sum
    options: [min_sum, sum_product]
    option_labels: [Min-sum (any scale), Sum-product (needs LLRs)]
    hide: part
-   id: length_tag
    label: Length Tag Key
    dtype: string
    default: packet_len
    hide: part

inputs:
-   domain: stream
    dtype: float

outputs:
-   domain: stream
    dtype: byte

asserts:
- ${ family != 'ht' or (ht_n in (648, 1296, 1944) and ht_rate in ('1/2', '2/3', '3/4', '5/6')) }
- ${ family != 'dmg' or (dmg_n in (672, 1344) and dmg_rate in ('1/2', '5/8', '3/4', '13/16')) }
- ${ family != 'prototype' or wlan.LdpcCode.from_prototype(matrix, z) }
- ${ 1 <= max_iterations <= 10000 }

templates:
    imports: from gnuradio import wlan
    make: |-
        wlan.ldpc_decoder_fb(\
        % if family == 'ht':
        wlan.LdpcCode.ht(${ht_n}, ${ht_rate}), \
        % elif family == 'dmg':
        wlan.LdpcCode.dmg(${dmg_n}, ${dmg_rate}), \
        % else:
        wlan.LdpcCode.from_prototype(${matrix}, ${z}), \
        % endif
        packed=${packed}, max_iterations=${max_iterations}, algorithm="${algorithm}", \
        length_tag=${length_tag})

cpp_templates:
    includes: ['#include <gnuradio/wlan/blocks/stream_coding.h>']
    declarations: wlan::ldpc_decoder_fb::sptr ${id};
    make: |-
        <%! from gnuradio.wlan.companion import cpp %>\
        this->${id} = wlan::ldpc_decoder_fb::make(
        % if family == 'ht':
            wlan::ldpc_code::ht(${ht_n}, wlan::code_rate::parse(${cpp(ht_rate)})),
        % elif family == 'dmg':
            wlan::ldpc_code::dmg(${dmg_n}, wlan::code_rate::parse(${cpp(dmg_rate)})),
        % else:
            wlan::ldpc_code::from_prototype(${cpp(matrix)}, ${z}),
        % endif
            ${cpp(packed)}, { ${max_iterations}, wlan::ldpc_algorithm::${algorithm} },
            ${cpp(length_tag)});
    link: ['gnuradio::gnuradio-wlan']
    packages: [gnuradio-wlan]

documentation: |-
    Decodes a stream of soft values (floats, positive for 1) to information bits, one codeword at a time. The stream must start on a codeword boundary. If decoding fails, the output is the best guess. Read codewords() and failures() with a Function Probe.

    Length and Rate: type them, or take them from a WLAN LDPC Parameters block as sizes.l_ldpc and sizes.rate.

    Matrix: your own quasi-cyclic code, as rows of cyclic shifts. Use -1 for a zero block, and put the parity columns last. Z is the block size.

    Output: a packed stream has 8 bits per byte, LSB first, with no padding between codewords. Repack Bits (LSB endianness) converts to and from 1 bit per byte.

    Algorithm: min-sum is fast and accepts soft values at any scale. Sum-product is a slow reference that needs true log-likelihood ratios (LLRs), and is usually run with 50 iterations.

    Length Tag Key: this tag's value is changed to the decoded length. Other tags stay with their bits; a tag on a parity bit moves to the codeword's last information bit.

file_format: 1
