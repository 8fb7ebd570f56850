# SPDX-License-Identifier: GPL-3.0-or-later
id: dsc_transmitter
label: DSC Transmitter
category: '[Distributed Coding]/Encoders and Decoders'
flags: [python, cpp]

parameters:
- {id: code, label: Code, dtype: raw, default: code}

inputs:
- {label: bits, domain: stream, dtype: byte}

outputs:
- {label: symbols, domain: stream, dtype: complex}

asserts:
- ${ isinstance(code, dsc.code) or not code }

templates:
  imports: from gnuradio import dsc
  make: dsc.transmitter(${code})

cpp_templates:
  includes: ['#include <gnuradio/dsc/transmitter.h>']
  declarations: dsc::transmitter::sptr ${id};
  make: |-
    <%! from gnuradio.dsc._cpp import cpp %>\
    this->${id} = dsc::transmitter::make(${cpp(code)});
  link: ['gnuradio::gnuradio-dsc']
  packages: [gnuradio-dsc]

documentation: |-
  Source bits, one to a byte, to symbols of unit mean energy: a DSC Encoder and a DSC Punctured Mapper in one.

  For a file, put Unpack K Bits (K = 8) before it. Each frame starts with a dsc_frame tag. A last partial frame is padded and sent.

file_format: 1
