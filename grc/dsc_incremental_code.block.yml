# SPDX-License-Identifier: GPL-3.0-or-later
id: variable_dsc_incremental_code
label: Incremental Code
category: '[Distributed Coding]/Codes'
flags: [show_id, python, cpp]

parameters:
- {id: frame_bits, label: Frame Bits, dtype: int, default: '12000'}
- {id: frame_symbols, label: Frame Symbols, dtype: int, default: '12000'}
- id: modulation
  label: Modulation
  dtype: raw
  default: "'qpsk'"
  options: ["'bpsk'", "'qpsk'", "'8psk'", "'16qam'", "'32qam'", "'64qam'",
            "'256qam'", "'1024qam'", "'shaped-16qam'", "'shaped-64qam'", "'shaped-256qam'",
            "'shaped-1024qam'"]
  option_labels: [BPSK, QPSK, 8PSK, 16QAM, 32QAM, 64QAM, 256QAM, 1024QAM,
                  Shaped 16QAM, Shaped 64QAM, Shaped 256QAM, Shaped 1024QAM]
- {id: crossover, label: Design Crossover, dtype: raw, default: None}
- {id: heavy, label: Heavy, dtype: bool, default: 'False', hide: part}
- {id: value, dtype: int, default: '0', hide: all}  # see declare_code()

value: ${ dsc.incremental_code(frame_bits, frame_symbols, modulation, crossover, heavy) }

templates:
  imports: from gnuradio import dsc
  var_make: |-
    self.${id} = ${id} = dsc.incremental_code(frame_bits=${frame_bits}, frame_symbols=${frame_symbols}, modulation=${modulation}, crossover=${crossover}, heavy=${heavy})

cpp_templates:
  includes: ['#include <gnuradio/dsc/incremental_code.h>']
  declarations: <%! from gnuradio.dsc._cpp import declare_code %>${declare_code(id)}
  var_make: |-
    <%! from gnuradio.dsc._cpp import cpp %>\
    ${id} = *dsc::incremental_code(${cpp(frame_bits, frame_symbols, modulation, crossover, heavy)});
  link: ['gnuradio::gnuradio-dsc']
  packages: [gnuradio-dsc]

documentation: |-
  A code of any rate that sends parity first. Give it to a DSC Transmitter and a DSC Joint Decoder. For increments on request, set the Scheme of the adaptive blocks instead.

  Frame Symbols: rounded up to a multiple of 16.
  Design Crossover: a hint that chooses the degrees. None suits any from 0.05 to 0.3.
  Heavy: higher degrees, for a hint from 0.053 to 0.125 at a low rate. They need 0.1 dB less, and decode more slowly.

file_format: 1
