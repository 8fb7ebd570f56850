# SPDX-License-Identifier: GPL-3.0-or-later
"""The receiver's window. Only flowgraphs and commands with one import this, and with it Qt."""

import math
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from PIL import Image
from PyQt5 import Qt  # type: ignore[attr-defined]
from scipy import ndimage

from .tally import CHART_SECONDS, Tally

POLL_MS = 15
REDRAW_SECONDS = 0.25  # between pictures, for the clock and the chart
OURS, ORDINARY, ALARM, HEARD = "#1565c0", "#ef6c00", "#c62828", "#64b5f6"
HOTTEST_BITS = 3
HEAT_BLUR = 4  # pixels; single ones differ by luck
HEAT = [Qt.qRgb(*(int(np.interp(level, (0, 70, 150, 255), ramp))
                  for ramp in ((0, 90, 230, 255), (0, 20, 80, 250), (10, 120, 50, 170))))
        for level in range(256)]
CONSTELLATION_REACH = 1.9
CENTRED = Qt.Qt.AlignCenter


def _image_of(planes: list[Any], colours: list[int] | None = None) -> Any:
    height, width = planes[0].shape
    if len(planes) > 1:
        bands = [Image.fromarray(plane).resize((width, height)) for plane in planes]
        pixels = Image.merge("YCbCr", bands).convert("RGB").tobytes()
        return Qt.QImage(pixels, width, height, 3 * width, Qt.QImage.Format_RGB888).copy()
    kind = Qt.QImage.Format_Indexed8 if colours else Qt.QImage.Format_Grayscale8
    image = Qt.QImage(planes[0].tobytes(), width, height, width, kind).copy()
    if colours:
        image.setColorTable(colours)
    return image


def _add_dots(plane: Any, symbols: Any, colour: int, size: int) -> None:
    parts = np.nan_to_num(np.stack([-symbols.imag, symbols.real])) / CONSTELLATION_REACH
    corners = ((parts[:, (abs(parts) < 0.96).all(axis=0)] + 1) * len(plane) / 2 - size / 2)
    for step in np.ndindex(size, size):
        plane[tuple((corners.T + step).clip(0, len(plane) - 1).astype(int).T)] = colour


class Panel(Qt.QWidget):  # type: ignore[misc]
    """A title, a drawing, and a caption."""

    def __init__(self, title: str, draw: Callable[[Any, Any], object] | None = None) -> None:
        super().__init__()
        self.title, self.caption, self.alarm = title, "", ""
        self.image: Any = None
        self._draw = draw or self._draw_image
        self.setMinimumSize(290, 230)
        self.setSizePolicy(Qt.QSizePolicy.Expanding, Qt.QSizePolicy.Expanding)

    def _draw_image(self, painter: Any, area: Any) -> None:
        if self.image is None:
            painter.fillRect(area, Qt.QColor("lightgray"))
            return
        fitted = Qt.QRect(area.topLeft(), self.image.size().scaled(area.size(),
                                                                   Qt.Qt.KeepAspectRatio))
        fitted.moveCenter(area.center())
        painter.drawImage(fitted, self.image)

    def paintEvent(self, event: Any) -> None:
        painter = Qt.QPainter(self)
        line = self.fontMetrics().height() + 4
        area = self.rect().adjusted(0, line, 0, -line)
        painter.drawText(self.rect(), Qt.Qt.AlignHCenter | Qt.Qt.AlignBottom, self.caption)
        painter.save()
        self._draw(painter, area)
        painter.restore()
        font = painter.font()
        font.setBold(True)
        painter.setFont(font)
        painter.drawText(self.rect(), Qt.Qt.AlignHCenter | Qt.Qt.AlignTop, self.title)
        if self.alarm:
            banner = Qt.QRect(area.left(), area.center().y() - line, area.width(), 2 * line)
            painter.fillRect(banner, Qt.QColor(ALARM))
            painter.setPen(Qt.QColor("white"))
            painter.drawText(banner, CENTRED, self.alarm)


