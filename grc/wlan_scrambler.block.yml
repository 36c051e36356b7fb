# SPDX-License-Identifier: GPL-3.0-or-later
id: wlan_scrambler
label: WLAN Scrambler (PDU)
category: '[WLAN]/Coding (PDUs)'
flags: [python, cpp]

parameters:
-   id: seed
    label: Scrambler Seed
    dtype: int
    default: '93'
-   id: advance_seed
    label: Seed per Frame
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: [Fixed, Advancing]
-   id: degree
    label: Polynomial
    dtype: int
    default: '7'
    options: ['7', '11']
    option_labels: [x^7 + x^4 + 1, x^11 + x^9 + 1 (EHT)]
    hide: ${ 'part' if degree == 7 else 'none' }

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
- ${ degree in (7, 11) }
- ${ 1 <= seed < 2 ** degree }

templates:
    imports: from gnuradio import wlan
    make: wlan.scrambler(${seed}, ${advance_seed}, ${degree})
    callbacks:
    - set_seed(${seed})

cpp_templates:
    includes: ['#include <gnuradio/wlan/blocks/encoders.h>']
    declarations: wlan::scrambler::sptr ${id};
    make: |-
        <%! from gnuradio.wlan.companion import cpp %>\
        this->${id} = wlan::scrambler::make(${seed}, ${cpp(advance_seed)}, ${degree});
    callbacks:
    - set_seed(${seed})
    link: ['gnuradio::gnuradio-wlan']
    packages: [gnuradio-wlan]

documentation: |-
    Prepends the SERVICE field to a PSDU, and scrambles both with x^7 + x^4 + 1. With BCC it also adds the tail and pad bits. The output is packed bits, with their count in the key n_bits. A PDU that already has n_bits is scrambled as it is, with nothing added.

    Scrambler Seed: 1 to 127, with x1 in bit 0. The standard's examples use 93. Advancing seeds count 1, 2, ..., 127, 1 and so on. The key scrambler_seed overrides the seed for one frame, and reports the seed used.

    Polynomial: a PSDU is always scrambled as its mode requires. Choose EHT to allow seeds up to 2047, or to apply that polynomial to a PDU that has n_bits.

    Rejected PDUs go to the error port, with the cause in the metadata key "reason".

file_format: 1
