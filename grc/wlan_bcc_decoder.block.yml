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
    Turns the soft values of a convolutionally coded data field back into the PSDU: it erases punctures, runs the Viterbi algorithm for each encoder and descrambles. The input is a PDU of floats at any scale, positive for 1, with the metadata of the Parameter Calculator.

    The metadata gains scrambler_seed, and ok, which says only that a seed was found. The convolutional code cannot tell that it failed: check the FCS.

    A frame that is refused goes to the error port, with the cause under the key "reason".

file_format: 1
