# SPDX-License-Identifier: GPL-3.0-or-later
id: wlan_frame_builder
label: WLAN Frame Builder
category: '[WLAN]/Frames'
flags: [python, cpp]

parameters:
- id: frame_type
  label: Frame
  dtype: enum
  default: data
  options: [data, qos_data, beacon]
  option_labels: [Data, QoS data, Beacon]
- id: ethernet
  label: Input
  dtype: enum
  default: 'False'
  options: ['False', 'True']
  option_labels: [Payload, Ethernet frame (from TAP)]
  hide: ${ 'all' if frame_type == 'beacon' else 'none' if ethernet == 'True' else 'part' }
- id: ssid
  label: SSID
  dtype: string
  default: gr-wlan
  hide: ${ 'none' if frame_type == 'beacon' else 'all' }
- id: channel
  label: Channel
  dtype: int
  default: '6'
  hide: ${ 'none' if frame_type == 'beacon' else 'all' }
- id: band
  label: Band
  dtype: raw
  default: None
  options: [None, '2.4', '4.9', '5', '5.9', '6']
  option_labels: [By channel number, 2.4 GHz, 4.9 GHz, 5 GHz, 5.9 GHz, 6 GHz]
  hide: ${ 'all' if frame_type != 'beacon' else 'none' if band else 'part' }
- id: bandwidth
  label: Network Width (MHz)
  dtype: int
  default: '20'
  options: ['20', '40', '80', '160']
  hide: ${ 'all' if frame_type != 'beacon' else 'part' if bandwidth == 20 else 'none' }
- id: vht
  label: 802.11ac Network
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'part' if frame_type == 'beacon' else 'all' }
- id: interval
  label: Interval (1024 us)
  dtype: int
  default: '100'
  hide: ${ 'part' if frame_type == 'beacon' else 'all' }
