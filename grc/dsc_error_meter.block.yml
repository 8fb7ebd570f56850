# SPDX-License-Identifier: GPL-3.0-or-later
id: dsc_error_meter
label: DSC Error Meter
category: '[Distributed Coding]/Test Bench'
flags: [show_id, python, cpp]

parameters:
- {id: window, label: Window, dtype: int, default: '120000'}

inputs:
- {label: bits0, domain: stream, dtype: byte}
- {label: bits1, domain: stream, dtype: byte}

outputs:
- {label: ber, domain: stream, dtype: float, optional: true}

asserts:
- ${ window >= 1 }

templates:
  imports: from gnuradio import dsc
  make: dsc.error_meter(window=${window})

cpp_templates:
  includes: ['#include <gnuradio/dsc/error_meter.h>']
  declarations: dsc::error_meter::sptr ${id};
  make: |-
    <%! from gnuradio.dsc._cpp import cpp %>\
    this->${id} = dsc::error_meter::make(${cpp(window)});
  link: ['gnuradio::gnuradio-dsc']
  packages: [gnuradio-dsc]

documentation: |-
  Counts the places where two bit streams differ. Either may run up to 4,194,304 bits ahead, so the source can be wired straight to it.

  The output gives the error rate of each Window bits. The totals are bits(), errors() and ber(), and reset() clears them.

file_format: 1
