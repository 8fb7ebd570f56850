# SPDX-License-Identifier: GPL-3.0-or-later
"""Clips for training the sample model: photographs, filmed by made-up cameras, and made-up arrays.

The photographs come with scikit-image. Each is in the public domain, or under CC0.
"""

import functools
import importlib.util
import io
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image
from scipy import ndimage, signal

Random = np.random.Generator

# Scenes come more often than textures and micrographs.
PHOTOGRAPHS = (*3 * ("astronaut.png", "camera.png", "chelsea.png", "coffee.png", "rocket.jpg"),
               "brick.png", "cell.png", "clock_motion.png", "coins.png", "grass.png",
               "gravel.png", "hubble_deep_field.jpg", "ihc.png", "retina.jpg", "text.png")
TO_YUV = np.array([[0.299, 0.587, 0.114], [-0.169, -0.331, 0.5], [0.5, -0.419, -0.081]])


@dataclass
class Clip:
    pictures: Any  # a row of samples for each
    shape: tuple[int, int, int]  # width, height and channels
    is_420: bool
    max_error: int
    has_side: bool  # which is its first picture


@functools.cache
def _photograph(name: str) -> Any:
    found = importlib.util.find_spec("skimage")
    if not found or not found.origin:
        raise ValueError("training takes its photographs from scikit-image, which is missing "
                         "(Debian's python3-skimage)")
    with Image.open(Path(found.origin).parent / "data" / name) as picture:
        return picture.convert("RGB")


def _spread(random: Random, low: float, high: float) -> float:
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def _smooth_noise(random: Random, size: tuple[int, int], cells: int) -> Any:
    coarse = random.normal(size=(cells, cells)).astype(np.float32)
    return np.asarray(Image.fromarray(coarse).resize(size, Image.BICUBIC))


class _Layer:
    """Part of a photograph, which glides, turns and grows across the view."""

    def __init__(self, random: Random, size: tuple[int, int], channels: int, speed: Any) -> None:
        photograph = _photograph(random.choice(PHOTOGRAPHS))
        scale = _spread(random, 0.4, 1.0)
        planes = photograph.split() if channels > 1 else [photograph.convert("L")]
        scaled = (round(scale * photograph.width), round(scale * photograph.height))
        self._planes = [plane.convert("F").resize(scaled, Image.LANCZOS) for plane in planes]
        self._size, self._speed = size, speed
        self._stretch = _spread(random, 0.4, 1.2) if random.random() < 0.5 else 1.0
        self._stretch = min(self._stretch, min(scaled) / max(size))
        self._angle = random.integers(4) * np.pi / 2 + random.normal(0, 0.1) * random.integers(2)
        room = np.maximum(np.array(scaled) - self._stretch * max(size), 0) / 2
        self._centre = np.array(scaled) / 2 + random.uniform(-room, room)
        self._turn, self._growth = random.normal(0, 0.003, 2) * min(np.hypot(*speed), 4)
        self._gain = _spread(random, 0.35, 1.2)
        self._offset = random.uniform(-10, 40) + random.uniform() * max(1 - self._gain, 0) * 150
        self._outline = _smooth_noise(random, size, random.integers(3, 8)) - random.uniform(0.2, 1)

    def view(self, time: float) -> Any:
        angle, stretch = self._angle + self._turn * time, self._stretch * (1 + self._growth * time)
        turn = stretch * np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
        corner = self._centre - turn @ (np.array(self._size) / 2 + self._speed * time)
        mapping = np.column_stack([turn, corner]).ravel().tolist()
        planes = [plane.transform(self._size, Image.AFFINE, mapping, Image.BICUBIC, fillcolor=90)
                  for plane in self._planes]
        return self._offset + self._gain * np.stack(planes, axis=-1)

    def cover(self, time: float) -> Any:
        outline = ndimage.shift(self._outline, self._speed[::-1] * time, order=1, mode="nearest")
        return np.clip(0.5 + 15 * outline, 0, 1)[..., None]


