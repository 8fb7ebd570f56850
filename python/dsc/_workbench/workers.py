# SPDX-License-Identifier: GPL-3.0-or-later
"""Threads, or the ranks of an MPI job, that simulate stretches of frames."""

import os
import threading
import time
from collections.abc import Callable
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from typing import Any, TypeVar

from numpy.typing import NDArray

from .. import _native
from .experiment import Experiment

# Open MPI, MPICH and Slurm each tell their processes how many there are.
RANK_COUNTS = ("OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS")

# A tally for each frame, the seconds that they took, and the kernel that ran them.
Outcome = tuple[NDArray[Any], float, str]
Value = TypeVar("Value")

_own = threading.local()


def _simulate(settings: dict[str, Any], snr_db: float, frames: range) -> Outcome:
    if getattr(_own, "settings", None) != settings:
        _own.experiment, _own.snr_db = Experiment(**settings), None
        _own.settings = settings
    if _own.snr_db != snr_db:
        _own.simulator = _own.snr_db = None  # frees its memory first
        _own.simulator = _native.simulator(_own.experiment.simulation(snr_db))
        _own.snr_db = snr_db
    start = time.perf_counter()
    tallies = _own.simulator.run(frames.start, len(frames))
    return tallies, time.perf_counter() - start, _native.kernel_name()


class Workers:
    def __init__(self, sizes: dict[Executor, int]) -> None:
        self.count = sum(sizes.values())
        self._sizes = sizes
        self._busy: dict[Executor, list[Future[Outcome]]] = {pool: [] for pool in sizes}

    def submit(self, experiment: Experiment, snr_db: float, frames: range) -> Future[Outcome]:
        for tasks in self._busy.values():
            tasks[:] = [task for task in tasks if not task.done()]
        pool = min(self._sizes, key=lambda pool: len(self._busy[pool]) / self._sizes[pool])
        self._busy[pool].append(pool.submit(_simulate, experiment.settings, snr_db, frames))
        return self._busy[pool][-1]


def cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def launched_as_ranks() -> bool:
    return any(os.environ.get(name, "1") != "1" for name in RANK_COUNTS)


def _on_ranks(work: Callable[[Workers], Value]) -> Value:
    try:
        from mpi4py import MPI
        from mpi4py.futures import MPICommExecutor
    except ImportError as error:
        raise ValueError("running under MPI needs mpi4py (Debian's python3-mpi4py)") from error
    world = MPI.COMM_WORLD
    if world.size == 1:
        raise ValueError("MPI finds no other rank: use mpirun -n N, srun --mpi=pmix, or --no-mpi")
    value: Any = None
    failure = None
    with MPICommExecutor(world) as others, ThreadPoolExecutor(1) as here:
        try:
            value = others and work(Workers({others: world.size - 1, here: 1}))
        except BaseException as error:  # the other ranks must hear of it, or they would wait
            failure = error
    value, failure = world.bcast((value, failure))
    if failure:
        raise failure
    result: Value = value
    return result


def with_workers(work: Callable[[Workers], Value], jobs: int | None, mpi: bool) -> Value:
    """Under MPI only rank 0 calls `work`, and every rank gets what it returns or raises."""
    if mpi:
        return _on_ranks(work)
    jobs = cores() if jobs is None else jobs
    if not 1 <= jobs <= 1024:
        raise ValueError(f"jobs must be from 1 to 1024, not {jobs}")
    with ThreadPoolExecutor(jobs) as pool:
        return work(Workers({pool: jobs}))
