# SPDX-License-Identifier: GPL-3.0-or-later
id: dsc_link_display
label: DSC Link Display
category: '[Distributed Coding]/Test Bench'
flags: [python, need_qt_gui]

parameters:
- {id: width, label: Width, dtype: int, default: '400'}
- {id: height, label: Height, dtype: int, default: '300'}
- {id: gui_hint, label: GUI Hint, dtype: gui_hint, hide: part}

inputs:
- {label: with, domain: stream, dtype: byte}
- {label: symbols, domain: stream, dtype: complex}
- {label: gains, domain: stream, dtype: complex}
- {label: side, domain: stream, dtype: byte}
- {label: without, domain: stream, dtype: byte}

asserts:
- ${ 1 <= width <= 4096 }
- ${ 1 <= height <= 4096 }

templates:
  imports: from gnuradio import dsc
  make: |-
    dsc.link_display(width=${width}, height=${height})
    ${gui_hint() % ('self.%s.widget()' % id)}

documentation: |-
  For the two-way link, use DSC Link Comparison. This compares two adaptive links that carry grey pictures: one with side information, and one without. It shows the pictures as they arrive, each link's bit rate, mode and SNR against time, and the airtime that is saved. Rates go by the clock, so both links need a throttle that the computer keeps up with.

  symbols, gains: of the link with side information.
  with, without: the bits from each DSC Adaptive Receiver.
  side: the side information's bits.

file_format: 1
