# SPDX-License-Identifier: GPL-3.0-or-later
id: wlan_mac_fec_decoder
label: WLAN MAC FEC Decoder
category: '[WLAN]/Frames'
flags: [python, cpp]

parameters:
-   id: precoded
    label: Form
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['Plain', 'Precoded']
-   id: mirrored_crc
    label: CRC Octets
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['As a card sends them', 'Mirrored']
    hide: part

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
    make: wlan.mac_fec_decoder(${precoded}, ${mirrored_crc})

cpp_templates:
    includes: ['#include <gnuradio/wlan/blocks/mac_fec.h>']
    declarations: wlan::mac_fec_decoder::sptr ${id};
    make: |-
        <%! from gnuradio.wlan.companion import cpp %>\
        this->${id} = wlan::mac_fec_decoder::make({ ${cpp(precoded)}, ${cpp(mirrored_crc)} });
    link: ['gnuradio::gnuradio-wlan']
    packages: [gnuradio-wlan]

documentation: |-
    Corrects up to 8 octets in each block of a frame with the MAC-level FEC of the 802.11e draft, and checks the FEC FCS. The output is the frame without parity, padding or FCS. The key "corrected" counts the octets.

    The input ends in its FCS, unless the key crc_included is false. That FCS may be wrong, so a receiver ahead of this block must pass on damaged frames.

    Form: the precoded form survives a receiver that descrambles with the wrong seed. Its structure is inferred from the draft's example.

    CRC Octets: mirrored ones reproduce the draft's example, but a real card rejects that FCS.

    A frame that is beyond repair or has no FEC goes to the error port, with the cause under the key "reason".

file_format: 1