class AirtimeChart:
    """Each picture's symbols, against the time at which it came."""

    def __init__(self, tally: Tally) -> None:
        self.tally = tally

    def __call__(self, painter: Any, area: Any) -> None:
        plot = Qt.QRectF(area.adjusted(50, 10, -24, -24))
        now, points = time.monotonic(), list(self.tally.points)
        usual = sorted(max(point.ours, point.ordinary) for point in points) or [1e4]
        tick = _round_up(usual[len(usual) * 9 // 10] / 3)

        def place(moment: float, symbols: float) -> Any:
            return Qt.QPointF(plot.right() + (moment - now) / CHART_SECONDS * plot.width(),
                              plot.bottom() - min(symbols / (4 * tick), 1) * plot.height())

        painter.fillRect(plot, Qt.QColor("white"))
        for row in range(5):
            y = place(now, row * tick).y()
            painter.fillRect(Qt.QRectF(plot.left(), y, plot.width(), 1), Qt.QColor("gainsboro"))
            painter.drawText(Qt.QRectF(area.left(), y - 10, 44, 20),
                             Qt.Qt.AlignRight | Qt.Qt.AlignVCenter, f"{row * tick / 1e3:g}k")
        for ago in range(0, CHART_SECONDS + 1, 5):
            painter.drawText(Qt.QRectF(place(now - ago, 0).x() - 30, plot.bottom() + 4, 60, 20),
                             CENTRED, f"−{ago} s" if ago else "now")
        painter.setClipRect(plot)
        self._draw_outages(painter, plot, [point.time for point in points] + [now], place)
        for row, (name, colour, key) in enumerate(
                [(self.tally.still_camera.name, ORDINARY, "ordinary"), ("gr-dsc", OURS, "ours")]):
            painter.setPen(Qt.QPen(Qt.QColor(colour), 4))
            painter.drawPoints(Qt.QPolygonF([place(each.time, getattr(each, key))
                                             for each in points]))
            painter.drawText(plot.topLeft() + Qt.QPointF(8 + 70 * row, 16), f"■ {name}")

    def _draw_outages(self, painter: Any, plot: Any, times: list[float],
                      place: Callable[[float, float], Any]) -> None:
        longest = self.tally.longest_usual_gap()
        painter.setPen(Qt.QColor(ALARM))
        for start, end in zip(times, times[1:]):
            if end - start > longest:
                span = Qt.QRectF(place(start, math.inf), place(end, 0))
                painter.fillRect(span, Qt.QColor(198, 40, 40, 40))
                span.setLeft(min(span.left(), plot.right() - 70))
                painter.drawText(span, CENTRED | Qt.Qt.TextDontClip, "outage")


def _round_up(value: float) -> float:
    decade = 10.0 ** math.floor(math.log10(max(value, 1)))
    return next(step * decade for step in (1, 1.5, 2, 2.5, 4, 5, 7.5, 10) if step * decade >= value)


class VideoDisplay(Qt.QWidget):  # type: ignore[misc]
    """`progress` gives the receiving station's."""

    def __init__(self, tally: Tally, progress: Callable[[], dict[str, Any]]) -> None:
        super().__init__()
        self._tally, self._progress, self._drawn_at = tally, progress, 0.0
        self.predicted = Panel("Predicted from the last picture")
        self.decoded = Panel("Decoded")
        self.heat = Panel("Where the airtime went")
        self.ordinary = Panel("Ordinary way, same airtime")
        self.chart = Panel("Symbols for each picture, both directions", AirtimeChart(tally))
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
        side = min(area.width(), area.height())
        square = Qt.QRect(0, 0, side, side)
        square.moveCenter(area.center())
        dots = np.zeros((side, side), np.uint8)
        if (latest := self._tally.latest) and not self._tally.outage():
            _add_dots(dots, latest.symbols, 1, 2)
            _add_dots(dots, latest.points, 2, 4 if len(latest.points) <= 64 else 2)
        colours = [Qt.QColor(name).rgb() for name in ("white", HEARD, "black")]
        painter.drawImage(square, _image_of([dots], colours))

    def _show_picture(self) -> None:
        tally, latest = self._tally, self._tally.latest
        assert latest
        self.predicted.image = _image_of(latest.predicted)
        self.decoded.image = _image_of(latest.decoded)
        heat = ndimage.uniform_filter(np.nan_to_num(latest.bits), HEAT_BLUR) * (255 / HOTTEST_BITS)
        self.heat.image = _image_of([heat.clip(0, 255).astype(np.uint8)], HEAT)
        self.ordinary.image = _image_of(tally.ordinary_planes)
        ours, ordinary = tally.rates()
        self.decoded.caption = (f"{ours:.1f} pictures a second, "
                                f"{1e3 * latest.progress['delay']:.0f} ms old")
        self.ordinary.caption = f"{tally.still_camera.name}: {ordinary:.1f} pictures a second"
        self.constellation.caption = f"At {latest.progress['snr_db']:.1f} dB; black was sent"
        saving = 1 - tally.ours / tally.ordinary
        self.score.setText(
            f"<span style='font-size:40px; color:{OURS if saving >= 0 else ALARM}'>"
            f"{abs(saving):.0%}</span><br><b>{'less' if saving >= 0 else 'more'} airtime than "
            f"{tally.still_camera.name}<br>of the same quality</b><br><br>"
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
