# SPDX-License-Identifier: GPL-3.0-or-later
id: dsc_report_reader
label: DSC Report Reader
category: '[Distributed Coding]/Test Bench'
flags: [python, cpp]

parameters:
- {id: keys, label: Keys, dtype: raw, default: "['snr_db', 'crossover']"}

inputs:
- {id: report, domain: message}

outputs:
- {label: value, domain: stream, dtype: float, multiplicity: '${ len(keys) }'}

asserts:
- ${ isinstance(keys, (list, tuple)) and 1 <= len(keys) <= 32 }

templates:
  imports: from gnuradio import dsc
  make: dsc.report_reader(keys=${keys})

cpp_templates:
  includes: ['#include <gnuradio/dsc/report_reader.h>']
  declarations: dsc::report_reader::sptr ${id};
  make: |-
    <%! from gnuradio.dsc._cpp import cpp %>\
    this->${id} = dsc::report_reader::make(${cpp(keys)});
  link: ['gnuradio::gnuradio-dsc']
  packages: [gnuradio-dsc]

documentation: |-
  Turns reports into streams for plotting: one float for each key and report. Where a report has no number for a key, the last one is repeated.

file_format: 1
