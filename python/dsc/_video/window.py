# SPDX-License-Identifier: GPL-3.0-or-later
"""A command's window round the display, with sliders for the emulator."""

import os
import signal
import sys
import time
from collections.abc import Callable
from typing import Any

from PIL import Image
from PyQt5 import Qt  # type: ignore[attr-defined]

from .. import _signals

# It opens whole on a screen of 1366 by 768, with room for a title bar and a panel.
WIDTH, HEIGHT = 1330, 620
TICK_MS = 50


def application(needs_screen: bool = True) -> Any:
    """Qt would abort without a screen."""
    known = ("QT_QPA_PLATFORM", "DISPLAY", "WAYLAND_DISPLAY")
    if sys.platform == "linux" and not any(map(os.environ.get, known)):
        if needs_screen:
            raise ValueError("there is no screen for a window: DISPLAY is not set")
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    return Qt.QApplication.instance() or Qt.QApplication(["gr_dsc"])


class Window(Qt.QWidget):  # type: ignore[misc]
    def __init__(self, display: Any) -> None:
        super().__init__(windowTitle="gr-dsc: live video")
        self.sliders = Qt.QHBoxLayout()
        column = Qt.QVBoxLayout(self)
        column.addWidget(display, 1)
        column.addLayout(self.sliders)
        self.resize(WIDTH, HEIGHT)

    def add_slider(self, describe: Callable[[int], str], values: range, first: float,
                   on_change: Callable[[int], object]) -> Any:
        label = Qt.QLabel(describe(round(first)), minimumWidth=170,
                          alignment=Qt.Qt.AlignRight | Qt.Qt.AlignVCenter)
        slider = Qt.QSlider(Qt.Qt.Horizontal, minimum=values[0], maximum=values[-1])
        slider.setValue(round(first))
        slider.valueChanged.connect(lambda value: label.setText(describe(value)))
        slider.valueChanged.connect(on_change)
        self.sliders.addWidget(label)
        self.sliders.addWidget(slider, 1)
        return slider

    def picture(self) -> Any:
        image = self.grab().toImage().convertToFormat(Qt.QImage.Format_RGB888)
        return Image.frombytes("RGB", (image.width(), image.height()),
                               image.bits().asstring(image.sizeInBytes()), "raw", "RGB",
                               image.bytesPerLine())

    def run(self, goes_on: Callable[[float], bool]) -> None:
        """Until it is closed, or Ctrl-C. `goes_on` is called often, with the seconds so far."""
        loop, start = Qt.QEventLoop(), time.monotonic()
        errors: list[Exception] = []

        def tick() -> None:
            try:
                if not (self.isVisible() and goes_on(time.monotonic() - start)):
                    loop.quit()
            except Exception as error:  # which would abort the process from within Qt
                errors.append(error)
                loop.quit()

        before = _signals.handle(lambda *_: self.close())
        timer = Qt.QTimer(timeout=tick)
        timer.start(TICK_MS)
        self.show()
        loop.exec()
        timer.stop()
        for number, handler in before.items():
            signal.signal(number, handler)
        if errors:
            raise errors[0]
