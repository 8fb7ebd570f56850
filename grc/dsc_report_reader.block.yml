# SPDX-License-Identifier: GPL-3.0-or-later
id: dsc_report_reader
label: DSC Report Reader
category: '[Distributed Coding]/Test Bench'
flags: [python]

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

documentation: |-
  Turns reports into streams for plotting: one float for each key and report. Where a report has no number for a key, the last one is repeated.

file_format: 1
