# SPDX-License-Identifier: GPL-3.0-or-later
"""A block that compares two adaptive links: one with side information, and one without."""

import time
from collections import deque
from typing import Any

import pmt
from gnuradio import blocks, gr

from . import CHART_SECONDS, CONSTELLATION_SYMBOLS
from .picture_sink import picture_sink


class DeliverySink(picture_sink):
    """Also keeps the tags of the latest frames, each with the `time` at which it came."""

    def __init__(self, width: int, height: int) -> None:
        super().__init__(width, height, fade=False)
        self.frames: deque[dict[str, Any]] = deque()

    def work(self, input_items: list[Any], output_items: list[Any]) -> int:
        taken, now = super().work(input_items, output_items), time.monotonic()
        for tag in self.get_tags_in_window(0, 0, taken, pmt.intern("dsc_frame")):
            frame = pmt.to_python(tag.value)
            if isinstance(frame, dict) and "bits" in frame:
                self.frames.append({**frame, "time": now})
        while self.frames and self.frames[0]["time"] < now - 2 * CHART_SECONDS:
            self.frames.popleft()
        return taken

    def bit_rate(self, start: float, end: float) -> float:
        return float(sum(frame["bits"] for frame in self.frames.copy()
                         if start < frame["time"] <= end)) / (end - start)


class link_display(gr.hier_block2):  # type: ignore[misc]
    """Inputs: 0 the delivered bits, 1 the symbols, 2 their gains and 3 the side information of one
    link, and 4 the delivered bits of the link that has none. Bits are of grey pictures."""

    def __init__(self, width: int = 400, height: int = 300) -> None:
        sizes = [1, gr.sizeof_gr_complex, gr.sizeof_gr_complex, 1, 1]
        super().__init__("dsc_link_display", gr.io_signature.makev(5, 5, sizes),
                         gr.io_signature(0, 0, 0))
        self._sinks = [DeliverySink(width, height) for _ in range(3)]
        self._probe = blocks.probe_signal_vc(CONSTELLATION_SYMBOLS)
        equaliser = blocks.divide_cc()
        self.connect((self, 2), (equaliser, 1))
        self.connect((self, 1), equaliser,
                     blocks.stream_to_vector(gr.sizeof_gr_complex, CONSTELLATION_SYMBOLS),
                     self._probe)
        for port, sink in zip((0, 3, 4), self._sinks):
            self.connect((self, port), blocks.pack_k_bits_bb(8), sink)

    def widget(self) -> Any:
        from .link_window import LinkWindow

        helped, side, alone = self._sinks
        return LinkWindow(side, helped, alone, self._probe.level)
