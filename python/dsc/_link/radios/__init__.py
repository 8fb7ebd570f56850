# SPDX-License-Identifier: GPL-3.0-or-later
"""Radios by their names, such as uhd:type=b200. Each kind is a module with connect()."""

from contextlib import ExitStack

from . import emulator, soapy, usrp, zeromq
from .radio import Radio, Tuning

KINDS = {"uhd": usrp, "soapy": soapy, "zmq": zeromq, "emulator": emulator}


def open_radio(name: str, sending: Tuning | None, listening: Tuning | None, stack: ExitStack
               ) -> Radio:
    """Opens only the directions that have a tuning. They last as long as `stack`."""
    kind, _, address = name.partition(":")
    if kind not in KINDS:
        raise ValueError(f"a radio is uhd:ARGS, soapy:ARGS, zmq:OUT,IN or emulator[:ADDRESS], "
                         f"not {name!r}")
    radio: Radio = KINDS[kind].connect(address, sending, listening, stack)
    return radio
