# SPDX-License-Identifier: GPL-3.0-or-later
"""The windows of a link_display and a link_comparison."""

import time
from bisect import bisect
from collections import deque
from collections.abc import Callable
from typing import Any

import numpy as np
from PyQt5 import Qt  # type: ignore[attr-defined]

from . import CHART_SECONDS
from .delivery_sink import DeliverySink
from .panels import (CENTRED, ORDINARY, OURS, Panel, TimeChart, draw_constellation, image_of,
                     round_up, saving_text)

REDRAW_MS = 100
# Frames come 10 to 60 times a second, so a rate needs a second to be steady, and a ratio more.
RATE_SECONDS, SCORE_SECONDS = 1, 4
RATE_STEP_SECONDS = 0.2


def _with_scan_line(sink: DeliverySink, colour: str) -> Any:
    pixels, row = sink._picture()
    image = image_of([pixels]).convertToFormat(Qt.QImage.Format_RGB32)
    with Qt.QPainter(image) as painter:
        painter.fillRect(0, row, image.width(), 3, Qt.QColor(colour))
    return image


def _mode_of(frame: dict[str, Any]) -> str:
    return f"Mode {frame.get('mode')}, {'' if frame.get('punctured') else 'un'}punctured"


class LinkWindow(Qt.QWidget):  # type: ignore[misc]
    """Of links that are always busy, so that the faster is the one that spends less."""

    RATE_TITLE, RATE_CAPTION = "Delivered, in kbit/s", "{:.0f} kbit/s"
    COUNTED = "with preambles, pilots and repeats"
    rate_seconds = RATE_SECONDS

    def __init__(self, side: DeliverySink, helped: DeliverySink, alone: DeliverySink,
                 symbols: Callable[[], Any]) -> None:
        super().__init__()
        self._side_sink, self._began = side, time.monotonic()
        self._links = {"With": (helped, OURS), "Without": (alone, ORDINARY)}
        self.side = Panel("Side information")
        self.received = {"With": Panel("Received with it"),
                         "Without": Panel("Received without it")}
        self.score = Qt.QLabel(alignment=CENTRED, textFormat=Qt.Qt.RichText)
        self.constellation = Panel("Equalised symbols", lambda painter, area:
                                   draw_constellation(painter, area, np.array(symbols())))
        grid = Qt.QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        for place, panel in enumerate((
                self.side, *self.received.values(), self.score, self.constellation,
                Panel(self.RATE_TITLE, self._draw_rates),
                Panel("Mode: source bits per symbol", self._draw_modes),
                Panel("Estimated SNR (dB)", self._draw_snr))):
            grid.addWidget(panel, *divmod(place, 4))
            grid.setColumnStretch(place % 4, 1)
        Qt.QTimer(self, timeout=self._refresh).start(REDRAW_MS)

    def sizeHint(self) -> Any:
        return Qt.QSize(1300, 545)

    def _rate(self, name: str, start: float, end: float) -> float:
        return self._links[name][0].bit_rate(start, end) / 1e3

    def saving(self) -> float | None:
        """Of airtime, lately. None unless both links have delivered."""
        now = time.monotonic()
        helped, alone = (self._rate(name, now - SCORE_SECONDS, now) for name in self._links)
        return 1 - alone / helped if helped and alone else None

    def _draw_rates(self, painter: Any, area: Any) -> None:
        ends = np.arange(self._began + self.rate_seconds, time.monotonic(), RATE_STEP_SECONDS)
        rates = {name: [(end, self._rate(name, end - self.rate_seconds, end))
                        for end in ends[-round(CHART_SECONDS / RATE_STEP_SECONDS):]]
                 for name in self._links}
        highest = max((rate for points in rates.values() for _, rate in points), default=0)
        chart = TimeChart(painter, area, round_up(highest / 3.3), "{:g}".format)
        for name, (_, colour) in self._links.items():
            chart.add(rates[name], colour, name)

    def _add_frames(self, chart: TimeChart, key: str, apart: float = 0) -> None:
        for order, (sink, colour) in enumerate(self._links.values()):
            chart.add([(frame["time"], frame[key] - order * apart)
                       for frame in sink.frames.copy() if key in frame], colour)

    def _draw_modes(self, painter: Any, area: Any) -> None:
        # A little apart, so that neither link hides the other.
        self._add_frames(TimeChart(painter, area, 1, "{:g}".format), "mode", apart=0.1)

    def _draw_snr(self, painter: Any, area: Any) -> None:
        self._add_frames(TimeChart(painter, area, 10, "{:g}".format, lowest=-10), "snr_db")

    def _refresh(self) -> None:
        now = time.monotonic()
        self.side.image = image_of([self._side_sink._picture()[0]])
        for name, (sink, colour) in self._links.items():
            panel, frames = self.received[name], sink.frames.copy()
            panel.image = _with_scan_line(sink, colour)
            silence = now - (frames[-1]["time"] if frames else self._began)
            panel.alarm = f"No frame for {silence:.0f} s" if silence > self.rate_seconds else ""
            if frames:
                rate = self._rate(name, now - self.rate_seconds, now)
                panel.caption = f"{_mode_of(frames[-1])}: {self.RATE_CAPTION.format(rate)}"
            if frames and name == "With":
                self.side.caption = f"{frames[-1].get('crossover', 0):.1%} of its bits are wrong"
        saving = self.saving()
        self.score.setText("" if saving is None else
                           saving_text(saving, "<br>without side information") +
                           f"<br><br>Over the last {SCORE_SECONDS} s,<br>{self.COUNTED}."
                           "<br>Neither picture is compressed.")
        self.update()


class ComparisonWindow(LinkWindow):
    """Of two-way links, which are silent when they have caught up. So it counts their symbols."""

    RATE_TITLE, RATE_CAPTION = "Net source bits per symbol", "{:.1f} net"
    COUNTED = "with all that either end sent"
    rate_seconds = 2

    def __init__(self, side: DeliverySink, helped: DeliverySink, alone: DeliverySink,
                 symbols: Callable[[], Any], receivers: Callable[[], list[Any]]) -> None:
        super().__init__(side, helped, alone, symbols)
        self._receivers = receivers
        # The time, the bits and the symbols at each delivery, so that no burst is half counted.
        self._totals = {name: deque([(self._began, 0, 0)], 2000 * CHART_SECONDS // REDRAW_MS)
                        for name in self._links}

    def _rate(self, name: str, start: float, end: float) -> float:
        totals = self._totals[name]
        first, last = (totals[max(bisect(totals, (moment,)) - 1, 0)] for moment in (start, end))
        return (last[1] - first[1]) / max(last[2] - first[2], 1)

    def _refresh(self) -> None:
        for totals, receiver in zip(self._totals.values(), self._receivers()):
            progress = receiver.progress()
            if progress["source_bits"] > totals[-1][1]:
                totals.append((time.monotonic(), progress["source_bits"], progress["air_symbols"]))
        super()._refresh()
