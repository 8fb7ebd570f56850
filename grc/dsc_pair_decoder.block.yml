# SPDX-License-Identifier: GPL-3.0-or-later
id: dsc_pair_decoder
label: DSC Pair Decoder
category: '[Distributed Coding]/Encoders and Decoders'
flags: [python, cpp]

parameters:
- {id: first_code, label: First Code, dtype: raw, default: first_code}
- {id: second_code, label: Second Code, dtype: raw, default: second_code}
- {id: crossover, label: Crossover, dtype: raw, default: None}
- {id: iterations, label: Iterations, dtype: raw, default: None, hide: part}

inputs:
- {label: symbols0, domain: stream, dtype: complex}
- {label: symbols1, domain: stream, dtype: complex}
- {label: gains0, domain: stream, dtype: complex, optional: true}
- {label: gains1, domain: stream, dtype: complex, optional: true}

outputs:
- {label: bits0, domain: stream, dtype: byte}
- {label: bits1, domain: stream, dtype: byte, optional: true}
- {id: report, domain: message, optional: true}

asserts:
- ${ isinstance(first_code, dsc.code) or not first_code }
- ${ isinstance(second_code, dsc.code) or not second_code }
- ${ crossover is None or 0 <= crossover <= 0.5 }
- ${ iterations is None or 1 <= iterations <= 1000 }

templates:
  imports: from gnuradio import dsc
  make: |-
    dsc.pair_decoder(${first_code}, ${second_code}, crossover=${crossover}, iterations=${iterations})

cpp_templates:
  includes: ['#include <gnuradio/dsc/pair_decoder.h>']
  declarations: dsc::pair_decoder::sptr ${id};
  make: |-
    <%! from gnuradio.dsc._cpp import cpp %>\
    this->${id} = dsc::pair_decoder::make(${cpp(first_code, second_code, crossover, iterations)});
  link: ['gnuradio::gnuradio-dsc']
  packages: [gnuradio-dsc]

documentation: |-
  Decodes two correlated streams together: two senders, or a source and its relay. The codes may be of any scheme, with the same Frame Bits. With bits1 left open it stops as soon as the first stream is right.

  Crossover: probability that the two streams' bits differ. None estimates it from each frame.

file_format: 1
