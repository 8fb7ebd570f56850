# SPDX-License-Identifier: GPL-3.0-or-later
id: dsc_relay
label: DSC Relay
category: '[Distributed Coding]/Encoders and Decoders'
flags: [python, cpp]

parameters:
- {id: heard_code, label: Heard Code, dtype: raw, default: first_code}
- {id: sent_code, label: Sent Code, dtype: raw, default: second_code}
- {id: iterations, label: Iterations, dtype: int, default: '1', hide: part}

inputs:
- {label: symbols, domain: stream, dtype: complex}
- {label: gains, domain: stream, dtype: complex, optional: true}

outputs:
- {label: symbols, domain: stream, dtype: complex}

asserts:
- ${ isinstance(heard_code, dsc.code) or not heard_code }
- ${ isinstance(sent_code, dsc.code) or not sent_code }
- ${ 1 <= iterations <= 1000 }

templates:
  imports: from gnuradio import dsc
  make: dsc.relay(${heard_code}, ${sent_code}, iterations=${iterations})

cpp_templates:
  includes: ['#include <gnuradio/dsc/relay.h>']
  declarations: dsc::relay::sptr ${id};
  make: |-
    <%! from gnuradio.dsc._cpp import cpp %>\
    this->${id} = dsc::relay::make(${cpp(heard_code, sent_code, iterations)});
  link: ['gnuradio::gnuradio-dsc']
  packages: [gnuradio-dsc]

documentation: |-
  Extract and forward: decodes each frame briefly, and sends the result on, errors and all. A DSC Pair Decoder makes use of it.

file_format: 1
