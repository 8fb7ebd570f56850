# SPDX-License-Identifier: GPL-3.0-or-later
id: dsc_ofdm_gains
label: DSC OFDM Gains
category: '[Distributed Coding]/Encoders and Decoders'
flags: [python, cpp]

parameters:
- {id: fft_len, label: FFT Length, dtype: int, default: '64'}
- id: occupied_carriers
  label: Occupied Carriers
  dtype: raw
  default: '[[c for c in range(-26, 27) if c not in (-21, -7, 0, 7, 21)]]'
- {id: symbols_skipped, label: Symbols Skipped, dtype: int, default: '0', hide: part}

inputs:
- {label: equalised, domain: stream, dtype: complex}

outputs:
- {label: symbols, domain: stream, dtype: complex}
- {label: gains, domain: stream, dtype: complex}

asserts:
- ${ 1 <= fft_len <= 2 ** 20 }
- ${ symbols_skipped >= 0 }
- ${ -(fft_len // 2) <= min(sum(map(list, occupied_carriers), [])) }
- ${ max(sum(map(list, occupied_carriers), [])) < fft_len }

templates:
  imports: from gnuradio import dsc
  make: dsc.ofdm_gains(${fft_len}, ${occupied_carriers}, symbols_skipped=${symbols_skipped})

cpp_templates:
  includes: ['#include <gnuradio/dsc/ofdm_gains.h>']
  declarations: dsc::ofdm_gains::sptr ${id};
  make: |-
    <%! from gnuradio.dsc._cpp import cpp %>\
    this->${id} = dsc::ofdm_gains::make(${cpp(fft_len, occupied_carriers, symbols_skipped)});
  link: ['gnuradio::gnuradio-dsc']
  packages: [gnuradio-dsc]

documentation: |-
  Goes between GNU Radio's OFDM Serializer and a DSC Joint Decoder, and tells the decoder the gain of each symbol's carrier.

  The OFDM Frame Equalizer must have Propagate Channel State set, and an equaliser that does not decide symbols, such as digital.ofdm_equalizer_static. The three parameters are the serializer's, whose input must be shifted.

  symbols: as they were before the equaliser.
  gains: for the decoder's port of that name.

file_format: 1
