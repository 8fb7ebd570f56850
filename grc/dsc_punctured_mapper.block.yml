# SPDX-License-Identifier: GPL-3.0-or-later
id: dsc_punctured_mapper
label: DSC Punctured Mapper
category: '[Distributed Coding]/Encoders and Decoders'
flags: [python, cpp]

parameters:
- {id: code, label: Code, dtype: raw, default: code}

inputs:
- {label: labels, domain: stream, dtype: byte}

outputs:
- {label: symbols, domain: stream, dtype: complex}

asserts:
- ${ isinstance(code, dsc.code) or not code }

templates:
  imports: from gnuradio import dsc
  make: dsc.punctured_mapper(${code})

cpp_templates:
  includes: ['#include <gnuradio/dsc/punctured_mapper.h>']
  declarations: dsc::punctured_mapper::sptr ${id};
  make: |-
    <%! from gnuradio.dsc._cpp import cpp %>\
    this->${id} = dsc::punctured_mapper::make(${cpp(code)});
  link: ['gnuradio::gnuradio-dsc']
  packages: [gnuradio-dsc]

documentation: |-
  Maps a DSC Encoder's labels to symbols of unit mean energy. With a punctured code it first drops one systematic bit of each label.

file_format: 1