def _film(random: Random, size: tuple[int, int], channels: int, count: int) -> Any:
    """A fixed camera, one that pans, or a stereo pair, with things that move in front."""
    kind = random.choice(["fixed", "panning", "stereo"], p=[0.45, 0.43, 0.12])
    ways = np.array([3, 0]) if kind == "stereo" else np.array([1, 0.6])

    def speed() -> Any:
        return random.normal(0, _spread(random, 0.2, 6), 2) * ways

    back = _Layer(random, size, channels, speed() * (kind != "fixed"))
    things = [_Layer(random, size, channels, speed()) for _ in range(random.integers(4))]
    views = []
    for time in np.arange(count) + random.normal(0, 0.15, count):
        view = back.view(time)
        for thing in things:
            view += thing.cover(time) * (thing.view(time) - view)
        views.append(view)
    if random.random() < 0.06:  # a cut
        views[-1] = _Layer(random, size, channels, speed()).view(0)
    return np.stack(views)


def _blur(pictures: Any, widths: Any) -> Any:
    return ndimage.gaussian_filter(pictures, (0, *widths, 0))


def _expose(random: Random, views: Any) -> Any:
    """The lens, the sensor, and the camera's own filters."""
    views = _blur(views, random.uniform(0, 1.2) * random.uniform(0.7, 1, 2) * random.integers(2))
    if random.random() < 0.3:
        views *= 1 + random.normal(0, 0.015, (len(views), 1, 1, 1))
    noise = random.standard_normal(views.shape, np.float32)
    noise += random.uniform(0, 2) * random.standard_normal((*views.shape[:3], 1), np.float32)
    if random.random() < 0.4:  # fixed-pattern noise, and the scene's finest texture
        noise += _spread(random, 0.3, 3) * noise[0, ::-1]
    noise = _blur(noise, random.uniform(0.3, 1, 2) * (random.random() < 0.6))
    noise *= (np.clip(views, 10, 255) / 128) ** random.uniform(-0.4, 0.5) / noise.std()
    views = views + noise * _spread(random, 0.3, 5) * (random.random() < 0.92)
    if random.random() < 0.25:
        views += random.uniform(0, 1.5) * (views - _blur(views, random.uniform(0.5, 1.2, 2)))
    return views


def _through_jpeg(picture: Any, quality: int) -> Any:
    file = io.BytesIO()
    Image.fromarray(picture.squeeze()).save(file, "JPEG", quality=quality)
    return np.asarray(Image.open(file)).reshape(picture.shape)


