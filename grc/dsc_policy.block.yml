# SPDX-License-Identifier: GPL-3.0-or-later
id: dsc_policy
label: DSC Policy
category: '[Distributed Coding]/Air Link'
flags: [python]

parameters:
- {id: file, label: Python File, dtype: file_open}

inputs:
- {id: report, domain: message}

outputs:
- {id: mode, domain: message}

asserts:
- ${ len(file) > 0 }

templates:
  imports: from gnuradio import dsc
  make: dsc.policy(${file})

documentation: |-
  Runs a policy of your own. Wire a receiver's report to it, and its mode to the same DSC Link Receiver, or to the DSC Adaptive Transmitter.

  Python File: defines choose(report), as for gr_dsc throughput --policy. The answer is a dictionary such as {"mode": 2, "punctured": True}, which holds until the next. None changes nothing, and {} hands the choice back to the selector.

  If it raises an exception, the cause is logged, and the selector chooses from then on.

file_format: 1
