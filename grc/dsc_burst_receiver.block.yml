# SPDX-License-Identifier: GPL-3.0-or-later
id: dsc_burst_receiver
label: DSC Burst Receiver
category: '[Distributed Coding]/Modem'
flags: [python, cpp]

parameters:
- {id: sps, label: Samples/Symbol, dtype: int, default: '2',
   hide: "${ 'all' if symbol_rate else 'none' }"}
- {id: stop_at_end, label: Stop at End, dtype: bool, default: 'True'}
- {id: sample_rate, label: Sample Rate (Hz), dtype: real, default: '0', hide: part}
- {id: symbol_rate, label: Symbol Rate (Hz), dtype: real, default: '0',
   hide: "${ 'none' if symbol_rate else 'part' }"}

inputs:
- {label: samples, domain: stream, dtype: complex}

outputs:
- {label: symbols, domain: stream, dtype: complex, optional: true}
- {label: gains, domain: stream, dtype: complex, optional: true}
- {id: feedback, domain: message, optional: true}

asserts:
- ${ 2 <= sps <= 8 }
- ${ symbol_rate == 0 or 1.35 <= sample_rate / symbol_rate <= 256 }

templates:
  imports: from gnuradio import dsc
  make: dsc.burst_receiver(sps=${sps}, stop_at_end=${stop_at_end}, sample_rate=${sample_rate}, symbol_rate=${symbol_rate})

cpp_templates:
  includes: ['#include <gnuradio/dsc/burst_receiver.h>']
  declarations: dsc::burst_receiver::sptr ${id};
  make: |-
    <%! from gnuradio.dsc._cpp import cpp %>\
    this->${id} = dsc::burst_receiver::make(${cpp(sample_rate) + ' / double(' + cpp(symbol_rate) + ')' if symbol_rate() else cpp(sps)}, ${cpp(stop_at_end)});
  link: ['gnuradio::gnuradio-dsc']
  packages: [gnuradio-dsc]

documentation: |-
  Finds bursts at any level, and recovers carrier, clock, echoes and gains. Wire symbols and gains to a DSC Joint Decoder, or to a DSC Adaptive Receiver, which takes each frame's mode from its header.

  Stop at End: finish when the transmitter says that it has.
  Sample Rate and Symbol Rate: in place of Samples/Symbol, for any ratio from 1.35 to 256. 0 leaves them out.

file_format: 1
