# SPDX-License-Identifier: GPL-3.0-or-later
"""Looks for a sender in samples, at each of the symbol rates that it may have."""

from collections.abc import Iterable
from typing import Any

from .. import _native
from .flowgraph import NO_SAMPLES
from .stations import progress_of


class OneWayScouts:
    def __init__(self, candidates: Iterable[float]) -> None:
        self.scouts = {sps: _native.burst_scout(sps) for sps in candidates}

    def feed(self, samples: Any) -> tuple[float, list[dict[str, Any]]] | None:
        """The samples per symbol, and the bursts that were heard at that. No samples end it.

        A rate that is nearly right may read a header too, but at a lower SNR.
        """
        heard = [(sps, bursts) for sps, scout in self.scouts.items()
                 if (bursts := scout.feed(samples)) or scout.other_versions() > 1]
        heard.sort(key=lambda each: max((burst["snr_db"] for burst in each[1]), default=0))
        return heard[-1] if heard else None

    def is_under_way(self) -> bool:
        return any(scout.is_under_way() for scout in self.scouts.values())


class TwoWayScouts:
    """Each is a receiving station, whose replies go nowhere."""

    def __init__(self, candidates: Iterable[float]) -> None:
        self.stations = {sps: _native.station(_native.station_settings(sps, 1, 1, 1, 0), None)
                         for sps in candidates}

    def feed(self, samples: Any) -> float | None:
        """The samples per symbol, once a hello has been heard."""
        for sps, station in self.stations.items():
            rest, is_busy = samples, True
            while len(rest) > 0 or is_busy:
                taken, _, _, is_busy = station.step(0, rest)
                rest = rest[taken:]
                if progress_of(station)["bursts"]:
                    return sps
        return None


def sign_of_sender(chunks: list[Any], candidates: list[float], two_way: bool) -> float | None:
    """The samples per symbol of any such sender in these."""
    if two_way:
        stations = TwoWayScouts(candidates)
        return next(filter(None, map(stations.feed, chunks)), None)
    scouts = OneWayScouts(candidates)
    return next((heard[0] for heard in map(scouts.feed, [*chunks, NO_SAMPLES]) if heard), None)
