# SPDX-License-Identifier: GPL-3.0-or-later
id: dsc_link_comparison
label: DSC Link Comparison
category: '[Distributed Coding]/Test Bench'
flags: [python, need_qt_gui]

parameters:
- {id: helped, label: Receiver With, dtype: name, default: receiver}
- {id: alone, label: Receiver Without, dtype: name, default: plain_receiver}
- {id: width, label: Width, dtype: int, default: '400'}
- {id: height, label: Height, dtype: int, default: '300'}
- {id: gui_hint, label: GUI Hint, dtype: gui_hint, hide: part}

inputs:
- {label: side, domain: stream, dtype: byte}
- {label: with, domain: stream, dtype: byte}
- {label: without, domain: stream, dtype: byte}
- {id: report_with, domain: message}
- {id: symbols, domain: message}
- {id: report_without, domain: message}

asserts:
- ${ 1 <= width <= 4096 }
- ${ 1 <= height <= 4096 }

templates:
  imports: from gnuradio import dsc
  make: |-
    dsc.link_comparison(width=${width}, height=${height})
    ${gui_hint() % ('self.%s.widget(lambda: [self.%s, self.%s])' % (id, helped, alone))}

documentation: |-
  Compares two DSC Link Receivers that get grey pictures: one with side information, and one without. It shows the pictures as they arrive, the constellation, each link's mode and SNR against time, and the airtime that is saved, with both directions counted.

  Receiver With, Receiver Without: the IDs of the two blocks.
  side: the side information's bits.
  with, without: the bits from each receiver.
  symbols: from the receiver with side information.

file_format: 1
