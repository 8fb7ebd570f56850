# SPDX-License-Identifier: GPL-3.0-or-later
id: dsc_link_sender
label: DSC Link Sender
category: '[Distributed Coding]/Air Link'
flags: [show_id, python, cpp]

parameters:
- {id: packets, label: Data, dtype: enum, options: ['False', 'True'], option_labels: [Stream of bits, Packets]}
- id: scheme
  label: Scheme
  dtype: string
  default: ''
  options: ['', incremental, dsttcm]
  option_labels: [As the receiver asks, Incremental, DSTTCM]
- {id: max_delay, label: Max Delay (s), dtype: real, default: '0.1'}
- {id: address, label: Address, dtype: int, default: '1', hide: part}
- {id: sample_rate, label: Sample Rate (Hz), dtype: real, default: 1e6}
- {id: timeout, label: Timeout (s), dtype: real, default: '60', hide: part}
- {id: sps, label: Samples/Symbol, dtype: real, default: '2', hide: part}
- {id: amplitude, label: Amplitude, dtype: real, default: '0.8', hide: part}
- {id: symbol_rate, label: Symbol Rate (Hz), dtype: real, default: '0', hide: part}
- {id: length_tag, label: Length Tag Name, dtype: string, default: '', hide: part}
- {id: key, label: Key, dtype: string, default: '', hide: part}

inputs:
- {label: heard, domain: stream, dtype: complex}
- {label: bits, domain: stream, dtype: byte, hide: "${ packets == 'True' }"}
- {id: pdus, domain: message, optional: true, hide: "${ packets != 'True' }"}

outputs:
- {label: bursts, domain: stream, dtype: complex}

asserts:
- ${ 0 <= max_delay <= 3600 }
- ${ 1 <= address <= 16 }
- ${ sample_rate > 0 }
- ${ timeout > 0 }
- ${ 1.35 <= (sample_rate / symbol_rate if symbol_rate else sps) <= 256 }
- ${ 0 < amplitude <= 1 }

templates:
  imports: from gnuradio import dsc
  make: |-
    dsc.link_sender(packets=${packets}, scheme=${scheme}, max_delay=${max_delay}, key=${key}, sample_rate=${sample_rate}, timeout=${timeout}, sps=${sps}, amplitude=${amplitude}, symbol_rate=${symbol_rate}, length_tag=${length_tag}, address=${address})

cpp_templates:
  includes: ['#include <gnuradio/dsc/link_sender.h>']
  declarations: dsc::link_sender::sptr ${id};
  make: |-
    <%! from gnuradio.dsc._cpp import cpp %>\
    this->${id} = dsc::link_sender::make(${cpp(packets, scheme, max_delay)}, {${cpp(key, sample_rate, timeout, sps, amplitude, symbol_rate, length_tag)}}, ${cpp(address)});
  link: ['gnuradio::gnuradio-dsc']
  packages: [gnuradio-dsc]

documentation: |-
  Sends your bits or packets to a DSC Link Receiver, which asks only for what its side information lacks. Wire it between a USRP Source and a USRP Sink, or to one port of a DSC Air Emulator.

  bits: one in each byte, as Unpack K Bits gives them. A finite source ends both blocks once all is acknowledged.
  pdus: vectors of up to 1 MiB of bytes, with any metadata.

  Scheme: the incremental code, unless this or the receiver names another.
  Max Delay: how long data may wait for more to share its frames. A lone packet does not wait.
  Address: among the senders of one receiver.
  Timeout: how long it waits without hearing the other end.
  Symbol Rate: in place of Samples/Symbol, for any sample rate. 0 leaves it out.
  Length Tag Name: for a Soapy Sink, the same as its own.
  Key: the same at both ends. Empty is this user's, which gr_dsc key prints and sets; none is an open link. A key that is typed here is saved in the flowgraph's file.

file_format: 1
