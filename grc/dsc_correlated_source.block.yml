# SPDX-License-Identifier: GPL-3.0-or-later
id: dsc_correlated_source
label: DSC Correlated Source
category: '[Distributed Coding]/Test Bench'
flags: [python, cpp]

parameters:
- {id: crossover, label: Crossover, dtype: real, default: '0.1'}
- {id: length, label: Length, dtype: int, default: '0', hide: "${ 'none' if length else 'part' }"}
- {id: bits, label: Bits/Symbol, dtype: int, default: '1', hide: "${ 'none' if bits > 1 else 'part' }"}
- id: rho_time
  label: Temporal Correlation
  dtype: real
  default: '0'
  hide: ${ 'none' if rho_time else 'part' }
- {id: stay_0, label: Stay at 0, dtype: real, default: '0.5', hide: part}
- {id: stay_1, label: Stay at 1, dtype: real, default: '0.5', hide: part}
- {id: seed, label: Seed, dtype: raw, default: None, hide: part}

outputs:
- {label: bits, domain: stream, dtype: byte}
- {label: side, domain: stream, dtype: byte}

asserts:
- ${ 0 <= crossover <= 0.5 }
- ${ length >= 0 }
- ${ 1 <= bits <= 4 }
- ${ 0 <= rho_time <= 1 }
- ${ 0 <= stay_0 <= 1 }
- ${ 0 <= stay_1 <= 1 }

templates:
  imports: from gnuradio import dsc
  make: |-
    dsc.correlated_source(crossover=${crossover}, seed=${seed}, length=${length}, bits=${bits}, rho_time=${rho_time}, stay_0=${stay_0}, stay_1=${stay_1})
  callbacks:
  - set_crossover(${crossover})
  - set_rho_time(${rho_time})

cpp_templates:
  includes: ['#include <gnuradio/dsc/correlated_source.h>']
  declarations: dsc::correlated_source::sptr ${id};
  make: |-
    <%! from gnuradio.dsc._cpp import cpp %>\
    this->${id} = dsc::correlated_source::make(${cpp(crossover, seed, length, bits, rho_time, stay_0, stay_1)});
  callbacks:
  - <%! from gnuradio.dsc._cpp import cpp %>set_crossover(${cpp(crossover)})
  - <%! from gnuradio.dsc._cpp import cpp %>set_rho_time(${cpp(rho_time)})
  link: ['gnuradio::gnuradio-dsc']
  packages: [gnuradio-dsc]

documentation: |-
  Fair random bits, and a copy with some of them flipped.

  Crossover: probability of a flip, 0 to 0.5. The correlation is 1 - 2 * crossover.
  Length: bits before the stream ends, or 0 for no end.
  Bits/Symbol: 1 to 4. A side symbol is a copy with probability 1 - 2 * crossover, and otherwise drawn afresh.
  Temporal Correlation: probability that a symbol repeats the one before, and is not drawn afresh.
  Stay at 0, Stay at 1: for single bits with memory, the chance that each is followed by the same.

file_format: 1
