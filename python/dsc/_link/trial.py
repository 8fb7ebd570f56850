# SPDX-License-Identifier: GPL-3.0-or-later
"""One measurement of the two-way link: a random file, and a receiver that counts what it hears."""

import math
import statistics
from collections import Counter
from typing import Any

import numpy as np

from .content import Content
from .own_policy import OwnPolicy
from .store import MemoryStore


class Trial(MemoryStore):
    """The receiver's store, with the sender's `content`. With no crossover it has no side file."""

    station: Any  # which make_station() sets

    def __init__(self, size: int, crossover: float | None, seed: int, policy: OwnPolicy | None
                 ) -> None:
        random = np.random.default_rng(seed)
        source = random.integers(0, 256, size, np.uint8)
        super().__init__(b"" if crossover is None else (
            source ^ np.packbits(random.random(8 * size, np.float32) < crossover)).tobytes())
        self._source, self._policy = source.tobytes(), policy
        self.content = Content.of_bytes("random", self._source)
        # Of the payloads that were heard, by a report's `mode` and `punctured`.
        self._symbols: Counter[tuple[int, bool | None]] = Counter()
        self._snrs: list[float] = []
        self._error: ValueError | None = None

    def open(self, offer: Any) -> None:
        super().open(offer)
        self.station.observe(self._observe)

    def _observe(self, report: dict[str, Any]) -> None:
        is_increment = report["scheme"] == "incremental" or report["design"] > 0
        self._symbols[report["mode"], None if is_increment else report["punctured"]] += (
            report["symbols"])
        if math.isfinite(report["snr_db"]):
            self._snrs.append(10 ** (report["snr_db"] / 10))
        if self._policy and not self._error:
            try:
                self._policy.steer(self.station.override, report)
            except ValueError as error:  # which cannot pass through the core
                self._error = error

    def check(self, _: object = None) -> None:
        """Raises the policy's error. Whoever runs the stations calls it now and then."""
        if self._error:
            raise self._error

    def result(self, progress: dict[str, Any]) -> dict[str, Any]:
        """`progress` is of both ends. A transfer that fails has a throughput of 0."""
        self.check()
        bits = 8 * len(self._source) * progress["succeeded"]
        return {"succeeded": progress["succeeded"], "cause": progress["cause"],
                "throughput": bits / max(progress["air_symbols"], 1),
                "bits_per_second": bits / progress["seconds"] if bits else 0,
                "frames": progress["frames_done"], "retransmissions": progress["retransmissions"],
                "undetected_errors": int(bits > 0 and self.data != self._source),
                "air_symbols": progress["air_symbols"], "payload_symbols": self._symbols,
                "snr_db": (10 * math.log10(statistics.fmean(self._snrs)) if self._snrs else
                           progress["snr_db"])}
