# SPDX-License-Identifier: GPL-3.0-or-later
id: dsc_adaptive_receiver
label: DSC Adaptive Receiver
category: '[Distributed Coding]/Hybrid ARQ'
flags: [python, cpp]

parameters:
- {id: scheme, label: Scheme, dtype: enum, options: [dsttcm, incremental], option_labels: [DSTTCM, Incremental]}
- id: modulation
  label: Modulation
  dtype: raw
  default: None
  options: [None, "'bpsk'", "'qpsk'", "'8psk'", "'16qam'", "'32qam'", "'64qam'",
            "'256qam'", "'1024qam'", "'shaped-16qam'", "'shaped-64qam'", "'shaped-256qam'",
            "'shaped-1024qam'"]
  option_labels: [Adapt, BPSK, QPSK, 8PSK, 16QAM, 32QAM, 64QAM, 256QAM, 1024QAM,
                  Shaped 16QAM, Shaped 64QAM, Shaped 256QAM, Shaped 1024QAM]
  hide: ${ 'part' if scheme == 'incremental' else 'all' }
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
- id: soft_side
  label: Side Information
  dtype: enum
  options: ['False', 'True']
  option_labels: [Bits, Soft values]
  option_attributes:
    type: [byte, float]
  hide: part
- {id: fixed_point, label: Fixed Point, dtype: bool, default: 'True', hide: part}

inputs:
- {label: symbols, domain: stream, dtype: complex}
- {label: side, domain: stream, dtype: '${ soft_side.type }'}
- {label: gains, domain: stream, dtype: complex, optional: true}

outputs:
- {label: bits, domain: stream, dtype: byte}
- {id: feedback, domain: message, optional: true}
- {id: report, domain: message, optional: true}

asserts:
- ${ 64 <= frame_bits <= 1000000 }
- ${ margin_db is None or -20 <= margin_db <= 20 }
- ${ scheme != 'incremental' or modulation is None or isinstance(modulation, str) }

templates:
  imports: from gnuradio import dsc
  make: |-
    dsc.adaptive_receiver(frame_bits=${frame_bits}, policy='${policy}', margin_db=${margin_db}, unpunctured=${unpunctured}, learn=${learn}, thresholds=dsc.load_thresholds(${thresholds}) if ${thresholds} else None, soft_side=${soft_side}, scheme='${scheme}', modulation=${modulation if scheme == 'incremental' else None}, fixed_point=${fixed_point})
  callbacks:
  - set_margin_db(${margin_db})

cpp_templates:
  includes: ['#include <gnuradio/dsc/adaptive_receiver.h>']
  declarations: dsc::adaptive_receiver::sptr ${id};
  make: |-
    <%! from gnuradio.dsc._cpp import cpp, thresholds_in %>\
    this->${id} = dsc::adaptive_receiver::make(${cpp(frame_bits)}, {${cpp(policy, margin_db, unpunctured, learn)}, ${thresholds_in(thresholds)}}, ${cpp(soft_side, scheme)}, ${cpp(modulation) if scheme == 'incremental' else '{}'}, ${cpp(fixed_point)});
  callbacks:
  - <%! from gnuradio.dsc._cpp import cpp %>set_margin_db(${cpp(margin_db)})
  link: ['gnuradio::gnuradio-dsc']
  packages: [gnuradio-dsc]

documentation: |-
  Decodes any mode, combines the attempts at a frame, and delivers frames in order. Wire feedback to a DSC Adaptive Transmitter. The symbols must keep their dsc_frame tags.

  report: a dictionary for each transmission, with mode, crc_ok, snr_db, crossover and throughput.

  Scheme: both ask for just as much more as a frame needs. DSTTCM keeps to the paper's modes instead under the Paper policy, with a thresholds file, or without unpunctured modes.
  Policy: Least airtime may send a mode that is too fast and then top it up. First try avoids retransmissions. Paper starts at the top mode and steps down on failure.
  Margin: added to every threshold. None gives 1 dB for Paper, and otherwise 0.
  Unpunctured Modes: No leaves the paper's five choices.
  Learn: move the thresholds by CRC results.
  Thresholds File: from gr_dsc calibrate or dsc.save_thresholds(). Empty gives the shipped table.
  Fixed Point: try each frame with a faster decoder first. No runs only the exact one.

file_format: 1
