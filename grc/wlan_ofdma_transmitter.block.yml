# SPDX-License-Identifier: GPL-3.0-or-later
id: wlan_ofdma_transmitter
label: WLAN OFDMA Transmitter (PDU)
category: '[WLAN]/Transmit and Receive'
flags: [python, cpp]

parameters:
-   id: bandwidth
    label: Bandwidth (MHz)
    dtype: int
    default: '20'
    options: ['20', '40', '80', '160']
-   id: allocation
    label: RU Allocation
    dtype: int_vector
    default: '[128]'
-   id: sta_ids
    label: STA-IDs
    dtype: int_vector
    default: '[1, 2, 3]'
-   id: mcs
    label: MCS
    dtype: int
    default: '0'
    options: ['0', '1', '2', '3', '4', '5', '6', '7', '8', '9', '10', '11']
-   id: coding
    label: Coding
    dtype: string
    default: 'ldpc'
    options: ['ldpc', 'bcc']
    option_labels: ['LDPC', 'BCC']
-   id: training
    label: LTF and Guard
    dtype: enum
    default: '2x800'
    options: ['2x800', '2x1600', '4x800', '4x3200']
    option_labels: ['2x, 0.8 us', '2x, 1.6 us', '4x, 0.8 us', '4x, 3.2 us']
    hide: part
    option_attributes:
        ltf: [2, 2, 4, 4]
        guard_ns: [800, 1600, 800, 3200]
-   id: stbc
    label: STBC
    dtype: int
    default: '0'
    options: ['0', '1']
    hide: part
-   id: midamble
    label: Midamble Period
    dtype: int
    default: '0'
    options: ['0', '10', '20']
    hide: part
-   id: padding_us
    label: Nominal Padding (us)
    dtype: int
    default: '16'
    options: ['0', '8', '16']
    hide: part
-   id: bss_color
    label: BSS Color
    dtype: int
    default: '0'
    hide: part
-   id: sig_b_mcs
    label: HE-SIG-B MCS
    dtype: int
    default: '0'
    options: ['0', '1', '2', '3', '4', '5']
    hide: part
-   id: seed
    label: Scrambler Seed
    dtype: int
    default: '93'
-   id: advance_seed
    label: Seed per Frame
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: [Fixed, Advancing]
-   id: antennas
    label: Min. Antennas
    dtype: int
    default: '1'
    options: ['1', '2', '3', '4']
    hide: part
-   id: stream
    label: Output
    dtype: enum
    default: burst
    options: [burst, continuous, padded]
    option_labels: ['Bursts (USRP, file)', Continuous (HackRF), Padded bursts (HackRF)]
-   id: level
    label: Level (RMS)
    category: Burst
    dtype: real
    default: '0.18'
-   id: clamp
    label: Clamp I and Q
    category: Burst
    dtype: bool
    default: 'True'
    options: ['True', 'False']
    option_labels: ['Yes', 'No']
    hide: part
-   id: window
    label: Window
    category: Burst
    dtype: bool
    default: 'True'
    options: ['True', 'False']
    option_labels: ['Yes', 'No']
    hide: part
-   id: sample_rate
    label: Sample Rate (Hz)
    category: Burst
    dtype: real
    default: '0'
    hide: ${ 'none' if sample_rate else 'part' }
-   id: oversample
    label: Oversampling
    category: Burst
    dtype: int
    default: '1'
    options: ['1', '2', '4']
    hide: ${ 'all' if sample_rate else 'part' if oversample == 1 else 'none' }
-   id: lead_in
    label: Lead-in (Samples)
    category: Burst
    dtype: int
    default: '0'
    hide: ${ 'none' if lead_in else 'part' }
-   id: tail
    label: Tail (Samples)
    category: Burst
    dtype: int
    default: '0'
    hide: ${ 'none' if tail else 'part' }
-   id: gap
    label: Gap (Samples)
    category: Burst
    dtype: int
    default: '400'
    hide: ${ 'all' if stream == 'padded' else 'none' }
-   id: queue_size
    label: Queue (Frames)
    category: Burst
    dtype: int
    default: '32768'
    hide: part

inputs:
-   domain: message
    id: in

outputs:
-   domain: stream
    dtype: complex
    multiplicity: ${ max(antennas, 1 + stbc) }
