# SPDX-License-Identifier: GPL-3.0-or-later
id: dsc_burst_transmitter
label: DSC Burst Transmitter
category: '[Distributed Coding]/Modem'
flags: [python, cpp]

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
- {id: station, label: Station, dtype: int, default: '0', hide: "${ 'none' if station else 'part' }"}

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
- ${ 0 <= station <= 15 }

templates:
  imports: from gnuradio import dsc
  make: |-
    dsc.burst_transmitter(sps=${sps}, amplitude=${amplitude}, start_time=${start_time}, period=${period}, sample_rate=${sample_rate}, symbol_rate=${symbol_rate}, length_tag=${length_tag}, station=${station})

cpp_templates:
  includes: ['#include <gnuradio/dsc/burst_transmitter.h>']
  declarations: dsc::burst_transmitter::sptr ${id};
  make: |-
    <%! from gnuradio.dsc._cpp import cpp %>\
    this->${id} = dsc::burst_transmitter::make(${cpp(sample_rate) + ' / double(' + cpp(symbol_rate) + ')' if symbol_rate() else cpp(sps)}, ${cpp(amplitude, start_time, period)});
    this->${id}->set_length_tag(${cpp(length_tag)});
    this->${id}->set_sample_rate(${cpp(sample_rate)});
    this->${id}->set_station(${cpp(station)});
  link: ['gnuradio::gnuradio-dsc']
  packages: [gnuradio-dsc]

documentation: |-
  Makes a burst from each frame of a DSC Transmitter or DSC Adaptive Transmitter: preamble, header, pilots and pulse shaping, with tx_sob and tx_eob tags. Leave the USRP Sink's TSB tag name empty.

  Amplitude: neither I nor Q exceeds it.
  Start Time: the device time of the first burst. None sends at once.
  Period: from one burst to the next. 0 times only the first.
  Sample Rate: the radio's. The flowgraph then ends only when the last burst has left the radio. 0 ends at once.
  Symbol Rate: with Sample Rate, in place of Samples/Symbol. 0 leaves it out.
  Length Tag Name: for a Soapy Sink, the same as its own.
  Station: marks the bursts of a DSC Transmitter for a DSC Station Filter, where several stations take turns. Leave it at 0 on the adaptive link.

file_format: 1
