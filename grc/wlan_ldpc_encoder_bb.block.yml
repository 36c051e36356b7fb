# SPDX-License-Identifier: GPL-3.0-or-later
id: wlan_ldpc_encoder_bb
label: WLAN LDPC Encoder (Stream)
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
    label: Bits
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: [1 bit per byte, 'Packed, LSB first']
-   id: length_tag
    label: Length Tag Key
    dtype: string
    default: packet_len
    hide: part

inputs:
-   domain: stream
    dtype: byte

outputs:
-   domain: stream
    dtype: byte

asserts:
- ${ family != 'ht' or (ht_n in (648, 1296, 1944) and ht_rate in ('1/2', '2/3', '3/4', '5/6')) }
- ${ family != 'dmg' or (dmg_n in (672, 1344) and dmg_rate in ('1/2', '5/8', '3/4', '13/16')) }
- ${ family != 'prototype' or wlan.LdpcCode.from_prototype(matrix, z) }

templates:
    imports: from gnuradio import wlan
    make: |-
        wlan.ldpc_encoder_bb(\
        % if family == 'ht':
        wlan.LdpcCode.ht(${ht_n}, ${ht_rate}), \
        % elif family == 'dmg':
        wlan.LdpcCode.dmg(${dmg_n}, ${dmg_rate}), \
        % else:
        wlan.LdpcCode.from_prototype(${matrix}, ${z}), \
        % endif
        packed=${packed}, length_tag=${length_tag})

cpp_templates:
    includes: ['#include <gnuradio/wlan/blocks/stream_coding.h>']
    declarations: wlan::ldpc_encoder_bb::sptr ${id};
    make: |-
        <%! from gnuradio.wlan.companion import cpp %>\
        this->${id} = wlan::ldpc_encoder_bb::make(
        % if family == 'ht':
            wlan::ldpc_code::ht(${ht_n}, wlan::code_rate::parse(${cpp(ht_rate)})),
        % elif family == 'dmg':
            wlan::ldpc_code::dmg(${dmg_n}, wlan::code_rate::parse(${cpp(dmg_rate)})),
        % else:
            wlan::ldpc_code::from_prototype(${cpp(matrix)}, ${z}),
        % endif
            ${cpp(packed)}, ${cpp(length_tag)});
    link: ['gnuradio::gnuradio-wlan']
    packages: [gnuradio-wlan]

documentation: |-
    Encodes a bit stream, one codeword at a time: Length x Rate information bits, then the parity. At the end of the stream, the last codeword is padded with zeros. For whole 802.11 frames, with shortening and puncturing, use WLAN LDPC Encoder (PDU).

    Length and Rate: type them, or take them from a WLAN LDPC Parameters block as sizes.l_ldpc and sizes.rate.

    Matrix: your own quasi-cyclic code, as rows of cyclic shifts. Use -1 for a zero block, and put the parity columns last. Z is the block size.

    Bits: a packed stream has 8 bits per byte, LSB first, with no padding between codewords. Repack Bits (LSB endianness) converts to and from 1 bit per byte.

    Length Tag Key: this tag's value is changed to the coded length, so you need no Tagged Stream Multiply Length Tag. Packets should fill whole codewords. Other tags stay with their bits.

file_format: 1
