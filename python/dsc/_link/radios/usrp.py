# SPDX-License-Identifier: GPL-3.0-or-later
"""uhd:ARGS opens a USRP, and tells the user what it really did."""

from contextlib import ExitStack
from typing import Any

from . import device as common
from . import usrp_causes
from .radio import Amplifier, Port, Radio, Tuning

# The port that a USRP switches between its transmitter and its receiver.
SHARED_ANTENNA = "TX/RX"


def _set_clock(device: Any, source: str) -> None:
    """gr-uhd looks at the lock only when it opens the device."""
    device.set_clock_source(common.choose("clock source", source, device.get_clock_sources(0)), 0)
    has_sensor = "ref_locked" in device.get_mboard_sensor_names(0)
    common.await_lock(source, (lambda: bool(device.get_mboard_sensor("ref_locked", 0).to_bool()))
                      if has_sensor else None)


def _tune(device: Any, uhd: Any, tuning: Tuning, transmit: bool) -> Port:
    if tuning.clock_source:
        _set_clock(device, tuning.clock_source)
    if tuning.antenna:
        device.set_antenna(common.choose("antenna", tuning.antenna, device.get_antennas(0)), 0)
    device.set_samp_rate(tuning.rate)
    lo_offset = tuning.rate if tuning.lo_offset is None else tuning.lo_offset
    device.set_center_freq(uhd.tune_request(tuning.freq, lo_offset), 0)
    rate, gains = device.get_samp_rate(), device.get_gain_range(0)
    common.tell_of_tuning(tuning, rate, device.get_center_freq(0))
    amplifier = Amplifier(0, gains.start(), gains.stop(), lambda gain: device.set_gain(gain, 0))
    return Port(device, rate, tuning.sps_at(rate),
                common.set_gain(amplifier, lambda: float(device.get_gain(0)), tuning, transmit),
                reports_overflows=True)


def _open(address: str, tuning: Tuning, transmit: bool) -> Port:
    common.frequency_of(tuning, "a USRP")
    usrp_causes.keep_warnings()
    from gnuradio import uhd  # slow to import

    stream = uhd.stream_args(cpu_format="fc32", channels=[0])
    try:
        device = (uhd.usrp_sink(address, stream, "") if transmit else
                  uhd.usrp_source(address, stream))
        return _tune(device, uhd, tuning, transmit)
    except RuntimeError as error:
        raise ValueError(usrp_causes.explain(address, str(error))) from error


def connect(address: str, sending: Tuning | None, listening: Tuning | None, stack: ExitStack
            ) -> Radio:
    radio = Radio(_open(address, sending, transmit=True) if sending else None,
                  _open(address, listening, transmit=False) if listening else None)
    takes_turns = sending and listening and sending.is_two_way and sending.freq == listening.freq
    if (takes_turns and listening and not listening.antenna and radio.listening and
            SHARED_ANTENNA in radio.listening.block.get_antennas(0)):
        radio.listening.block.set_antenna(SHARED_ANTENNA, 0)
    return radio
