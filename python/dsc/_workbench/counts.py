# SPDX-License-Identifier: GPL-3.0-or-later
"""What has been counted at one SNR, and the rates and confidence intervals that follow."""

from dataclasses import asdict, dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

SUMS = ("frames", "bits", "bit_errors", "symbol_errors", "frame_errors", "undetected_errors",
        "missed_bursts", "iterations", "fixed_point_frames")
ERRORS_OF_RATE = {"ber": "bit_errors", "ser": "symbol_errors", "fer": "frame_errors"}
ITEMS_OF_RATE = {"ber": "bits", "ser": "symbols", "fer": "frames"}
MOST_FAILED_FRAMES = 100
CONFIDENCE = 0.95
LAGS = 20_000


def _quantile(level: float, frames: float, total: float, squares: float, items: float) -> float:
    """Of a beta distribution with the mean and variance of the frames' own error rates."""
    from scipy.special import betaincinv  # slow to import

    if not 0 < total < frames:
        return min(total, 1.0)
    cluster = max((squares - total**2 / frames) / (total * (1 - total / frames)), 1 / items)
    return float(betaincinv(total / cluster, (frames - total) / cluster, level))


@lru_cache(maxsize=256)
def frames_in_a_trial(frames: int, fades_in_a_frame: float | None) -> float:
    """The design effect: how many frames in a row are worth one independent frame.

    `fades_in_a_frame` is the Doppler shift times a frame's length, or None where each frame has its
    own channel. On Rayleigh fading no function of the gain's power is more correlated than the
    power itself, by J0 squared, so this errs on the wide side.
    """
    from scipy.special import j0  # slow to import

    if fades_in_a_frame is None:
        return 1
    # Each lag up to a thousand or so, and beyond that steps of a thousandth.
    lags = np.unique(np.geomspace(1, frames, LAGS).round())
    correlations = j0(2 * np.pi * fades_in_a_frame * lags[:-1]) ** 2
    return min(1 + 2 * float(np.diff(lags) * (1 - lags[:-1] / frames) @ correlations), frames)


def interval(frames: int, items: float, errors: int, squares: int, worst: int,
             fades_in_a_frame: float | None = None) -> tuple[float, float]:
    """For errors among `items` in each frame, which may cluster in frames.

    Each end supposes one more trial: a clean one, or one twice as bad as the worst so far. With one
    item in a frame, and independent frames, this is Clopper and Pearson's interval.
    """
    together = frames_in_a_trial(frames, fades_in_a_frame)
    trials = frames / together + 1
    total, spread = errors / items / together, squares / items**2 / together
    bad = min(2 * worst / items, 1) if worst else 1
    if fades_in_a_frame is not None and fades_in_a_frame < 1:
        bad = max(bad, 0.5)  # a fade that has not come yet may leave a whole frame to chance
    tail = (1 - CONFIDENCE) / 2
    return (_quantile(tail, trials, total, spread, items),
            _quantile(1 - tail, trials, total + bad, spread + bad**2, items))


@dataclass(frozen=True)
class Counts:
    """Always of frames 0 to frames - 1, so that a run can go on from them."""

    frames: int = 0
    bits: int = 0
    symbols: int = 0
    bit_errors: int = 0
    symbol_errors: int = 0
    frame_errors: int = 0
    undetected_errors: int = 0
    missed_bursts: int = 0
    iterations: int = 0
    fixed_point_frames: int = 0
    bit_errors_squared: int = 0
    symbol_errors_squared: int = 0
    most_bit_errors: int = 0
    most_symbol_errors: int = 0
    failed_frames: tuple[int, ...] = ()

    def plus(self, tallies: NDArray[Any], symbol_bits: int) -> "Counts":
        new: dict[str, Any] = {name: getattr(self, name) + int(tallies[name].sum())
                               for name in SUMS}
        for name in ("bit_errors", "symbol_errors"):
            squared, most = f"{name}_squared", f"most_{name}"
            new[squared] = getattr(self, squared) + int((tallies[name] ** 2).sum())
            new[most] = max(getattr(self, most), int(tallies[name].max()))
        failed = (self.frames + np.flatnonzero(tallies["frame_errors"])).tolist()
        return replace(self, **new, symbols=new["bits"] // symbol_bits,
                       failed_frames=(*self.failed_frames, *failed)[:MOST_FAILED_FRAMES])

    def rate(self, name: str) -> float:
        return float(getattr(self, ERRORS_OF_RATE[name]) / getattr(self, ITEMS_OF_RATE[name]))

    def as_point(self, snr_db: float, fades_in_a_frame: float | None) -> dict[str, Any]:
        spreads = {
            "ber": (self.bits, self.bit_errors, self.bit_errors_squared, self.most_bit_errors),
            "ser": (self.symbols, self.symbol_errors, self.symbol_errors_squared,
                    self.most_symbol_errors),
            "fer": (self.frames, self.frame_errors, self.frame_errors, 1),
        }
        point: dict[str, Any] = {"snr_db": snr_db}
        for name, (items, errors, squares, worst) in spreads.items():
            point[name] = self.rate(name)
            point[f"{name}_low"], point[f"{name}_high"] = interval(
                self.frames, items / self.frames, errors, squares, worst, fades_in_a_frame)
        return {**point, "mean_iterations": self.iterations / self.frames, **asdict(self),
                "failed_frames": list(self.failed_frames)}
