# SPDX-License-Identifier: GPL-3.0-or-later
id: dsc_fading_channel
label: DSC Fading Channel
category: '[Distributed Coding]/Channels'
flags: [python, cpp]

parameters:
- id: channel
  label: Channel
  dtype: raw
  default: "'rayleigh'"
  options: ["'awgn'", "'rayleigh'", "'block-rayleigh'", "'rician'", "'doppler'"]
  option_labels: [AWGN, Rayleigh, Block Rayleigh, Rician, Doppler]
- {id: snr_db, label: SNR (dB), dtype: real, default: '10'}
- id: k_factor
  label: K Factor
  dtype: real
  default: '4'
  hide: ${ 'none' if channel == 'rician' else 'part' }
- id: doppler
  label: Doppler
  dtype: real
  default: '1e-3'
  hide: ${ 'none' if channel == 'doppler' else 'part' }
- id: block_symbols
  label: Block Symbols
  dtype: int
  default: '0'
  hide: ${ 'none' if block_symbols else 'part' }
- {id: seed, label: Seed, dtype: raw, default: None}

inputs:
- {label: symbols, domain: stream, dtype: complex}

outputs:
- {label: symbols, domain: stream, dtype: complex}
- {label: gains, domain: stream, dtype: complex, optional: true}

asserts:
- ${ k_factor >= 0 }
- ${ 0 <= doppler <= 0.5 }
- ${ block_symbols >= 0 }
- ${ channel in ('awgn', 'rayleigh', 'block-rayleigh', 'rician', 'doppler') }
- ${ snr_db >= -100 }

templates:
  imports: from gnuradio import dsc
  make: |-
    dsc.fading_channel(channel=${channel}, snr_db=${snr_db}, k_factor=${k_factor}, doppler=${doppler}, block_symbols=${block_symbols}, seed=${seed})
  callbacks:
  - set_channel(${channel})
  - set_snr_db(${snr_db})
  - set_k_factor(${k_factor})
  - set_doppler(${doppler})

cpp_templates:
  includes: ['#include <gnuradio/dsc/fading_channel.h>']
  declarations: dsc::fading_channel::sptr ${id};
  make: |-
    <%! from gnuradio.dsc._cpp import cpp %>\
    this->${id} = dsc::fading_channel::make(${cpp(channel, snr_db, k_factor, doppler, block_symbols, seed)});
  callbacks:
  - <%! from gnuradio.dsc._cpp import cpp %>set_channel(${cpp(channel)})
  - <%! from gnuradio.dsc._cpp import cpp %>set_snr_db(${cpp(snr_db)})
  - <%! from gnuradio.dsc._cpp import cpp %>set_k_factor(${cpp(k_factor)})
  - <%! from gnuradio.dsc._cpp import cpp %>set_doppler(${cpp(doppler)})
  link: ['gnuradio::gnuradio-dsc']
  packages: [gnuradio-dsc]

documentation: |-
  Flat fading of unit mean power, and Gaussian noise. The gains output is the true channel: a decoder that is wired to it has perfect channel knowledge.

  Channel: Rayleigh and Rician gains are independent from symbol to symbol. Block Rayleigh holds one gain for a frame. Doppler is Rayleigh fading with Clarke's correlation in time.
  SNR: Es/N0 for symbols of unit energy.
  K Factor: for Rician, the power of the line of sight over that of the scatter.
  Doppler: the largest shift over the symbol rate.
  Block Symbols: for Block Rayleigh, symbols per gain, or 0 for a new gain at each dsc_frame tag.
  Seed: the same seed gives the same gains and noise. With None, each channel of a flowgraph has its own.

file_format: 1
