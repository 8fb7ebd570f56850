# SPDX-License-Identifier: GPL-3.0-or-later
"""A block that compares two of the two-way links: one with side information, and one without."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pmt
from gnuradio import blocks, gr

from .._lifetime import keep_while_connected
from .delivery_sink import DeliverySink

PORTS = ("symbols", "report_with", "report_without")


class _Listener(gr.basic_block):  # type: ignore[misc]
    def __init__(self, helped: DeliverySink, alone: DeliverySink) -> None:
        super().__init__("dsc_link_listener", in_sig=None, out_sig=None)
        self._helped, self._alone = helped, alone
        self.symbols: Any = np.zeros(0, np.complex64)
        for port in PORTS:
            self.message_port_register_in(pmt.intern(port))
            self.set_msg_handler(pmt.intern(port), getattr(self, f"_on_{port}"))
        keep_while_connected(self)

    def _on_symbols(self, pdu: Any) -> None:
        self.symbols = np.array(pmt.c32vector_elements(pmt.cdr(pdu)))

    def _on_report_with(self, report: Any) -> None:
        self._record(self._helped, pmt.to_python(report))

    def _on_report_without(self, report: Any) -> None:
        self._record(self._alone, pmt.to_python(report))

    @staticmethod
    def _record(sink: DeliverySink, report: dict[str, Any]) -> None:
        if report["crc_ok"]:
            sink.record(report)


class link_comparison(gr.hier_block2):  # type: ignore[misc]
    """Inputs: 0 the side information and 1 the delivered bits of one link, and 2 the delivered bits
    of the link that has none. Bits are of grey pictures. The message ports take the first
    link_receiver's `symbols`, and each one's `report`."""

    def __init__(self, width: int = 400, height: int = 300) -> None:
        super().__init__("dsc_link_comparison", gr.io_signature(3, 3, 1), gr.io_signature(0, 0, 0))
        self._sinks = [DeliverySink(width, height) for _ in range(3)]
        for number, sink in enumerate(self._sinks):
            self.connect((self, number), blocks.pack_k_bits_bb(8), sink)
        self._listener = _Listener(*self._sinks[1:])
        for port in PORTS:
            self.message_port_register_hier_in(port)
            self.msg_connect(self, port, self._listener, port)

    def widget(self, receivers: Callable[[], list[Any]]) -> Any:
        """`receivers` gives the two link_receivers, which Companion may make after this block."""
        from .link_window import ComparisonWindow

        side, helped, alone = self._sinks
        return ComparisonWindow(side, helped, alone, lambda: self._listener.symbols, receivers)
