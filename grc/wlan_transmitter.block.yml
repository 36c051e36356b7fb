# SPDX-License-Identifier: GPL-3.0-or-later
id: wlan_transmitter
label: WLAN Transmitter (PDU)
category: '[WLAN]/Transmit and Receive'
flags: [python, cpp]

parameters:
## begin mode parameters
-   id: format
    label: Format
    dtype: enum
    default: ht
    options: [ht, vht, he, eht, non_ht, dsss, dmg, edmg]
    option_labels: [802.11n (HT), 802.11ac (VHT), 802.11ax (HE), 802.11be (EHT), 802.11a/g/p (non-HT),
      802.11b (DSSS), 802.11ad (DMG), 802.11ay (EDMG)]
-   id: mcs
    label: MCS
    dtype: int
    default: '0'
    options: ['0', '1', '2', '3', '4', '5', '6', '7', '8', '9', '10', '11', '12', '13', '14',
      '15', '16', '17', '18', '19', '20', '21', '22', '23', '24', '25', '26', '27', '28', '29',
      '30', '31']
    hide: ${ 'none' if format == 'ht' else 'all' }
-   id: vht_mcs
    label: MCS
    dtype: int
    default: '0'
    options: ['0', '1', '2', '3', '4', '5', '6', '7', '8', '9']
    hide: ${ 'none' if format == 'vht' else 'all' }
-   id: he_mcs
    label: MCS
    dtype: int
    default: '0'
    options: ['0', '1', '2', '3', '4', '5', '6', '7', '8', '9', '10', '11']
    hide: ${ 'none' if format == 'he' else 'all' }
-   id: eht_mcs
    label: MCS
    dtype: int
    default: '0'
    options: ['0', '1', '2', '3', '4', '5', '6', '7', '8', '9', '10', '11', '12', '13', '15']
    hide: ${ 'none' if format == 'eht' else 'all' }
-   id: non_ht_mcs
    label: Rate
    dtype: int
    default: '0'
    options: ['0', '1', '2', '3', '4', '5', '6', '7']
    option_labels: [6 Mb/s, 9 Mb/s, 12 Mb/s, 18 Mb/s, 24 Mb/s, 36 Mb/s, 48 Mb/s, 54 Mb/s]
    hide: ${ 'none' if format == 'non_ht' else 'all' }
-   id: dsss_mcs
    label: Rate
    dtype: int
    default: '0'
    options: ['0', '1', '2', '3']
    option_labels: [1 Mb/s, 2 Mb/s, 5.5 Mb/s, 11 Mb/s]
    hide: ${ 'none' if format == 'dsss' else 'all' }
-   id: dmg_mcs
    label: MCS
    dtype: int
    default: '1'
    options: ['0', '1', '2', '3', '4', '5', '6', '7', '8', '9', '10', '11', '12']
    hide: ${ 'none' if format == 'dmg' else 'all' }
-   id: edmg_mcs
    label: MCS
    dtype: int
    default: '1'
    options: ['1', '2', '3', '4', '5', '6', '7', '8', '9', '10', '11', '12', '13', '14', '15',
      '16', '17', '18', '19', '20', '21']
    hide: ${ 'none' if format == 'edmg' else 'all' }
-   id: bandwidth
    label: Bandwidth (MHz)
    dtype: int
    default: '20'
    options: ['20', '40', '80', '160', '320']
    hide: ${ 'none' if format in ('ht', 'non_ht') else 'all' }
-   id: vht_bandwidth
    label: Bandwidth (MHz)
    dtype: int
    default: '20'
    options: ['20', '40', '80', '160']
    hide: ${ 'none' if format == 'vht' else 'all' }
-   id: he_bandwidth
    label: Bandwidth (MHz)
    dtype: int
    default: '20'
    options: ['20', '40', '80', '160']
    hide: ${ 'none' if format == 'he' else 'all' }
-   id: eht_bandwidth
    label: Bandwidth (MHz)
    dtype: int
    default: '20'
    options: ['20', '40', '80', '160', '320']
    hide: ${ 'none' if format == 'eht' else 'all' }
