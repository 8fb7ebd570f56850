# SPDX-License-Identifier: GPL-3.0-or-later
id: dsc_joint_decoder
label: DSC Joint Decoder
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
- {id: noise_power, label: Noise Power, dtype: raw, default: None}
- {id: iterations, label: Iterations, dtype: raw, default: None, hide: part}
- {id: early_stop, label: Early Stop, dtype: bool, default: 'True', hide: part}
- {id: fixed_point, label: Fixed Point, dtype: bool, default: 'True', hide: part}
- {id: threads, label: Threads, dtype: int, default: '0', hide: part}

inputs:
- {label: symbols, domain: stream, dtype: complex}
- {label: side, domain: stream, dtype: '${ soft_side.type }'}
- {label: gains, domain: stream, dtype: complex, optional: true}

outputs:
- {label: bits, domain: stream, dtype: byte}
- {id: report, domain: message, optional: true}

asserts:
- ${ crossover is None or 0 <= crossover <= 0.5 }
- ${ noise_power is None or noise_power >= 0 }
- ${ iterations is None or 1 <= iterations <= 1000 }
- ${ 0 <= threads <= 64 }
- ${ isinstance(code, dsc.code) or not code }

templates:
  imports: from gnuradio import dsc
  make: |-
    dsc.joint_decoder(${code}, crossover=${crossover}, noise_power=${noise_power}, iterations=${iterations}, early_stop=${early_stop}, soft_side=${soft_side}, fixed_point=${fixed_point}, threads=${threads})
  callbacks:
  - set_crossover(${crossover})
  - set_noise_power(${noise_power})
  - set_iterations(${iterations})

cpp_templates:
  includes: ['#include <gnuradio/dsc/joint_decoder.h>']
  declarations: dsc::joint_decoder::sptr ${id};
  make: |-
    <%! from gnuradio.dsc._cpp import cpp %>\
    this->${id} = dsc::joint_decoder::make(${cpp(code, crossover, noise_power, iterations, early_stop, soft_side, fixed_point, threads)});
  callbacks:
  - <%! from gnuradio.dsc._cpp import cpp %>set_crossover(${cpp(crossover)})
  - <%! from gnuradio.dsc._cpp import cpp %>set_noise_power(${cpp(noise_power)})
  - <%! from gnuradio.dsc._cpp import cpp %>set_iterations(${cpp(iterations)})
  link: ['gnuradio::gnuradio-dsc']
  packages: [gnuradio-dsc]

documentation: |-
  Recovers source bits from received symbols and side information.

  side: one bit to a byte, or log-likelihood ratios that are positive for 1. Bit n goes with source bit n.
  gains: the channel's gain for each symbol. Left open, every gain is 1.
  report: a dictionary for each frame, with frame, crc_ok, iterations, crossover, noise_power and snr_db. The frame's first bit carries it too, as a dsc_frame tag. A frame that fails its CRC is still written, as the best guess.

  Crossover: probability that a side bit differs from the source bit. None estimates it from each frame.
  Noise Power: N0 per complex symbol. None estimates it from each frame.
  Iterations: at most this many. None gives the code's default, 8 for DSTTCM.
  Early Stop: stop at the first iteration that passes the CRC.
  Fixed Point: try each frame with a faster decoder first. No runs only the exact one.
  Threads: frames that are decoded side by side. 0 gives one for each core, up to 8.

file_format: 1
