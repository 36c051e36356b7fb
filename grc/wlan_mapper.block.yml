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
    Maps coded bits from the LDPC or BCC Encoder to a PDU of constellation points, including stream parsing and interleaving. It takes the mode from the metadata. The points have unit mean power, and are ordered by stream, symbol and tone. There are no pilots and no preamble.

    To add noise before the Demapper, use the stock PDU to Tagged Stream, Add and Tagged Stream to PDU blocks. They keep the metadata.

    Rejected PDUs go to the error port, with the cause in the metadata key "reason".

file_format: 1
