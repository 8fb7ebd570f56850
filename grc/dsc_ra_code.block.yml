# SPDX-License-Identifier: GPL-3.0-or-later
id: variable_dsc_ra_code
label: Repeat-Accumulate Code
category: '[Distributed Coding]/Codes'
flags: [show_id, python, cpp]

parameters:
- id: rate
  label: Rate
  dtype: raw
  default: "'1/3'"
  options: ["'1/3'", "'0.475'", "'compression'"]
  option_labels: [1/3, '0.475', Compression]
- {id: crossover, label: Design Crossover, dtype: real, default: '0.1'}
- {id: second, label: Second Sender, dtype: bool, default: 'False'}
- {id: frame_bits, label: Frame Bits, dtype: raw, default: None}
- {id: variable_degrees, label: Variable Degrees, dtype: raw, default: None, hide: part}
- {id: check_degrees, label: Check Degrees, dtype: raw, default: None, hide: part}
- {id: doping_rate, label: Doping Rate, dtype: raw, default: None, hide: part}
- {id: first_accumulator, label: First Accumulator, dtype: raw, default: None, hide: part}
- {id: inner_doping, label: Inner Doping, dtype: raw, default: None, hide: part}
- {id: value, dtype: int, default: '0', hide: all}  # see declare_code()

value: ${ dsc.ra_code(rate, crossover, second, frame_bits, variable_degrees, check_degrees, doping_rate, first_accumulator, inner_doping) }

templates:
  imports: from gnuradio import dsc
  var_make: |-
    self.${id} = ${id} = dsc.ra_code(rate=${rate}, crossover=${crossover}, second=${second}, frame_bits=${frame_bits}, variable_degrees=${variable_degrees}, check_degrees=${check_degrees}, doping_rate=${doping_rate}, first_accumulator=${first_accumulator}, inner_doping=${inner_doping})

cpp_templates:
  includes: ['#include <gnuradio/dsc/ra_code.h>']
  declarations: <%! from gnuradio.dsc._cpp import declare_code %>${declare_code(id)}
  var_make: |-
    <%! from gnuradio.dsc._cpp import cpp %>\
    ${id} = *dsc::ra_code(${cpp(rate, crossover, second, frame_bits, variable_degrees, check_degrees, doping_rate, first_accumulator, inner_doping)});
  link: ['gnuradio::gnuradio-dsc']
  packages: [gnuradio-dsc]

documentation: |-
  A non-systematic repeat-accumulate code on BPSK. Make one for each sender, and give both to a DSC Pair Decoder.

  Rate and Design Crossover choose a row of the paper's table, and any setting that is not None replaces that row's.
  Degrees: fractions of the nodes, such as {2: 0.3, 4: 0.7}.
  Doping Rate: source bits over those plus known bits.
  Inner Doping: every this many bits that are sent, one is the accumulator's. 0 for none.

file_format: 1
