# SPDX-License-Identifier: GPL-3.0-or-later
id: wlan_mapper
label: WLAN Mapper (PDU)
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
    make: wlan.mapper()

cpp_templates:
    includes: ['#include <gnuradio/wlan/blocks/mapping.h>']
    declarations: wlan::mapper::sptr ${id};
    make: this->${id} = wlan::mapper::make();
    link: ['gnuradio::gnuradio-wlan']
    packages: [gnuradio-wlan]

documentation: |-
    Turns the coded bits from the LDPC or BCC Encoder into a PDU of constellation points, with the stream parser and the interleaver of the mode in the metadata. The points have unit mean power. One spatial stream follows another, each symbol by symbol. There are no pilots and no preamble.

    To add noise with stock blocks, use PDU to Tagged Stream, Add and Tagged Stream to PDU, which keep the metadata. Then come the Demapper and the decoder.

    A frame that is refused goes to the error port, with the cause under the key "reason".

file_format: 1
