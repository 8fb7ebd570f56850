# SPDX-License-Identifier: GPL-3.0-or-later
id: dsc_feedback_transmitter
label: DSC Feedback Transmitter
category: '[Distributed Coding]/Modem'
flags: [python, cpp]

parameters:
- {id: sps, label: Samples/Symbol, dtype: int, default: '2'}
- {id: amplitude, label: Amplitude, dtype: real, default: '0.8'}
- {id: sample_rate, label: Sample Rate (Hz), dtype: real, default: '0', hide: part}

inputs:
- {id: feedback, domain: message}

outputs:
- {label: samples, domain: stream, dtype: complex}

asserts:
- ${ 2 <= sps <= 8 }
- ${ 0 < amplitude <= 1 }
- ${ sample_rate >= 0 }

templates:
  imports: from gnuradio import dsc
  make: dsc.feedback_transmitter(sps=${sps}, amplitude=${amplitude}, sample_rate=${sample_rate})

cpp_templates:
  includes: ['#include <gnuradio/dsc/feedback_transmitter.h>']
  declarations: dsc::feedback_transmitter::sptr ${id};
  make: |-
    <%! from gnuradio.dsc._cpp import cpp %>\
    this->${id} = dsc::feedback_transmitter::make(${cpp(sps, amplitude)});
    this->${id}->set_sample_rate(${cpp(sample_rate)});
  link: ['gnuradio::gnuradio-dsc']
  packages: [gnuradio-dsc]

documentation: |-
  Sends a DSC Adaptive Receiver's newest feedback as a short burst, for a USRP Sink on a second frequency. A DSC Burst Receiver at the other end makes it a message again. Give it the radio's Sample Rate, so that each burst has a lead-in while the transmitter comes on.

file_format: 1
