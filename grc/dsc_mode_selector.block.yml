# SPDX-License-Identifier: GPL-3.0-or-later
id: dsc_mode_selector
label: DSC Mode Selector
category: '[Distributed Coding]/Hybrid ARQ'
flags: [python, cpp]

parameters:
- {id: frame_bits, label: Frame Bits, dtype: int, default: '12000'}
- id: policy
  label: Policy
  dtype: enum
  options: [airtime, first-try, paper]
  option_labels: [Least airtime, First try, Paper]
- {id: margin_db, label: Margin (dB), dtype: raw, default: None}
- {id: unpunctured, label: Unpunctured Modes, dtype: bool, default: 'True', hide: part}
- {id: learn, label: Learn, dtype: bool, default: 'True', hide: part}
- id: thresholds
  label: Thresholds File
  dtype: file_open
  default: ''
  hide: ${ 'none' if thresholds else 'part' }

inputs:
- {id: report, domain: message}

outputs:
- {id: mode, domain: message, optional: true}

asserts:
- ${ 64 <= frame_bits <= 1000000 }
- ${ margin_db is None or -20 <= margin_db <= 20 }

templates:
  imports: from gnuradio import dsc
  make: |-
    dsc.mode_selector(frame_bits=${frame_bits}, policy='${policy}', margin_db=${margin_db}, unpunctured=${unpunctured}, learn=${learn}, thresholds=dsc.load_thresholds(${thresholds}) if ${thresholds} else None)
  callbacks:
  - set_margin_db(${margin_db})

cpp_templates:
  includes: ['#include <gnuradio/dsc/mode_selector.h>']
  declarations: dsc::mode_selector::sptr ${id};
  make: |-
    <%! from gnuradio.dsc._cpp import cpp, thresholds_in %>\
    this->${id} = dsc::mode_selector::make(${cpp(frame_bits)}, {${cpp(policy, margin_db, unpunctured, learn)}, ${thresholds_in(thresholds)}});
  callbacks:
  - <%! from gnuradio.dsc._cpp import cpp %>set_margin_db(${cpp(margin_db)})
  link: ['gnuradio::gnuradio-dsc']
  packages: [gnuradio-dsc]

documentation: |-
  Answers each decoder report with a dictionary of frame, mode and punctured. Mode 0 is no transmission. A DSC Adaptive Receiver has a selector of its own.

  Policy: Least airtime may send a mode that is too fast and then top it up. First try avoids retransmissions. Paper starts at the top mode and steps down on failure.
  Margin: added to every threshold. None gives 1 dB for Paper, and otherwise 0.
  Unpunctured Modes: No leaves the paper's five choices.
  Learn: move the thresholds by CRC results.
  Thresholds File: from gr_dsc calibrate or dsc.save_thresholds(). Empty gives the shipped table.

file_format: 1
