# SPDX-License-Identifier: GPL-3.0-or-later
id: wlan_edmg_header_encoder
label: WLAN EDMG Header Encoder
category: '[WLAN]'
flags: [python]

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
-   id: output
    label: Output
    dtype: enum
    default: bits
    options: [bits, symbols, samples]
    option_labels: [Coded bits, Chips or data tones, Time-domain samples]
-   id: guards
    label: Guard Chips
    dtype: raw
    default: None
    hide: ${ 'part' if phy == 'sc' and output != 'bits' else 'all' }
-   id: trailing_guard
    label: Trailing Guard
    dtype: raw
    default: 'False'
    options: ['False', 'True']
    option_labels: [None, Like the others]
    hide: ${ 'part' if phy == 'sc' and output != 'bits' else 'all' }
-   id: pilots
    label: Pilots
    dtype: raw
    default: None
    hide: ${ 'part' if phy == 'ofdm' and output == 'samples' else 'all' }
-   id: prefix
    label: Cyclic Prefix
    dtype: enum
    default: '48'
    options: ['48', '96', '192']
    option_labels: [Short (48), Normal (96), Long (192)]
    hide: ${ 'part' if phy == 'ofdm' and output == 'samples' else 'all' }
-   id: stages
    label: Stages in Metadata
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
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

asserts:
- ${ 1 <= scrambler_seed <= 127 }
- ${ 1 <= ncb <= 4 }
- ${ 1 <= nsts <= 8 }
- ${ ncb == 1 or phy == 'sc' or output != 'samples' }

templates:
    imports: from gnuradio import wlan
    make: |-
        wlan.edmg_header_encoder(
            state=${scrambler_seed}, phy='${phy}', ncb=${ncb}, nsts=${nsts}, output='${output}',
            chain=${chain}, stages=${stages},
        % if phy == 'sc' and output != 'bits':
            guards=${guards}, trailing_guard=${trailing_guard},
        % endif
            pilots=${pilots}, prefix=${prefix})
    callbacks:
    - set_state(${scrambler_seed})

documentation: |-
    Encodes EDMG-Header-A for the second and later PPDUs of an 802.11ay A-PPDU, as IEEE 802.11-17/1678r0 defines it. It takes 14 octets, adds the HCS, and sends one PDU that holds the streams in turn.

    Scrambler State: the data scrambler's at the start of the header, 1 to 127, bit 0 being x1. Chained, it runs on to the next header, over the n_data_bits scrambled bits that the metadata puts between them. The keys phy, ncb, nsts and scrambler_seed override the settings for one header. The key scrambler_state reports the state after it.

    Output: packed bits; pi/2-BPSK chips with their guards, or the data tones of two OFDM symbols; or samples, which for OFDM need one channel.

    Guard Chips: None for the built-in Golay sequences, or 64 chips for each bonded channel, before the pi/2 rotation: one row, or a row for each stream. Trailing Guard takes chips too. Pilots: 16 values, or 16 for each symbol; with None the DMG pilots stand in.

    Unconfirmed: whether 802.11ay-2021 kept this procedure; the guards of bonded channels and of streams 5 to 8; the trailing guard's length; the pilots and the prefix.

    No USRP or HackRF reaches the chip rate of 1.76 GHz. The symbols serve simulation, FPGA checks and time-scaled transmission.

    A header that is refused goes to the error port, with the cause under the key "reason".

file_format: 1
