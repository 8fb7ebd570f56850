# SPDX-License-Identifier: GPL-3.0-or-later
"""The ordinary way to send video from a simple camera: each picture as a file of its own."""

import io
from typing import Any

import numpy as np
from PIL import Image


def _as_file(plane: Any, kind: str, **settings: int) -> bytes:
    file = io.BytesIO()
    Image.fromarray(plane).save(file, kind, **settings)
    return file.getvalue()


class StillCamera:
    """PNG if the stream is lossless. Otherwise JPEG, whose quality it steers to the mean squared
    error of the stream's quantiser. That bounds no single sample's error, as the stream does."""

    def __init__(self, max_error: int) -> None:
        self.name = "JPEG" if max_error else "PNG"
        self._error = ((max_error + 1) ** 2 - 1) / 12
        self._quality = self._last_size = 0

    def _jpeg(self, plane: Any, quality: int) -> tuple[int, Any, float]:
        file = _as_file(plane, "JPEG", quality=quality, optimize=True)
        shown = np.asarray(Image.open(io.BytesIO(file)))
        return len(file), shown, float(np.square(shown.astype(np.float32) - plane).mean())

    def _first_quality(self, plane: Any) -> int:
        low, high = 1, 100
        while low < high:
            middle = (low + high + 1) // 2
            is_coarser = self._jpeg(plane, middle)[2] >= self._error
            low, high = (middle, high) if is_coarser else (low, middle - 1)
        return low

    def encode(self, planes: list[Any]) -> tuple[int, list[Any]]:
        """Their bytes, and how they would look."""
        if not self._error:
            return sum(len(_as_file(plane, "PNG")) for plane in planes), planes
        self._quality = self._quality or self._first_quality(planes[0])
        sizes, shown, errors = zip(*(self._jpeg(plane, self._quality) for plane in planes))
        self._quality = min(max(self._quality + (1 if errors[0] > self._error else -1), 1), 100)
        # It steps between the two qualities on either side.
        size, self._last_size = (sum(sizes) + (self._last_size or sum(sizes))) // 2, sum(sizes)
        return size, list(shown)
