# SPDX-License-Identifier: GPL-3.0-or-later
id: wlan_edmg_header_encoder
label: WLAN EDMG Header Encoder (PDU)
category: '[WLAN]/60 GHz'
flags: [python, cpp]

parameters:
-   id: psdu_input
    label: Input PDU
    dtype: enum
    default: 'False'
    options: ['False', 'True']
    option_labels: ['Empty, or 14 octets', The PSDU]
-   id: base_mcs
    label: Base MCS
    dtype: int
    default: '1'
-   id: psdu_length
    label: PSDU Length
    dtype: int
    default: '1000'
    hide: ${ 'all' if psdu_input == 'True' else 'none' }
-   id: bw
    label: Bandwidth Bitmap
    dtype: raw
    default: None
    options: [None]
    option_labels: [Automatic]
    hide: ${ 'part' if bw is None else 'none' }
-   id: n_ss
    label: Spatial Streams
    dtype: raw
    default: None
    options: [None]
    option_labels: [Automatic]
    hide: ${ 'part' if n_ss is None else 'none' }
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
    option_labels: [None, Same as Guard Chips]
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
- {id: primary_channel, label: 'Primary Channel - 1', category: Header, dtype: int, default: '0', hide: part}
- {id: channel_aggregation, label: 'Channel Aggregation', category: Header, dtype: int, default: '0', hide: part}
- {id: long_ldpc, label: 'Long LDPC Codewords', category: Header, dtype: int, default: '0', hide: part}
- {id: stbc, label: 'STBC', category: Header, dtype: int, default: '0', hide: part}
- {id: beamformed, label: 'Beamformed', category: Header, dtype: int, default: '0', hide: part}
- {id: additional_ppdu, label: 'Additional PPDU *', category: Header, dtype: int, default: '0', hide: part}
- {id: tx_chains, label: 'TX Chains', category: Header, dtype: int, default: '0', hide: part}
- {id: differential_mcs_1, label: 'Differential MCS 1 *', category: Modulation, dtype: int, default: '0', hide: part}
- {id: differential_mcs_2, label: 'Differential MCS 2 *', category: Modulation, dtype: int, default: '0', hide: part}
- {id: differential_mcs_3, label: 'Differential MCS 3 *', category: Modulation, dtype: int, default: '0', hide: part}
- {id: differential_mcs_4, label: 'Differential MCS 4 *', category: Modulation, dtype: int, default: '0', hide: part}
- {id: differential_mcs_5, label: 'Differential MCS 5 *', category: Modulation, dtype: int, default: '0', hide: part}
- {id: differential_mcs_6, label: 'Differential MCS 6 *', category: Modulation, dtype: int, default: '0', hide: part}
- {id: differential_mcs_7, label: 'Differential MCS 7 *', category: Modulation, dtype: int, default: '0', hide: part}
- {id: differential_mcs_8, label: 'Differential MCS 8 *', category: Modulation, dtype: int, default: '0', hide: part}
- {id: dcm_bpsk, label: 'DCM BPSK *', category: Modulation, dtype: int, default: '0', hide: part}
- {id: non_uniform_constellation, label: 'Non-uniform Constellation *', category: Modulation, dtype: int, default: '0', hide: part}
- {id: pi2_8psk, label: 'pi/2-8PSK *', category: Modulation, dtype: int, default: '0', hide: part}
- {id: superimposed_code, label: 'Superimposed Code *', category: Modulation, dtype: int, default: '0', hide: part}
- {id: phase_hopping, label: 'Phase Hopping *', category: Modulation, dtype: int, default: '0', hide: part}
- {id: open_loop_precoding, label: 'Open-loop Precoding *', category: Modulation, dtype: int, default: '0', hide: part}
- {id: tone_pairing, label: 'Tone Pairing *', category: Modulation, dtype: int, default: '0', hide: part}
- {id: reserved, label: 'Reserved *', category: Modulation, dtype: int, default: '0', hide: part}
- {id: trn_length, label: 'TRN Length', category: Training, dtype: int, default: '0', hide: part}
- {id: rx_trn_units, label: 'RX TRN Units', category: Training, dtype: int, default: '0', hide: part}
- {id: trn_unit_p, label: 'TRN Unit P', category: Training, dtype: int, default: '0', hide: part}
- {id: trn_unit_m, label: 'TRN Unit M', category: Training, dtype: int, default: '0', hide: part}
- {id: trn_unit_n, label: 'TRN Unit N', category: Training, dtype: int, default: '0', hide: part}
- {id: trn_sequence_length, label: 'TRN Sequence Length', category: Training, dtype: int, default: '0', hide: part}
- {id: trn_rx_pattern, label: 'TRN RX Pattern *', category: Training, dtype: int, default: '0', hide: part}
- {id: beam_tracking_request, label: 'Beam Tracking Request *', category: Training, dtype: int, default: '0', hide: part}
- {id: beam_tracking_type, label: 'Beam Tracking Type *', category: Training, dtype: int, default: '0', hide: part}
- {id: dmg_trn, label: 'DMG TRN *', category: Training, dtype: int, default: '0', hide: part}
- {id: first_path_training, label: 'First Path Training *', category: Training, dtype: int, default: '0', hide: part}
- {id: dual_polarization_training, label: 'Dual Polarization Training *', category: Training, dtype: int, default: '0', hide: part}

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
- ${ 0 <= base_mcs <= 31 }
- ${ 0 <= psdu_length < 2**22 }
- ${ bw is None or 0 <= bw <= 255 }
- ${ n_ss is None or 1 <= n_ss <= 8 }
- ${ 0 <= primary_channel <= 7 }
- ${ 0 <= channel_aggregation <= 1 }
- ${ 0 <= long_ldpc <= 1 }
- ${ 0 <= stbc <= 1 }
- ${ 0 <= beamformed <= 1 }
- ${ 0 <= additional_ppdu <= 1 }
- ${ 0 <= tx_chains <= 7 }
- ${ 0 <= differential_mcs_1 <= 3 }
- ${ 0 <= differential_mcs_2 <= 3 }
- ${ 0 <= differential_mcs_3 <= 3 }
- ${ 0 <= differential_mcs_4 <= 3 }
- ${ 0 <= differential_mcs_5 <= 3 }
- ${ 0 <= differential_mcs_6 <= 3 }
- ${ 0 <= differential_mcs_7 <= 3 }
- ${ 0 <= differential_mcs_8 <= 3 }
- ${ 0 <= dcm_bpsk <= 1 }
- ${ 0 <= non_uniform_constellation <= 1 }
- ${ 0 <= pi2_8psk <= 1 }
- ${ 0 <= superimposed_code <= 1 }
- ${ 0 <= phase_hopping <= 1 }
- ${ 0 <= open_loop_precoding <= 1 }
- ${ 0 <= tone_pairing <= 1 }
- ${ 0 <= reserved <= 127 }
- ${ 0 <= trn_length <= 255 }
- ${ 0 <= rx_trn_units <= 255 }
- ${ 0 <= trn_unit_p <= 3 }
- ${ 0 <= trn_unit_m <= 15 }
- ${ 0 <= trn_unit_n <= 3 }
- ${ 0 <= trn_sequence_length <= 3 }
- ${ 0 <= trn_rx_pattern <= 1 }
- ${ 0 <= beam_tracking_request <= 1 }
- ${ 0 <= beam_tracking_type <= 1 }
- ${ 0 <= dmg_trn <= 1 }
- ${ 0 <= first_path_training <= 1 }
- ${ 0 <= dual_polarization_training <= 1 }

