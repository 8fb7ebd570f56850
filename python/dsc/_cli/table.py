# SPDX-License-Identifier: GPL-3.0-or-later
"""The table of error rates, whose last row is live on a terminal."""

from typing import Any

from .._workbench.counts import Counts
from .._workbench.experiment import Experiment
from .._workbench.result import Point, Result
from .._workbench.runner import Watcher
from .progress import progress_bar


class Table(Watcher):
    """Rows go to stdout unless `quiet`, and the live one to stderr."""

    def __init__(self, experiment: Experiment, quiet: bool) -> None:
        self._experiment, self._quiet = experiment, quiet
        self._rates = ["ber", *(["ser"] if experiment.setup.symbol_bits > 1 else []), "fer"]
        self._bar: Any = None

    def _print(self, text: str) -> None:
        if not self._quiet:
            print(text, flush=True)

    def start(self, result: Result) -> None:
        self._print(self._experiment.describe())
        if result.limit_db is not None:
            self._print(f"The limit is {result.limit_db:.2f} dB")
        if result.points:
            self._print(f"Going on from {sum(c.frames for c in result.points.values())} frames")
        rates = "".join(f" {rate.upper():>9} {'(95%)':^18}" for rate in self._rates)
        self._print(f"{self._experiment.unit:>7} {'frames':>9} {'failed':>7}{rates} iterations"
                    "   exact  first failed")

    def running(self, snr_db: float, counts: Counts, progress: float) -> None:
        if self._bar is None:
            self._bar = progress_bar(total=1, miniters=0,
                                     bar_format="{desc} {percentage:3.0f}%|{bar}| {remaining}")
        self._bar.set_description_str(
            f"{snr_db:7.2f} {counts.frames:9d} {counts.frame_errors:7d} {counts.rate('ber'):9.2e}",
            refresh=False)
        self._bar.update(progress - self._bar.n)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
        self._bar = None

    def finished(self, point: Point) -> None:
        self.close()
        rates = "".join(f" {point[rate]:9.2e} ({point[f'{rate}_low']:7.1e}, "
                        f"{point[f'{rate}_high']:7.1e})" for rate in self._rates)
        exact = point["frames"] - point["fixed_point_frames"]
        failed = " ".join(map(str, point["failed_frames"][:3]))
        self._print(f"{point['snr_db']:7.2f} {point['frames']:9d} {point['frame_errors']:7d}"
                    f"{rates} {point['mean_iterations']:10.2f} {exact:7d}  {failed}".rstrip())
