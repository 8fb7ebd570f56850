# SPDX-License-Identifier: GPL-3.0-or-later
"""A made-up street that a fixed camera films, with a photograph's texture and a sensor's noise."""

from typing import Any

import numpy as np
from PIL import Image, ImageDraw
from scipy import ndimage

from .._scene import draw_car, draw_street
from . import HEIGHT, WIDTH

SCALE = 0.8  # of the drawing
# In grey levels: the texture of each octave from a pixel up, and a webcam's noise in daylight.
TEXTURE = (6.0, 5.0, 4.0, 4.0, 4.0)
SENSOR_NOISE = 1.2
LENS_BLUR = 0.45  # in pixels


def _texture(random: np.random.Generator, shape: tuple[int, ...]) -> Any:
    octaves = (ndimage.gaussian_filter(random.normal(size=shape), 2**octave / 2)
               for octave in range(len(TEXTURE)))
    return sum(size * noise / noise.std() for size, noise in zip(TEXTURE, octaves))


def _photographed(drawing: Any, random: np.random.Generator, roughness: Any = 1) -> Any:
    size = (round(SCALE * drawing.width), round(SCALE * drawing.height))
    plane = np.asarray(drawing.resize(size, Image.LANCZOS), np.float32)
    textured = 20 + 0.85 * plane + roughness * _texture(random, plane.shape)
    return ndimage.gaussian_filter(textured, LENS_BLUR).astype(np.float32)


class _Traveller:
    """Crosses the view again and again, at so many pixels a second."""

    def __init__(self, drawing: Any, random: np.random.Generator, top: int, speed: float,
                 start: float) -> None:
        outline = drawing.point(lambda value: 255 * (value > 0))
        shade = _photographed(drawing, random, 0.5)
        cover = np.asarray(outline.resize(shade.shape[::-1], Image.BOX), np.float32) / 255
        self._layers = np.stack([cover * shade, cover])[..., ::1 if speed > 0 else -1]
        self._top, self._speed, self._start = top, speed, start

    def paint(self, view: Any, time: float) -> None:
        _, height, width = self._layers.shape
        left, share = divmod((self._start + self._speed * time) % (WIDTH + 2 * width) - width, 1)
        shade, cover = self._layers + share * (np.roll(self._layers, 1, -1) - self._layers)
        first, end = max(-int(left), 0), min(WIDTH - int(left), width)
        if first < end:
            area = view[self._top:self._top + height, int(left) + first:int(left) + end]
            area += (shade[:, first:end] - cover[:, first:end] * area)


def _car(body: int) -> Any:
    drawing = Image.new("L", (115, 60))
    draw_car(ImageDraw.Draw(drawing), 3, 2, body)
    return drawing


def _walker(coat: int) -> Any:
    drawing = Image.new("L", (22, 45))
    draw = ImageDraw.Draw(drawing)
    draw.ellipse((7, 1, 15, 9), fill=200)
    draw.rounded_rectangle((5, 10, 17, 29), 4, fill=coat)
    draw.line([(6, 43), (11, 28), (16, 43)], fill=20, width=4)
    return drawing


class MovingScene:
    def __init__(self) -> None:
        self._random = random = np.random.default_rng(0)
        street = draw_street()
        is_sky = np.asarray(street.resize((WIDTH, HEIGHT), Image.NEAREST)) >= 150
        self._street = _photographed(street, random, np.where(is_sky, 0.35, 1))
        self._travellers = [_Traveller(_walker(235), random, 134, 13, 90),
                            _Traveller(_walker(30), random, 137, -17, 260),
                            _Traveller(_car(150), random, 160, -41, 380),
                            _Traveller(_car(248), random, 184, 57, 130)]

    def shot(self, time: float) -> Any:
        view = self._street.copy()
        for traveller in self._travellers:
            traveller.paint(view, time)
        view += SENSOR_NOISE * self._random.standard_normal(view.shape, np.float32)
        return np.clip(np.rint(view), 0, 255).astype(np.uint8)
