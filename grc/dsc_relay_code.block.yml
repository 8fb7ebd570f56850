# SPDX-License-Identifier: GPL-3.0-or-later
id: variable_dsc_relay_code
label: Relay Code
category: '[Distributed Coding]/Codes'
flags: [show_id, python, cpp]

parameters:
- {id: frame_bits, label: Frame Bits, dtype: int, default: '10000'}
- {id: doping, label: Doping, dtype: int, default: '1'}
- {id: at_relay, label: At the Relay, dtype: bool, default: 'False'}
- {id: stay_0, label: Stay at 0, dtype: real, default: '0.5', hide: "${ 'all' if at_relay else 'none' }"}
- {id: stay_1, label: Stay at 1, dtype: real, default: '0.5', hide: "${ 'all' if at_relay else 'none' }"}
- {id: value, dtype: int, default: '0', hide: all}  # see declare_code()

value: ${ dsc.relay_code(frame_bits, doping, at_relay, stay_0, stay_1) }

templates:
  imports: from gnuradio import dsc
  var_make: |-
    self.${id} = ${id} = dsc.relay_code(frame_bits=${frame_bits}, doping=${doping}, at_relay=${at_relay}, stay_0=${stay_0}, stay_1=${stay_1})

cpp_templates:
  includes: ['#include <gnuradio/dsc/relay_code.h>']
  declarations: <%! from gnuradio.dsc._cpp import declare_code %>${declare_code(id)}
  var_make: |-
    <%! from gnuradio.dsc._cpp import cpp %>\
    ${id} = *dsc::relay_code(${cpp(frame_bits, doping, at_relay, stay_0, stay_1)});
  link: ['gnuradio::gnuradio-dsc']
  packages: [gnuradio-dsc]

documentation: |-
  A recursive systematic code and a doped accumulator, with two BPSK symbols for each bit. Make one for the source and one for the relay.

  Doping: every this many bits that are sent, one is the accumulator's.
  Stay at 0, Stay at 1: the chance that each source bit is followed by the same. Only the decoder uses them.

file_format: 1
