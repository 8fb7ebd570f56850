# SPDX-License-Identifier: GPL-3.0-or-later
id: dsc_encoder
label: DSC Encoder
category: '[Distributed Coding]/Encoders and Decoders'
flags: [python, cpp]

parameters:
- {id: code, label: Code, dtype: raw, default: code}

inputs:
- {label: bits, domain: stream, dtype: byte}

outputs:
- {label: labels, domain: stream, dtype: byte}

asserts:
- ${ isinstance(code, dsc.code) or not code }

templates:
  imports: from gnuradio import dsc
  make: dsc.encoder(${code})

cpp_templates:
  includes: ['#include <gnuradio/dsc/encoder.h>']
  declarations: dsc::encoder::sptr ${id};
  make: |-
    <%! from gnuradio.dsc._cpp import cpp %>\
    this->${id} = dsc::encoder::make(${cpp(code)});
  link: ['gnuradio::gnuradio-dsc']
  packages: [gnuradio-dsc]

documentation: |-
  Encodes source bits, one to a byte, into symbol labels for a DSC Punctured Mapper.

  Each frame starts with a dsc_frame tag. A last partial frame is padded and sent.

file_format: 1
