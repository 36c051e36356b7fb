# SPDX-License-Identifier: GPL-3.0-or-later
id: wlan_ofdm_modulator
label: WLAN OFDM Modulator (PDU)
category: '[WLAN]/Transmit and Receive'
flags: [python, cpp]

parameters:
-   id: antennas
    label: Antennas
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
    multiplicity: ${ antennas }
-   domain: message
    id: error
    optional: true

asserts:
- ${ 1 <= antennas <= 8 }
- ${ 0 < level <= 1 }
- ${ oversample in (1, 2, 4) }
- ${ sample_rate == 0 or sample_rate >= 20e6 }
- ${ lead_in >= 0 and tail >= 0 }
- ${ gap >= 0 }
- ${ 1 <= queue_size <= 1048576 }

templates:
    imports: from gnuradio import wlan
    make: |-
        <%! from gnuradio.wlan.companion.bursts import gap_code %>\
        wlan.ofdm_modulator(\
        sample_rate=${sample_rate}, \
        window=${window}, oversample=${oversample}, level=${level}, clamp=${clamp}, \
        lead_in=${lead_in}, tail=${tail}, gap=${gap_code(context)}, stream="${stream}", \
        queue_size=${queue_size})
    callbacks:
    - set_level(${level})
    - set_sample_rate(${sample_rate})

cpp_templates:
    includes: ['#include <gnuradio/wlan/blocks/transmitter.h>']
    declarations: wlan::ofdm_modulator::sptr ${id};
    make: |-
        <%! from gnuradio.wlan.companion import cpp %>\
        <%! from gnuradio.wlan.companion.bursts import cpp_gap_code %>\
        this->${id} = wlan::ofdm_modulator::make(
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
    Modulates coded bits from the LDPC or BCC Encoder into an OFDM packet, with its preamble and signal fields. It takes the mode from the metadata, and needs an antenna for each space-time stream.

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
