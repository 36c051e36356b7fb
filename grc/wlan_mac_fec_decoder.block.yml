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
    label: CRC Bit Order
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['Standard', 'Mirrored']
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
    Decodes the MAC-level FEC of the 802.11e draft. It corrects up to 8 octets per block and checks the FEC FCS. The output is the frame without parity, padding or FCS, and the key "corrected" counts the corrected octets. A frame that is beyond repair, or has no FEC, is rejected.

    The input must end in an FCS, unless the key crc_included is false. That FCS may be wrong, so set the Receiver's Bad FCS to Deliver.

    Form: the precoded form survives descrambling with the wrong seed. Its structure is inferred from the draft's example, and is unconfirmed.

    CRC Bit Order: Mirrored reproduces the draft's example, but a real card rejects that FCS.

    Rejected PDUs go to the error port, with the cause in the metadata key "reason".

file_format: 1
