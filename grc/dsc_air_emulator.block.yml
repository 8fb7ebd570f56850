# SPDX-License-Identifier: GPL-3.0-or-later
id: dsc_air_emulator
label: DSC Air Emulator
category: '[Distributed Coding]/Channels'
flags: [python, throttle]

parameters:
- {id: snr_db, label: SNR (dB), dtype: real, default: '15'}
- {id: doppler_hz, label: Fading (Hz), dtype: real, default: '0'}
- {id: interference_db, label: Interference (dB), dtype: real, default: '-20'}
- {id: radios, label: Radios, dtype: int, default: '2', hide: part}
- {id: sample_rate, label: Sample Rate (Hz), dtype: real, default: 1e6}
- {id: sps, label: Samples/Symbol, dtype: int, default: '2', hide: part}
- {id: seed, label: Seed, dtype: int, default: '0', hide: part}

inputs:
- {label: sends, domain: stream, dtype: complex, multiplicity: '${ radios }'}

outputs:
- {label: hears, domain: stream, dtype: complex, multiplicity: '${ radios }'}

asserts:
- ${ sample_rate > 0 }
- ${ 2 <= radios <= 17 }
- ${ 0 <= doppler_hz <= sample_rate / sps / 2 }
- ${ 2 <= sps <= 8 }
- ${ snr_db >= -100 }
- ${ interference_db <= 100 }

templates:
  imports: from gnuradio import dsc
  make: |-
    dsc.air_emulator(snr_db=${snr_db}, doppler_hz=${doppler_hz}, interference_db=${interference_db}, sample_rate=${sample_rate}, sps=${sps}, seed=${seed}, radios=${radios})
  callbacks:
  - set_snr_db(${snr_db})
  - set_doppler_hz(${doppler_hz})
  - set_interference_db(${interference_db})

documentation: |-
  Radios and the air between them, in real time, as in gr_dsc emulate. It stands in for a USRP Sink and a USRP Source at each end of the two-way link. The radios' carriers and clocks differ, and each way takes 5 ms.

  SNR: Es/N0 of a burst at the usual amplitude.
  Fading: the Doppler shift of Rayleigh fading. 0 is none.
  Interference: the level of pulses of noise over a burst's. They fill 4% of the time. -20 is none.

file_format: 1
