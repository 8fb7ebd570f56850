# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_dsc ber and gr_dsc plot as functions. `settings` are their options, as keywords."""

from collections.abc import Callable, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _native
from .._formats.figures import figure_file
from .curves import draw_results
from .experiment import Experiment
from .result import Document
from .result_file import read_result, running
from .runner import MOST_FRAMES, SEARCH_ENDS_DB, Runner, Stop, Watcher
from .workers import Workers, with_workers

MOST_SNR_POINTS = 1000
SNR_LIMIT_DB = 100

File = str | PathLike[str]


def rising_snrs(snr_db: ArrayLike) -> list[float]:
    snrs = np.atleast_1d(np.asarray(snr_db, float))
    if snrs.ndim > 1 or not 1 <= len(snrs) <= MOST_SNR_POINTS:
        raise ValueError(f"give a list of 1 to {MOST_SNR_POINTS} SNRs, not {snrs.size}")
    if not (abs(snrs) <= SNR_LIMIT_DB).all():
        raise ValueError(f"each SNR must be from -{SNR_LIMIT_DB} to {SNR_LIMIT_DB} dB")
    if (np.diff(snrs.round(9)) <= 0).any():
        raise ValueError("the SNRs must rise")
    return [round(float(snr), 9) + 0.0 for snr in snrs]


def search_ends(snr_db: ArrayLike | None) -> tuple[float, float]:
    snrs = rising_snrs(SEARCH_ENDS_DB if snr_db is None else snr_db)
    if len(snrs) < 2:
        raise ValueError("a search needs two SNRs to look between, or none")
    return snrs[0], snrs[-1]


def _with_arrays(document: Document) -> dict[str, Any]:
    points = document["points"]
    columns = {name: [point[name] for point in points] for name in (points[0] if points else ())}
    return {**document, **{name: values if name == "failed_frames" else np.array(values)
                           for name, values in columns.items()}}


def _run(experiment: Experiment, work: Callable[[Runner], list[float] | None], out: File | None,
         jobs: int | None, mpi: bool) -> dict[str, Any]:
    def on_rank_0(workers: Workers) -> Document:
        with running(experiment, workers, None if out is None else Path(out), Watcher()) as runner:
            return runner.result.document(work(runner))

    return _with_arrays(with_workers(on_rank_0, jobs, mpi))


def error_rates(snr_db: ArrayLike, scheme: str = "dsttcm", *, frames: int | None = None,
                frame_errors: int | None = None, seconds: float | None = None,
                out: File | None = None, jobs: int | None = None, mpi: bool = False,
                **settings: Any) -> dict[str, Any]:
    """A result's document, which also has an array for each key of its points, such as "ber"."""
    snrs, stop = rising_snrs(snr_db), Stop(frames, frame_errors, seconds)

    def sweep(runner: Runner) -> list[float]:
        runner.sweep(snrs, stop)
        return snrs

    return _run(Experiment(scheme, **settings), sweep, out, jobs, mpi)


def search_snr(target: float, scheme: str = "dsttcm", *, measure: str = "ber",
               between: ArrayLike | None = None, frames: int | None = None,
               seconds: float | None = None, out: File | None = None, jobs: int | None = None,
               mpi: bool = False, **settings: Any) -> dict[str, Any]:
    """As error_rates(), with the answer in ["target"]["snr_db"], or None if there is none."""
    ends, stop = search_ends(between), Stop(frames, None, seconds)
    if measure not in ("ber", "ser", "fer"):
        raise ValueError(f"measure must be ber, ser or fer, not {measure!r}")

    def search(runner: Runner) -> None:
        runner.search(measure, target, ends, stop)

    return _run(Experiment(scheme, **settings), search, out, jobs, mpi)


def load_result(path: File) -> dict[str, Any]:
    """A saved result, as error_rates() returns it."""
    return _with_arrays(read_result(Path(path)).document())


def replay(frame: int, snr_db: float, scheme: str = "dsttcm", **settings: Any
           ) -> list[dict[str, Any]]:
    """Each stream of one frame: sent, decoded, side, symbols, gains, crc_ok and iterations.

    The settings of a result are its ["settings"].
    """
    if not 0 <= frame < MOST_FRAMES:
        raise ValueError(f"frame must be from 0 to below {MOST_FRAMES}, not {frame}")
    if np.size(snr_db) != 1:
        raise ValueError("a replay takes one SNR")
    experiment = Experiment(scheme, **settings)
    simulator = _native.simulator(experiment.simulation(rising_snrs(snr_db)[0]))
    simulator.run(frame, 1)
    return [simulator.stream(number) for number in range(2 if experiment.setup.second else 1)]


def plot_error_rates(results: Sequence[dict[str, Any]], path: File,
                     labels: Sequence[str] | None = None, rates: Sequence[str] | None = None
                     ) -> None:
    """Overlays results in a .png, .svg or .pdf, with a panel for each of `rates`."""
    if not results or not all(isinstance(result, dict) for result in results):
        raise ValueError("results must be a list of what error_rates() or load_result() returns")
    with figure_file(Path(path), 1, 1) as figure:
        draw_results(figure, results, labels, rates)
