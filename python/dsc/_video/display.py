# SPDX-License-Identifier: GPL-3.0-or-later
"""The receiver's window. Only flowgraphs and commands with one import this, and with it Qt."""

import math
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from PyQt5 import Qt  # type: ignore[attr-defined]
from scipy import ndimage

from .._display.panels import (ALARM, CENTRED, ORDINARY, OURS, Panel, TimeChart, draw_constellation,
                               image_of, round_up, saving_text)
from .tally import Tally

POLL_MS = 15
REDRAW_SECONDS = 0.25  # between pictures, for the clock and the chart
HOTTEST_BITS = 3
HEAT_BLUR = 4  # pixels; single ones are too noisy to read
HEAT = [Qt.qRgb(*(int(np.interp(level, (0, 70, 150, 255), ramp))
                  for ramp in ((0, 90, 230, 255), (0, 20, 80, 250), (10, 120, 50, 170))))
        for level in range(256)]


def _draw_outages(painter: Any, chart: TimeChart, tally: Tally, times: list[float]) -> None:
    longest = tally.longest_usual_gap()
    painter.setPen(Qt.QColor(ALARM))
    for start, end in zip(times, [*times[1:], chart.now]):
        if end - start > longest:
            span = Qt.QRectF(chart.place(start, math.inf), chart.place(end, 0))
            painter.fillRect(span, Qt.QColor(198, 40, 40, 40))
            span.setLeft(min(span.left(), chart.plot.right() - 70))
            painter.drawText(span, CENTRED | Qt.Qt.TextDontClip, "outage")


class VideoDisplay(Qt.QWidget):  # type: ignore[misc]
    """`progress` gives the receiving station's."""

    def __init__(self, tally: Tally, progress: Callable[[], dict[str, Any]]) -> None:
        super().__init__()
        self._tally, self._progress, self._drawn_at = tally, progress, 0.0
        self.predicted = Panel("Predicted from the last picture")
        self.decoded = Panel("Decoded")
        self.heat = Panel("Where the airtime went")
        self.ordinary = Panel("Ordinary way, same airtime")
        self.chart = Panel("Symbols for each picture, both directions", self._draw_airtime)
        self.constellation = Panel("Equalised symbols", self._draw_constellation)
        self.score = Qt.QLabel(alignment=CENTRED, textFormat=Qt.Qt.RichText)
        self.heat.caption = f"Black is free; white is {HOTTEST_BITS} bits a pixel"
        self.predicted.caption = "The sender never sees this"
        grid = Qt.QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        for column, panel in enumerate((self.predicted, self.decoded, self.heat, self.ordinary)):
            grid.addWidget(panel, 0, column)
            grid.setColumnStretch(column, 1)
        grid.addWidget(self.constellation, 1, 0)
        grid.addWidget(self.chart, 1, 1, 1, 2)
        grid.addWidget(self.score, 1, 3)
        grid.setRowStretch(0, 10)
        grid.setRowStretch(1, 9)
        Qt.QTimer(self, timeout=self._refresh).start(POLL_MS)

    def sizeHint(self) -> Any:
        return Qt.QSize(1300, 545)

    def _draw_constellation(self, painter: Any, area: Any) -> None:
        latest = None if self._tally.outage() else self._tally.latest
        draw_constellation(painter, area, *((latest.symbols, latest.points) if latest else [()]))

    def _draw_airtime(self, painter: Any, area: Any) -> None:
        points = list(self._tally.points)
        usual = sorted(max(point.ours, point.ordinary) for point in points) or [1e4]
        chart = TimeChart(painter, area, round_up(usual[len(usual) * 9 // 10] / 3),
                          lambda symbols: f"{symbols / 1e3:g}k")
        _draw_outages(painter, chart, self._tally, [point.time for point in points])
        chart.add([(point.time, point.ordinary) for point in points], ORDINARY,
                  self._tally.still_camera.name)
        chart.add([(point.time, point.ours) for point in points], OURS, "gr-dsc")

    def _show_picture(self) -> None:
        tally, latest = self._tally, self._tally.latest
        assert latest
        self.predicted.image = image_of(latest.predicted)
        self.decoded.image = image_of(latest.decoded)
        heat = ndimage.uniform_filter(np.nan_to_num(latest.bits), HEAT_BLUR) * (255 / HOTTEST_BITS)
        self.heat.image = image_of([heat.clip(0, 255).astype(np.uint8)], HEAT)
        self.ordinary.image = image_of(tally.ordinary_planes)
        ours, ordinary = tally.rates()
        self.decoded.caption = (f"{ours:.1f} pictures a second, "
                                f"{1e3 * latest.progress['delay']:.0f} ms old")
        self.ordinary.caption = f"{tally.still_camera.name}: {ordinary:.1f} pictures a second"
        self.constellation.caption = f"At {latest.progress['snr_db']:.1f} dB; black was sent"
        self.score.setText(
            saving_text(1 - tally.ours / tally.ordinary,
                        f"{tally.still_camera.name}<br>of the same quality") + "<br><br>"
            f"{tally.ours / 1e6:,.2f} million symbols so far,<br>"
            f"against about {tally.ordinary / 1e6:,.2f} million<br><br>"
            f"{latest.progress['pictures']:,} pictures, {latest.progress['dropped']:,} dropped")

    def _alarm(self) -> str:
        progress = self._progress()
        if progress.get("has_ended"):
            return "The stream has ended" if progress["succeeded"] else "The link has failed"
        if not self._tally.latest:
            return "Waiting for the first picture"
        return f"Outage: no picture for {gap:.1f} s" if (gap := self._tally.outage()) else ""

    def _refresh(self) -> None:
        if self._tally.update():
            self._show_picture()
        elif time.monotonic() < self._drawn_at + REDRAW_SECONDS:
            return
        self._drawn_at = time.monotonic()
        self.decoded.alarm = self.ordinary.alarm = self._alarm()
        self.update()
