# SPDX-License-Identifier: GPL-3.0-or-later
id: wlan_frame_parser
label: WLAN Frame Parser
category: '[WLAN]/Frames'
flags: [python, cpp]

parameters:
- id: output
  label: Output
  dtype: enum
  default: payload
  options: [payload, body, ethernet]
  option_labels: [Payload, Frame body (with LLC/SNAP), Ethernet frame (for TAP)]
- id: destination
  label: Destination Filter
  dtype: string
  default: ''
  hide: ${ 'none' if destination else 'part' }
- id: source
  label: Source Filter
  dtype: string
  default: ''
  hide: ${ 'none' if source else 'part' }
- id: bssid
  label: BSSID Filter
  dtype: string
  default: ''
  hide: ${ 'none' if bssid else 'part' }

inputs:
- {domain: message, id: in}

outputs:
- {domain: stream, label: bytes, dtype: byte, optional: true}
- {domain: message, id: out, optional: true}
- {domain: message, id: error, optional: true}

templates:
  imports: from gnuradio import wlan
  make: wlan.frame_parser("${output}", ${destination}, ${source}, ${bssid})

cpp_templates:
  includes: ['#include <gnuradio/wlan/blocks/frame_parser.h>']
  declarations: wlan::frame_parser::sptr ${id};
  make: |-
    <%! from gnuradio.wlan.companion import cpp %>\
    this->${id} = wlan::frame_parser::make({
        wlan::parser_output::${output},
        wlan::parse_address_filter(${cpp(destination)}, "destination"),
        wlan::parse_address_filter(${cpp(source)}, "source"),
        wlan::parse_address_filter(${cpp(bssid)}, "bssid") });
  link: ['gnuradio::gnuradio-wlan']
  packages: [gnuradio-wlan]

documentation: |-
    Extracts the payloads of data frames from the WLAN Receiver. It is the counterpart of the Frame Builder and of the stream Transmitter.

    Connect either output, or both. "bytes" is a stream, as for a File Sink, with a packet_len tag on each payload. "out" gives PDUs with the keys destination, source, bssid, sequence, tid and ethertype.

    Output: Payload removes the LLC/SNAP header, and Frame body keeps it. Choose Ethernet frame to feed a TUNTAP PDU block in TAP mode.

    Filters: leave them empty to pass every data frame. On the air, set one to keep other networks out. Broadcast and multicast frames always pass the Destination Filter.

    Encrypted frames and frames without data are ignored. Damaged frames go to the error port. There is no retransmission, so a lost frame leaves a gap in the byte stream. The block logs the number of lost frames when it stops.

file_format: 1
