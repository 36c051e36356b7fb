id: wlan_receiver
label: WLAN Receiver
category: '[WLAN]/Transmit and Receive'
flags: [python, cpp]

parameters:
-   id: bandwidth
    label: Bandwidth
    dtype: int
    default: '20'
    options: ['20', '40', '80', '160', '320', '10', '5', '2160']
    option_labels: [20 MHz, 40 MHz, 80 MHz, 160 MHz, 320 MHz, 10 MHz (802.11p), 5 MHz (802.11p), 2160 MHz (802.11ad/ay)]
-   id: frequency
    label: Frequency (Hz)
    dtype: real
    default: '0'
-   id: bad_fcs
    label: Bad FCS
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: [Drop, Deliver]
-   id: constellation
    label: Constellation
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
-   id: split_ampdu
    label: A-MPDUs
    dtype: bool
    default: 'True'
    options: ['True', 'False']
    option_labels: [Frame by frame, Whole]
    hide: part
-   id: max_iterations
    label: LDPC Iterations
    dtype: int
    default: '20'
    hide: part
-   id: metadata
    label: Metadata
    dtype: string
    default: wlan
    options: [wlan, ieee802_11]
    option_labels: [gr-wlan, gr-ieee802-11]
    hide: ${ 'part' if metadata == 'wlan' else 'none' }
-   id: sample_rate
    label: Sample Rate (Hz)
    dtype: real
    default: '0'
    hide: ${ 'none' if sample_rate else 'part' }
-   id: antennas
    label: Antennas
    dtype: int
    default: '1'
-   id: formats
    label: Formats
    dtype: raw
    default: None
    hide: ${ 'none' if formats else 'part' }
-   id: header_only
    label: Headers Without Frames
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: [Drop, Deliver]
    hide: ${ 'none' if header_only else 'part' }
-   id: threads
    label: Threads
    dtype: int
    default: '1'
    options: [1, 2]
    hide: part

inputs:
-   domain: stream
    dtype: complex
    multiplicity: ${ antennas }

outputs:
-   domain: message
    id: out
    optional: true
-   domain: message
    id: constellation
    optional: true
    hide: ${ not constellation }

asserts:
- ${ bandwidth in (5, 10, 20, 40, 80, 160, 320, 2160) }
- ${ bandwidth != 2160 or antennas == 1 }
- ${ frequency >= 0 }
- ${ 1 <= max_iterations <= 10000 }
- ${ metadata in ('wlan', 'ieee802_11') }
- ${ metadata == 'wlan' or split_ampdu and not header_only }
- ${ 1 <= antennas <= 8 }
- ${ formats is None or isinstance(formats, (str, list, tuple)) and len(formats) > 0 }
- ${ sample_rate == 0 or 1 <= sample_rate <= bandwidth * 64e6 }

templates:
    imports: from gnuradio import wlan
    make: |-
        wlan.receiver(bandwidth=${bandwidth}, frequency=${frequency}, bad_fcs=${bad_fcs}, \
        constellation=${constellation}, split_ampdu=${split_ampdu}, \
        max_iterations=${max_iterations}, metadata=${metadata}, sample_rate=${sample_rate}, \
        antennas=${antennas}, formats=${formats}, header_only=${header_only}, threads=${threads})
    callbacks:
    - set_frequency(${frequency})

cpp_templates:
    includes: ['#include <gnuradio/wlan/blocks/receiver.h>']
    declarations: wlan::receiver::sptr ${id};
    make: |-
        <%! from gnuradio.wlan.companion import cpp, cpp_formats %>\
        this->${id} = wlan::receiver::make(
            { ${bandwidth}, ${cpp(bad_fcs)}, ${cpp(constellation)}, ${cpp(split_ampdu)}, ${max_iterations},
              ${antennas}, ${cpp_formats(formats)}, ${cpp(header_only)}, ${threads} },
            ${frequency}, wlan::parse_metadata_form(${cpp(metadata)}), ${sample_rate});
    callbacks:
    - set_frequency(${frequency})
    link: ['gnuradio::gnuradio-wlan']
    packages: [gnuradio-wlan]

documentation: |-
    Finds and decodes 802.11a/b/g/n/ac/ax/be packets in the samples of 1 to 8 antennas, with BCC or LDPC, any guard interval and STBC. The input may have any level and any sample rate. Narrower OFDM packets are received in any subchannel. 802.11b needs a bandwidth of 20 MHz.

    Each frame is output as a PDU with its FCS. The metadata has the mode and scrambler_seed, as the transmitter reads them, and fcs_ok, start, n_samples, rx_time, frequency, power, snr, evm, cfo, iterations, antennas, csi, csi_raw, csi_tones and tone_spacing. The frames of an A-MPDU also have ampdu_index and ampdu_count.

    Frequency: the centre of the channel, for the metadata; 0 if unknown. An rx_freq tag replaces it, and an rx_time tag sets the clock.

    Constellation: the equalised points of each packet that is delivered, for the message port of a QT GUI Constellation Sink.

    Metadata: gr-ieee802-11 strips the FCS and sets that module's keys, so that its MAC blocks can follow.

    Sample Rate: the input's, up to 64 times the bandwidth, or 0 if it equals the bandwidth. An rx_rate tag, as from a USRP Source, replaces it. A rate below 0.9 times the bandwidth means a down-clocked channel, so 10e6 receives 802.11p.

    At 2160 MHz it receives 802.11ad and 802.11ay packets on one antenna, and adds the keys ppdu_index and impulse_response. The usual rate is one sample per chip, 1.76e9. For a time-scaled signal at two samples per chip, set 3.52e9, whatever the radio's rate.

    Antennas: there is one input per antenna. They must share a clock and be aligned in time, as the channels of one radio are. A packet needs at least as many as it has spatial streams. Tags are read from the first input.

    Formats: those to look for, such as ['non_ht', 'ht'], or None for all.

    Headers Without Frames: sounding packets (NDPs), and packets with more streams than antennas, are output as empty PDUs with their mode and channel estimate.

    Threads: with 2, one decodes an OFDM packet while the other searches for the next. The output is the same.

    The method counts() tells how many packets were lost, and why.

file_format: 1
