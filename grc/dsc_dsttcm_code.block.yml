# SPDX-License-Identifier: GPL-3.0-or-later
id: variable_dsc_dsttcm_code
label: DSTTCM Code
category: '[Distributed Coding]/Codes'
flags: [show_id, python, cpp]

parameters:
- id: mode
  label: Mode
  dtype: int
  default: '1'
  options: ['1', '2', '3', '4']
  option_labels: ['1: QPSK/BPSK', '2: 8PSK/QPSK', '3: 16QAM/8PSK', '4: 32QAM/16QAM']
- id: frame_bits
  label: Frame Bits
  dtype: int
  default: '12000'
- id: punctured
  label: Punctured
  dtype: bool
  default: 'True'
- id: generators
  label: Generators
  dtype: raw
  default: None
  hide: ${ 'none' if generators else 'part' }
- {id: frame_symbols, label: Frame Symbols, dtype: raw, default: None, hide: "${ 'none' if frame_symbols else 'part' }"}
- id: modulation
  label: Modulation
  dtype: raw
  default: None
  options: [None, "'bpsk'", "'qpsk'", "'8psk'", "'16qam'", "'32qam'", "'64qam'",
            "'256qam'", "'1024qam'", "'shaped-16qam'", "'shaped-64qam'", "'shaped-256qam'",
            "'shaped-1024qam'"]
  option_labels: ["The mode's", BPSK, QPSK, 8PSK, 16QAM, 32QAM, 64QAM, 256QAM, 1024QAM,
                  Shaped 16QAM, Shaped 64QAM, Shaped 256QAM, Shaped 1024QAM]
  hide: ${ 'none' if modulation else 'part' }
- {id: crossover, label: Crossover Hint, dtype: raw, default: None, hide: "${ 'none' if crossover else 'part' }"}
- {id: value, dtype: int, default: '0', hide: all}  # see declare_code()

value: ${ dsc.dsttcm_code(mode, frame_bits, punctured, generators, frame_symbols, modulation, crossover) }

asserts:
- ${ 64 <= frame_bits <= 1000000 }

templates:
  imports: from gnuradio import dsc
  var_make: |-
    self.${id} = ${id} = dsc.dsttcm_code(mode=${mode}, frame_bits=${frame_bits}, punctured=${punctured}, generators=${generators}, frame_symbols=${frame_symbols}, modulation=${modulation}, crossover=${crossover})

cpp_templates:
  includes: ['#include <gnuradio/dsc/dsttcm_code.h>']
  declarations: <%! from gnuradio.dsc._cpp import declare_code %>${declare_code(id)}
  var_make: |-
    <%! from gnuradio.dsc._cpp import cpp %>\
    ${id} = *dsc::dsttcm_code(${cpp(mode, frame_bits, punctured, generators, frame_symbols, modulation, crossover)});
  link: ['gnuradio::gnuradio-dsc']
  packages: [gnuradio-dsc]

documentation: |-
  Turbo trellis-coded modulation for a receiver that holds side information. Give this block's ID as the Code of the transmitter and of the decoder.

  Mode: source bits per symbol. The first constellation is the unpunctured one, the second the punctured.
  Frame Bits: 64 to 1,000,000. A CRC-32 is added to each frame.
  Punctured: leave one systematic bit of each symbol to the side information. Turn it off for a crossover above 0.2.
  Generators: parity checks h0 (the feedback) to h_mode, up to 64 states, such as [0o13, 0o6]. None gives the mode's default.
  Frame Symbols, Modulation: either gives the rate-compatible form, which is mode 1's encoder punctured to any length.
  Crossover Hint: what to design that form for. None goes by the rate.

file_format: 1
