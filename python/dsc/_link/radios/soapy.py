# SPDX-License-Identifier: GPL-3.0-or-later
"""soapy:ARGS opens any radio that has a SoapySDR module, such as soapy:driver=hackrf."""

import ctypes
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from typing import Any

from . import device as common
from .radio import Amplifier, Port, Radio, Tuning

# A Soapy Sink ends a burst only by its length, and would otherwise hold the tail back.
LENGTH_TAG = "packet_len"
M_PERTURB = -6  # of glibc's mallopt()


def _in_zeroed_memory(make: Callable[..., Any], *arguments: Any) -> Any:
    """gr-soapy's sink never initialises its count of a burst's samples. Any other value than 0
    drops the first bursts, or crashes."""
    mallopt = getattr(ctypes.CDLL(None), "mallopt", lambda *_: 0)
    mallopt(M_PERTURB, 0xFF)  # new memory is filled with its complement
    try:
        # That skips a thread's cache of freed memory, which only a new thread has empty.
        with ThreadPoolExecutor(1) as new_thread:
            return new_thread.submit(make, *arguments).result()
    finally:
        mallopt(M_PERTURB, 0)


def _set_clock(device: Any, source: str) -> None:
    device.set_clock_source(common.choose("clock source", source, device.list_clock_sources()))
    common.await_lock(source, None)  # gr-soapy's read_sensor() gives only a sensor's default


def _tune(device: Any, tuning: Tuning, transmit: bool) -> Port:
    if tuning.clock_source:
        _set_clock(device, tuning.clock_source)
    if tuning.antenna:
        device.set_antenna(0, common.choose("antenna", tuning.antenna, device.list_antennas(0)))
    device.set_sample_rate(0, tuning.rate)
    device.set_frequency(0, tuning.freq)
    if transmit:
        device.set_length_tag_name(LENGTH_TAG)
    elif device.has_gain_mode(0):
        device.set_gain_mode(0, False)  # it would change the gain within a burst
    rate, gains = device.get_sample_rate(0), device.get_gain_range(0)
    common.tell_of_tuning(tuning, rate, device.get_frequency(0))
    amplifier = Amplifier(0, gains.minimum(), gains.maximum(),
                          lambda gain: device.set_gain(0, gain))
    return Port(device, rate, tuning.sps_at(rate),
                common.set_gain(amplifier, lambda: float(device.get_gain(0)), tuning, transmit),
                LENGTH_TAG if transmit else "")


def _explain(address: str, error: str, transmit: bool) -> str:
    if "no match" in error:
        return (f"no Soapy device was found for {address!r}. Is its module installed, such as "
                "soapysdr-module-rtlsdr? SoapySDRUtil --find lists those that Soapy sees")
    if "Unsupported number of channels" in error:
        return ("the device cannot transmit. For receive, give the requests a --return-radio"
                if transmit else "the device cannot receive. For send, give it a --return-radio")
    return f"the Soapy device failed: {error}"


def _open(address: str, tuning: Tuning, transmit: bool) -> Port:
    common.frequency_of(tuning, "a Soapy radio")
    from gnuradio import soapy  # slow to import

    tune_args = f"OFFSET={tuning.lo_offset}" if tuning.lo_offset else ""
    try:
        device = _in_zeroed_memory(soapy.sink if transmit else soapy.source,
                                   address, "fc32", 1, "", "", [tune_args], [""])
    except (RuntimeError, ValueError) as error:
        raise ValueError(_explain(address, str(error), transmit)) from error
    try:
        return _tune(device, tuning, transmit)
    except RuntimeError as error:
        raise ValueError(_explain(address, str(error), transmit)) from error


def connect(address: str, sending: Tuning | None, listening: Tuning | None, stack: ExitStack
            ) -> Radio:
    return Radio(_open(address, sending, transmit=True) if sending else None,
                 _open(address, listening, transmit=False) if listening else None)
