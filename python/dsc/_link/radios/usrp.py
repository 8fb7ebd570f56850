"""uhd:ARGS opens a USRP, and tells the user what it really did."""

import os
from contextlib import ExitStack
from typing import Any

from .radio import Radio, Tuning, tell_if_changed

# The port that a USRP switches between its transmitter and its receiver.
SHARED_ANTENNA = "TX/RX"


def _choose(what: str, name: str, known: list[str]) -> str:
    if name not in known:
        raise ValueError(f"the device has no {what} {name!r}, only {', '.join(known)}")
    return name


def _tune(device: Any, uhd: Any, tuning: Tuning, freq: float) -> None:
    if tuning.clock_source:
        device.set_clock_source(
            _choose("clock source", tuning.clock_source, device.get_clock_sources(0)), 0)
    if tuning.antenna:
        device.set_antenna(_choose("antenna", tuning.antenna, device.get_antennas(0)), 0)
    device.set_samp_rate(tuning.rate)
    lo_offset = tuning.rate if tuning.lo_offset is None else tuning.lo_offset
    device.set_center_freq(uhd.tune_request(freq, lo_offset), 0)
    device.set_gain(tuning.gain, 0)
    tell_if_changed("sample rate", tuning.rate, device.get_samp_rate(), 1e-6 * tuning.rate,
                    "Hz; the other end needs the same")
    tell_if_changed("frequency", freq, device.get_center_freq(0), 10, "Hz")
    tell_if_changed("gain", tuning.gain, device.get_gain(0), 0.01, "dB")


def _open(address: str, tuning: Tuning, transmit: bool) -> Any:
    if tuning.freq is None:
        raise ValueError("a USRP needs --freq; there is no default frequency")
    os.environ.setdefault("UHD_LOG_CONSOLE_LEVEL", "error")
    from gnuradio import uhd  # slow to import

    stream = uhd.stream_args(cpu_format="fc32", channels=[0])
    try:
        device = (uhd.usrp_sink(address, stream, "") if transmit else
                  uhd.usrp_source(address, stream))
        _tune(device, uhd, tuning, tuning.freq)
    except RuntimeError as error:
        if "No devices found" in str(error):
            raise ValueError(f"no USRP was found for {address!r}; uhd_find_devices lists those "
                             "that UHD sees") from error
        raise ValueError(f"the USRP failed: {error}") from error
    return device


def connect(address: str, sending: Tuning | None, listening: Tuning | None, stack: ExitStack
            ) -> Radio:
    sink = _open(address, sending, transmit=True) if sending else None
    source: Any = _open(address, listening, transmit=False) if listening else None
    if (sending and listening and sending.freq == listening.freq and not listening.antenna and
            SHARED_ANTENNA in source.get_antennas(0)):
        source.set_antenna(SHARED_ANTENNA, 0)
    return Radio(sink, source, (sink or source).get_samp_rate())
