# SPDX-License-Identifier: GPL-3.0-or-later
id: dsc_modem_channel
label: DSC Modem Channel
category: '[Distributed Coding]/Channels'
flags: [python, throttle]

parameters:
- {id: snr_db, label: SNR (dB), dtype: real, default: '10'}
- {id: doppler_hz, label: Fading (Hz), dtype: real, default: '0'}
- {id: symbol_rate, label: Symbol Rate (Hz), dtype: real, default: 200e3}
- {id: seed, label: Seed, dtype: raw, default: None, hide: part}

inputs:
- {label: symbols, domain: stream, dtype: complex}

outputs:
- {label: symbols, domain: stream, dtype: complex}
- {label: gains, domain: stream, dtype: complex}

asserts:
- ${ symbol_rate > 0 }
- ${ 0 <= doppler_hz <= symbol_rate }
- ${ snr_db >= -100 }

templates:
  imports: from gnuradio import dsc
  make: dsc.modem_channel(snr_db=${snr_db}, doppler_hz=${doppler_hz}, symbol_rate=${symbol_rate}, seed=${seed})
  callbacks:
  - set_snr_db(${snr_db})
  - set_doppler_hz(${doppler_hz})

documentation: |-
  A DSC Burst Transmitter, a channel and a DSC Burst Receiver, in real time. Put it where a DSC Fading Channel is, and the link pays for preambles and pilots, and works from estimated gains.

  SNR: Es/N0.
  Fading: the Doppler shift of Rayleigh fading. 0 is none.

file_format: 1
