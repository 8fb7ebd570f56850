# SPDX-License-Identifier: GPL-3.0-or-later
id: dsc_video_receiver
label: DSC Video Receiver
category: '[Distributed Coding]/Applications'
flags: [python, need_qt_gui]

parameters:
- {id: out, label: Record To, dtype: file_save}
- {id: sample_rate, label: Sample Rate (Hz), dtype: real, default: 1e6}
- {id: timeout, label: Timeout (s), dtype: real, default: '3600', hide: part}
- {id: sps, label: Samples/Symbol, dtype: int, default: '2', hide: part}
- {id: amplitude, label: Amplitude, dtype: real, default: '0.8', hide: part}
- {id: symbol_rate, label: Symbol Rate (Hz), dtype: real, default: '0', hide: part}
- {id: length_tag, label: Length Tag Name, dtype: string, default: '', hide: part}
- {id: threads, label: Threads, dtype: int, default: '0', hide: part}
- {id: gui_hint, label: GUI Hint, dtype: gui_hint, hide: part}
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
- ${ 0 <= threads <= 64 }
- ${ symbol_rate == 0 or 1.35 <= sample_rate / symbol_rate <= 256 }

templates:
  imports: from gnuradio import dsc
  make: |-
    dsc.video_receiver(${out}, sample_rate=${sample_rate}, timeout=${timeout}, sps=${sps}, amplitude=${amplitude}, symbol_rate=${symbol_rate}, length_tag=${length_tag}, threads=${threads}, key=${key})
    ${gui_hint() % ('self.%s.widget()' % id)}

documentation: |-
  Receives video from a DSC Video Sender or gr_dsc send, with each picture as the side information of the next. It shows what it predicted, what it decoded and where the airtime went, beside the ordinary way. Wire it between a USRP Source and a USRP Sink, or to a DSC Air Emulator.

  Record To: a Y4M file, or empty. For no window, use a DSC File Receiver.
  Timeout: how long it waits without hearing the sender.
  Symbol Rate: in place of Samples/Symbol, for any sample rate. 0 leaves it out.
  Length Tag Name: for a Soapy Sink, the same as its own.
  Threads: for decoding, beside the modem's own. 0 gives one for each core, up to 8.
  Key: the same at both ends. Empty is this user's, which gr_dsc key prints and sets; none is an open link. A key that is typed here is saved in the flowgraph's file.

file_format: 1