-   id: coding
    label: Coding
    dtype: string
    default: ldpc
    options: [ldpc, bcc]
    option_labels: [LDPC, BCC]
    hide: ${ 'none' if format in ('ht', 'vht', 'he', 'eht') else 'all' }
-   id: stbc
    label: STBC
    dtype: int
    default: '0'
    hide: ${ ('part' if stbc == 0 else 'none') if format in ('ht', 'vht', 'he') else 'all' }
-   id: short_gi
    label: Short GI
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ ('part' if short_gi == False else 'none') if format in ('ht', 'vht') else 'all' }
-   id: smoothing
    label: Smoothing
    dtype: bool
    default: 'True'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ ('part' if smoothing == True else 'none') if format in ('ht', 'vht') else 'all' }
-   id: aggregation
    label: Aggregation
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ ('part' if aggregation == False else 'none') if format in ('ht', 'vht', 'he', 'eht', 'dmg') else 'all' }
-   id: streams
    label: Streams
    dtype: int
    default: '1'
    hide: ${ ('part' if streams == 1 else 'none') if format in ('vht', 'he', 'eht') else 'all' }
-   id: group_id
    label: Group ID
    dtype: int
    default: '63'
    hide: ${ ('part' if group_id == 63 else 'none') if format == 'vht' else 'all' }
-   id: partial_aid
    label: Partial AID
    dtype: int
    default: '0'
    hide: ${ ('part' if partial_aid == 0 else 'none') if format == 'vht' else 'all' }
-   id: guard_ns
    label: Guard (ns)
    dtype: int
    default: '800'
    options: ['800', '1600', '3200']
    hide: ${ ('part' if guard_ns == 800 else 'none') if format in ('he', 'eht') else 'all' }
-   id: ltf
    label: LTF Size
    dtype: int
    default: '2'
    options: ['1', '2', '4']
    hide: ${ ('part' if ltf == 2 else 'none') if format in ('he', 'eht') else 'all' }
-   id: dcm
    label: DCM
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ ('part' if dcm == False else 'none') if format == 'he' else 'all' }
-   id: extended_range
    label: Extended Range
    dtype: int
    default: '0'
    options: ['0', '242', '106']
    hide: ${ ('part' if extended_range == 0 else 'none') if format == 'he' else 'all' }
-   id: midamble
    label: Midamble Period
    dtype: int
    default: '0'
    options: ['0', '10', '20']
    hide: ${ ('part' if midamble == 0 else 'none') if format == 'he' else 'all' }
-   id: padding_us
    label: Nominal Padding (us)
    dtype: int
    default: '16'
    hide: ${ ('part' if padding_us == 16 else 'none') if format in ('he', 'eht') else 'all' }
-   id: bss_color
    label: BSS Color
    dtype: int
    default: '0'
    hide: ${ ('part' if bss_color == 0 else 'none') if format in ('he', 'eht') else 'all' }
-   id: uplink
    label: Uplink
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ ('part' if uplink == False else 'none') if format in ('he', 'eht') else 'all' }
-   id: guard
    label: Guard
    dtype: string
    default: normal
    options: [short, normal, long]
    option_labels: [Short, Normal, Long]
    hide: ${ ('part' if guard == 'normal' else 'none') if format == 'edmg' else 'all' }
-   id: long_ldpc
    label: Long LDPC
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ ('part' if long_ldpc == False else 'none') if format == 'edmg' else 'all' }
-   id: extended_mcs
    label: Extended MCS
    dtype: int
    default: '0'
    hide: ${ ('part' if extended_mcs == 0 else 'none') if format == 'dmg' else 'all' }
-   id: txop_ps_not_allowed
    label: No TXOP Power Save
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ ('part' if txop_ps_not_allowed == False else 'none') if format == 'vht' else 'all' }
-   id: eof_padding
    label: EOF Padding Given
    dtype: int
    default: '0'
    hide: ${ ('part' if eof_padding == 0 else 'none') if format == 'vht' else 'all' }
-   id: ru_size
    label: RU Size
    dtype: int
    default: '0'
    hide: ${ ('part' if ru_size == 0 else 'none') if format == 'he' else 'all' }
-   id: ru_index
    label: RU Index
    dtype: int
    default: '1'
    hide: ${ ('part' if ru_index == 1 else 'none') if format == 'he' else 'all' }
