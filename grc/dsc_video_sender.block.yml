# SPDX-License-Identifier: GPL-3.0-or-later
id: dsc_video_sender
label: DSC Video Sender
category: '[Distributed Coding]/Applications'
flags: [python]

parameters:
- {id: source, label: Camera or File, dtype: file_open}
- {id: max_error, label: Max Error, dtype: int, default: '4'}
- {id: sample_rate, label: Sample Rate (Hz), dtype: real, default: 1e6}
- {id: timeout, label: Timeout (s), dtype: real, default: '3600', hide: part}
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
- ${ timeout > 0 }
- ${ 2 <= sps <= 8 }
- ${ 0 < amplitude <= 1 }
- ${ 0 <= max_error <= 127 }
- ${ symbol_rate == 0 or 1.35 <= sample_rate / symbol_rate <= 256 }

templates:
  imports: from gnuradio import dsc
  make: |-
    dsc.video_sender(${source}, max_error=${max_error}, sample_rate=${sample_rate}, timeout=${timeout}, sps=${sps}, amplitude=${amplitude}, symbol_rate=${symbol_rate}, length_tag=${length_tag}, key=${key})

documentation: |-
  Sends live video to a DSC Video Receiver or gr_dsc receive. It only quantises, splits and codes each picture, and drops those that the link has no time for. Wire it between a USRP Source and a USRP Sink, or to a DSC Air Emulator.

  Camera or File: empty for a built-in scene. A Y4M file plays over and over. Any other video file, or a camera such as /dev/video0, goes through ffmpeg as 320 by 240 grey at 10 pictures a second.
  Max Error: the most by which any sample may be off. 0 is lossless.
  Timeout: how long it waits without hearing the receiver.
  Symbol Rate: in place of Samples/Symbol, for any sample rate. 0 leaves it out.
  Length Tag Name: for a Soapy Sink, the same as its own.
  Key: the same at both ends. Empty is this user's, which gr_dsc key prints and sets; none is an open link. A key that is typed here is saved in the flowgraph's file.

file_format: 1
