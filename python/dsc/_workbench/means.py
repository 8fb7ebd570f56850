# SPDX-License-Identifier: GPL-3.0-or-later
"""The mean of independent runs, and its confidence interval, in a result, a table and a plot."""

import math
import statistics
from collections.abc import Mapping, Sequence
from typing import Any

from .counts import CONFIDENCE


def summary(name: str, runs: Sequence[float]) -> dict[str, Any]:
    """The interval is Student's t. One run has none, and with no runs there is no mean either."""
    mean = statistics.fmean(runs) if runs else None
    low = high = None
    if mean is not None and len(runs) > 1:
        from scipy.special import stdtrit  # slow to import

        reach = (float(stdtrit(len(runs) - 1, (1 + CONFIDENCE) / 2)) * statistics.stdev(runs) /
                 math.sqrt(len(runs)))
        low, high = mean - reach, mean + reach
    return {name: mean, f"{name}_low": low, f"{name}_high": high, f"{name}_runs": list(runs)}


def as_text(point: Mapping[str, Any], name: str, digits: int) -> str:
    mean, high = point[name], point[f"{name}_high"]
    if mean is None:
        return "-"
    return f"{mean:.{digits}f}" + ("" if high is None else f" ± {high - mean:.{digits}f}")


def draw_means(axes: Any, snrs_db: Sequence[float], points: Sequence[Mapping[str, Any]], name: str,
               style: str, **options: Any) -> Any:
    """A line, with a bar for each interval."""
    means = [point[name] for point in points]
    line, = axes.plot(snrs_db, means, style, **options)
    if points[0][f"{name}_high"] is not None:
        axes.errorbar(snrs_db, means, [point[f"{name}_high"] - point[name] for point in points],
                      fmt="none", ecolor=line.get_color(), elinewidth=0.8, capsize=2)
    return line
