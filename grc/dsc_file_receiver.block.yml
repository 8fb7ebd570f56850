# SPDX-License-Identifier: GPL-3.0-or-later
id: dsc_file_receiver
label: DSC File Receiver
category: '[Distributed Coding]/Applications'
flags: [python]

parameters:
- {id: out, label: File or Folder, dtype: file_save}
- {id: side, label: Side Information, dtype: file_open}
- {id: keep_listening, label: Keep Listening, dtype: bool, default: 'False'}
- id: existing
  label: Existing Names
  dtype: raw
  default: None
  options: [None, "'refuse'", "'keep'", "'replace'"]
  option_labels: [Choose, Refuse, Keep Every Version, Replace]
  hide: part
- {id: senders, label: Senders, dtype: int, default: '1'}
- {id: even_airtime, label: Even Airtime, dtype: bool, default: 'False', hide: "${ 'none' if senders > 1 else 'all' }"}
- {id: sample_rate, label: Sample Rate (Hz), dtype: real, default: 1e6}
- {id: timeout, label: Timeout (s), dtype: real, default: '60'}
- {id: sps, label: Samples/Symbol, dtype: int, default: '2', hide: part}
- {id: amplitude, label: Amplitude, dtype: real, default: '0.8', hide: part}
- {id: symbol_rate, label: Symbol Rate (Hz), dtype: real, default: '0', hide: part}
- {id: length_tag, label: Length Tag Name, dtype: string, default: '', hide: part}
- {id: fixed_point, label: Fixed Point, dtype: bool, default: 'True', hide: part}
- {id: threads, label: Threads, dtype: int, default: '0', hide: part}
- {id: key, label: Key, dtype: string, default: '', hide: part}

inputs:
- {label: heard, domain: stream, dtype: complex}

outputs:
- {label: bursts, domain: stream, dtype: complex}

asserts:
- ${ sample_rate > 0 }
- ${ 1 <= senders <= 16 }
- ${ senders == 1 or not keep_listening }
- ${ not existing or existing in ('refuse', 'keep', 'replace') }
- ${ timeout > 0 }
- ${ 2 <= sps <= 8 }
- ${ 0 < amplitude <= 1 }
- ${ 0 <= threads <= 64 }
- ${ symbol_rate == 0 or 1.35 <= sample_rate / symbol_rate <= 256 }

templates:
  imports: from gnuradio import dsc
  make: |-
    dsc.file_receiver(${out}, side=${side}, sample_rate=${sample_rate}, timeout=${timeout}, sps=${sps}, amplitude=${amplitude}, symbol_rate=${symbol_rate}, length_tag=${length_tag}, fixed_point=${fixed_point}, threads=${threads}, senders=${senders}, even_airtime=${even_airtime}, key=${key}, keep_listening=${keep_listening}, existing=${existing})

documentation: |-
  The whole receiving end of the two-way link. It answers a DSC File Sender or gr_dsc send, and learns every setting from the air. Wire it between a USRP Source and a USRP Sink, and leave the sink's TSB tag name empty.

  The file appears only once it has the sender's digest. Otherwise the block logs why not. progress() tells which, with the airtime.

  File or Folder: in a folder, the file gets the sender's name for it.
  Side Information: a file like the sender's, or a folder in which each file has its namesake. It may be left empty.
  Keep Listening: it takes transfer after transfer into the folder, until the flowgraph is stopped.
  Existing Names: what a folder does with a name that it has. Versions are cam.png, cam~2.png and so on, and the last is the side information for the next. Choose keeps them with Keep Listening or a sender of several files, and otherwise refuses.
  Senders: with the addresses from 1 to this. Their files go into a folder, and each is decoded with the help of the others.
  Even Airtime: the senders take turns to come first. Otherwise the best channel carries the most.
  Timeout: how long it waits without hearing the sender.
  Symbol Rate: in place of Samples/Symbol, for any sample rate. 0 leaves it out.
  Length Tag Name: for a Soapy Sink, the same as its own.
  Fixed Point: try each frame with a faster decoder first. No runs only the exact one.
  Threads: for decoding, beside the modem's own. 0 gives one for each core, up to 8.
  Key: the same at both ends. Empty is this user's, which gr_dsc key prints and sets; none is an open link. A key that is typed here is saved in the flowgraph's file.

file_format: 1
