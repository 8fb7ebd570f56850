# SPDX-License-Identifier: GPL-3.0-or-later
"""What the papers' modules measure and draw with."""

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from ..._formats.figures import figure_file
from ..._workbench.curves import draw_curves
from ..._workbench.experiment import Experiment
from ..._workbench.result import Document
from ..._workbench.result_file import running
from ..._workbench.runner import Runner, Stop, Watcher
from ..._workbench.workers import Workers

# Where a curve is drawn, in dB from its threshold.
CURVE_DB = (-2, -1.2, -0.7, -0.4, -0.2, -0.1, 0)
NEVER = "none"

Value = TypeVar("Value")


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Any]]

    def markdown(self) -> Iterator[str]:
        yield f"### {self.title}\n"
        yield f"| {' | '.join(self.columns)} |\n{'|---' * len(self.columns)}|"
        for row in self.rows:
            cells = (NEVER if cell is None else cell if isinstance(cell, str)
                     else f"{cell:.3g}" if 0 < abs(cell) < 0.005 else f"{round(cell, 3) + 0:g}"
                     for cell in row)
            yield f"| {' | '.join(cells)} |".replace("| -", "| −")
        yield ""


def decibels(value: float | None) -> float | None:
    return None if value is None else round(value, 2)


def gain(before: float | None, after: float | None) -> float | None:
    return None if before is None or after is None else round(before - after, 2)


@dataclass(frozen=True)
class Curve:
    threshold_db: float | None
    limit_db: float | None
    document: Document


@dataclass(frozen=True)
class Lab:
    folder: Path
    is_full: bool
    workers: Workers
    watcher: Watcher

    def effort(self, quick: Value, full: Value) -> Value:
        return full if self.is_full else quick

    def _runner(self, scheme: str, settings: dict[str, Any]) -> AbstractContextManager[Runner]:
        name = "_".join([scheme, *(f"{key}={value}" for key, value in sorted(settings.items()))])
        path = self.folder / self.effort("quick", "full") / f"{name.replace('/', 'in')}.json"
        path.parent.mkdir(exist_ok=True)
        return running(Experiment(scheme, **settings), self.workers, path, self.watcher)

    def point(self, scheme: str, snr_db: float, frames: int, **settings: Any) -> dict[str, Any]:
        with self._runner(scheme, settings) as runner:
            runner.sweep([snr_db], Stop(frames))
            return runner.result.point(snr_db)

    def curve(self, scheme: str, target: tuple[str, float], ends: tuple[float, float], frames: int,
              drawn: bool = True, **settings: Any) -> Curve:
        """A curve that never meets the target is drawn from end to end."""
        with self._runner(scheme, settings) as runner:
            found = runner.search(*target, ends, Stop(frames), self.effort(0.1, 0.05))
            snrs = [round(ends[0] + (ends[1] - ends[0]) * step / 6 if found is None
                          else found + offset, 2) for step, offset in enumerate(CURVE_DB) if drawn]
            runner.sweep(snrs, Stop(frames, self.effort(8, 40)))
            return Curve(found, decibels(runner.result.limit_db), runner.result.document(snrs))

    def figure(self, name: str, width: float, height: float) -> AbstractContextManager[Any]:
        return figure_file(self.folder / f"{name}.png", width, height)


def draw_panel(axes: Any, title: str, curves: dict[str, Curve], rate: str = "ber") -> None:
    draw_curves(axes, [curve.document for curve in curves.values()], list(curves), rate)
    axes.set_title(title, fontsize=10)
