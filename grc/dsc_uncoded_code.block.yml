# SPDX-License-Identifier: GPL-3.0-or-later
id: variable_dsc_uncoded_code
label: No Code
category: '[Distributed Coding]/Codes'
flags: [show_id, python, cpp]

parameters:
- {id: frame_bits, label: Frame Bits, dtype: int, default: '12000'}
- id: modulation
  label: Modulation
  dtype: string
  default: bpsk
  options: [bpsk, qpsk, 8psk, 16qam, 64qam]
- {id: value, dtype: int, default: '0', hide: all}  # see declare_code()

value: ${ dsc.uncoded_code(frame_bits, modulation=modulation) }

asserts:
- ${ 64 <= frame_bits <= 1000000 }

templates:
  imports: from gnuradio import dsc
  var_make: |-
    self.${id} = ${id} = dsc.uncoded_code(frame_bits=${frame_bits}, modulation=${modulation})

cpp_templates:
  includes: ['#include <gnuradio/dsc/table_code.h>']
  declarations: <%! from gnuradio.dsc._cpp import declare_code %>${declare_code(id)}
  var_make: |-
    <%! from gnuradio.dsc._cpp import cpp %>\
    ${id} = *dsc::table_code("uncoded", ${cpp(frame_bits)}, {{"modulation", ${cpp(modulation)}}});
  link: ['gnuradio::gnuradio-dsc']
  packages: [gnuradio-dsc]

documentation: |-
  A baseline: each frame and its CRC on a Gray constellation, with no parity. Give this block's ID as the Code of the transmitter and of the decoder.

file_format: 1
