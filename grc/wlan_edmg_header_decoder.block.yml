# SPDX-License-Identifier: GPL-3.0-or-later
id: wlan_edmg_header_decoder
label: WLAN EDMG Header Decoder (PDU)
category: '[WLAN]/60 GHz'
flags: [python, cpp]

parameters:
-   id: scrambler_seed
    label: Scrambler State
    dtype: int
    default: '93'
-   id: chain
    label: State per Header
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['Fixed', 'Chained']
-   id: phy
    label: Mode
    dtype: enum
    default: sc
    options: [sc, ofdm]
    option_labels: [Single carrier, OFDM]
-   id: ncb
    label: Bonded Channels
    dtype: int
    default: '1'
    options: ['1', '2', '3', '4']
-   id: nsts
    label: Space-Time Streams
    dtype: int
    default: '1'
    options: ['1', '2', '3', '4', '5', '6', '7', '8']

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
- ${ 1 <= scrambler_seed <= 127 }
- ${ 1 <= ncb <= 4 }
- ${ 1 <= nsts <= 8 }

templates:
    imports: from gnuradio import wlan
    make: wlan.edmg_header_decoder(${scrambler_seed}, '${phy}', ${ncb}, ${nsts}, ${chain})
    callbacks:
    - set_state(${scrambler_seed})

cpp_templates:
    includes: ['#include <gnuradio/wlan/blocks/edmg.h>']
    declarations: wlan::edmg_header_decoder::sptr ${id};
    make: |-
        <%! from gnuradio.wlan.companion import cpp %>\
        this->${id} = wlan::edmg_header_decoder::make(
            ${scrambler_seed}, { wlan::edmg_phy::${phy}, ${ncb}, ${nsts} }, ${cpp(chain)});
    callbacks:
    - set_state(${scrambler_seed})
    link: ['gnuradio::gnuradio-wlan']
    packages: [gnuradio-wlan]

documentation: |-
    Undoes the EDMG Header Encoder: adds up all copies and streams, decodes, checks the HCS and sends the 14 octets.

    The input holds the streams in turn, as soft bits (floats, positive for 1) or as equalised chips or data tones (complex). The block does not synchronise or equalise.

    Scrambler State: the data scrambler's at the start of the header, 1 to 127, bit 0 being x1. Chained, it runs on to the next header, over the n_data_bits scrambled bits that the metadata puts between them. The keys phy, ncb, nsts and scrambler_seed override the settings for one header. The key scrambler_state reports the state after it.

    A header that fails goes to the error port, with the cause under the key "reason".

file_format: 1
