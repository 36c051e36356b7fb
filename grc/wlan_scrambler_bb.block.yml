# SPDX-License-Identifier: GPL-3.0-or-later
id: wlan_scrambler_bb
label: WLAN Scrambler (Stream)
category: '[WLAN]/Coding (Streams)'
flags: [python, cpp]

parameters:
-   id: seed
    label: Scrambler Seed
    dtype: int
    default: '93'
-   id: packed
    label: Bits
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: [1 bit per byte, 'Packed, LSB first']
-   id: length_tag
    label: Restart at Tag
    dtype: string
    default: ''
    hide: ${ 'none' if length_tag else 'part' }
-   id: degree
    label: Polynomial
    dtype: int
    default: '7'
    options: ['7', '11']
    option_labels: [x^7 + x^4 + 1, x^11 + x^9 + 1 (EHT)]
    hide: ${ 'part' if degree == 7 else 'none' }

inputs:
-   domain: stream
    dtype: byte

outputs:
-   domain: stream
    dtype: byte

asserts:
- ${ degree in (7, 11) }
- ${ 1 <= seed < 2 ** degree }

templates:
    imports: from gnuradio import wlan
    make: wlan.scrambler_bb(${seed}, ${packed}, ${length_tag}, ${degree})
    callbacks:
    - set_seed(${seed})

cpp_templates:
    includes: ['#include <gnuradio/wlan/blocks/stream_coding.h>']
    declarations: wlan::scrambler_bb::sptr ${id};
    make: |-
        <%! from gnuradio.wlan.companion import cpp %>\
        this->${id} = wlan::scrambler_bb::make(${seed}, ${cpp(packed)}, ${cpp(length_tag)}, ${degree});
    callbacks:
    - set_seed(${seed})
    link: ['gnuradio::gnuradio-wlan']
    packages: [gnuradio-wlan]

documentation: |-
    XORs a stream with the 802.11 sequence x^7 + x^4 + 1. A second block with the same seed descrambles it. Nothing is added, and tags pass unchanged.

    Scrambler Seed: 1 to 127, with x1 in bit 0. The standard's examples use 93.

    Polynomial: 802.11be has its own, with seeds up to 2047.

    Bits: a packed stream has 8 bits per byte, LSB first. Repack Bits (LSB endianness) converts to and from 1 bit per byte.

    Restart at Tag: a tag key, such as packet_len. Each packet is then scrambled from the seed. Leave it empty for one continuous sequence.

file_format: 1
