id: wlan_ldpc_decoder
label: WLAN LDPC Decoder (PDU)
category: '[WLAN]/Coding (PDUs)'
flags: [python, cpp]

parameters:
-   id: max_iterations
    label: Max Iterations
    dtype: int
    default: '20'
-   id: algorithm
    label: Algorithm
    dtype: enum
    default: min_sum
    options: [min_sum, sum_product]
    option_labels: [Min-sum (fast), Sum-product (reference)]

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
- ${ 1 <= max_iterations <= 10000 }

templates:
    imports: from gnuradio import wlan
    make: wlan.ldpc_decoder(${max_iterations}, "${algorithm}")

cpp_templates:
    includes: ['#include <gnuradio/wlan/blocks/decoders.h>']
    declarations: wlan::ldpc_decoder::sptr ${id};
    make: |-
        this->${id} = wlan::ldpc_decoder::make(
            { ${max_iterations}, wlan::ldpc_algorithm::${algorithm} });
    link: ['gnuradio::gnuradio-wlan']
    packages: [gnuradio-wlan]

documentation: |-
    Turns the soft values of an LDPC data field back into the PSDU: it restores shortening, erases punctures, adds repetitions together, decodes and descrambles. The input is a PDU of floats, positive for 1, with the metadata of the Parameter Calculator.

    The metadata gains ok, scrambler_seed, iterations, and the vectors codeword_ok and codeword_iterations. A frame that fails to decode still comes out, with ok false. The FCS is not checked.

    Max Iterations: the decoder stops sooner once a codeword is found.

    Algorithm: min-sum takes soft values at any scale. Sum-product is far slower, needs true log-likelihood ratios, and is usually given 50 iterations.

    A frame that is refused goes to the error port, with the cause under the key "reason".

file_format: 1
