# SPDX-License-Identifier: GPL-3.0-or-later
"""EXIT charts: the transfer curves, a measured trajectory, and the threshold that they predict."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from .. import _native
from .experiment import Experiment
from .schemes import DEFAULTS

FRAME_BITS = 120_000
LEADS = [0, 1e-6, *(1 - np.cos(np.linspace(0, np.pi, 21)[1:])) / 2]
STEP = ("from_other_stream", "prior", "inner", "outer", "posterior")
FROM_OTHER_STREAM = np.linspace(0, 1, 5)
STEP_DB = 0.05
STEPS = range(-512, 768)


def long_experiment(scheme: str, settings: dict[str, Any]) -> Experiment:
    if settings.get("frame_bits"):
        return Experiment(scheme, **settings)
    longer = {"frame_bits": FRAME_BITS}
    if settings.get("frame_symbols"):  # they are for a frame of the usual length
        longer["frame_symbols"] = (settings["frame_symbols"] * FRAME_BITS //
                                   DEFAULTS[scheme]["frame_bits"])
    return Experiment(scheme, **{**settings, **longer})


def _least_snr(is_enough: Callable[[int], bool]) -> float | None:
    failing, passing = STEPS.start, STEPS.stop
    while passing - failing > 1:
        middle = (failing + passing) // 2
        failing, passing = (failing, middle) if is_enough(middle) else (middle, passing)
    return round(passing * STEP_DB, 9) if failing > STEPS.start and passing in STEPS else None


def exit_threshold(scheme: str = "dsttcm", **settings: Any) -> dict[str, Any]:
    """The least SNRs at which the chart leads to a decoded frame, or None where there is none.

    `threshold_db` is within the decoder's `iterations`, and `tunnel_db` is within 1,000.
    """
    experiment = long_experiment(scheme, settings)
    iterations: int = experiment.simulation(0).iterations()

    @cache
    def needed(step: int) -> int:
        return int(_native.exit_analysis(experiment.simulation(step * STEP_DB)).predict())

    return {"threshold_db": _least_snr(lambda step: 0 < needed(step) <= iterations),
            "tunnel_db": _least_snr(lambda step: needed(step) > 0), "iterations": iterations}


def exit_chart(snr_db: float, scheme: str = "dsttcm", **settings: Any) -> dict[str, Any]:
    """Information is a share, from 0 to 1, of the `symbol_bits` that the two `halves` exchange.

    `curves` and `trajectory` each hold the arrays `prior` (into the first half), `inner` (from it
    into the second), `outer` (out of that), `posterior` (about the source bits) and
    `from_other_stream`. Their shapes are [stream, other stream's level, point] and
    [stream, iteration].
    """
    experiment = long_experiment(scheme, settings)
    simulation = experiment.simulation(snr_db)
    analysis = _native.exit_analysis(simulation)
    halves, symbol_bits = analysis.describe()
    streams = 2 if experiment.setup.second else 1
    curves = np.array([[[analysis.transfer(stream, lead, other) for lead in LEADS]
                        for other in FROM_OTHER_STREAM[:None if streams == 2 else 1]]
                       for stream in range(streams)])
    trajectory = np.reshape(analysis.trace(simulation.iterations()), (-1, streams, len(STEP)))
    return {"settings": experiment.settings, "snr_db": snr_db, "halves": halves,
            "symbol_bits": symbol_bits, "curves": dict(zip(STEP, np.moveaxis(curves, -1, 0))),
            "trajectory": dict(zip(STEP, trajectory.T))}
