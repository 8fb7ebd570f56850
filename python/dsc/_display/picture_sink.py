# SPDX-License-Identifier: GPL-3.0-or-later
"""A Qt display of a grey picture as it arrives."""

import importlib
from typing import Any

import numpy as np
from gnuradio import gr

from .._lifetime import keep_while_connected

LONGEST_SIDE = 4096
REDRAW_MS = 50


class picture_sink(gr.sync_block):  # type: ignore[misc]
    """Takes one byte for each pixel, row by row, and starts again at the top when it is full."""

    def __init__(self, width: int = 400, height: int = 300, title: str = "",
                 fade: bool = True) -> None:
        if not (1 <= width <= LONGEST_SIDE and 1 <= height <= LONGEST_SIDE):
            raise ValueError(f"width and height must be from 1 to {LONGEST_SIDE}")
        super().__init__("dsc_picture_sink", in_sig=[np.uint8], out_sig=None)
        self._shape = (width, height)
        self._title = title
        self._fade = fade
        self._pixels = np.full(width * height, 255, np.uint8)
        self._filled = 0
        keep_while_connected(self)

    def work(self, input_items: list[Any], output_items: list[Any]) -> int:
        if self._filled == len(self._pixels):
            self._filled = 0
            if self._fade:
                self._pixels[:] = 200 + self._pixels // 5
        taken = input_items[0][:len(self._pixels) - self._filled]
        self._pixels[self._filled:self._filled + len(taken)] = taken
        self._filled += len(taken)
        return len(taken)

    def _picture(self) -> tuple[Any, int]:
        """A copy, and the row that is being filled."""
        width, height = self._shape
        return self._pixels.reshape(height, width).copy(), self._filled // width

    def widget(self) -> Any:
        Qt = importlib.import_module("PyQt5.Qt")  # only flowgraphs with a window need it

        box = Qt.QGroupBox(self._title.replace("&", "&&"))
        label = Qt.QLabel(alignment=Qt.Qt.AlignCenter)
        label.setSizePolicy(Qt.QSizePolicy.Ignored, Qt.QSizePolicy.Ignored)
        label.setMinimumSize(320, 240)
        Qt.QVBoxLayout(box).addWidget(label)

        def redraw() -> None:
            pixels = self._pixels.tobytes()
            image = Qt.QImage(pixels, *self._shape, self._shape[0], Qt.QImage.Format_Grayscale8)
            label.setPixmap(Qt.QPixmap.fromImage(image).scaled(label.size(), Qt.Qt.KeepAspectRatio))

        Qt.QTimer(box, timeout=redraw).start(REDRAW_MS)
        return box
