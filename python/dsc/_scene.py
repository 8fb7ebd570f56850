# SPDX-License-Identifier: GPL-3.0-or-later
"""Two shots of a made-up street from a fixed camera, for demonstrations."""

from typing import Any

import numpy as np
from PIL import Image, ImageDraw

WIDTH, HEIGHT = 400, 300
HORIZON = 200
# In grey levels. A bare drawing compresses as no photograph does.
TEXTURE, SENSOR_NOISE = 6.0, 0.5


def _draw_houses(draw: Any) -> None:
    for index, height in enumerate((90, 130, 70, 110, 145, 85, 120)):
        left = 8 + 56 * index
        draw.rectangle((left, HORIZON - height, left + 48, HORIZON), fill=70 + 14 * (index % 4))
        for top in range(HORIZON - height + 10, HORIZON - 14, 20):
            for x in (left + 8, left + 28):
                draw.rectangle((x, top, x + 11, top + 11), fill=225 if (x + top) % 3 else 40)


def draw_car(draw: Any, left: int, top: int = 218, body: int = 248) -> None:
    draw.rounded_rectangle((left + 22, top, left + 78, top + 27), 9, fill=body)
    draw.rectangle((left + 30, top + 5, left + 70, top + 18), fill=120)
    draw.rounded_rectangle((left, top + 19, left + 105, top + 44), 8, fill=body)
    for x in (left + 14, left + 70):
        draw.ellipse((x, top + 33, x + 22, top + 55), fill=8)


def draw_street(moment: int = 0) -> Any:
    picture = Image.linear_gradient("L").resize((WIDTH, HEIGHT)).point(lambda v: 150 + v // 3)
    draw = ImageDraw.Draw(picture)
    draw.ellipse((330, 12, 370, 52), fill=255)
    for x, y in ((40, 24), (62, 14), (86, 25)):
        draw.ellipse((x + 24 * moment, y, x + 24 * moment + 42, y + 24), fill=238)
    _draw_houses(draw)
    draw.rectangle((0, HORIZON, WIDTH, HEIGHT), fill=56)
    for x in range(10, WIDTH, 60):
        draw.rectangle((x, 282, x + 32, 285), fill=210)
    return picture


def street_scene(moment: int = 0) -> bytes:
    """400 by 300 grey pixels, row by row. The car and the cloud move from moment 0 to 1."""
    picture = draw_street(moment)
    draw_car(ImageDraw.Draw(picture), 50 + 180 * moment)
    return bytes(picture.tobytes())


def street_shot(moment: int) -> Any:
    """As a camera would see it: with texture that stays, and noise that does not."""
    drawn = np.frombuffer(street_scene(moment), np.uint8).reshape(HEIGHT, WIDTH)
    texture = np.random.default_rng(0).normal(0, TEXTURE, drawn.shape)
    noise = np.random.default_rng(1 + moment).normal(0, SENSOR_NOISE, drawn.shape)
    return np.clip(np.rint(20 + 0.85 * drawn + texture + noise), 0, 255).astype(np.uint8)
