# SPDX-License-Identifier: GPL-3.0-or-later
"""What is the same in setting up any real radio."""

import sys
import time
from collections.abc import Callable, Iterable
from dataclasses import replace

from .radio import Amplifier, Gain, Tuning, tell_if_changed

# The least harms no receiver at the end of a cable, and the middle hears without clipping.
USUAL_GAINS = {True: Gain(0, is_share=True), False: Gain(0.5, is_share=True)}
LOCK_SECONDS = 3


def frequency_of(tuning: Tuning, what: str) -> float:
    if tuning.freq is None:
        raise ValueError(f"{what} needs --freq; there is no default frequency")
    return tuning.freq


def choose(what: str, name: str, known: Iterable[str]) -> str:
    if name not in (names := list(known)):
        raise ValueError(f"the device has no {what} {name!r}, only {', '.join(names) or 'its own'}")
    return name


def tell_of_tuning(tuning: Tuning, rate: float, freq: float) -> None:
    if not tuning.symbol_rate:
        tell_if_changed("sample rate", tuning.rate, rate, 1e-6 * tuning.rate,
                        "Hz; give both ends a --symbol-rate, unless the other did the same")
    tell_if_changed("frequency", tuning.freq or 0, freq, 10, "Hz")


def set_gain(amplifier: Amplifier, read: Callable[[], float], tuning: Tuning, transmit: bool
             ) -> Amplifier:
    gain = tuning.gain or USUAL_GAINS[transmit]
    amplifier.set(amplifier.decibels_for(gain))
    if not gain.is_share:
        tell_if_changed("gain", gain.value, read(), 0.01, "dB")
    return replace(amplifier, gain=read())


def await_lock(source: str | None, is_locked: Callable[[], bool] | None) -> None:
    """Without it, a radio runs on from an oscillator that nothing steers."""
    if source in (None, "internal"):
        return
    if not is_locked:
        print(f"Whether the device has locked to the {source} clock cannot be read.",
              file=sys.stderr)
        return
    deadline = time.monotonic() + LOCK_SECONDS
    while not is_locked():
        if time.monotonic() > deadline:
            raise ValueError(f"the device has not locked to the {source} clock; check the "
                             "reference's cable, frequency and level")
        time.sleep(0.05)