-   domain: message
    id: error
    optional: true

asserts:
- ${ len(allocation) in (1, bandwidth // 20) }
- ${ wlan.resource_units(list(allocation), bandwidth, len(sta_ids)) }
- ${ len(set(sta_ids) - {2046}) == len(sta_ids) - list(sta_ids).count(2046) }
- ${ 0 <= bss_color <= 63 }
- ${ 1 <= seed <= 127 }
- ${ 1 <= antennas <= 8 }
- ${ 0 < level <= 1 }
- ${ oversample in (1, 2, 4) }
- ${ sample_rate == 0 or sample_rate >= bandwidth * 1e6 }
- ${ lead_in >= 0 and tail >= 0 }
- ${ gap >= 0 }
- ${ 1 <= queue_size <= 1048576 }

templates:
    imports: from gnuradio import wlan
    make: |-
        <%! from gnuradio.wlan.companion.bursts import gap_code %>\
        wlan.ofdma_transmitter(wlan.Mode("he", ${mcs}, ${bandwidth}, ${coding}, ${stbc}, \
        ltf=${training.ltf}, guard_ns=${training.guard_ns}, midamble=${midamble}, \
        padding_us=${padding_us}, bss_color=${bss_color}), ${allocation}, ${sta_ids}, \
        seed=${seed}, advance_seed=${advance_seed}, sig_b_mcs=${sig_b_mcs}, \
        sample_rate=${sample_rate}, \
        window=${window}, oversample=${oversample}, level=${level}, clamp=${clamp}, \
        lead_in=${lead_in}, tail=${tail}, gap=${gap_code(context)}, stream="${stream}", \
        queue_size=${queue_size})
    callbacks:
    - set_level(${level})
    - set_sample_rate(${sample_rate})

cpp_templates:
    includes: ['#include <gnuradio/wlan/blocks/ofdma_transmitter.h>']
    declarations: wlan::ofdma_transmitter::sptr ${id};
    make: |-
        <%! from gnuradio.wlan.companion import cpp %>\
        <%! from gnuradio.wlan.companion.bursts import cpp_gap_code %>\
        wlan::phy_mode ${id}_mode{ wlan::ppdu_format::he, ${mcs}, ${bandwidth},
            wlan::parse_coding(${cpp(coding)}), ${stbc} };
        ${id}_mode.ltf = ${training.ltf};
        ${id}_mode.guard_ns = ${training.guard_ns};
        ${id}_mode.midamble = ${midamble};
        ${id}_mode.padding_us = ${padding_us};
        ${id}_mode.bss_color = ${bss_color};
        this->${id} = wlan::ofdma_transmitter::make(
            ${id}_mode,
            { std::vector<int>{ ${str(allocation).strip('[]()')} }, ${sig_b_mcs} },
            std::vector<int>{ ${str(sta_ids).strip('[]()')} },
            ${seed}, ${cpp(advance_seed)},
            { { ${cpp(window)}, ${oversample} }, static_cast<float>(${level}), ${cpp(clamp)},
              ${lead_in}, ${tail}, ${cpp_gap_code(context)},
              wlan::stream_mode::${stream}, ${queue_size},
              ${sample_rate} });
    callbacks:
    - set_level(${level})
    - set_sample_rate(${sample_rate})
    link: ['gnuradio::gnuradio-wlan']
    packages: [gnuradio-wlan]

documentation: |-
    Joins the PSDUs of several users into 802.11ax OFDMA packets. Each PDU names its user with the metadata key sta_id, and may have its own mcs, streams, coding, dcm, aggregation and scrambler_seed.

    RU Allocation: the code of HE-SIG-B for each 20 MHz, lowest first, or one code for them all. 0 is nine resource units of 26 tones, 15 is 52+52+26+52+52, 112 is four of 52, 128 is 106+26+106, 96 is two of 106, and 192 is one of 242.

    STA-IDs: the user of each resource unit, lowest first. 2046 leaves a unit empty.

    A packet is sent when it has a frame for every user. It is sent early, with some resource units empty, if a user's second frame arrives, if a frame has the key last_user set, or if the input ends.

    The burst settings and the tags are those of the WLAN Transmitter.

    Rejected PDUs go to the error port, with the cause in the metadata key "reason".

file_format: 1
