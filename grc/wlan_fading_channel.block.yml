# SPDX-License-Identifier: GPL-3.0-or-later
id: wlan_fading_channel
label: WLAN Fading Channel
category: '[WLAN]/Transmit and Receive'
flags: [python, cpp]

parameters:
-   id: model
    label: Model
    dtype: string
    default: tgn_b
    options: [tgn_a, tgn_b, tgn_c, tgn_d, tgn_e, tgn_f, v2v_rural_los, v2v_urban_approaching_los,
        v2v_crossing_nlos, v2v_highway_los, v2v_highway_nlos]
    option_labels: [TGn A (flat), TGn B (15 ns), TGn C (30 ns), TGn D (50 ns), TGn E (100 ns),
        TGn F (150 ns), V2V rural LOS, V2V urban approaching LOS, V2V crossing NLOS,
        V2V highway LOS, V2V highway NLOS]
-   id: sample_rate
    label: Sample Rate (Hz)
    dtype: real
    default: 20e6
-   id: n_tx
    label: TX Antennas
    dtype: int
    default: '1'
-   id: n_rx
    label: RX Antennas
    dtype: int
    default: '1'
-   id: frequency
    label: Frequency (Hz)
    dtype: real
    default: 5.25e9
-   id: speed
    label: Speed (km/h)
    dtype: raw
    default: None
    hide: ${ 'part' if speed is None else 'none' }
-   id: los
    label: Line of Sight
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ 'none' if los or str(model).startswith('tgn') else 'all' }
-   id: reset_tag
    label: New Channel at Tag
    dtype: string
    default: ''
    hide: ${ 'none' if reset_tag else 'part' }
-   id: seed
    label: Seed
    dtype: int
    default: '0'
-   id: bandwidth
    label: Bandwidth (MHz)
    dtype: int
    default: '0'
    hide: ${ 'none' if bandwidth else 'part' }
-   id: mains
    label: Mains Frequency (Hz)
    dtype: real
    default: '0'
    hide: ${ 'none' if mains else 'part' if model in ('tgn_d', 'tgn_e') else 'all' }

inputs:
-   domain: stream
    dtype: complex
    multiplicity: ${ n_tx }

outputs:
-   domain: stream
    dtype: complex
    multiplicity: ${ n_rx }

asserts:
- ${ 1e3 <= sample_rate <= 4e9 }
- ${ 1 <= n_tx <= 8 }
- ${ 1 <= n_rx <= 8 }
- ${ 1e6 <= frequency <= 1e11 }
- ${ speed is None or 0 <= speed <= 2000 }
- ${ not (los and model.endswith('nlos')) }
- ${ seed >= 0 }
- ${ bandwidth in (0, 5, 10, 20, 40, 80, 160, 320) }
- ${ mains == 0 or 0 < mains <= 400 and model in ('tgn_d', 'tgn_e') }

templates:
    imports: from gnuradio import wlan
    make: |-
        wlan.fading_channel(${model}, sample_rate=${sample_rate}, n_tx=${n_tx}, n_rx=${n_rx}, \
        frequency=${frequency}, speed=${speed}, los=${los}, seed=${seed}, \
        bandwidth=${bandwidth}, mains=${mains}, reset_tag=${reset_tag})

cpp_templates:
    includes: ['#include <gnuradio/wlan/blocks/fading_block.h>']
    declarations: wlan::fading_block::sptr ${id};
    make: |-
        <%! from gnuradio.wlan.companion import cpp %>\
        this->${id} = wlan::fading_block::make(
            { ${cpp(model)}, double(${sample_rate}), ${n_tx}, ${n_rx}, double(${frequency}), ${cpp(speed)},
              ${cpp(los)}, std::uint64_t(${seed}), ${bandwidth}, double(${mains}) },
            ${cpp(reset_tag)});
    link: ['gnuradio::gnuradio-wlan']
    packages: [gnuradio-wlan]

documentation: |-
    Applies a standard multipath fading model: TGn A to F (indoor), or one of five vehicle-to-vehicle models for 802.11p. There is an input per transmit antenna and an output per receive antenna, with a mean power gain of 1 between any two. It adds no noise: follow each output with an Add and a Noise Source.

    The channel delays the signal by a few samples. Set the transmitter's Gap to 400 or more, or the end of the last packet is held back. Tags on the first input are copied to every output.

    Frequency: the carrier frequency, used to convert the speed to a Doppler shift.

    Speed: None uses the model's speed, which is 1.2 km/h for TGn. 0 gives a static channel.

    Line of Sight: adds the direct path that TGn has below the breakpoint distance.

    New Channel at Tag: a tag key such as packet_len. Each packet then gets an independent channel, as error-rate measurements need. Leave it empty for one continuous channel.

    Bandwidth: the signal bandwidth if the stream is oversampled, otherwise 0. From 80 MHz up, the extra paths of TGac are added.

    Mains Frequency: 50 or 60 enables the fluorescent-lamp effect of TGn D and E.

file_format: 1