- id: basic_rate
  label: Beacon Rate
  dtype: enum
  default: 'True'
  options: ['True', 'False']
  option_labels: [Non-HT 6 Mb/s, The transmitter's mode]
  hide: ${ 'part' if frame_type == 'beacon' else 'all' }
- id: destination
  label: Destination
  dtype: string
  default: 'ff:ff:ff:ff:ff:ff'
  hide: ${ 'all' if frame_type == 'beacon' or ethernet == 'True' else 'none' }
- id: source
  label: Source
  dtype: string
  default: '02:00:00:00:00:01'
  hide: ${ 'all' if frame_type == 'beacon' or ethernet == 'True' else 'part' }
- id: bssid
  label: BSSID
  dtype: string
  default: '02:00:00:00:00:01'
  hide: part
- id: direction
  label: Direction
  dtype: enum
  default: direct
  options: [direct, to_ap, from_ap]
  option_labels: [Station to station, To the access point, From the access point]
  hide: ${ 'all' if frame_type == 'beacon' else 'part' }
- id: sequence
  label: First Sequence Number
  dtype: int
  default: '0'
  hide: part
- id: ethertype
  label: EtherType
  dtype: raw
  default: None
  options: [None, '0x88b5', '0x0800', '0x86dd']
  option_labels: [No LLC/SNAP header, Experimental (0x88b5), IPv4, IPv6]
  hide: ${ 'all' if frame_type == 'beacon' or ethernet == 'True' else 'part' }
- id: tid
  label: TID
  dtype: int
  default: '0'
  hide: ${ 'part' if frame_type == 'qos_data' else 'all' }
- id: aggregate
  label: Frames per A-MPDU
  dtype: int
  default: '1'
  hide: ${ 'all' if frame_type != 'qos_data' else 'none' if aggregate != 1 else 'part' }
- id: min_spacing
  label: Min. Spacing (Octets)
  dtype: int
  default: '0'
  hide: ${ 'part' if frame_type == 'qos_data' and aggregate != 1 else 'all' }
- id: max_length
  label: Max A-MPDU (Octets)
  dtype: int
  default: '65535'
  hide: ${ 'part' if frame_type == 'qos_data' and aggregate != 1 else 'all' }
- id: mode
  label: Transmitter's Mode
  dtype: raw
  default: None
  hide: ${ 'part' if frame_type == 'qos_data' and aggregate != 1 else 'all' }
- id: max_delay
  label: Max Delay (s)
  dtype: real
  default: '0.1'
  hide: ${ 'part' if frame_type == 'qos_data' and aggregate != 1 else 'all' }

inputs:
- {domain: message, id: in}

outputs:
- {domain: message, id: out}
- {domain: message, id: error, optional: true}

asserts:
- ${ len(ssid.encode()) <= 32 }
- ${ 1 <= channel <= 233 if band == 6 else 1 <= channel <= 14 or 32 <= channel <= 196 }
- ${ frame_type != 'beacon' or wlan.channel_frequency(channel, band=band) }
- ${ frame_type != 'beacon' or (bandwidth, vht) == (20, False) or wlan.beacon_frame('', channel, band=band, bandwidth=bandwidth, vht=vht) }
- ${ 1 <= interval <= 65535 }
- ${ 0 <= sequence <= 4095 }
- ${ ethertype is None or 0x0600 <= ethertype <= 0xffff }
- ${ 0 <= tid <= 15 }
- ${ 1 <= aggregate <= 64 }
- ${ 0 <= min_spacing <= 65535 }
- ${ max_length == 0 or 5 <= max_length <= (65535 if mode is None else wlan.mode_formats()[mode.format].max_length) }
- ${ 0 <= max_delay <= 3600 }

templates:
  imports: from gnuradio import wlan
  make: |-
    wlan.frame_builder(
        "${frame_type}",
        bssid=${bssid},
        sequence=${sequence},
    % if frame_type == 'beacon':
        ssid=${ssid},
        channel=${channel},
        band=${band},
        bandwidth=${bandwidth},
        vht=${vht},
        interval=${interval},
        basic_rate=${basic_rate},
    % elif ethernet == 'True':
        direction="${direction}",
        ethernet=True,
    % else:
        destination=${destination},
        source=${source},
        direction="${direction}",
        ethertype=${ethertype},
    % endif
    % if frame_type == 'qos_data':
        tid=${tid},
        aggregate=${aggregate},
        min_spacing=${min_spacing},
        max_length=${max_length},
        max_delay=${max_delay},
        mode=${mode},
    % endif
    )
  callbacks:
  - set_ssid(${ssid})
  - set_channel(${channel})

cpp_templates:
  includes: ['#include <gnuradio/wlan/blocks/frame_builder.h>', '#include <gnuradio/wlan/formats/named_mode.h>']
  declarations: wlan::frame_builder::sptr ${id};
  make: |-
    <%! from gnuradio.wlan.companion import cpp %>\
    {
        wlan::frame_builder_options wlan_options;
        wlan_options.type = wlan::frame_type::${frame_type};
    % if frame_type == 'beacon':
        wlan_options.beacon.bssid = wlan::mac_address::parse(${cpp(bssid)});
        wlan_options.beacon.sequence = ${sequence};
        wlan_options.beacon.ssid = ${cpp(ssid)};
        wlan_options.beacon.channel = ${channel};
        wlan_options.beacon.band = ${cpp(band)};
        wlan_options.beacon.bandwidth = ${bandwidth};
        wlan_options.beacon.vht = ${cpp(vht)};
        wlan_options.beacon.interval = ${interval};
        wlan_options.basic_rate = ${cpp(basic_rate)};
    % else:
        wlan_options.data.bssid = wlan::mac_address::parse(${cpp(bssid)});
        wlan_options.data.sequence = ${sequence};
        wlan_options.data.destination = wlan::mac_address::parse(${cpp(destination)});
        wlan_options.data.source = wlan::mac_address::parse(${cpp(source)});
        wlan_options.data.direction = wlan::frame_direction::${direction};
        wlan_options.${'ethernet = true' if ethernet == 'True' else 'data.ethertype = ' + cpp(ethertype)};
    % endif
    % if frame_type == 'qos_data':
        wlan_options.data.tid = ${tid};
        wlan_options.aggregate = ${aggregate};
        wlan_options.min_spacing = ${min_spacing};
        wlan_options.max_length = ${max_length};
        wlan_options.max_delay = ${max_delay};
        wlan_options.mode = ${cpp(mode)};
    % endif
        this->${id} = wlan::frame_builder::make(wlan_options);
    }
  callbacks:
  - |-
    <%! from gnuradio.wlan.companion import cpp %>\
    set_ssid(${cpp(ssid)})
  - set_channel(${channel})
  link: ['gnuradio::gnuradio-wlan']
  packages: [gnuradio-wlan]

documentation: |-
  Builds an 802.11 frame from each PDU, with a sequence number and an FCS, for the WLAN Transmitter.

  Input: the payload of a data frame is a PDU, or a string such as pmt.intern("hello"). Choose Ethernet frame after a TUNTAP PDU block in TAP mode. The addresses and the EtherType then come from the Ethernet header.

  Beacons: any message triggers one, so use a Message Strobe with a period of 102 ms. Tune the radio to the beacon's channel, with wlan.channel_frequency(channel, band=band).

  Frames per A-MPDU: above 1, QoS data frames are aggregated. An A-MPDU is sent when it is full, when the next frame has another receiver, TID or mode, or after Max Delay (0 means no limit). A-MPDUs keep to HT's limits unless Transmitter's Mode is given, as in wlan.Mode("vht", 7, 80). Each then fits one packet of that mode, and a Longest A-MPDU of 0 fills the packet.

  The metadata keys destination, source, bssid, tid, ssid and sequence override the settings for one frame. The key elements, a u8vector, adds elements to a beacon.

  Rejected PDUs go to the error port, with the cause in the metadata key "reason".

file_format: 1
