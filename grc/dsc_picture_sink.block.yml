# SPDX-License-Identifier: GPL-3.0-or-later
id: dsc_picture_sink
label: DSC Picture Sink
category: '[Distributed Coding]/Test Bench'
flags: [python, need_qt_gui]

parameters:
- {id: title, label: Title, dtype: string, default: ''}
- {id: width, label: Width, dtype: int, default: '400'}
- {id: height, label: Height, dtype: int, default: '300'}
- {id: fade, label: Fade, dtype: bool, default: 'True', hide: part}
- {id: gui_hint, label: GUI Hint, dtype: gui_hint, hide: part}

inputs:
- {label: pixels, domain: stream, dtype: byte}

asserts:
- ${ 1 <= width <= 4096 }
- ${ 1 <= height <= 4096 }

templates:
  imports: from gnuradio import dsc
  make: |-
    dsc.picture_sink(width=${width}, height=${height}, title=${title}, fade=${fade})
    ${gui_hint() % ('self.%s.widget()' % id)}

documentation: |-
  Shows a grey picture as it arrives, one byte for each pixel, row by row.

  Fade: pale the previous picture when the next one starts, so that you see how far that has come.

file_format: 1
