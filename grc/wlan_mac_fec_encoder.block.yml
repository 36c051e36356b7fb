# SPDX-License-Identifier: GPL-3.0-or-later
id: wlan_mac_fec_encoder
label: WLAN MAC FEC Encoder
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
-   id: set_fec_bit
    label: If FEC Bit Is Clear
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: [Reject the frame, Set the bit]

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
    make: wlan.mac_fec_encoder(${precoded}, ${mirrored_crc}, ${set_fec_bit})

cpp_templates:
    includes: ['#include <gnuradio/wlan/blocks/mac_fec.h>']
    declarations: wlan::mac_fec_encoder::sptr ${id};
    make: |-
        <%! from gnuradio.wlan.companion import cpp %>\
        this->${id} = wlan::mac_fec_encoder::make(
            { ${cpp(precoded)}, ${cpp(mirrored_crc)} }, ${cpp(set_fec_bit)});
    link: ['gnuradio::gnuradio-wlan']
    packages: [gnuradio-wlan]

documentation: |-
    Adds the MAC-level FEC of the 802.11e draft: 16 Reed-Solomon parity octets for the header, and for every 208 octets of the body. The output is a PSDU with its FCS.

    The input is a QoS Data frame without its FCS, or with it if the key crc_included is true.

    If FEC Bit Is Clear: the FEC bit is bit 15 of Frame Control. After the Frame Builder, choose "Set the bit".

    Form: the precoded form survives descrambling with the wrong seed. Its structure is inferred from the draft's example, and is unconfirmed.

    CRC Bit Order: Mirrored reproduces the draft's example, but a real card rejects that FCS.

    Rejected PDUs go to the error port, with the cause in the metadata key "reason".

file_format: 1
