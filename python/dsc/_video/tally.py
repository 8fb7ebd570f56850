# SPDX-License-Identifier: GPL-3.0-or-later
"""What a display knows of a stream: its latest picture, and the airtime of each so far."""

import time
from collections import deque
from dataclasses import dataclass
from typing import Any

from .._display import CHART_SECONDS, CONSTELLATION_SYMBOLS
from .._link.progress import progress_of
from .ordinary import StillCamera
from .store import Inbox

# With no picture for this long, and for three of the usual gaps, it is an outage.
OUTAGE_SECONDS = 0.7


@dataclass(frozen=True)
class Arrival:
    time: float  # on the monotonic clock
    decoded: list[Any]  # planes, as are the predicted
    predicted: list[Any]
    bits: Any  # for each pixel
    symbols: Any  # equalised
    points: Any  # of their constellation
    progress: dict[str, Any]


@dataclass(frozen=True)
class Point:
    time: float
    ours: float  # symbols
    ordinary: float


class Tally:
    """The link's thread calls add(), and the display's calls the rest."""

    def __init__(self) -> None:
        self.latest: Arrival | None = None
        self.points: deque[Point] = deque()
        self.ours = self.ordinary = 0.0  # symbols, in all
        self.still_camera = StillCamera(0)
        self.ordinary_planes: list[Any] = []  # the last picture that our airtime paid for
        self.ordinary_times: deque[float] = deque()
        self._new: deque[tuple[int, Arrival]] = deque(maxlen=4)
        self._max_error, self._credit, self._spent = 0, 0.0, 0

    def add(self, inbox: Inbox, samples: bytes) -> None:
        assert inbox.header
        predicted, bits, symbols, points = inbox.station.view(CONSTELLATION_SYMBOLS)
        self._new.append((inbox.offer.max_error,
                          Arrival(time.monotonic(), inbox.header.split(samples),
                                  inbox.header.split(predicted), bits, symbols, points,
                                  progress_of(inbox.station))))

    def _count(self, arrival: Arrival) -> None:
        """Pictures that the display had no time for are counted as like this one."""
        progress = arrival.progress
        before = self.latest.progress["pictures"] if self.latest else 0
        count = progress["pictures"] - before if progress["pictures"] > before else 1
        # One burst may carry parts of two pictures, so each counts its own frames' symbols, with
        # the link's usual overhead.
        spent = progress["symbols_written"]
        overhead = ((progress["air_symbols"] - progress["connecting_symbols"]) /
                    max(progress["channel_symbols"], 1))
        size, shown = self.still_camera.encode(arrival.decoded)
        ours = overhead * (spent - self._spent if spent > self._spent else spent)
        ordinary = 8 * size / progress["plain_rate"]
        self._spent = spent
        self.ours += ours
        self.ordinary += count * ordinary
        self.points.append(Point(arrival.time, ours / count, ordinary))
        self._credit = min(self._credit + ours, 2 * ordinary)
        if self._credit >= ordinary or not self.ordinary_planes:
            self._credit = max(self._credit - ordinary, 0)
            self.ordinary_planes = shown
            self.ordinary_times.append(arrival.time)

    def update(self) -> bool:
        """True if a picture has come."""
        has_news = bool(self._new)
        while self._new:
            max_error, arrival = self._new.popleft()
            if max_error != self._max_error:
                self._max_error, self.still_camera = max_error, StillCamera(max_error)
            self._count(arrival)
            self.latest = arrival
        oldest = time.monotonic() - CHART_SECONDS
        while self.points and self.points[0].time < oldest:
            self.points.popleft()
        while self.ordinary_times and self.ordinary_times[0] < oldest:
            self.ordinary_times.popleft()
        return has_news

    def _usual_gap(self) -> float:
        times = [point.time for point in self.points][-10:]
        gaps = sorted(later - earlier for earlier, later in zip(times, times[1:]))
        return gaps[len(gaps) // 2] if gaps else 0

    def longest_usual_gap(self) -> float:
        return max(OUTAGE_SECONDS, 3 * self._usual_gap())

    def outage(self) -> float:
        """For how many seconds no picture has come, if that is too long; or 0."""
        gap = time.monotonic() - self.latest.time if self.latest else 0
        return gap if gap > self.longest_usual_gap() else 0

    def rates(self, seconds: float = 3) -> tuple[float, float]:
        """Pictures in a second of late: ours, and the ordinary way's."""
        def rate(times: list[float]) -> float:
            late = [each for each in times if each > time.monotonic() - seconds]
            return (len(late) - 1) / (late[-1] - late[0]) if len(set(late)) > 1 else 0

        return rate([point.time for point in self.points]), rate(list(self.ordinary_times))
