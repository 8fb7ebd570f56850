# SPDX-License-Identifier: GPL-3.0-or-later
"""Each scheme's settings for simulation, and the code and source that they describe."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from .. import _native
from .._codes import MAKERS, CodeMaker

# The settings that belong to each scheme, with their defaults.
DEFAULTS: dict[str, dict[str, Any]] = {
    "dsttcm": {"mode": 1, "unpunctured": False, "pe": 0.1, "second_gain": None, "generators": None,
               "frame_symbols": None, "modulation": None, "frame_bits": 12000,
               "channel": "rayleigh"},
    "incremental": {"mode": None, "frame_symbols": None, "modulation": None, "pe": 0.1,
                    "no_hint": False, "heavy": True, "frame_bits": 12000, "channel": "rayleigh"},
    "utcm": {"bits": 2, "rho_space": 0.8, "rho_time": 0.8, "paper": False, "generators": None,
             "frame_bits": 12000, "channel": "rayleigh"},
    "ra": {"pe": 0.1, "rate": "1/3", "second_gain": 0, "frame_bits": None, "channel": "awgn"},
    "relay": {"location": "B", "stay": 0.5, "stay_1": None, "link_gains": None,
              "frame_bits": 10000, "channel": "awgn"},
    **{name: {**maker.defaults, "pe": maker.usual_crossover, "frame_bits": 12000,
              "channel": "rayleigh"} for name, maker in MAKERS.items()},
}

LEAST_HINT = 1e-9  # to the core, a hint of 0 is none

# The relay paper's: gains in dB to and from the relay, and doping at the source and the relay.
LOCATIONS = {"A": (0, 0, 2, 2), "B": (21.19, 4.4, 1, 16), "C": (4.4, 21.19, 1, 16),
             "none": (-200, -200, 1, 16)}


@dataclass(frozen=True)
class SecondStream:
    code: _native.code
    gain_db: float
    relay_gain_db: float | None = None
    stays: tuple[float, float] = (0.5, 0.5)


@dataclass(frozen=True)
class Setup:
    code: _native.code
    rate: float  # source bits for each symbol, before the CRC and padding
    source: str
    crossover: float
    symbol_bits: int = 1
    rho_time: float = 0
    second: SecondStream | None = None


def _rate_for(mode: int | None, frame_bits: int, frame_symbols: int | None, modulation: str | None
              ) -> tuple[int, str]:
    if mode and frame_symbols:
        raise ValueError("give --mode or --frame-symbols, not both")
    symbols = frame_symbols or -(-frame_bits // (mode or 1))
    return symbols, modulation or ("qpsk" if 2 * symbols >= frame_bits else "16qam")


def incremental_code(mode: int | None, frame_bits: int, frame_symbols: int | None,
                     modulation: str | None, hint: float | None, heavy: bool = False
                     ) -> _native.code:
    return _native.incremental_code(
        frame_bits, *_rate_for(mode, frame_bits, frame_symbols, modulation), hint, heavy)


def dsttcm_code(mode: int | None, unpunctured: bool, generators: list[int] | None, frame_bits: int,
                frame_symbols: int | None, modulation: str | None, hint: float | None
                ) -> _native.code:
    """One of the paper's modes, unless any of the last three asks for the rate-compatible form."""
    if not (frame_symbols or modulation) and hint is None:
        return _native.dsttcm_code(mode or 1, frame_bits, not unpunctured, generators)
    if unpunctured:
        raise ValueError("--unpunctured is for the paper's modes, and does not go with "
                         "--frame-symbols, --modulation or --hint")
    return _native.dsttcm_code(1, frame_bits, True, generators,
                               *_rate_for(mode, frame_bits, frame_symbols, modulation),
                               None if hint is None else max(hint, LEAST_HINT))


def _rate_of(code: _native.code) -> float:
    return float(code.frame_bits() / code.frame_symbols())


def _dsttcm(mode: int, unpunctured: bool, pe: float, second_gain: float | None,
            generators: list[int] | None, frame_symbols: int | None, modulation: str | None,
            frame_bits: int) -> Setup:
    if second_gain is not None and (frame_symbols or modulation):
        raise ValueError("--second-gain is for the paper's modes")
    is_any_rate = frame_symbols or modulation
    code = dsttcm_code(None if frame_symbols and mode == 1 else mode, unpunctured, generators,
                       frame_bits, frame_symbols, modulation,
                       max(pe, LEAST_HINT) if is_any_rate else None)
    second = None if second_gain is None else SecondStream(
        _native.dsttcm_code(mode, frame_bits, False, generators), second_gain)
    return Setup(code, _rate_of(code) if is_any_rate else mode, f"pe {pe:g}", pe, second=second)


def _incremental(mode: int | None, frame_symbols: int | None, modulation: str | None, pe: float,
                 no_hint: bool, heavy: bool, frame_bits: int) -> Setup:
    code = incremental_code(mode, frame_bits, frame_symbols, modulation, None if no_hint else pe,
                            heavy)
    return Setup(code, _rate_of(code), f"pe {pe:g}", pe)


def _utcm(bits: int, rho_space: float, rho_time: float, paper: bool, generators: list[int] | None,
          frame_bits: int) -> Setup:
    code = _native.utcm_code(bits, frame_bits, rho_space, rho_time, not paper, paper, generators)
    return Setup(code, bits, f"rho {rho_space:g} in space and {rho_time:g} in time",
                 (1 - rho_space) / 2, bits, rho_time)


def _ra(pe: float, rate: str, second_gain: float, frame_bits: int | None) -> Setup:
    first, second = (_native.ra_code(rate, pe, which, frame_bits) for which in (False, True))
    return Setup(first, _rate_of(first), f"pe {pe:g}", pe, second=SecondStream(second, second_gain))


def _relay(location: str, stay: float, stay_1: float | None, link_gains: list[float] | None,
           frame_bits: int) -> Setup:
    if location not in LOCATIONS:
        raise ValueError(f"location must be A, B, C or none, not {location!r}")
    *gains, source_doping, relay_doping = LOCATIONS[location]
    to_relay, from_relay = link_gains or gains
    stays = (stay, stay if stay_1 is None else stay_1)
    forwarded = _native.relay_code(frame_bits, relay_doping, at_relay=True)
    return Setup(_native.relay_code(frame_bits, source_doping, False, *stays), 0.5,
                 f"location {location}, stay {stays[0]:g} and {stays[1]:g}", 0,
                 second=SecondStream(forwarded, from_relay, to_relay, stays))


def _from_table(maker: CodeMaker, pe: float, **options: Any) -> Setup:
    code = maker(**options)
    return Setup(code, _rate_of(code), f"pe {pe:g}", pe)


BUILDERS: dict[str, Callable[..., Setup]] = {
    "dsttcm": _dsttcm, "incremental": _incremental, "utcm": _utcm, "ra": _ra, "relay": _relay,
    **{name: partial(_from_table, maker) for name, maker in MAKERS.items()},
}
