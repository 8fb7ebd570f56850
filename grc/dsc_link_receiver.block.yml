# SPDX-License-Identifier: GPL-3.0-or-later
id: dsc_link_receiver
label: DSC Link Receiver
category: '[Distributed Coding]/Air Link'
flags: [show_id, python, cpp]

parameters:
- {id: packets, label: Data, dtype: enum, options: ['False', 'True'], option_labels: [Stream of bits, Packets]}
- id: soft_side
  label: Side Information
  dtype: enum
  options: ['False', 'True']
  option_labels: [Bits, Soft values]
  option_attributes:
    type: [byte, float]
- id: policy
  label: Policy
  dtype: enum
  options: [goodput, airtime, first-try, paper]
  option_labels: [Goodput, Least airtime, First try, Paper]
- id: scheme
  label: Scheme
  dtype: string
  default: ''
  options: ['', incremental, dsttcm]
  option_labels: [As the sender offers, Incremental, DSTTCM]
  hide: ${ 'none' if scheme else 'part' }
- {id: side_wait, label: Side Wait (s), dtype: real, default: '0.5', hide: part}
- {id: senders, label: Senders, dtype: int, default: '1', hide: part}
- {id: margin_db, label: Margin (dB), dtype: raw, default: None, hide: part}
- {id: unpunctured, label: Unpunctured Modes, dtype: bool, default: 'True', hide: part}
- {id: learn, label: Learn, dtype: bool, default: 'True', hide: part}
- {id: thresholds, label: Thresholds File, dtype: file_open, default: '', hide: part}
- {id: fixed_point, label: Fixed Point, dtype: bool, default: 'True', hide: part}
- {id: threads, label: Threads, dtype: int, default: '0', hide: part}
- {id: sample_rate, label: Sample Rate (Hz), dtype: real, default: 1e6}
- {id: timeout, label: Timeout (s), dtype: real, default: '60', hide: part}
- {id: sps, label: Samples/Symbol, dtype: real, default: '2', hide: part}
- {id: amplitude, label: Amplitude, dtype: real, default: '0.8', hide: part}
- {id: symbol_rate, label: Symbol Rate (Hz), dtype: real, default: '0', hide: part}
- {id: length_tag, label: Length Tag Name, dtype: string, default: '', hide: part}
- {id: key, label: Key, dtype: string, default: '', hide: part}

inputs:
- {label: heard, domain: stream, dtype: complex}
- {label: side, domain: stream, dtype: '${ soft_side.type }', optional: true, hide: "${ packets == 'True' }"}
- {id: side, domain: message, optional: true, hide: "${ packets != 'True' }"}
- {id: mode, domain: message, optional: true}

outputs:
- {label: bursts, domain: stream, dtype: complex}
- {label: bits, domain: stream, dtype: byte, multiplicity: '${ senders }', hide: "${ packets == 'True' }"}
- {id: pdus, domain: message, optional: true, hide: "${ packets != 'True' }"}
- {id: report, domain: message, optional: true}
- {id: symbols, domain: message, optional: true}

asserts:
- ${ side_wait >= 0 }
- ${ 1 <= senders <= 16 }
- ${ margin_db is None or -20 <= margin_db <= 20 }
- ${ 0 <= threads <= 64 }
- ${ sample_rate > 0 }
- ${ timeout > 0 }
- ${ 1.35 <= (sample_rate / symbol_rate if symbol_rate else sps) <= 256 }
- ${ 0 < amplitude <= 1 }

templates:
  imports: from gnuradio import dsc
  make: |-
    dsc.link_receiver(packets=${packets}, soft_side=${soft_side}, policy='${policy}', key=${key}, sample_rate=${sample_rate}, timeout=${timeout}, sps=${sps}, amplitude=${amplitude}, symbol_rate=${symbol_rate}, length_tag=${length_tag}, side_wait=${side_wait}, scheme=${scheme}, senders=${senders}, margin_db=${margin_db}, unpunctured=${unpunctured}, learn=${learn}, thresholds=dsc.load_thresholds(${thresholds}) if ${thresholds} else None, fixed_point=${fixed_point}, threads=${threads})

cpp_templates:
  includes: ['#include <gnuradio/dsc/link_receiver.h>']
  declarations: dsc::link_receiver::sptr ${id};
  make: |-
    <%! from gnuradio.dsc._cpp import cpp, thresholds_in %>\
    this->${id} = dsc::link_receiver::make(${cpp(packets, soft_side)}, {${cpp(policy, margin_db, unpunctured, learn)}, ${thresholds_in(thresholds)}}, {${cpp(key, sample_rate, timeout, sps, amplitude, symbol_rate, length_tag)}}, ${cpp(side_wait, scheme, senders, fixed_point, threads)});
  link: ['gnuradio::gnuradio-dsc']
  packages: [gnuradio-dsc]

documentation: |-
  Receives a DSC Link Sender's bits or packets, and asks only for what the side information lacks. Wire it between a USRP Source and a USRP Sink, or to one port of a DSC Air Emulator. Only data that has passed the sender's digest comes out.

  side: its n-th item goes with the source's n-th bit. A side PDU goes with the PDU that has the same id in its metadata, or without ids by their order. Soft values are log-likelihood ratios, positive for 1.
  report: a dictionary for each transmission of a frame, with mode, symbols, snr_db, crossover and crc_ok.
  mode: a dictionary that overrides the selector, with any of mode, punctured, shaped, symbols and design. An empty one hands the choice back.
  symbols: some of each burst's, for a QT GUI Constellation Sink.

  Policy: Paper asks for DSTTCM, starts at its top mode and steps down on failure.
  Side Wait: how long data waits for its side information, before it is decoded without.
  Senders: with the addresses from 1 to this. Each is decoded with the help of the others.
  Margin, Unpunctured Modes, Learn, Thresholds File: as for the DSC Adaptive Receiver.
  Fixed Point: try each frame with a faster decoder first. No runs only the exact one.
  Threads: for decoding. 0 gives one for each core, up to 8.
  Timeout: how long it waits without hearing the other end.
  Symbol Rate: in place of Samples/Symbol, for any sample rate. 0 leaves it out.
  Length Tag Name: for a Soapy Sink, the same as its own.
  Key: the same at both ends. Empty is this user's, which gr_dsc key prints and sets; none is an open link. A key that is typed here is saved in the flowgraph's file.

file_format: 1
