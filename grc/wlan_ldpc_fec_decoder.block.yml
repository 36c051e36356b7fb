id: wlan_ldpc_fec_decoder
label: WLAN LDPC Decoder Definition
category: '[WLAN]/Variables'
flags: [show_id, python]

parameters:
-   id: ndim
    label: Parallelism
    dtype: enum
    default: '0'
    options: ['0', '1', '2']
-   id: dim1
    label: Dimension 1
    dtype: int
    default: '1'
    hide: ${ 'none' if int(ndim) >= 1 else 'all' }
-   id: dim2
    label: Dimension 2
    dtype: int
    default: '1'
    hide: ${ 'none' if int(ndim) >= 2 else 'all' }
-   id: family
    label: Code
    dtype: enum
    default: ht
    options: [ht, dmg, prototype]
    option_labels: [HT (802.11n), DMG (802.11ad/ay), Prototype matrix]
-   id: ht_n
    label: Length
    dtype: enum
    default: '1944'
    options: ['648', '1296', '1944']
    hide: ${ 'none' if family == 'ht' else 'all' }
-   id: ht_rate
    label: Rate
    dtype: enum
    default: 1/2
    options: [1/2, 2/3, 3/4, 5/6]
    hide: ${ 'none' if family == 'ht' else 'all' }
-   id: dmg_n
    label: Length
    dtype: enum
    default: '672'
    options: ['672', '1344']
    hide: ${ 'none' if family == 'dmg' else 'all' }
-   id: dmg_rate
    label: Rate
    dtype: enum
    default: 1/2
    options: [1/2, 5/8, 3/4, 13/16]
    hide: ${ 'none' if family == 'dmg' else 'all' }
-   id: matrix
    label: Matrix
    dtype: raw
    default: '[[0, 1, 2, 1, 0, -1], [3, 0, 5, 0, 0, 0], [4, 6, 0, 1, -1, 0]]'
    hide: ${ 'part' if family == 'prototype' else 'all' }
-   id: z
    label: Z
    dtype: int
    default: '8'
    hide: ${ 'none' if family == 'prototype' else 'all' }
-   id: max_iterations
    label: Max Iterations
    dtype: int
    default: '20'
-   id: algorithm
    label: Algorithm
    dtype: enum
    default: min_sum
    options: [min_sum, sum_product]
    option_labels: [Min-sum (any scale), Sum-product (needs LLRs)]
    hide: part

# What the editor sees. The program makes a separate object for each entry.
value: |-
    ${ (lambda one, rows, columns: [one, [one] * rows, [[one] * columns] * rows])(
        wlan.ldpc_fec_decoder(
            wlan.LdpcCode.ht(int(ht_n), ht_rate) if family == 'ht' else
            wlan.LdpcCode.dmg(int(dmg_n), dmg_rate) if family == 'dmg' else
            wlan.LdpcCode.from_prototype(matrix, z)),
        dim1, dim2)[int(ndim)] }

asserts:
- ${ dim1 >= 1 and dim2 >= 1 }
- ${ 1 <= z <= 1024 }
- ${ 1 <= max_iterations <= 10000 }

templates:
    imports: from gnuradio import wlan
    var_make: |-
        <%
            code = {
                'ht': 'ht(%s, "%s")' % (ht_n, ht_rate),
                'dmg': 'dmg(%s, "%s")' % (dmg_n, dmg_rate),
                'prototype': 'from_prototype(%s, %s)' % (matrix, z),
            }[str(family)]
            made = 'wlan.ldpc_fec_decoder(wlan.LdpcCode.%s, %s, "%s")' % (code, max_iterations, algorithm)
            for size in reversed([dim1, dim2][:int(ndim)]):
                made = '[%s for _ in range(%s)]' % (made, size)
        %>\
        self.${id} = ${id} = ${made}

documentation: |-
    A decoder object for the stock FEC blocks, such as FEC Extended Decoder and BER Curve Gen. It decodes n soft values (floats, positive for 1) to k unpacked bits. If decoding fails, the output is the best guess.

    Algorithm: min-sum is fast and accepts soft values at any scale. Sum-product is a slow reference that needs true log-likelihood ratios (LLRs), and is usually run with 50 iterations.

    BER Curve Gen. does not give LLRs, so use min-sum with it.

    Parallelism: 0 makes one object, 1 a list and 2 a list of lists. BER Curve Gen. needs 1 or 2, with Dimension 1 set to the number of Es/N0 points.

    Matrix: your own quasi-cyclic code, as rows of cyclic shifts. Use -1 for a zero block, and put the parity columns last. Z is the block size.

    A frame or tagged packet must be exactly one codeword. Leave the puncture pattern at '11'. For whole 802.11 frames, use WLAN LDPC Decoder (PDU).

file_format: 1
