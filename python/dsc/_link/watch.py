# SPDX-License-Identifier: GPL-3.0-or-later
"""Keeps an eye on the samples that a receiver is given."""

from collections import deque
from typing import Any

from .. import _native

# More than lies before a second beacon at any rate, and than the pause between two hellos.
KEPT_SAMPLES = 1 << 21


class Watch:
    """Their levels, and until `forget` the latest of them."""

    def __init__(self, rate: float | None, full_scale: float, kept: int = KEPT_SAMPLES) -> None:
        self.rate, self.full_scale, self.overflows = rate, full_scale, 0
        self.monitor = _native.monitor(full_scale)
        self.latest: deque[Any] = deque()
        self.keeps_all = False
        self._held, self._most = 0, kept

    def see(self, samples: Any, follows_gap: bool = False) -> Any:
        self.monitor.push(samples)
        self.overflows += follows_gap
        if self._most and len(samples):
            self.latest.append(samples)
            self._held += len(samples)
            while not self.keeps_all and self._held - len(self.latest[0]) > self._most:
                self._held -= len(self.latest.popleft())
        return samples

    def forget(self) -> list[Any]:
        """Gives what it had kept."""
        kept, self._most = list(self.latest), 0
        self.latest.clear()
        return kept