templates:
    imports: from gnuradio import wlan
    make: |-
        <%! from gnuradio.wlan.companion import edmg_fields %>\
        wlan.edmg_header_encoder(
            state=${scrambler_seed}, phy='${phy}', ncb=${ncb}, nsts=${nsts}, output='${output}',
            chain=${chain}, stages=${stages},
        % if phy == 'sc' and output != 'bits':
            guards=${guards}, trailing_guard=${trailing_guard},
        % endif
            pilots=${pilots}, prefix=${prefix}, psdu_input=${psdu_input},
            fields=${edmg_fields(context)})
    callbacks:
    - set_state(${scrambler_seed})
    - |-
        <%! from gnuradio.wlan.companion import edmg_fields %>\
        set_fields(${edmg_fields(context)})

cpp_templates:
    includes: ['#include <gnuradio/wlan/blocks/edmg.h>']
    declarations: wlan::edmg_header_encoder::sptr ${id};
    make: |-
        <%! from gnuradio.wlan.companion import cpp, cpp_edmg_fields, cpp_flat, cpp_rows %>\
        {
            wlan::edmg_encoder_options wlan_options;
            wlan_options.output = wlan::edmg_output::${output};
            wlan_options.chain = ${cpp(chain)};
            wlan_options.stages = ${cpp(stages)};
        % if phy == 'sc' and output != 'bits':
        % if guards() is not None:
            wlan_options.guards.guards = ${cpp_rows(guards)};
        % endif
        % if hasattr(trailing_guard(), '__len__'):
            wlan_options.guards.trailing_guard = true;
            wlan_options.guards.trailing_chips = ${cpp_rows(trailing_guard)};
        % else:
            wlan_options.guards.trailing_guard = ${cpp(trailing_guard)};
        % endif
        % endif
        % if pilots() is not None:
            wlan_options.pilots = ${cpp_flat(pilots)};
        % endif
            wlan_options.prefix = ${prefix};
            wlan_options.fields = ${cpp_edmg_fields(context)};
            wlan_options.psdu_input = ${cpp(psdu_input)};
            this->${id} = wlan::edmg_header_encoder::make(
                ${scrambler_seed}, { wlan::edmg_phy::${phy}, ${ncb}, ${nsts} }, wlan_options);
        }
    callbacks:
    - set_state(${scrambler_seed})
    - |-
        <%! from gnuradio.wlan.companion import cpp_edmg_fields %>\
        set_fields(${cpp_edmg_fields(context)})
    link: ['gnuradio::gnuradio-wlan']
    packages: [gnuradio-wlan]