-   id: sta_id
    label: STA-ID
    dtype: int
    default: '0'
    hide: ${ ('part' if sta_id == 0 else 'none') if format in ('he', 'eht') else 'all' }
-   id: short_preamble
    label: Short Preamble
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ ('part' if short_preamble == False else 'none') if format == 'dsss' else 'all' }
## end mode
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
    ## begin mode antennas
    multiplicity: ${ max(antennas, 1 + (mcs >= 8) + (mcs >= 16) + (mcs >= 24) + stbc if format == 'ht' else stbc + streams if format == 'vht' else stbc + streams if format == 'he' else streams if format == 'eht' else 1) }
    ## end mode
-   domain: message
    id: error
    optional: true

asserts:
## begin mode asserts
- ${ format != 'ht' or 0 <= mcs <= 31 }
- ${ format != 'vht' or 0 <= vht_mcs <= 9 }
- ${ format != 'he' or 0 <= he_mcs <= 11 }
- ${ format != 'eht' or eht_mcs in (0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 15) }
- ${ format != 'non_ht' or 0 <= non_ht_mcs <= 7 }
- ${ format != 'dsss' or 0 <= dsss_mcs <= 3 }
- ${ format != 'dmg' or 0 <= dmg_mcs <= 12 }
- ${ format != 'edmg' or 1 <= edmg_mcs <= 21 }
- ${ format != 'ht' or bandwidth in (20, 40) }
- ${ format != 'non_ht' or bandwidth in (20, 40, 80, 160, 320) }
- ${ format != 'vht' or vht_bandwidth in (20, 40, 80, 160) }
- ${ format != 'he' or he_bandwidth in (20, 40, 80, 160) }
- ${ format != 'eht' or eht_bandwidth in (20, 40, 80, 160, 320) }
- ${ format != 'ht' or coding in ('ldpc', 'bcc') }
- ${ format != 'vht' or coding in ('ldpc', 'bcc') }
- ${ format != 'he' or coding in ('ldpc', 'bcc') }
- ${ format != 'eht' or coding in ('ldpc', 'bcc') }
- ${ format != 'he' or guard_ns in (800, 1600, 3200) }
- ${ format != 'eht' or guard_ns in (800, 1600, 3200) }
- ${ format != 'he' or ltf in (1, 2, 4) }
- ${ format != 'eht' or ltf in (1, 2, 4) }
- ${ format != 'he' or extended_range in (0, 242, 106) }
- ${ format != 'he' or midamble in (0, 10, 20) }
- ${ format != 'edmg' or guard in ('short', 'normal', 'long') }
- ${ format != 'ht' or wlan.Mode('ht', mcs, bandwidth, coding, stbc, short_gi, smoothing, aggregation) }
- "${ format != 'vht' or wlan.Mode('vht', vht_mcs, vht_bandwidth, coding, stbc, short_gi, smoothing, aggregation, streams, group_id, partial_aid, **{'txop_ps_not_allowed': txop_ps_not_allowed, 'eof_padding': eof_padding}) }"
- "${ format != 'he' or wlan.Mode('he', he_mcs, he_bandwidth, coding, stbc, **{'aggregation': aggregation, 'streams': streams, 'guard_ns': guard_ns, 'ltf': ltf, 'dcm': dcm, 'extended_range': extended_range, 'midamble': midamble, 'padding_us': padding_us, 'bss_color': bss_color, 'uplink': uplink, 'ru_size': ru_size, 'ru_index': ru_index, 'sta_id': sta_id}) }"
- "${ format != 'eht' or wlan.Mode('eht', eht_mcs, eht_bandwidth, coding, **{'aggregation': aggregation, 'streams': streams, 'guard_ns': guard_ns, 'ltf': ltf, 'padding_us': padding_us, 'bss_color': bss_color, 'uplink': uplink, 'sta_id': sta_id}) }"
- ${ format != 'non_ht' or wlan.Mode('non_ht', non_ht_mcs, bandwidth) }
- "${ format != 'dsss' or wlan.Mode('dsss', dsss_mcs, **{'short_preamble': short_preamble}) }"
- "${ format != 'dmg' or wlan.Mode('dmg', dmg_mcs, **{'aggregation': aggregation, 'extended_mcs': extended_mcs}) }"
- "${ format != 'edmg' or wlan.Mode('edmg', edmg_mcs, **{'guard': guard, 'long_ldpc': long_ldpc}) }"
## end mode
- ${ 1 <= seed <= (2047 if format == 'eht' else 127) }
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
        wlan.transmitter(\
        ## begin mode argument
        % if format == 'ht':
        wlan.Mode("ht", ${mcs}, ${bandwidth}, ${coding}, ${stbc}, ${short_gi}, ${smoothing}, \
        ${aggregation})\
        % elif format == 'vht':
        wlan.Mode("vht", ${vht_mcs}, ${vht_bandwidth}, ${coding}, ${stbc}, ${short_gi}, \
        ${smoothing}, ${aggregation}, ${streams}, ${group_id}, ${partial_aid}, \
        **{"txop_ps_not_allowed": ${txop_ps_not_allowed}, "eof_padding": ${eof_padding}})\
        % elif format == 'he':
        wlan.Mode("he", ${he_mcs}, ${he_bandwidth}, ${coding}, ${stbc}, **{"aggregation": \
        ${aggregation}, "streams": ${streams}, "guard_ns": ${guard_ns}, "ltf": ${ltf}, \
        "dcm": ${dcm}, "extended_range": ${extended_range}, "midamble": ${midamble}, \
        "padding_us": ${padding_us}, "bss_color": ${bss_color}, "uplink": ${uplink}, \
        "ru_size": ${ru_size}, "ru_index": ${ru_index}, "sta_id": ${sta_id}})\
        % elif format == 'eht':
        wlan.Mode("eht", ${eht_mcs}, ${eht_bandwidth}, ${coding}, **{"aggregation": \
        ${aggregation}, "streams": ${streams}, "guard_ns": ${guard_ns}, "ltf": ${ltf}, \
        "padding_us": ${padding_us}, "bss_color": ${bss_color}, "uplink": ${uplink}, \
        "sta_id": ${sta_id}})\
        % elif format == 'non_ht':
        wlan.Mode("non_ht", ${non_ht_mcs}, ${bandwidth})\
        % elif format == 'dsss':
        wlan.Mode("dsss", ${dsss_mcs}, **{"short_preamble": ${short_preamble}})\
        % elif format == 'dmg':
        wlan.Mode("dmg", ${dmg_mcs}, **{"aggregation": ${aggregation}, "extended_mcs": \
        ${extended_mcs}})\
        % elif format == 'edmg':
        wlan.Mode("edmg", ${edmg_mcs}, **{"guard": ${guard}, "long_ldpc": ${long_ldpc}})\
        % endif
        ## end mode
        , seed=${seed}, advance_seed=${advance_seed}, \
        sample_rate=${sample_rate}, \
        window=${window}, oversample=${oversample}, level=${level}, clamp=${clamp}, \
        lead_in=${lead_in}, tail=${tail}, gap=${gap_code(context)}, stream="${stream}", \
        queue_size=${queue_size})
    callbacks:
    - |-
        set_mode(\
        ## begin mode argument
        % if format == 'ht':
        wlan.Mode("ht", ${mcs}, ${bandwidth}, ${coding}, ${stbc}, ${short_gi}, ${smoothing}, \
        ${aggregation})\
        % elif format == 'vht':
        wlan.Mode("vht", ${vht_mcs}, ${vht_bandwidth}, ${coding}, ${stbc}, ${short_gi}, \
        ${smoothing}, ${aggregation}, ${streams}, ${group_id}, ${partial_aid}, \
        **{"txop_ps_not_allowed": ${txop_ps_not_allowed}, "eof_padding": ${eof_padding}})\
        % elif format == 'he':
        wlan.Mode("he", ${he_mcs}, ${he_bandwidth}, ${coding}, ${stbc}, **{"aggregation": \
        ${aggregation}, "streams": ${streams}, "guard_ns": ${guard_ns}, "ltf": ${ltf}, \
        "dcm": ${dcm}, "extended_range": ${extended_range}, "midamble": ${midamble}, \
        "padding_us": ${padding_us}, "bss_color": ${bss_color}, "uplink": ${uplink}, \
        "ru_size": ${ru_size}, "ru_index": ${ru_index}, "sta_id": ${sta_id}})\
        % elif format == 'eht':
        wlan.Mode("eht", ${eht_mcs}, ${eht_bandwidth}, ${coding}, **{"aggregation": \
        ${aggregation}, "streams": ${streams}, "guard_ns": ${guard_ns}, "ltf": ${ltf}, \
        "padding_us": ${padding_us}, "bss_color": ${bss_color}, "uplink": ${uplink}, \
        "sta_id": ${sta_id}})\
        % elif format == 'non_ht':
        wlan.Mode("non_ht", ${non_ht_mcs}, ${bandwidth})\
        % elif format == 'dsss':
        wlan.Mode("dsss", ${dsss_mcs}, **{"short_preamble": ${short_preamble}})\
        % elif format == 'dmg':
        wlan.Mode("dmg", ${dmg_mcs}, **{"aggregation": ${aggregation}, "extended_mcs": \
        ${extended_mcs}})\
        % elif format == 'edmg':
        wlan.Mode("edmg", ${edmg_mcs}, **{"guard": ${guard}, "long_ldpc": ${long_ldpc}})\
        % endif
        ## end mode
        )
    - set_seed(${seed})
    - set_level(${level})
    - set_sample_rate(${sample_rate})