def _through_codec(random: Random, pictures: Any) -> Any:
    """Much video has been compressed before, and repeats the blocks that hardly changed."""
    if random.random() < 0.15:
        quality = int(random.integers(60, 98))
        pictures = np.stack([_through_jpeg(picture, quality) for picture in pictures])
    if random.random() < 0.25:
        block, share = random.choice([4, 8, 16]), random.uniform(0.2, 0.9)
        _, height, width, _ = pictures.shape
        for before, now in zip(pictures, pictures[1:]):
            change = np.abs(now.astype(float) - before).mean(axis=-1)
            change = change.reshape(height // block, block, width // block, block).mean(axis=(1, 3))
            is_kept = np.kron(change <= np.quantile(change, share), np.ones((block, block), bool))
            now[is_kept] = before[is_kept]
    return pictures


def _picture_clip(random: Random) -> tuple[Any, tuple[int, int, int], bool]:
    layout = random.choice(["grey", "deep", "rgb", "444", "420"], p=[0.62, 0.03, 0.13, 0.04, 0.18])
    channels = 1 if layout in ("grey", "deep") else 3
    width, height = (16 * int(random.integers(6, 19 if channels == 1 else 14)) for _ in range(2))
    count = random.choice([2, 2, 3, 4])
    views = _expose(random, _film(random, (width, height), channels, count))
    if layout == "deep":
        deep = np.clip(np.rint(views * _spread(random, 4, 256)), 0, 65535).astype(np.uint16)
        return deep.reshape(count, -1), (width, height, 1), False
    pictures = _through_codec(random, np.clip(np.rint(views), 0, 255).astype(np.uint8))
    if layout in ("444", "420"):
        pictures = pictures @ TO_YUV.T + (0, 128, 128)
    if layout == "420":
        squares = pictures[..., 1:].reshape(count, height // 2, 2, width // 2, 2, 2)
        chroma = squares.mean(axis=(2, 4))
        pictures = np.hstack([pictures[..., 0].reshape(count, -1),
                              np.moveaxis(chroma, -1, 1).reshape(count, -1)])
    samples = np.clip(np.rint(pictures), 0, 255).astype(np.uint8)
    return samples.reshape(count, -1), (width, height, channels), layout == "420"


def _sound_clip(random: Random) -> tuple[Any, tuple[int, int, int], bool]:
    """Resonances that swell and fade, as two sensors hear them."""
    length, channels = int(random.integers(8000, 40000)), int(random.integers(1, 3))
    swell = np.interp(np.arange(length), np.linspace(0, length, 60), random.normal(size=60))
    sound = random.normal(size=length) * np.exp(random.uniform(0, 1.5) * swell)
    for _ in range(random.integers(4)):
        radius, angle = 1 - _spread(random, 0.01, 0.5), _spread(random, 0.01, 2)
        sound = signal.lfilter([1], [1, -2 * radius * np.cos(angle), radius**2], sound)
    sound *= _spread(random, 10, 5000) / sound.std()
    echoes, noise = _spread(random, 0.01, 0.5) * random.integers(2), _spread(random, 0.3, 60)
    heard = [np.roll(np.convolve(sound, [1, *random.normal(0, echoes, 6)], "same"),
                     random.integers(20) * random.integers(2)) + random.normal(0, noise, length)
             for _ in range(2 * channels)]
    samples = np.reshape(heard, (2, channels, length)).transpose(0, 2, 1) + 32768
    return (np.clip(np.rint(samples), 0, 65535).astype(np.uint16).reshape(2, -1),
            (length, 1, channels), False)


def _array_clip(random: Random) -> tuple[Any, tuple[int, int, int], bool]:
    """What no camera gives: noise, drawings and exact copies, in any shape."""
    width, channels = round(_spread(random, 1, 400)), random.choice([1, 1, 1, 2, 3])
    height = max(round(_spread(random, 1000, 30000) / width), 1)
    size = (height, width, channels)
    widths = [_spread(random, 0.1, 20) * random.integers(2)] * 2
    first, other = (ndimage.gaussian_filter(random.uniform(-1, 1, size), (*widths, 0))
                    for _ in range(2))
    scale = (128 if random.random() < 0.5 else _spread(random, 3, 128)) / abs(first).max()
    if widths[0] > 2 and random.random() < 0.7:  # flat areas with hard edges
        first, other = (np.rint(3 * each / abs(each).max()) / 3 for each in (first, other))
        scale = 120
    second = [other, first, np.roll(first, random.integers(-12, 13, 2), (0, 1)),
              np.where(_smooth_noise(random, (width, height), 5)[..., None] > 0.8, other, first),
              first + random.normal(0, _spread(random, 0.3, 10) / scale, size)][random.integers(5)]
    kind, top = ("u2", 65535) if random.random() < 0.15 else ("u1", 255)
    samples = (128 + scale * np.stack([first, second])) * (top + 1) / 256
    return (np.clip(samples, 0, top).astype(kind).reshape(2, -1),
            (width, height, channels), False)


def training_clip(seed: int, number: int) -> Clip:
    random = np.random.default_rng([seed, number])
    make = (_picture_clip, _sound_clip, _array_clip)[random.choice(3, p=[0.79, 0.06, 0.15])]
    pictures, shape, is_420 = make(random)
    max_error = round(_spread(random, 1, 12)) if random.random() < 0.3 else 0
    return Clip(np.ascontiguousarray(pictures), shape, is_420, max_error, random.random() < 0.75)