documentation: |-
    Encodes the EDMG-Header-A of the second and later PPDUs of an 802.11ay A-PPDU, as defined in IEEE 802.11-17/1678r0. Each input PDU gives one header. The output holds one stream after another.

    Input PDU: an empty PDU, such as pmt.cons(pmt.PMT_NIL, pmt.make_u8vector(0, 0)) from a Message Strobe, gives a header with the fields set here. A PDU of 14 octets is encoded as it is. With "The PSDU", the length of each PDU becomes the PSDU Length field.

    Header fields: values are sent as typed, except that Spatial Streams counts from 1. Bandwidth Bitmap has a bit for each 2.16 GHz channel, such as 0b0110. Automatic derives these two from Bonded Channels, Space-Time Streams and STBC. A metadata key such as base_mcs overrides a field for one header; wlan.edmg_field_layout() lists the names. * marks a field whose position is unconfirmed.

    Scrambler State: the state of the data scrambler at the start of the header, 1 to 127, with x1 in bit 0.

    State per Header: Chained carries the state over to the next header, skipping the number of scrambled data bits given by the metadata key n_data_bits.

    The metadata keys phy, ncb, nsts and scrambler_seed override the settings for one header. The output key scrambler_state is the state after the header.

    Output: packed bits, symbols (pi/2-BPSK chips with their guards, or the data tones of two OFDM symbols), or time-domain samples. OFDM samples are available for one channel only.

    Guard Chips: None uses the built-in Golay sequences. Otherwise give 64 chips per bonded channel, before the pi/2 rotation, as one row or a row per stream. Trailing Guard also accepts chips.

    Pilots: 16 values, or 16 per symbol. None uses the DMG pilots.

    Unconfirmed: that 802.11ay-2021 kept this procedure, the guards of bonded channels and of streams 5 to 8, the trailing guard's length, the pilots and the cyclic prefix.

    The chip rate is 1.76 GHz per channel. A USRP X440 samples that fast, but has only 1.6 GHz of bandwidth. Use the output for simulation, FPGA checks or time-scaled transmission.

    Rejected PDUs go to the error port, with the cause in the metadata key "reason".

file_format: 1
