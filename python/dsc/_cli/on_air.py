"""Runs one end of the two-way link on a radio."""

import time
from argparse import Namespace
from contextlib import ExitStack
from typing import Any

from gnuradio import gr

from .._link.flowgraph import run_to_end
from .._link.progress import NO_PROGRESS
from .._link.radios.radio import POLL_SECONDS, RadioLost
from .._link.station_blocks import StationBlock
from . import radio_options
from .link_report import ProgressLine


def run_station(host: Any, offer: Any, arguments: Namespace, line: ProgressLine) -> dict[str, Any]:
    """Its progress at the end. A sender has an offer, and a receiver has none."""
    station = None
    try:
        with ExitStack() as stack:
            stack.callback(line.clear)
            radio = radio_options.open_two_way(arguments, stack, is_sender=offer is not None)
            station = block = StationBlock("dsc_station", host, offer, radio.rate,
                                           arguments.timeout, arguments.sps, arguments.amplitude)
            graph = gr.top_block()
            graph.connect(radio.source, block, radio.sink)

            def goes_on() -> bool:
                time.sleep(POLL_SECONDS)
                line.show(block.progress())
                return not block.progress()["has_ended"]

            run_to_end(graph, radio.source, radio.sink, block.speaker, goes_on=goes_on)
        return block.progress()
    except RadioLost as error:
        progress = station.abandon() if station else NO_PROGRESS
        return progress if progress["succeeded"] else {**progress, "cause": str(error)}
