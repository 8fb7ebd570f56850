# SPDX-License-Identifier: GPL-3.0-or-later
id: dsc_adaptive_transmitter
label: DSC Adaptive Transmitter
category: '[Distributed Coding]/Hybrid ARQ'
flags: [python, cpp]

parameters:
- {id: scheme, label: Scheme, dtype: enum, options: [dsttcm, incremental], option_labels: [DSTTCM, Incremental]}
- {id: frame_bits, label: Frame Bits, dtype: int, default: '12000'}
- {id: patience, label: Patience, dtype: int, default: '1000'}
- {id: in_flight, label: In Flight, dtype: int, default: '2', hide: part}
- {id: timeout, label: Timeout (s), dtype: real, default: '0.05', hide: part}
- {id: probe_interval, label: Probe Interval (s), dtype: real, default: '0.01', hide: part}

inputs:
- {label: bits, domain: stream, dtype: byte}
- {id: feedback, domain: message}
- {id: mode, domain: message, optional: true}

outputs:
- {label: symbols, domain: stream, dtype: complex}

asserts:
- ${ 64 <= frame_bits <= 1000000 }
- ${ 1 <= in_flight <= 128 }
- ${ patience >= 0 }
- ${ 0 <= timeout <= 3600 }
- ${ 0 <= probe_interval <= 3600 }

templates:
  imports: from gnuradio import dsc
  make: |-
    dsc.adaptive_transmitter(frame_bits=${frame_bits}, in_flight=${in_flight}, timeout=${timeout}, probe_interval=${probe_interval}, patience=${patience}, scheme='${scheme}')

cpp_templates:
  includes: ['#include <gnuradio/dsc/adaptive_transmitter.h>']
  declarations: dsc::adaptive_transmitter::sptr ${id};
  make: |-
    <%! from gnuradio.dsc._cpp import cpp %>\
    this->${id} = dsc::adaptive_transmitter::make(${cpp(frame_bits, in_flight, timeout, probe_interval, patience, scheme)});
  link: ['gnuradio::gnuradio-dsc']
  packages: [gnuradio-dsc]

documentation: |-
  Sends each frame in the mode that a DSC Adaptive Receiver asks for, until it is acknowledged. A message on mode overrides those choices until the next, and an empty one hands them back.

  Scheme and Frame Bits: the same as at the receiver.
  Patience: give up after this many transmissions in a row get no frame through. 0 never gives up.
  In Flight: transmissions that may be unanswered. Each timeout allows one more.
  Timeout: how long to wait for feedback before sending anyway.
  Probe Interval: the pause between probes while the receiver asks for no transmission.

file_format: 1
