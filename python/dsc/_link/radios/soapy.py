# SPDX-License-Identifier: GPL-3.0-or-later
"""soapy:ARGS opens any radio that has a SoapySDR module, such as soapy:driver=hackrf."""

import ctypes
import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from typing import Any

from gnuradio import blocks, gr

from . import device as common
from .radio import USUAL_RATE, USUAL_SPS, Amplifier, Port, Radio, Tuning

# A Soapy Sink ends a burst only by its length, and would otherwise hold the tail back.
LENGTH_TAG = "packet_len"
M_PERTURB = -6  # of glibc's mallopt()
# gr-soapy does not tell which driver it has opened, but the names of its gains do.
HACKRF_GAINS, RTL_SDR_GAINS = {"AMP", "VGA"}, {"TUNER"}
# Its driver ignores the end of a burst. It queues whole buffers, and libhackrf holds four more.
HACKRF_BUFFER, HACKRF_HELD = 131_072, 5
OCCUPIED = 1.35  # times the symbol rate
FILTERED = 0.85  # of the sample rate: the least that the analogue filter passes
# Turned, a sample whose parts are both 0.8 would pass full scale.
TURNED_AMPLITUDE = 0.88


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


def _is_hackrf(device: Any) -> bool:
    return HACKRF_GAINS <= set(device.list_gains(0))


def _set_bandwidth(device: Any, rate: float) -> None:
    """Some drivers leave the analogue filter as wide as it was, whatever the sample rate."""
    wide_enough = [max(each.minimum(), FILTERED * rate) for each in device.get_bandwidth_range(0)
                   if each.maximum() >= FILTERED * rate]
    if wide_enough:
        device.set_bandwidth(0, min(wide_enough))


class _OffTune(gr.hier_block2):  # type: ignore[misc]
    """A device whose oscillator lies beside the signal. Few drivers can shift the signal back."""

    def __init__(self, device: Any, turn: float, transmit: bool) -> None:
        ports = [gr.io_signature(1, 1, gr.sizeof_gr_complex), gr.io_signature(0, 0, 0)]
        super().__init__("dsc_off_tune", *ports[::1 if transmit else -1])
        self._chain = (
            [blocks.multiply_const_cc(TURNED_AMPLITUDE), blocks.rotator_cc(-turn), device]
            if transmit else [device, blocks.rotator_cc(turn)])
        self.connect(*([self, *self._chain] if transmit else [*self._chain, self]))


def _check_offset(tuning: Tuning, transmit: bool) -> None:
    usual = tuning.rate / (tuning.sps or USUAL_SPS)
    if not (transmit or tuning.sps):
        usual = min(usual, USUAL_RATE / USUAL_SPS)
    most = (tuning.rate - OCCUPIED * (tuning.symbol_rate or usual)) / 2
    if tuning.lo_offset and abs(tuning.lo_offset) > most:
        raise ValueError(f"on a Soapy radio the signal must stay within the sample rate, so "
                         f"--lo-offset may be at most {max(most, 0):.0f} Hz here; raise --rate, or "
                         "lower --symbol-rate")


def _tune(device: Any, tuning: Tuning, transmit: bool) -> Port:
    if tuning.clock_source:
        _set_clock(device, tuning.clock_source)
    if tuning.antenna:
        device.set_antenna(0, common.choose("antenna", tuning.antenna, device.list_antennas(0)))
    device.set_sample_rate(0, tuning.rate)
    rate, offset, gains = device.get_sample_rate(0), tuning.lo_offset or 0, device.get_gain_range(0)
    _set_bandwidth(device, rate / FILTERED if offset else rate)
    device.set_frequency(0, (tuning.freq or 0) + offset)
    is_buffered = transmit and _is_hackrf(device)
    if is_buffered:  # the sink would drop a tagged burst that found its queue full, and says so
        device.set_log_level("error")
    elif transmit:
        device.set_length_tag_name(LENGTH_TAG)
    elif device.has_gain_mode(0):
        device.set_gain_mode(0, False)  # it would change the gain within a burst
    common.tell_of_tuning(tuning, rate, device.get_frequency(0) - offset)
    amplifier = Amplifier(0, gains.minimum(), gains.maximum(),
                          lambda gain: device.set_gain(0, gain))
    return Port(_OffTune(device, 2 * math.pi * offset / rate, transmit) if offset else device, rate,
                tuning.sps_at(rate),
                common.set_gain(amplifier, lambda: float(device.get_gain(0)), tuning, transmit),
                LENGTH_TAG if transmit else "", HACKRF_BUFFER * is_buffered,
                HACKRF_HELD * is_buffered,
                _is_hackrf(device) or RTL_SDR_GAINS <= set(device.list_gains(0)))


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
    _check_offset(tuning, transmit)
    from gnuradio import soapy  # slow to import

    try:
        device = _in_zeroed_memory(soapy.sink if transmit else soapy.source,
                                   address, "fc32", 1, "", "", [""], [""])
    except (RuntimeError, ValueError) as error:
        raise ValueError(_explain(address, str(error), transmit)) from error
    try:
        return _tune(device, tuning, transmit)
    except RuntimeError as error:
        raise ValueError(_explain(address, str(error), transmit)) from error


def connect(address: str, sending: Tuning | None, listening: Tuning | None, stack: ExitStack
            ) -> Radio:
    sender = _open(address, sending, transmit=True) if sending else None
    if sender and sender.buffer_samples and listening:
        raise ValueError("one HackRF cannot serve both directions, since its driver cuts a burst "
                         "short to listen; give the requests a --return-radio")
    return Radio(sender, _open(address, listening, transmit=False) if listening else None)
