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
    Decodes an LDPC data field to its PSDU. It undoes shortening, puncturing and repetition, decodes and descrambles. The input is a PDU of soft values (floats, positive for 1) with the metadata of the Parameter Calculator.

    It adds the keys ok, scrambler_seed, iterations, codeword_ok and codeword_iterations. A frame that fails to decode is still output, with ok false. The FCS is not checked.

    Max Iterations: decoding stops earlier once all parity checks pass.

    Algorithm: min-sum is fast and accepts soft values at any scale. Sum-product is a slow reference that needs true log-likelihood ratios (LLRs), and is usually run with 50 iterations.

    Rejected PDUs go to the error port, with the cause in the metadata key "reason".

file_format: 1
