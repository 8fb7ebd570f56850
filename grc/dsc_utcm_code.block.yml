# SPDX-License-Identifier: GPL-3.0-or-later
id: variable_dsc_utcm_code
label: URC-TCM Code
category: '[Distributed Coding]/Codes'
flags: [show_id, python, cpp]

parameters:
- {id: bits, label: Bits/Symbol, dtype: int, default: '2'}
- {id: frame_bits, label: Frame Bits, dtype: int, default: '12000'}
- {id: rho_space, label: Spatial Correlation, dtype: real, default: '0.8'}
- {id: rho_time, label: Temporal Correlation, dtype: real, default: '0.8'}
- {id: gray, label: Gray Labels, dtype: bool, default: 'True', hide: part}
- {id: paper_schedule, label: Paper's Schedule, dtype: bool, default: 'False', hide: part}
- {id: generators, label: Generators, dtype: raw, default: None, hide: part}
- {id: value, dtype: int, default: '0', hide: all}  # see declare_code()

value: ${ dsc.utcm_code(bits, frame_bits, rho_space, rho_time, gray, paper_schedule, generators) }

asserts:
- ${ 1 <= bits <= 4 }
- ${ 64 <= frame_bits <= 1000000 and frame_bits % bits == 0 }

templates:
  imports: from gnuradio import dsc
  var_make: |-
    self.${id} = ${id} = dsc.utcm_code(bits=${bits}, frame_bits=${frame_bits}, rho_space=${rho_space}, rho_time=${rho_time}, gray=${gray}, paper_schedule=${paper_schedule}, generators=${generators})

cpp_templates:
  includes: ['#include <gnuradio/dsc/utcm_code.h>']
  declarations: <%! from gnuradio.dsc._cpp import declare_code %>${declare_code(id)}
  var_make: |-
    <%! from gnuradio.dsc._cpp import cpp %>\
    ${id} = *dsc::utcm_code(${cpp(bits, frame_bits, rho_space, rho_time, gray, paper_schedule, generators)});
  link: ['gnuradio::gnuradio-dsc']
  packages: [gnuradio-dsc]

documentation: |-
  Trellis-coded modulation aided by a unity-rate code, for symbols that resemble both the receiver's and their own predecessors. Give this block's ID as the Code of the transmitter and of the decoder.

  The two correlations choose the generators, so both ends need the same. A decoder whose Crossover is None estimates both. A Temporal Correlation of 0 leaves out the source decoder.
  Gray Labels: No gives the paper's natural labels.
  Paper's Schedule: 5 iterations of 15 inner passes, and not 40 of one.

file_format: 1
