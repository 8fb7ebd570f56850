# SPDX-License-Identifier: GPL-3.0-or-later
id: dsc_sample_receiver
label: DSC Sample Receiver
category: '[Distributed Coding]/Hybrid ARQ'
flags: [python, cpp]

parameters:
- {id: width, label: Width, dtype: int, default: '400'}
- {id: height, label: Height, dtype: int, default: '300'}
- {id: channels, label: Channels, dtype: int, default: '1'}
- id: sample_type
  label: Sample Type
  dtype: enum
  options: [uint8, int8, uint16, int16]
  option_attributes:
    type: [byte, byte, short, short]
- {id: frame_bits, label: Frame Bits, dtype: int, default: '12000'}
- {id: scheme, label: Scheme, dtype: enum, options: [incremental, dsttcm], option_labels: [Incremental, DSTTCM]}
- id: modulation
  label: Modulation
  dtype: raw
  default: None
  options: [None, "'bpsk'", "'qpsk'", "'8psk'", "'16qam'", "'32qam'", "'64qam'",
            "'256qam'", "'1024qam'", "'shaped-16qam'", "'shaped-64qam'", "'shaped-256qam'",
            "'shaped-1024qam'"]
  option_labels: [Adapt, BPSK, QPSK, 8PSK, 16QAM, 32QAM, 64QAM, 256QAM, 1024QAM,
                  Shaped 16QAM, Shaped 64QAM, Shaped 256QAM, Shaped 1024QAM]
  hide: ${ 'part' if scheme == 'incremental' else 'all' }
- {id: fixed_point, label: Fixed Point, dtype: bool, default: 'True', hide: part}

inputs:
- {label: symbols, domain: stream, dtype: complex}
- {label: side, domain: stream, dtype: '${ sample_type.type }'}
- {label: gains, domain: stream, dtype: complex, optional: true}

outputs:
- {label: samples, domain: stream, dtype: '${ sample_type.type }'}
- {id: feedback, domain: message, optional: true}
- {id: report, domain: message, optional: true}

asserts:
- ${ width >= 1 and height >= 1 }
- ${ 1 <= channels <= 16 }
- ${ width * height * channels <= 67108864 }
- ${ 64 <= frame_bits <= 1000000 }
- ${ modulation is None or isinstance(modulation, str) }

templates:
  imports: from gnuradio import dsc
  make: |-
    dsc.sample_receiver(width=${width}, height=${height}, channels=${channels}, sample_type='${sample_type}', frame_bits=${frame_bits}, scheme='${scheme}', modulation=${modulation if scheme == 'incremental' else None}, fixed_point=${fixed_point})

cpp_templates:
  includes: ['#include <gnuradio/dsc/sample_receiver.h>']
  declarations: dsc::sample_receiver::sptr ${id};
  make: |-
    <%! from gnuradio.dsc._cpp import cpp %>\
    this->${id} = dsc::sample_receiver::make({${cpp(width, height, channels, sample_type)}}, ${cpp(frame_bits, scheme)}, ${cpp(modulation) if scheme == 'incremental' else '{}'}, ${cpp(fixed_point)});
  link: ['gnuradio::gnuradio-dsc']
  packages: [gnuradio-dsc]

documentation: |-
  Recovers the pictures that a DSC Plane Splitter was given. It predicts each bit plane from its own picture and from what it has decoded, and asks only for what is left. Wire feedback to a DSC Adaptive Transmitter with the same Scheme.

  side: one picture for each that is sent.

  Fixed Point: try each frame with a faster decoder first. No runs only the exact one.

file_format: 1
