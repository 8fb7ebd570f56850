# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs frames until a rule says stop. They are counted in order, however they were shared out."""

import math
import time
from collections import deque
from collections.abc import Callable, Generator
from concurrent.futures import Future
from contextlib import closing
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .counts import ERRORS_OF_RATE, ITEMS_OF_RATE, Counts
from .result import Point, Result
from .workers import Outcome, Workers

TASK_SECONDS = 0.05
TASKS_FOR_EACH_WORKER = 3
MOST_FRAMES = 10**12
MOST_FRAMES_FOR_ERRORS = 10**6
SEARCH_STEP_DB = 0.05
SEARCH_ENDS_DB = (-30.0, 60.0)
# A search runs enough frames to expect this many errors at its target.
EXPECTED_ERRORS = {"ber": 1000, "ser": 1000, "fer": 100}
# Where whole frames fade, a search needs this many frames, divided by its target.
FADED_FRAMES = 30


@dataclass(frozen=True)
class Stop:
    """Whichever comes first. Time is counted anew when a run is resumed."""

    frames: int | None = None
    frame_errors: int | None = None
    seconds: float | None = None
    bit_errors: int | None = None
    symbol_errors: int | None = None

    def __post_init__(self) -> None:
        for name, value in self.given().items():
            if not 0 < value <= MOST_FRAMES or (name != "seconds" and value != int(value)):
                raise ValueError(f"{name} must be above 0 and at most {MOST_FRAMES}, not {value}")
            # As plain numbers, which a result file can hold.
            object.__setattr__(self, name, float(value) if name == "seconds" else int(value))

    def given(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if value is not None}

    def _left(self, counts: Counts) -> dict[str, int]:
        return {name: int(most) - getattr(counts, name) for name, most in self.given().items()
                if name != "seconds"}

    def is_met(self, counts: Counts) -> bool:
        return any(left <= 0 for left in self._left(counts).values())

    def wanted(self, counts: Counts, tallies: NDArray[Any]) -> NDArray[Any]:
        """Up to the very frame that meets the rule."""
        for name, left in self._left(counts).items():
            tallies = tallies[:int(np.searchsorted(tallies[name].cumsum(), left)) + 1]
        return tallies

    def progress(self, counts: Counts, seconds: float) -> float:
        done = {**vars(counts), "seconds": seconds}
        return min(1.0, max(float(done[name] / most) for name, most in self.given().items()))


class Watcher:
    """Is told how a run goes."""

    def running(self, snr_db: float, counts: Counts, progress: float) -> None:
        pass

    def finished(self, point: Point) -> None:
        pass


@dataclass(frozen=True)
class Runner:
    workers: Workers
    result: Result
    checkpoint: Callable[[], None]
    watcher: Watcher

    def _outcomes(self, snr_db: float, first: int, end: int) -> Generator[Outcome, None, None]:
        tasks: deque[Future[Outcome]] = deque()
        size, window = 1, self.workers.count
        try:
            while tasks or first < end:
                while len(tasks) < window and first < end:
                    frames = range(first, first + min(size, (end - first) // window + 1))
                    frames = frames[:end - first]
                    tasks.append(self.workers.submit(self.result.experiment, snr_db, frames))
                    first = frames.stop
                tallies, seconds, _ = outcome = tasks.popleft().result()
                size = max(1, min(2 * size, int(TASK_SECONDS * len(tallies) / seconds)))
                window = TASKS_FOR_EACH_WORKER * self.workers.count
                yield outcome
        finally:
            for task in tasks:
                task.cancel()

    def _measure(self, snr_db: float, stop: Stop) -> Counts:
        result = self.result
        counts = result.points.get(snr_db, Counts())
        end = counts.frames if stop.is_met(counts) else int(stop.frames or MOST_FRAMES)
        start = time.monotonic()
        with closing(self._outcomes(snr_db, counts.frames, end)) as outcomes:
            for tallies, _, kernel in outcomes:
                counts = counts.plus(stop.wanted(counts, tallies),
                                     result.experiment.setup.symbol_bits)
                result.kernels.add(kernel)
                result.points[snr_db] = counts
                self.checkpoint()
                progress = stop.progress(counts, time.monotonic() - start)
                self.watcher.running(snr_db, counts, progress)
                if progress == 1:
                    break
        self.watcher.finished(result.point(snr_db))
        return counts

    def _usual_frames(self) -> int:
        return 5 if self.result.experiment.settings["scheme"] == "ra" else 200

    def sweep(self, snrs: list[float], stop: Stop) -> None:
        if stop.frames is None and stop.seconds is None:
            stop = replace(stop, frames=MOST_FRAMES_FOR_ERRORS if stop.frame_errors else
                           self._usual_frames())
        self.result.stop = stop.given()
        for snr_db in snrs:
            self._measure(snr_db, stop)

    def _stop_for(self, rate: str, target: float, stop: Stop) -> Stop:
        """A point ends as soon as it has too many errors to meet the target."""
        experiment = self.result.experiment
        bits = experiment.setup.code.frame_bits() * experiment.senders
        items = {"ber": bits, "ser": bits // experiment.setup.symbol_bits, "fer": 1}[rate]
        fades = experiment.settings["channel"] in ("block-rayleigh", "doppler")
        enough = max(EXPECTED_ERRORS[rate] / items, FADED_FRAMES if fades else 0) / target
        frames = stop.frames or min(max(math.ceil(enough), self._usual_frames()), MOST_FRAMES)
        too_many = min(math.floor(target * items * frames) + 1, MOST_FRAMES)
        return replace(stop, frames=frames, **{ERRORS_OF_RATE[rate]: too_many})

    def search(self, rate: str, target: float, ends: tuple[float, float], stop: Stop,
               step_db: float = SEARCH_STEP_DB) -> float | None:
        """The SNR that meets the target while the step below does not, if one is between `ends`."""
        if not 1e-12 <= target < 1:
            raise ValueError(f"the target must be from 1e-12 to below 1, not {target}")
        stop = self._stop_for(rate, target, stop)
        self.result.stop = stop.given()
        steps = range(math.floor(ends[0] / step_db + 1e-6), math.ceil(ends[1] / step_db - 1e-6) + 1)
        failing, passing = steps.start - 1, steps.stop
        while passing - failing > 1:
            middle = (failing + passing) // 2
            counts = self._measure(round(middle * step_db, 9), stop)
            if counts.rate(rate) > target:
                failing = middle
            elif getattr(counts, ITEMS_OF_RATE[rate]) * target >= 1:
                passing = middle
            else:
                raise ValueError(f"{counts.frames} frames are too few to show a rate of "
                                 f"{target:g}: allow more frames or seconds")
        found = round(passing * step_db, 9) if failing in steps and passing in steps else None
        self.result.target = {"rate": rate, "value": target, "snr_db": found}
        return found
