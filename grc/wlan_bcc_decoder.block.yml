id: wlan_bcc_decoder
label: WLAN BCC Decoder (PDU)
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
    make: wlan.bcc_decoder()

cpp_templates:
    includes: ['#include <gnuradio/wlan/blocks/decoders.h>']
    declarations: wlan::bcc_decoder::sptr ${id};
    make: this->${id} = wlan::bcc_decoder::make();
    link: ['gnuradio::gnuradio-wlan']
    packages: [gnuradio-wlan]

documentation: |-
    Decodes a convolutionally coded data field to its PSDU: depuncturing, Viterbi decoding and descrambling. The input is a PDU of soft values (floats at any scale, positive for 1) with the metadata of the Parameter Calculator.

    It adds the keys scrambler_seed and ok. Here ok only means that a seed was found. The convolutional code cannot detect a decoding failure, so check the FCS.

    Rejected PDUs go to the error port, with the cause in the metadata key "reason".

file_format: 1