cpp_templates:
    includes: ['#include <gnuradio/wlan/blocks/transmitter.h>', '#include <gnuradio/wlan/formats/named_mode.h>']
    declarations: wlan::transmitter::sptr ${id};
    make: |-
        <%! from gnuradio.wlan.companion import cpp, cpp_mode %>\
        <%! from gnuradio.wlan.companion.bursts import cpp_gap_code %>\
        this->${id} = wlan::transmitter::make(
            ${cpp_mode(context)},
            ${seed}, ${cpp(advance_seed)},
            { { ${cpp(window)}, ${oversample} }, static_cast<float>(${level}), ${cpp(clamp)},
              ${lead_in}, ${tail}, ${cpp_gap_code(context)},
              wlan::stream_mode::${stream}, ${queue_size},
              ${sample_rate} });
    callbacks:
    - |-
        <%! from gnuradio.wlan.companion import cpp_mode %>\
        set_mode(${cpp_mode(context)})
    - set_seed(${seed})
    - set_level(${level})
    - set_sample_rate(${sample_rate})
    link: ['gnuradio::gnuradio-wlan']
    packages: [gnuradio-wlan]

documentation: |-
    Turns a PSDU (including its FCS) into an 802.11 packet: scrambler, encoder and modulator in one block.

    A metadata key with the name of a mode field, such as format or mcs, overrides that setting for one frame. So does scrambler_seed.

    Min. Antennas: there is an output for each space-time stream. Raise this if some frames override the mode and need more. Unused outputs carry zeros.

    Each burst is tagged with packet_len, tx_sob, tx_eob and its metadata keys, on every output. The key tx_time makes a timed burst on a USRP.

    Output: use Bursts for a USRP or a file, and set the USRP Sink's "TSB tag name" to packet_len. A HackRF sends only whole buffers, so it needs Continuous (zeros while idle) or Padded bursts.

    Level (RMS): the amplitude on each antenna. Peaks are up to 15 dB higher. Clamp I and Q limits them to +-1, beyond which a HackRF wraps around.

    Sample Rate: the radio's rate, 1 to 64 times the bandwidth. Packets are resampled to it. Leave it at 0 to use Oversampling instead.

    Oversampling: a factor of 1, 2 or 4. For 802.11p, send the 20 MHz non-HT waveform with the radio at 10 or 5 MS/s.

    Lead-in and Tail: zero samples before and after each packet, counted in packet_len.

    Gap: the minimum number of zero samples between packets, including lead-in and tail. Use 400 or more ahead of a filter or a channel model, which otherwise holds back the end of the last packet.

    Queue: how many frames may wait to be sent. Any more are rejected.

    Rejected PDUs go to the error port, with the cause in the metadata key "reason".

file_format: 1
