# SPDX-License-Identifier: GPL-3.0-or-later
"""A picture sink that also records when each frame was delivered."""

import time
from collections import deque
from typing import Any

import pmt

from . import CHART_SECONDS
from .picture_sink import picture_sink


class DeliverySink(picture_sink):
    """Also keeps the tags of the latest frames, each with the `time` at which it came."""

    def __init__(self, width: int, height: int) -> None:
        super().__init__(width, height, fade=False)
        self.frames: deque[dict[str, Any]] = deque()

    def work(self, input_items: list[Any], output_items: list[Any]) -> int:
        taken = super().work(input_items, output_items)
        for tag in self.get_tags_in_window(0, 0, taken, pmt.intern("dsc_frame")):
            frame = pmt.to_python(tag.value)
            if isinstance(frame, dict) and "bits" in frame:
                self.record(frame)
        return taken

    def record(self, frame: dict[str, Any]) -> None:
        now = time.monotonic()
        self.frames.append({**frame, "time": now})
        while self.frames[0]["time"] < now - 2 * CHART_SECONDS:
            self.frames.popleft()

    def bit_rate(self, start: float, end: float) -> float:
        return float(sum(frame["bits"] for frame in self.frames.copy()
                         if start < frame["time"] <= end)) / (end - start)
