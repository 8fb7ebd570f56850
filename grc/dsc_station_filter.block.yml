# SPDX-License-Identifier: GPL-3.0-or-later
id: dsc_station_filter
label: DSC Station Filter
category: '[Distributed Coding]/Modem'
flags: [python, cpp]

parameters:
- {id: code, label: Code, dtype: raw, default: code}
- {id: station, label: Station, dtype: int, default: '0'}
- {id: max_lag, label: Max Lag (frames), dtype: int, default: '8', hide: part}

inputs:
- {label: symbols, domain: stream, dtype: complex}
- {label: gains, domain: stream, dtype: complex}

outputs:
- {label: symbols, domain: stream, dtype: complex}
- {label: gains, domain: stream, dtype: complex}

asserts:
- ${ isinstance(code, dsc.code) or not code }
- ${ 0 <= station <= 15 }
- ${ 1 <= max_lag <= 64 }

templates:
  imports: from gnuradio import dsc
  make: dsc.station_filter(${code}, station=${station}, max_lag=${max_lag})

cpp_templates:
  includes: ['#include <gnuradio/dsc/station_filter.h>']
  declarations: dsc::station_filter::sptr ${id};
  make: |-
    <%! from gnuradio.dsc._cpp import cpp %>\
    this->${id} = dsc::station_filter::make(${cpp(code, station, max_lag)});
  link: ['gnuradio::gnuradio-dsc']
  packages: [gnuradio-dsc]

documentation: |-
  Passes the frames of one of several stations that share a frequency. Put one for each station after a DSC Burst Receiver, and turn off that block's Stop at End.

  Station: as set in that station's DSC Burst Transmitter.
  Max Lag: a frame counts as lost once another station is this many frames ahead, so that a silent station does not hold up a DSC Pair Decoder.

file_format: 1
