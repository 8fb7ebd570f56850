# SPDX-License-Identifier: GPL-3.0-or-later
id: dsc_feedback_channel
label: DSC Feedback Channel
category: '[Distributed Coding]/Channels'
flags: [python, cpp]

parameters:
- {id: loss, label: Loss, dtype: real, default: '0'}
- {id: delay, label: Delay, dtype: int, default: '0'}
- {id: seed, label: Seed, dtype: int, default: '0', hide: part}

inputs:
- {id: in, domain: message}

outputs:
- {id: out, domain: message}

asserts:
- ${ 0 <= loss <= 1 }
- ${ 0 <= delay <= 64 }

templates:
  imports: from gnuradio import dsc
  make: dsc.feedback_channel(loss=${loss}, delay=${delay}, seed=${seed})

cpp_templates:
  includes: ['#include <gnuradio/dsc/feedback_channel.h>']
  declarations: dsc::feedback_channel::sptr ${id};
  make: |-
    <%! from gnuradio.dsc._cpp import cpp %>\
    this->${id} = dsc::feedback_channel::make(${cpp(loss, delay, seed)});
  link: ['gnuradio::gnuradio-dsc']
  packages: [gnuradio-dsc]

documentation: |-
  A poor return path for messages.

  Loss: probability that a message is dropped.
  Delay: how many later messages must arrive before one is passed on.

file_format: 1
