# SPDX-License-Identifier: GPL-3.0-or-later
id: dsc_soft_decoder
label: DSC Soft Decoder
category: '[Distributed Coding]/Encoders and Decoders'
flags: [python, cpp]

parameters:
- {id: code, label: Code, dtype: raw, default: code}
- id: soft_side
  label: Side Information
  dtype: enum
  options: ['False', 'True']
  option_labels: [Bits, Soft values]
  option_attributes:
    type: [byte, float]
  hide: part
- {id: crossover, label: Crossover, dtype: raw, default: None}
- {id: iterations, label: Iterations, dtype: raw, default: None, hide: part}
- {id: early_stop, label: Early Stop, dtype: bool, default: 'True', hide: part}
- {id: fixed_point, label: Fixed Point, dtype: bool, default: 'True', hide: part}
- {id: threads, label: Threads, dtype: int, default: '0', hide: part}

inputs:
- {label: llrs, domain: stream, dtype: float}
- {label: side, domain: stream, dtype: '${ soft_side.type }'}

outputs:
- {label: bits, domain: stream, dtype: byte}
- {label: posterior, domain: stream, dtype: float, optional: true}
- {id: report, domain: message, optional: true}

asserts:
- ${ crossover is None or 0 <= crossover <= 0.5 }
- ${ iterations is None or 1 <= iterations <= 1000 }
- ${ 0 <= threads <= 64 }
- ${ isinstance(code, dsc.code) or not code }

templates:
  imports: from gnuradio import dsc
  make: |-
    dsc.soft_decoder(${code}, crossover=${crossover}, soft_side=${soft_side}, iterations=${iterations}, early_stop=${early_stop}, fixed_point=${fixed_point}, threads=${threads})
  callbacks:
  - set_crossover(${crossover})
  - set_iterations(${iterations})

cpp_templates:
  includes: ['#include <gnuradio/dsc/soft_decoder.h>']
  declarations: dsc::soft_decoder::sptr ${id};
  make: |-
    <%! from gnuradio.dsc._cpp import cpp %>\
    this->${id} = dsc::soft_decoder::make(${cpp(code, crossover, soft_side, iterations, early_stop, fixed_point, threads)});
  callbacks:
  - <%! from gnuradio.dsc._cpp import cpp %>set_crossover(${cpp(crossover)})
  - <%! from gnuradio.dsc._cpp import cpp %>set_iterations(${cpp(iterations)})
  link: ['gnuradio::gnuradio-dsc']
  packages: [gnuradio-dsc]

documentation: |-
  The DSC Joint Decoder for a modem of your own: it takes log-likelihood ratios (LLRs) of the coded bits in place of symbols.

  llrs: code.label_bits() for each of the DSC Encoder's labels, highest bit first and positive for 1. A bit that was not sent has 0.
  side: one bit to a byte, or LLRs. Bit n goes with source bit n.
  posterior: an LLR for each source bit, which is 16 or -16 throughout a frame that passes its CRC.
  report: as the DSC Joint Decoder's, without noise_power, snr_db and fading.

  The parameters are those of the DSC Joint Decoder. If your modem misplaces the encoder's tags, stop them with a Tag Gate.

file_format: 1
