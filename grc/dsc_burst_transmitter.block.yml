# SPDX-License-Identifier: GPL-3.0-or-later
id: dsc_burst_transmitter
label: DSC Burst Transmitter
category: '[Distributed Coding]/Modem'
flags: [python]

parameters:
- {id: sps, label: Samples/Symbol, dtype: int, default: '2',
   hide: "${ 'all' if symbol_rate else 'none' }"}
- {id: amplitude, label: Amplitude, dtype: real, default: '0.8'}
- {id: start_time, label: Start Time (s), dtype: raw, default: None, hide: part}
- {id: period, label: Period (s), dtype: real, default: '0', hide: part}
- {id: sample_rate, label: Sample Rate (Hz), dtype: real, default: '0', hide: part}
- {id: symbol_rate, label: Symbol Rate (Hz), dtype: real, default: '0',
   hide: "${ 'none' if symbol_rate else 'part' }"}
- {id: length_tag, label: Length Tag Name, dtype: string, default: '', hide: part}

inputs:
- {label: symbols, domain: stream, dtype: complex}

outputs:
- {label: samples, domain: stream, dtype: complex}

asserts:
- ${ 2 <= sps <= 8 }
- ${ symbol_rate == 0 or 1.35 <= sample_rate / symbol_rate <= 256 }
- ${ 0 < amplitude <= 1 }
- ${ start_time is None or start_time >= 0 }
- ${ period == 0 or (0 < period <= 1e6 and start_time is not None) }
- ${ sample_rate >= 0 }

templates:
  imports: from gnuradio import dsc
  make: |-
    dsc.burst_transmitter(sps=${sps}, amplitude=${amplitude}, start_time=${start_time}, period=${period}, sample_rate=${sample_rate}, symbol_rate=${symbol_rate}, length_tag=${length_tag})

documentation: |-
  Makes a burst from each frame of a DSC Transmitter or DSC Adaptive Transmitter: preamble, header, pilots and pulse shaping, with tx_sob and tx_eob tags. Leave the USRP Sink's TSB tag name empty.

  Amplitude: neither I nor Q exceeds it.
  Start Time: the device time of the first burst. None sends at once.
  Period: from one burst to the next. 0 times only the first.
  Sample Rate: the radio's. The flowgraph then ends only when the last burst has left the radio. 0 ends at once.
  Symbol Rate: with Sample Rate, in place of Samples/Symbol. 0 leaves it out.
  Length Tag Name: for a Soapy Sink, the same as its own.

file_format: 1
