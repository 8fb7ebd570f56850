# SPDX-License-Identifier: GPL-3.0-or-later
"""What information theory allows, from the core's capacities and entropies."""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _native
from .experiment import Experiment

# A stream's code, and its gain in dB.
Stream = tuple[_native.code, float]

# Each call follows a chain for millions of steps.
_markov_entropy = lru_cache(maxsize=64, typed=True)(_native.markov_entropy)


@lru_cache(maxsize=64)
def _curve(modulation: str, channel: str, k_factor: float) -> Any:
    return _native.limit(modulation, _native.channel_settings(channel, 0, k_factor))


def capacity(snr_db: ArrayLike, modulation: str = "gaussian", channel: str = "rayleigh",
             k_factor: float = 4) -> NDArray[np.float64]:
    """Bits for each symbol at each Es/N0. On fading, the mean over gains known to the receiver."""
    return np.asarray(np.vectorize(_curve(modulation, channel, k_factor).capacity, [float])(snr_db))


def limit_snr(bits: float, modulation: str = "gaussian", channel: str = "rayleigh",
              k_factor: float = 4) -> float:
    """The least Es/N0, in dB, at which each symbol can carry `bits`."""
    return float(_curve(modulation, channel, k_factor).snr_db(bits))


def slepian_wolf(crossover: float, bits: int = 1, rho_time: float = 0) -> dict[str, float]:
    """Entropy rates, in bits for each symbol, of the pair that correlated_source() makes.

    They are `source`, `side`, `joint`, `source_given_side` and `side_given_source`. `paper_bound`
    is the Markov paper's, given only this side symbol and the source symbol before.
    """
    if not 0 <= crossover <= 0.5:
        raise ValueError(f"crossover must be from 0 to 0.5, not {crossover}")
    source, given_side, one_step = _markov_entropy(bits, 1 - 2 * float(crossover), float(rho_time))
    given_source = _native.markov_entropy(bits, 1 - 2 * crossover, 0)[1]
    return {"source": source, "side": source + given_source - given_side,
            "joint": source + given_source, "source_given_side": given_side,
            "side_given_source": given_source, "paper_bound": one_step}


def _cuts(experiment: Experiment, channel: str) -> list[tuple[list[Stream], float]]:
    """Sets of streams, each with the bits that they must carry for each source bit."""
    setup, second = experiment.setup, experiment.setup.second
    direct = (setup.code, 0.0)
    if second and second.relay_gain_db is not None:
        entropy = _native.stay_entropy(*second.stays)
        # On AWGN, what the relay and the destination hear together is one stronger signal.
        heard = ([(setup.code, 10 * math.log10(1 + 10 ** (second.relay_gain_db / 10)))]
                 if channel == "awgn" else [direct, (setup.code, second.relay_gain_db)])
        return [(heard, entropy), ([direct, (second.code, second.gain_db)], entropy)]
    rates = slepian_wolf(setup.crossover, setup.symbol_bits, setup.rho_time)
    cuts = [([direct], rates["source_given_side"] / setup.symbol_bits)]
    if second:
        other = (second.code, second.gain_db)
        cuts += [([other], rates["side_given_source"]), ([direct, other], rates["joint"])]
    return cuts


def _limit_on(experiment: Experiment, channel: str) -> float | None:
    settings, rate = experiment.settings, experiment.setup.rate

    def least_snr(streams: list[Stream], bits: float) -> float:
        shares = [(_curve(_native.modulation_of(code), channel, settings["k_factor"]), 1 / rate,
                   gain_db) for code, gain_db in streams]
        return float(_native.shared_limit_snr_db(shares, bits))

    try:
        snr_db = max(least_snr(*cut) for cut in _cuts(experiment, channel) if cut[1] > 1e-9)
    except ValueError:  # no SNR is enough, or any is
        return None
    return snr_db - (10 * math.log10(rate) if settings["snr_unit"] == "eso" else 0)


def limit_of(experiment: Experiment) -> float | None:
    """In the experiment's unit, for its constellations. For a relay it is the cut-set bound."""
    channel = experiment.settings["channel"]
    return None if channel == "block-rayleigh" else _limit_on(experiment, channel)


def outage_limit_of(experiment: Experiment) -> float | None:
    """With one gain for each frame, a frame is lost whenever its own SNR is below this."""
    applies = experiment.settings["channel"] == "block-rayleigh" and not experiment.setup.second
    return _limit_on(experiment, "awgn") if applies else None
