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
    Decodes an 802.11ay EDMG-Header-A to its 14 octets. It combines all copies and streams, decodes them and checks the HCS. A header that fails the check is rejected.

    The input holds one stream after another, as soft bits (float, positive for 1) or as equalised chips or data tones (complex). The block does not synchronise or equalise.

    Scrambler State: the state of the data scrambler at the start of the header, 1 to 127, with x1 in bit 0.

    State per Header: Chained carries the state over to the next header, skipping the number of scrambled data bits given by the metadata key n_data_bits.

    The metadata keys phy, ncb, nsts and scrambler_seed override the settings for one header. The output key scrambler_state is the state after the header.

    Rejected PDUs go to the error port, with the cause in the metadata key "reason".

file_format: 1
