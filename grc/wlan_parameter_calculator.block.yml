# SPDX-License-Identifier: GPL-3.0-or-later
id: wlan_parameter_calculator
label: WLAN Parameter Calculator
category: '[WLAN]'
flags: [python]

parameters:
-   id: format
    label: Format
    dtype: enum
    default: ht
    options: [ht, non_ht]
    option_labels: [HT-mixed (802.11n), Non-HT (802.11a/g/p)]
-   id: mcs
    label: MCS
    dtype: int
    default: '0'
    options: ['0', '1', '2', '3', '4', '5', '6', '7', '8', '9', '10', '11', '12', '13', '14',
        '15', '16', '17', '18', '19', '20', '21', '22', '23', '24', '25', '26', '27', '28',
        '29', '30', '31']
    hide: ${ 'none' if format == 'ht' else 'all' }
-   id: non_ht_mcs
    label: Rate
    dtype: int
    default: '0'
    options: ['0', '1', '2', '3', '4', '5', '6', '7']
    option_labels: [6 Mb/s, 9 Mb/s, 12 Mb/s, 18 Mb/s, 24 Mb/s, 36 Mb/s, 48 Mb/s, 54 Mb/s]
    hide: ${ 'all' if format == 'ht' else 'none' }
-   id: bandwidth
    label: Bandwidth
    dtype: int
    default: '20'
    options: ['20', '40']
    option_labels: [20 MHz, 40 MHz]
-   id: coding
    label: Coding
    dtype: string
    default: ldpc
    options: [ldpc, bcc]
    option_labels: [LDPC, BCC]
    hide: ${ 'none' if format == 'ht' else 'all' }
-   id: stbc
    label: STBC
    dtype: int
    default: '0'
    options: ['0', '1', '2']
    option_labels: ['Off', One more stream, Two more streams]
    hide: ${ 'part' if format == 'ht' else 'all' }
-   id: short_gi
    label: Guard Interval
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: [Long (800 ns), Short (400 ns)]
    hide: ${ 'part' if format == 'ht' else 'all' }
-   id: smoothing
    label: Smoothing
    dtype: bool
    default: 'True'
    options: ['True', 'False']
    option_labels: [Allowed, Not allowed]
    hide: ${ 'part' if format == 'ht' else 'all' }
-   id: aggregation
    label: PSDU Is an A-MPDU
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ 'part' if format == 'ht' else 'all' }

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
- ${ format != 'ht' or 0 <= mcs <= 31 }
- ${ format == 'ht' or 0 <= non_ht_mcs <= 7 }
- ${ bandwidth in (20, 40) }
- ${ format != 'ht' or coding in ('ldpc', 'bcc') }
- ${ format != 'ht' or stbc == 0 or (stbc == 1 and mcs < 24) or (stbc == 2 and 8 <= mcs < 16) }

templates:
    imports: from gnuradio import wlan
    make: |-
        wlan.parameter_calculator(wlan.Mode("${format}", \
        % if format == 'ht':
        ${mcs}, ${bandwidth}, ${coding}, ${stbc}, ${short_gi}, \
        ${smoothing}, ${aggregation}\
        % else:
        ${non_ht_mcs}, ${bandwidth}\
        % endif
        ))
    callbacks:
    - |-
        set_mode(wlan.Mode("${format}", \
        % if format == 'ht':
        ${mcs}, ${bandwidth}, ${coding}, ${stbc}, ${short_gi}, \
        ${smoothing}, ${aggregation}\
        % else:
        ${non_ht_mcs}, ${bandwidth}\
        % endif
        ))

documentation: |-
    Takes a PSDU, its FCS included, and adds the mode and the coding parameters to its metadata: n_pld, n_cbps, n_avbits and n_sym, and with LDPC also n_cw, l_ldpc, n_shrt, n_punc, n_rep and extra_symbol.

    It heads the chain Parameter Calculator, Scrambler, LDPC or BCC Encoder, OFDM Modulator. The later blocks read what it adds.

    The metadata keys format, mcs, bandwidth, coding, stbc, short_gi, smoothing and aggregation override the settings for one frame.

    A frame that is refused goes to the error port, with the cause under the key "reason".

file_format: 1
