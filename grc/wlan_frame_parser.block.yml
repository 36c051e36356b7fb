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
  label: Only to (Address)
  dtype: string
  default: ''
  hide: ${ 'none' if destination else 'part' }
- id: source
  label: Only from (Address)
  dtype: string
  default: ''
  hide: ${ 'none' if source else 'part' }
- id: bssid
  label: Only BSSID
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
  Takes frames from the WLAN Receiver and gives the payloads of the data frames. It undoes the WLAN Frame Builder and the stream Transmitter.

  Connect either output, or both. "bytes" is a stream, for a File Sink, with a packet_len tag on each payload. "out" gives PDUs with the keys destination, source, bssid, sequence, tid and ethertype.

  Output: choose Ethernet frame to feed a TUNTAP PDU block in TAP mode.

  Only to, Only from, Only BSSID: leave these empty to pass every data frame. On the air, set one to keep other networks' frames out. Broadcast and multicast frames pass "Only to".

  Frames without data and encrypted frames are ignored. A damaged frame goes to the error port. Nothing is sent again, so a lost frame leaves a piece out of the stream. The block reports how many when it stops.

file_format: 1
