# SPDX-License-Identifier: GPL-3.0-or-later
"""The parts of a window. Only flowgraphs and commands with one import this, and with it Qt."""

import math
import time
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from PIL import Image
from PyQt5 import Qt  # type: ignore[attr-defined]

from . import CHART_SECONDS

OURS, ORDINARY, ALARM, HEARD = "#1565c0", "#ef6c00", "#c62828", "#64b5f6"
CONSTELLATION_REACH = 1.9
CENTRED = Qt.Qt.AlignCenter


def image_of(planes: list[Any], colours: list[int] | None = None) -> Any:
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


def draw_constellation(painter: Any, area: Any, symbols: Any, points: Any = ()) -> None:
    side = min(area.width(), area.height())
    square = Qt.QRect(0, 0, side, side)
    square.moveCenter(area.center())
    dots = np.zeros((side, side), np.uint8)
    _add_dots(dots, np.asarray(symbols), 1, 2)
    _add_dots(dots, np.asarray(points), 2, 4 if len(points) <= 64 else 2)
    colours = [Qt.QColor(name).rgb() for name in ("white", HEARD, "black")]
    painter.drawImage(square, image_of([dots], colours))


def saving_text(saving: float, beside: str) -> str:
    """A share of airtime, as rich text."""
    return (f"<span style='font-size:40px; color:{OURS if saving >= 0 else ALARM}'>"
            f"{abs(saving):.0%}</span><br><b>{'less' if saving >= 0 else 'more'} airtime than "
            f"{beside}</b>")


def round_up(value: float) -> float:
    decade = 10.0 ** math.floor(math.log10(max(value, 1)))
    return next(step * decade for step in (1, 1.5, 2, 2.5, 4, 5, 7.5, 10) if step * decade >= value)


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


class TimeChart:
    """Draws axes for the last CHART_SECONDS, with four steps of `tick` above `lowest`."""

    def __init__(self, painter: Any, area: Any, tick: float, label: Callable[[float], str],
                 lowest: float = 0) -> None:
        self._painter, self._lowest, self._span, self._named = painter, lowest, 4 * tick, 0
        self.plot = plot = Qt.QRectF(area.adjusted(50, 10, -24, -24))
        self.now = time.monotonic()
        painter.fillRect(plot, Qt.QColor("white"))
        for value in (lowest + row * tick for row in range(5)):
            y = self.place(self.now, value).y()
            painter.fillRect(Qt.QRectF(plot.left(), y, plot.width(), 1), Qt.QColor("gainsboro"))
            painter.drawText(Qt.QRectF(area.left(), y - 10, 44, 20),
                             Qt.Qt.AlignRight | Qt.Qt.AlignVCenter, label(value))
        for ago in range(0, CHART_SECONDS + 1, 5):
            x = self.place(self.now - ago, lowest).x()
            painter.drawText(Qt.QRectF(x - 30, plot.bottom() + 4, 60, 20), CENTRED,
                             f"−{ago} s" if ago else "now")
        painter.setClipRect(plot.adjusted(0, -4, 0, 4))

    def place(self, moment: float, value: float) -> Any:
        height = min(max((value - self._lowest) / self._span, 0), 1)
        return Qt.QPointF(self.plot.right() - (self.now - moment) / CHART_SECONDS *
                          self.plot.width(), self.plot.bottom() - height * self.plot.height())

    def add(self, points: Iterable[tuple[float, float]], colour: str, name: str = "") -> None:
        self._painter.setPen(Qt.QPen(Qt.QColor(colour), 4))
        self._painter.drawPoints(Qt.QPolygonF([self.place(*point) for point in points]))
        if name:
            self._painter.drawText(self.plot.topLeft() + Qt.QPointF(8 + 70 * self._named, 16),
                                   f"■ {name}")
            self._named += 1
