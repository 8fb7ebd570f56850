# SPDX-License-Identifier: GPL-3.0-or-later
id: dsc_plane_splitter
label: DSC Plane Splitter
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

inputs:
- {label: samples, domain: stream, dtype: '${ sample_type.type }'}

outputs:
- {label: bits, domain: stream, dtype: byte}

asserts:
- ${ width >= 1 and height >= 1 }
- ${ 1 <= channels <= 16 }
- ${ width * height * channels <= 67108864 }
- ${ 64 <= frame_bits <= 1000000 }

templates:
  imports: from gnuradio import dsc
  make: |-
    dsc.plane_splitter(width=${width}, height=${height}, channels=${channels}, sample_type='${sample_type}', frame_bits=${frame_bits})

cpp_templates:
  includes: ['#include <gnuradio/dsc/plane_splitter.h>']
  declarations: dsc::plane_splitter::sptr ${id};
  make: |-
    <%! from gnuradio.dsc._cpp import cpp %>\
    this->${id} = dsc::plane_splitter::make({${cpp(width, height, channels, sample_type)}}, ${cpp(frame_bits)});
  link: ['gnuradio::gnuradio-dsc']
  packages: [gnuradio-dsc]

documentation: |-
  Splits each picture into frames of bit planes, coarse to fine. Send them with a DSC Adaptive Transmitter to a DSC Sample Receiver that has the same settings.

  Samples come row by row, with a pixel's channels together. For sound, set Height to 1 and Width to the samples that are coded together.

file_format: 1
