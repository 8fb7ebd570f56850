# SPDX-License-Identifier: GPL-3.0-or-later
"""What every kind of radio is asked for, and gives."""

import math
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ... import _native

# How long a block waits for samples before it lets the scheduler look for a stop.
POLL_SECONDS = 0.05
USUAL_RATE, USUAL_SPS = 1e6, 2


@dataclass(frozen=True)
class Gain:
    value: float
    is_share: bool = False  # of the device's range, and not dB

    def __str__(self) -> str:
        return f"{100 * self.value:g}%" if self.is_share else f"{self.value:g} dB"


@dataclass(frozen=True)
class Tuning:
    """Of one direction. A radio that is not tuned takes no notice of most of it."""

    rate: float
    timeout: float  # for a radio that may not be there yet
    is_two_way: bool  # so that a burst which is lost will be repeated
    sps: int | None = None
    symbol_rate: float | None = None
    freq: float | None = None
    gain: Gain | None = None
    antenna: str | None = None
    lo_offset: float | None = None
    clock_source: str | None = None

    def sps_at(self, rate: float) -> float | None:
        """None if the user has not said."""
        return sps_for(rate, self.symbol_rate) if self.symbol_rate else self.sps


@dataclass(frozen=True)
class Amplifier:
    """A device's gain, in dB."""

    gain: float
    lowest: float
    highest: float
    set: Callable[[float], object]

    def decibels_for(self, gain: Gain) -> float:
        wanted = (self.lowest + gain.value * (self.highest - self.lowest) if gain.is_share
                  else gain.value)
        return min(max(wanted, self.lowest), self.highest)


@dataclass
class Port:
    """One direction of a radio, as a block for a flowgraph.

    A sink takes bursts between tx_sob and tx_eob tags, and with their length in any `length_tag`.
    """

    block: Any
    rate: float
    sps: float | None  # None if neither the user nor the radio has said
    amplifier: Amplifier | None = None  # of real hardware, whose full scale is 1
    length_tag: str = ""
    buffer_samples: int = 0  # if its driver sends only whole buffers
    held_buffers: int = 0  # of those, that the driver may hold before they are on the air
    reports_overflows: bool | None = None  # None unless it is real hardware

    def watch(self) -> Any:
        """For what it hears."""
        watch = _native.watch(self.rate, self.full_scale)
        watch.reports_overflows = self.reports_overflows
        return watch

    def padded(self, burst: Any) -> Any:
        """As a station pads its own."""
        if not self.amplifier:
            return burst
        before, after = math.ceil(_native.LEAD_IN_SECONDS * self.rate), _native.TAIL_SAMPLES
        return np.pad(burst, (before, after + -(before + len(burst) + after) % (
            self.buffer_samples or 1)))

    def drain(self) -> None:
        """Waits until the driver has sent what it holds. Stopping it would drop that."""
        time.sleep(self.held_buffers * self.buffer_samples / self.rate)

    @property
    def full_scale(self) -> float:
        return 1 if self.amplifier else 0


@dataclass
class Radio:
    sending: Port | None
    listening: Port | None


class RadioLost(OSError):
    """It was not the user's mistake, so the exit status is that of data not recovered."""


def is_usable_sps(sps: float) -> bool:
    return bool(_native.SPS_RANGE[0] <= sps <= _native.SPS_RANGE[1])


def sps_for(rate: float, symbol_rate: float) -> float:
    """A device's rate is seldom exact, and a ratio that is whole needs no resampling."""
    sps = rate / symbol_rate
    if not is_usable_sps(sps):
        raise ValueError(f"the sample rate must be {_native.SPS_RANGE[0]:g} to "
                         f"{_native.SPS_RANGE[1]:g} times the symbol rate, not {sps:.4g}")
    return round(sps) if abs(sps - round(sps)) < 1e-7 * sps else sps


def likely_sps(rate: float | None) -> list[float]:
    """Of a sender with no options: at the same sample rate, or at the usual one."""
    symbol_rate = USUAL_RATE / USUAL_SPS
    usual = [sps_for(rate, symbol_rate)] if rate and is_usable_sps(rate / symbol_rate) else []
    return list(dict.fromkeys([USUAL_SPS, *usual]))


def tell_if_changed(what: str, asked: float, got: float, tolerance: float, unit: str) -> None:
    if abs(got - asked) > tolerance:
        print(f"The device changed the {what} from {asked:.10g} to {got:.10g} {unit}.",
              file=sys.stderr)
