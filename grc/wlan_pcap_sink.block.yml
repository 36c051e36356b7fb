# SPDX-License-Identifier: GPL-3.0-or-later
id: wlan_pcap_sink
label: WLAN PCAP Sink
category: '[WLAN]/Frames'
flags: [python, cpp]

parameters:
-   id: path
    label: File or Pipe
    dtype: file_save
    default: wlan.pcap
-   id: wall_clock
    label: Timestamps
    dtype: enum
    default: 'False'
    options: ['False', 'True']
    option_labels: [As received, From the computer's clock]

inputs:
-   domain: message
    id: in

outputs:
-   domain: message
    id: error
    optional: true

asserts:
- ${ len(path) > 0 }

templates:
    imports: from gnuradio import wlan
    make: wlan.pcap_sink(path=${path}, wall_clock=${wall_clock})

cpp_templates:
    includes: ['#include <gnuradio/wlan/blocks/pcap_sink.h>']
    declarations: wlan::pcap_sink::sptr ${id};
    make: |-
        <%! from gnuradio.wlan.companion import cpp %>\
        this->${id} = wlan::pcap_sink::make(${cpp(path)}, ${cpp(wall_clock)});
    link: ['gnuradio::gnuradio-wlan']
    packages: [gnuradio-wlan]

documentation: |-
    Writes frames to a pcap file for Wireshark. The radiotap headers give the frequency, rate or MCS, coding, guard interval, STBC, SNR and FCS status from the receiver's metadata.

    File or Pipe: an existing file is overwritten. It is flushed after every frame. For a live view, run "mkfifo /tmp/wlan.pcap" and "wireshark -k -i /tmp/wlan.pcap". The flowgraph never waits for Wireshark, which you can start and stop at any time.

    Timestamps: "As received" writes each frame's rx_time. "From the computer's clock" shifts these so that the first frame has the time of day. Use that with a radio, whose clock usually starts at 0.

    A frame that cannot be written, as on a full disk, is logged and goes to the error port.

file_format: 1
