# SPDX-License-Identifier: GPL-3.0-or-later
"""A block that compares two adaptive links: one with side information, and one without."""

from typing import Any

from gnuradio import blocks, gr

from . import CONSTELLATION_SYMBOLS
from .delivery_sink import DeliverySink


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
