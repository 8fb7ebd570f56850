id: dsc_burst_receiver
label: DSC Burst Receiver
category: '[Distributed Coding]'
flags: [python]

parameters:
- {id: sps, label: Samples/Symbol, dtype: int, default: '2'}
- {id: stop_at_end, label: Stop at End, dtype: bool, default: 'True'}

inputs:
- {label: samples, domain: stream, dtype: complex}

outputs:
- {label: symbols, domain: stream, dtype: complex, optional: true}
- {label: gains, domain: stream, dtype: complex, optional: true}
- {id: feedback, domain: message, optional: true}

asserts:
- ${ 2 <= sps <= 8 }

templates:
  imports: from gnuradio import dsc
  make: dsc.burst_receiver(sps=${sps}, stop_at_end=${stop_at_end})

documentation: |-
  Finds bursts at any level, and recovers carrier, clock, echoes and gains. Wire symbols and gains to a DSC Joint Decoder, or to a DSC Adaptive Receiver, which takes each frame's mode from its header.

  Stop at End: finish when the transmitter says that it has.

file_format: 1
