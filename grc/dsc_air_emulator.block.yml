# SPDX-License-Identifier: GPL-3.0-or-later
id: dsc_air_emulator
label: DSC Air Emulator
category: '[Distributed Coding]/Channels'
flags: [python, cpp, throttle]

parameters:
- {id: snr_db, label: SNR (dB), dtype: real, default: '15'}
- {id: doppler_hz, label: Fading (Hz), dtype: real, default: '0'}
- {id: interference_db, label: Interference (dB), dtype: real, default: '-20'}
- {id: radios, label: Radios, dtype: int, default: '2', hide: part}
- {id: sample_rate, label: Sample Rate (Hz), dtype: real, default: 1e6}
- {id: sps, label: Samples/Symbol, dtype: int, default: '2', hide: part}
- {id: seed, label: Seed, dtype: int, default: '0', hide: part}
- {id: path_gains, label: Path Gains, dtype: raw, default: '[]', hide: "${ 'none' if path_gains else 'part' }"}

inputs:
- {label: sends, domain: stream, dtype: complex, multiplicity: '${ radios }', optional: true}

outputs:
- {label: hears, domain: stream, dtype: complex, multiplicity: '${ radios }', optional: true}

asserts:
- ${ sample_rate > 0 }
- ${ 2 <= radios <= 17 }
- ${ 0 <= doppler_hz <= sample_rate / sps / 2 }
- ${ 2 <= sps <= 8 }
- ${ snr_db >= -100 }
- ${ interference_db <= 100 }
- ${ all(0 <= min(path[:2]) < max(path[:2]) and -200 <= path[2] <= 100 for path in path_gains) }
- ${ max([0] + [max(path[:2]) for path in path_gains]) < radios }

templates:
  imports: from gnuradio import dsc
  make: |-
    dsc.air_emulator(snr_db=${snr_db}, doppler_hz=${doppler_hz}, interference_db=${interference_db}, sample_rate=${sample_rate}, sps=${sps}, seed=${seed}, radios=${radios}, path_gains=${path_gains})
  callbacks:
  - set_snr_db(${snr_db})
  - set_doppler_hz(${doppler_hz})
  - set_interference_db(${interference_db})

cpp_templates:
  includes: ['#include <gnuradio/dsc/air_emulator.h>']
  declarations: dsc::air_emulator::sptr ${id};
  make: |-
    <%! from gnuradio.dsc._cpp import cpp %>\
    this->${id} = dsc::air_emulator::make(${cpp(snr_db, doppler_hz, interference_db, sample_rate, sps, seed, radios)});
    % if path_gains():
    for (const auto &[one, other, gain_db] : std::vector<std::tuple<int, int, double>>${cpp(path_gains)})
        this->${id}->set_path_gain_db(one, other, gain_db);
    % endif
  callbacks:
  - <%! from gnuradio.dsc._cpp import cpp %>set_snr_db(${cpp(snr_db)})
  - <%! from gnuradio.dsc._cpp import cpp %>set_doppler_hz(${cpp(doppler_hz)})
  - <%! from gnuradio.dsc._cpp import cpp %>set_interference_db(${cpp(interference_db)})
  link: ['gnuradio::gnuradio-dsc']
  packages: [gnuradio-dsc]

documentation: |-
  Radios and the air between them, in real time, as in gr_dsc emulate. It stands in for a USRP Sink and a USRP Source at each end of the two-way link. The radios' carriers and clocks differ, and each way takes 5 ms.

  SNR: Es/N0 of a burst at the usual amplitude.
  Fading: the Doppler shift of Rayleigh fading. 0 is none.
  Interference: the level of pulses of noise over a burst's. They fill 4% of the time. -20 is none.
  Path Gains: paths that are stronger or weaker than the SNR. [(0, 1, 20)] adds 20 dB between radios 0 and 1.

  A burst with a tx_time tag is heard at that time, counted from the start, or dropped if it comes too late.

file_format: 1
