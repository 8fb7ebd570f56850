# SPDX-License-Identifier: GPL-3.0-or-later
id: dsc_file_sender
label: DSC File Sender
category: '[Distributed Coding]/Applications'
flags: [python]

parameters:
- {id: file, label: File or Folder, dtype: file_open}
- {id: address, label: Address, dtype: int, default: '1'}
- {id: sample_rate, label: Sample Rate (Hz), dtype: real, default: 1e6}
- id: scheme
  label: Scheme
  dtype: raw
  default: None
  options: [None, "'incremental'", "'dsttcm'"]
  option_labels: [Choose, Incremental, DSTTCM]
  hide: part
- id: model
  label: Model
  dtype: raw
  default: None
  options: [None, "'bits'", "'samples'"]
  option_labels: [Choose, Bits, Samples]
  hide: part
- {id: timeout, label: Timeout (s), dtype: real, default: '60'}
- {id: sps, label: Samples/Symbol, dtype: int, default: '2', hide: part}
- {id: amplitude, label: Amplitude, dtype: real, default: '0.8', hide: part}
- {id: symbol_rate, label: Symbol Rate (Hz), dtype: real, default: '0', hide: part}
- {id: length_tag, label: Length Tag Name, dtype: string, default: '', hide: part}
- {id: key, label: Key, dtype: string, default: '', hide: part}

inputs:
- {label: heard, domain: stream, dtype: complex}

outputs:
- {label: bursts, domain: stream, dtype: complex}

asserts:
- ${ sample_rate > 0 }
- ${ 1 <= address <= 16 }
- ${ timeout > 0 }
- ${ 2 <= sps <= 8 }
- ${ 0 < amplitude <= 1 }
- ${ not scheme or scheme in ('incremental', 'dsttcm') }
- ${ model in (None, 'bits', 'samples') }
- ${ symbol_rate == 0 or 1.35 <= sample_rate / symbol_rate <= 256 }

templates:
  imports: from gnuradio import dsc
  make: |-
    dsc.file_sender(${file}, sample_rate=${sample_rate}, scheme=${scheme}, model=${model}, timeout=${timeout}, sps=${sps}, amplitude=${amplitude}, symbol_rate=${symbol_rate}, length_tag=${length_tag}, address=${address}, key=${key})

documentation: |-
  The whole sending end of the two-way link. It calls a DSC File Receiver or gr_dsc receive, and sends only what that asks for. Wire it between a USRP Source and a USRP Sink, and leave the sink's TSB tag name empty.

  It ends when the receiver has exactly the file, or logs why not. progress() tells which, with the airtime.

  File or Folder: type a folder's name to send its files in one connection. Hidden files and links are left out.
  Address: its place among the senders of one receiver. Give each its own.
  Model: Choose sends a picture, a sound or an array as samples, if they are the whole of the file, and CSV as a table.
  Timeout: how long it waits without hearing the receiver.
  Symbol Rate: in place of Samples/Symbol, for any sample rate. 0 leaves it out.
  Length Tag Name: for a Soapy Sink, the same as its own.
  Key: the same at both ends. Empty is this user's, which gr_dsc key prints and sets; none is an open link. A key that is typed here is saved in the flowgraph's file.

file_format: 1
